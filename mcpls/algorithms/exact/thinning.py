"""Dropping the candidates that have too few neighbours among the others to be in a large clique."""

import numpy as np

from mcpls.algorithms.exact.tree import Tree
from mcpls.compiling.jit import Array, as_int, inline
from mcpls.kernels.bits import discard, list_members, popcount


@inline
def thin_out(matrix: Array, tree: Tree, depth: int, least_degree: int) -> int:
    """Drop a node's candidates until each has at least `least_degree` neighbours among the others.

    Return how many stay, or 0 as soon as no more than `least_degree` are left.
    """
    words, candidates, listed = tree.levels[depth].words, tree.candidates[depth], tree.listed
    size = before = list_members(candidates[:words], listed)
    while size > least_degree:
        used_words = np.uint64((listed[size - 1] >> 6) + 1)
        tree.state[0].work += size * (2 + as_int(used_words) // 8)
        # The last vertices have the lowest degrees, and their removal lowers those of the others.
        for i in range(before - 1, -1, -1):
            v = as_int(listed[i])
            row = np.uint64(v * words)
            degree = 0
            for w in range(used_words):
                degree += popcount(candidates[w] & matrix[row + w])
            if degree < least_degree:
                discard(candidates, v)
                size -= 1
                if size <= least_degree:
                    return 0
        if size == before:
            return size
        before = list_members(candidates[:words], listed)
    return 0
