"""The rules for weights, other than domination.

Source of the struction, and of trying ones that enlarge the graph: A. Gellner, S. Lamm, C. Schulz,
D. Strash and B. Zaválnij, "Boosting data reduction for the maximum weight independent set problem
using increasing transformations", 2021.
"""

import numpy as np

from mcpls.algorithms.reduce.editable import (
    MOST_LOCAL,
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
)
from mcpls.algorithms.reduce.lifting import IF_NONE, log_rule, log_vertex
from mcpls.algorithms.reduce.low_degree import take
from mcpls.algorithms.reduce.struction import find_apart, inherit_neighbours, log_struction
from mcpls.compiling.jit import Array, helper, inline
from mcpls.kernels.bits import lowest_bit

# The independent sets among the neighbours can be exponentially many, so a struction has limits.
# At most this many sets become new vertices. They form a clique, so its edges grow quadratically.
_MOST_SETS = 48
_MOST_TRIES = 2000  # At most this many sets are weighed.
_LARGEST_DEGREE = 24  # No struction is made at a vertex of higher degree.
_MOST_PAIRS_PER_NEIGHBOUR = 8  # For each neighbour, N(v) may have this many non-adjacent pairs.


@helper
def take_heavy(graph: Editable, weights: Array, v: int) -> bool:
    """Take v if it weighs at least as much as its neighbours together. Return whether it did."""
    start, end = span(graph, v)
    left = weights[v]
    for at in range(start, end):
        left -= weights[np.uint64(entry(graph, at))]
        if left < 0:
            return False
    take(graph, v, weights[v])
    return True


@helper
def fold_leaf(graph: Editable, weights: Array, v: int) -> bool:
    """Remove v if it is a leaf that is lighter than its neighbour. Return whether it did.

    The leaf is in the set unless its neighbour is, so the neighbour loses the leaf's weight. This
    rule is skipped during a trial.
    """
    if degree(graph, v) != 1 or graph.state[0].trial:  # no trial undoes a change of weight
        return False
    u = entry(graph, span(graph, v)[0])
    if weights[u] <= weights[v]:
        return False
    remove(graph, v)
    weights[u] -= weights[v]
    graph.state[0].offset += weights[v]
    log_vertex(graph, u)
    log_rule(graph, v, IF_NONE, 1)
    if degree(graph, u) <= MOST_LOCAL:  # queuing a hub's neighbours for each leaf would be slow
        start, end = span(graph, u)
        for at in range(start, end):
            revisit(graph, entry(graph, at))
    return True


@inline
def _list_heavier_sets(graph: Editable, weights: Array, v: int, most: int) -> int:
    """List the independent sets in N(v) that outweigh v, in `stands_for` and `gains`.

    Return their number, or -1 if there are more than `most` or the search takes too long.
    """
    scratch = graph.scratch[0]
    # At each depth, `lead` is the weight of the set `chosen` less that of v.
    untried, chosen, lead = scratch.untried, scratch.chosen, scratch.lead
    untried[0] = (1 << degree(graph, v)) - 1
    chosen[0] = 0
    lead[0] = -weights[v]
    depth = count = 0
    for _ in range(_MOST_TRIES):
        while depth >= 0 and not untried[depth]:
            depth -= 1
        if depth < 0:
            return count
        i = lowest_bit(np.uint64(untried[depth]))
        untried[depth] ^= 1 << i
        depth += 1
        untried[depth] = untried[depth - 1] & scratch.apart[i]
        chosen[depth] = chosen[depth - 1] | 1 << i
        lead[depth] = lead[depth - 1] + weights[scratch.neighbours[i]]
        graph.state[0].work += 2
        if lead[depth] > 0:
            if count == most:
                break
            scratch.stands_for[count] = chosen[depth]
            scratch.gains[count] = lead[depth]
            count += 1
    return -1


@inline
def _room_for(graph: Editable, size: int, count: int) -> int:
    """Return a bound on the entries that `count` new vertices in place of `size` ones use up."""
    if not count:
        return 0
    needed = 0
    for i in range(size):
        start, end = span(graph, graph.scratch[0].neighbours[i])
        needed += count * (end - start + count)
        for at in range(start, end):
            needed += room_to_extend(graph, entry(graph, at), count)
    return needed


@helper
def weighted_struction(graph: Editable, weights: Array, v: int, growth: int) -> bool:
    """Make the extended struction at v if it adds at most `growth` vertices; return whether it did.

    N[v] is replaced by a clique. That has a vertex for each independent set of neighbours that
    outweighs v, and the vertex weighs the difference. All weights together must still fit a word.
    `growth` counts the new vertices less the removed ones, and may be negative.
    """
    scratch, state = graph.scratch[0], graph.state[0]
    size = degree(graph, v)
    if size > _LARGEST_DEGREE or not find_apart(graph, v, _MOST_PAIRS_PER_NEIGHBOUR * size):
        return False
    count = _list_heavier_sets(graph, weights, v, min(max(0, size + 1 + growth), _MOST_SETS))
    if count < 0:
        return False
    needed = _room_for(graph, size, count)
    added_weight = 0
    for s in range(count):
        # The sum stops just above the spare weight, so that it cannot overflow.
        added_weight += min(scratch.gains[s], state.spare_weight + 1 - added_weight)
    if added_weight > state.spare_weight or not has_room(graph, needed):
        return False

    base = state.ids
    for s in range(count):
        capacity = count
        for i in range(size):
            if scratch.stands_for[s] >> i & 1:
                capacity += degree(graph, scratch.neighbours[i])
        weights[add_vertex(graph, capacity)] = scratch.gains[s]
    state.offset += weights[v]
    state.spare_weight += weights[v] - added_weight
    remove(graph, v)
    for i in range(size):
        state.spare_weight += weights[scratch.neighbours[i]]
        remove(graph, scratch.neighbours[i])
    for s in range(count):
        stamp = new_stamp(graph)
        for i in range(size):
            if scratch.stands_for[s] >> i & 1:
                inherit_neighbours(graph, base + s, scratch.neighbours[i], stamp)
        for earlier in range(s):
            add_edge(graph, base + s, base + earlier)
        revisit(graph, base + s)
    log_struction(graph, v, size, base, count)
    return True
