"""Partitions of a conflict graph into cliques. No independent set has more vertices than parts.

A partition is an array with the number of each vertex's part. It is improved in three phases.
*Merging* joins the vertices with the most similar neighbours, which finds a model's variables or
clauses in any order of the vertices. *Packing* takes large cliques first.
*Regrouping* is the iterated greedy method: a greedy pass that goes through the old parts, in any
order, never makes more new ones.

Source: J. Culberson, "Iterated greedy graph coloring and the difficulty landscape", 1992.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.bounds.merging import merge_similar
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.kernels.rng import new_rng, random_below
from mcpls.support.pausable import Pausable

_UNCOVERED = -1  # in place of a part
_WORK_PER_TURN = 1 << 21  # list entries, which take a few milliseconds to read
_MOST_PACKING_WORK = 2e8
_PACKING_WORK_PER_ENTRY = 64
_DENSEST_PACKED = 0.3
_SHUFFLE_EVERY = 3  # regroupings without a gain; the others reverse the order of the parts


class _Packing(NamedTuple):
    parts: Array
    estimates: Array  # for each vertex, the size of the clique that was last grown from it
    clique: Array  # this and the rest are scratch for `_grow`
    candidates: Array
    is_candidate: Array


def partition_in_order(lists: Lists) -> Array:
    """Return the greedy partition in the graph's own order, which often has structure."""
    n = len(lists.starts) - 1
    parts = np.empty(n, np.int32)
    _first_fit(lists, np.arange(n, dtype=np.int32), parts, np.empty((3, n), np.int32))
    return parts


def count_parts(parts: Array) -> int:
    return int(parts.max(initial=-1)) + 1


def _affordable_methods(lists: Lists) -> list[Callable[[Lists], Pausable[Array]]]:
    """Return those of merging and packing that are quick enough on this graph.

    Merging takes the sum of the squared degrees, and packing that for each vertex of a clique.
    """
    degrees = np.diff(lists.starts)
    most = max(_MOST_PACKING_WORK, _PACKING_WORK_PER_ENTRY * len(lists.targets))
    if degrees @ degrees >= most:
        return []
    is_dense = len(lists.targets) > _DENSEST_PACKED * len(degrees) ** 2
    return [merge_similar] if is_dense else [merge_similar, _pack_large_first]


def improve_partition(lists: Lists, patience: int = 24) -> Generator[Array | None, None, None]:
    """Yield what `first_partitions` and then `regroup` yield."""
    parts = yield from first_partitions(lists)
    yield from regroup(lists, parts, patience)


def first_partitions(lists: Lists) -> Generator[Array | None, None, Array]:
    """Yield partitions, each with fewer parts than the last, and None at the end of each turn.

    Return one of the best, to regroup.
    """
    parts = partition_in_order(lists)
    yield parts
    for make in _affordable_methods(lists):
        other = yield from make(lists)
        # On a tie, the earlier partition stays in use. It often has the model's own variables.
        if count_parts(other) < count_parts(parts):
            yield other
        if count_parts(other) <= count_parts(parts):
            parts = other
    return parts


def _pack_large_first(lists: Lists) -> Pausable[Array]:
    """Return a partition that is made in passes, each of which accepts smaller cliques."""
    n = len(lists.starts) - 1
    packing = _Packing(
        parts=np.full(n, _UNCOVERED, np.int32),
        estimates=np.diff(lists.starts).astype(np.int32) + 1,
        clique=np.empty(n, np.int32),
        candidates=np.empty(n, np.int32),
        is_candidate=np.zeros(n, np.int32),
    )
    least_size = n + 1  # no clique is that large, so the first pass only makes the estimates
    count = work = 0
    while least_size > 0:
        done = 0
        while done < n:
            done, count, work = _pack(lists, packing, least_size, done, count, work)
            if work >= _WORK_PER_TURN:
                work = 0
                yield
        largest_left = int(packing.estimates[packing.parts == _UNCOVERED].max(initial=0))
        least_size = min(least_size - 1, largest_left)
    return packing.parts


