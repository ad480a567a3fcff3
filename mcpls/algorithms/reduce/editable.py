"""The graph that the rules edit. Edits can be made on trial, and then kept or undone.

All adjacency lists share the array `entries`. A list that outgrows its place moves to the end of
it. A removed vertex stays in its neighbours' lists until those are next read. A new vertex gets the
next unused id.

Whenever a vertex's list changes, the vertex is queued so that the rules look at it again. There is
a queue for each *tier* of rules: tier 0 has the cheap ones, and tier 1 the others.

A *stamp* is a number that is used once, so that marks made with it never need clearing.
"""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, Record, as_int, helper, hot_kernel, inline
from mcpls.graph.lists import Lists

GONE = -1  # the degree of a removed vertex
TIERS = 2
MOST_LOCAL = 62  # A rule may hold this many neighbours as the bits of a word.
MOST_NEW_VERTICES = 128  # One struction may add this many vertices.
MOST_AROUND = 1 << 12  # `remove_unconfined` may list this many neighbours of its set.
_SPARE_IDS = 1 << 10  # more new vertices than any one rule needs
_SPARE_LOG = 1 << 13  # likewise for the items of the log
_LAST_STAMP = 1 << 30  # marks have 32 bits, so after this one they are cleared

_VERTEX = np.dtype(
    [
        ("start", "i8"),  # of its list among the entries
        ("length", "i4"),  # of the list, with the removed vertices that are still in it
        ("capacity", "i4"),
        ("degree", "i4"),
        ("mark", "i4"),  # a stamp; this and `count` are scratch for the rules
        ("count", "i4"),
        ("saved_in", "i4"),  # the last trial that saved a copy of this record
    ],
    align=True,
)
_SAVED = np.dtype([(name, "i8") for name in ("vertex", "start", "length", "capacity", "degree")])
_STATE = np.dtype(
    [
        # Undoing a trial restores these.
        ("ids", "i8"),  # that have been used, by removed vertices too
        ("entries", "i8"),  # that have been used
        ("logged", "i8"),  # the length of the log
        ("offset", "i8"),  # what lifting adds to the value of any set
        ("n", "i8"),
        ("m", "i8"),
        ("spare_weight", "i8"),  # by which the total weight may still grow and fit a word
        # It does not restore these.
        ("trials", "i8"),  # that have begun
        ("trial", "i8"),  # the number of the one under way, or 0
        ("trial_entries", "i8"),  # the entries that were used when it began, or 0
        ("saved", "i8"),  # the number of vertices that it has saved
        ("stamp", "i8"),  # the last one that was given out
        ("work", "i8"),  # about the number of entries that were read
        ("is_full", "i8"),  # whether a rule had no room; see `with_room`
        ("first", "i8", TIERS),  # the position of each queue's head
        ("queued", "i8", TIERS),  # the length of each queue
    ]
)
# In a struction at v, a set of v's neighbours is a word, whose bit i stands for `neighbours[i]`.
_SCRATCH = np.dtype(
    [
        ("neighbours", "i8", 64),
        ("apart", "i8", 64),  # for each neighbour, the set of those that it is not adjacent to
        ("unpaired", "i8", 64),  # likewise, without the pairs that have been listed
        ("stands_for", "i8", MOST_NEW_VERTICES),  # the set of each new vertex
        ("firsts", "i8", MOST_NEW_VERTICES),  # without weights, the pair of each new vertex
        ("seconds", "i8", MOST_NEW_VERTICES),
        ("gains", "i8", MOST_NEW_VERTICES),  # with weights, the weight of each new vertex
        ("untried", "i8", 64),  # these three are the stack of the search for heavier sets
        ("chosen", "i8", 64),
        ("lead", "i8", 64),
        ("around", "i8", MOST_AROUND),  # for `remove_unconfined`
    ]
)


class Editable(NamedTuple):
    vertices: Array
    entries: Array
    state: Array  # two records: the present counters, and those before the trial
    queues: Array  # a ring buffer for each tier
    in_queues: Array  # for each vertex, a bit for each queue that it is in
    log: Array  # see `lifting`
    saved: Array  # vertices as they were before the trial
    scratch: Array  # a single record


def editable(lists: Lists) -> Editable:
    """Return a copy of a graph that can be edited, with every vertex in every queue."""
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
        scratch=np.empty(1, _SCRATCH),
    )
    graph.entries[:size] = lists.targets
    graph.queues[:, :n] = np.arange(n, dtype=np.int32)
    graph.in_queues[:n] = (1 << TIERS) - 1
    state = graph.state[0]
    state["ids"] = state["n"] = state["queued"] = n
    state["entries"] = size
    state["m"] = size // 2
    _locate_lists(graph.vertices, lists.starts)
    return graph


@hot_kernel
def _locate_lists(vertices: Array, starts: Array) -> None:
    for v in range(len(starts) - 1):
        vertex = vertices[v]
        vertex.start = starts[v]
        vertex.length = vertex.capacity = vertex.degree = starts[v + 1] - starts[v]


def with_room(graph: Editable) -> Editable:
    """Return the graph, with larger arrays if a rule has found it full.

    The kernels do not allocate. They return when the graph is full, and Python calls this between
    turns. It also clears the marks when the stamps run out.
    """
    state = graph.state[0]
    if state["stamp"] > _LAST_STAMP:
        state["stamp"] = graph.vertices["mark"] = 0
    if not state["is_full"]:
        return graph
    state["is_full"] = 0
    # Every array that is nearly full grows now, which saves coming back for it.
    if 3 * state["entries"] > 2 * len(graph.entries) or not _lacks_ids_or_log(graph):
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
    """Return an array of twice the length, with the first `used` items of this one."""
    larger = np.zeros(2 * len(array), array.dtype)
    larger[:used] = array[:used]
    return larger


