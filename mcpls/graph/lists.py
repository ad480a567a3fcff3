"""Adjacency lists in two flat arrays."""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, as_int, helper, hot_kernel, kernel, subroutine
from mcpls.graph.matrix import empty_matrix
from mcpls.kernels.bits import count, insert, list_word
from mcpls.support.pausable import Pausable

_BUCKET_BITS = 12  # the lists of 4,096 vertices fit in the cache together
_VERTICES_PER_TURN = 1 << 16  # lists that are copied between two pauses


class Lists(NamedTuple):
    """The neighbours of v are `targets[starts[v] : starts[v + 1]]`, each once, in any order."""

    starts: Array  # int64
    targets: Array  # int32


def lists_bytes(n: int, m: int) -> int:
    """Return the most memory that building the lists of n vertices and m edges takes."""
    return 24 * n + 12 * m


@kernel
def from_edges(n: int, edges: Array) -> Lists:
    """Return the lists of the graph whose edges are the rows (u, v), without loops and repeats.

    Edge ends go to buckets of consecutive vertices first: writing each straight to its list
    would miss the cache every time on a large graph.
    """
    # A counting sort. The counts are kept two places further on, so that after the ends are placed,
    # bucket b runs from ends[b] to ends[b + 1].
    buckets = (n >> _BUCKET_BITS) + 1
    ends = np.zeros(buckets + 2, np.int64)
    for i in range(len(edges)):
        ends[(edges[i, 0] >> _BUCKET_BITS) + 2] += 1
        ends[(edges[i, 1] >> _BUCKET_BITS) + 2] += 1
    fullest = 0
    for bucket in range(2, buckets + 2):
        fullest = max(fullest, ends[bucket])
        ends[bucket] += ends[bucket - 1]
    targets = np.empty(2 * len(edges), np.int32)
    owners = np.empty(2 * len(edges), np.uint16)  # whose list an entry is for, within its bucket
    for i in range(len(edges)):
        for side in range(2):
            v = edges[i, side]
            slot = ends[(v >> _BUCKET_BITS) + 1]
            ends[(v >> _BUCKET_BITS) + 1] = slot + 1
            owners[slot] = v & ((1 << _BUCKET_BITS) - 1)
            targets[slot] = edges[i, 1 - side]

    # Sort each bucket into its lists. These overwrite `targets`, but never a later bucket.
    starts = np.zeros(n + 1, np.int64)
    grouped = np.empty(fullest, np.int32)
    seen = np.zeros((n >> 6) + 1, np.uint64)
    for bucket in range(buckets):
        first = bucket << _BUCKET_BITS
        span = slice(ends[bucket], ends[bucket + 1])
        bounds = _group_by_owner(owners[span], targets[span], grouped)
        for v in range(first, min(n, first + (1 << _BUCKET_BITS))):
            listed = grouped[bounds[v - first] : bounds[v - first + 1]]
            starts[v + 1] = _append_distinct(v, listed, seen, targets, starts[v])
    return Lists(starts, targets[: starts[n]])


@subroutine
def _group_by_owner(owners: Array, targets: Array, grouped: Array) -> Array:
    """Sort one bucket's `targets` by owner into `grouped`, and return where each group starts."""
    bounds = np.zeros((1 << _BUCKET_BITS) + 2, np.int64)
    for owner in owners:
        bounds[owner + 2] += 1
    for i in range(2, len(bounds)):
        bounds[i] += bounds[i - 1]
    for i in range(len(owners)):
        grouped[bounds[owners[i] + 1]] = targets[i]
        bounds[owners[i] + 1] += 1
    return bounds


@helper
def _append_distinct(v: int, listed: Array, seen: Array, targets: Array, end: int) -> int:
    """Write `listed` to `targets[end:]` without v and without repeats, and return the new end.

    `seen` is a bitset that is empty before and after.
    """
    for u in listed:
        if u != v and not seen[u >> 6] >> np.uint64(u & 63) & np.uint64(1):
            insert(seen, u)
            targets[end] = u
            end += 1
    for u in listed:
        seen[u >> 6] = 0
    return end


