"""Graphs of other libraries, recognised without importing those."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from mcpls.errors import InputError
from mcpls.graph import DenseGraph, Graph, Labels, from_edges
from mcpls.graph.matrix import from_booleans


def as_graph(graph: Any) -> Graph:
    """Direction, edge weights, loops and repeated edges are ignored."""
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, np.ndarray):
        return _from_array(graph)
    libraries = libraries_of(graph)
    if "networkx" in libraries and hasattr(graph, "edges"):
        return _from_pairs(graph.edges(), graph)
    if "rustworkx" in libraries and hasattr(graph, "edge_list"):
        return _from_pairs(graph.edge_list(), graph.node_indices())
    if "igraph" in libraries:
        return _from_igraph(graph)
    if "scipy" in libraries:
        n = _side(graph.shape)
        return from_edges(n, np.column_stack(graph.nonzero()), range(n))
    if "pandas" in libraries and hasattr(graph, "columns"):
        return _from_frame(graph)
    if isinstance(graph, Collection) and not isinstance(graph, str | bytes | dict):
        return _from_listed_pairs(graph)
    raise TypeError(
        f"cannot solve a {type(graph).__name__}: pass the result of mcpls.read(), a networkx, "
        "igraph or rustworkx graph, an adjacency matrix, or a list of pairs"
    )


def libraries_of(graph: Any) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}


def _from_pairs(pairs: Iterable[Any], vertices: Iterable[Hashable]) -> Graph:
    numbers = {vertex: v for v, vertex in enumerate(vertices)}
    ends = np.fromiter((numbers[end] for pair in pairs for end in pair), np.int64)
    return from_edges(len(numbers), ends.reshape(-1, 2), list(numbers))


def _from_listed_pairs(pairs: Collection[Any]) -> Graph:
    for pair in pairs:
        is_pair = isinstance(pair, Collection) and not isinstance(pair, str | bytes | Mapping)
        if not is_pair or len(pair) != 2:
            raise InputError(
                f"{pair!r:.60} is no pair of vertices; pass a matrix as numpy.array(rows)"
            )
        if any(end is None or not isinstance(end, Hashable) or end != end for end in pair):
            raise InputError(f"the pair {pair!r:.60} has an end that cannot be a vertex")
    ends = [[end.item() if isinstance(end, np.generic) else end for end in pair] for pair in pairs]
    vertices = list(dict.fromkeys(end for pair in ends for end in pair))
    return _from_pairs(ends, sorted(vertices) if set(map(type, vertices)) == {int} else vertices)


def _from_igraph(graph: Any) -> Graph:
    """igraph takes a name in place of an index only if it is a string."""
    n = graph.vcount()
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    is_named = all(isinstance(name, str) for name in names) and len(set(names)) == n
    return from_edges(n, np.array(graph.get_edgelist(), np.int64), names if is_named else range(n))


def _from_frame(frame: Any) -> Graph:
    """Rows and columns are matched by their labels; a side that is merely numbered, by position."""
    hint = "pass an edge table as list(zip(frame[a], frame[b]))"
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if len(rows) != len(columns):
        raise InputError(f"an adjacency matrix must be square, not {frame.shape}; {hint}")
    places = {str(column): place for place, column in enumerate(columns)}
    numbered = list(range(len(rows)))
    try:
        cells = frame.to_numpy(bool if (frame.dtypes == "bool").all() else float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"an adjacency matrix must hold numbers; {hint}") from None
    if len(places) < len(columns) or len(set(map(str, rows))) < len(rows):
        raise InputError("the labels of an adjacency matrix must all differ")
    if places.keys() == set(map(str, rows)):
        return _from_array(cells[:, [places[str(row)] for row in rows]], rows)
    is_like_edges = len(rows) <= 3 and cells.diagonal().any()
    if numbered not in (rows, columns) or is_like_edges:
        raise InputError(f"an adjacency matrix has the same labels on rows and columns; {hint}")
    return _from_array(cells, columns if rows == numbered else rows)


def _from_array(array: np.ndarray, labels: Labels | None = None) -> Graph:
    n = _side(array.shape)
    if (kind := array.dtype.kind) in "biuf" and type(array) is not np.ndarray:
        array = np.asarray(array.filled(0) if hasattr(array, "filled") else array)
    if kind not in "biuf" or (kind == "f" and np.count_nonzero(np.isnan(array))):
        raise InputError("an adjacency matrix must hold numbers, with 0 for no edge")
    nonzero = array.astype(bool, copy=False)
    adjacent = np.logical_or(nonzero, nonzero.T, order="C")
    adjacent.ravel()[:: n + 1] = False
    return DenseGraph(from_booleans(adjacent), range(n) if labels is None else labels)


def _side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {shape}")
    return shape[0]
