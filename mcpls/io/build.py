"""Making a `Graph` of a raw graph. Ranges, loops and isolated vertices are decided only here."""

from collections.abc import Hashable

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import DenseGraph, Graph, OtherIds, from_edges, prefers_lists
from mcpls.graph.matrix import empty_matrix, from_booleans, symmetrise
from mcpls.graph.notices import Kind, Notice
from mcpls.io.isolated import add_named, fill_stated_count
from mcpls.io.options import ReadOptions
from mcpls.io.raw import Bits, Entries, Pairs, RawGraph, Rows
from mcpls.support.errors import InputError
from mcpls.support.text import plural


def build(raw: RawGraph, options: ReadOptions, vertices: list[Hashable] | None = None) -> Graph:
    """Return the graph of the edges in the range. `vertices` is as `as_graph` describes it."""
    edges = raw.edges
    if isinstance(edges, Rows):
        graph = _from_rows(raw, edges, options)
    elif isinstance(edges, Bits):
        graph = _from_bits(raw, edges, options)
    else:
        graph = _from_pairs(raw, edges, options)
    graph.dropped = raw.notices
    graph.read_weights, graph.has_weights = raw.read_weights, raw.has_weights
    if len(graph.loops):
        graph.dropped.append(Notice(Kind.LOOPS, len(graph.loops)))
    return graph if vertices is None else add_named(graph, vertices)


def _from_bits(raw: RawGraph, bits: Bits, options: ReadOptions) -> Graph:
    if options.has_range:
        raise _no_values(raw, options)
    graph = DenseGraph(bits.matrix, raw.ids)
    graph.loops = bits.loops
    _check_count(raw, graph.m + len(bits.loops), len(bits.loops), options)
    return graph


def _from_pairs(raw: RawGraph, pairs: Pairs, options: ReadOptions) -> Graph:
    is_loop = pairs.ends[:, 0] == pairs.ends[:, 1]
    _check_count(raw, len(is_loop), int(np.count_nonzero(is_loop)), options)
    ends = _chosen_ends(raw, pairs, options)
    if ends is not pairs.ends:
        is_loop = ends[:, 0] == ends[:, 1]
    labels, ends, unnamed = fill_stated_count(raw.ids, ends, raw.stated_n)
    graph = from_edges(len(labels), ends, labels)
    graph.unnamed = unnamed
    is_counted = raw.stated_n == graph.n and not unnamed
    graph.other_ids = OtherIds.REFUSED if is_counted else raw.other_ids
    loops = int(np.count_nonzero(is_loop))
    if loops and not isinstance(pairs, Entries):
        graph.loops = np.unique(ends[is_loop, 0]).astype(np.int64)
    repeats = len(ends) - loops - graph.m
    if repeats not in (0, graph.m):  # listing each edge both ways is usual
        if isinstance(pairs, Entries):
            raw.notices.append(Notice(Kind.DIRECTION))
        elif not pairs.are_lists:
            raw.notices.append(Notice(Kind.REPEATS, repeats))
    return graph


def _chosen_ends(raw: RawGraph, pairs: Pairs, options: ReadOptions) -> Array:
    """Return the rows of the pairs that are edges or loops."""
    ends, is_matrix = pairs.ends, isinstance(pairs, Entries)
    if pairs.read_values is None:
        if options.has_range and len(ends):
            raise _no_values(raw, options)
        return ends
    # A list of three edges that make a triangle is too ordinary to be a table of all pairs.
    may_be_scores = not options.has_range and (len(ends) > 3 or is_matrix)
    has_every_pair = may_be_scores and _has_every_pair(len(raw.ids), ends)
    may_hold_zero = isinstance(pairs, Entries) and pairs.may_hold_zero
    if not (options.has_range or has_every_pair or may_hold_zero):
        return ends
    values = pairs.read_values()
    if is_matrix:
        ends, values = _add_up_repeats(ends, values)
    is_missing = values != values
    if options.has_range:
        if len(values) and is_missing.all():
            raise _no_values(raw, options)
        _note_missing(raw, int(np.count_nonzero(is_missing)))
        return ends[options.in_range(values)]
    if is_matrix and is_missing.any():
        raise _missing_cell(raw, int(ends[is_missing][0, 0]), options)
    if has_every_pair:
        # In a list, a zero is as much a value as any other. In a matrix it is no edge.
        is_score = ~is_missing & (ends[:, 0] != ends[:, 1]) & ((values != 0) | (not is_matrix))
        _refuse_scores(raw, values[is_score], options)
    return ends[values != 0] if is_matrix else ends


