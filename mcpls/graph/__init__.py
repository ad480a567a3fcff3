"""Simple undirected graphs, held as a bit matrix or, if large and sparse, as adjacency lists.

Inside mcpls, the vertices are numbered from 0 to n - 1. A vertex's *label* is the id by which the
user knows it, and is put back only when an answer is shown.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, TypeAlias

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import lists, matrix
from mcpls.graph.lists import Lists
from mcpls.graph.notices import Notice
from mcpls.graph.weights import Weights
from mcpls.kernels.bits import members_of
from mcpls.support.errors import TooLargeError
from mcpls.support.machine import require_memory
from mcpls.support.text import plural

MAX_VERTICES = 2**31 - 2  # lists hold 32-bit vertex numbers
SMALL_GRAPH = 5000  # up to here a matrix takes 3 MB, and is used whatever the density
NO_VERTICES = np.empty(0, np.int64)
_BLOCK = 1 << 22  # cells or list entries that are unpacked at a time, which limits the memory

Labels: TypeAlias = Sequence[Hashable] | Array


class OtherIds(Enum):
    """What an id means that the weights have and the graph lacks."""

    ISOLATED = auto()  # a list of edges cannot show such a vertex
    UNUSED = auto()  # a graph with nodes of its own may be a part of the one that was weighed
    REFUSED = auto()  # the source has stated how many vertices there are


class Graph(ABC):
    """A simple undirected graph, which `solve` can take any number of times.

    Get one from `mcpls.read` for a file, or from `mcpls.as_graph` for data in memory; do not call
    the class itself. Only the four attributes below are public. The methods and all other
    attributes serve mcpls itself, and may change.

    Attributes:
        n: The number of vertices.
        m: The number of edges without loops. An edge that was given twice counts once.
        name: The name of its file without the suffixes, or "" for data in memory.
        notices: A list of sentences that say what was dropped in making the graph.

    >>> import mcpls
    >>> graph = mcpls.as_graph([("a", "b"), ("b", "c"), ("c", "c")])
    >>> graph.n, graph.m, graph.name, graph.notices
    (3, 2, '', ['ignored 1 loop'])
    >>> mcpls.solve(graph, "mis").vertices
    ['a', 'c']
    """

    def __init__(self, n: int, m: int, labels: Labels | None) -> None:
        self.n = n
        self.m = m
        self.labels = range(1, n + 1) if labels is None else labels
        self.name = ""
        self.dropped: list[Notice] = []
        self.loops = NO_VERTICES  # the sorted vertices with a listed loop; every cover holds them
        self.other_ids = OtherIds.REFUSED
        self.unnamed = 0  # so many last vertices have made-up labels, to reach a stated count
        self.read_weights: Callable[[str], Weights] | None = None  # as in `RawGraph`
        self.has_weights = False

    @property
    def notices(self) -> list[str]:
        """Sentences that say what was dropped in making the graph."""
        return list(map(str, self.dropped))

    def __repr__(self) -> str:
        return f"<Graph {self.name!r}: {plural(self.n, 'vertex')}, {plural(self.m, 'edge')}>"

    @property
    def complement_m(self) -> int:
        """The number of pairs of vertices that are not adjacent."""
        return self.n * (self.n - 1) // 2 - self.m

    def labels_of(self, vertices: Array) -> list[Any]:
        """Return the user's ids for an array of vertex numbers."""
        if isinstance(self.labels, np.ndarray):
            return list(self.labels[vertices].tolist())
        return [self.labels[v] for v in vertices.tolist()]

    def complement(self) -> "DenseGraph":
        """Return the graph of the pairs that are not adjacent here, as a bit matrix."""
        return DenseGraph(matrix.complement(self.matrix()), self.labels, self.complement_m)

    def edges(self) -> Array:
        """Return every edge once, as rows (u, v) of vertex numbers with u < v."""
        return np.concatenate([np.empty((0, 2), np.int64), *self.edge_blocks()])

    @abstractmethod
    def matrix(self) -> Array:
        """Return the bit matrix. A graph that is held as lists builds it at each call."""

    @abstractmethod
    def lists(self) -> Lists:
        """Return the adjacency lists. A graph that is held as a matrix builds them each time."""

    @abstractmethod
    def neighbours(self, v: int) -> Array:
        """Return the numbers of the neighbours of vertex number v."""

    @abstractmethod
    def edge_blocks(self) -> Iterator[Array]:
        """Yield the rows of `edges` in blocks of bounded size."""


