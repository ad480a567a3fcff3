"""The two ways to look at a search's graph.

Two vertices are *in conflict* if they cannot both be in the set, and *compatible* otherwise. So the
set is an independent set of `Conflicts`, and a clique of `Compatible`. A view builds its matrix or
its lists when they are first asked for, and keeps them.
"""

import threading

from mcpls.compiling.jit import Array
from mcpls.graph import SMALL_GRAPH, Graph
from mcpls.graph.lists import Lists, from_matrix
from mcpls.graph.matrix import complement, padded

_CELLS_PER_EDGE = 64  # with more cells than this for each edge, a matrix is larger than the lists


class _View:
    def __init__(self, source: "Graph | _View", matrix: Array | None = None) -> None:
        """View a graph, or the complement of the other view. `matrix` is this one's, if known."""
        self.n: int = source.n
        pairs = self.n * (self.n - 1) // 2
        self.m: int = source.m if isinstance(source, Graph) else pairs - source.m
        self.density = self.m / max(1, pairs)
        self._source, self._matrix = source, matrix
        self._lists: Lists | None = None
        self._lock = threading.RLock()

    @property
    def is_sparse(self) -> bool:
        """Whether the lists are smaller than the matrix."""
        return _CELLS_PER_EDGE * self.m < self.n * self.n

    def matrix(self) -> Array:
        with self._lock:
            if self._matrix is None:
                rows = self._source.matrix()
                self._matrix = rows if isinstance(self._source, Graph) else complement(rows)
            return self._matrix

    def lists(self) -> Lists:
        with self._lock:
            if self._lists is None:
                is_given = isinstance(self._source, Graph)
                self._lists = self._source.lists() if is_given else from_matrix(self.matrix())
            return self._lists


class Compatible(_View):
    """The graph of the pairs that can be in a set together."""


class Conflicts(_View):
    """The graph of the pairs that exclude each other."""

    _padded: Array | None = None

    def padded_matrix(self) -> Array:
        """Return the matrix with rows of whole vectors, and with an empty row at the end."""
        with self._lock:
            if self._padded is None:
                self._padded = padded(self.matrix())
            return self._padded


def fits_matrix(conflicts: Conflicts, compatible: Compatible) -> bool:
    """Tell whether a matrix is small, or at least no larger than the lists of either view.

    The free memory is not asked, so that every machine gives the same answer.
    """
    return conflicts.n <= SMALL_GRAPH or not (conflicts.is_sparse or compatible.is_sparse)
