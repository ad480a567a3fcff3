"""A subproblem that keeps the best set and the bound of each connected component apart."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.bounds.partition import partition_in_order
from mcpls.algorithms.linear.certificate import Certificate
from mcpls.algorithms.subproblem import DeferredSet, Steps, Subproblem
from mcpls.algorithms.views import Conflicts
from mcpls.algorithms.weights import weights_of
from mcpls.compiling.jit import Array
from mcpls.graph import SMALL_GRAPH, DenseGraph, SparseGraph
from mcpls.graph.lists import induced_lists, induced_matrix
from mcpls.graph.traversal import ComponentLists, find_components
from mcpls.graph.weights import MOST_WEIGHT
from mcpls.support.pausable import finish
from mcpls.support.text import plural


class Components(Subproblem):
    """The same graph as `whole`. Of all the sets offered, it keeps the best of each component."""

    def __init__(self, whole: Subproblem, is_hurried: bool = False) -> None:
        """If it is hurried, it makes no pass over the edges, and treats the graph as connected."""
        super().__init__(whole.conflicts, whole.weights, whole)
        self.compatible, self.before_structions = whole.compatible, whole.before_structions
        self.unreduced = whole.unreduced
        n, lists = self.n, self.conflicts.lists()
        if is_hurried:
            self._found = ComponentLists(np.zeros(n, np.int32), np.arange(n), np.array([0, n]))
        else:
            self._found = find_components(lists)
        count = len(self._found.starts) - 1
        # The best set as a mask. Other threads may be reading it, so it is replaced, never changed.
        self._members = np.zeros(n, bool)
        self.values = np.zeros(count, np.int64)  # the best set's value in each component
        self.bounds = np.full(count, MOST_WEIGHT)  # the bound of each component
        self._numbers = np.full(n, -1, np.int32)  # scratch for `induced_matrix`
        self._lock = threading.RLock()
        self.bound_by_partition(np.arange(n) if is_hurried else partition_in_order(lists))

    def __str__(self) -> str:
        return f"{super().__str__()} in {plural(len(self.values), 'component')}"

    def best(self) -> Array:
        return self._members

    def accept(self, value: int, vertices: DeferredSet) -> None:
        """Keep the set's share of each component in which it is no worse than the best set.

        Ties go to the new set, so that the best set can drift along a plateau.
        """
        offered, component_of = vertices(), self._found.component_of
        with self._lock:
            components = component_of[offered]
            values = self._totals(components, weights_of(self.weights, offered))
            is_taken = values >= self.values
            best = self._members & ~is_taken[component_of]
            best[offered[is_taken[components]]] = True
            self._members, self.values = best, np.maximum(values, self.values)
            super().accept(int(self.values.sum()), lambda: np.flatnonzero(best))

    def to_beat_in(self, component: int) -> int:
        """Return the value that a set of a component must exceed to be of use.

        That is its best so far. It can be more if the keeper has a better set from elsewhere: to
        beat that, this component must make up what the bounds of all others leave.
        """
        with self._lock:
            others = self._total_bound - int(self.bounds[component])
            return max(int(self.values[component]), self.to_beat - others)

    def bound_component(self, component: int, value: int) -> None:
        """Record that no set of a component that is of use is worth more than `value`."""
        with self._lock:
            value = max(value, self.to_beat_in(component))
            if value < self.bounds[component]:
                self._total_bound -= int(self.bounds[component]) - value
                self.bounds[component] = value
                self.bound(self._total_bound)

    def bound_by_partition(self, cliques: Array) -> None:
        """Bound each component by its number of cliques, or by their heaviest vertices."""
        component_of_clique = np.empty(self._keep_partition(cliques), np.int64)
        component_of_clique[cliques] = self._found.component_of
        heaviest = None
        if self.weights is not None:
            heaviest = np.zeros(len(component_of_clique), np.int64)
            np.maximum.at(heaviest, cliques, self.weights)
        self._tighten_bounds(self._totals(component_of_clique, heaviest))

    def bound_by_prices(self, certificate: Certificate) -> None:
        totals = certificate.totals(self._found.component_of, len(self.values))
        self._tighten_bounds(totals >> certificate.shift)
        super().bound_by_prices(certificate)

    def is_promising(self, certificate: Certificate) -> Array:
        """Return a mask of the vertices that can be in a better set of their component.

        The best set is added, since a component may have no better one.
        """
        with self._lock:
            best, values, is_open = self._members, self.values, self.values < self.bounds
            to_beat = np.maximum(values, self.to_beat - (self._total_bound - self.bounds))
        component_of = self._found.component_of
        return best | (certificate.is_promising(component_of, to_beat) & is_open[component_of])

    def _tighten_bounds(self, bounds: Array) -> None:
        with self._lock:
            self.bounds = np.minimum(self.bounds, bounds)
            self._total_bound = int(self.bounds.sum())
            self.bound(self._total_bound)

    def open_parts(self, fewest: int, most: int) -> Iterator[Subproblem]:
        sizes = np.diff(self._found.starts)
        wanted = np.flatnonzero((fewest <= sizes) & (sizes <= most) & (self.values < self.bounds))
        for component in wanted[np.argsort(sizes[wanted], kind="stable")].tolist():
            if self.values[component] < self.bounds[component]:
                yield self._part(component)

    def _part(self, component: int) -> Subproblem:
        """Return one component as a subproblem, whose results come back here."""
        _, members, starts = self._found
        vertices = np.sort(members[starts[component] : starts[component + 1]])
        keeper, lists = _ComponentKeeper(self, component), self.conflicts.lists()
        if len(vertices) == self.n:
            part = Subproblem(self.conflicts, self.weights, keeper)
            part.compatible = self.compatible
            part.partition, part.clique_count = self.partition, self.clique_count
            return part
        if len(vertices) <= SMALL_GRAPH:
            with self._lock:
                graph = Conflicts(DenseGraph(induced_matrix(lists, vertices, self._numbers)))
        else:
            graph = Conflicts(SparseGraph(finish(induced_lists(lists, vertices))))
        return Subproblem(graph, weights_of(self.weights, vertices), keeper, lift=vertices.take)

    def _totals(self, components: Array, weights: Array | None) -> Array:
        """Take the component and the weight of some items, and return each component's total."""
        if weights is None:
            return np.bincount(components, minlength=len(self.values))
        totals = np.zeros(len(self.values), np.int64)
        np.add.at(totals, components, weights)  # bincount would round
        return totals


@dataclass
class _ComponentKeeper:
    """The keeper of one component. It passes sets and bounds on to the whole."""

    whole: Components
    component: int

    @property
    def steps(self) -> Steps:
        return self.whole.steps

    @property
    def to_beat(self) -> int:
        return self.whole.to_beat_in(self.component)

    @property
    def goal(self) -> int:
        return int(self.whole.bounds[self.component])

    def accept(self, value: int, vertices: DeferredSet) -> None:
        self.whole.accept(value, vertices)

    def bound(self, value: int) -> None:
        self.whole.bound_component(self.component, value)
