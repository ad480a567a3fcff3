"""Colourings of the graph of compatible pairs, as a matrix.

The vertices of one colour *class* are in conflict with each other, so a set holds at most one of
them. `partition` does the same job on the lists of the conflicts.
"""

import numpy as np

from mcpls.algorithms.weights import weight_of
from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.kernels.bits import count, discard, fill, lowest_bit, members_of
from mcpls.support.pausable import Pausable

_STARTS = 3  # vertices from which a class is grown, at most, before the search gives up
_CELLS_PER_TURN = 1 << 20  # words of the matrix, which take a few milliseconds to read


def count_colours(adjacency: Array, weights: Array | None) -> int:
    """Return the number of colours of a greedy colouring, which bounds every clique.

    It goes in the graph's own order, which often follows its structure. With weights, a colour
    counts as much as its heaviest vertex.
    """
    n, words = adjacency.shape
    sets, members = np.empty((2, words), np.uint64), np.empty(n, np.int64)
    return _count_colours(adjacency, weights, sets, members)


def find_classes(adjacency: Array, most: int) -> Pausable[Array | None]:
    """Look for a colouring with few large classes, as the graphs of constraint problems have.

    Return the class of each vertex, or None as soon as it seems that `most` classes will not do.
    """
    n, words = adjacency.shape
    classes = np.empty(n, np.int32)
    is_left = np.arange(64 * words) < n
    cells = 0
    for number in range(most):
        vertices = np.flatnonzero(is_left)
        members = np.empty(n, np.int64)
        best = members[: _list_first_class(adjacency, _as_bits(is_left), members)]
        for v in vertices[:: 1 + len(vertices) // _STARTS]:
            best = max(best, _grow_class(adjacency, is_left, v), key=len)
            cells += 4 * len(vertices) * words
            if cells > _CELLS_PER_TURN:
                cells = 0
                yield
            # A class is large enough if the remaining ones, at its size, would hold all the rest.
            if len(best) * (most - number) >= len(vertices):
                break
        else:
            return None
        classes[best] = number
        is_left[best] = False
        if not is_left.any():
            return classes
    return None


@inline
def _first_fit(adjacency: Array, fitting: Array, members: Array) -> int:
    """Write a greedy class among the bitset `fitting` to `members`, and return its size.

    Each vertex in turn joins unless it is adjacent to a member. `fitting` is empty afterwards.
    """
    words = len(fitting)
    size = 0
    for w in range(words):
        while fitting[w]:
            v = 64 * w + lowest_bit(fitting[w])
            members[size] = v
            size += 1
            discard(fitting, v)
            for later in range(w, words):
                fitting[later] &= ~adjacency[v, later]
    return size


@hot_kernel
def _list_first_class(adjacency: Array, fitting: Array, members: Array) -> int:
    """Let Python call `_first_fit`."""
    return _first_fit(adjacency, fitting, members)


@hot_kernel
def _count_colours(adjacency: Array, weights: Array | None, sets: Array, members: Array) -> int:
    uncoloured, fitting = sets[0], sets[1]
    fill(uncoloured, len(adjacency))
    total = 0
    while count(uncoloured):
        for w in range(len(fitting)):
            fitting[w] = uncoloured[w]
        heaviest = 1
        for i in range(_first_fit(adjacency, fitting, members)):
            discard(uncoloured, members[i])
            heaviest = max(heaviest, weight_of(weights, members[i]))
        total += heaviest
    return total


def _grow_class(adjacency: Array, is_left: Array, v: int) -> Array:
    """Return a class that is grown from v, each time by the candidate that keeps most others."""
    fitting = _as_bits(is_left)
    chosen = []
    while True:
        chosen.append(v)
        fitting &= ~adjacency[v]
        fitting[v >> 6] &= ~np.uint64(1 << int(v & 63))
        candidates = members_of(fitting)
        degrees = np.bitwise_count(adjacency[candidates] & fitting).sum(axis=1)
        if not degrees.any():
            return np.append(chosen, candidates)
        v = candidates[np.argmin(degrees)]


def _as_bits(mask: Array) -> Array:
    return np.packbits(mask, bitorder="little").view(np.uint64)
