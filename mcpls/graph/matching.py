"""Maximum matchings in a graph's bipartite double, which has each vertex on both sides.

The search runs in phases. Each phase looks for disjoint augmenting paths by a depth-first search
from every free left vertex, and at each vertex first looks ahead for a free neighbour. The method
is from Pothen and Fan, "Computing the Block Triangular Form of a Sparse Matrix" (1990).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists

_UNMATCHED = -1
_VISITS_PER_TURN = 1 << 19  # visits of vertices between two pauses


class Matching(NamedTuple):
    """A matching, and the state of the search for a larger one."""

    left_of: Array  # the mate of each right vertex
    seen_in: Array  # the last phase that came to each left vertex
    ahead: Array  # for each left vertex, how many of its first neighbours are known to be matched
    path: Array  # the left vertices on the current path, by depth
    tried: Array  # for each of those, how many of its neighbours the search has followed


def new_matching(n: int) -> Matching:
    """Return an empty matching for a graph of n vertices."""
    return Matching(
        left_of=np.full(n, _UNMATCHED, np.int32),
        seen_in=np.zeros(n, np.int32),
        ahead=np.zeros(n, np.int32),
        path=np.empty(n + 1, np.int32),
        tried=np.empty(n + 1, np.int32),
    )


def match(lists: Lists, matching: Matching, free: Array) -> Iterator[int]:
    """Match as many as possible of the left vertices `free`.

    At each pause, and at the end, yield how many of them are still free.
    """
    free = free.astype(np.int32)
    phase = 0
    while True:
        phase += 1
        done = failed = 0
        while done < len(free):
            done, failed = _augment(lists, matching, free, done, failed, phase)
            yield len(free) - done + failed
        if failed == len(free):
            return
        free = free[:failed]


def reached(matching: Matching, is_perfect: bool) -> Array:
    """Return a mask of the left vertices that some maximum matching leaves free.

    These are the ones that the last phase of `match` came to. `is_perfect` says that it left no
    vertex free, and then there are none.
    """
    if is_perfect:
        return np.zeros(len(matching.seen_in), bool)
    return matching.seen_in == matching.seen_in.max(initial=0)


@inline
def _last_tried(first: int, degree: int, tried: int, phase: int) -> int:
    """Return the entry that was tried last, in a list that begins at the entry `first`.

    Odd phases go through a list forwards and even ones backwards, which makes them far fewer.
    """
    return first + tried - 1 if phase & 1 else first + degree - tried


@hot_kernel
def _augment(
    lists: Lists, matching: Matching, free: Array, done: int, failed: int, phase: int
) -> tuple[int, int]:
    """Go on with a phase from `free[done]` for one turn, and return the new `done` and `failed`.

    The vertices from which no augmenting path was found are collected in `free[:failed]`.
    """
    starts, targets = lists
    left_of, seen_in, ahead, path, tried = matching
    visits = 0
    while done < len(free) and visits < _VISITS_PER_TURN:
        root = free[done]
        done += 1
        seen_in[root] = phase
        path[0] = root
        tried[0] = 0
        depth = 0
        found = _UNMATCHED  # a free right vertex, which ends an augmenting path
        while depth >= 0 and found == _UNMATCHED:
            visits += 1
            v = np.uint32(path[depth])
            first = starts[v]
            degree = starts[v + np.uint32(1)] - first
            while ahead[v] < degree and found == _UNMATCHED:
                u = as_int(targets[first + ahead[v]])
                found = u if left_of[u] == _UNMATCHED else _UNMATCHED
                ahead[v] += 1
            if found == _UNMATCHED:
                if tried[depth] == degree:
                    depth -= 1
                    continue
                tried[depth] += 1
                mate = left_of[targets[_last_tried(first, degree, tried[depth], phase)]]
                if seen_in[mate] != phase:
                    seen_in[mate] = phase
                    depth += 1
                    path[depth] = mate
                    tried[depth] = 0
        if found == _UNMATCHED:
            free[failed] = root
            failed += 1
            continue
        # Each left vertex on the path takes the right vertex through which the path left it.
        left_of[found] = path[depth]
        for level in range(depth):
            left = path[level]
            entry = _last_tried(starts[left], starts[left + 1] - starts[left], tried[level], phase)
            left_of[targets[entry]] = left
    return done, failed
