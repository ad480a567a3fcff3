"""The graph that the rules edit. Edits can be made on trial, and then kept or undone."""

from typing import NamedTuple

import numpy as np

from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, Record, as_int, helper, hot_kernel, inline

GONE = -1  # the degree of a removed vertex
TIERS = 2  # queues of vertices to look at again: for the cheap rules, and for the others
MOST_LOCAL = 62  # neighbours that a rule may hold as the bits of a word
SCRATCH = 1 << 14
_SPARE_IDS, _SPARE_LOG = 1 << 10, 1 << 13  # more than any one rule needs

# A list keeps the entries of removed vertices, up to `length`, until it is read.
_VERTEX = np.dtype(
    [("start", "i8"), *((name, "i4") for name in ("length", "capacity", "degree"))]
    + [(name, "i4") for name in ("mark", "count", "saved_in")],
    align=True,
)
_SAVED = np.dtype([(name, "i8") for name in ("vertex", "start", "length", "capacity", "degree")])
# A trial restores the first seven.
_COUNTERS = ["ids", "entries", "logged", "offset", "n", "m", "spare_weight"]
_COUNTERS += ["trials", "trial", "trial_entries", "saved", "stamp", "work", "is_full"]
_STATE = np.dtype(
    [*((name, "i8") for name in _COUNTERS), ("first", "i8", TIERS), ("queued", "i8", TIERS)]
)


class Editable(NamedTuple):
    vertices: Array
    entries: Array
    state: Array  # the counters, and their values before the trial
    queues: Array  # a ring for each tier
    in_queues: Array  # a bit for each tier
    log: Array  # see `lifting`
    saved: Array  # vertices as they were before the trial
    scratch: Array


