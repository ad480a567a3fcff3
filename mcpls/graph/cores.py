"""Peeling a graph: removing a vertex of least degree again and again.

Each vertex then has few neighbours that are removed after it. On a matrix, this gives the order of
Matula and Beck, "Smallest-last ordering and clustering and graph coloring algorithms" (1983). On
lists, vertices are only removed by rising core number, which is the largest k such that the vertex
lies in a subgraph whose degrees are all at least k.
"""

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel
from mcpls.graph.lists import Lists
from mcpls.kernels.bits import count, discard, fill
from mcpls.kernels.counters import RETIRED, decrement, first_least
from mcpls.support.pausable import Pausable

_CELLS_PER_TURN = 1 << 24  # cells of the matrix that are peeled between two pauses


def peel(lists: Lists) -> tuple[Array, Array]:
    """Return the vertices in the order of their removal, and each vertex's core number."""
    n = len(lists.starts) - 1
    order = np.empty(n + 1, np.int64)  # the kernel writes one place past the end of its queue
    cores = np.empty(n, np.int32)
    _peel_lists(lists, order, cores, np.empty(n, np.int32))
    return order[:n], cores


def earlier_neighbours(lists: Lists, vertices: Array) -> Lists:
    """Renumber `vertices` in their order, and return each one's neighbours of a lower number."""
    numbers = np.full(len(lists.starts) - 1, len(vertices), np.int32)
    numbers[vertices] = np.arange(len(vertices), dtype=np.int32)
    starts = np.zeros(len(vertices) + 1, np.int64)
    targets = np.empty(len(lists.targets) // 2 + 1, np.int32)
    _list_earlier(lists, vertices, numbers, Lists(starts, targets))
    return Lists(starts, targets[: starts[-1]])


@hot_kernel
def _peel_lists(lists: Lists, order: Array, degrees: Array, waiting: Array) -> None:
    """Write the order of removal to `order`, and the core numbers to `degrees`.

    For each level from 0 up, remove the vertices of that degree. `order` serves as their queue, and
    a vertex whose degree falls to the level joins it at once. `waiting` is scratch space.
    """
    n = len(degrees)
    for v in range(n):
        degrees[v] = lists.starts[v + 1] - lists.starts[v]
        waiting[v] = v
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
                # This avoids branches: u is always written, but stays only if it fell to the level.
                degree = degrees[np.uint32(u)]
                degrees[np.uint32(u)] = degree - (degree > level)
                order[np.uint64(queued)] = u
                queued += degree == level + 1
        level += 1


@hot_kernel
def _list_earlier(lists: Lists, vertices: Array, numbers: Array, earlier: Lists) -> None:
    """Fill `earlier` for `earlier_neighbours`. `numbers` has the new number of each vertex."""
    size = 0
    for i, v in enumerate(vertices):
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            number = numbers[np.uint32(u)]
            # This avoids a branch: the number is always written, but stays only if it is lower.
            earlier.targets[np.uint64(size)] = number
            size += number < i
        earlier.starts[i + 1] = size


def smallest_last(matrix: Array) -> Pausable[Array]:
    """Return an order in which each vertex has the least degree among those up to it."""
    n, words = matrix.shape
    rows_per_turn = 8 * (1 + _CELLS_PER_TURN // 8 // n)
    order = np.empty(n, np.int64)
    degrees = np.full(64 * words, RETIRED).astype(np.uint32)
    remaining = np.empty(words, np.uint64)
    for done in range(0, n, rows_per_turn):
        _peel_rows(matrix, degrees, remaining, order, done, min(n, done + rows_per_turn))
        if done:
            yield
    return order


@hot_kernel
def _peel_rows(
    matrix: Array, degrees: Array, remaining: Array, order: Array, done: int, stop: int
) -> None:
    """Make the removals from number `done` up to `stop`, and fill `order` from its end.

    `degrees` and the bitset `remaining` carry the state from call to call. The first sets them up.
    """
    n, words = matrix.shape
    if done == 0:
        fill(remaining, n)
        for v in range(n):
            degrees[v] = count(matrix[v])
    for i in range(done, stop):
        v = first_least(degrees)
        order[n - 1 - i] = v
        degrees[v] = RETIRED
        discard(remaining, v)
        for w in range(words):
            decrement(degrees, w, matrix[v, w] & remaining[w])
