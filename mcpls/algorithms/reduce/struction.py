"""The struction of a vertex v, which makes a new vertex of each non-adjacent pair in N(v).

Some largest set holds v, or two or more of its neighbours. Number those. The pair (i, j), i < j,
stands for "i is the first neighbour in the set, and j is in it too". N[v] gives way to the pairs,
and the independence number falls by one. Folding, funnels and simplicial vertices are special
cases.

Source: C. Ebenegger, P. L. Hammer and D. de Werra, "Pseudo-Boolean functions and stability of
graphs", 1984.
"""

import numpy as np

from mcpls.algorithms.reduce.editable import (
    MOST_LOCAL,
    MOST_NEW_VERTICES,
    Editable,
    add_edge,
    add_vertex,
    degree,
    entry,
    has_room,
    new_stamp,
    remove,
    revisit,
    room_to_extend,
    span,
    vertex_at,
)
from mcpls.algorithms.reduce.lifting import IF_ANY, IF_NONE, log_rule, log_vertex
from mcpls.compiling.jit import helper, inline
from mcpls.kernels.bits import lowest_bit, popcount

# No struction is made beside a vertex of higher degree, whose list each of its pairs would copy.
_LARGEST_DEGREE = 512


@inline
def _count_bits(word: int) -> int:
    return popcount(np.uint64(word))


@helper
def find_apart(graph: Editable, v: int, most_pairs: int) -> bool:
    """Fill `neighbours`, `apart` and `unpaired` of the scratch record for a struction at v.

    Return False if a neighbour is a hub, or if more than `most_pairs` pairs are not adjacent.
    """
    scratch = graph.scratch[0]
    stamp = new_stamp(graph)
    start, end = span(graph, v)
    size = end - start
    for i in range(size):
        u = entry(graph, start + i)
        scratch.neighbours[i] = u
        vertex_at(graph, u).mark = stamp
        vertex_at(graph, u).count = i
        if degree(graph, u) > _LARGEST_DEGREE:
            return False
    pairs = 0
    for i in range(size):
        adjacent = 1 << i
        start, end = span(graph, scratch.neighbours[i])
        for at in range(start, end):
            vertex = vertex_at(graph, entry(graph, at))
            adjacent |= (vertex.mark == stamp) << (vertex.count & 63)
        apart = ((1 << size) - 1) & ~adjacent
        scratch.apart[i] = scratch.unpaired[i] = apart
        pairs += _count_bits(apart >> i)
        if pairs > most_pairs:
            return False
    return True


@inline
def _list_pairs(graph: Editable, size: int, rotation: int) -> int:
    """List the non-adjacent pairs of the `size` neighbours in the scratch, and return how many.

    Pairs with different firsts are all adjacent, so the neighbour with most pairs goes first.
    `rotation` decides the ties.
    """
    scratch = graph.scratch[0]
    count = 0
    while True:
        first = most = 0
        for step in range(size):
            i = (step + rotation) % size
            if _count_bits(scratch.unpaired[i]) > most:
                first, most = i, _count_bits(scratch.unpaired[i])
        if not most:
            return count
        while scratch.unpaired[first]:
            second = lowest_bit(np.uint64(scratch.unpaired[first]))
            scratch.unpaired[first] &= ~(1 << second)
            scratch.unpaired[second] &= ~(1 << first)
            scratch.firsts[count], scratch.seconds[count] = first, second
            scratch.stands_for[count] = 1 << first | 1 << second
            count += 1


@inline
def _room_for(graph: Editable, size: int, pairs: int) -> int:
    """Return a bound on the entries that the new vertices and their edges use up."""
    scratch = graph.scratch[0]
    needed = 0
    for i in range(size):
        u = scratch.neighbours[i]
        uses = _count_bits(scratch.apart[i])
        needed += uses * (degree(graph, u) + pairs)
        start, end = span(graph, u)
        if uses:
            for at in range(start, end):
                needed += room_to_extend(graph, entry(graph, at), pairs)
    return needed


@helper
def struction(graph: Editable, v: int, growth: int, rotation: int) -> bool:
    """Make the struction at v if it adds at most `growth` vertices, and return whether it did.

    `growth` counts the new vertices less the removed ones. `rotation` varies the numbering of the
    neighbours, so that another try can end differently.
    """
    scratch = graph.scratch[0]
    size = degree(graph, v)
    if size > MOST_LOCAL or not find_apart(graph, v, min(size + 1 + growth, MOST_NEW_VERTICES)):
        return False
    pairs = _list_pairs(graph, size, rotation)
    if not has_room(graph, _room_for(graph, size, pairs)):
        return False
    base = graph.state[0].ids
    for p in range(pairs):
        first = scratch.neighbours[scratch.firsts[p]]
        second = scratch.neighbours[scratch.seconds[p]]
        add_vertex(graph, degree(graph, first) + degree(graph, second) + pairs)
    remove(graph, v)
    for i in range(size):
        remove(graph, scratch.neighbours[i])
    for p in range(pairs):
        _connect(graph, base, p)
    log_struction(graph, v, size, base, pairs)
    graph.state[0].offset += 1
    return True


@helper
def inherit_neighbours(graph: Editable, heir: int, removed: int, stamp: int) -> None:
    """Join `heir` to the remaining neighbours of a removed vertex, and give them the stamp.

    Those that have the stamp already are skipped, so that no edge is added twice.
    """
    vertex = vertex_at(graph, removed)
    for at in range(vertex.start, vertex.start + vertex.length):
        u = entry(graph, at)
        if degree(graph, u) >= 0 and vertex_at(graph, u).mark != stamp:
            vertex_at(graph, u).mark = stamp
            add_edge(graph, heir, u)


@inline
def _connect(graph: Editable, base: int, p: int) -> None:
    """Join pair p to its two vertices' neighbours, and to the earlier pairs that it excludes.

    The pairs have the ids from `base` on.
    """
    scratch = graph.scratch[0]
    stamp = new_stamp(graph)
    first, second = scratch.firsts[p], scratch.seconds[p]
    for i in (first, second):
        inherit_neighbours(graph, base + p, scratch.neighbours[i], stamp)
    for q in range(p):
        are_seconds_apart = scratch.apart[second] >> scratch.seconds[q] & 1
        if scratch.firsts[q] != first or not are_seconds_apart:
            add_edge(graph, base + p, base + q)
    revisit(graph, base + p)


@helper
def log_struction(graph: Editable, v: int, size: int, base: int, count: int) -> None:
    """Record how to lift the `count` new vertices from `base` on, which replace v's neighbourhood.

    A neighbour joins the set if a new vertex that stands for it is in the set. The vertex v joins
    if no new vertex is.
    """
    scratch = graph.scratch[0]
    for i in range(size):
        uses = 0
        for new in range(count):
            if scratch.stands_for[new] >> i & 1:
                log_vertex(graph, base + new)
                uses += 1
        if uses:
            log_rule(graph, scratch.neighbours[i], IF_ANY, uses)
    for new in range(count):
        log_vertex(graph, base + new)
    log_rule(graph, v, IF_NONE, count)
