"""Graphs that are given as a matrix: of NumPy, of SciPy or of pandas."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.foreign.remarks import Remarks
from mcpls.foreign.selection import HOW_TO_SELECT, Selection
from mcpls.graph import DenseGraph, Graph, Labels, from_edges
from mcpls.graph.matrix import from_booleans
from mcpls.support.errors import InputError
from mcpls.support.text import plural

_NOT_BINARY = f"every cell that is not zero is an edge, whatever its value; {HOW_TO_SELECT}"
_AS_EDGE_TABLE = (
    "pass an edge table as zip(frame[a], frame[b]), or for a range as "
    "zip(frame[a], frame[b], frame[value])"
)


def from_dense(
    array: Array, labels: Labels | None, selection: Selection | None, remarks: Remarks
) -> Graph:
    """Return the graph of a square array. A masked cell is no edge."""
    n = _side(array.shape)
    if array.dtype.kind not in "biuf":
        raise InputError("an adjacency matrix must hold numbers, with 0 for no edge")
    is_edge = _select(array, selection, remarks) if selection else _nonzero(array, remarks)
    adjacent = np.logical_or(is_edge, is_edge.T, order="C")
    adjacent.ravel()[:: n + 1] = False
    graph = DenseGraph(from_booleans(adjacent), range(n) if labels is None else labels)
    cells = int(np.count_nonzero(is_edge))
    loops = int(np.count_nonzero(is_edge.diagonal()))
    if cells - loops != 2 * graph.m:
        _note_asymmetry(np.triu(is_edge, 1).any() and np.tril(is_edge, -1).any(), remarks)
    remarks.note_dropped(loops)
    return graph


def from_sparse(matrix: Any, selection: Selection | None, remarks: Remarks) -> Graph:
    """Return the graph of a SciPy matrix. As in SciPy, the entries of one cell add up."""
    n = _side(matrix.shape)
    # Small integers would wrap around in the sum.
    summed = matrix.astype(np.int64) if matrix.dtype.kind in "iu" else matrix
    summed = summed.tocsr(copy=True)  # the user's matrix must not change
    summed.sum_duplicates()
    if matrix.format == "bsr":
        summed.eliminate_zeros()  # which only fill its blocks
    entries = summed.tocoo()
    is_loop = entries.row == entries.col
    ends = np.column_stack((entries.row, entries.col))[~is_loop]
    values = entries.data[~is_loop]
    if selection:
        if selection.holds_zero and len(values) < n * (n - 1):
            remarks.note("zero is in the range, but only the cells that are stored can be edges")
        ends = ends[selection.choose(values, "cell", remarks)]
    else:
        if ((values != 0) & (values != 1)).any():
            remarks.guess(_NOT_BINARY)
        ends = ends[values != 0]
        remarks.note_dropped(int(np.count_nonzero(entries.data[is_loop])))
    graph = from_edges(n, ends, range(n))
    if len(ends) != 2 * graph.m:
        _note_asymmetry(0 < np.count_nonzero(ends[:, 0] < ends[:, 1]) < len(ends), remarks)
    return graph


def from_frame(frame: Any, selection: Selection | None, remarks: Remarks) -> Graph:
    """Return the graph of a square DataFrame.

    Rows and columns are matched by their labels; a side that is merely numbered, by position.
    """
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if len(rows) != len(columns):
        raise InputError(f"an adjacency matrix must be square, not {frame.shape}; {_AS_EDGE_TABLE}")
    places = {str(column): place for place, column in enumerate(columns)}
    numbered = list(range(len(rows)))
    kind = next((each for each in ("bool", "float32") if (frame.dtypes == each).all()), float)
    try:
        cells = frame.to_numpy(kind, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"an adjacency matrix must hold numbers; {_AS_EDGE_TABLE}") from None
    if len(places) < len(columns) or len(set(map(str, rows))) < len(rows):
        raise InputError("the labels of an adjacency matrix must all differ")
    if places.keys() == set(map(str, rows)):
        return from_dense(cells[:, [places[str(row)] for row in rows]], rows, selection, remarks)
    is_like_edges = len(rows) <= 3 and cells.diagonal().any()
    if numbered not in (rows, columns) or is_like_edges:
        raise InputError(
            f"an adjacency matrix has the same labels on rows and columns; {_AS_EDGE_TABLE}"
        )
    return from_dense(cells, columns if rows == numbered else rows, selection, remarks)


def name_rows(graph: Graph, vertices: list[Hashable] | None) -> Graph:
    """Give the rows of a matrix the first of `vertices` as labels. The others are isolated."""
    if vertices is None:
        return graph
    if len(vertices) < graph.n or len(set(vertices)) < len(vertices):
        raise InputError(
            f"for a matrix, `vertices` names its {plural(graph.n, 'row')} in order, each "
            "differently, and then any isolated vertices"
        )
    if len(vertices) > graph.n:
        return from_edges(len(vertices), graph.edges(), vertices)
    graph.labels = vertices
    return graph


def _nonzero(array: Array, remarks: Remarks) -> Array:
    """Return a mask of the cells that are edges or loops when there is no range."""
    if type(array) is not np.ndarray:
        array = np.asarray(array.filled(0) if hasattr(array, "filled") else array)
    if array.dtype.kind == "b":
        return array
    is_edge = array.astype(bool)
    is_other = array != is_edge  # neither 0 nor 1
    others = np.count_nonzero(is_other)
    if others and np.isnan(array).any():
        raise InputError(
            f"an adjacency matrix must hold numbers, with 0 for no edge; fill in the missing "
            f"cells, or {HOW_TO_SELECT}"
        )
    if others and len(array) == 2 and (array == np.floor(array)).all():
        remarks.guess(
            "read the 2 by 2 array as a matrix; pass two pairs as array.tolist(), and a matrix as "
            "array != 0"
        )
    elif others and others > np.count_nonzero(is_other.diagonal()):
        remarks.guess(_NOT_BINARY)
    return is_edge


def _select(array: Array, selection: Selection, remarks: Remarks) -> Array:
    """Return a mask of the cells off the diagonal that are in the range."""
    cells = np.asarray(np.ma.getdata(array))
    is_there = np.array(~np.ma.getmaskarray(array))
    np.fill_diagonal(is_there, False)
    is_edge = np.zeros(cells.shape, bool)
    is_edge[is_there] = selection.choose(cells[is_there], "cell", remarks)
    if selection.holds_zero:
        is_zero = is_there & (cells == 0)
        counted = f"zero is in the range, so {plural(int(is_zero.sum()), 'cell')} of 0 count"
        if (is_zero & (is_there & ~is_edge).T).any():
            remarks.guess(f"{counted}; if one triangle is only left empty, add the transpose")
        elif is_zero.any():
            remarks.note(counted)
    return is_edge


def _note_asymmetry(is_on_both_sides: bool | np.bool_, remarks: Remarks) -> None:
    """Record that a matrix is not symmetric. If it is only a triangle, that needs no guess."""
    text = "the matrix is not symmetric; either cell of a pair makes an edge"
    if is_on_both_sides:
        remarks.guess(f"{text}, so make it symmetric if both must")
    else:
        remarks.note(text)


def _side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {shape}")
    return shape[0]
