"""Applying the rules until none applies, and trying structions.

A struction can make the graph larger and still open the way for other rules. So it is made on
trial, and kept only if the graph is smaller in the end.
"""

from typing import NamedTuple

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
from mcpls.compiling.jit import Array, as_int, by_weights, helper, hot_kernel, inline

# After a struction on trial, the rules may do this much work before the trial is judged.
_TRIAL_WORK = 100_000


class Action(NamedTuple):
    """What `apply_rules` does at each vertex that it is given: take it, or try a struction."""

    takes: bool = False
    growth: int = 0  # The struction itself may raise the number of vertices by this much.
    vertex_cost: int = 0  # the number of edges that a vertex counts as, when the trial is judged


def _plain_rules(weights: None, graph: Editable, v: int, tier: int) -> bool:
    """Try the rules of a tier at v, and return whether one of them applied."""
    if tier == 0:
        return reduce_low_degree(graph, v) or remove_dominator(graph, weights, v)
    return remove_unconfined(graph, v)


def _weighted_rules(weights: Array, graph: Editable, v: int, tier: int) -> bool:
    """Do the same as `_plain_rules`, with weights."""
    if tier == 0:
        return take_heavy(graph, weights, v) or fold_leaf(graph, weights, v)
    # This growth allows one new vertex at most. Such a struction adds no edge, and does the work of
    # folding and of the rule for simplicial vertices.
    growth = -degree(graph, v)
    return remove_dominator(graph, weights, v) or weighted_struction(graph, weights, v, growth)


def _plain_struction(weights: None, graph: Editable, v: int, growth: int) -> bool:
    return struction(graph, v, growth, graph.state[0].trials)


def _weighted_struction(weights: Array, graph: Editable, v: int, growth: int) -> bool:
    return weighted_struction(graph, weights, v, growth)


_try_rules = by_weights(_plain_rules, _weighted_rules)
_struction = by_weights(_plain_struction, _weighted_struction)


@helper
def _apply_queued(graph: Editable, weights: Array | None, tiers: int, until_work: int) -> bool:
    """Apply the first `tiers` tiers of rules to the queued vertices, the cheap ones first.

    Return True when those queues are empty, and False if the work or the room runs out before.
    """
    state = graph.state[0]
    while state.work < until_work and has_room(graph, 0):
        tier = 0 if state.queued[0] else 1
        if tier >= tiers or not state.queued[tier]:
            return True
        v = next_queued(graph, tier)
        state.work += 4
        if degree(graph, v) == GONE:
            continue
        has_applied = _try_rules(weights, graph, v, tier)
        if not has_applied and state.is_full:
            revisit(graph, v)  # a rule may apply once there is room
    return False


@inline
def _try_struction(graph: Editable, weights: Array | None, v: int, action: Action) -> None:
    """Make a struction at v and apply the other rules. Undo it all unless the graph has shrunk."""
    now, before = graph.state[0], graph.state[1]
    begin_trial(graph)
    has_applied = _struction(weights, graph, v, action.growth)
    if has_applied:
        _apply_queued(graph, weights, TIERS, now.work + _TRIAL_WORK)
    gain = action.vertex_cost * (before.n - now.n) + before.m - now.m
    end_trial(graph, has_applied and gain > 0 and not now.is_full)


@hot_kernel
def apply_rules(
    graph: Editable, weights: Array | None, tiers: int, vertices: Array, action: Action, work: int
) -> int:
    """Do an action at each of `vertices`, until the work or the room runs out.

    The first `tiers` tiers of rules are applied at the start and after each struction. No rule runs
    while vertices are taken, since it could remove the next ones. Return how many vertices were
    done, or -1 if the work or the room ran out while the rules were applied at the start.
    """
    until_work = graph.state[0].work + work
    done = 0
    while _apply_queued(graph, weights, 0 if action.takes else tiers, until_work):
        if done == len(vertices):
            return done
        v = vertices[np.uint64(done)]
        done += 1
        if action.takes:
            take(graph, v, as_int(1))
        elif degree(graph, v) != GONE:
            _try_struction(graph, weights, v, action)
    return done if done else -1
