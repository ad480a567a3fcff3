"""A heaviest independent set of a bipartite graph, by a maximum flow.

Each left vertex can send as much flow as it weighs, each right vertex can take as much as it
weighs, and an edge can carry any amount from left to right. A minimum cut of this network is a
lightest vertex cover, and the other vertices are a heaviest independent set.
"""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.support.pausable import Pausable

_UNSEEN = -2  # as a parent: the vertex is not in the forest
_ROOT = -1  # as a parent: the vertex is the root of a tree
_LARGE = 100_000  # the flow on fewer vertices takes less than a turn, and needs no pauses


class _Network(NamedTuple):
    """A flow, and the breadth-first forest along which more is sent."""

    spare: Array  # the weight of each vertex that the flow does not use
    flows: Array  # the flow on each edge, kept at the edge's entry in the list of its right end
    parents: Array
    parent_edges: Array  # for each vertex, the place in `flows` of the edge to its parent
    queue: Array  # the left vertices of the forest


def source_side(lists: Lists, weights: Array, is_left: Array) -> Pausable[Array]:
    """Return a mask of the left vertices that are in every heaviest independent set.

    Send a maximum flow from left to right. The result is the left vertices that can still be
    reached from one with unused weight.
    """
    n = len(weights)
    network = _Network(
        spare=weights.copy(),
        flows=np.zeros(len(lists.targets), np.int64),
        parents=np.full(n, _UNSEEN, np.int64),
        parent_edges=np.empty(n, np.int64),
        queue=np.empty(n, np.int64),
    )
    roots = np.flatnonzero(is_left)
    while _augment(lists, network, roots):
        roots = roots[network.spare[roots] > 0]
        if n > _LARGE:
            yield
    return is_left & (network.parents != _UNSEEN)


@inline
def _send(network: _Network, right: int) -> int:
    """Send as much as possible from the root of its tree to `right`, and return the amount."""
    spare, flows, parents, parent_edges, _ = network
    # From right to left, the path can only take back the flow that an edge already has.
    amount = spare[right]
    left = parents[right]
    while parents[left] != _ROOT and amount:
        amount = min(amount, flows[parent_edges[left]])
        left = parents[parents[left]]
    amount = min(amount, spare[left])

    spare[right] -= amount
    while amount:
        flows[parent_edges[right]] += amount
        left = parents[right]
        if parents[left] == _ROOT:
            spare[left] -= amount
            break
        flows[parent_edges[left]] -= amount
        right = parents[left]
    return amount


@hot_kernel
def _augment(lists: Lists, network: _Network, roots: Array) -> bool:
    """Grow a forest from the left vertices `roots`, send flow along it, and tell if any was sent.

    If none was, the flow is maximum, and the forest is left in `network.parents`.
    """
    starts, targets = lists
    spare, flows, parents, parent_edges, queue = network
    size = len(roots)
    for i in range(size):
        queue[i] = roots[i]
        parents[roots[i]] = _ROOT
    done = 0
    has_sent = False
    while done < size:
        left = queue[done]
        done += 1
        for entry in range(starts[left], starts[left + 1]):
            right = as_int(targets[entry])
            if parents[right] != _UNSEEN or (parents[left] == _ROOT and not spare[left]):
                continue
            parents[right] = left
            for back in range(starts[right], starts[right + 1]):
                u = targets[back]
                if u == left:
                    parent_edges[right] = back
                elif flows[back] and parents[u] == _UNSEEN:
                    parents[u] = right
                    parent_edges[u] = back
                    queue[size] = u
                    size += 1
            if spare[right]:
                has_sent |= _send(network, right) > 0
    if has_sent:
        for left in queue[:size]:
            parents[left] = _UNSEEN
            for entry in range(starts[left], starts[left + 1]):
                parents[targets[entry]] = _UNSEEN
    return has_sent