def _lacks_ids_or_log(graph: Editable) -> bool:
    state = graph.state[0]
    return bool(
        state["ids"] + _SPARE_IDS > len(graph.vertices)
        or state["logged"] + _SPARE_LOG > len(graph.log)
    )


@inline
def has_room(graph: Editable, entries: int) -> bool:
    """Tell whether there is room for a rule that writes `entries`. If not, set `is_full`."""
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
    """Keep a copy of v's record, if a trial is under way and has none yet."""
    state, vertex = graph.state[0], vertex_at(graph, v)
    if state.trial and vertex.saved_in != state.trial:
        vertex.saved_in = state.trial
        copy = graph.saved[np.uint64(state.saved)]
        copy.vertex = v
        copy.start, copy.length = vertex.start, vertex.length
        copy.capacity, copy.degree = vertex.capacity, vertex.degree
        state.saved += 1


@helper
def _drop_removed(graph: Editable, v: int) -> None:
    """Move the removed vertices in v's list behind its end, where undoing finds them again."""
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
    """Return where the neighbours of v start and end among the entries."""
    vertex = vertex_at(graph, v)
    if vertex.length != vertex.degree:
        _drop_removed(graph, v)
    graph.state[0].work += vertex.length + 4
    return vertex.start, vertex.start + vertex.length


@inline
def revisit(graph: Editable, v: int) -> None:
    """Put v in each queue that it is not in yet, so that the rules look at it again."""
    state, room = graph.state[0], len(graph.vertices)
    for tier in range(TIERS):
        if not graph.in_queues[np.uint64(v)] >> tier & 1:
            end = state.first[tier] + state.queued[tier]
            if end >= room:
                end -= room
            graph.queues[tier, np.uint64(end)] = v
            state.queued[tier] += 1
    graph.in_queues[np.uint64(v)] = (1 << TIERS) - 1


@inline
def next_queued(graph: Editable, tier: int) -> int:
    """Remove and return the first vertex of a tier's queue, which must not be empty."""
    state = graph.state[0]
    v = as_int(graph.queues[tier, np.uint64(state.first[tier])])
    state.first[tier] = state.first[tier] + 1 if state.first[tier] + 1 < len(graph.vertices) else 0
    state.queued[tier] -= 1
    graph.in_queues[np.uint64(v)] &= ~(1 << tier)
    return v


@helper
def remove(graph: Editable, v: int) -> None:
    """Remove v and queue its neighbours. Its own list can still be read afterwards."""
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
    """Add an isolated vertex whose list has room for `capacity` neighbours, and return its id."""
    state = graph.state[0]
    v = state.ids
    vertex = vertex_at(graph, v)
    vertex.start = state.entries
    vertex.capacity = capacity
    vertex.length = vertex.degree = 0
    state.ids += 1
    state.n += 1
    state.entries += capacity
    return v


@inline
def room_to_extend(graph: Editable, v: int, extra: int) -> int:
    """Return a bound on the new entries that adding `extra` edges at v can use up."""
    vertex, state = vertex_at(graph, v), graph.state[0]
    fits = vertex.length + extra <= vertex.capacity and vertex.start >= state.trial_entries
    return 0 if fits else 5 * (vertex.degree + extra) + 16


@helper
def _append(graph: Editable, v: int, u: int) -> None:
    """Add u to the list of v, which moves to the end of the entries if it has no room."""
    _save(graph, v)
    vertex, state = vertex_at(graph, v), graph.state[0]
    # On trial, the room behind a list may hold what undoing needs.
    if vertex.length == vertex.capacity or vertex.start < state.trial_entries:
        start, end = span(graph, v)
        for at in range(start, end):
            graph.entries[np.uint64(state.entries + at - start)] = entry(graph, at)
        vertex.start = state.entries
        vertex.capacity = 3 * (end - start) // 2 + 4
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
    """Start recording the edits, so that `end_trial` can undo them."""
    now, before = graph.state[0], graph.state[1]
    _copy_counters(now, before)
    now.trials += 1
    now.trial = now.trials
    now.trial_entries = now.entries
    now.saved = 0


@inline
def _copy_counters(source: Record, target: Record) -> None:
    target.ids = source.ids
    target.entries = source.entries
    target.logged = source.logged
    target.offset = source.offset
    target.n = source.n
    target.m = source.m
    target.spare_weight = source.spare_weight


@helper
def end_trial(graph: Editable, keep: bool) -> None:
    """Keep the edits since `begin_trial`, or else undo them and empty the queues."""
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
    _copy_counters(before, now)


def remaining_ids(graph: Editable) -> Array:
    return np.flatnonzero(graph.vertices["degree"][: graph.state[0]["ids"]] != GONE)


def remaining(graph: Editable) -> tuple[Lists, Array]:
    """Return the graph that is left, numbered from 0, and the id of each of its vertices."""
    degrees = graph.vertices["degree"][: graph.state[0]["ids"]]
    kept = remaining_ids(graph)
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
    """Write the lists of the `kept` vertices to `targets`, which needs one spare item.

    `numbers` has the new number of each id, or -1 for a removed vertex.
    """
    size = 0
    for v in kept:
        for at in range(vertices[v].start, vertices[v].start + vertices[v].length):
            number = numbers[np.uint32(entries[np.uint64(at)])]
            targets[np.uint64(size)] = number
            size += number >= 0
