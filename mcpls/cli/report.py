"""The command `mcpls report`.

The package `mcpls.report` is imported only inside functions, so that other commands start quickly.
"""

import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from mcpls.cli.output import PATH, notice
from mcpls.support.errors import InputError
from mcpls.support.files import check_output, replacing, require_own, write_text

if TYPE_CHECKING:
    from mcpls.report.grid import Table
    from mcpls.report.measures import Comparison

_SUFFIXES = {".csv": "csv", ".md": "markdown", ".tex": "latex", ".json": "json", ".html": "html"}


def _choice(*words: str) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


@click.command()
@click.argument("folders", metavar="[DIR]...", nargs=-1, type=PATH)
@click.option(
    "--format",
    type=_choice("table", *_SUFFIXES.values()),
    help="[default: by the suffix of -o, or table]",
)
@click.option("-o", "--output", type=PATH, help="Write to this file.")
@click.option(
    "--by",
    type=_choice("problem", "suite", "size", "n", "density", "instance"),
    help="Split the table; size and n both mean the number of vertices.",
)
@click.option(
    "--wide", is_flag=True, help="With --by instance: a row for each graph, as in papers."
)
@click.option("--columns", metavar="LIST", help="For --wide: some of best,mean,sd,successes,time.")
@click.option(
    "--quoted", multiple=True, type=PATH, help="Add the results of other papers, from a CSV file."
)
@click.option("--earlier", is_flag=True, help="Add the earlier versions of edited solvers.")
@click.option("--paper", is_flag=True, help="Add the paper's figures.")
@click.option("--best-known", is_flag=True, help="Take R_P against the records, and count them.")
@click.option("--ci", is_flag=True, help="Add 95% confidence intervals.")
@click.option("--pairwise", is_flag=True, help="Show win/tie/loss and paired tests instead.")
@click.option("--against", metavar="NAME", help="With --pairwise: test only this algorithm.")
@click.option("--numbers", is_flag=True, help="Show steps, bounds and solvers' extras instead.")
@click.option("--suite", multiple=True, metavar="NAME", help="Only this suite; repeatable.")
@click.option("--instance", multiple=True, metavar="PATTERN", help="Only these graphs; repeatable.")
@click.option("-p", "--problem", multiple=True, metavar="NAME", help="Only this problem.")
@click.option("-a", "--algorithm", multiple=True, metavar="NAME", help="Only this one; repeatable.")
@click.option("--plots", type=PATH, metavar="DIR", help="Also save the plots in this folder.")
@click.option("--plot-format", type=_choice("svg", "pdf", "png"), default="svg", show_default=True)
def report(
    folders: tuple[Path, ...],
    format: str | None,
    output: Path | None,
    by: str | None,
    wide: bool,
    columns: str | None,
    quoted: tuple[Path, ...],
    earlier: bool,
    paper: bool,
    best_known: bool,
    ci: bool,
    pairwise: bool,
    against: str | None,
    numbers: bool,
    suite: tuple[str, ...],
    instance: tuple[str, ...],
    problem: tuple[str, ...],
    algorithm: tuple[str, ...],
    plots: Path | None,
    plot_format: str,
) -> None:
    """Make tables, plots or a page from stored runs.

    Without DIR, it takes the newest run under results/.

    \b
      mcpls report --by suite --paper
      mcpls report --by instance --wide -o table.tex
      mcpls report results/a results/b -o table.tex
      mcpls report -o report.html --plots figures --plot-format pdf
    """
    from mcpls.report import measures, results
    from mcpls.report.wide import parse_columns
    from mcpls.runs.folder import newest_run, open_run, stored_files

    choice = _TableChoice(
        by=by,
        wide=wide or columns is not None,
        columns=[] if columns is None else parse_columns(columns),
        pairwise=pairwise or against is not None,
        against=against,
        numbers=numbers,
        ci=ci,
        paper=paper,
    )
    choice = _checked(choice)
    if not folders:
        folders = (newest_run(),)
        notice(f"reporting {folders[0]}")
    if output:
        stored = [file for each in folders for file in stored_files(each)]
        check_output(output, inputs=[*stored, *quoted])
        format = format or _SUFFIXES.get(output.suffix.lower())

    runs = [open_run(folder) for folder in folders]
    gathered = results.gather(
        runs, suite=suite, instance=instance, problem=problem, algorithm=algorithm, earlier=earlier
    )
    comparison = measures.compare(gathered, against_records=best_known, quoted=quoted)
    if len(folders) > 1 or earlier:
        _require_common_pairs(comparison)
    # The page has the summary of all pairs too.
    shows_a_part = suite or instance or problem or (choice.by and format != "html")
    if paper and shows_a_part:
        choice = choice._replace(paper=False)
        comparison.notes.append(
            "the paper's figures are left out, as they are for its whole experiment"
        )
    if quoted and format != "html" and choice.by != "instance":
        comparison.notes.append("quoted results have no R_P or R_T; --by instance shows them")

    if format == "html":
        from mcpls.report.page import to_page

        text = to_page(
            gathered,
            comparison,
            by=choice.by,
            paper=choice.paper,
            columns=choice.columns,
            against=against,
        )
    else:
        table = _make_table(comparison, choice)
        text = _table_text(table, comparison.notes, format or "table", output)
    if output:
        write_text(output, text)
        notice(f"wrote {output}")
    else:
        click.echo(text, nl=False)
    for note in comparison.notes:
        notice(note)
    if plots:
        _save_plots(comparison, plots, plot_format)


