"""What a worker knows of the search that runs it.

A worker sees a `Subproblem`: a graph, the value to beat, and methods that take better sets and
bounds. Each subproblem passes these on to its *keeper*, after translating them. The keeper is the
subproblem that it was made from, and at the top of the chain the search's `Incumbent`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np

from mcpls.algorithms.linear.certificate import Certificate
from mcpls.algorithms.views import Compatible, Conflicts, fits_matrix
from mcpls.algorithms.weights import weigh
from mcpls.compiling.jit import Array
from mcpls.graph import NO_VERTICES
from mcpls.graph.weights import MOST_WEIGHT
from mcpls.support.text import plural

DeferredSet: TypeAlias = Callable[[], Array]  # lifting is slow, so only the last set is lifted
_CLOSE = 1.15  # a linear program that is further above the best set rarely leads to a proof


class Steps(Protocol):
    """What all workers share: the limits, the count of steps, and the notices."""

    def allow(self, wanted: int) -> int:
        """Return how many of the steps wanted may be made."""

    def spend(self, steps: int) -> None:
        """Count steps that have been made."""

    def notify(self, text: str) -> None:
        """Tell the user of something that the search had to do without."""

    @property
    def horizon(self) -> float:
        """The seconds that the whole search can count on, which may be infinite."""

    def elapsed(self) -> float:
        """Return the seconds that the search has taken."""

    def seconds_left(self) -> float:
        """Return the time until a limit ends the search."""


class Keeper(Protocol):
    """Where a subproblem's results go: the incumbent, or a subproblem that it is part of."""

    @property
    def steps(self) -> Steps: ...

    @property
    def to_beat(self) -> int:
        """The value that a set must exceed to be of use."""

    @property
    def goal(self) -> int:
        """The value that ends the search, since it is the bound or the user's target."""

    def accept(self, value: int, vertices: DeferredSet) -> None:
        """Take a set with its value, and keep it if it is the best so far."""

    def bound(self, value: int) -> None:
        """Record that no set is worth more than `value`, apart from those already accepted."""


@dataclass(slots=True)
class _Offer:
    value: int
    vertices: DeferredSet
    mask: Array | None = None  # is made when it is first asked for


