"""Finding odd cycles of conflicts whose fractions add up to more than a set could hold.

Give the edge between u and v the length 1 - x(u) - x(v). An odd cycle is then violated exactly if
it is shorter than 1. A shortest odd closed walk through a vertex is a shortest path between its two
copies in the bipartite double cover, which Dijkstra's algorithm finds.
"""

from typing import NamedTuple

import numpy as np

from mcpls.algorithms.linear.rows import TOLERANCE, Rows, join_rows, one_row
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists, induced_lists
from mcpls.support.pausable import Pausable

_LONGEST = 0.95  # a longer cycle is hardly violated
_HOP = 1e-3  # added to each edge's length, so that of two cycles the one with fewer edges wins
_WORK_PER_TURN = 1 << 18  # about the number of edges that are read between two pauses


class _Paths(NamedTuple):
    """Node 2v of the double cover is v after an even number of edges, and 2v + 1 after an odd."""

    distances: Array
    parents: Array
    roots: Array  # for each node, the root of the last search that reached it
    heap_nodes: Array
    heap_keys: Array
    walk: Array


def find_odd_cycles(lists: Lists, fractions: Array, rng: np.random.Generator) -> Pausable[Rows]:
    """Return violated odd cycles. Each has a vertex that lies in no earlier one."""
    vertices = np.flatnonzero((fractions > TOLERANCE) & (fractions < 1 - TOLERANCE))
    support = yield from induced_lists(lists, vertices)
    nodes, room = 2 * len(vertices), 2 * len(support.targets) + 2
    paths = _Paths(
        distances=np.empty(nodes),
        parents=np.empty(nodes, np.int64),
        roots=np.full(nodes, -1),
        heap_nodes=np.empty(room, np.int64),
        heap_keys=np.empty(room),
        walk=np.empty(nodes + 2, np.int64),
    )
    own_fractions, is_used = fractions[vertices], np.zeros(len(vertices), bool)
    cycles, work = [], 0
    for root in rng.permutation(len(vertices)).tolist():
        if is_used[root]:
            continue
        length, more_work = _shortest_odd_walk(support, own_fractions, root, paths)
        work += more_work + 500
        cycle = _odd_cycle_in(paths.walk[:length].tolist())
        if not is_used[cycle].all():  # a walk may lead from the root to a cycle that is known
            is_used[cycle] = True
            cycles.append(one_row(vertices[cycle], np.ones(len(cycle)), len(cycle) // 2))
        if work > _WORK_PER_TURN:
            work = 0
            yield
    return join_rows(*cycles)


def _odd_cycle_in(walk: list[int]) -> list[int]:
    """Return the first cycle within a closed walk.

    The walk is a shortest path in the double cover, so a vertex recurs only after an odd distance.
    """
    places: dict[int, int] = {}
    for place, v in enumerate(walk):
        if v in places:
            return walk[places[v] : place]
        places[v] = place
    return walk


@hot_kernel
def _shortest_odd_walk(lists: Lists, fractions: Array, root: int, paths: _Paths) -> tuple[int, int]:
    """Look for a violated odd closed walk through `root`, and write it to `paths.walk`.

    Returns its number of vertices, which is 0 if there is none, and the work that was done.
    """
    distances, start = paths.distances, 2 * root
    distances[start], paths.roots[start] = 0.0, root
    size, work = _push(paths, 0, start, 0.0), 0
    while size:
        node, distance = paths.heap_nodes[0], paths.heap_keys[0]
        size = _pop(paths, size)
        if distance > distances[node]:
            continue
        if node == start + 1:
            length = 0
            while node != start:
                paths.walk[length] = node >> 1
                length += 1
                node = paths.parents[node]
            return length, work
        v = node >> 1
        for at in range(lists.starts[v], lists.starts[v + 1]):
            u = as_int(lists.targets[at])
            other = 2 * u + 1 - (node & 1)  # each edge changes the parity
            further = distance + max(0.0, 1 - fractions[v] - fractions[u]) + _HOP
            is_new = paths.roots[other] != root
            if further < _LONGEST and (is_new or further < distances[other]):
                distances[other], paths.parents[other], paths.roots[other] = further, node, root
                size = _push(paths, size, other, further)
        work += lists.starts[v + 1] - lists.starts[v] + 16
    return 0, work


@inline
def _push(paths: _Paths, size: int, node: int, key: float) -> int:
    """Add a node to the binary heap, and return its new size."""
    nodes, keys, at = paths.heap_nodes, paths.heap_keys, size
    while at and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        nodes[at], keys[at] = nodes[parent], keys[parent]
        at = parent
    nodes[at], keys[at] = node, key
    return size + 1


@inline
def _pop(paths: _Paths, size: int) -> int:
    """Remove the first node of the binary heap, and return its new size."""
    nodes, keys, last = paths.heap_nodes, paths.heap_keys, size - 1
    at, child = 0, 1
    while child < last:
        if child + 1 < last and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= keys[last]:
            break
        nodes[at], keys[at] = nodes[child], keys[child]
        at, child = child, 2 * child + 1
    nodes[at], keys[at] = nodes[last], keys[last]
    return last
