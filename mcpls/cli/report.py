"""mcpls report"""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mcpls.cli.output import PATH, check_writable, notice

if TYPE_CHECKING:
    from mcpls.report.tables import Table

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
@click.option("--paper", is_flag=True, help="Add the paper's figures.")
@click.option("--best-known", is_flag=True, help="Take R_P against the records, and count them.")
@click.option("--ci", is_flag=True, help="Add 95% confidence intervals.")
@click.option("--pairwise", is_flag=True, help="Show win/tie/loss and paired tests instead.")
@click.option("--suite", multiple=True, metavar="NAME", help="Only this suite; repeatable.")
@click.option("-p", "--problem", multiple=True, metavar="NAME", help="Only this problem.")
@click.option("-a", "--algorithm", multiple=True, metavar="NAME", help="Only this one; repeatable.")
@click.option("--plots", type=PATH, metavar="DIR", help="Also save the plots in this folder.")
@click.option("--plot-format", type=_choice("svg", "pdf", "png"), default="svg", show_default=True)
def report(
    folders: tuple[Path, ...],
    format: str | None,
    output: Path | None,
    by: str | None,
    paper: bool,
    best_known: bool,
    ci: bool,
    pairwise: bool,
    suite: tuple[str, ...],
    problem: tuple[str, ...],
    algorithm: tuple[str, ...],
    plots: Path | None,
    plot_format: str,
) -> None:
    """Make tables, plots or a page from stored runs.

    Without DIR, it takes the newest run under results/.

    \b
      mcpls report --by suite --paper
      mcpls report results/a results/b -o table.tex
      mcpls report -o report.html --plots figures --plot-format pdf
    """
    from mcpls.files import replacing, write_text
    from mcpls.report import figures, measures, page, render, results, tables
    from mcpls.runs.folder import newest_run, open_run

    if (pairwise and by) or ((ci or paper) and (pairwise or by == "instance")):
        raise click.UsageError(
            "--pairwise and --by instance are tables of their own: use one alone"
        )
    if output:
        check_writable(output)
    format = format or _SUFFIXES.get(output.suffix.lower() if output else "", "table")
    by = "n" if by == "size" else by
    if not folders:
        folders = (newest_run(),)
        notice(f"reporting {folders[0]}")
    runs = [open_run(folder) for folder in folders]
    gathered = results.gather(runs, suite=suite, problem=problem, algorithm=algorithm)
    comparison = measures.compare(gathered, best_known)
    if format == "html":
        text = page.to_page(gathered, comparison, by, paper)
    else:
        if pairwise:
            table = tables.duel_table(comparison)
        elif by == "instance":
            table = tables.instance_table(comparison)
        else:
            table = tables.summary_table(comparison, by, ci, paper)
        as_text = render.RENDERERS.get(format)
        text = as_text(table, comparison.notes) if as_text else for_terminal(table)
    if output:
        write_text(output, text)
        notice(f"wrote {output}")
    else:
        click.echo(text, nl=False)
    for note in comparison.notes:
        notice(note)
    if plots:
        for plot, image in figures.draw_plots(comparison, plot_format):
            with replacing(path := plots / f"{plot.name}.{plot_format}") as stream:
                stream.write(image)
            notice(f"wrote {path}")


def for_terminal(table: "Table") -> str:
    from mcpls.report.terminal import to_terminal

    return to_terminal(table, shutil.get_terminal_size().columns)
