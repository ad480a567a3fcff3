"""Making a graph of what a reader found, with a notice of all that is dropped on the way.

Throughout `formats/`, `ends` is an m by 2 array with a row for each listed edge, and `labels` are
the file's ids of the vertices. The *range* is that of `--min-value` and `--max-value`.
"""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.source import Source
from mcpls.graph import DenseGraph, Graph, Labels, from_edges, prefers_lists
from mcpls.graph.matrix import empty_matrix, symmetrise
from mcpls.support.errors import InputError
from mcpls.support.text import LEGACY_ENCODING, decode, plural, shorten

PLAIN_ID = re.compile(r"0|[1-9][0-9]{0,17}")


def build(
    source: Source,
    labels: Labels,
    ends: Array,
    promised: int | None = None,
    values: Array | None = None,
) -> Graph:
    """Return the graph of the edges `ends`, which are positions in `labels`.

    `promised` is the header's count of edges, if there is one. `values` has a number for each edge,
    and only the edges whose number is in the range are kept.
    """
    listed = len(ends)
    if values is not None and source.options.has_range:
        ends = ends[select(source, values)]
    graph = from_edges(len(labels), ends, labels)
    loops = count_loops(ends)
    check_count(source, listed, loops, graph.m, promised)
    note_dropped(source, loops, len(ends) - loops - graph.m)
    return graph


def build_from_arcs(source: Source, labels: Labels, arcs: Array) -> Graph:
    """Return the graph of `arcs`, which are like `ends`, but give no notice of repeated edges."""
    note_dropped(source, count_loops(arcs), 0)
    return from_edges(len(labels), arcs, labels)


def select(source: Source, values: Array) -> Array:
    """Return a mask of the `values` in the range. Note missing ones (NaN), or refuse if all are."""
    missing = int(np.isnan(values).sum())
    if missing == len(values) > 0:
        source.refuse_range("this file")
    if missing:
        source.notices.append(f"dropped {plural(missing, 'edge')} without a value")
    signed = source.options.decided_by_sign(values)
    if len(signed):
        _note_signs(source, len(signed), signed.min())
    return source.options.in_range(values)


def _note_signs(source: Source, count: int, lowest: float) -> None:
    """Say that `count` negative values, down to `lowest`, would fare otherwise with --absolute."""
    verb = "keeps" if source.options.min_value is None else "drops"
    source.notices.append(
        f"the range {verb} {plural(count, 'negative value')} only for the sign, as low as "
        f"{lowest:g}; --absolute ignores signs"
    )


def add_up_repeats(source: Source, ends: Array, values: Array) -> tuple[Array, Array]:
    """Return each cell of a sparse matrix once, with the sum of its entries, as SciPy reads it."""
    if not repeats_a_cell(ends):
        return ends, values
    keys = _cell_keys(ends)
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    source.notices.append("added up the entries that share a cell")
    with np.errstate(all="ignore"):
        return ends[order[firsts]], np.add.reduceat(values[order], firsts, dtype=values.dtype.type)


def repeats_a_cell(ends: Array) -> bool:
    """Tell whether a row and a column occur together twice."""
    return not np.diff(np.sort(_cell_keys(ends))).all()


def _cell_keys(ends: Array) -> Array:
    return ends[:, 0].astype(np.int64) << 32 | ends[:, 1].astype(np.int64)


def check_count(source: Source, listed: int, loops: int, m: int, promised: int | None) -> None:
    """Refuse a file that lists fewer edges than `promised`, and note any other mismatch.

    The file has `listed` entries, of which `loops` are loops, and they make `m` distinct edges.
    """
    # A header may count each edge twice, and the lines may hold each edge twice.
    if promised is None or promised in (listed, listed - loops, m, 2 * listed, 2 * listed - loops):
        return
    counts = f"{plural(promised, 'edge')}, but the file lists {listed:,}"
    if listed < promised:
        source.cut_short(f"the header promises {counts}")
    elif listed != 2 * promised:
        source.notices.append(f"the header says {counts}")


def count_loops(ends: Array) -> int:
    return int(np.count_nonzero(ends[:, 0] == ends[:, 1]))


def note_dropped(source: Source, loops: int, repeats: int) -> None:
    """Give a notice of so many loops and repeated edges, unless there are none."""
    dropped = [(loops, "loop"), (repeats, "repeated edge")]
    parts = [plural(count, noun) for count, noun in dropped if count]
    if parts:
        source.notices.append("ignored " + " and ".join(parts))


def note_encoding(source: Source, names: list[str]) -> None:
    """Give a notice if the names depend on a guess at the file's encoding."""
    if not all(map(str.isascii, names)) and decode(source.data).encode() != source.data:
        source.notices.append(f"not UTF-8; read the names as {LEGACY_ENCODING}")


def lists_both_ways(ends: Array) -> bool:
    """Tell whether each row (u, v) occurs as often as the row (v, u)."""
    if ends[:, 0].sum() != ends[:, 1].sum():
        return False
    ranks = ends.astype(np.int64) if ends.max(initial=0) < 2**31 else np.unique_inverse(ends)[1]
    u, v = ranks.reshape(-1, 2).T
    return np.array_equal(np.sort(u << 32 | v), np.sort(v << 32 | u))


