"""Tabu search with weights: push in the vertex that gains most, whichever members it evicts.

That takes in the add and swap moves of Wu, Hao and Glover's MN/TS (Zhou, Hao and Goeffon).
"""

from typing import NamedTuple

import numpy as np

from mcpls.algorithms.subproblem import Strategy, Subproblem
from mcpls.kernels.bits import ONE, discard, insert, lowest_bit, members_of
from mcpls.kernels.counters import add_where, random_least
from mcpls.kernels.jit import Array, as_int, hot_kernel, inline
from mcpls.kernels.rng import new_rng, random_below

_WORDS_PER_TURN = 1 << 16
_ROOM = 1 << 29  # for the weight of a set, in the units by which moves are chosen
_BARRED = 1 << 30  # added to the loss of a member or a tabu vertex
_RING = 64  # more than the longest tenure
_VERTEX = np.dtype([("weight", "i8"), ("units", "i4"), ("next", "i4")])
_TALLY = np.dtype([(name, "i8") for name in ("step", "weight", "round_best", "stale", "peak")])


class Setting(NamedTuple):
    tenure: (
        int  # an evicted vertex is tabu for this many steps, and at random for up to as many more
    )
    patience: int  # steps without a better set, after which it starts from a random vertex
    noise: int  # one step in this many pushes a random vertex


class _State(NamedTuple):
    conflicts: Array
    vertices: Array
    losses: Array  # what pushing each vertex would lose, above a floor
    members: Array
    freed_at: Array  # for each step in a ring, the first of the vertices that it frees
    tally: Array
    rng: Array


def push(
    setting: Setting, conflicts: Array, most_members: int, subproblem: Subproblem, seed: int
) -> Strategy:
    weights = subproblem.weights
    assert weights is not None
    n, words = len(weights), (len(weights) + 63) // 64
    heaviest = int(np.sort(weights)[-most_members - 1 :].sum())
    vertices = np.zeros(n, _VERTEX)
    vertices["weight"], vertices["units"] = (
        weights,
        1 + (weights - 1) // (1 + heaviest // (_ROOM - n)),
    )
    losses = np.full(64 * words, -1).astype(np.uint32)
    losses[:n] = _ROOM - vertices["units"]
    freed_at = np.full(_RING, -1, np.int32)
    state = _State(
        conflicts,
        vertices,
        losses,
        np.zeros(words, np.uint64),
        freed_at,
        np.zeros(1, _TALLY),
        new_rng(seed),
    )
    while True:
        left, state.tally["peak"] = _WORDS_PER_TURN // (words + 4), 0
        while steps := subproblem.steps.allow(left) * (subproblem.to_beat < subproblem.goal):
            made = _move(state, setting, steps, subproblem.to_beat)
            subproblem.steps.spend(made)
            left -= made
            if state.tally[0]["weight"] > subproblem.to_beat:
                subproblem.offer(members_of(state.members))
                left = max(0, left - 100)
        yield int(state.tally[0]["peak"])


@inline
def _count(state: _State, v: int, sign: int) -> None:
    vertex = state.vertices[np.uint64(v)]
    state.tally[0].weight += sign * vertex.weight
    for w in range(len(state.members)):
        add_where(state.losses, w, state.conflicts[np.uint64(v), w], sign * vertex.units)


@inline
def _evict(state: _State, among: Array, tenure: int) -> None:
    for w in range(len(state.members)):
        rivals = state.members[w] & among[w]
        while rivals:
            u = 64 * w + lowest_bit(rivals)
            rivals &= rivals - ONE
            discard(state.members, u)
            _count(state, u, -1)
            slot = (state.tally[0].step + 1 + tenure + random_below(state.rng, tenure + 1)) % _RING
            state.vertices[np.uint64(u)].next, state.freed_at[slot] = state.freed_at[slot], u


@hot_kernel
def _move(state: _State, setting: Setting, steps: int, to_beat: int) -> int:
    """Stop at a set that is heavier than `to_beat`, and grows no more; return the steps made."""
    tally, losses = state.tally[0], state.losses
    for made in range(steps):
        tally.step += 1
        u, state.freed_at[tally.step % _RING] = as_int(state.freed_at[tally.step % _RING]), -1
        while u >= 0:
            losses[np.uint64(u)] -= _BARRED
            u = as_int(state.vertices[np.uint64(u)].next)
        v = random_least(losses, state.rng)
        if tally.weight > to_beat and losses[v] >= _ROOM:
            return made + 1
        is_stale = tally.stale > setting.patience
        if is_stale:
            _evict(state, state.members, 0)
            tally.stale = tally.round_best = 0
        if is_stale or (tally.weight <= to_beat and not random_below(state.rng, setting.noise)):
            v = random_below(state.rng, len(state.vertices))
        if losses[v] < _BARRED:
            _evict(state, state.conflicts[np.uint64(v)], setting.tenure)
            insert(state.members, v)
            losses[v] += _BARRED
            _count(state, v, 1)
        tally.stale = 0 if tally.weight > tally.round_best else tally.stale + 1
        tally.round_best, tally.peak = (
            max(tally.round_best, tally.weight),
            max(tally.peak, tally.weight),
        )
    return steps