def editable(lists: Lists) -> Editable:
    n, size = len(lists.starts) - 1, len(lists.targets)
    room = n + n // 4 + 2 * _SPARE_IDS
    graph = Editable(
        vertices=np.zeros(room, _VERTEX),
        entries=np.empty(size + size // 2 + 4 * room, np.int32),
        state=np.zeros(2, _STATE),
        queues=np.empty((TIERS, room), np.int32),
        in_queues=np.zeros(room, np.uint8),
        log=np.empty(4 * n + 2 * _SPARE_LOG, np.int32),
        saved=np.empty(room, _SAVED),
        scratch=np.empty(SCRATCH, np.int64),
    )
    graph.entries[:size] = lists.targets
    graph.queues[:, :n] = np.arange(n, dtype=np.int32)
    graph.in_queues[:n] = (1 << TIERS) - 1
    for name, value in {"ids": n, "n": n, "entries": size, "m": size // 2, "queued": n}.items():
        graph.state[0][name] = value
    _describe(graph.vertices, lists.starts)
    return graph


@hot_kernel
def _describe(vertices: Array, starts: Array) -> None:
    for v in range(len(starts) - 1):
        vertex = vertices[v]
        vertex.start = starts[v]
        vertex.length = vertex.capacity = vertex.degree = starts[v + 1] - starts[v]


def with_room(graph: Editable) -> Editable:
    """Kernels cannot allocate, so they return when the graph is full, and this enlarges it."""
    state = graph.state[0]
    if state["stamp"] > 1 << 30:
        state["stamp"] = graph.vertices["mark"] = 0
    if not state["is_full"]:
        return graph
    state["is_full"] = 0
    if 3 * state["entries"] > 2 * len(graph.entries) or not _is_short(graph):
        graph = graph._replace(entries=doubled(graph.entries, state["entries"]))
    if 4 * (state["logged"] + _SPARE_LOG) > 3 * len(graph.log):
        graph = graph._replace(log=doubled(graph.log, state["logged"]))
    if 8 * (state["ids"] + _SPARE_IDS) > 7 * len(graph.vertices):
        queues = np.empty((TIERS, 2 * len(graph.vertices)), np.int32)
        for tier, ring in enumerate(graph.queues):
            queues[tier, : len(ring)] = np.roll(ring, -state["first"][tier])
        state["first"] = 0
        graph = graph._replace(
            vertices=doubled(graph.vertices, state["ids"]),
            in_queues=doubled(graph.in_queues, state["ids"]),
            saved=doubled(graph.saved, 0),
            queues=queues,
        )
    return graph


def doubled(array: Array, used: int) -> Array:
    larger = np.zeros(2 * len(array), array.dtype)
    larger[:used] = array[:used]
    return larger


def _is_short(graph: Editable) -> bool:
    state = graph.state[0]
    return bool(
        state["ids"] + _SPARE_IDS > len(graph.vertices)
        or state["logged"] + _SPARE_LOG > len(graph.log)
    )


@inline
def has_room(graph: Editable, entries: int) -> bool:
    """For one more rule, which writes this many entries."""
    state = graph.state[0]
    state.is_full |= state.ids + _SPARE_IDS > len(graph.vertices)
    state.is_full |= state.logged + _SPARE_LOG > len(graph.log)
    state.is_full |= state.entries + entries > len(graph.entries)
    return not state.is_full


@inline
def vertex_at(graph: Editable, v: int) -> Record:
    return graph.vertices[np.uint64(v)]


@inline
def entry(graph: Editable, at: int) -> int:
    return as_int(graph.entries[np.uint64(at)])


@inline
def degree(graph: Editable, v: int) -> int:
    return as_int(vertex_at(graph, v).degree)


@inline
def new_stamp(graph: Editable) -> int:
    graph.state[0].stamp += 1
    return graph.state[0].stamp


@inline
def _save(graph: Editable, v: int) -> None:
    state, vertex = graph.state[0], vertex_at(graph, v)
    if state.trial and vertex.saved_in != state.trial:
        vertex.saved_in = state.trial
        copy = graph.saved[np.uint64(state.saved)]
        copy.vertex, copy.start, copy.length = v, vertex.start, vertex.length
        copy.capacity, copy.degree = vertex.capacity, vertex.degree
        state.saved += 1


@helper
def _tidy(graph: Editable, v: int) -> None:
    """Removed vertices go behind the list's end, where undoing finds them again."""
    _save(graph, v)
    vertex = vertex_at(graph, v)
    end = vertex.start
    for at in range(vertex.start, vertex.start + vertex.length):
        u = entry(graph, at)
        graph.entries[np.uint64(at)] = entry(graph, end)
        graph.entries[np.uint64(end)] = u
        end += degree(graph, u) != GONE
    graph.state[0].work += vertex.length
    vertex.length = vertex.degree


@inline
def span(graph: Editable, v: int) -> tuple[int, int]:
    """Where the neighbours of v start and end among the entries."""
    vertex = vertex_at(graph, v)
    if vertex.length != vertex.degree:
        _tidy(graph, v)
    graph.state[0].work += vertex.length + 4
    return vertex.start, vertex.start + vertex.length


@inline
def revisit(graph: Editable, v: int) -> None:
    state, room = graph.state[0], len(graph.vertices)
    for tier in range(TIERS):
        if not graph.in_queues[np.uint64(v)] >> tier & 1:
            end = state.first[tier] + state.queued[tier]
            graph.queues[tier, np.uint64(end - room * (end >= room))] = v
            state.queued[tier] += 1
    graph.in_queues[np.uint64(v)] = (1 << TIERS) - 1


@inline
def next_queued(graph: Editable, tier: int) -> int:
    state = graph.state[0]
    v = as_int(graph.queues[tier, np.uint64(state.first[tier])])
    state.first[tier] = state.first[tier] + 1 if state.first[tier] + 1 < len(graph.vertices) else 0
    state.queued[tier] -= 1
    graph.in_queues[np.uint64(v)] &= ~(1 << tier)
    return v


@helper
def remove(graph: Editable, v: int) -> None:
    start, end = span(graph, v)
    _save(graph, v)
    vertex_at(graph, v).degree = GONE
    graph.state[0].n -= 1
    graph.state[0].m -= end - start
    for at in range(start, end):
        u = entry(graph, at)
        _save(graph, u)
        vertex_at(graph, u).degree -= 1
        revisit(graph, u)


@inline
def add_vertex(graph: Editable, capacity: int) -> int:
    state = graph.state[0]
    v, vertex = state.ids, vertex_at(graph, state.ids)
    vertex.start, vertex.capacity, vertex.length, vertex.degree = state.entries, capacity, 0, 0
    state.ids, state.n, state.entries = v + 1, state.n + 1, state.entries + capacity
    return v


@inline
def room_to_extend(graph: Editable, v: int, extra: int) -> int:
    """The entries that `extra` more edges at v can take."""
    vertex, state = vertex_at(graph, v), graph.state[0]
    fits = vertex.length + extra <= vertex.capacity and vertex.start >= state.trial_entries
    return 0 if fits else 5 * (vertex.degree + extra) + 16


@helper
def _append(graph: Editable, v: int, u: int) -> None:
    _save(graph, v)
    vertex, state = vertex_at(graph, v), graph.state[0]
    # On trial, the room behind a list may hold what undoing needs.
    if vertex.length == vertex.capacity or vertex.start < state.trial_entries:
        start, end = span(graph, v)
        for at in range(start, end):
            graph.entries[np.uint64(state.entries + at - start)] = entry(graph, at)
        vertex.start, vertex.capacity = state.entries, 3 * (end - start) // 2 + 4
        state.entries += vertex.capacity
    graph.entries[np.uint64(vertex.start + vertex.length)] = u
    vertex.length += 1
    vertex.degree += 1
    revisit(graph, v)


@inline
def add_edge(graph: Editable, u: int, v: int) -> None:
    _append(graph, u, v)
    _append(graph, v, u)
    graph.state[0].m += 1
    graph.state[0].work += 8


@inline
def begin_trial(graph: Editable) -> None:
    now, before = graph.state[0], graph.state[1]
    before.ids, before.entries, before.logged = now.ids, now.entries, now.logged
    before.offset, before.n, before.m = now.offset, now.n, now.m
    before.spare_weight = now.spare_weight
    now.trials += 1
    now.trial, now.trial_entries, now.saved = now.trials, now.entries, 0


@helper
def end_trial(graph: Editable, keep: bool) -> None:
    now, before = graph.state[0], graph.state[1]
    now.trial = now.trial_entries = 0
    if keep:
        return
    for i in range(now.saved):
        copy = graph.saved[i]
        vertex = vertex_at(graph, copy.vertex)
        vertex.start, vertex.length = copy.start, copy.length
        vertex.capacity, vertex.degree = copy.capacity, copy.degree
    for tier in range(TIERS):
        while now.queued[tier]:
            next_queued(graph, tier)
    now.ids, now.entries, now.logged = before.ids, before.entries, before.logged
    now.offset, now.n, now.m = before.offset, before.n, before.m
    now.spare_weight = before.spare_weight


def remaining(graph: Editable) -> tuple[Lists, Array]:
    """The graph that is left, and the ids of its vertices."""
    degrees = graph.vertices["degree"][: graph.state[0]["ids"]]
    kept = np.flatnonzero(degrees != GONE)
    numbers = np.full(len(degrees), -1, np.int32)
    numbers[kept] = np.arange(len(kept))
    starts = np.concatenate(([0], np.cumsum(degrees[kept], dtype=np.int64)))
    targets = np.empty(starts[-1] + 1, np.int32)
    _copy_entries(graph.vertices, graph.entries, kept, numbers, targets)
    return Lists(starts, targets[:-1]), kept


@hot_kernel
def _copy_entries(
    vertices: Array, entries: Array, kept: Array, numbers: Array, targets: Array
) -> None:
    size = 0
    for v in kept:
        for at in range(vertices[v].start, vertices[v].start + vertices[v].length):
            targets[np.uint64(size)] = number = numbers[np.uint32(entries[np.uint64(at)])]
            size += number >= 0
