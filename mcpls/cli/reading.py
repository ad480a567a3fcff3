"""The options of every command that reads a graph."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from mcpls.cli.output import notice, watch_for_compiling

if TYPE_CHECKING:
    from mcpls.graph import Graph

Reading = dict[str, Any]  # the keywords of mcpls.read
_OPTIONS = {
    "format": click.option(
        "--format",
        metavar="F",
        help="dimacs, metis, mtx, edges, names, matrix, adjlist, sif, graphml, ...  "
        "[default: by content]",
    ),
    "columns": click.option(
        "--columns",
        metavar="A,B[,VALUE]",
        help="A table's columns of the two ends and a value, by heading or by number from 1.",
    ),
    "header": click.option(
        "--header/--no-header",
        default=None,
        help="Whether a table's first row is a header.  [default: by content]",
    ),
    "min_value": click.option(
        "--min-value", type=float, metavar="X", help="Keep only edges or cells of at least X."
    ),
    "max_value": click.option(
        "--max-value", type=float, metavar="X", help="Keep only edges or cells of at most X."
    ),
    "allow_truncated": click.option(
        "--allow-truncated",
        is_flag=True,
        help="Go on if the file has fewer edges than it promises.",
    ),
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets them as one argument, `reading`."""

    @wraps(command)
    def with_reading(**arguments: Any) -> None:
        reading = {name: arguments.pop(name) for name in _OPTIONS}
        command(reading=reading, **arguments)

    decorated: Callable[..., None] = with_reading
    for option in reversed(_OPTIONS.values()):
        decorated = option(decorated)
    return decorated


def read_graph(file: str, reading: Reading) -> "Graph":
    from mcpls.formats import read

    watch_for_compiling()
    graph = read(file, **reading)
    if graph.notices:
        notice(f"{graph.name}: {'; '.join(graph.notices)}")
    return graph
