"""Finding an order of the vertices whose frontier stays narrow, for the dynamic program.

The *frontier* is the vertices that are still to come and have a neighbour among the earlier ones,
and its *width* is their number. The order is greedy. It takes the vertex that widens the frontier
least, and a *guide* pulls it from one end of the graph to the other.

Source: S. W. Sloan, "An algorithm for profile and wavefront reduction of sparse matrices", 1986.
"""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.graph.traversal import measure_hops
from mcpls.support.pausable import Pausable

WIDEST = 64  # a subset of the frontier is one word
# A try is abandoned above this width. Up to it, another try may still get down to `WIDEST`.
_PROMISING = 76
# Each step scans all candidates for the next vertex. So beyond this many, only vertices of the
# frontier become candidates.
_MOST_CANDIDATES = 512
# This stands for 1 in costs and guides, which are integers so that all machines agree.
_FIXED_POINT = 1 << 12
_SMOOTHINGS = 24  # rounds of averaging, which break the ties between equal numbers of hops
# How much a unit of the guide counts, in sixteenths of a frontier vertex. No one value suits every
# graph, so each is tried, in both directions.
_PULLS = (16, 1, 64, 4)
_MOST_GUIDES = 24  # each starts from another vertex
_SCATTER = 0x9E3779B9  # 2³² over the golden ratio; its multiples spread those vertices out
_WORK_PER_TURN = 1 << 20  # a few milliseconds
# The estimated work of a step of the dynamic program, which grows by a quarter with each vertex of
# the frontier. One unit of it takes about as long as `_WORK_PER_STEP_UNIT` units of ordering.
_STEP_WORK = np.array([5**width // 4**width for width in range(_PROMISING + 1)])
_WORK_PER_STEP_UNIT = 10
_UNSEEN, _CANDIDATE, _REACHED = range(3)  # a reached vertex is in the frontier, or has been taken


class Order(NamedTuple):
    vertices: Array
    widths: Array  # of the frontier after each


def narrow_order(lists: Lists) -> Pausable[Order | None]:
    """Return the tried order that is cheapest for the dynamic program, or None if all are too wide.

    The graph must be connected. The tries end once they have cost more than that program would.
    """
    n = len(lists.starts) - 1
    work_per_try = 10 * len(lists.targets) + 100 * n + 10_000
    best = None
    least_cost = np.inf
    work = 0
    for attempt in range(_MOST_GUIDES):
        guide = yield from _guide(lists, attempt * _SCATTER % n)
        is_promising = best is not None
        for pull in (*_PULLS, *(-pull for pull in _PULLS)):
            order = _greedy_order(lists, guide * pull // 16)
            if order:
                is_promising = True
                cost = _STEP_WORK[order.widths].sum()
                if cost < least_cost and order.widths.max() <= WIDEST:
                    best, least_cost = order, cost
            turns_before = work // _WORK_PER_TURN
            work += work_per_try
            if work // _WORK_PER_TURN > turns_before:
                yield
        if work > _WORK_PER_STEP_UNIT * least_cost or (attempt > 0 and not is_promising):
            break
    return best


def _guide(lists: Lists, root: int) -> Pausable[Array]:
    """Return a number for each vertex that rises smoothly from `root` to the farthest vertex."""
    degrees = np.diff(lists.starts)
    near, farthest = measure_hops(lists, root)
    far, _ = measure_hops(lists, farthest)
    guide = (near - far).astype(np.int64) * _FIXED_POINT
    for _ in range(_SMOOTHINGS):
        sums = np.append(0, np.cumsum(guide[lists.targets]))
        guide = (guide + np.diff(sums[lists.starts])) // (degrees + 1)
        if _SMOOTHINGS * len(lists.targets) > _WORK_PER_TURN * 4:
            yield
    return guide


def _greedy_order(lists: Lists, guide: Array) -> Order | None:
    """Return the order that follows a guide.

    Return None if it misses a vertex, or gets wider than `_PROMISING`. It may exceed `WIDEST`.
    """
    n = len(guide)
    order = Order(np.empty(n, np.int64), np.empty(n, np.int64))
    # A vertex costs its guide, and 1 for each vertex of its closed neighbourhood not yet reached.
    costs = guide + (np.diff(lists.starts) + 1) * _FIXED_POINT
    marks = np.full(n, _UNSEEN, np.uint8)
    candidates = np.full(_MOST_CANDIDATES + n, np.argmin(guide))
    return order if _arrange(lists, costs, marks, candidates, order) else None


@inline
def _reach(lists: Lists, v: int, costs: Array, marks: Array, candidates: Array, size: int) -> int:
    """Mark v as reached, which makes it and its neighbours cheaper, and makes them candidates.

    `size` is the number of candidates. Return their new number.
    """
    if marks[v] == _UNSEEN:
        candidates[size] = v
        size += 1
    marks[v] = _REACHED
    costs[v] -= _FIXED_POINT
    for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
        costs[u] -= _FIXED_POINT
        if marks[u] == _UNSEEN and size < _MOST_CANDIDATES:
            marks[u] = _CANDIDATE
            candidates[size] = u
            size += 1
    return size


@inline
def _cheapest(costs: Array, candidates: Array) -> int:
    """Return the position of the first candidate of least cost."""
    best, least = 0, costs[candidates[0]]
    for at, v in enumerate(candidates):
        if costs[np.uint64(v)] < least:
            best, least = at, costs[np.uint64(v)]
    return best


@hot_kernel
def _arrange(lists: Lists, costs: Array, marks: Array, candidates: Array, order: Order) -> bool:
    """Fill `order` by always taking the cheapest candidate, starting with `candidates[0]`.

    Return False if the frontier gets too wide, or if the graph is not connected.
    """
    marks[candidates[0]] = _CANDIDATE
    size = 1
    width = 0
    for i in range(len(costs)):
        if not size:
            return False
        at = _cheapest(costs, candidates[:size])
        v = candidates[at]
        size -= 1
        candidates[at] = candidates[size]
        if marks[v] == _REACHED:
            width -= 1
        else:
            size = _reach(lists, v, costs, marks, candidates, size)
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            if marks[u] != _REACHED:
                size = _reach(lists, u, costs, marks, candidates, size)
                width += 1
        if width > _PROMISING:
            return False
        order.vertices[i], order.widths[i] = v, width
    return True