def _has_every_pair(n: int, ends: Array) -> bool:
    pair_count = n * (n - 1) // 2
    return n > 2 and len(ends) >= pair_count and from_edges(n, ends).m == pair_count


def _add_up_repeats(ends: Array, values: Array) -> tuple[Array, Array]:
    """Return each cell off the diagonal once, with the sum of its entries, as SciPy reads it."""
    is_off_diagonal = ends[:, 0] != ends[:, 1]
    if not is_off_diagonal.all():
        ends, values = ends[is_off_diagonal], values[is_off_diagonal]
    if not repeats_a_cell(ends):
        return ends, values
    keys = _cell_keys(ends)
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    wide = np.int64 if values.dtype.kind in "iu" else values.dtype  # small integers would wrap
    with np.errstate(all="ignore"):
        return ends[order[firsts]], np.add.reduceat(values[order], firsts, dtype=wide)


def repeats_a_cell(ends: Array) -> bool:
    """Tell whether a row and a column occur together twice."""
    keys = _cell_keys(ends)
    return not ((keys[1:] > keys[:-1]).all() or np.diff(np.sort(keys)).all())


def _cell_keys(ends: Array) -> Array:
    return ends[:, 0].astype(np.int64) << 32 | ends[:, 1].astype(np.int64)


def _from_rows(raw: RawGraph, rows: Rows, options: ReadOptions) -> Graph:
    """Return the graph of a dense matrix. Either cell of a pair makes an edge."""
    n = len(raw.ids)
    cells = _Cells(raw, options)
    bits, top, count = None, 0, 0
    for block in rows.blocks:
        is_edge = cells.edges_in(block, top)
        count += int(np.count_nonzero(is_edge))
        if len(block) == n:  # a small matrix is mirrored far sooner before it is packed
            bits = from_booleans(is_edge | is_edge.T)
            continue
        bits = empty_matrix(n) if bits is None else bits
        packed = np.packbits(is_edge, axis=1, bitorder="little")
        bits.view(np.uint8)[top : top + len(block), : packed.shape[1]] = packed
        top += len(block)
    bits = empty_matrix(n) if bits is None else bits
    if top:
        symmetrise(bits)
    if options.has_range:
        cells.finish()
    graph = DenseGraph(bits, raw.ids)
    if count not in (graph.m, 2 * graph.m):
        raw.notices.append(Notice(Kind.DIRECTION))
    return from_edges(n, graph.edges(), raw.ids) if prefers_lists(n, graph.m) else graph


