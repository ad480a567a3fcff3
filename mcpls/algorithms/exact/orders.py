"""The order of the vertices, which decides how well a greedy colouring bounds a clique."""

import numpy as np

from mcpls.algorithms.subproblem import Stage
from mcpls.graph.matrix import copy_induced_rows, empty_matrix
from mcpls.kernels.bits import count, discard, fill, lowest_bit
from mcpls.kernels.counters import RETIRED, decrement, first_least
from mcpls.kernels.jit import Array, hot_kernel, kernel

_CELLS_PER_TURN = 1 << 21


def by_parts(parts: Array) -> Array:
    """The largest classes first, so that the last one makes few branches."""
    return np.lexsort((parts, -np.bincount(parts)[parts]))


def smallest_last(adjacency: Array) -> Stage[Array]:
    """An order in which each vertex has the least degree among those up to it."""
    n, words = adjacency.shape
    height = 1 + _CELLS_PER_TURN // n
    order = np.empty(n, np.int64)
    degrees = np.full(64 * words, RETIRED).astype(np.uint32)
    left = np.empty(words, np.uint64)
    for done in range(0, n, 8 * height):
        _peel(adjacency, degrees, left, order, done, min(n, done + 8 * height))
        if done:
            yield
    return order


def in_order(adjacency: Array, order: Array) -> Stage[Array]:
    n = len(order)
    height, ordered = 1 + _CELLS_PER_TURN // n, empty_matrix(n)
    for done in range(0, n, height):
        copy_induced_rows(adjacency, order, ordered, done, min(n, done + height))
        if done:
            yield
    return ordered


@hot_kernel
def _peel(
    adjacency: Array, degrees: Array, left: Array, order: Array, done: int, stop: int
) -> None:
    n, words = adjacency.shape
    if done == 0:
        fill(left, n)
        for v in range(n):
            degrees[v] = count(adjacency[v])
    for i in range(done, stop):
        v = order[n - 1 - i] = first_least(degrees)
        degrees[v] = RETIRED
        discard(left, v)
        for w in range(words):
            decrement(degrees, w, adjacency[v, w] & left[w])


@kernel
def count_colours(adjacency: Array, weights: Array | None) -> int:
    """Colour greedily in the graph's own order, which often follows its structure.

    With weights, a colour counts as much as its heaviest vertex.
    """
    n, words = adjacency.shape
    uncoloured, open_to = np.empty(words, np.uint64), np.empty(words, np.uint64)
    fill(uncoloured, n)
    colours = 0
    while count(uncoloured):
        heaviest = 1
        for w in range(words):
            open_to[w] = uncoloured[w]
        for w in range(words):
            while open_to[w]:
                v = 64 * w + lowest_bit(open_to[w])
                discard(uncoloured, v)
                discard(open_to, v)
                if weights is not None:
                    heaviest = max(heaviest, weights[v])
                for later in range(w, words):
                    open_to[later] &= ~adjacency[v, later]
        colours += heaviest
    return colours
