"""What the readers of vertex weights share.

A reader only *offers* the weights in a file, as `Graph.read_weights`. They are parsed when they are
asked for, so a fault in them does not stop anyone who wants the graph alone.
"""

from collections.abc import Callable, Iterable
from functools import partial

from mcpls.formats.build import index_by_id
from mcpls.formats.fields import is_number, is_whole
from mcpls.formats.source import Source
from mcpls.graph import Graph, Labels
from mcpls.graph.weights import ATTRIBUTE, Exact, Weights, exact_number
from mcpls.support.errors import InputError
from mcpls.support.text import shorten

IGNORED_WEIGHTS = "ignored weights of vertices; --weighted uses them"
Entry = tuple[int, str, str]  # a line's offset, an id and a weight


def offer_weights(source: Source, graph: Graph, read: Callable[[], Weights]) -> None:
    """Let `graph` get its weights from `read`, for a format whose weights have no name."""
    source.notices.append(IGNORED_WEIGHTS)
    graph.read_weights = partial(_read_unnamed, source.name, read)


def _read_unnamed(file: str, read: Callable[[], Weights], name: str) -> Weights:
    if name != ATTRIBUTE:
        raise InputError(f"its weights have no name such as '{name}'; pass weights=True", file)
    return read()


def own_weights(graph: Graph, file: object) -> Weights:
    """Return the weights that the graph's `file` holds, or raise `InputError` if it has none."""
    if not graph.read_weights:
        raise InputError("it has no vertex weights; --weights takes them from a table", file)
    return graph.read_weights(ATTRIBUTE)


def mark_used(graph: Graph) -> None:
    """Withdraw the notice that the graph's weights were ignored."""
    graph.notices = [text for text in graph.notices if text != IGNORED_WEIGHTS]


def parse_weight(source: Source, cell: str, offset: int) -> Exact:
    """Return the exact number in a cell on the line at `offset`, or refuse it."""
    if len(cell) < 19 and cell.isdecimal():
        return int(cell)
    if not cell:
        raise source.error("the weight is missing", offset)
    try:
        return exact_number(cell.replace(",", ".") if is_number(cell) else cell)
    except ValueError as fault:
        raise source.error(f"the weight '{shorten(cell)}' {fault}", offset) from None


def unknown_id(source: Source, id: str, offset: int) -> InputError:
    """Return the error for a weight whose id belongs to no vertex."""
    cause = f"'{shorten(id)}' is no vertex of the graph" if id else "the id is missing"
    return source.error(cause, offset)


def by_id(source: Source, labels: Labels, entries: Iterable[Entry]) -> list[Exact | None]:
    """Return the weight of each vertex, or None for one without an entry."""
    index = index_by_id(labels)
    values: list[Exact | None] = [None] * len(labels)
    for offset, id, cell in entries:
        v = index.get(id)
        if v is None and is_whole(id) and abs(float(id)) < 1e18:  # as 7.0 or 007
            v = index.get(str(exact_number(id)))
        if v is None:
            raise unknown_id(source, id, offset)
        if values[v] is not None:
            raise source.error(f"vertex {shorten(id)} is given a weight twice", offset)
        values[v] = parse_weight(source, cell, offset)
    return values
