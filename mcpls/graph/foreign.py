"""Graphs of other libraries, recognised without importing those."""

from typing import Any

import numpy as np

from mcpls.errors import InputError
from mcpls.graph import DenseGraph, Graph, from_edges
from mcpls.graph.matrix import from_booleans


def as_graph(graph: Any) -> Graph:
    """Direction, weights, loops and repeated edges are ignored."""
    if isinstance(graph, Graph):
        return graph
    libraries = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    if "networkx" in libraries:
        return _from_networkx(graph)
    if "igraph" in libraries:
        return _from_igraph(graph)
    if "scipy" in libraries:
        return from_edges(
            _side(graph.shape), np.column_stack(graph.nonzero()), range(graph.shape[0])
        )
    if isinstance(graph, np.ndarray):
        return _from_array(np.asarray(graph))
    raise TypeError(
        f"cannot solve a {type(graph).__name__}: pass the result of mcpls.read(), a networkx or "
        "igraph graph, or a NumPy or SciPy adjacency matrix"
    )


def _from_networkx(graph: Any) -> Graph:
    numbers = {node: v for v, node in enumerate(graph)}
    ends = np.fromiter((numbers[node] for edge in graph.edges() for node in edge), np.int64)
    return from_edges(len(numbers), ends.reshape(-1, 2), list(numbers))


def _from_igraph(graph: Any) -> Graph:
    """igraph takes a name in place of an index only if it is a string."""
    n = graph.vcount()
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    is_named = all(isinstance(name, str) for name in names) and len(set(names)) == n
    return from_edges(n, np.array(graph.get_edgelist(), np.int64), names if is_named else range(n))


def _from_array(array: np.ndarray) -> Graph:
    n = _side(array.shape)
    if array.dtype.kind not in "biuf" or (array.dtype.kind == "f" and np.isnan(array).any()):
        raise InputError("an adjacency matrix must hold numbers, with 0 for no edge")
    adjacent = array != 0
    adjacent |= adjacent.T
    np.fill_diagonal(adjacent, False)
    return DenseGraph(from_booleans(adjacent), range(n))


def _side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {shape}")
    return shape[0]
