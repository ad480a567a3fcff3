"""Removing vertices that some best set does without: dominating and unconfined ones.

Source: M. Xiao and H. Nagamochi, "Confining sets and avoiding bottleneck cases: A simple maximum
independent set algorithm in degree-3 graphs", 2013.
"""

import numpy as np

from mcpls.algorithms.reduce.editable import (
    MOST_AROUND,
    Editable,
    degree,
    entry,
    new_stamp,
    remove,
    span,
    vertex_at,
)
from mcpls.algorithms.weights import weight_of
from mcpls.compiling.jit import Array, helper, inline

_LARGEST_DEGREE = 256  # both rules read the lists of all neighbours, which is too slow at a hub
# The set S of `remove_unconfined` may grow to this size, so that its neighbours fit `around`.
_LARGEST_SET = MOST_AROUND // _LARGEST_DEGREE
# This is the `count` of a vertex of S, so that it never passes for one with a single neighbour in
# S.
_IN_SET = 1 << 20


@inline
def _count_marked(graph: Editable, v: int, stamp: int) -> int:
    """Return the number of v's neighbours that have the stamp."""
    start, end = span(graph, v)
    marked = 0
    for at in range(start, end):
        marked += vertex_at(graph, entry(graph, at)).mark == stamp
    return marked


@helper
def remove_dominator(graph: Editable, weights: Array | None, v: int) -> bool:
    """Remove a neighbour of v that is no heavier than v and adjacent to all v's other neighbours.

    In any set, v can take the place of such a neighbour. Return whether there was one.
    """
    if not 0 < degree(graph, v) <= _LARGEST_DEGREE:
        return False
    start, end = span(graph, v)
    stamp = new_stamp(graph)
    others = end - start - 1
    pivot = entry(graph, start)  # becomes the neighbour of least degree
    for at in range(start, end):
        u = entry(graph, at)
        vertex_at(graph, u).mark = stamp
        if degree(graph, u) < degree(graph, pivot):
            pivot = u
    # Any dominator is the pivot or one of its neighbours, which rules out most at once.
    start, end = span(graph, pivot)
    for at in range(start - 1, end):
        u = pivot if at < start else entry(graph, at)
        is_candidate = vertex_at(graph, u).mark == stamp and degree(graph, u) > others
        is_candidate &= weight_of(weights, u) <= weight_of(weights, v)
        if is_candidate and _count_marked(graph, u, stamp) == others:
            remove(graph, u)
            return True
    return False


@helper
def remove_unconfined(graph: Editable, v: int) -> bool:
    """Remove v if it is unconfined, and return whether it was.

    Suppose that every largest set holds S = {v}. A vertex u with exactly one neighbour in S could
    replace that neighbour, so each largest set must hold a neighbour of u outside N[S]. If u has
    only one such neighbour, it joins S. If u has none, the supposition is false, and v can go.
    """
    # The vertices of N[S] have the stamp. `around` lists those outside S, and each of them counts
    # its neighbours in S.
    stamp = new_stamp(graph)
    around = graph.scratch[0].around
    size = 0
    joining = v
    for _ in range(_LARGEST_SET):
        if degree(graph, joining) > _LARGEST_DEGREE:
            return False
        vertex_at(graph, joining).mark = stamp
        vertex_at(graph, joining).count = _IN_SET
        start, end = span(graph, joining)
        for at in range(start, end):
            vertex = vertex_at(graph, entry(graph, at))
            if vertex.mark != stamp:
                vertex.mark = stamp
                vertex.count = 0
                around[np.uint64(size)] = entry(graph, at)
                size += 1
            vertex.count += 1
        joining = -1
        for i in range(size):
            u = around[i]
            if vertex_at(graph, u).count == 1 and degree(graph, u) <= size + 1:
                outside, last = _outside(graph, u, stamp)
                if outside == 0:
                    remove(graph, v)
                    return True
                if outside == 1:
                    joining = last
        if joining < 0:
            return False
    return False


@inline
def _outside(graph: Editable, u: int, stamp: int) -> tuple[int, int]:
    """Return the number of u's neighbours without the stamp, up to two, and the last of them."""
    start, end = span(graph, u)
    outside = 0
    last = -1
    for at in range(start, end):
        if vertex_at(graph, entry(graph, at)).mark != stamp:
            outside += 1
            last = entry(graph, at)
            if outside == 2:
                break
    return outside, last
