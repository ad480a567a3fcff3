"""The unweighted rules for degrees 0, 1 and 2, and `take`, which the other rules use too."""

from mcpls.algorithms.reduce.editable import (
    Editable,
    add_edge,
    degree,
    entry,
    has_room,
    remove,
    room_to_extend,
    span,
)
from mcpls.algorithms.reduce.lifting import IF_ANY, IF_NONE, log_rule, log_vertex
from mcpls.compiling.jit import as_int, helper, inline


@helper
def take(graph: Editable, v: int, weight: int) -> None:
    """Put v, which is worth `weight`, in the set, and remove it and its neighbours."""
    start, end = span(graph, v)
    remove(graph, v)
    for at in range(start, end):
        remove(graph, entry(graph, at))
    log_rule(graph, v, IF_NONE, 0)
    graph.state[0].offset += weight


@inline
def _are_adjacent(graph: Editable, u: int, v: int) -> bool:
    if degree(graph, u) > degree(graph, v):
        u, v = v, u
    start, end = span(graph, u)
    is_found = False
    for at in range(start, end):
        is_found |= entry(graph, at) == v
    return is_found


@helper
def reduce_low_degree(graph: Editable, v: int) -> bool:
    """Remove v if it has at most two neighbours, and return whether that was done.

    If the neighbours are a clique, v is taken. Otherwise v is *folded*: its two neighbours become
    one vertex, which stands for taking both of them, and v is in the set unless that vertex is.
    A fold is skipped if the graph has no room for it.
    """
    if degree(graph, v) > 2:
        return False
    start, end = span(graph, v)
    if end - start < 2 or _are_adjacent(graph, entry(graph, start), entry(graph, start + 1)):
        take(graph, v, as_int(1))
        return True
    kept, merged = entry(graph, start), entry(graph, start + 1)
    if degree(graph, kept) < degree(graph, merged):
        kept, merged = merged, kept
    start, end = span(graph, merged)
    needed = room_to_extend(graph, kept, end - start)
    for at in range(start, end):
        needed += room_to_extend(graph, entry(graph, at), 1)
    if not has_room(graph, needed):
        return False
    remove(graph, v)
    start, end = span(graph, merged)
    remove(graph, merged)
    for at in range(start, end):
        if not _are_adjacent(graph, kept, entry(graph, at)):
            add_edge(graph, kept, entry(graph, at))
    for joining, condition in ((v, IF_NONE), (merged, IF_ANY)):
        log_vertex(graph, kept)
        log_rule(graph, joining, condition, 1)
    graph.state[0].offset += 1
    return True
