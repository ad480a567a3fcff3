"""Vertex weights in files: what their readers share, and the table of `--weights`."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from mcpls.errors import InputError
from mcpls.formats.build import index_by_id
from mcpls.formats.fields import is_missing, is_number, is_whole, value_of
from mcpls.formats.source import Source, load_bytes, open_source
from mcpls.graph import Graph, Labels
from mcpls.graph.weights import ATTRIBUTE, Exact, Weights, exact_number
from mcpls.text import plural, shorten

IGNORED_WEIGHTS = "ignored weights of vertices; --weighted uses them"
_HEADINGS = ("weight", "weights", "w", "value")
Entry = tuple[int, str, str]  # a line's offset, an id and a weight


def offer_weights(source: Source, graph: Graph, read: Callable[[], Weights]) -> None:
    """For a format whose weights have no name."""
    source.notices.append(IGNORED_WEIGHTS)
    graph.read_weights = partial(_read_unnamed, source.name, read)


def _read_unnamed(file: str, read: Callable[[], Weights], name: str) -> Weights:
    if name != ATTRIBUTE:
        raise InputError(f"its weights have no name such as '{name}'; pass weights=True", file)
    return read()


def own_weights(graph: Graph, file: object) -> Weights:
    if not graph.read_weights:
        raise InputError("it has no vertex weights; --weights takes them from a table", file)
    return graph.read_weights(ATTRIBUTE)


def mark_used(graph: Graph) -> None:
    graph.notices = [text for text in graph.notices if text != IGNORED_WEIGHTS]


def parse_weight(source: Source, cell: str, offset: int) -> Exact:
    if len(cell) < 19 and cell.isdecimal():
        return int(cell)
    if not cell:
        raise source.error("the weight is missing", offset)
    try:
        return exact_number(cell.replace(",", ".") if is_number(cell) else cell)
    except ValueError as fault:
        raise source.error(f"the weight '{shorten(cell)}' {fault}", offset) from None


def by_id(source: Source, labels: Labels, entries: Iterable[Entry]) -> list[Exact | None]:
    """None for a vertex without an entry."""
    index = index_by_id(labels)
    values: list[Exact | None] = [None] * len(labels)
    for offset, id, cell in entries:
        v = index.get(id)
        if v is None and is_whole(id) and abs(float(id)) < 1e18:  # as 7.0 or 007
            v = index.get(str(exact_number(id)))
        if v is None:
            cause = f"'{shorten(id)}' is no vertex of the graph" if id else "the id is missing"
            raise source.error(cause, offset)
        if values[v] is not None:
            raise source.error(f"vertex {shorten(id)} is given a weight twice", offset)
        values[v] = parse_weight(source, cell, offset)
    return values


def read_weight_table(path: str, graph: Graph) -> Weights:
    source = open_source(path, load_bytes(path))
    source.narrow_digits()
    values = by_id(source, graph.labels, _table_entries(source, graph))
    if lacking := [v for v, value in enumerate(values) if value is None]:
        others = f" and {plural(len(lacking) - 1, 'other')}" * (len(lacking) > 1)
        label = shorten(str(graph.labels_of(np.array(lacking[:1]))[0]))
        cause = f"the table ends without a weight for vertex {label}{others}"
        raise source.error(cause, len(source.data.rstrip()) - 1)
    return Weights.of([value or 0 for value in values])


def _table_entries(source: Source, graph: Graph) -> Iterator[Entry]:
    from mcpls.formats.table.rows import Table

    table = Table(source)
    table.refuse_binary(len(source.data))
    if not table.sample:
        raise source.error("the table has no rows 'id,weight'", 0)
    first = table.sample[0]
    headings, ids = [cell.lower() for cell in first.cells], set(map(str, graph.labels))
    named = next((name for name in _HEADINGS if name in headings), None)
    id_column, column, has_header = 0, 1, headings[:2] == ["", "0"]  # as pandas heads a Series
    if named and len(headings) > 1 and first.cells[0] not in ids - {"id"}:
        column, has_header = headings.index(named), True
        others = [i for i in range(len(headings)) if i != column]
        id_column = min(others, key=lambda i: (headings[i] != "id", not headings[i]))
    elif len(headings) > 1 and first.cells[0] not in ids:
        has_header |= value_of(headings[1]) is None and not is_missing(headings[1])
    width = len(headings) if has_header and named else 2
    for row in table.rows(first.end if has_header else 0):
        if any(row.cells[width:]) or len(row.cells) == len(headings) == 1:
            cause = f"{source.quote(row.offset)} should read 'ID,WEIGHT'"
            raise source.error(f"{cause}; a wider table needs a column 'weight'", row.offset)
        cells = row.cells + [""] * width
        yield row.offset, cells[id_column], cells[column]
