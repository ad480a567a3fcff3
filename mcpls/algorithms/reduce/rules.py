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
from mcpls.kernels.jit import Array, helper, hot_kernel, inline

TAKE = -1000  # as a growth: put the vertices in the set
_TRIAL_WORK = 100_000


@inline
def _try_rules(graph: Editable, v: int, tier: int) -> bool:
    if tier == 0:
        return reduce_low_degree(graph, v) or remove_dominator(graph, v)
    return remove_unconfined(graph, v)


@helper
def _apply_queued(graph: Editable, tiers: int, until_work: int) -> bool:
    """Returns whether no vertex is left to look at."""
    state = graph.state[0]
    while state.work < until_work and has_room(graph, 0):
        tier = 0 if state.queued[0] else 1
        if tier >= tiers or not state.queued[tier]:
            return True
        v = next_queued(graph, tier)
        state.work += 4
        if degree(graph, v) != GONE and not _try_rules(graph, v, tier) and state.is_full:
            revisit(graph, v)
    return False


@inline
def _try_struction(graph: Editable, v: int, growth: int, vertex_cost: int) -> None:
    """Keep it if, after the other rules, the graph is smaller; a vertex counts as several edges."""
    now, before = graph.state[0], graph.state[1]
    begin_trial(graph)
    has_fired = struction(graph, v, growth, now.trials)
    if has_fired:
        _apply_queued(graph, TIERS, now.work + _TRIAL_WORK)
    gain = vertex_cost * (before.n - now.n) + before.m - now.m
    end_trial(graph, has_fired and gain > 0 and not now.is_full)


@hot_kernel
def apply_rules(
    graph: Editable, tiers: int, vertices: Array, growth: int, vertex_cost: int, work: int
) -> int:
    """Apply the rules of the first tiers, and then, after each of `vertices`, again.

    A vertex is taken, or gets a struction on trial. Returns how many were done, or -1 if the rules
    have not come to an end before the first.
    """
    until_work, done = graph.state[0].work + work, 0
    while _apply_queued(graph, 0 if growth == TAKE else tiers, until_work):
        if done == len(vertices):
            return done
        v = vertices[np.uint64(done)]
        done += 1
        if growth == TAKE:
            take(graph, v)
        elif degree(graph, v) != GONE:
            _try_struction(graph, v, growth, vertex_cost)
    return done if done else -1
