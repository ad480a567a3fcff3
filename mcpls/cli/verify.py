"""The command `mcpls verify`."""

import sys

import click

from mcpls.cli.output import FAILED, notice, problem_option
from mcpls.cli.reading import Reading, read_graph, reading_options
from mcpls.support.problems import MVC, SET_NAMES, other_problem


@click.command()
@click.argument("file")
@click.argument("solution")
@problem_option(None, "what mcpls or PACE saved it as, else mcp")
@reading_options
def verify(file: str, solution: str, problem: str | None, reading: Reading) -> None:
    """Check that a set is valid, and whether it is maximal or minimal.

    FILE is a graph, as for solve. SOLUTION is a DIMACS or PACE solution, a plain list of the
    vertices of FILE, a column with 0 or 1 for each vertex, or a MIP solver's rows such as 'x#1 1'.
    The exit status is 1 if the set is not valid.
    """
    from mcpls.formats.solutions import read_solution
    from mcpls.graph.check import addable_vertices, describe_conflict

    graph, weights = read_graph(file, reading)
    given = read_solution(solution, graph, problem)
    for text in given.notices:
        notice(f"{solution}: {text}")
    name = SET_NAMES[given.problem]
    conflict = describe_conflict(graph, given.problem, given.vertices)
    if conflict:
        click.echo(f"invalid {name}: {conflict}")
        other = other_problem(given.problem)
        if len(given.vertices) > 2 and not describe_conflict(graph, other, given.vertices):
            notice(f"it passes with -p {other}")
        sys.exit(FAILED)
    addable = graph.labels_of(addable_vertices(graph, given.problem, given.vertices)[:1])
    quality, change = ("minimal", "left out") if given.problem == MVC else ("maximal", "added")
    maximality = f"not {quality}: {addable[0]} can be {change}" if addable else quality
    weight = f" and weight {weights.shown(weights.total(given.vertices))}" if weights else ""
    click.echo(f"valid {name} of size {len(given.vertices)}{weight}, {maximality}")
