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
from mcpls.algorithms.subproblem import Steps, weights_of
from mcpls.graph import SMALL_GRAPH
from mcpls.graph.lists import induced_matrix
from mcpls.graph.matrix import complement
from mcpls.graph.weights import MOST_WEIGHT
from mcpls.kernels.jit import Array

_SMALL_PARTS_PER_TURN = 16
_TINY = 64  # vertices, which branching settles at once
_CLOSE_GAP, _CLOSE_SHARE, _FAR_SHARE = 50, 0.03, 0.05
_COVER_PATIENCE = 200
_MOST_RECOVERED = 2_000_000  # entries; a pass over more would be no short turn


class Components(Lifted):
    """A reduced graph. Of all the sets offered, it keeps the best of each component."""

    def __init__(self, incumbent: Incumbent, reduction: Reduction) -> None:
        super().__init__(incumbent, reduction.weights, reduction.offset, reduction.lift)
        self.lists = reduction.graph
        n, is_hurried = len(reduction.ids), self.steps.is_short_for(self.lists)
        if is_hurried:  # all as one
            self.part_of, self._by_part = np.zeros(n, np.int32), np.arange(n)
            self._part_starts = np.array([0, n])
        else:
            self.part_of, self._by_part, self._part_starts = find_components(self.lists)
        self.orders = np.diff(self._part_starts)  # the number of vertices of each
        self.sizes = np.zeros(len(self.orders), np.int64)
        self.bounds = np.full(len(self.orders), MOST_WEIGHT)
        self.best = np.zeros(len(self.part_of), bool)
        self._lock = threading.Lock()
        self.bound_by_cover(np.arange(n) if is_hurried else cover_in_order(self.lists))

    def vertices_of(self, part: int) -> Array:
        return np.sort(self._by_part[self._part_starts[part] : self._part_starts[part + 1]])

    def offer(self, vertices: Array) -> None:
        """A component takes its part if that is no smaller, so that the best set can drift."""
        with self._lock:
            parts = self.part_of[vertices]
            sizes = self._totals(parts, weights_of(self.weights, vertices))
            is_taken = sizes >= self.sizes
            best = self.best & ~is_taken[self.part_of]
            best[vertices[is_taken[parts]]] = True
            self.best, self.sizes = best, np.maximum(sizes, self.sizes)
            size = self._offset + int(self.sizes.sum())
            self.incumbent.offer(size, lambda: self._lift(np.flatnonzero(best)))

    @property
    def gap(self) -> float:
        """The share of the cover's cliques that the best set misses."""
        return 1 - self.sizes.sum() / max(1, self._cliques)

    def close_gap(self, seed: int) -> ProofTurns:
        """Look for a set that meets the cover's bound, in the turns in which that is close."""
        while self.weights is not None or self.gap > min(
            _CLOSE_SHARE, _CLOSE_GAP / max(1, self._cliques)
        ):
            yield False
        while True:
            cover = self._cover
            for _ in search_transversal(self.lists, cover, self, seed):
                yield True
                if cover is not self._cover:
                    break

    def bound_part(self, part: int, size: int) -> None:
        with self._lock:
            if (size := max(size, int(self.sizes[part]))) < self.bounds[part]:
                self._total_bound -= int(self.bounds[part]) - size
                self.bounds[part] = size
                self.bound(self._total_bound)

    def bound_by_cover(self, cliques: Array) -> None:
        part_of_clique = np.empty(count_parts(cliques), np.int64)
        part_of_clique[cliques], heaviest = self.part_of, None
        if self.weights is not None:
            np.maximum.at(
                heaviest := np.zeros(len(part_of_clique), np.int64), cliques, self.weights
            )
        with self._lock:
            counts = self._totals(part_of_clique, heaviest)
            self.bounds = np.minimum(self.bounds, counts)
            self._cover, self._cliques = cliques, len(part_of_clique)
            self._total_bound = int(self.bounds.sum())
            self.bound(self._total_bound)

    def _totals(self, parts: Array, weights: Array | None) -> Array:
        if weights is None:
            return np.bincount(parts, minlength=len(self.sizes))
        np.add.at(totals := np.zeros(len(self.sizes), np.int64), parts, weights)  # bincount rounds
        return totals


class ComponentProofs:
    """Smallest first, beside the search for a better cover, which is all that the largest get."""

    is_done = False  # the bounds tell

    def __init__(self, components: Components) -> None:
        self._components = components
        order = np.argsort(components.orders, kind="stable")
        self._waiting = deque(order[components.orders[order] <= SMALL_GRAPH].tolist())
        self._needs_cover = components.orders.max(initial=0) > _TINY
        self._needs_cover &= (
            components.weights is None and len(components.lists.targets) <= _MOST_RECOVERED
        )
        self._numbers = np.full(len(components.part_of), -1, np.int32)
        self._proof: Proof | None = None
        self._lock = threading.Lock()

    @property
    def is_tight(self) -> bool:
        return bool(self._proof and self._proof.is_tight)

    def turns(self) -> ProofTurns:
        with self._lock:
            needs_cover, self._needs_cover = self._needs_cover, False
        proving, components = self._prove(), self._components
        covers = improve_cover(components.lists, _COVER_PATIENCE) if needs_cover else ()
        for turn, cliques in enumerate(covers):
            if cliques is not None:
                components.bound_by_cover(cliques)
            elif turn > _COVER_PATIENCE / 4 and components.gap > _FAR_SHARE:
                break
            else:
                yield True
                if next(proving, False):
                    yield True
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
                    component = _Component(
                        components.steps,
                        weights_of(components.weights, vertices),
                        components,
                        part,
                        vertices,
                    )
                    self._proof = Proof(adjacency, component)
            return self._proof


@dataclass
class _Component:
    """One component, as its proof sees it."""

    steps: Steps
    weights: Array | None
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