def as_labels(source: Source, names: Sequence[Any]) -> list[Hashable]:
    """Return the names, as ints if all are plain digits. Note names that differ only in case."""
    if all(isinstance(name, str) and PLAIN_ID.fullmatch(name) for name in names):
        return [int(name) for name in names]
    first_spellings: dict[str, str] = {}
    for name in names:
        twin = first_spellings.setdefault(name.casefold(), name) if isinstance(name, str) else name
        if isinstance(name, str) and twin != name:
            source.notices.append(
                f"names that differ only in case, such as '{shorten(twin)}' and "
                f"'{shorten(name)}', are different vertices"
            )
            break
    return list(names)


def index_by_id(labels: Labels) -> dict[str, int]:
    """Return a dict from each id, spelt as another file would spell it, to its vertex."""
    return {str(label): v for v, label in enumerate(labels)}


def in_order(labels: list[Any], ends: Array) -> tuple[list[Any], Array]:
    """Return the labels in ascending order if all are ints, and `ends` renumbered to match.

    The algorithms break ties by position, and the lowest id is to win.
    """
    if not all(type(label) is int for label in labels):
        return labels, ends
    order = sorted(range(len(labels)), key=labels.__getitem__)
    return [labels[v] for v in order], np.argsort(order).astype(np.int32)[ends]


@dataclass
class _CellCounts:
    """What the cells of a matrix hold besides its edges. Only `loops` looks at the diagonal."""

    loops: int = 0
    zeros: int = 0
    missing: int = 0
    decided_by_sign: int = 0
    lowest_decided: float = 0.0
    is_binary: bool = True  # every edge has the value 1


def build_from_rows(
    source: Source,
    labels: Labels,
    rows: Iterable[tuple[int | None, Array]],
    is_triangle: bool = False,
) -> Graph:
    """Return the graph of a dense matrix, of which only one row at a time is held as numbers.

    Each row comes with its offset, or with None if it is not text. A masked cell is an empty one.
    With `is_triangle`, the matrix is not expected to be symmetric.
    """
    n, counts = len(labels), _CellCounts()
    bits = empty_matrix(n)
    for v, (offset, row) in enumerate(rows):
        packed = np.packbits(_edges_in_row(source, v, offset, row, counts), bitorder="little")
        bits[v].view(np.uint8)[: len(packed)] = packed
    one_way = symmetrise(bits)
    graph = DenseGraph(bits, labels)
    _report_cells(source, graph, counts)
    if one_way and not is_triangle:
        source.notices.append("the matrix is not symmetric; either cell of a pair makes an edge")
    note_dropped(source, counts.loops, 0)
    return from_edges(n, graph.edges(), labels) if prefers_lists(n, graph.m) else graph


def _edges_in_row(
    source: Source, v: int, offset: int | None, row: Array, counts: _CellCounts
) -> Array:
    """Return a mask of the edges in the row of vertex `v`, and add its other cells to `counts`."""
    options = source.options
    cells, is_there = np.ma.getdata(row), ~np.ma.getmaskarray(row)
    if is_there[v] and abs(cells[v]) > 0 and not options.has_range:
        counts.loops += 1
    is_there[v] = False
    is_nan = cells != cells  # np.isnan would first convert bits and integers to floats
    missing = int(np.count_nonzero(is_there & is_nan))
    if options.has_range:
        is_edge = is_there & options.in_range(cells)
        decided = options.decided_by_sign(cells[is_there])
        counts.decided_by_sign += len(decided)
        counts.lowest_decided = min(counts.lowest_decided, decided.min(initial=0))
    elif missing:
        raise InputError(
            f"row {v + 1} has a missing value, so an edge is unknown; fill it in, or "
            "give --min-value or --max-value, which drop such cells",
            source.name,
            None if offset is None else source.line_number(offset),
        )
    else:
        is_edge = is_there & (cells != 0)
    counts.missing += missing
    counts.zeros += int(np.count_nonzero(is_there & (cells == 0)))
    counts.is_binary = counts.is_binary and not (is_edge & (cells != 1)).any()
    return is_edge


def _report_cells(source: Source, graph: Graph, counts: _CellCounts) -> None:
    """Give notices of how the cells were taken. Refuse values that need a range to mean a graph."""
    options = source.options
    if not options.has_range and not counts.is_binary:
        if not counts.zeros and not graph.complement_m:
            raise InputError(
                "this matrix has no zero off its diagonal, so every pair would be an edge; "
                "choose the edges with --min-value or --max-value",
                source.name,
            )
        source.notices.append("every cell that is not zero is an edge; --min-value selects")
    if options.has_range and counts.zeros and options.low <= 0 <= options.high:
        source.notices.append(f"zero is in the range, so {plural(counts.zeros, 'cell')} of 0 count")
    if counts.decided_by_sign:
        _note_signs(source, counts.decided_by_sign, counts.lowest_decided)
    if counts.missing:
        source.notices.append(f"dropped {plural(counts.missing, 'cell')} without a value")