class Subproblem:
    """The whole graph, or a part or a reduction of it. Its vertices and values are its own.

    `lift` turns one of its sets into a set of the keeper, which is worth `offset` more.
    """

    def __init__(
        self,
        graph: Conflicts | Compatible,
        weights: Array | None,
        keeper: Keeper,
        offset: int = 0,
        lift: Callable[[Array], Array] = np.asarray,
    ) -> None:
        self.conflicts = graph if isinstance(graph, Conflicts) else Conflicts(graph)
        self.compatible = graph if isinstance(graph, Compatible) else Compatible(graph)
        self.n = graph.n
        self.weights = weights  # whole and positive, or None if every vertex counts as 1
        self.steps = keeper.steps
        self.upper_bound = MOST_WEIGHT + 1
        self._keeper, self._offset, self._lift = keeper, offset, lift
        self._best = _Offer(0, lambda: NO_VERTICES)

        # The stages fill in these.
        self.first_set = NO_VERTICES  # the set from which local searches start
        self.given_set = NO_VERTICES  # the set that the user asked to start from
        # The subproblems, usually just this one, of which one holds the keeper's best set. The
        # keeper gets the highest of their bounds.
        self.alternatives = [self]
        self.before_structions: Subproblem | None = None  # the same problem, with fewer conflicts
        self.unreduced: Subproblem | None = None  # the same problem, before all reductions

        # Workers leave these for one another.
        self.partition = NO_VERTICES  # for each vertex, its clique in a partition of the conflicts
        self.clique_count = 0  # the number of cliques in that partition
        self.fractions: Array | None = None  # a solution of the linear program, by vertex
        self.certificate: Certificate | None = None  # the prices that gave the best bound

    def __str__(self) -> str:
        pairs = plural(self.conflicts.m, "conflict")
        if self.compatible.m < self.conflicts.m:
            pairs = plural(self.compatible.m, "compatible pair")
        return f"{plural(self.n, 'vertex')} with {pairs}"

    @property
    def fits_matrix(self) -> bool:
        return fits_matrix(self.conflicts, self.compatible)

    @property
    def is_guess(self) -> bool:
        """Whether it is searched only for sets, since its bound says nothing about the keeper."""
        return self not in self.alternatives

    @property
    def to_beat(self) -> int:
        """The value that a set of this subproblem must exceed to be of use."""
        return self._keeper.to_beat - self._offset

    @property
    def goal(self) -> int:
        """The value that would settle this subproblem: its bound, or the user's target."""
        return min(self.upper_bound, self._keeper.goal - self._offset)

    @property
    def is_settled(self) -> bool:
        """Whether nothing of use is left to find here."""
        return self.to_beat >= self.goal

    @property
    def gap(self) -> int:
        return self.upper_bound - self.to_beat

    @property
    def missed_cliques(self) -> int:
        """Without weights, the number of the partition's cliques that the best set misses."""
        return self.clique_count - self.to_beat

    def best(self) -> Array:
        """Return the best set that was offered here, as a mask that is never changed."""
        offer = self._best
        if offer.mask is None:
            mask = np.zeros(self.n, bool)
            mask[offer.vertices()] = True
            offer.mask = mask
        return offer.mask

    def is_close(self, bound: float) -> bool:
        """Tell whether a bound is so near the best set that linear programs may close the gap."""
        return bound <= _CLOSE * self.to_beat + 1

    def offer(self, vertices: Array) -> None:
        """Hand in a set. It need not beat anything."""
        self.accept(weigh(self.weights, vertices), lambda: vertices)

    def begin_with(self, vertices: Array) -> None:
        """Hand in a first set. Local searches start from it, unless the user's is better."""
        sets = [vertices, self.given_set]
        self.first_set = max(sets, key=lambda each: weigh(self.weights, each))
        self.offer(self.first_set)

    def accept(self, value: int, vertices: DeferredSet) -> None:
        """Pass a set on to the keeper. It is lifted only if somebody asks for its vertices."""
        if value >= self._best.value:
            self._best = _Offer(value, vertices)
        self._keeper.accept(value + self._offset, lambda: self._lift(vertices()))

    def bound(self, value: int) -> None:
        """Record that no set is worth more than `value`, apart from those already offered."""
        self.upper_bound = min(self.upper_bound, value)
        self._keeper.bound(max(each.upper_bound for each in self.alternatives) + self._offset)

    def bound_by_partition(self, cliques: Array) -> None:
        """Take a partition into cliques of conflicts, as the number of each vertex's clique.

        A set holds at most one vertex of each clique, which bounds its size.
        """
        count = self._keep_partition(cliques)
        if self.weights is None:
            self.bound(count)

    def _keep_partition(self, cliques: Array) -> int:
        """Keep a partition unless one with as few cliques is known, and return its number."""
        count = int(cliques.max(initial=-1)) + 1
        if not 0 < self.clique_count <= count:
            self.partition, self.clique_count = cliques, count
        return count

    def bound_by_prices(self, certificate: Certificate) -> None:
        """Take the bound of a certificate, and keep the certificate if it is the best so far."""
        if self.certificate is None or certificate.bound < self.certificate.bound:
            self.certificate = certificate
        self.bound(certificate.bound)

    def is_promising(self, certificate: Certificate) -> Array:
        """Return a mask of vertices among which a best set lies, if it beats the keeper's."""
        in_one_part = np.zeros(self.n, np.int32)
        return certificate.is_promising(in_one_part, np.array([self.to_beat]))

    def open_parts(self, fewest: int, most: int) -> Iterator["Subproblem"]:
        """Yield the unsettled parts that can be proved apart, the smallest first.

        Only those with `fewest` to `most` vertices count. Without a split, the whole is one part.
        """
        if fewest <= self.n <= most:
            yield self
