"""Adjacency lists: a row for each vertex, which starts with it and goes on with its neighbours.

Lists are *packed* if the neighbours share one cell, as in `a,"b c"`, `a: b, c` or `a;[b, c]`. They
are *ragged* if their lengths differ, and *closed* if every neighbour has a row too.
"""

import re
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats import metis
from mcpls.formats.build import build_from_arcs, lists_both_ways
from mcpls.formats.fields import is_distinct, is_number, is_whole
from mcpls.formats.renumber import close_gaps
from mcpls.formats.source import Source
from mcpls.formats.table.claim import Claim, Verdict
from mcpls.formats.table.header import find_header, paired_headings
from mcpls.formats.table.names import Names
from mcpls.formats.table.rows import Row, Table
from mcpls.formats.unsupported import is_from_networkx
from mcpls.graph import Graph, Labels

_SUFFIXES = (".adjlist", ".adj")
_LISTED = re.compile(r"""[^\s,;\[\]{}()'"]+""")
_LEADING_ZERO = re.compile(rb"0(?<!\d0)\d")
_FIRST_SCAN = 1 << 18


class _Lists(NamedTuple):
    labels: Labels
    arcs: Array
    widths: Array  # the number of ids in each row, with its head
    names: Names | None = None  # unless the compiled scanner read the ids as numbers


def count_mirrored(lists: dict[str, list[str]]) -> tuple[int, int]:
    """Return how many arcs have their reverse, and how many there are, among the keys."""
    arcs = {(v, u) for v, neighbours in lists.items() for u in neighbours if u != v and u in lists}
    return sum((u, v) in arcs for v, u in arcs), len(arcs)


def claim(table: Table) -> Claim | None:
    """Claim rows that start with different vertices, with or without the rows of a header."""
    header, header_rows = find_header(table), 0
    if not is_from_networkx(table.source):
        _refuse_degrees(table, header.body)
        header_rows = len(header.above)
    attempts = []  # how many rows to skip, and whether the lists are packed
    if not (table.source.options.header and header_rows):
        attempts += [(0, False), (0, True)]
    headings = [heading for heading in header.headings if heading]  # pandas's index has none
    if header_rows and not (paired_headings(headings) and len(headings) == 2):
        attempts.append((header_rows, False))
    for skip, is_packed in [*attempts, (header_rows or 1, True)]:
        sample = table.sample[skip:]
        if not sample or (is_packed and not _could_be_packed(sample)):
            continue
        rows = [_split(row, is_packed) for row in sample]
        has_fractions = any(is_number(cell) and not is_whole(cell) for cell in rows[-1])
        if has_fractions or not is_distinct([cells[0] for cells in rows]):
            continue
        lists = _read(table, sample[0].offset, is_packed)
        verdict = _judge(table, sample, lists, is_packed) if lists else Verdict.NO
        if lists and verdict is not Verdict.NO:
            return Claim(verdict, "adjlist", "adjacency lists", partial(_build, lists), _SUFFIXES)
    return None


def parse(source: Source) -> Graph:
    """Read adjacency lists, for `--format adjlist`."""
    table = Table(source)
    sample = table.sample_below_told_header
    if not sample:
        raise source.error("found no vertex", 0)
    heads = {row.filled[0] for row in sample}
    words = {word for row in sample for word in _split(row, is_packed=True)[1:]}
    is_packed = _could_be_packed(sample) and (words <= heads or all(map(is_whole, words)))
    lists = _read_names(table, sample[0].offset, is_packed, is_told=True)
    assert lists
    return _build(lists, source)


def _refuse_degrees(table: Table, body: list[Row]) -> None:
    """Refuse lists that have the degree between the vertex and its neighbours."""
    lists = {row.filled[0]: row.filled[2:] for row in body}
    has_degrees = all(row.filled[1:2] == [str(len(row.filled) - 2)] for row in body)
    if has_degrees and len(lists) == len(body) > 3:
        mirrored, arcs = count_mirrored(lists)
        if 0 < mirrored == arcs or len(set(map(len, lists.values()))) > 2:
            cause = "the second cell of each row is the number of those after it; remove it"
            raise table.source.error(cause, body[0].offset)


def _could_be_packed(rows: list[Row]) -> bool:
    """Tell whether all rows start as `a:` does, or have a second and last cell with a list."""
    if all(re.match(r"[^\s:]+:(\s|$)", row.filled[0]) for row in rows):
        return True
    lengths = [len(_LISTED.findall(cell)) for row in rows for cell in row.filled[1:]]
    return all(len(row.filled) <= 2 for row in rows) and max(lengths, default=0) > 1


def _split(row: Row, is_packed: bool) -> list[str]:
    if not is_packed:
        return row.filled
    first, *rest = re.split(r"(?<=[^\s:]):(?:\s|$)", row.filled[0], maxsplit=1)
    return [first, *_LISTED.findall(" ".join(rest + row.filled[1:]))]