class DenseGraph(Graph):
    """A graph that is held as a bit matrix. Pass `m` if it is known, to spare counting it."""

    def __init__(self, rows: Array, labels: Labels | None = None, m: int | None = None) -> None:
        super().__init__(len(rows), matrix.count_edges(rows) if m is None else m, labels)
        self._rows = rows

    def matrix(self) -> Array:
        return self._rows

    def lists(self) -> Lists:
        return lists.from_matrix(self._rows)

    def neighbours(self, v: int) -> Array:
        return members_of(self._rows[v])

    def edge_blocks(self) -> Iterator[Array]:
        height = _BLOCK // (self.n + 1) + 1
        for top in range(0, self.n, height):
            rows = self._rows[top : top + height].view(np.uint8)
            cells = np.unpackbits(rows, axis=1, bitorder="little").view(bool)
            u, v = np.nonzero(np.triu(cells, top + 1))
            yield np.column_stack((u + top, v))


class SparseGraph(Graph):
    """A graph that is held as adjacency lists."""

    def __init__(self, adjacency: Lists, labels: Labels | None = None) -> None:
        super().__init__(len(adjacency.starts) - 1, len(adjacency.targets) // 2, labels)
        self._lists = adjacency

    def matrix(self) -> Array:
        rows = matrix.empty_matrix(self.n)
        lists.write_matrix(self._lists, rows)
        return rows

    def lists(self) -> Lists:
        return self._lists

    def neighbours(self, v: int) -> Array:
        return self._lists.targets[self._lists.starts[v] : self._lists.starts[v + 1]]

    def edge_blocks(self) -> Iterator[Array]:
        starts, targets = self._lists
        for first in range(0, len(targets), _BLOCK):
            v = targets[first : first + _BLOCK]
            u = np.searchsorted(starts, np.arange(first, first + len(v)), side="right") - 1
            yield np.column_stack((u, v))[u < v]


def prefers_lists(n: int, m: int) -> bool:
    """Tell whether a graph of n vertices and m edges is to be held as lists, not as a matrix."""
    return n > SMALL_GRAPH and 8 * m < matrix.matrix_bytes(n)


def require_room(n: int, m: int) -> None:
    """Raise `TooLargeError` if a graph of n vertices and m edges could not be held."""
    if n > MAX_VERTICES:
        raise TooLargeError(f"{n:,} vertices are too many; the limit is {MAX_VERTICES:,}")
    size = lists.lists_bytes(n, m) if prefers_lists(n, m) else matrix.matrix_bytes(n)
    require_memory(size, f"a graph of {n:,} vertices and {plural(m, 'edge')}")


def from_edges(n: int, edges: Array, labels: Labels | None = None) -> Graph:
    """Return the graph whose edges are the rows (u, v), in the form that suits it.

    The ends must be in range(n). Loops and repeated edges are dropped.
    """
    require_room(n, len(edges))
    edges = np.ascontiguousarray(edges, np.int32).reshape(-1, 2)
    # Kernels do not check their indices. Read as unsigned, a negative end is too large as well.
    if len(edges) and edges.view(np.uint32).max() >= n:
        raise ValueError(f"an edge has an end outside range({n})")
    if prefers_lists(n, len(edges)):
        return SparseGraph(lists.from_edges(n, edges), labels)
    rows = matrix.empty_matrix(n)
    matrix.add_edges(rows, edges)
    return DenseGraph(rows, labels)


def induced(graph: Graph, vertices: Array) -> Graph:
    """Return the subgraph on `vertices`. Its vertex i is `vertices[i]`, and keeps its label."""
    labels = graph.labels_of(vertices)
    if isinstance(graph, DenseGraph):
        return DenseGraph(matrix.induced(graph.matrix(), vertices), labels)
    numbers = np.full(graph.n, -1, np.int32)
    numbers[vertices] = np.arange(len(vertices))
    edges = numbers[graph.edges()]
    return from_edges(len(vertices), edges[(edges >= 0).all(axis=1)], labels)
