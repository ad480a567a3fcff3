"""The moves of the annealing. The vertices are visited in their order, which suits the cache.

Without weights, a free vertex joins the set, a tight one replaces its neighbour in the set half of
the time, and a member leaves now and then. With weights, a vertex is pushed in, and its neighbours
in the set are evicted, if the gain in weight reaches a random threshold, which may be negative.

A push may also *refill*: the vertices that the evictions leave free then join the set, and count
towards the gain. That costs several times as much. It pays where a member stands in the way of many
light vertices, as each variable of a graphical model does.

The *work* that these functions return is about the number of list entries that they read.
"""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, Word, as_int, by_weights, hot_kernel, inline
from mcpls.graph.lists import Lists

CERTAIN = 1 << 32  # chances are in units of one in this many
THRESHOLD_COUNT = 1 << 10  # with weights, ten random bits choose one of this many thresholds
# A linear congruential generator, which is cheap enough to be stepped at every visit.
MULTIPLIER = np.uint64(6364136223846793005)
INCREMENT = np.uint64(1442695040888963407)

_ID_SHIFT = 32  # without weights, a cell's bits from here up hold a sum of ids
_COUNT = (1 << _ID_SHIFT) - 1  # the mask of the bits below, which hold the tightness
_MEMBER_COUNT = 1 << (_ID_SHIFT - 1)  # what a member has in place of a tightness
_MEMBER_GAIN = -(1 << 62)  # what a member has in place of a gain; it is below every threshold
_WORK_PER_CHANGE = 8  # what a change costs beside its list, counted in list entries


class State(NamedTuple):
    """An independent set, with a cell for each vertex that tells what moving it would do.

    Without weights, the low half of a cell has the vertex's tightness. The high half has the sum of
    the ids of its neighbours in the set, which for a tight vertex names the only one. With weights,
    a cell has the weight that pushing the vertex in would gain.
    """

    lists: Lists
    cells: Array
    is_member: Array  # kept with weights only; otherwise the cells tell
    rng: Array


def empty_state(lists: Lists, weights: Array | None, rng: Array) -> State:
    n = len(lists.starts) - 1
    if weights is None:
        return State(lists, np.zeros(n, np.int64), np.zeros(0, bool), rng)
    return State(lists, weights.copy(), np.zeros(n, bool), rng)


def members(weights: Array | None, state: State) -> Array:
    """Return the set as a new mask."""
    return state.cells & _MEMBER_COUNT != 0 if weights is None else state.is_member.copy()


def _change_plain(weights: None, state: State, v: int, sign: int) -> int:
    """Add v to the set, or with a sign of -1 remove it, and return the work."""
    starts, targets = state.lists
    first, end = starts[np.uint64(v)], starts[np.uint64(v + 1)]
    state.cells[np.uint64(v)] += sign * _MEMBER_COUNT
    for at in range(first, end):
        state.cells[np.uint32(targets[np.uint64(at)])] += sign * (v << _ID_SHIFT | 1)
    return end - first + _WORK_PER_CHANGE


def _change_weighted(weights: Array, state: State, v: int, sign: int) -> int:
    starts, targets = state.lists
    first, end = starts[np.uint64(v)], starts[np.uint64(v + 1)]
    weight = weights[np.uint64(v)]
    state.cells[np.uint64(v)] += sign * (_MEMBER_GAIN - weight)
    state.is_member[np.uint64(v)] = sign > 0
    for at in range(first, end):
        state.cells[np.uint32(targets[np.uint64(at)])] -= sign * weight
    return end - first + _WORK_PER_CHANGE


_change = by_weights(_change_plain, _change_weighted)


