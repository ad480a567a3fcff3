"""A bound for independent sets on lists."""

import numpy as np

from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, kernel


@kernel
def cover_by_cliques(lists: Lists) -> Array:
    """One vertex from each clique of a greedy partition. No independent set is larger."""
    n = len(lists.starts) - 1
    covered, leaders = np.zeros(n, np.uint8), np.empty(n, np.int64)
    links = np.zeros(n, np.int32)  # to the clique being built, not counting its leader
    size = 0
    for leader in range(n):
        if covered[leader]:
            continue
        covered[leader], leaders[size] = 1, leader
        size += 1
        neighbours = lists.targets[lists.starts[leader] : lists.starts[leader + 1]]
        for v in neighbours:
            links[v] = 0
        joined = 0
        for v in neighbours:
            if not covered[v] and links[v] == joined:
                covered[v] = 1
                joined += 1
                for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                    links[u] += 1
    return leaders[:size]
