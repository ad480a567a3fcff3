"""Finding every set that is as good as the best one.

Reductions and the dynamic program drop such sets, so only the enumerator runs here.
"""

from collections.abc import Iterator

import numpy as np

from mcpls.algorithms.exact.start import find_start
from mcpls.algorithms.listing.ranks import rank_by_peeling, rank_in_order
from mcpls.algorithms.listing.walk import SIZED
from mcpls.algorithms.listing.walker import Query, Walker
from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.plan import Plan, Route
from mcpls.algorithms.search.units import Units
from mcpls.algorithms.subproblem import DeferredSet, Subproblem
from mcpls.algorithms.views import Conflicts
from mcpls.algorithms.weights import weights_of
from mcpls.compiling.jit import Array
from mcpls.graph import SMALL_GRAPH, DenseGraph
from mcpls.graph.lists import induced_matrix
from mcpls.graph.traversal import find_components
from mcpls.graph.weights import MOST_WEIGHT, Exact
from mcpls.support.pausable import Pausable

_MOST_NEAR_TIES = 10_000  # sets that only round to the best weight; more would never end


class Ties:
    """A `Keeper` of all best sets of a graph or of one component, by the user's own weights.

    Its value to beat stays just below that of the best set, so that the equal ones are found.
    """

    goal = MOST_WEIGHT + 1

    def __init__(self, first: Array, units: Units | None, budget: Budget, most: int) -> None:
        """`first` is a best set in units. Collecting stops after more than `most` sets."""
        self.sets: dict[bytes, Array] = {}
        self.is_complete = False  # whether `sets` is known to hold all best sets
        self.steps = budget
        self._units = units
        self._most = most
        self._weight: Exact = -1
        self._near_ties = 0
        self.first = np.sort(first).astype(np.int64)
        self.accept(0, lambda: self.first)

    @property
    def is_full(self) -> bool:
        return len(self.sets) > self._most or self._near_ties > _MOST_NEAR_TIES

    def accept(self, value: int, vertices: DeferredSet) -> None:
        members = np.sort(vertices()).astype(np.int64)
        weight = self._units.weights.total(members) if self._units else len(members)
        if weight > self._weight:
            self.sets = {}
            self._weight = weight
            self.to_beat = (self._units.needed_for(weight) if self._units else len(members)) - 1
        if weight == self._weight:
            self.sets[members.tobytes()] = members
            self.steps.note_gain()
        else:
            self._near_ties += 1

    def bound(self, value: int) -> None:
        """Ignore a bound, since the optimum is known already."""


def find_ties(
    whole: Subproblem, plan: Plan, units: Units | None, best: Array, budget: Budget, most: int
) -> Iterator[tuple[Ties, Pausable[None]]]:
    """Yield parts of the graph whose best sets combine freely, the smallest first.

    Each comes as its `Ties`, and the computation that fills those. `best` is an optimum of the
    whole, and `most` limits the sets of each part.
    """
    if plan.route is Route.REDUCE:
        yield from _by_component(whole, units, best, budget, most)
        return
    ties = Ties(best, units, budget, most)
    part = Subproblem(whole.compatible, whole.weights, ties)
    yield ties, _enumerate(part, ties, is_swept=plan.route is Route.SWEEP)


def _by_component(
    whole: Subproblem, units: Units | None, best: Array, budget: Budget, most: int
) -> Iterator[tuple[Ties, Pausable[None]]]:
    """Do the work of `find_ties` with the components of the conflicts as the parts.

    A component that is too large for a matrix is not searched, so its `Ties` stay incomplete.
    """
    lists = whole.conflicts.lists()
    _, members, starts = find_components(lists)
    numbers = np.full(whole.n, -1, np.int32)
    is_best = np.zeros(whole.n, bool)
    is_best[best] = True

    def search(vertices: Array, ties: Ties) -> Pausable[None]:
        if len(vertices) <= SMALL_GRAPH or whole.fits_matrix:
            graph = Conflicts(DenseGraph(induced_matrix(lists, vertices, numbers)))
            part = Subproblem(graph, weights_of(whole.weights, vertices), ties, lift=vertices.take)
            yield from _enumerate(part, ties)

    sizes = np.diff(starts)
    isolated = np.count_nonzero(sizes == 1)  # these are in every best set
    for component in np.argsort(sizes, kind="stable")[isolated:]:
        vertices = np.sort(members[starts[component] : starts[component + 1]])
        ties = Ties(vertices[is_best[vertices]], units, budget, most)
        yield ties, search(vertices, ties)


def _enumerate(part: Subproblem, ties: Ties, is_swept: bool = False) -> Pausable[None]:
    """Fill `ties` with the best sets of a part. `is_swept` says that few pairs are compatible."""
    lists = part.compatible.lists()
    start = None if is_swept else (yield from find_start(part))
    if start:
        ranks = rank_in_order(lists, start.order)
    else:
        heaviest = 1 if part.weights is None else int(part.weights.max(initial=1))
        ranks = rank_by_peeling(lists, part.to_beat // heaviest + 1)
    # A set as good as the best is maximal anyway, so any size will do.
    query = Query(
        SIZED, floor=part.to_beat, weights=part.weights, may_sort=not (start and start.is_tight)
    )
    walker = Walker(ranks, query, stores=True)
    while not (walker.is_done or ties.is_full):
        yield
        walker.raise_floor(part.to_beat)
        sets = walker.turn(part.steps.allow(MOST_WEIGHT))
        part.steps.spend(max(walker.nodes, len(sets.ends) - 1))  # a lone root takes no node
        for vertices in sets.each():
            if not ties.is_full:
                part.offer(vertices)
    ties.is_complete = not ties.is_full
