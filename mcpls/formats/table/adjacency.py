"""Adjacency lists: a row for each vertex, which starts with it and goes on with its neighbours."""

import re
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from mcpls.formats import metis
from mcpls.formats.build import as_labels, count_loops, in_order, lists_both_ways, note_dropped
from mcpls.formats.fields import is_number, is_whole
from mcpls.formats.renumber import close_gaps
from mcpls.formats.source import Source
from mcpls.formats.table.claim import Claim
from mcpls.formats.table.header import find_header, paired_headings
from mcpls.formats.table.names import Names, refuse_fragments, require_ids
from mcpls.formats.table.rows import Row, Table
from mcpls.graph import Graph, Labels, from_edges
from mcpls.kernels.jit import Array

_SUFFIXES = (".adjlist", ".adj")
_LISTED = re.compile(r"""[^\s,;\[\]{}()'"]+""")
_FIRST_SCAN = 1 << 18


@dataclass
class _Lists:
    labels: Labels
    arcs: Array
    widths: Array  # of the rows
    names: Names | None = None

    @property
    def is_closed(self) -> bool:
        """Whether every vertex has a row."""
        return len(self.widths) == len(self.labels)


def is_from_networkx(table: Table) -> bool:
    """Only its two writers of adjacency lists date their files."""
    return bool(re.match(rb"\s*#[^\r\n]*\s+# GMT \w{3} \w{3} ", table.source.data[:4096]))


def claim(table: Table) -> Claim | None:
    header = find_header(table)
    if _gives_degrees(table, header.body) and not is_from_networkx(table):
        raise table.source.error(
            "the second cell of each row is the number of those after it; remove that column; "
            "if it holds vertices, say --format adjlist or --format edges",
            header.body[0].offset,
        )
    is_edge_table = paired_headings(header.headings) and len(header.headings) == 2
    skipped = 0 if is_from_networkx(table) else len(header.above)
    for skip in dict.fromkeys([skipped] if table.source.options.header else [0, skipped or 1]):
        sample = table.sample[skip:]
        for is_packed in [False, True][: 1 + _could_be_packed(sample)]:
            rows = [_split(row, is_packed) for row in sample]
            if skip and not is_packed and (is_edge_table or not skipped):
                continue
            if not rows or len({cells[0] for cells in rows}) < len(rows):
                continue
            if any(is_number(cell) and not is_whole(cell) for cell in rows[-1]):
                continue
            lists = _read(table, sample[0].offset, is_packed)
            if lists and (is_certain := _judge(table, sample, lists, is_packed)) is not None:
                read = partial(_build, lists)
                return Claim("adjlist", "adjacency lists", read, is_certain, _SUFFIXES)
    return None


def parse(source: Source) -> Graph:
    table = Table(source)
    sample = table.sample[bool(source.options.header) :]
    if not sample:
        raise source.error("found no vertex", 0)
    heads = {row.filled[0] for row in sample}
    words = {word for row in sample for word in _split(row, True)[1:]}
    is_packed = _could_be_packed(sample) and (words <= heads or all(map(is_whole, words)))
    lists = _read_names(table, sample[0].offset, is_packed, may_repeat=True)
    assert lists
    return _build(lists, source)


def _gives_degrees(table: Table, body: list[Row]) -> bool:
    """A vertex, the number of its neighbours, and those."""
    rows = {row.filled[0]: row.filled[1:] for row in body}
    if len(rows) < max(4, len(body)) or any(x[:1] != [str(len(x) - 1)] for x in rows.values()):
        return False
    arcs = {(v, u) for v, cells in rows.items() for u in cells[1:] if u != v}
    is_mirrored = all((u, v) in arcs for v, u in arcs if table.is_whole or u in rows)
    return len({len(cells) for cells in rows.values()}) > 2 or (
        is_mirrored and any(u in rows for _, u in arcs)
    )


def _could_be_packed(rows: list[Row]) -> bool:
    """The neighbours may share one cell: `a,"b c"`, `a: b, c` or `a;[b, c]`."""
    if rows and all(re.match(r"[^\s:]+:(\s|$)", row.filled[0]) for row in rows):
        return True
    lengths = [len(_LISTED.findall(cell)) for row in rows for cell in row.filled[1:]]
    return all(len(row.filled) <= 2 for row in rows) and max(lengths, default=0) > 1


def _split(row: Row, is_packed: bool) -> list[str]:
    first, *rest = row.filled
    if not is_packed:
        return [first, *rest]
    if colon := re.match(r"([^\s:]+):(\s.*|$)", first):
        first, rest = colon[1], [colon[2], *rest]
    return [first, *_LISTED.findall(" ".join(rest))]


