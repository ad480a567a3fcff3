"""The (1,k)-swap local search and its (1,2)-swap baseline. Both improve a bitset in place.

A vertex outside the clique is *tight* if exactly one member u is not its neighbour, and C[u] is the
set of those vertices. Any clique within C[u] can replace u.

Source of the baseline: D. V. Andrade, M. G. C. Resende and R. F. Werneck, "Fast local search for
the maximum independent set problem", 2012.
"""

import numpy as np

from mcpls.algorithms.paper.constructions import complete, complete_in
from mcpls.algorithms.paper.quasi_exact import quasi_exact
from mcpls.compiling.jit import Array, inline, subroutine
from mcpls.kernels.bits import (
    ZERO,
    contains,
    count,
    count_common,
    discard,
    fill,
    insert,
    list_members,
    list_word,
)


@inline
def _classify(adjacency: Array, clique: Array, members: Array, free: Array, tight: Array) -> None:
    """Find the outside vertices that miss no member (`free`) and exactly one (`tight`)."""
    fill(free, len(adjacency))
    for w in range(len(clique)):
        free[w] &= ~clique[w]
        tight[w] = ZERO
    for u in members:
        for w in range(len(clique)):
            row = adjacency[u, w]
            tight[w] = (tight[w] & row) | (free[w] & ~row)
            free[w] &= row


@inline
def _list_tight(tight: Array, row: Array, listed: Array) -> int:
    """Write C[u] to `listed` and return its size. `row` is u's row of the matrix."""
    size = 0
    for w in range(len(tight)):
        size = list_word(tight[w] & ~row[w], w, listed, size)
    return size


@subroutine
def swap_1_k(adjacency: Array, clique: Array) -> None:
    """Replace the member u that has the largest QE(C[u]) with that clique, while this gains.

    When no swap gains, the clique is completed, and the search goes on if that added a vertex.
    """
    n, words = adjacency.shape
    swap_1_k_in(adjacency, clique, np.empty((2, words), np.uint64), np.empty((3, n), np.int32))


@inline
def swap_1_k_in(adjacency: Array, clique: Array, sets: Array, lists: Array) -> None:
    """Do the work of `swap_1_k`, with two bitsets and three lists of n vertices as scratch."""
    free, tight = sets[0], sets[1]
    listed, swap, entering = lists[0], lists[1], lists[2]
    while True:
        members = listed[: list_members(clique, listed)]
        _classify(adjacency, clique, members, free, tight)
        tight_count = count(tight)
        leaving, best_size = -1, 1
        for u in members:
            if tight_count - count_common(tight, adjacency[u]) > best_size:
                size = quasi_exact(adjacency, swap[: _list_tight(tight, adjacency[u], swap)])
                if size > best_size:
                    leaving, best_size = u, size
                    swap, entering = entering, swap
        if leaving >= 0:
            discard(clique, leaving)
            for v in entering[:best_size]:
                insert(clique, v)
        elif count(free):
            complete_in(adjacency, clique, free)
        else:
            return


@inline
def _insert_first_pair(adjacency: Array, vertices: Array, clique: Array) -> bool:
    """Add the first adjacent pair of `vertices` to the clique. Return whether there was one."""
    for i in range(len(vertices)):
        for j in range(i + 1, len(vertices)):
            if contains(adjacency[vertices[i]], vertices[j]):
                insert(clique, vertices[i])
                insert(clique, vertices[j])
                return True
    return False


@subroutine
def swap_1_2(adjacency: Array, clique: Array) -> None:
    """Complete the clique, and swap a member for two vertices, until there is no such swap.

    The member is the first u whose C[u] holds an adjacent pair, and the first such pair replaces
    it.
    """
    n, words = adjacency.shape
    sets, lists = np.empty((2, words), np.uint64), np.empty((2, n), np.int32)
    free, tight = sets[0], sets[1]
    listed, swap = lists[0], lists[1]
    while True:
        complete(adjacency, clique)
        members = listed[: list_members(clique, listed)]
        _classify(adjacency, clique, members, free, tight)
        for u in members:
            size = _list_tight(tight, adjacency[u], swap)
            if _insert_first_pair(adjacency, swap[:size], clique):
                discard(clique, u)
                break
        else:
            return
