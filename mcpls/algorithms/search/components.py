"""Solving the connected components of a conflict graph apart."""

import threading
from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.exact.cover import cover_by_cliques
from mcpls.algorithms.exact.proof import prove
from mcpls.algorithms.reduce.components import find_components
from mcpls.algorithms.reduce.rules import Reduction
from mcpls.algorithms.search.incumbent import Incumbent, Lifted
from mcpls.algorithms.subproblem import Steps, Turns
from mcpls.graph import SMALL_GRAPH
from mcpls.graph.lists import induced_matrix
from mcpls.graph.matrix import complement
from mcpls.kernels.jit import Array

_SMALL_PARTS_PER_TURN = 16


class Components(Lifted):
    """A reduced graph. Of all the sets offered, it keeps the best of each component."""

    def __init__(self, incumbent: Incumbent, reduction: Reduction) -> None:
        super().__init__(incumbent, reduction.offset, reduction.lift)
        self.lists = reduction.graph
        self.part_of, self.by_part, self.part_starts = find_components(self.lists)
        parts = len(self.part_starts) - 1
        self.sizes = np.zeros(parts, np.int64)
        self.bounds = np.bincount(self.part_of[cover_by_cliques(self.lists)], minlength=parts)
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
                for _ in prove(adjacency, _Component(self.steps, self, part, vertices)):
                    if self.sizes[part] >= self.bounds[part]:
                        break
                    yield
                turns += 1
                if turns % _SMALL_PARTS_PER_TURN == 0:
                    yield


@dataclass
class _Component:
    """One component, as its proof sees it."""

    steps: Steps
    subproblem: Components
    part: int
    vertices: Array

    @property
    def to_beat(self) -> int:
        return int(self.subproblem.sizes[self.part])

    @property
    def goal(self) -> int:
        return int(self.subproblem.bounds[self.part])

    def offer(self, vertices: Array) -> None:
        self.subproblem.offer(self.vertices[vertices])

    def bound(self, size: int) -> None:
        self.subproblem.bound_part(self.part, size)
