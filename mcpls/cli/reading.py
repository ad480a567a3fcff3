"""The options of every command that reads a graph."""

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mcpls.cli.compiling import watch_for_compiling
from mcpls.cli.output import check_writable, notice
from mcpls.support.errors import InputError

if TYPE_CHECKING:
    from mcpls.graph import Graph
    from mcpls.graph.weights import Weights

Reading = dict[str, Any]  # the keywords of mcpls.read, and where the weights are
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
    "absolute": click.option(
        "--absolute", is_flag=True, help="Apply that range to a value without its sign."
    ),
    "allow_truncated": click.option(
        "--allow-truncated",
        is_flag=True,
        help="Go on if the file has fewer edges than it promises.",
    ),
    "weighted": click.option("--weighted", is_flag=True, help="Use the file's vertex weights."),
    "weights": click.option(
        "--weights", metavar="FILE", help="Take vertex weights from rows 'id,weight'."
    ),
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the reading options to a command, which gets them in one argument, `reading`."""

    @wraps(command)
    def with_reading(**arguments: Any) -> None:
        reading = {name: arguments.pop(name) for name in _OPTIONS}
        command(reading=reading, **arguments)

    decorated: Callable[..., None] = with_reading
    for option in reversed(_OPTIONS.values()):
        decorated = option(decorated)
    return decorated


def read_graph(file: str, reading: Reading) -> tuple["Graph", "Weights | None"]:
    """Return the graph that `file` holds or names, and its weights if they were asked for.

    The notices of reading are printed to standard error.
    """
    from mcpls.formats import vertex_weights

    keywords = dict(reading)
    is_weighted, table = keywords.pop("weighted"), keywords.pop("weights")
    if file == table == "-":
        raise InputError("only one of the graph and its weights can come from standard input")
    watch_for_compiling()
    graph, named_vertices = _open(file, keywords)
    weights = None
    if table is not None:
        from mcpls.formats.weight_table import read_weight_table

        graph, weights = read_weight_table(table, graph, named_vertices)
    elif is_weighted:
        weights = vertex_weights.own_weights(graph, "stdin" if file == "-" else file)
    if weights:
        vertex_weights.mark_used(graph)
    if graph.notices:
        notice(f"{graph.name}: {'; '.join(graph.notices)}")
    return graph, weights


def _open(file: str, keywords: Reading) -> tuple["Graph", int | None]:
    """Read a file, or else find a graph of that name.

    Return the graph and, if it is a list of edges, the number of vertices to which it gives ids.
    """
    if file == "-" or os.path.lexists(file):
        return _read(file, keywords)
    from mcpls.suites.named import find_named

    found = find_named(file) or file
    if isinstance(found, Path | str):
        return _read(found, keywords)
    if any(value is not None and value is not False for value in keywords.values()):
        raise InputError("reading options apply to files, and this graph is generated", file)
    return found.build(), None


def _read(path: Path | str, keywords: Reading) -> tuple["Graph", int | None]:
    from mcpls.formats import load_with_source
    from mcpls.formats.options import ReadOptions, parse_columns

    if keywords["columns"] is not None:
        keywords = keywords | {"columns": parse_columns(keywords["columns"])}
    graph, source = load_with_source(path, ReadOptions(**keywords))
    return graph, source.named_vertices


def protect_inputs(output: Path, file: str, reading: Reading, what: str) -> None:
    """Check before any work that `output` can be written, and is none of the input files.

    `what` describes the output in the message.
    """
    check_writable(output)
    for path, kind in [(file, "graph"), (reading["weights"], "weights")]:
        if path and output.exists() and Path(path).exists() and output.samefile(path):
            raise InputError(f"{what} would overwrite the {kind}", output)