def regroup(lists: Lists, parts: Array, patience: int) -> Generator[Array | None, None, None]:
    """Yield each regrouping that has fewer parts, and None at the end of each turn.

    It gives up after `patience` regroupings in a row without a gain.
    """
    n = len(parts)
    scratch = np.zeros((3, n), np.int32)
    rng = new_rng(1)
    failures = work = 0
    while n and failures < patience:
        count = count_parts(parts)
        order = np.empty(n, np.int32)
        shuffles = (failures + 1) % _SHUFFLE_EVERY == 0
        _list_by_part(parts, count, shuffles, rng, order, scratch)
        parts = np.empty(n, np.int32)  # the caller may have kept the old array
        _first_fit(lists, order, parts, scratch)
        if count_parts(parts) < count:
            failures = 0
            yield parts
        else:
            failures += 1
        work += 16 * len(lists.targets) + 50_000
        if work >= _WORK_PER_TURN:
            work = 0
            yield None


@hot_kernel
def _first_fit(lists: Lists, order: Array, parts: Array, scratch: Array) -> None:
    """Put each vertex of `order` in the first part that it is wholly adjacent to, or a new one."""
    # `links` counts a part's neighbours of the vertex `linked_to`, so it never needs clearing.
    sizes, links, linked_to = scratch[0], scratch[1], scratch[2]
    for v in range(len(parts)):
        parts[v] = _UNCOVERED
        sizes[v] = 0
        linked_to[v] = -1
    count = 0
    for v in order:
        best = count
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            part = as_int(parts[np.uint32(u)])
            if part != _UNCOVERED:
                links[part] = links[part] + 1 if linked_to[part] == v else 1
                linked_to[part] = v
                if links[part] == sizes[part]:
                    best = min(best, part)
        parts[v] = best
        sizes[best] += 1
        if best == count:
            count += 1


@hot_kernel
def _list_by_part(
    parts: Array, count: int, shuffles: bool, rng: Array, order: Array, scratch: Array
) -> None:
    """Write the vertices to `order` part by part, with the parts shuffled or else backwards."""
    sizes, sequence, starts = scratch[0], scratch[1], scratch[2]
    for part in range(count):
        sizes[part] = 0
        other = random_below(rng, part + 1) if shuffles else part
        sequence[part] = sequence[other]
        sequence[other] = count - 1 - part
    for part in parts:
        sizes[part] += 1
    start = 0
    for part in sequence[:count]:
        starts[part] = start
        start += sizes[part]
    for v in range(len(parts)):
        order[starts[parts[v]]] = v
        starts[parts[v]] += 1


@inline
def _grow(lists: Lists, packing: _Packing, v: int) -> tuple[int, int]:
    """Grow a clique of uncovered vertices from v, always by the candidate that keeps most others.

    Write it to `packing.clique`, and return its size and the work done. `is_candidate` is all zero
    before and after.
    """
    parts, _, clique, candidates, is_candidate = packing
    size = count = work = 0
    for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
        if parts[u] == _UNCOVERED:
            candidates[count] = u
            is_candidate[u] = 1
            count += 1
    while True:
        clique[size] = v
        size += 1
        most = -1
        for u in candidates[:count]:
            kept = 0
            for w in lists.targets[lists.starts[u] : lists.starts[u + 1]]:
                kept += is_candidate[np.uint32(w)]
            work += lists.starts[u + 1] - lists.starts[u] + 4
            if kept > most:
                v, most = as_int(u), kept
        if most < 0:
            return size, work
        # Only the candidates that are adjacent to v stay: their marks are doubled, and then all
        # marks are halved.
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            is_candidate[u] *= 2
        before = count
        count = 0
        for u in candidates[:before]:
            is_candidate[u] >>= 1
            candidates[count] = u
            count += is_candidate[u]


@hot_kernel
def _pack(
    lists: Lists, packing: _Packing, least_size: int, done: int, count: int, work: int
) -> tuple[int, int, int]:
    """Go on with a pass that makes a part of each clique of at least `least_size` vertices.

    `done` vertices have been tried, `count` parts exist, and `work` has been done in this turn.
    Return the new values of those three.
    """
    parts, estimates = packing.parts, packing.estimates
    is_first_pass = least_size > len(parts)
    while done < len(parts) and work < _WORK_PER_TURN:
        if parts[done] == _UNCOVERED and (estimates[done] >= least_size or is_first_pass):
            size, growing_work = _grow(lists, packing, done)
            estimates[done] = size
            work += growing_work
            if size >= least_size:
                for v in packing.clique[:size]:
                    parts[v] = count
                count += 1
        done += 1
        work += 1
    return done, count, work
