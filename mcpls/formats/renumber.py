"""Turning ids with gaps into vertex numbers, in linear time."""

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel
from mcpls.kernels.rng import mix

_EMPTY = -1
_BLOCK = 1 << 16


def close_gaps(ends: Array) -> Array:
    """Replace each id in `ends` by its rank, in place, and return the distinct ids, sorted."""
    ids = ends.reshape(-1)
    largest = int(ids.max())
    if largest < 4 * len(ids) + _BLOCK:  # an array over all ids is then no waste
        occurs = np.zeros(largest + 1, bool)
        _mark(ids, occurs)
        labels = np.flatnonzero(occurs)
        rank = np.cumsum(occurs, dtype=np.int32) - 1
    else:
        unsorted = _number_by_appearance(ids)
        order = np.argsort(unsorted)
        labels, rank = unsorted[order], np.empty(len(order), np.int32)
        rank[order] = np.arange(len(order))
    _look_up(ids, rank)
    return labels


@hot_kernel
def _mark(ids: Array, occurs: Array) -> None:
    for i in range(len(ids)):
        occurs[np.uint64(ids[i])] = True


@hot_kernel
def _look_up(ids: Array, rank: Array) -> None:
    for i in range(len(ids)):
        ids[i] = rank[np.uint64(ids[i])]


def _number_by_appearance(ids: Array) -> Array:
    """Number the ids in place as they first appear, and return the distinct ones in that order."""
    distinct = np.empty(0, np.int64)
    done = 0
    while done < len(ids):
        table = np.full((max(_BLOCK, 8 * len(distinct)), 2), _EMPTY, np.int64)
        _hash_ids(distinct, 0, table, 0)
        done, count = _hash_ids(ids, done, table, len(distinct))
        used = table[table[:, 0] != _EMPTY]
        distinct = np.empty(count, np.int64)
        distinct[used[:, 1]] = used[:, 0]
    return distinct


@hot_kernel
def _hash_ids(ids: Array, at: int, table: Array, count: int) -> tuple[int, int]:
    """Replace the ids from position `at` on by their numbers in a hash table of (id, number).

    New ids get the numbers from `count` on. Stop when the table is half full, and return the
    position and the count reached.
    """
    last = np.uint64(len(table) - 1)
    while at < len(ids) and 2 * count < len(table):
        slot = mix(np.uint64(ids[at])) & last
        while table[slot, 0] != _EMPTY and table[slot, 0] != ids[at]:
            slot = (slot + np.uint64(1)) & last
        if table[slot, 0] == _EMPTY:
            table[slot, 0], table[slot, 1] = ids[at], count
            count += 1
        ids[at] = table[slot, 1]
        at += 1
    return at, count
