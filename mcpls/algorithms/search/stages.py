"""The stages that come before the workers: a first bound, shrinking the graph, and splitting it.

A stage takes a subproblem and returns those that are left to solve in its place.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.bounds.colouring import count_colours
from mcpls.algorithms.components import Components
from mcpls.algorithms.exact.neighbourhoods import hard_regions, look_around
from mcpls.algorithms.local.greedy import (
    offer_greedy_on_lists,
    offer_greedy_on_matrix,
    round_fractions,
)
from mcpls.algorithms.reduce.lifting import Reduction, unreduced
from mcpls.algorithms.reduce.reducer import Reducer
from mcpls.algorithms.reduce.twins import first_twins
from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.scheduler import Focus
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.views import Conflicts
from mcpls.algorithms.weights import weigh
from mcpls.graph import SMALL_GRAPH, SparseGraph
from mcpls.graph.lists import Lists, induced_lists
from mcpls.support.pausable import Pausable

Left = Pausable[list[Subproblem]]  # the subproblems that a stage leaves
_PAYING = 0.1  # removing this share of the vertices earns the reductions all their time
_NEARLY_BIPARTITE = 0.4  # with this share of the vertices in a first set, a matching may settle all
_FEW_LOW_DEGREES = 0.01  # rules rarely apply if a smaller share has a degree of 2 or less
_MOST_UNREDUCED = 5  # a graph that is reduced by a larger factor has no structure to go back to
_LOOKING_SHARE = 0.25  # if the time may be too short for a sweep, this much goes to any clique


@dataclass(frozen=True)
class Stage:
    name: str
    run: Callable[[Subproblem, Budget, Focus], Left]


def _colour(subproblem: Subproblem, budget: Budget, focus: Focus) -> Left:
    """Bound the subproblem by a greedy colouring of its compatible pairs."""
    if subproblem.fits_matrix:
        subproblem.bound(count_colours(subproblem.compatible.matrix(), subproblem.weights))
        yield
    return [subproblem]


def _merge_twins(subproblem: Subproblem, budget: Budget, focus: Focus) -> Left:
    """With weights, leave one vertex for each class of twins, if that removes many."""
    lists = subproblem.conflicts.lists()
    if subproblem.weights is None or budget.is_short_for(lists, passes=2):
        return [subproblem]
    kept, class_of = np.unique(first_twins(lists), return_inverse=True)
    if len(kept) > (1 - _PAYING) * subproblem.n:
        return [subproblem]
    weights = np.zeros(len(kept), np.int64)
    np.add.at(weights, class_of, subproblem.weights)
    graph = Conflicts(SparseGraph((yield from induced_lists(lists, kept))))
    merged = Subproblem(
        graph, weights, subproblem, lift=lambda own: np.flatnonzero(np.isin(class_of, own))
    )
    merged.given_set = np.unique(class_of[subproblem.given_set])
    merged.begin_with(np.unique(class_of[subproblem.first_set]))
    return [merged]


def _reduce(subproblem: Subproblem, budget: Budget, focus: Focus) -> Left:
    """Apply the reduction rules, and leave the reduced graph with a first set."""
    lists = subproblem.conflicts.lists()
    before_structions = None
    if budget.is_short_for(lists) and _has_few_low_degrees(lists):
        reduction = unreduced(lists, subproblem.weights)
    else:
        reducer = Reducer(lists, subproblem.weights)
        yield from _apply_rules(reducer, subproblem, budget, focus)
        reduction = reducer.result()
        before_structions = reducer.before_structions
    yield
    if len(reduction.ids) > SMALL_GRAPH and not budget.is_short_for(reduction.graph, passes=3):
        reduction = yield from reduction.in_search_order()
    reduced = _subproblem_of(reduction, subproblem)
    if subproblem.n <= _MOST_UNREDUCED * reduced.n and reduced.n != subproblem.n:
        reduced.unreduced = subproblem
    # Structions that add conflicts break up the cliques and cycles on which linear programs rest.
    if before_structions and len(before_structions.graph.targets) < len(reduction.graph.targets):
        reduced.before_structions = _subproblem_of(before_structions, subproblem)
    if len(subproblem.given_set):  # rules may have put some of its vertices in conflict
        is_given = np.isin(reduction.ids, subproblem.given_set)
        reduced.given_set = round_fractions(reduction.graph, is_given)
    offer_greedy_on_lists(reduced)
    reduced.bound(weigh(reduced.weights, np.arange(reduced.n)))
    yield
    return [reduced]


def _has_few_low_degrees(lists: Lists) -> bool:
    return bool(np.mean(np.diff(lists.starts) <= 2) < _FEW_LOW_DEGREES)


def _subproblem_of(reduction: Reduction, whole: Subproblem) -> Subproblem:
    graph = Conflicts(SparseGraph(reduction.graph))
    return Subproblem(graph, reduction.weights, whole, reduction.offset, reduction.lift)


def _apply_rules(
    reducer: Reducer, subproblem: Subproblem, budget: Budget, focus: Focus
) -> Pausable[None]:
    """Reduce until no rule applies or the time for it is over. What is done by then is kept.

    The share of the time grows from the focus's least to its most as the first vertices go.
    """
    is_nearly_bipartite = subproblem.to_beat >= _NEARLY_BIPARTITE * reducer.bound
    matching_may_settle = is_nearly_bipartite and subproblem.weights is None
    for _ in reducer.run():
        subproblem.bound(reducer.bound)
        removed = max(0, 1 - reducer.n / subproblem.n)
        earned = 1 if matching_may_settle else min(1, removed / _PAYING)
        extra_share = earned * (focus.most_reducing - focus.least_reducing)
        if budget.has_used(focus.least_reducing + extra_share):
            break
        yield
    subproblem.bound(reducer.bound)


def _split(subproblem: Subproblem, budget: Budget, focus: Focus) -> Left:
    """Leave the same graph as a subproblem that keeps each component's set and bound apart."""
    is_hurried = budget.is_short_for(subproblem.conflicts.lists())
    components = Components(subproblem, is_hurried)
    components.offer(subproblem.first_set)
    components.first_set, components.given_set = subproblem.first_set, subproblem.given_set
    yield
    if components.fits_matrix:
        offer_greedy_on_matrix(components)
    return [components]


def _sweep(subproblem: Subproblem, budget: Budget, focus: Focus) -> Left:
    """Search the neighbourhood of each vertex, and leave the regions that were too hard."""
    if budget.is_short_for(subproblem.compatible.lists()):
        for _ in look_around(subproblem):
            if budget.has_used(_LOOKING_SHARE):
                break
            yield
    return (yield from hard_regions(subproblem))


COLOUR = Stage("colouring", _colour)
TWINS = Stage("twins", _merge_twins)
REDUCE = Stage("reductions", _reduce)
SPLIT = Stage("components", _split)
SWEEP = Stage("neighbourhoods", _sweep)
