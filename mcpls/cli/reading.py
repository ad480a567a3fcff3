"""The options of every command that reads a graph."""

from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from mcpls.cli.compiling import watch_for_compiling
from mcpls.cli.output import notice
from mcpls.support.errors import InputError

if TYPE_CHECKING:
    from mcpls.algorithms.task import Task
    from mcpls.io.options import ReadOptions


class Reading(NamedTuple):
    """How a command is to read its graphs."""

    options: "ReadOptions"
    weighted: bool | None  # whether to use a file's own weights, if the user said so
    weights: str | None  # the path of a table of weights


_OPTIONS = {
    "format": click.option(
        "--format",
        metavar="F",
        help="dimacs, metis, mtx, edges, names, matrix, adjlist, sif, graphml, ...  "
        "[default: by content or suffix]",
    ),
    "columns": click.option(
        "--columns",
        metavar="A,B[,VALUE]",
        help="A table's columns of the two ends and a value, by heading or by number from 1.",
    ),
    "header": click.option(
        "--header/--no-header",
        default=None,
        help="Whether a table's first row is a header or counts.  [default: by content]",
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
    "encoding": click.option(
        "--encoding", metavar="NAME", help="Of the text, such as cp1251.  [default: detected]"
    ),
    "sheet": click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    "weighted": click.option(
        "--weighted/--unweighted",
        default=None,
        help="Insist on the file's vertex weights, or count vertices.  [default: use any weights]",
    ),
    "weights": click.option(
        "--weights", metavar="FILE", help="Take vertex weights from rows 'id,weight'."
    ),
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the reading options to a command, which gets them in one argument, `reading`."""

    @wraps(command)
    def with_reading(**arguments: Any) -> None:
        from mcpls.io.options import ReadOptions, parse_columns

        given = {name: arguments.pop(name) for name in _OPTIONS}
        weighted, weights = given.pop("weighted"), given.pop("weights")
        if weights is not None and weighted is False:
            raise click.UsageError("--weights and --unweighted contradict each other")
        if given["columns"] is not None:
            given["columns"] = parse_columns(given["columns"])
        command(reading=Reading(ReadOptions(**given), weighted, weights), **arguments)

    decorated: Callable[..., None] = with_reading
    for option in reversed(_OPTIONS.values()):
        decorated = option(decorated)
    return decorated


def read_task(file: str, problem: str, reading: Reading, uses_own_weights: bool = True) -> "Task":
    """Return the task on the graph that `file` holds or names. See `make_task`."""
    from mcpls.api.graphs import open_graph
    from mcpls.api.tasks import make_task

    if file == reading.weights == "-":
        raise InputError("only one of the graph and its weights can come from standard input")
    watch_for_compiling()
    graph = open_graph(file, reading.options)
    weights: object = reading.weighted
    if reading.weights is not None:
        from mcpls.io.files.weight_table import read_weight_table

        weights = read_weight_table(reading.weights, graph, reading.options.encoding)
    elif reading.weighted and not graph.has_weights:
        raise InputError("it has no vertex weights; --weights takes them from a table", file)
    return make_task(graph, problem, weights, uses_own_weights)


def show_notices(name: str, notices: Iterable[object]) -> None:
    """Print what was dropped from the graph of this name, in one line."""
    line = "; ".join(map(str, notices))
    if line:
        notice(f"{name}: {line}")


def input_files(file: str, reading: Reading) -> list[str | Path | None]:
    """Return the files that reading the graph `file` would open."""
    from mcpls.suites.named import locate

    found = locate(file)
    return [found if isinstance(found, str | Path) else None, reading.weights]
