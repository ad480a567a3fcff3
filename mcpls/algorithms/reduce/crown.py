"""The LP or crown rule: take an independent set whose neighbours can all be matched into it.

A maximum matching of the bipartite double finds all crowns (Nemhauser and Trotter; Iwata, Oka and
Yoshida). That solves a bipartite graph, and leaves any other with at most half of it in a set.
"""

from collections.abc import Generator

import numpy as np

from mcpls.graph.lists import Lists
from mcpls.graph.matching import match, new_matching, reached
from mcpls.kernels.jit import Array, as_int, hot_kernel, inline

_OPEN, _TAKEN, _COVERED = range(3)
_FINISHED = 2**31 - 1


def find_crowns(lists: Lists) -> Generator[int, None, Array]:
    """Yields bounds on the independence number, at last that of the LP, and returns the crowns."""
    n = free = len(lists.starts) - 1
    matching = new_matching(n)
    for free in match(lists, matching, np.arange(n)):
        yield (n + free) // 2
    fates = reached(matching, not free).astype(np.uint8)
    _take_closed_sets(lists, matching.left_of, fates, np.zeros((5, n), np.int32))
    return np.flatnonzero(fates == _TAKEN)


@inline
def _take(lists: Lists, v: int, fates: Array) -> None:
    fates[v] = _TAKEN
    for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
        fates[u] = _COVERED


@inline
def _is_crown(lists: Lists, left_of: Array, fates: Array, members: Array, low: Array) -> bool:
    """Whether the members, whose `low` is 0, are independent and their neighbours' mates."""
    for v in members:
        if fates[v] != _OPEN:
            return False
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            if fates[u] == _OPEN and (low[u] == 0 or left_of[u] < 0 or low[left_of[u]] != 0):
                return False
    return True


@hot_kernel
def _take_closed_sets(lists: Lists, left_of: Array, fates: Array, scratch: Array) -> None:
    """Tarjan's components of the arcs from a vertex to its neighbours' mates, sinks first."""
    starts, targets = lists
    number, low, tried, path, waiting = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for v in range(len(fates)):
        low[v] = _FINISHED
        if fates[v] == _TAKEN:
            _take(lists, v, fates)
    count = size = 0
    for root in range(len(fates)):
        depth, path[0] = (0 if fates[root] == _OPEN and not number[root] else -1), root
        while depth >= 0:
            v = as_int(path[depth])
            if not number[v]:
                count += 1
                number[v], low[v], waiting[size] = count, count, v
                size += 1
            if starts[v] + tried[v] < starts[v + 1]:
                u = targets[starts[v] + tried[v]]
                mate = left_of[u]
                if fates[u] == _OPEN and mate >= 0:
                    if not number[mate]:
                        depth += 1
                        path[depth] = mate
                        continue
                    low[v] = min(low[v], low[mate])
                tried[v] += 1
                continue
            depth -= 1
            if low[v] == number[v]:
                end = size
                while low[v]:
                    size -= 1
                    low[waiting[size]] = 0
                is_crown = _is_crown(lists, left_of, fates, waiting[size:end], low)
                for member in waiting[size:end]:
                    low[member] = _FINISHED
                    if is_crown:
                        _take(lists, as_int(member), fates)
