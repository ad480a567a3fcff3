"""The graph of a dense matrix. Either cell of a pair makes an edge, and the diagonal is ignored."""

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import DenseGraph, Graph, from_edges, prefers_lists
from mcpls.graph.matrix import empty_matrix, from_booleans, symmetrise
from mcpls.graph.notices import Kind, Notice
from mcpls.io.build import faults
from mcpls.io.options import ReadOptions
from mcpls.io.raw import RawGraph, Rows


def from_rows(raw: RawGraph, rows: Rows, options: ReadOptions) -> Graph:
    n = len(raw.ids)
    cells = (_InRange if options.has_range else _NotZero)(raw, options)
    bits, top, count = None, 0, 0
    for block in rows.blocks:
        is_edge = cells.edges_in(block, top)
        count += int(np.count_nonzero(is_edge))
        if len(block) == n:  # a small matrix is mirrored far sooner before it is packed
            bits = from_booleans(is_edge | is_edge.T)
        else:
            bits = empty_matrix(n) if bits is None else bits
            packed = np.packbits(is_edge, axis=1, bitorder="little")
            bits.view(np.uint8)[top : top + len(block), : packed.shape[1]] = packed
            top += len(block)
    bits = empty_matrix(n) if bits is None else bits
    if top:
        symmetrise(bits)
    graph = DenseGraph(bits, raw.ids)
    cells.finish(graph)
    if count not in (graph.m, 2 * graph.m):
        raw.notices.append(Notice(Kind.DIRECTION))
    return from_edges(n, graph.edges(), raw.ids) if prefers_lists(n, graph.m) else graph


def _clear_diagonal(mask: Array, top: int) -> None:
    """Unmark the diagonal in a block of rows whose first is that of the vertex `top`."""
    mask.ravel()[top :: mask.shape[1] + 1] = False


class _NotZero:
    """Takes each cell that is not zero for an edge, and refuses a matrix of scores."""

    def __init__(self, raw: RawGraph, options: ReadOptions) -> None:
        self._raw, self._options = raw, options
        self._lowest, self._highest = np.inf, -np.inf  # of the cells that are edges
        self._has_diagonal = self._has_ones = False
        self._sums: Array | None = None  # for each vertex, of its row and its column

    def edges_in(self, block: Array, top: int) -> Array:
        cells = np.asarray(block.filled(0)) if hasattr(block, "filled") else block
        is_edge = cells.astype(bool, order="C")
        _clear_diagonal(is_edge, top)
        if cells.dtype.kind == "b":
            return is_edge
        self._has_diagonal = self._has_diagonal or bool(
            np.count_nonzero(abs(cells.diagonal(top)) > 0)
        )
        is_other = np.not_equal(cells, is_edge, order="C")
        _clear_diagonal(is_other, top)
        if not np.count_nonzero(is_other):  # the usual case of only 0 and 1
            self._has_ones = self._has_ones or bool(np.count_nonzero(is_edge))
            return is_edge
        values = np.where(is_edge, cells, 0)
        for row in np.flatnonzero((values != values).any(axis=1)).tolist():
            raise faults.missing_cell(self._raw, top + row, self._options)
        if is_edge.any():
            self._lowest = min(self._lowest, values[is_edge].min())
            self._highest = max(self._highest, values[is_edge].max())
        self._sums = np.zeros(cells.shape[1]) if self._sums is None else self._sums
        with np.errstate(all="ignore"):
            self._sums += values.sum(axis=0, dtype=float)
            self._sums[top : top + len(cells)] += values.sum(axis=1, dtype=float)
        return is_edge

    def finish(self, graph: Graph) -> None:
        """Let differing values pass only as the weights of edges, where zero is no edge.

        Correlations and kinships have a diagonal. Distances have a zero only between two equal
        points, whose rows are the same.
        """
        if self._sums is None or (self._lowest == self._highest and not self._has_ones):
            return
        with np.errstate(all="ignore"):  # in 32 bits, the order of adding up does not show
            alike = np.unique(self._sums.astype(np.float32), return_counts=True)[1]
        may_be_distances = graph.complement_m <= int((alike * (alike - 1)).sum()) // 2
        if self._has_diagonal or self._lowest < 0 or may_be_distances:
            raise faults.needs_range(self._raw, self._options, self._lowest < 0)
        self._raw.notices.append(Notice(Kind.EDGE_VALUES))


class _InRange:
    """Takes the cells in the range for edges, and refuses a triangle that is filled with zeros."""

    def __init__(self, raw: RawGraph, options: ReadOptions) -> None:
        self._raw, self._options = raw, options
        self._missing = 0
        # The sides of the diagonal that have a zero in the range, and those with another number.
        self._sides_with_zero: set[str] = set()
        self._sides_with_number: set[str] = set()

    def edges_in(self, block: Array, top: int) -> Array:
        cells = np.asarray(np.ma.getdata(block))
        is_there = np.logical_not(np.ma.getmaskarray(block), order="C")
        _clear_diagonal(is_there, top)
        is_missing = is_there & (cells != cells)
        self._missing += int(np.count_nonzero(is_missing))
        if self._options.low <= 0 <= self._options.high:
            is_zero = is_there & (cells == 0)
            self._sides_with_zero |= _sides(is_zero, top)
            self._sides_with_number |= _sides(is_there & ~is_zero & ~is_missing, top)
        return is_there & self._options.in_range(cells)

    def finish(self, graph: Graph) -> None:
        if self._sides_with_number and self._sides_with_zero - self._sides_with_number:
            raise faults.empty_triangle(self._raw, self._options)
        if self._missing:
            self._raw.notices.append(Notice(Kind.MISSING_VALUES, self._missing))


def _sides(mask: Array, top: int) -> set[str]:
    """Return the sides of the diagonal on which a block of rows has a marked cell."""
    halves = {"above": np.triu(mask, top + 1), "below": np.tril(mask, top - 1)}
    return {side for side, half in halves.items() if half.any()}
