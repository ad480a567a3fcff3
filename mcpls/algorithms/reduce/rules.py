"""Reductions that keep the independence number, up to a known offset.

- A vertex without neighbours joins the set.
- Domination: if N[v] is part of N[u], u can go. This covers degree 1 and triangles too.
- Folding: a vertex of degree 2 merges with its two non-adjacent neighbours, which gains one.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, as_int, hot_kernel, inline

OPEN, TAKEN, GONE = range(3)  # fates
_HEAD, _QUEUED, _USED, _FOLDS, _WORK, _STAMP = range(6)  # tallies
_WORK_PER_TURN = 1 << 18
_WORK_PER_ENTRY = 100  # hubs can make the rules quadratic; past this, the search takes over
_DOMINATED_DEGREE = 256


class _Shrinking(NamedTuple):
    """A graph that loses vertices. Lists keep entries of closed vertices until they are tidied."""

    starts: Array
    lengths: Array
    capacities: Array
    entries: Array  # with spare room for the lists that folding lengthens
    degrees: Array
    fates: Array
    queue: Array  # a ring of the vertices to look at again
    in_queue: Array
    marks: Array
    folds: Array  # rows (centre, kept neighbour, merged neighbour)
    tallies: Array


@dataclass
class Reduction:
    graph: Lists
    offset: int
    _kept: Array
    _taken: Array
    _folds: Array

    def lift(self, vertices: Array) -> Array:
        """The independent set of the whole graph that one of the reduced graph stands for."""
        chosen = self._taken.copy()
        chosen[self._kept[vertices]] = True
        _unfold(self._folds, chosen)
        return np.flatnonzero(chosen)


def reduce(lists: Lists) -> Generator[None, None, Reduction]:
    n, size = len(lists.starts) - 1, len(lists.targets)
    degrees = np.diff(lists.starts).astype(np.int32)
    entries = np.empty(2 * size + 8 * n, np.int32)
    entries[:size] = lists.targets
    graph = _Shrinking(
        starts=lists.starts[:-1].copy(),
        lengths=degrees.copy(),
        capacities=degrees.copy(),
        entries=entries,
        degrees=degrees,
        fates=np.zeros(n, np.uint8),
        queue=np.arange(n, dtype=np.int32),
        in_queue=np.ones(n, bool),
        marks=np.zeros(n, np.int64),
        folds=np.empty((n // 2 + 1, 3), np.int32),
        tallies=np.array([0, n, size, 0, 0, 0], np.int64),
    )
    while graph.tallies[_QUEUED] and graph.tallies[_WORK] < _WORK_PER_ENTRY * (size + n + 10**5):
        yield
        _apply_rules(graph, graph.tallies[_WORK] + _WORK_PER_TURN)
    kept, taken = np.flatnonzero(graph.fates == OPEN), graph.fates == TAKEN
    folds = graph.folds[: graph.tallies[_FOLDS]]
    left = lists if len(kept) == n else _open_subgraph(graph, kept)
    return Reduction(left, int(taken.sum()) + len(folds), kept, taken, folds)


@hot_kernel
def _tidy(graph: _Shrinking, v: int) -> tuple[int, int]:
    """Drop closed vertices from v's list; return where the list starts and ends."""
    start = end = graph.starts[v]
    graph.tallies[_WORK] += graph.lengths[v] + 8
    if graph.lengths[v] == graph.degrees[v]:
        return start, start + graph.lengths[v]
    for at in range(start, start + graph.lengths[v]):
        graph.entries[end] = graph.entries[at]
        end += graph.fates[graph.entries[at]] == OPEN
    graph.lengths[v] = end - start
    return start, end


@inline
def _revisit(graph: _Shrinking, v: int) -> None:
    if not graph.in_queue[v]:
        graph.in_queue[v] = True
        graph.queue[(graph.tallies[_HEAD] + graph.tallies[_QUEUED]) % len(graph.queue)] = v
        graph.tallies[_QUEUED] += 1


@inline
def _delete(graph: _Shrinking, v: int) -> None:
    start, end = _tidy(graph, v)
    graph.fates[v] = GONE
    for u in graph.entries[start:end]:
        graph.degrees[u] -= 1
        _revisit(graph, u)


@inline
def _count_marked(graph: _Shrinking, v: int) -> int:
    start, end = _tidy(graph, v)
    marked = 0
    for u in graph.entries[start:end]:
        marked += graph.marks[u] == graph.tallies[_STAMP]
    return marked