class _Cells:
    """Finds the edges among the cells of a dense matrix, one block of rows after another."""

    def __init__(self, raw: RawGraph, options: ReadOptions) -> None:
        self._raw, self._options = raw, options
        self._mark: list[float] = []  # the one value that stands for an edge, once it is seen
        self._missing = 0
        # The sides of the diagonal that have a zero in the range, and those with another number.
        self._sides_with_zero: set[bool] = set()
        self._sides_with_number: set[bool] = set()

    def edges_in(self, block: Array, top: int) -> Array:
        """Return a mask of the edges in a block whose first row is that of the vertex `top`."""
        if self._options.has_range:
            return self._in_range(block, top)
        cells = np.asarray(block.filled(0)) if hasattr(block, "filled") else block
        is_edge = cells.astype(bool, order="C")
        is_edge.ravel()[top :: cells.shape[1] + 1] = False
        if cells.dtype.kind != "b" and is_edge.any():
            self._require_one_mark(cells, is_edge, top)
        return is_edge

    def _require_one_mark(self, cells: Array, is_edge: Array, top: int) -> None:
        values = cells[is_edge]
        self._mark = self._mark or [values[0]]
        if np.count_nonzero(values != self._mark[0]):
            rows_with_gaps = np.flatnonzero((is_edge & (cells != cells)).any(axis=1))
            if len(rows_with_gaps):
                raise _missing_cell(self._raw, top + int(rows_with_gaps[0]), self._options)
            _refuse_scores(self._raw, np.append(values, self._mark), self._options)

    def _in_range(self, block: Array, top: int) -> Array:
        cells = np.asarray(np.ma.getdata(block))
        is_there = np.logical_not(np.ma.getmaskarray(block), order="C")
        is_there.ravel()[top :: cells.shape[1] + 1] = False
        is_missing = is_there & (cells != cells)
        self._missing += int(np.count_nonzero(is_missing))
        if self._options.low <= 0 <= self._options.high:
            is_zero = is_there & (cells == 0)
            self._sides_with_zero |= _sides(is_zero, top)
            self._sides_with_number |= _sides(is_there & ~is_zero & ~is_missing, top)
        return is_there & self._options.in_range(cells)

    def finish(self) -> None:
        """Refuse a triangle that is filled up with zeros, and note the missing values."""
        if self._sides_with_number and self._sides_with_zero - self._sides_with_number:
            raise InputError(
                "one triangle of the matrix is all zeros, and zero is in the range; mirror the "
                f"other triangle, or exclude zero with {self._options.spell('min_value', 1e-300)}",
                self._raw.file,
            )
        _note_missing(self._raw, self._missing)


def _sides(mask: Array, top: int) -> set[bool]:
    """Return the sides of the diagonal on which a block has a marked cell. True is above."""
    halves = {True: np.triu(mask, top + 1), False: np.tril(mask, top - 1)}
    return {side for side, half in halves.items() if half.any()}


def _refuse_scores(raw: RawGraph, values: Array, options: ReadOptions) -> None:
    """Refuse an input that has a value for every pair, unless those `values` are all the same."""
    if not len(values) or (values == values[0]).all():
        return
    keep_all = options.spell("min_value", 1e-300)
    if values.dtype.kind != "b" and values.min() < 0:
        keep_all += (", " if options.is_for_object else " ") + options.spell("absolute", True)
    raise InputError(
        "every pair of vertices has a value, so say which values make an edge, with "
        f"{options.spell('min_value')} or {options.spell('max_value')}"
        f"{' of as_graph' if options.is_for_object else ''}; "
        f"{keep_all} takes all but zero",
        raw.file,
    )


def _note_missing(raw: RawGraph, count: int) -> None:
    if count:
        raw.notices.append(Notice(Kind.MISSING_VALUES, count))


def _missing_cell(raw: RawGraph, row: int, options: ReadOptions) -> InputError:
    line_of = raw.edges.line_of if isinstance(raw.edges, Rows) else None
    return InputError(
        f"the row of vertex {raw.ids[row]} has a missing value, so an edge is unknown; fill it in, "
        f"or give {options.spell('min_value')} or {options.spell('max_value')}, which drop it",
        raw.file,
        line_of(row) if line_of else None,
    )


def _no_values(raw: RawGraph, options: ReadOptions) -> InputError:
    limits = f"{options.spell('min_value')} or {options.spell('max_value')}"
    return InputError(f"the edges have no values that {limits} could apply to", raw.file)


def _check_count(raw: RawGraph, listed: int, loops: int, options: ReadOptions) -> None:
    """Refuse a file that lists fewer edges than it states. It may have counted each edge twice."""
    stated = raw.stated_m
    if stated is not None and listed < stated and stated not in (2 * listed, 2 * listed - loops):
        cause = f"the header promises {plural(stated, 'edge')}, but the file lists {listed:,}"
        line = raw.last_line() if raw.last_line else None
        raw.notices.append(options.excuse_truncation(cause, raw.file, line))