def _read(table: Table, start: int, is_packed: bool) -> _Lists | None:
    """Read the lists from offset `start` on. Return None if the rows are edges after all."""
    if table.is_whole or is_packed or not all(map(is_whole, table.sample[-1].filled)):
        return _read_names(table, start, is_packed)
    data = table.source.data
    for end in (max(data.rfind(b"\n", start, start + _FIRST_SCAN), start), len(data)):
        heads, widths, arcs, stop = metis.scan_rows(data, start, end)
        if stop < end:
            is_ragged = len({len(row.filled) for row in table.sample}) > 1
            return _read_names(table, start, is_packed=False) if is_ragged else None
        if not np.diff(np.sort(heads)).all():  # an edge list shows this in the first scan
            return None
        lines = data.count(b"\n", start) + (not data.endswith(b"\n"))
        has_two_columns = end == len(data) or data.count(table.delimiter.encode(), start) == lines
        if has_two_columns and (widths == 2).all():
            return None
    if _LEADING_ZERO.search(data, start):
        return _read_names(table, start, is_packed=False)
    arcs[:, 0] = heads[arcs[:, 0]]
    ids = np.concatenate([arcs, np.column_stack((heads, heads))])
    return _Lists(close_gaps(ids), ids[: len(arcs)], widths)


def _read_names(table: Table, start: int, is_packed: bool, is_told: bool = False) -> _Lists | None:
    """Read the lists as text. Return None if a vertex has two rows, unless `is_told` to go on."""
    names, heads, arcs, widths = Names(table), set(), [], []
    for row in table.rows(start):
        first, *rest = (names.number(name, row) for name in _split(row, is_packed))
        if first in heads and not is_told:
            return None
        heads.add(first)
        arcs += [(first, other) for other in rest]
        widths.append(1 + len(rest))
    return _Lists(names.names, np.array(arcs, np.int32).reshape(-1, 2), np.array(widths), names)


def _judge(table: Table, sample: list[Row], lists: _Lists, is_packed: bool) -> Verdict:
    """Judge the lists. The best sign is that they are closed, and symmetric or very ragged."""
    widths, has_suffix = lists.widths, table.source.suffix in _SUFFIXES
    is_closed, is_ragged = len(widths) == len(lists.labels), widths.min() < widths.max()
    if is_from_networkx(table.source):  # an edgeless multiline list has a degree of 0 on each line
        has_lists = is_closed and any(row.filled[1:] != ["0"] for row in sample)
        return Verdict.CERTAIN if has_lists else Verdict.NO
    if is_packed:
        is_marked = has_suffix or all(":" in row.filled[0] for row in sample)
        return Verdict.CERTAIN if is_closed or is_marked else Verdict.NO
    starts_with_count = len(widths) > 3 and sample[0].filled == [str(len(widths) - 1)]
    if starts_with_count or (widths == 2).all() or widths.max() == 1:
        return Verdict.CERTAIN if has_suffix and widths.max() == 1 else Verdict.NO
    if not is_closed:  # a last row of one cell is more likely cut short
        is_rising = np.ptp(widths[:-1] if widths[-1] == 1 else widths) > 0 and _are_sorted(sample)
        return Verdict.POSSIBLE if is_ragged and (has_suffix or is_rising) else Verdict.NO
    is_symmetric = lists_both_ways(lists.arcs)
    if is_symmetric and (len(widths) > 3 or is_ragged):
        return Verdict.CERTAIN
    # An edge table whose first column numbers its rows has a row for each id too.
    is_even = len(widths) > 3 and np.count_nonzero(widths < widths.max()) <= 1
    if is_even and widths.max() > 2 and not has_suffix:
        return Verdict.NO
    if widths.min() == 1 or len(set(widths[:100])) > 3:
        return Verdict.CERTAIN
    return Verdict.POSSIBLE if is_ragged or has_suffix or is_symmetric else Verdict.NO


def _are_sorted(rows: list[Row]) -> bool:
    """Tell whether the rows and their cells ascend, as ids often do and weights hardly do."""
    if not all(is_whole(cell) for row in rows for cell in row.filled):
        return False
    runs = [[float(cell) for cell in row.filled] for row in rows]
    largest = max(max(run[:2]) for run in runs)
    has_weights = max(map(len, runs)) <= 3 and max(map(max, runs)) > largest + 1
    runs.append([run[0] for run in runs])
    return not has_weights and all(a < b for run in runs for a, b in pairwise(run))


def _build(lists: _Lists, source: Source) -> Graph:
    source.refuse_range("a file of adjacency lists")
    labels, arcs = lists.labels, lists.arcs
    if lists.names:
        labels, arcs = lists.names.to_labels(source, arcs, is_told=bool(source.options.format))
    source.notices.append("read as adjacency lists")
    return build_from_arcs(source, labels, arcs)
