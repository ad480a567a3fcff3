"""Breadth-first search, and the connected components that it finds."""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.graph.lists import Lists

_UNSEEN = -1


class ComponentLists(NamedTuple):
    """Component i is `vertices[starts[i] : starts[i + 1]]`, in breadth-first order."""

    component_of: Array
    vertices: Array
    starts: Array


def find_components(lists: Lists) -> ComponentLists:
    n = len(lists.starts) - 1
    component_of = np.full(n, _UNSEEN, np.int32)
    found = ComponentLists(component_of, np.empty(n, np.int64), np.zeros(n + 1, np.int64))
    count = _label_components(lists, found)
    return found._replace(starts=found.starts[: count + 1])


def measure_hops(lists: Lists, root: int) -> tuple[Array, int]:
    """Return each vertex's distance from `root`, or -1 if there is no path, and a farthest one."""
    n = len(lists.starts) - 1
    hops = np.full(n, _UNSEEN, np.int32)
    queue = np.empty(n, np.int64)
    reached = _count_hops(lists, root, hops, queue)
    return hops, int(queue[reached - 1])


@inline
def _search(lists: Lists, root: int, marks: Array, rise: int, queue: Array, size: int) -> int:
    """Append to `queue[:size]` all unseen vertices that `root` leads to, and return the new size.

    Each gets the mark of the vertex that it was reached from, plus `rise`. So a rise of 0 spreads
    the number of a component, and a rise of 1 counts hops.
    """
    queue[size] = root
    done = size
    size += 1
    while done < size:
        v = queue[done]
        done += 1
        for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
            if marks[u] == _UNSEEN:
                marks[u] = marks[v] + rise
                queue[size] = u
                size += 1
    return size


@hot_kernel
def _label_components(lists: Lists, found: ComponentLists) -> int:
    """Fill `found`, and return the number of components."""
    component_of, vertices, starts = found
    count = 0
    for root in range(len(component_of)):
        if component_of[root] == _UNSEEN:
            component_of[root] = count
            starts[count + 1] = _search(lists, root, component_of, 0, vertices, starts[count])
            count += 1
    return count


@hot_kernel
def _count_hops(lists: Lists, root: int, hops: Array, queue: Array) -> int:
    """Write the distances from `root` to `hops`, and return how many vertices it reaches."""
    hops[root] = 0
    return _search(lists, root, hops, 1, queue, 0)
