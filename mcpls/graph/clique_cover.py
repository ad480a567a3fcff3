"""A greedy cover of a graph's edges by maximal cliques.

Each clique starts from an edge that no earlier one holds. It then grows by the common neighbour
that has the most such edges to it, which is that candidate's *gain*, until there is no common
neighbour left. The rule is written twice, for the two forms of a graph.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.graph import DenseGraph, Graph
from mcpls.graph.lists import Lists
from mcpls.kernels.bits import contains, list_members, lowest_bit

_FIRST_ROOM = 1 << 12  # the arrays of the result start small, and are doubled when they are full


class Cliques(NamedTuple):
    """Clique i is `members[starts[i] : starts[i + 1]]`."""

    starts: Array  # int64
    members: Array  # int32


def cover_edges(graph: Graph) -> Cliques:
    """Return maximal cliques such that each edge lies in at least one."""
    n = graph.n
    candidates = np.empty(n, np.int32)
    gains = np.zeros(n, np.int32)
    if isinstance(graph, DenseGraph):
        matrix = graph.matrix()
        add_cliques = partial(_add_cliques_of_matrix, matrix, matrix.copy())
    else:
        lists = graph.lists()
        is_uncovered = np.ones(len(lists.targets), np.int8)
        marks = np.zeros(n, np.int8)
        add_cliques = partial(_add_cliques_of_lists, lists, is_uncovered, marks)

    room = _FIRST_ROOM + n
    cliques = Cliques(np.zeros(room, np.int64), np.empty(room, np.int32))
    vertex = count = 0
    while True:
        vertex, count = add_cliques(candidates, gains, cliques, vertex, count)
        if vertex == n:
            return Cliques(cliques.starts[: count + 1], cliques.members[: cliques.starts[count]])
        cliques = Cliques(*(np.concatenate([array, array]) for array in cliques))


@inline
def _best_candidate(candidates: Array, count: int, gains: Array) -> int:
    """Return the first candidate with the largest gain."""
    best = candidates[0]
    for i in range(1, count):
        if gains[candidates[i]] > gains[best]:
            best = candidates[i]
    return best


@hot_kernel
def _add_cliques_of_matrix(
    matrix: Array,
    uncovered: Array,
    candidates: Array,
    gains: Array,
    cliques: Cliques,
    first: int,
    count: int,
) -> tuple[int, int]:
    """Add cliques from the vertex `first` on, until all edges are covered or `cliques` is full.

    `uncovered` is the matrix of the edges that no clique holds yet, and `count` is the number of
    cliques so far. Return the vertex to go on from and the new number of cliques.
    """
    n, words = matrix.shape
    for v in range(first, n):
        for w in range(words):
            while uncovered[v, w]:
                start = end = cliques.starts[count]
                if start + n >= len(cliques.members):
                    return v, count
                left = list_members(matrix[v], candidates)
                for i in range(left):
                    gains[candidates[i]] = contains(uncovered[v], candidates[i])
                cliques.members[end] = v
                end += 1
                added = 64 * w + lowest_bit(uncovered[v, w])
                while left:
                    cliques.members[end] = added
                    end += 1
                    kept = 0
                    for i in range(left):
                        u = candidates[i]
                        candidates[kept] = u
                        kept += contains(matrix[added], u)
                        gains[u] += contains(uncovered[added], u)
                    left = kept
                    added = _best_candidate(candidates, left, gains)
                _cover_in_matrix(uncovered, cliques.members[start:end])
                count += 1
                cliques.starts[count] = end
    return n, count


@inline
def _cover_in_matrix(uncovered: Array, clique: Array) -> None:
    """Record that the edges of `clique` are covered."""
    for v in clique:
        for u in clique:
            uncovered[v, u >> 6] &= ~(np.uint64(1) << np.uint64(u & 63))


@hot_kernel
def _add_cliques_of_lists(
    lists: Lists,
    is_uncovered: Array,
    marks: Array,
    candidates: Array,
    gains: Array,
    cliques: Cliques,
    first: int,
    count: int,
) -> tuple[int, int]:
    """Do what `_add_cliques_of_matrix` does. `is_uncovered` has a flag for each list entry."""
    starts, targets = lists
    n = len(starts) - 1
    for v in range(first, n):
        degree = starts[v + 1] - starts[v]
        for entry in range(starts[v], starts[v + 1]):
            if not is_uncovered[entry]:
                continue
            start = end = cliques.starts[count]
            if start + degree + 1 >= len(cliques.members):
                return v, count
            left = degree
            for i in range(degree):
                candidates[i] = targets[starts[v] + i]
                gains[candidates[i]] = is_uncovered[starts[v] + i]
            cliques.members[end] = v
            end += 1
            added = targets[entry]
            while left:
                cliques.members[end] = added
                end += 1
                left = _keep_neighbours(lists, is_uncovered, marks, added, candidates, left, gains)
                added = _best_candidate(candidates, left, gains)
            _cover_in_lists(lists, is_uncovered, marks, cliques.members[start:end])
            count += 1
            cliques.starts[count] = end
    return n, count


@inline
def _keep_neighbours(
    lists: Lists,
    is_uncovered: Array,
    marks: Array,
    v: int,
    candidates: Array,
    count: int,
    gains: Array,
) -> int:
    """Keep the candidates that are neighbours of v, update their gains, and return how many."""
    # A neighbour is marked with 1, or with 2 if its edge to v is not covered yet.
    for entry in range(lists.starts[v], lists.starts[v + 1]):
        marks[lists.targets[entry]] = 1 + is_uncovered[entry]
    kept = 0
    for i in range(count):
        u = candidates[i]
        if marks[u]:
            gains[u] += marks[u] - 1
            candidates[kept] = u
            kept += 1
    for entry in range(lists.starts[v], lists.starts[v + 1]):
        marks[lists.targets[entry]] = 0
    return kept


@inline
def _cover_in_lists(lists: Lists, is_uncovered: Array, marks: Array, clique: Array) -> None:
    """Record that the edges of `clique` are covered. `marks` is all zero before and after."""
    for v in clique:
        marks[v] = 1
    for v in clique:
        for entry in range(lists.starts[v], lists.starts[v + 1]):
            if marks[lists.targets[entry]]:
                is_uncovered[entry] = 0
    for v in clique:
        marks[v] = 0
