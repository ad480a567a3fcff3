"""Tabu search with weights: push in the vertex that gains most, whichever members it evicts.

The move is from Zhou, Hao and Goëffon, "PUSH: a Generalized Operator for the Maximum Vertex Weight
Clique Problem" (2016). It includes the adding and swapping of Wu, Hao and Glover,
"Multi-neighborhood tabu search for the maximum weight clique problem" (2012).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.bounds.colouring import count_colours
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import Turn, Turns, Worker
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph import NO_VERTICES
from mcpls.kernels.bits import ONE, discard, insert, lowest_bit, members_of, word_count
from mcpls.kernels.counters import add_where, random_least
from mcpls.kernels.rng import new_rng, random_below

_WORDS_PER_TURN = 1 << 16  # words of the matrix that the moves go through between two pauses
_WORDS_PER_STEP = 4  # what a step costs beside its row, counted in words
_STEPS_PER_OFFER = 100  # what returning to Python costs
_ROOM = 1 << 29  # no set weighs more units than this, so that a loss fits a 32-bit counter
_BARRED = 1 << 30  # added to the loss of a member or a tabu vertex, so that it is not chosen
_RING = 64  # the steps ahead for which releases are planned; more than the longest tenure
_VERTEX = np.dtype(
    [
        ("weight", "i8"),
        ("units", "i4"),  # the weight, rounded up to the coarse units by which moves are chosen
        ("next", "i4"),  # the next tabu vertex that is released at the same step, or -1
    ]
)
_TALLY = np.dtype(
    [
        ("step", "i8"),
        ("weight", "i8"),  # of the current set
        ("round_best", "i8"),  # the highest weight since the last restart
        ("stale", "i8"),  # the steps since that was reached
        ("peak", "i8"),  # the highest weight in this turn
    ]
)


class _Setting(NamedTuple):
    """The parameters of a `Push`, in a form that a kernel can take."""

    tenure: int
    patience: int
    noise: int


@dataclass(frozen=True, kw_only=True)
class Push(Worker):
    is_local_search = True
    works_without_weights = False
    needs_matrix = True
    tenure: int  # an evicted vertex is tabu for this many steps, and at random up to as many more
    patience: int  # steps without a better set, after which it starts from a random vertex
    noise: int  # one step in this many pushes a random vertex

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        most_members = count_colours(subproblem.compatible.matrix(), None)
        state = _new_state(subproblem, most_members, seed)
        steps = subproblem.steps
        setting = _Setting(self.tenure, self.patience, self.noise)
        tally = state.tally[0]
        while True:
            left = _steps_per_turn(state)
            tally["peak"] = 0
            while steps.allow(left) and not subproblem.is_settled:
                made = _move(state, setting, steps.allow(left), subproblem.to_beat)
                steps.spend(made)
                left -= made
                if tally["weight"] > subproblem.to_beat:
                    subproblem.offer(members_of(state.members))
                    left = max(0, left - _STEPS_PER_OFFER)
            yield Turn(int(tally["peak"]))


SEARCHES = (
    Push(name="noisy push search", tenure=5, patience=4000, noise=100),  # for auctions, brock, san
    Push(name="push search", tenure=7, patience=4000, noise=1000),  # for random graphs and BHOSLIB
    Push(name="patient push search", tenure=3, patience=40_000, noise=200),  # for code graphs
)


class _State(NamedTuple):
    conflicts: Array  # the padded matrix
    vertices: Array  # a record of type _VERTEX for each
    losses: Array  # the units that pushing each vertex would lose, plus _ROOM to keep them positive
    members: Array  # a bitset
    released_at: Array  # for each step of the ring, the first vertex whose tabu ends then, or -1
    tally: Array  # one record of type _TALLY
    rng: Array


def first_heavy_set(subproblem: Subproblem) -> Array:
    """Return the best set of about one turn's pushes, which count as no steps."""
    state = _new_state(subproblem, most_members=subproblem.n, seed=1)
    search = SEARCHES[0]
    setting = _Setting(search.tenure, search.patience, search.noise)
    best = NO_VERTICES
    weight = 0
    left = _steps_per_turn(state)
    while left > 0 and subproblem.n:
        left -= _move(state, setting, left, weight)
        if state.tally[0]["weight"] > weight:
            best = members_of(state.members)
            weight = int(state.tally[0]["weight"])
            left -= _STEPS_PER_OFFER
    return best


def _steps_per_turn(state: _State) -> int:
    return _WORDS_PER_TURN // (len(state.members) + _WORDS_PER_STEP)


def _new_state(subproblem: Subproblem, most_members: int, seed: int) -> _State:
    """Return the state of the empty set, for a graph in which no set has over `most_members`.

    Moves are chosen by coarse units of weight, in which any set fits a 32-bit counter.
    """
    n = subproblem.n
    weights = subproblem.weights
    assert weights is not None
    heaviest_set = int(np.sort(weights)[-most_members - 1 :].sum())
    vertices = np.zeros(n, _VERTEX)
    vertices["weight"] = weights
    vertices["units"] = 1 + (weights - 1) // (1 + heaviest_set // (_ROOM - n))
    losses = np.full(64 * word_count(n), -1).astype(np.uint32)  # the padding is never the least
    losses[:n] = _ROOM - vertices["units"]
    return _State(
        conflicts=subproblem.conflicts.padded_matrix(),
        vertices=vertices,
        losses=losses,
        members=np.zeros(word_count(n), np.uint64),
        released_at=np.full(_RING, -1, np.int32),
        tally=np.zeros(1, _TALLY),
        rng=new_rng(seed),
    )


@inline
def _account_for(state: _State, v: int, sign: int) -> None:
    """Update the set's weight and all losses for v entering, or with a sign of -1 leaving."""
    vertex = state.vertices[np.uint64(v)]
    state.tally[0].weight += sign * vertex.weight
    for w in range(len(state.members)):
        add_where(state.losses, w, state.conflicts[np.uint64(v), w], sign * vertex.units)


@inline
def _evict(state: _State, among: Array, tenure: int) -> None:
    """Remove the members in the bitset `among`, and plan the step at which each may return.

    Until then each keeps the bar that it had as a member, and so is tabu.
    """
    for w in range(len(state.members)):
        evicted = state.members[w] & among[w]
        while evicted:
            u = 64 * w + lowest_bit(evicted)
            evicted &= evicted - ONE
            discard(state.members, u)
            _account_for(state, u, -1)
            slot = (state.tally[0].step + 1 + tenure + random_below(state.rng, tenure + 1)) % _RING
            state.vertices[np.uint64(u)].next = state.released_at[slot]
            state.released_at[slot] = u


@inline
def _release(state: _State) -> None:
    """End the tabu of the vertices for which that was planned at this step."""
    slot = state.tally[0].step % _RING
    u = as_int(state.released_at[slot])
    state.released_at[slot] = -1
    while u >= 0:
        state.losses[np.uint64(u)] -= _BARRED
        u = as_int(state.vertices[np.uint64(u)].next)


@hot_kernel
def _move(state: _State, setting: _Setting, steps: int, to_beat: int) -> int:
    """Make up to `steps` moves, and return how many were made.

    Stop early at a set that is heavier than `to_beat`, once no move gains any more.
    """
    tally = state.tally[0]
    losses = state.losses
    for made in range(steps):
        tally.step += 1
        _release(state)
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
            _account_for(state, v, 1)
        tally.stale = 0 if tally.weight > tally.round_best else tally.stale + 1
        tally.round_best = max(tally.round_best, tally.weight)
        tally.peak = max(tally.peak, tally.weight)
    return steps
