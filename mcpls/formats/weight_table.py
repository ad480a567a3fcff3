"""The table of `--weights`: a row for each vertex, with its id and its weight."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from unicodedata import normalize

import numpy as np

from mcpls.formats.build import PLAIN_ID, in_order, index_by_id
from mcpls.formats.fields import TOTALS, is_missing, is_number, is_whole, value_of
from mcpls.formats.source import Source, load_bytes, open_source
from mcpls.formats.table.rows import TITLE_ROWS, Row, Table
from mcpls.formats.vertex_weights import Entry, by_id, unknown_id
from mcpls.graph import Graph, from_edges
from mcpls.graph.weights import Weights, exact_number
from mcpls.support.text import plural, shorten, some

_HEADINGS = ("weight", "weights", "w", "value")


def read_weight_table(path: str, graph: Graph, named: int | None = None) -> tuple[Graph, Weights]:
    """Return the graph and the weights of its vertices.

    An edge table cannot list its isolated vertices. For such a graph, `named` is the number of
    vertices whose ids its file gave, and the ids that only this table has are added to those.
    """
    source = open_source(path, load_bytes(path))
    source.narrow_digits()
    index = index_by_id(graph.labels)
    entries = _as_the_graph_spells(source, list(_entries(source, index)), index)
    if named is not None:
        graph = _with_isolated(source, graph, named, entries)
    values = by_id(source, graph.labels, entries)
    lacking = [v for v, value in enumerate(values) if value is None]
    if lacking:
        others = f" and {plural(len(lacking) - 1, 'other')}" if len(lacking) > 1 else ""
        label = shorten(str(graph.labels_of(np.array(lacking[:1]))[0]))
        cause = f"the table ends without a weight for vertex {label}{others}"
        raise source.error(cause, len(source.data.rstrip()) - 1)
    graph.notices += source.notices
    return graph, Weights.of([value or 0 for value in values])


def _entries(source: Source, index: dict[str, int]) -> Iterator[Entry]:
    """Yield the rows below the title and the header. `index` has the ids of the graph."""
    table = Table(replace(source, notices=[]))
    table.refuse_binary(len(source.data))
    rows, header = table.sample, _find_named_header(table, index)
    id_column, column, width = 0, 1, 2
    if header is None:
        top = _count_titles(rows, index)
    else:
        headings = [cell.lower() for cell in rows[header].cells]
        top, width = header + 1, len(headings)
        column = next(headings.index(name) for name in _HEADINGS if name in headings)
        others = [i for i in range(width) if i != column]
        # The ids are in the column `id`, or else in the first that has a heading.
        id_column = min(others, key=lambda i: (headings[i] != "id", not headings[i]))
    if top == len(rows):
        raise source.error("the table has no rows 'id,weight'", 0)
    table.marked_widths = range(2, width + 1)
    for row in table.rows(rows[top - 1].end if top else 0):
        if row.cells[0].startswith(("#", "%")) and row.cells[0] not in index:
            continue  # a comment, since the graph has no such name
        if any(row.cells[width:]) or len(row.cells) == len(rows[top].cells) == 1:
            cause = f"{source.quote(row.offset)} should read 'ID,WEIGHT'"
            raise source.error(f"{cause}; a wider table needs a column 'weight'", row.offset)
        cells = row.cells + [""] * width
        yield row.offset, cells[id_column], cells[column]


def _find_named_header(table: Table, index: dict[str, int]) -> int | None:
    """Return the position of the row that has a heading such as `weight`, if there is one."""
    for i, (row, below) in enumerate(pairwise(table.sample[: TITLE_ROWS + 2])):
        if row.cells[0] in index and row.cells[0] != "id":
            break
        has_heading = len(row.cells) > 1 and any(cell.lower() in _HEADINGS for cell in row.cells)
        # Between spaces, a title may hold that word too. It does not fit the row below it.
        fits = len(below.cells) == len(row.cells) and any(map(is_number, below.cells))
        if has_heading and (fits or table.delimiter != " "):
            return i
    return None


def _count_titles(rows: list[Row], index: dict[str, int]) -> int:
    """Count the rows of text at the top, which start with no vertex and hold no weight."""
    for i, row in enumerate(rows[: TITLE_ROWS + 1]):
        id, weight, *_ = [*row.cells, ""]
        if row.cells[:2] == ["", "0"]:  # as pandas heads a Series
            return i + 1
        has_weight = bool(weight) and (value_of(weight) is not None or is_missing(weight))
        is_sentence = len(row.filled) > len(rows[-1].filled) == 2
        if id in index or is_number(id) or (has_weight and not is_sentence):
            return i
    return 0


def _as_the_graph_spells(
    source: Source, entries: list[Entry], index: dict[str, int]
) -> list[Entry]:
    """Respell ids that the graph lacks but has in another form, such as 7.0 for 7.

    An id stays as it is if the table has that other form too.
    """
    listed = {id for _, id, _ in entries}
    unlisted = {normalize("NFC", id): id for id in index if id not in listed}
    respelt = []
    for offset, id, weight in entries:
        plain = normalize("NFC", id)
        if id not in index and is_whole(id) and abs(float(id)) < 1e18:
            plain = str(exact_number(id))
        if id in index:
            spelling = id
        elif id.isdecimal() and plain != id:
            spelling = unlisted.get(plain, id)
            if spelling != id and not source.notices:
                source.notices.append(f"took '{id}' in the weights for the vertex {spelling}")
        else:
            spelling = unlisted.get(plain, plain)
        respelt.append((offset, spelling, weight))
    return respelt


def _with_isolated(source: Source, graph: Graph, named: int, entries: list[Entry]) -> Graph:
    """Return the graph with an isolated vertex for each id that only the `entries` have.

    These replace the vertices behind the first `named`, whose ids were made up to reach a stated
    size.
    """
    labels = graph.labels_of(np.arange(named))
    known = set(map(str, labels))
    added = list(dict.fromkeys(id for _, id, _ in entries if id not in known))
    if not added or named + len(added) < graph.n:
        return graph
    are_numbers = all(id.isdecimal() for id in known)
    for offset, id, _ in entries:
        is_no_id = is_missing(id) or id.lower() in TOTALS or (are_numbers and not id.isdecimal())
        if is_no_id and id not in known:
            raise unknown_id(source, id, offset)
    ids = [*map(str, labels), *added]
    labels = [int(id) for id in ids] if all(map(PLAIN_ID.fullmatch, ids)) else ids
    labels, edges = in_order(labels, graph.edges())
    larger = from_edges(len(labels), edges, labels)
    larger.name, larger.notices = graph.name, graph.notices
    source.notices.append(
        f"added {plural(len(added), 'isolated vertex')} that only the weights name: "
        f"{some([shorten(id) for id in added])}"
    )
    return larger