def _read(table: Table, start: int, is_packed: bool) -> _Lists | None:
    """None if a vertex has two rows."""
    if table.is_whole or is_packed or not all(map(is_whole, table.sample[-1].filled)):
        return _read_names(table, start, is_packed)
    data = table.source.data
    for end in (start + _FIRST_SCAN, len(data)):  # an edge list shows itself early
        end = len(data) if end >= len(data) else max(data.rfind(b"\n", start, end), start)
        cells, stop = metis.scan_rows(data, start, end)
        if stop < end:
            return _read_names(table, start, False) if _is_ragged(table) else None
        firsts = np.flatnonzero(np.diff(cells[:, 0], prepend=-1))
        heads = cells[firsts, 1]
        if not np.diff(np.sort(heads)).all():
            return None
        if end == len(data):
            break
        lines = data.count(b"\n", start) + (not data.endswith(b"\n"))
        if len(cells) == 2 * len(heads) and data.count(table.delimiter.encode(), start) == lines:
            return None  # two ids a row, or else a short row that the edge reader refuses
    widths = np.diff(firsts, append=len(cells))
    if widths.min() == widths.max() == 2:
        return None
    cells[:, 0] = np.repeat(heads, widths)
    labels = close_gaps(cells)
    return _Lists(
        labels, np.delete(cells.view(np.int64), firsts).view(np.int32).reshape(-1, 2), widths
    )


def _is_ragged(table: Table) -> bool:
    return len({len(row.filled) for row in table.sample}) > 1


def _read_names(
    table: Table, start: int, is_packed: bool, may_repeat: bool = False
) -> _Lists | None:
    names, heads, arcs, widths = Names(table), set(), [], []
    for row in table.rows(start):
        first, *rest = (names.number(name, row) for name in _split(row, is_packed))
        if first in heads and not may_repeat:
            return None
        heads.add(first)
        arcs += [(first, other) for other in rest]
        widths.append(1 + len(rest))
    return _Lists(names.names, np.array(arcs, np.int32).reshape(-1, 2), np.array(widths), names)


def _judge(table: Table, sample: list[Row], lists: _Lists, is_packed: bool) -> bool | None:
    """True if the rows are adjacency lists for certain, False if they may be, None if not."""
    widths, arcs = lists.widths, lists.arcs
    if is_from_networkx(table):  # an edgeless multiline list has a degree of 0 on each line
        return (lists.is_closed and any(row.filled[1:] != ["0"] for row in sample)) or None
    if is_packed and all(":" in row.filled[0] for row in sample):
        return True
    is_named = table.source.suffix in _SUFFIXES
    if widths.max() == 1 or (widths.min() == widths.max() == 2):
        return (is_named and widths.max() == 1) or None
    if not lists.is_closed:
        if is_named:
            return is_packed or None if not np.ptp(widths) else False
        is_ragged = np.ptp(widths[:-1] if widths[-1] == 1 else widths) > 0
        return False if is_ragged and _is_ascending(sample) and not is_packed else None
    is_ragged = widths.min() < widths.max()
    # A table whose first column numbers its rows has a row for each id too.
    is_table = len(widths) > 3 and np.count_nonzero(widths == widths.max()) >= len(widths) - 1
    if is_table and widths.max() > 2 and not (is_packed or is_named):
        return lists_both_ways(arcs) or None
    if is_packed or widths.min() == 1 or len(set(widths[:100])) > 3:
        return True
    is_symmetric = lists_both_ways(arcs)
    if is_symmetric and (len(widths) > 3 or is_ragged):
        return True
    return False if is_ragged or is_named or is_symmetric else None


def _is_ascending(rows: list[Row]) -> bool:
    """As a program lists them, and weights are only by chance."""
    if not all(is_whole(cell) for row in rows for cell in row.filled):
        return False
    largest = max(float(cell) for row in rows for cell in row.filled[:2])
    if all(len(row.filled) <= 3 for row in rows) and any(
        float(row.filled[-1]) > largest + 1 for row in rows
    ):
        return False
    runs = [[row.filled[0] for row in rows], *(row.filled for row in rows)]
    return all(float(a) < float(b) for run in runs for a, b in pairwise(run))


def _build(lists: _Lists, source: Source) -> Graph:
    source.refuse_range("a file of adjacency lists")
    labels, arcs = lists.labels, lists.arcs
    if lists.names:
        require_ids(source, lists.names)
        if not source.options.format:
            refuse_fragments(source, lists.names, "adjlist")
        lists.names.note_encoding(source)
        labels, arcs = in_order(as_labels(source, lists.names.names), arcs)
    source.notices.append("read as adjacency lists")
    note_dropped(source, count_loops(arcs), 0)
    return from_edges(len(labels), arcs, labels)
