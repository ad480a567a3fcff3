"""From the data that a program holds to a graph, with a notice of all that is assumed on the way.

This module tells the kinds of data apart. `matrices`, `pairs` and `libraries` convert them.
"""

from __future__ import annotations  # so that help() shows the names of the types

import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from mcpls.algorithms.task import Task
from mcpls.compiling.jit import Array
from mcpls.foreign import libraries, matrices, pairs
from mcpls.foreign.edges import Edges
from mcpls.foreign.kinds import GraphData
from mcpls.foreign.remarks import Remarks
from mcpls.foreign.selection import HOW_TO_SELECT, Selection, make_selection
from mcpls.formats.vertex_weights import IGNORED_WEIGHTS
from mcpls.graph import Graph
from mcpls.graph.foreign_weights import as_weights
from mcpls.support.errors import InputError
from mcpls.support.problems import MVC
from mcpls.support.text import plural

_LOOPS = re.compile(r"ignored ([\d,]+ loops?)\b")  # a graph remembers them only in this notice


def as_graph(
    data: GraphData,
    *,
    vertices: Iterable[Hashable] | None = None,
    min_value: float | None = None,
    max_value: float | None = None,
    absolute: bool | None = None,
) -> Graph:
    """Turn data in memory into a `Graph`, which can be solved many times.

    Direction, loops and repeated edges are ignored. The graph's `notices` say what was assumed or
    dropped. `min_value` and `max_value` make a *range* that chooses the edges by their values. By
    default there is none.

    Args:
        data: One of these:
            - A square NumPy array, SciPy sparse matrix or pandas DataFrame. Without a range, every
              cell that is not zero is an edge. Rows count from 0, or have the frame's labels.
            - Pairs (u, v), as a collection, an iterator or an m by 2 array. With a range, they are
              rows (u, v, value).
            - A dict from each vertex to its neighbours, or to a dict from those to values.
            - A networkx, igraph or rustworkx graph. A range applies to its edges' "weight".
            - A `Graph`.
        vertices: All vertices in the order wanted, or only the isolated ones that `data` lacks.
            For a NumPy or SciPy matrix, they name its rows in order, and any more are isolated.
            By default, the vertices are those that `data` has.
        min_value: Keep only the edges or cells of at least this value.
        max_value: Keep only those of at most this value.
        absolute: Whether the range applies to a value without its sign. By default it does not,
            and there is a warning if that matters.

    Returns:
        A `Graph` for `solve`.

    Raises:
        InputError: The data or the range is bad, or the data has no values for the range.
        TypeError: `data` is of none of these kinds.

    Warns:
        InputWarning: The data needed a guess that could change an answer.

    >>> import numpy, mcpls
    >>> scores = numpy.array([[1, -0.9, 0.1], [-0.9, 1, 0.2], [0.1, 0.2, 1]])
    >>> alike = mcpls.as_graph(scores, vertices=["x", "y", "z"], min_value=0.8, absolute=True)
    >>> mcpls.solve(alike, "mis", weights=[1, 2, 1]).vertices
    ['y', 'z']
    >>> mcpls.as_graph([(0, 1)], vertices=range(5)).n
    5
    """
    selection = make_selection(min_value, max_value, absolute)
    remarks = Remarks()
    graph = convert(data, _listed(vertices), selection, remarks)
    remarks.warn()
    return graph


def make_task(data: Any, problem: str, weights: Any) -> tuple[Task, Remarks]:
    """Return the task that these arguments of `solve` describe, and what had to be assumed."""
    remarks = Remarks()
    task = Task(convert(data, None, None, remarks), problem)
    if weights is not None and weights is not False:
        task.weights = as_weights(weights, task.graph)
        if IGNORED_WEIGHTS in remarks.notices:
            remarks.notices.remove(IGNORED_WEIGHTS)
        if hasattr(weights, "items") and len(weights) > task.graph.n:
            _note_unused_weights(data, task.graph, weights, remarks)
    loops = problem == MVC and _LOOPS.search("\n".join(remarks.notices))
    if loops:
        remarks.guess(
            f"the cover may leave {loops[1]} uncovered; to cover a loop, take it out of the graph "
            "and pass its vertex in `include`"
        )
    return task, remarks


def convert(
    data: Any, vertices: list[Hashable] | None, selection: Selection | None, remarks: Remarks
) -> Graph:
    """Do what `as_graph` does, but leave the warnings in `remarks`."""
    if isinstance(data, Graph):
        remarks.notices += data.notices
        if selection:
            raise InputError("a Graph has no values; give the range to mcpls.read or with the data")
        if vertices is None:
            return data
    graph = _build(data, vertices, selection, remarks)
    graph.notices = list(remarks.notices)
    return graph


def _build(
    data: Any, vertices: list[Hashable] | None, selection: Selection | None, remarks: Remarks
) -> Graph:
    """Find out what kind of data this is, and return its graph."""
    if isinstance(data, np.ndarray):
        if _is_matrix(data, vertices, selection):
            return matrices.name_rows(matrices.from_dense(data, None, selection, remarks), vertices)
        return _rows_of_array(data, selection, remarks).to_graph(vertices, selection, remarks)
    if isinstance(data, Graph):
        return _with_vertices(data, vertices, remarks)
    origins = libraries.libraries_of(data)
    if "scipy" in origins and hasattr(data, "tocsr"):
        return matrices.name_rows(matrices.from_sparse(data, selection, remarks), vertices)
    if "pandas" in origins and hasattr(data, "columns"):
        return _with_vertices(matrices.from_frame(data, selection, remarks), vertices, remarks)
    return _edges(data, origins, bool(selection), remarks).to_graph(vertices, selection, remarks)


