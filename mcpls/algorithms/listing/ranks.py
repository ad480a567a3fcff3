"""A graph as the enumerator sees it: ranked, and without the vertices of no wanted clique."""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel
from mcpls.graph.cores import earlier_neighbours, peel
from mcpls.graph.lists import Lists


class Ranks(NamedTuple):
    """All but `vertices` speak of ranks. Each list is in ascending order."""

    vertices: Array  # the vertex of each rank
    lower: Lists
    higher: Lists
    colours: Array  # of a greedy colouring in the order of the ranks


def rank_by_peeling(lists: Lists, least_size: int) -> Ranks:
    """Rank the innermost core first, and drop the cores without a clique of `least_size`."""
    order, cores = peel(lists)
    return rank_in_order(lists, order[cores[order] >= min(least_size - 1, len(order))][::-1])


def rank_in_order(lists: Lists, vertices: Array) -> Ranks:
    vertices = np.ascontiguousarray(vertices, np.int64)
    higher = _transposed(earlier_neighbours(lists, vertices))
    lower = _transposed(higher)
    colours = np.empty(len(vertices), np.int32)
    _colour(lower, colours, np.full(len(vertices) + 1, -1, np.int32))
    return Ranks(vertices.astype(np.int32), lower, higher, colours)


def _transposed(lists: Lists) -> Lists:
    """Return lists in which u has v if v had u. They come out sorted."""
    n = len(lists.starts) - 1
    starts, targets = np.zeros(n + 2, np.int64), np.empty(len(lists.targets), np.int32)
    _transpose(lists, starts, targets)
    return Lists(starts[:-1], targets)


@hot_kernel
def _transpose(lists: Lists, starts: Array, targets: Array) -> None:
    """Sort by counting. The counts are kept two places further on, and end up in their places."""
    for u in lists.targets:
        starts[np.uint32(u) + np.uint32(2)] += 1
    for v in range(2, len(starts)):
        starts[v] += starts[v - 1]
    for v in range(len(starts) - 2):
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            targets[np.uint64(starts[np.uint64(u + 1)])] = v
            starts[np.uint64(u + 1)] += 1


@hot_kernel
def _colour(lower: Lists, colours: Array, barred_for: Array) -> None:
    for v in range(len(colours)):
        for u in lower.targets[lower.starts[v] : lower.starts[v + 1]]:
            barred_for[np.uint32(colours[np.uint32(u)])] = v
        colour = 0
        while barred_for[colour] == v:
            colour += 1
        colours[v] = colour
