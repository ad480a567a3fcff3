"""Peeling a graph by degree, which orders it so that every vertex has few later neighbours."""

import numpy as np

from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, kernel


@kernel
def peel(lists: Lists) -> tuple[Array, Array, Lists]:
    """The order of removal, each vertex's core number, and the lists of later neighbours.

    Level by level: vertices whose degree falls to the level join the queue at once.
    """
    n = len(lists.starts) - 1
    degrees, waiting = np.empty(n, np.int32), np.empty(n, np.int32)
    for v in range(n):
        degrees[v], waiting[v] = lists.starts[v + 1] - lists.starts[v], v
    order = np.empty(n, np.int64)
    level = done = queued = 0
    remaining = n
    while done < n:
        kept = 0
        for v in waiting[:remaining]:
            if degrees[v] == level:
                order[queued] = v
                queued += 1
            elif degrees[v] > level:
                waiting[kept] = v
                kept += 1
        remaining = kept
        while done < queued:
            v = order[done]
            done += 1
            for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                if degrees[u] > level:
                    degrees[u] -= 1
                    if degrees[u] == level:
                        order[queued] = u
                        queued += 1
        level += 1

    positions = waiting
    for i in range(n):
        positions[order[i]] = i
    starts, targets = np.zeros(n + 1, np.int64), np.empty(len(lists.targets) // 2 + 1, np.int32)
    size = 0
    for v in range(n):
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            targets[size] = u
            size += positions[u] > positions[v]
        starts[v + 1] = size
    return order, degrees, Lists(starts, targets[:size])