def _move_plain(weights: None, state: State, v: int, random_bits: Word, thresholds: Array) -> int:
    """Perhaps move v, and return the work. `thresholds[0]` is the chance that a member leaves."""
    cell = state.cells[np.uint64(v)]
    draw = as_int(random_bits >> np.uint64(32))
    work = 0
    count = cell & _COUNT
    swaps = (count == 1) & (draw < CERTAIN // 2)
    # The bitwise operators make this test a single branch.
    if (count == 0) | swaps | ((count == _MEMBER_COUNT) & (draw < thresholds[0])):
        if count:
            work += _change(weights, state, cell >> _ID_SHIFT if swaps else v, -1)
        if count != _MEMBER_COUNT:
            work += _change(weights, state, v, 1)
    return work


def _move_weighted(
    weights: Array, state: State, v: int, random_bits: Word, thresholds: Array
) -> int:
    """Push v if it gains at least a random one of `thresholds`, and return the work."""
    starts, targets = state.lists
    work = 0
    if state.cells[np.uint64(v)] >= thresholds[random_bits >> np.uint64(54)]:
        for at in range(starts[np.uint64(v)], starts[np.uint64(v + 1)]):
            u = np.uint32(targets[np.uint64(at)])
            if state.is_member[u]:
                work += _change(weights, state, as_int(u), -1)
        work += 2 * _change(weights, state, v, 1)
    return work


_move = by_weights(_move_plain, _move_weighted)


@inline
def _push_and_refill(weights: Array, state: State, v: int, least_gain: int, changed: Array) -> int:
    """Push v and refill, but undo that if it gains less than `least_gain`. Return the work.

    `changed` is scratch. It gets the evicted vertices, and then those that joined the set.
    """
    starts, targets = state.lists
    gain = state.cells[v]
    evicted = work = 0
    for u in targets[starts[v] : starts[v + 1]]:
        if state.is_member[np.uint32(u)]:
            work += _change(weights, state, as_int(u), -1)
            changed[evicted] = u
            evicted += 1
    work += _change(weights, state, v, 1)
    changed[evicted] = v
    count = evicted + 1
    for u in changed[:evicted]:
        for other in targets[starts[u] : starts[u + 1]]:
            # Weights are positive, so only a free vertex gains its whole weight.
            is_free = state.cells[np.uint32(other)] == weights[np.uint32(other)]
            if is_free:
                gain += weights[other]
                work += _change(weights, state, as_int(other), 1)
                changed[count] = other
                count += 1
    if gain < least_gain:
        for i in range(count - 1, -1, -1):
            work += _change(weights, state, as_int(changed[i]), 1 if i < evicted else -1)
    return 2 * work  # each list is read about twice


@hot_kernel
def change_all(weights: Array | None, state: State, vertices: Array, sign: int) -> None:
    """Add the vertices, or with a sign of -1 remove them."""
    for v in vertices:
        _change(weights, state, v, sign)


@hot_kernel
def visit(
    weights: Array | None, state: State, v: int, visits: int, most_work: int, thresholds: Array
) -> tuple[int, int]:
    """Visit vertices from v on, until `visits` are made or `most_work` is done.

    Return the number of visits and the work. Without weights, `thresholds` holds only the chance
    that a member leaves. With weights, it has the least gains, which are all equally likely.
    """
    random_bits = state.rng[0]
    made = work = 0
    while made < visits and made + work < most_work:
        random_bits = random_bits * MULTIPLIER + INCREMENT
        work += _move(weights, state, v, random_bits, thresholds)
        made += 1
        v = v + 1 if v + 1 < len(state.cells) else 0
    state.rng[0] = random_bits
    return made, made + work


@hot_kernel
def visit_and_refill(
    weights: Array,
    state: State,
    v: int,
    visits: int,
    most_work: int,
    thresholds: Array,
    scratch: Array,
) -> tuple[int, int]:
    """Do what `visit` does with weights, by pushes that refill. `scratch` has n items."""
    random_bits = state.rng[0]
    made = work = 0
    while made < visits and made + work < most_work:
        random_bits = random_bits * MULTIPLIER + INCREMENT
        if not state.is_member[v]:
            least_gain = thresholds[random_bits >> np.uint64(54)]
            work += _push_and_refill(weights, state, v, least_gain, scratch)
        made += 1
        v = v + 1 if v + 1 < len(state.cells) else 0
    state.rng[0] = random_bits
    return made, made + work