class _TableChoice(NamedTuple):
    """The options that decide which table is made."""

    by: str | None
    wide: bool
    columns: list[str]
    pairwise: bool
    against: str | None
    numbers: bool
    ci: bool
    paper: bool


def _checked(choice: _TableChoice) -> _TableChoice:
    """Refuse options that do not go together, and return them with `by` in its standard form."""
    by = "n" if choice.by == "size" else choice.by
    if choice.wide:
        if by not in (None, "instance"):
            raise click.UsageError("--wide goes with --by instance")
        by = "instance"
    own_tables = sum([choice.pairwise, choice.numbers, by == "instance"])
    changes_summary = choice.ci or choice.paper or by not in (None, "instance")
    if own_tables > 1 or (own_tables and changes_summary):
        raise click.UsageError(
            "--pairwise, --numbers and --by instance are tables of their own: use one alone"
        )
    return choice._replace(by=by)


def _make_table(comparison: "Comparison", choice: _TableChoice) -> "Table":
    from mcpls.report import instances, pairwise, reported, tables, wide

    if choice.pairwise:
        return pairwise.pairwise_table(comparison, choice.against)
    if choice.numbers:
        return reported.numbers_table(comparison)
    if choice.wide:
        return wide.wide_table(comparison, choice.columns)
    if choice.by == "instance":
        return instances.instance_table(comparison)
    return tables.summary_table(comparison, choice.by, intervals=choice.ci, paper=choice.paper)


def _table_text(table: "Table", notes: list[str], format: str, output: Path | None) -> str:
    """Return a table in a format, for the file `output` or else for standard output."""
    from mcpls.report.render import RENDERERS

    if format == "table":
        return for_terminal(table, has_bold=not output and sys.stdout.isatty())
    if output:
        table.name = output.stem
    return RENDERERS[format](table, notes)


def _save_plots(comparison: "Comparison", folder: Path, format: str) -> None:
    from mcpls.report.figures import draw_plots, is_own_plot

    plots = draw_plots(comparison, format)
    images = {folder / f"{plot.name}.{format}": image for plot, image in plots}
    if not images:
        notice("there is nothing to plot: a plot needs two algorithms to compare")
    for path in images:
        require_own(path, is_own_plot)
    for path, image in images.items():
        with replacing(path) as stream:
            stream.write(image)
        notice(f"wrote {path}")


def _require_common_pairs(comparison: "Comparison") -> None:
    """If there is nothing to compare, print the notes that say why, and raise `InputError`."""
    if comparison.pairs:
        return
    for note in comparison.notes:
        notice(note)
    raise InputError(
        "no (graph, problem) pair has rows for all algorithms; graphs are matched by content, so "
        "other weights or another renumbering make another graph; -a chooses fewer algorithms"
    )


def for_terminal(table: "Table", has_bold: bool = False) -> str:
    """Lay a table out for the width of this terminal."""
    from mcpls.report.terminal import to_terminal

    return to_terminal(table, shutil.get_terminal_size().columns, has_bold)
