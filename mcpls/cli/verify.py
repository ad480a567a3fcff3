"""The command `mcpls verify`."""

import sys
from pathlib import Path

import click

from mcpls.cli.output import FAILED, PATH, notice, problem_option
from mcpls.cli.reading import Reading, read_task, reading_options, show_notices
from mcpls.support.problems import MCP, MVC, SET_NAMES, other_problem
from mcpls.support.text import plural


@click.command()
@click.argument("file")
@click.argument("solution", required=False)
@problem_option(None, "what mcpls or PACE saved it as, else mcp")
@click.option("--data", type=PATH, metavar="DIR", help="For a run: the folder of fetched suites.")
@reading_options
def verify(
    file: str, solution: str | None, problem: str | None, data: Path | None, reading: Reading
) -> None:
    """Check a set against its graph, or all the sets of a benchmark.

    FILE is a graph, as for solve. SOLUTION is what solve saved, a DIMACS or PACE solution, a plain
    list of the vertices of FILE, a column with 0 or 1 for each vertex, or a MIP solver's rows such
    as 'x#1 1'. The exit status is 1 if the set is not valid.

    If FILE is a folder that bench wrote, every stored set is checked against its graph and its
    stated size. The exit status is 1 on any difference.
    """
    if solution is not None:
        _verify_set(file, solution, problem, reading)
    elif Path(file).is_dir():
        _verify_run(Path(file), data)
    else:
        raise click.UsageError("give a graph and a solution, or the folder of a run")


def _verify_run(folder: Path, data: Path | None) -> None:
    from mcpls.bench.audit import audit, has_set
    from mcpls.runs.folder import open_run

    run = open_run(folder)
    checked = without_set = faults = 0
    for row, fault in audit(run, data):
        checked += has_set(row)
        without_set += not has_set(row)
        if fault:
            faults += 1
            place = f"{row.instance} {row.problem}, {row.algorithm}, seed {row.seed}"
            click.echo(f"{place}: {fault}")
    for note in run.notes:
        notice(note)
    if run.missing:
        notice(f"the run is unfinished, and lacks {plural(run.missing, 'row')}")
    if without_set:
        notice(f"{plural(without_set, 'late run')} stored only a value, and no set to check")
    click.echo(f"checked {plural(checked, 'set')}: {plural(faults, 'difference')}")
    if faults:
        sys.exit(FAILED)


def _verify_set(file: str, solution: str, problem: str | None, reading: Reading) -> None:
    """Say whether a set is valid, and whether it is maximal or minimal."""
    from mcpls.graph.check import addable_vertices, describe_conflict
    from mcpls.io.solutions import open_solution, read_solution

    stated = open_solution(solution, reading.options.encoding)
    task = read_task(file, problem or stated.problem or MCP, reading)
    graph, weights = task.graph, task.weights
    show_notices(graph.name, task.notices)
    given = read_solution(stated, graph, task.problem)
    show_notices(solution, stated.remarks)
    name = SET_NAMES[task.problem]
    conflict = describe_conflict(graph, task.problem, given)
    if conflict:
        click.echo(f"invalid {name}: {conflict}")
        other = other_problem(task.problem)
        if len(given) > 2 and not describe_conflict(graph, other, given):
            notice(f"it passes with -p {other}")
        sys.exit(FAILED)
    addable = graph.labels_of(addable_vertices(graph, task.problem, given)[:1])
    quality, change = ("minimal", "left out") if task.problem == MVC else ("maximal", "added")
    maximality = f"not {quality}: {addable[0]} can be {change}" if addable else quality
    weight = f" and weight {weights.shown(weights.total(given))}" if weights else ""
    click.echo(f"valid {name} of size {len(given)}{weight}, {maximality}")
