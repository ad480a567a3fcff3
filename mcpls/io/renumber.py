"""Turning the ids of a source into vertex numbers."""

from typing import Any
from unicodedata import normalize

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel
from mcpls.graph import Labels
from mcpls.io.fields import PLAIN_ID
from mcpls.kernels.rng import mix

_EMPTY = -1
_BLOCK = 1 << 16


def of_texts(names: Labels, ends: Array) -> tuple[list[Any], Array]:
    """Return the labels for a file's distinct `names`, and `ends` as positions among those.

    If all are plain digits, they become ints. Whole numbers are sorted, since the algorithms break
    ties by position and the lowest id is to win.
    """
    labels: list[Any] = list(names)
    if all(isinstance(name, str) and PLAIN_ID.fullmatch(name) for name in labels):
        labels = list(map(int, labels))
    if not all(type(label) is int for label in labels):
        return labels, ends
    return in_order(labels, ends, labels)


def in_order(labels: list[Any], ends: Array, keys: list[Any]) -> tuple[list[Any], Array]:
    """Return the labels by rising key, and `ends` renumbered to match."""
    order = sorted(range(len(labels)), key=keys.__getitem__)
    return [labels[v] for v in order], np.argsort(order).astype(np.int32)[ends]


def spelling(label: object) -> str:
    """Return a label as another file would spell it. Unicode has two ways to store an accent."""
    return normalize("NFC", str(label))


def index_by_id(labels: Labels) -> dict[str, int]:
    """Return a dict from the `spelling` of each label to its vertex."""
    return {spelling(label): v for v, label in enumerate(labels)}


def close_gaps(ends: Array) -> Array:
    """Replace each id in `ends` by its rank, in place, and return the distinct ids, sorted.

    This takes linear time. No id may be negative.
    """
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
