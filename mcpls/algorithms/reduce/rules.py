"""Applying the rules until none applies, and trying structions that pay only through those."""

import numpy as np

from mcpls.algorithms.reduce.editable import (
    GONE,
    TIERS,
    Editable,
    begin_trial,
    degree,
    end_trial,
    has_room,
    next_queued,
    revisit,
)
from mcpls.algorithms.reduce.low_degree import reduce_low_degree, take
from mcpls.algorithms.reduce.struction import struction
from mcpls.algorithms.reduce.unconfined import remove_dominator, remove_unconfined
from mcpls.algorithms.reduce.weighted import fold_leaf, take_heavy, weighted_struction
from mcpls.kernels.jit import Array, as_int, by_weights, helper, hot_kernel, inline

TAKE = -1000  # as a growth: put the vertices in the set
_TRIAL_WORK = 100_000


def _plain_rules(weights: None, graph: Editable, v: int, tier: int) -> bool:
    if tier == 0:
        return reduce_low_degree(graph, v) or remove_dominator(graph, weights, v)
    return remove_unconfined(graph, v)


def _weighted_rules(weights: Array, graph: Editable, v: int, tier: int) -> bool:
    if tier == 0:
        return take_heavy(graph, weights, v) or fold_leaf(graph, weights, v)
    # With one new vertex or none, a struction adds no edge: that folds and takes simplicial ones.
    return remove_dominator(graph, weights, v) or weighted_struction(
        graph, weights, v, -degree(graph, v)
    )


def _plain_struction(weights: None, graph: Editable, v: int, growth: int) -> bool:
    return struction(graph, v, growth, graph.state[0].trials)


def _weighted_struction(weights: Array, graph: Editable, v: int, growth: int) -> bool:
    return weighted_struction(graph, weights, v, growth)


_try_rules = by_weights(_plain_rules, _weighted_rules)
_struction = by_weights(_plain_struction, _weighted_struction)


@helper
def _apply_queued(graph: Editable, weights: Array | None, tiers: int, until_work: int) -> bool:
    """Returns whether no vertex is left to look at."""
    state = graph.state[0]
    while state.work < until_work and has_room(graph, 0):
        tier = 0 if state.queued[0] else 1
        if tier >= tiers or not state.queued[tier]:
            return True
        v = next_queued(graph, tier)
        state.work += 4
        if degree(graph, v) != GONE and not _try_rules(weights, graph, v, tier) and state.is_full:
            revisit(graph, v)
    return False


@inline
def _try_struction(
    graph: Editable, weights: Array | None, v: int, growth: int, vertex_cost: int
) -> None:
    """Keep it if, after the other rules, the graph is smaller; a vertex counts as several edges."""
    now, before = graph.state[0], graph.state[1]
    begin_trial(graph)
    has_fired = _struction(weights, graph, v, growth)
    if has_fired:
        _apply_queued(graph, weights, TIERS, now.work + _TRIAL_WORK)
    gain = vertex_cost * (before.n - now.n) + before.m - now.m
    end_trial(graph, has_fired and gain > 0 and not now.is_full)


@hot_kernel
def apply_rules(
    graph: Editable,
    weights: Array | None,
    tiers: int,
    vertices: Array,
    growth: int,
    vertex_cost: int,
    work: int,
) -> int:
    """Apply the rules of the first tiers, and then, after each of `vertices`, again.

    A vertex is taken, or gets a struction on trial. Returns how many were done, or -1 if the rules
    have not come to an end before the first.
    """
    until_work, done = graph.state[0].work + work, 0
    while _apply_queued(graph, weights, 0 if growth == TAKE else tiers, until_work):
        if done == len(vertices):
            return done
        v = vertices[np.uint64(done)]
        done += 1
        if growth == TAKE:
            take(graph, v, as_int(1))
        elif degree(graph, v) != GONE:
            _try_struction(graph, weights, v, growth, vertex_cost)
    return done if done else -1
