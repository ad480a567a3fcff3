"""Solving the connected components of a conflict graph apart."""

import threading
from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.contest import Arena, Contest, Turns
from mcpls.algorithms.exact.proof import prove
from mcpls.algorithms.sparse.reductions import Reduction
from mcpls.graph import SMALL_GRAPH
from mcpls.graph.lists import Lists, induced_matrix
from mcpls.graph.matrix import complement
from mcpls.kernels.jit import Array, kernel

_SMALL_PARTS_PER_TURN = 16


class ComponentArena(Arena):
    """The kernel of a reduction. Of all the sets offered, it keeps the best of each component."""

    def __init__(self, contest: Contest, reduction: Reduction) -> None:
        super().__init__(contest, reduction.offset, reduction.lift)
        self.lists = reduction.kernel
        self.part_of, self.by_part, self.part_starts = _find_components(self.lists)
        parts = len(self.part_starts) - 1
        self.sizes = np.zeros(parts, np.int64)
        self.bounds = np.bincount(self.part_of[_cover_by_cliques(self.lists)], minlength=parts)
        self._total_bound = int(self.bounds.sum())
        self._chosen = np.zeros(len(self.part_of), bool)
        self._lock = threading.Lock()
        self.bound(self._total_bound)

    def offer(self, vertices: Array) -> None:
        with self._lock:
            parts = self.part_of[vertices]
            sizes = np.bincount(parts, minlength=len(self.sizes))
            better = sizes > self.sizes
            if better.any():
                self._chosen[better[self.part_of]] = False
                self._chosen[vertices[better[parts]]] = True
                self.sizes[better] = sizes[better]
                super().offer(np.flatnonzero(self._chosen))
            elif not len(self.sizes):
                super().offer(vertices)

    def bound_part(self, part: int, size: int) -> None:
        if size < self.bounds[part]:
            self._total_bound -= int(self.bounds[part]) - size
            self.bounds[part] = size
            self.bound(self._total_bound)

    def prove_parts(self) -> Turns:
        """Smallest first. A component that is too large for a matrix keeps its first bound."""
        numbers = np.full(len(self.part_of), -1, np.int32)
        turns = 0
        for part in np.argsort(np.diff(self.part_starts), kind="stable").tolist():
            vertices = self.by_part[self.part_starts[part] : self.part_starts[part + 1]]
            if len(vertices) > SMALL_GRAPH:
                return
            if self.sizes[part] < self.bounds[part]:
                adjacency = complement(induced_matrix(self.lists, vertices, numbers))
                for _ in prove(adjacency, _Part(self.contest, self, part, vertices)):
                    if self.sizes[part] >= self.bounds[part]:
                        break
                    yield
                turns += 1
                if turns % _SMALL_PARTS_PER_TURN == 0:
                    yield


@dataclass
class _Part:
    """One component, as its proof sees it."""

    contest: Contest
    arena: ComponentArena
    part: int
    vertices: Array

    @property
    def to_beat(self) -> int:
        return int(self.arena.sizes[self.part])

    def offer(self, vertices: Array) -> None:
        self.arena.offer(self.vertices[vertices])

    def bound(self, size: int) -> None:
        self.arena.bound_part(self.part, size)


@kernel
def _find_components(lists: Lists) -> tuple[Array, Array, Array]:
    """The component of each vertex, the vertices by component, and where each component starts."""
    n = len(lists.starts) - 1
    part_of, found = np.empty(n, np.int32), np.empty(n, np.int64)
    starts, seen = np.zeros(n + 1, np.int64), np.zeros(n, np.uint8)
    parts = size = 0
    for root in range(n):
        if not seen[root]:
            seen[root], found[size] = 1, root
            done, size = size, size + 1
            while done < size:
                v = found[done]
                part_of[v] = parts
                done += 1
                for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                    if not seen[u]:
                        seen[u], found[size] = 1, u
                        size += 1
            parts += 1
            starts[parts] = size
    return part_of, found, starts[: parts + 1]


@kernel
def _cover_by_cliques(lists: Lists) -> Array:
    """One vertex from each clique of a greedy partition. No independent set is larger."""
    n = len(lists.starts) - 1
    covered, leaders = np.zeros(n, np.uint8), np.empty(n, np.int64)
    links = np.zeros(n, np.int32)  # to the clique being built, not counting its leader
    size = 0
    for leader in range(n):
        if covered[leader]:
            continue
        covered[leader], leaders[size] = 1, leader
        size += 1
        neighbours = lists.targets[lists.starts[leader] : lists.starts[leader + 1]]
        for v in neighbours:
            links[v] = 0
        joined = 0
        for v in neighbours:
            if not covered[v] and links[v] == joined:
                covered[v] = 1
                joined += 1
                for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                    links[u] += 1
    return leaders[:size]
