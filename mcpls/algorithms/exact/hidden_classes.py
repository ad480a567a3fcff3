"""A colouring with few large classes, as graphs of constraint problems and matchings have."""

import numpy as np

from mcpls.algorithms.subproblem import Stage
from mcpls.kernels.bits import members_of
from mcpls.kernels.jit import Array

_TRIES = 3  # for a class, while it is too small
_CELLS_PER_TURN = 1 << 20


def find_classes(adjacency: Array, most: int) -> Stage[Array | None]:
    """The class of each vertex. None as soon as it seems that `most` classes will not do."""
    n, words = adjacency.shape
    parts, left, cells = np.empty(n, np.int32), np.arange(64 * words) < n, 0
    for part in range(most):
        vertices = np.flatnonzero(left)
        best = _first_fit(adjacency, left)
        for v in vertices[:: 1 + len(vertices) // _TRIES]:
            best = max(best, _grow(adjacency, left, v), key=len)
            if (cells := cells + 4 * len(vertices) * words) > _CELLS_PER_TURN:
                cells = 0
                yield
            if len(best) * (most - part) >= len(vertices):
                break
        else:
            return None
        parts[best], left[best] = part, False
        if not left.any():
            return parts
    return None


def _first_fit(adjacency: Array, left: Array) -> Array:
    """An independent set in the graph's own order, which often lists the classes."""
    open_to, chosen = _as_bits(left), []
    while len(candidates := members_of(open_to)):
        chosen.append(candidates[0])
        _take(adjacency, open_to, candidates[0])
    return np.array(chosen)


def _grow(adjacency: Array, left: Array, v: int) -> Array:
    """An independent set around v, each time by the candidate that keeps most others."""
    open_to, chosen = _as_bits(left), []
    while True:
        chosen.append(v)
        _take(adjacency, open_to, v)
        candidates = members_of(open_to)
        degrees = np.bitwise_count(adjacency[candidates] & open_to).sum(axis=1)
        if not degrees.any():
            return np.append(chosen, candidates)
        v = candidates[np.argmin(degrees)]


def _as_bits(mask: Array) -> Array:
    return np.packbits(mask, bitorder="little").view(np.uint64)


def _take(adjacency: Array, open_to: Array, v: int) -> None:
    open_to &= ~adjacency[v]
    open_to[v >> 6] &= ~np.uint64(1 << int(v & 63))
