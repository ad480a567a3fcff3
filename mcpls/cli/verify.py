"""The command `mcpls verify`."""

import sys

import click

from mcpls.cli.output import FAILED, notice, problem_option
from mcpls.cli.reading import Reading, read_task, reading_options, show_notices
from mcpls.support.problems import MCP, MVC, SET_NAMES, other_problem


@click.command()
@click.argument("file")
@click.argument("solution")
@problem_option(None, "what mcpls or PACE saved it as, else mcp")
@reading_options
def verify(file: str, solution: str, problem: str | None, reading: Reading) -> None:
    """Check that a set is valid, and whether it is maximal or minimal.

    FILE is a graph, as for solve. SOLUTION is what solve saved, a DIMACS or PACE solution, a plain
    list of the vertices of FILE, a column with 0 or 1 for each vertex, or a MIP solver's rows such
    as 'x#1 1'. The exit status is 1 if the set is not valid.
    """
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
