"""Maximum matchings in a graph's bipartite double, which has each vertex on both sides."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, as_int, hot_kernel, inline

UNMATCHED = -1
_WORK_PER_TURN = 1 << 21


class Matching(NamedTuple):
    """At the end, `seen_in` is highest where alternating paths lead from the free left."""

    left_of: Array  # the mate of each right vertex
    seen_in: Array  # the last phase that came to each left vertex
    ahead: Array  # the entries of its list that are known to be matched
    stack: Array  # rows (left vertex, entries tried)


def new_matching(n: int) -> Matching:
    zeros = np.zeros((2, n), np.int32)
    return Matching(
        np.full(n, UNMATCHED, np.int32), zeros[0], zeros[1], np.empty((n + 1, 2), np.int32)
    )


def match(lists: Lists, matching: Matching, free: Array) -> Iterator[int]:
    """Match the left vertices `free` by Pothen and Fan's phases. Yields how many are still free."""
    free, phase = free.astype(np.int32), 0
    while True:
        phase, done, kept = phase + 1, 0, 0
        while done < len(free):
            done, kept = _augment(lists, matching, free, done, kept, phase)
            yield len(free) - done + kept
        if kept == len(free):
            return
        free = free[:kept]


def reached(matching: Matching, is_perfect: bool) -> Array:
    """A mask of the left vertices that some maximum matching leaves free."""
    return (matching.seen_in == matching.seen_in.max(initial=0)) & (not is_perfect)


@inline
def _tried(first: int, size: int, count: int, phase: int) -> int:
    """Phases go through a list in turn forwards and backwards, which makes them far fewer."""
    return first + count - 1 if phase & 1 else first + size - count


@hot_kernel
def _augment(
    lists: Lists, matching: Matching, free: Array, done: int, kept: int, phase: int
) -> tuple[int, int]:
    """Search for disjoint augmenting paths from `free[done:]`; keep in front those without one."""
    starts, targets = lists
    left_of, seen_in, ahead, stack = matching
    work = 0
    while done < len(free) and work < _WORK_PER_TURN:
        root = free[done]
        done, depth, found = done + 1, 0, UNMATCHED
        stack[0, 0], stack[0, 1], seen_in[root] = root, 0, phase
        while depth >= 0 and found == UNMATCHED:
            v = np.uint32(stack[depth, 0])
            first, size = starts[v], starts[v + np.uint32(1)] - starts[v]
            while ahead[v] < size and found == UNMATCHED:
                u = as_int(targets[first + ahead[v]])
                found = u if left_of[u] == UNMATCHED else UNMATCHED
                ahead[v] += 1
            work += 4
            if found == UNMATCHED:
                if stack[depth, 1] == size:
                    depth -= 1
                    continue
                stack[depth, 1] += 1
                mate = left_of[targets[_tried(first, size, stack[depth, 1], phase)]]
                if seen_in[mate] != phase:
                    depth += 1
                    stack[depth, 0], stack[depth, 1], seen_in[mate] = mate, 0, phase
        if found == UNMATCHED:
            free[kept] = root
            kept += 1
            continue
        left_of[found] = stack[depth, 0]
        for level in range(depth):
            w = stack[level, 0]
            left_of[
                targets[_tried(starts[w], starts[w + 1] - starts[w], stack[level, 1], phase)]
            ] = w
    return done, kept