@kernel
def from_matrix(matrix: Array) -> Lists:
    n, words = matrix.shape
    starts = np.zeros(n + 1, np.int64)
    for v in range(n):
        starts[v + 1] = starts[v] + count(matrix[v])
    targets = np.empty(starts[n], np.int32)
    end = 0
    for v in range(n):
        for w in range(words):
            end = list_word(matrix[v, w], w, targets, end)
    return Lists(starts, targets)


@hot_kernel
def write_matrix(lists: Lists, matrix: Array) -> None:
    """Set the bit of each list entry in `matrix`."""
    for v in range(len(matrix)):
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            insert(matrix[v], u)


@hot_kernel
def count_chosen_neighbours(lists: Lists, chosen: Array, counts: Array) -> None:
    """Add to each vertex's item of `counts` the number of its neighbours in `chosen`."""
    for v in chosen:
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            counts[u] += 1


def induced_lists(lists: Lists, vertices: Array) -> Pausable[Lists]:
    """Return the lists of the subgraph on `vertices`, which are renumbered in their order."""
    numbers = np.full(len(lists.starts) - 1, -1, np.int32)
    numbers[vertices] = np.arange(len(vertices), dtype=np.int32)
    room = int((lists.starts[vertices + 1] - lists.starts[vertices]).sum())
    result = Lists(np.zeros(len(vertices) + 1, np.int64), np.empty(room + 1, np.int32))
    for first in range(0, len(vertices), _VERTICES_PER_TURN):
        if first:
            yield
        _copy_lists(lists, vertices, numbers, result, first, first + _VERTICES_PER_TURN)
    return Lists(result.starts, result.targets[: result.starts[-1]])


@hot_kernel
def _copy_lists(
    lists: Lists, vertices: Array, numbers: Array, result: Lists, first: int, end: int
) -> None:
    """Append to `result` the lists of `vertices[first:end]`, in their new numbers.

    `numbers` has the new number of each vertex, or -1 if it is not in the subgraph.
    """
    size = result.starts[first]
    for i in range(first, min(end, len(vertices))):
        for u in lists.targets[lists.starts[vertices[i]] : lists.starts[vertices[i] + 1]]:
            # This avoids a branch: the number is always written, but stays only if u has one.
            number = numbers[np.uint32(u)]
            result.targets[np.uint64(size)] = number
            size += number >= 0
        result.starts[i + 1] = size


def induced_matrix(lists: Lists, vertices: Array, numbers: Array) -> Array:
    """Return the bit matrix of the subgraph on `vertices`, which are renumbered in their order.

    `numbers` is scratch space, as for `write_induced`.
    """
    matrix = empty_matrix(len(vertices))
    write_induced(lists, np.ascontiguousarray(vertices, np.int64), numbers, matrix)
    return matrix


@hot_kernel
def write_induced(lists: Lists, vertices: Array, numbers: Array, matrix: Array) -> int:
    """Write the subgraph on `vertices` to the top left corner of `matrix`.

    Return the number of list entries that lie in the subgraph. An edge need be listed at one end
    only. `numbers` is scratch space that holds -1 for each vertex of the graph, before and after.
    """
    for i in range(len(vertices)):
        numbers[vertices[i]] = i
        for w in range((len(vertices) + 63) >> 6):
            matrix[i, w] = 0
    entries = 0
    for i in range(len(vertices)):
        for u in lists.targets[lists.starts[vertices[i]] : lists.starts[vertices[i] + 1]]:
            if numbers[u] >= 0:
                insert(matrix[i], as_int(numbers[u]))
                insert(matrix[numbers[u]], i)
                entries += 1
    for v in vertices:
        numbers[v] = -1
    return entries
