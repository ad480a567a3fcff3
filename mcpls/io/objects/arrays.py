"""NumPy's arrays and SciPy's sparse matrices, whether they are in memory or come from a file."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import Labels, OtherIds
from mcpls.graph.notices import Kind, Notice
from mcpls.io.objects.pairs import from_rows
from mcpls.io.options import ReadOptions
from mcpls.io.raw import Entries, Pairs, RawGraph, Rows
from mcpls.io.renumber import close_gaps
from mcpls.support.errors import InputError
from mcpls.support.text import plural

_CELLS_PER_BLOCK = 1 << 18


def from_array(
    array: Array, options: ReadOptions, vertices: list[Hashable] | None = None
) -> RawGraph:
    """Return a square array as a matrix, and any other as edges in rows or in two long rows."""
    if array.ndim != 2:
        raise InputError(f"an array of shape {array.shape} is neither a matrix nor rows of edges")
    if options.columns:
        if not all(str(c).isdecimal() and 1 <= int(c) <= array.shape[1] for c in options.columns):
            raise InputError(f"the columns of this array are numbered from 1 to {array.shape[1]}")
        return _from_edges(array[:, [int(column) - 1 for column in options.columns]])
    height, width = array.shape
    if height == width and is_matrix(array, options, vertices):
        return from_square(array, _row_names(height, vertices))
    is_told = options.format == "edges"
    if (height, width) == (2, 3) and not is_told:
        raise InputError(
            "an array of shape (2, 3) could hold edges as rows "
            f"({options.spell('columns', (1, 2, 3))}) or as columns (transpose it)"
        )
    table = array.T if height == 2 and width > 3 else array
    # Many rows of only 0 and 1 are more likely a part of a matrix than edges on two vertices.
    is_cut_matrix = len(table) > 2 and not is_told and _is_binary(table)
    if table.shape[1] not in (2, 3) or is_cut_matrix or options.format == "matrix":
        raise InputError(
            f"an array of shape {array.shape} is neither a square matrix nor rows (u, v) or "
            "(u, v, value)"
        )
    return _from_edges(table)


def is_matrix(square: Array, options: ReadOptions, vertices: list[Hashable] | None = None) -> bool:
    """Tell whether a square array is a matrix, and refuse one that could as well be edges."""
    n = len(square)
    if n not in (2, 3) or options.format:
        return options.format != "edges"
    if square.dtype.kind not in "biuf":
        return not any(isinstance(cell, str) for cell in square.flat)
    is_too_narrow = n == 2 and options.has_range  # rows of edges would need a value
    if is_too_narrow or _is_binary(square) or not _are_ids(square[:, :2]):
        return True
    if n == 3 and (square == square.T).all() and (square.diagonal() == square[0, 0]).all():
        return True
    # A search for near points may well find just two pairs, and their ids are among `vertices`.
    if vertices is not None:
        return len(vertices) == n or not set(square[:, :2].ravel().tolist()) <= set(vertices)
    as_matrix = f"vertices=range({n})" if options.is_for_object else "--format matrix"
    as_edges = options.spell("columns", tuple(range(1, n + 1)))
    raise InputError(
        f"a {n} by {n} array could be a matrix ({as_matrix}) or rows of edges ({as_edges})"
    )


def from_square(square: Array, ids: Labels) -> RawGraph:
    if square.dtype.kind not in "biuf":
        raise InputError("an adjacency matrix must hold real numbers, with 0 for no edge")
    cells = square if hasattr(square, "mask") else np.asarray(square)
    height = max(1, _CELLS_PER_BLOCK // max(1, len(cells)))
    return RawGraph(ids, Rows([cells[top : top + height] for top in range(0, len(cells), height)]))


def from_scipy(matrix: Any, vertices: list[Hashable] | None) -> RawGraph:
    entries = matrix.tocoo()
    rows, columns, values = entries.row, entries.col, entries.data
    if matrix.format == "bsr":  # whose zeros only fill its blocks
        rows, columns, values = rows[values != 0], columns[values != 0], values[values != 0]
    return from_entries(matrix.shape, np.column_stack((rows, columns)), values, vertices)


def from_entries(
    shape: tuple[int, ...], ends: Array, values: Array, vertices: list[Hashable] | None = None
) -> RawGraph:
    """Return a sparse matrix that has `values` in the cells `ends`."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {shape}")
    if values.dtype.kind not in "biuf":
        raise InputError("an adjacency matrix must hold real numbers, with 0 for no edge")
    entries = Entries(ends, lambda: values, may_hold_zero=not (values > 0).all())
    has_values = ((values != 0) & (values != 1) & (ends[:, 0] != ends[:, 1])).any()
    notices = [Notice(Kind.EDGE_VALUES)] if has_values else []
    return RawGraph(_row_names(shape[0], vertices), entries, notices=notices)


def _from_edges(table: Array) -> RawGraph:
    """Return the edges of rows (u, v) or (u, v, value)."""
    if table.dtype.kind in "UO":
        return from_rows(table.tolist())
    if table.dtype.kind not in "iuf" or np.ma.is_masked(table) or not _are_ids(table[:, :2]):
        raise InputError(
            "this array is no square matrix, and its ids are not whole numbers from 0 up; if it "
            "holds coordinates, pass the pairs of points that are close"
        )
    table = np.asarray(table)
    ends = np.array(table[:, :2], np.int64, order="C")
    raw = RawGraph(close_gaps(ends) if len(ends) else [], Pairs(ends), OtherIds.ISOLATED)
    if table.shape[1] > 2:
        raw.edges = Pairs(ends, lambda: table[:, 2])
        raw.notices.append(Notice(Kind.EDGE_VALUES))
    return raw


def _row_names(n: int, vertices: list[Hashable] | None) -> Labels:
    if vertices is None:
        return range(n)
    if len(vertices) < n or len(set(vertices)) < len(vertices):
        raise InputError(
            f"for a matrix, `vertices` names its {plural(n, 'row')} in order, each differently, "
            "and then any isolated vertices"
        )
    return vertices[:n]


def _are_ids(cells: Array) -> bool:
    is_whole = cells.dtype.kind != "f" or (cells == np.floor(cells)).all()
    return bool(is_whole and cells.min(initial=0) >= 0 and float(cells.max(initial=0)) < 2**63)


def _is_binary(cells: Array) -> bool:
    return cells.dtype.kind in "biuf" and bool(((cells == 0) | (cells == 1)).all())
