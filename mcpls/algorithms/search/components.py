"""Solving the connected components of a conflict graph apart."""

import threading
from collections import deque
from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.exact.cover import count_parts, cover_in_order, improve_cover
from mcpls.algorithms.local.transversal import search_transversal
from mcpls.algorithms.reduce.components import find_components
from mcpls.algorithms.reduce.lifting import Reduction
from mcpls.algorithms.search.incumbent import Incumbent, Lifted
from mcpls.algorithms.search.proof import Proof, ProofTurns
from mcpls.algorithms.subproblem import Steps
from mcpls.graph import SMALL_GRAPH
from mcpls.graph.lists import induced_matrix
from mcpls.graph.matrix import complement
from mcpls.kernels.jit import Array

_SMALL_PARTS_PER_TURN = 16
_TINY = 64  # vertices, which branching settles at once
_CLOSE_GAP, _CLOSE_SHARE = 50, 0.03


class Components(Lifted):
    """A reduced graph. Of all the sets offered, it keeps the best of each component."""

    def __init__(self, incumbent: Incumbent, reduction: Reduction) -> None:
        super().__init__(incumbent, reduction.offset, reduction.lift)
        self.lists = reduction.graph
        self.part_of, self._by_part, self._part_starts = find_components(self.lists)
        self.orders = np.diff(self._part_starts)  # the number of vertices of each
        self.sizes = np.zeros(len(self.orders), np.int64)
        self.bounds = self.orders.copy()
        self._chosen = np.zeros(len(self.part_of), bool)
        self._lock = threading.Lock()
        self.cover: Array | None = None  # the best partition into cliques, once that is found
        self.bound_by_cover(cover_in_order(self.lists))

    def vertices_of(self, part: int) -> Array:
        return np.sort(self._by_part[self._part_starts[part] : self._part_starts[part + 1]])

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

    def close_gap(self, seed: int) -> ProofTurns:
        """Look for a set that meets the cover's bound, in the turns in which that is close."""
        while self.cover is None:
            yield False
        count = count_parts(self.cover)
        while count - self.to_beat > min(_CLOSE_GAP, _CLOSE_SHARE * count):
            yield False
        for _ in search_transversal(self.lists, self.cover, self, seed):
            yield True

    def bound_part(self, part: int, size: int) -> None:
        with self._lock:
            if (size := max(size, int(self.sizes[part]))) < self.bounds[part]:
                self._total_bound -= int(self.bounds[part]) - size
                self.bounds[part] = size
                self.bound(self._total_bound)

    def bound_by_cover(self, cliques: Array) -> None:
        part_of_clique = np.empty(count_parts(cliques), np.int64)
        part_of_clique[cliques] = self.part_of
        with self._lock:
            counts = np.bincount(part_of_clique, minlength=len(self.bounds))
            self.bounds = np.minimum(self.bounds, counts)
            self._total_bound = int(self.bounds.sum())
            self.bound(self._total_bound)


class ComponentProofs:
    """Smallest first, beside the search for a better cover, which is all that the largest get."""

    is_done = False  # the bounds tell

    def __init__(self, components: Components) -> None:
        self._components = components
        order = np.argsort(components.orders, kind="stable")
        self._waiting = deque(order[components.orders[order] <= SMALL_GRAPH].tolist())
        self._needs_cover = components.orders.max(initial=0) > _TINY
        self._numbers = np.full(len(components.part_of), -1, np.int32)
        self._proof: Proof | None = None
        self._lock = threading.Lock()

    @property
    def is_tight(self) -> bool:
        return bool(self._proof and self._proof.is_tight)

    def turns(self) -> ProofTurns:
        with self._lock:
            needs_cover, self._needs_cover = self._needs_cover, False
        proving, best = self._prove(), None
        for cliques in improve_cover(self._components.lists) if needs_cover else ():
            if cliques is not None:
                self._components.bound_by_cover(best := cliques)
            else:
                yield True
                if next(proving, False):
                    yield True
        if needs_cover:
            self._components.cover = best
        yield from proving

    def _prove(self) -> ProofTurns:
        proved = 0
        while proof := self._current():
            yield from proof.turns()
            if (proved := proved + 1) % _SMALL_PARTS_PER_TURN == 0:
                yield True

    def _current(self) -> Proof | None:
        components = self._components
        with self._lock:
            while not self._proof or self._proof.is_done:
                if not self._waiting:
                    return None
                part = self._waiting.popleft()
                if components.sizes[part] < components.bounds[part]:
                    vertices = components.vertices_of(part)
                    adjacency = complement(
                        induced_matrix(components.lists, vertices, self._numbers)
                    )
                    component = _Component(components.steps, components, part, vertices)
                    self._proof = Proof(adjacency, component)
            return self._proof


@dataclass
class _Component:
    """One component, as its proof sees it."""

    steps: Steps
    whole: Components
    part: int
    vertices: Array

    @property
    def to_beat(self) -> int:
        return int(self.whole.sizes[self.part])

    @property
    def goal(self) -> int:
        return int(self.whole.bounds[self.part])

    def offer(self, vertices: Array) -> None:
        self.whole.offer(self.vertices[vertices])

    def bound(self, size: int) -> None:
        self.whole.bound_part(self.part, size)
