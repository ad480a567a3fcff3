"""The best independent set of a graph with a narrow order, by dynamic programming along it.

A *state* stands for a set among the vertices so far. It has the set's value, and the vertices of
the frontier (see `narrow_order`) that the set blocks, since they are adjacent to it. Each *round*
decides a few more vertices, and then drops the dominated states. The time is linear in the length
of the graph, where that of branching is exponential.
"""

from dataclasses import dataclass
from math import log2
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.exact.dominance import Frontier, undominated
from mcpls.algorithms.exact.narrow_order import WIDEST, Order, narrow_order
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import weigh, weight_of
from mcpls.algorithms.worker import Turn, Turns, Worker
from mcpls.compiling.jit import Array, Word, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.kernels.bits import ZERO, bit
from mcpls.support.pausable import Pausable

_GROWTH = 3  # A round ends once the states have grown by this factor, since they slow each step.
_FEW_STATES = 64  # Up to this many states are not worth comparing, so they do not end a round.
_LONGEST_ROUND = 32  # A round decides at most this many vertices, since `taken` has a bit for each.
# The program gives up if it expects to keep more states than this after a round.
_MOST_STATES = 1 << 16
_FEWEST_TO_PREDICT = 256  # fewer states say too little about how they will grow
# It also gives up once all rounds together have kept more states than this, at 8 bytes each.
_MOST_RECORDED = 1 << 26
_WORK_PER_TURN = 10_000  # in states
_WORK_PER_ROUND = 100  # what the Python code of a round costs, in states
_AHEAD = -1  # in place of a vertex's bit: it has not entered the frontier yet
_PASSED = -2  # likewise: it has been decided
_STATE = np.dtype(
    [
        ("blocked", np.uint64),
        ("value", np.int64),
        ("origin", np.int32),  # the state of the last round that this one comes from
        ("taken", np.uint32),  # a bit for each vertex of this round that is in the set
    ]
)


class _Round(NamedTuple):
    """What is kept of a round, so that the best set can be traced back at the end."""

    vertices: Array
    origins: Array  # of the states that were kept
    taken: Array


