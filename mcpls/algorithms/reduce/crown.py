"""The LP or crown rule: take an independent set whose neighbours can all be matched into it.

Such a set is called a *crown* here. A maximum matching of the graph's bipartite double finds all
crowns. Taking them solves a bipartite graph. In what is left of any other graph, an independent set
holds at most half of the vertices.

Sources:

- G. L. Nemhauser and L. E. Trotter, "Vertex packings: structural properties and algorithms", 1975.
- Y. Iwata, K. Oka and Y. Yoshida, "Linear-time FPT algorithms via network flow", 2014.
"""

from collections.abc import Generator

import numpy as np

from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.graph.matching import match, new_matching, reached

_OPEN, _TAKEN, _EXCLUDED = range(3)  # the fates of a vertex
_FINISHED = 2**31 - 1  # as a `low`, for a vertex that is not on the stack of Tarjan's method


def find_crowns(lists: Lists) -> Generator[int, None, Array]:
    """Return the vertices of all crowns, which can be taken together.

    At each pause it yields a bound on the independence number. The last is that of the linear
    program.
    """
    n = free = len(lists.starts) - 1
    matching = new_matching(n)
    for free in match(lists, matching, np.arange(n)):
        yield (n + free) // 2
    # The vertices that some maximum matching leaves free are a crown.
    fates = np.where(reached(matching, not free), _TAKEN, _OPEN).astype(np.uint8)
    _take_closed_sets(lists, matching.left_of, fates, np.zeros((5, n), np.int32))
    return np.flatnonzero(fates == _TAKEN)


@inline
def _take(lists: Lists, v: int, fates: Array) -> None:
    fates[v] = _TAKEN
    for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
        fates[u] = _EXCLUDED


@inline
def _is_crown(lists: Lists, left_of: Array, fates: Array, members: Array, low: Array) -> bool:
    """Tell whether `members` are open and independent, and hold all their open neighbours' mates.

    A vertex is open if it is neither taken nor excluded, and the mate of u in the matching is
    `left_of[u]`. The members are the vertices whose `low` is 0.
    """
    for v in members:
        if fates[v] != _OPEN:
            return False
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            if fates[u] == _OPEN and (low[u] == 0 or left_of[u] < 0 or low[left_of[u]] != 0):
                return False
    return True


@hot_kernel
def _take_closed_sets(lists: Lists, left_of: Array, fates: Array, scratch: Array) -> None:
    """Take the crowns that have exactly as many open neighbours as vertices.

    Draw an arc from each vertex to the mates of its neighbours. Such a crown is an independent set
    that no arc leaves. Tarjan's method finds the strongly connected components with the sinks
    first, and each is taken if it is a crown by then.
    """
    starts, targets = lists
    # `path` is the stack of the depth-first search, and `tried` counts the arcs that it has
    # followed from each vertex. `waiting` is the stack of vertices whose component is not complete.
    number, low, tried, path, waiting = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for v in range(len(fates)):
        low[v] = _FINISHED
        if fates[v] == _TAKEN:
            _take(lists, v, fates)
    count = size = 0
    for root in range(len(fates)):
        if fates[root] != _OPEN or number[root]:
            continue
        depth = 0
        path[0] = root
        while depth >= 0:
            v = as_int(path[depth])
            if not number[v]:
                count += 1
                number[v] = low[v] = count
                waiting[size] = v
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