@inline
def _dominator(graph: _Shrinking, v: int) -> int:
    """A neighbour that is adjacent to all other neighbours of v, or -1."""
    start, end = _tidy(graph, v)
    pivot = as_int(graph.entries[start])
    if end - start == 1:
        return pivot
    graph.tallies[_STAMP] += 1
    for u in graph.entries[start:end]:
        graph.marks[u] = graph.tallies[_STAMP]
        if graph.degrees[u] < graph.degrees[pivot]:
            pivot = u
    # Any dominator is the pivot or one of its neighbours, which rules out most at once.
    others = end - start - 1
    if _count_marked(graph, pivot) == others:
        return pivot
    for at in range(graph.starts[pivot], graph.starts[pivot] + graph.lengths[pivot]):
        u = as_int(graph.entries[at])
        is_candidate = graph.marks[u] == graph.tallies[_STAMP] and graph.degrees[u] > others
        if is_candidate and _count_marked(graph, u) == others:
            return u
    return -1


@inline
def _make_room(graph: _Shrinking, v: int, extra: int) -> bool:
    if graph.lengths[v] + extra <= graph.capacities[v]:
        return True
    start, end = _tidy(graph, v)
    moved, capacity = graph.tallies[_USED], 2 * (end - start + extra)
    if moved + capacity > len(graph.entries):
        return False
    for i in range(end - start):
        graph.entries[moved + i] = graph.entries[start + i]
    graph.starts[v], graph.capacities[v] = moved, capacity
    graph.tallies[_USED] += capacity
    return True


@inline
def _fold(graph: _Shrinking, v: int) -> None:
    """Delete v, whose list is tidy, and merge its smaller neighbour into the larger."""
    entries = graph.entries
    kept, merged = as_int(entries[graph.starts[v]]), as_int(entries[graph.starts[v] + 1])
    if graph.degrees[kept] < graph.degrees[merged]:
        kept, merged = merged, kept
    if not _make_room(graph, kept, graph.degrees[merged]):
        return
    _delete(graph, v)
    start, end = _tidy(graph, merged)
    for u in entries[start:end]:
        first, last = _tidy(graph, as_int(u))
        slot, is_shared = first, False
        for at in range(first, last):
            is_shared |= entries[at] == kept
            if entries[at] == merged:
                slot = at
        if is_shared:
            graph.degrees[u] -= 1
        else:
            entries[slot] = kept
            entries[graph.starts[kept] + graph.lengths[kept]] = u
            graph.lengths[kept] += 1
            graph.degrees[kept] += 1
        _revisit(graph, u)
    graph.fates[merged] = GONE
    fold = graph.folds[graph.tallies[_FOLDS]]
    fold[0], fold[1], fold[2] = v, kept, merged
    graph.tallies[_FOLDS] += 1


@hot_kernel
def _apply_rules(graph: _Shrinking, until_work: int) -> None:
    tallies = graph.tallies
    while tallies[_QUEUED] and tallies[_WORK] < until_work:
        v = as_int(graph.queue[tallies[_HEAD]])
        tallies[_HEAD] = (tallies[_HEAD] + 1) % len(graph.queue)
        tallies[_QUEUED] -= 1
        tallies[_WORK] += 1
        graph.in_queue[v] = False
        if graph.fates[v] != OPEN or graph.degrees[v] > _DOMINATED_DEGREE:
            continue
        if graph.degrees[v] == 0:
            graph.fates[v] = TAKEN
            continue
        dominator = _dominator(graph, v)
        if dominator >= 0:
            _delete(graph, dominator)
        elif graph.degrees[v] == 2:
            _fold(graph, v)


def _open_subgraph(graph: _Shrinking, kept: Array) -> Lists:
    numbers = np.full(len(graph.fates), -1, np.int32)
    numbers[kept] = np.arange(len(kept))
    starts = np.concatenate(([0], np.cumsum(graph.degrees[kept], dtype=np.int64)))
    targets = np.empty(starts[-1], np.int32)
    _copy_open_entries(graph, kept, numbers, targets)
    return Lists(starts, targets)


@hot_kernel
def _copy_open_entries(graph: _Shrinking, kept: Array, numbers: Array, targets: Array) -> None:
    size = 0
    for v in kept:
        for u in graph.entries[graph.starts[v] : graph.starts[v] + graph.lengths[v]]:
            if numbers[u] >= 0:
                targets[size] = numbers[u]
                size += 1


@hot_kernel
def _unfold(folds: Array, chosen: Array) -> None:
    for i in range(len(folds) - 1, -1, -1):
        centre, kept, merged = folds[i, 0], folds[i, 1], folds[i, 2]
        chosen[merged if chosen[kept] else centre] = True