def _edges(data: Any, origins: set[str], has_range: bool, remarks: Remarks) -> Edges:
    """Return the edges of data that is no matrix. `origins` are the packages of its classes."""
    if "networkx" in origins and hasattr(data, "edges"):
        return libraries.from_networkx(data, has_range, remarks)
    if "rustworkx" in origins and hasattr(data, "edge_list"):
        return libraries.from_rustworkx(data, has_range, remarks)
    if "igraph" in origins:
        return libraries.from_igraph(data, has_range, remarks)
    # Some mappings, such as networkx's `edges`, have the pairs as their keys.
    if isinstance(data, dict) or (isinstance(data, Mapping) and not all(map(pairs.is_row, data))):
        return pairs.from_neighbours(data, has_range, remarks)
    if not isinstance(data, Collection | Iterator) or isinstance(data, str | bytes):
        raise TypeError(
            f"cannot solve a {type(data).__name__}: pass the result of mcpls.read(), a networkx, "
            "igraph or rustworkx graph, an adjacency matrix, pairs, or a dict of neighbours"
        )
    rows = list(data)
    return pairs.from_triples(rows) if has_range else pairs.from_pairs(rows, remarks)


def _is_matrix(array: Array, vertices: list[Hashable] | None, selection: Selection | None) -> bool:
    """Tell a matrix from rows of edges. A square array is a matrix unless more speaks for rows."""
    width = 3 if selection else 2
    if array.ndim != 2 or array.shape[1] != width:
        return array.ndim != 2 or len(array) == array.shape[1]
    if len(array) != width:
        return False
    if array.dtype.kind not in "biuf":
        return not any(isinstance(cell, str) for cell in array.flat)
    # A search for near points may well find just two pairs, and their ids are among `vertices`.
    if vertices is None or array.dtype.kind == "b" or len(vertices) == width:
        return True
    is_symmetric = bool((array == array.T).all())
    is_plain = array.max() <= 1 if width == 2 else is_symmetric
    return bool(is_plain) or not set(array[:, :2].ravel().tolist()) <= set(vertices)


def _rows_of_array(array: Array, selection: Selection | None, remarks: Remarks) -> Edges:
    """Return the edges of an array whose rows are (u, v), or (u, v, value) with a range."""
    width = 3 if selection else 2
    kind = array.dtype.kind
    # Many rows of only 0 and 1 are more likely a part of a matrix than edges on two vertices.
    is_binary = kind in "iuf" and len(array) > width and np.isin(array, (0, 1)).all()
    if array.shape[1] != width or kind not in "iufUO" or is_binary or np.ma.is_masked(array):
        hint = ""
        if array.shape[1] == 3 and not selection:
            hint = f"; if the third column holds values, {HOW_TO_SELECT}"
        elif len(array) == width:
            hint = "; if each column is an edge, pass the transpose"
        rows = "(u, v, value)" if selection else "(u, v)"
        raise InputError(
            f"an array of shape {array.shape} is neither a square matrix nor rows {rows}{hint}"
        )
    if kind in "iuf":
        return pairs.from_array(np.asarray(array))
    return _edges(array.tolist(), set(), bool(selection), remarks)


def _with_vertices(graph: Graph, vertices: list[Hashable] | None, remarks: Remarks) -> Graph:
    """Return a graph with further vertices. A file's weights have none for those, and are lost."""
    if vertices is None:
        return graph
    larger = Edges(graph.labels, graph.edges()).to_graph(vertices, None, remarks)
    larger.name = graph.name
    return larger


def _listed(vertices: Iterable[Hashable] | None) -> list[Hashable] | None:
    """Check the argument `vertices` of `as_graph`, and return it as a list of Python's values."""
    if vertices is None:
        return None
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        raise InputError(f"vertices takes a collection, such as range(5), not {vertices!r:.60}")
    listed = [vertex.item() if isinstance(vertex, np.generic) else vertex for vertex in vertices]
    for vertex in listed:
        if vertex is None or not isinstance(vertex, Hashable) or vertex != vertex:
            raise InputError(f"{vertex!r:.60} cannot be a vertex")
    return listed


def _note_unused_weights(data: Any, graph: Graph, weights: Any, remarks: Remarks) -> None:
    """Record that the mapping `weights` has keys that are no vertices of the graph."""
    labels = set(graph.labels_of(np.arange(graph.n)))
    unused = [key for key, _ in weights.items() if key not in labels]
    text = (
        f"ignored the weights of {plural(len(unused), 'id')} that the graph lacks, "
        f"such as {unused[0]!r:.60}"
    )
    # A library's graph lists its isolated vertices, and one mapping may serve many subgraphs.
    if hasattr(data, "is_directed") or hasattr(data, "node_indices"):
        remarks.note(text)
    else:
        remarks.guess(f"{text}; as_graph(..., vertices=weights.keys()) adds them as isolated")