@dataclass(frozen=True, kw_only=True)
class DynamicProgram(Worker):
    name: str = "dynamic program"
    # It leaves this many turns to the branching, which ends most proofs within them.
    head_start: int = 4
    fewest_vertices: int = 65  # branching settles a smaller component at once
    # With more vertices or conflicts than these, one try at ordering would be too long for a turn.
    most_vertices: int = 50_000
    most_conflicts: int = 1_000_000
    # The claim rises by one for this many vertices, since branching is less likely to end on a
    # larger component.
    vertices_per_claim: int = 200
    largest_claim: int = 5

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        for _ in range(self.head_start):
            yield Turn()
        for part in subproblem.open_parts(self.fewest_vertices, self.most_vertices):
            turn = Turn(claim=min(self.largest_claim, 1 + part.n // self.vertices_per_claim))
            # In a narrow order, no vertex has more than WIDEST neighbours after it.
            if part.conflicts.m <= min(self.most_conflicts, WIDEST * part.n):
                for _ in _solve(part):
                    yield turn
                    if part.is_settled:
                        break
            yield turn


def _solve(part: Subproblem) -> Pausable[None]:
    """Offer a part's best set and prove it, or do nothing if the part is too wide."""
    lists = part.conflicts.lists()
    order = yield from narrow_order(lists)
    if order is None:
        return
    best = yield from best_along(order, lists, part.weights)
    if best is not None:
        part.offer(best)
        part.bound(weigh(part.weights, best))


def best_along(order: Order, lists: Lists, weights: Array | None) -> Pausable[Array | None]:
    """Return a best independent set, or None if the states along this order would be too many."""
    n = len(order.vertices)
    frontier = Frontier(np.zeros(WIDEST, np.uint64), np.zeros(WIDEST, np.int64))
    widest_ahead = np.maximum.accumulate(order.widths[::-1])[::-1]
    bits = np.full(n, _AHEAD)  # the bit of each vertex in the frontier
    states = np.zeros(1, _STATE)
    rounds = []
    done = recorded = work = 0
    while done < n:
        grown = np.empty(2 * max(_FEW_STATES, _GROWTH * len(states)), _STATE)
        grown[: len(states)] = states
        vertices = order.vertices[done : done + _LONGEST_ROUND]
        decided, count = _expand(lists, weights, vertices, bits, frontier, grown, len(states))
        done += decided
        grown = grown[:count]
        kept = yield from undominated(frontier, grown["blocked"], grown["value"])
        states = grown[kept]
        rounds.append(_Round(vertices[:decided], states["origin"].copy(), states["taken"].copy()))
        recorded += len(states)
        if recorded > _MOST_RECORDED:
            return None
        if _will_overflow(len(states), order.widths[done - 1], widest_ahead[done - 1]):
            return None
        work += count + _WORK_PER_ROUND
        if work > _WORK_PER_TURN:
            work = 0
            yield
    return _trace_back(rounds)


def _will_overflow(states: int, width: int, widest: int) -> bool:
    """Predict whether there will be more than `_MOST_STATES` states.

    Their number is taken to be exponential in the width. It is estimated for the mean of the
    present `width` and the `widest` that is still to come.
    """
    if states <= _FEWEST_TO_PREDICT:
        return False
    return log2(states) * (width + widest) > 2 * log2(_MOST_STATES) * width


def _trace_back(rounds: list[_Round]) -> Array:
    """Return the set of the last round's first state, which is its best one."""
    chosen = []
    state = 0
    for vertices, origins, taken in reversed(rounds):
        mask = int(taken[state])
        chosen += [v for i, v in enumerate(vertices.tolist()) if mask >> i & 1]
        state = origins[state]
    return np.array(chosen, np.int64)


@hot_kernel
def _expand(
    lists: Lists,
    weights: Array | None,
    vertices: Array,
    bits: Array,
    frontier: Frontier,
    states: Array,
    count: int,
) -> tuple[int, int]:
    """Extend the first `count` states by one vertex after another, while they have room to double.

    Return the number of vertices that were decided, and the new number of states.
    """
    for at in range(count):
        states[at].origin = at
        states[at].taken = 0
    for i, v in enumerate(vertices):
        if 2 * count > len(states):
            return i, count
        own = _leave_frontier(frontier, bits, v)
        neighbours = ZERO
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            if bits[u] == _AHEAD:
                _enter_frontier(frontier, bits, lists, u, weight_of(weights, u))
            if bits[u] != _PASSED:
                neighbours |= bit(bits[u])
        for at in range(count):
            if states[at].blocked & own:
                states[at].blocked &= ~own
                continue
            # If v blocks nothing new, taking it costs nothing, and no state need leave it out.
            taker = at
            if neighbours & ~states[at].blocked:
                taker = count
                states[taker] = states[at]
                count += 1
            states[taker].blocked |= neighbours
            states[taker].value += weight_of(weights, v)
            states[taker].taken |= 1 << i
    return len(vertices), count


@inline
def _leave_frontier(frontier: Frontier, bits: Array, v: int) -> Word:
    """Mark v as decided. Return a word with the bit that it had in the frontier, if any."""
    place = bits[v]
    bits[v] = _PASSED
    if place == _AHEAD:
        return ZERO
    frontier.weights[place] = 0
    frontier.conflicts[place] = ZERO
    for other in range(WIDEST):
        frontier.conflicts[other] &= ~bit(place)
    return bit(place)


@inline
def _enter_frontier(frontier: Frontier, bits: Array, lists: Lists, v: int, weight: int) -> None:
    """Give v the first free bit, and record its conflicts within the frontier."""
    place = 0
    while frontier.weights[place]:
        place += 1
    bits[v] = place
    frontier.weights[place] = weight
    for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
        if bits[u] >= 0:
            frontier.conflicts[place] |= bit(bits[u])
            frontier.conflicts[bits[u]] |= bit(place)
