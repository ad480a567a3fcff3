"""A partition into cliques that follows the structure of the graph, whatever its vertices' order.

The values of one variable of a model are in conflict with each other, and mostly with the same
other vertices too. So the conflicts are visited by falling similarity of their ends' neighbours,
and each joins the parts of its ends if they make a clique together.
"""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.support.pausable import Pausable

_WORK_PER_TURN = 1 << 22  # list entries, which take a few milliseconds to read
_HALF = 0x7FFF  # of the levels of distance; NumPy sorts keys of 16 bits in linear time


class _Parts(NamedTuple):
    part_of: Array  # a part is known by one of its vertices
    sizes: Array
    following: Array  # the next vertex of the same part, in a ring


def merge_similar(lists: Lists) -> Pausable[Array]:
    """Return the number of each vertex's part."""
    n = len(lists.starts) - 1
    ends = np.empty((len(lists.targets) // 2, 2), np.int32)
    distances, paths = np.empty(len(ends), np.uint16), np.zeros(n, np.int32)
    done = count = 0
    while done < n:
        done, count = _measure(lists, done, count, ends, distances, paths)
        if done < n:
            yield
    ends = ends[np.argsort(distances, kind="stable")]
    vertices = np.arange(n, dtype=np.int32)
    parts = _Parts(vertices, np.ones(n, np.int32), vertices.copy())
    done = 0
    while done < len(ends):
        done = _merge(lists, ends, done, parts)
        yield
    return np.unique(parts.part_of, return_inverse=True)[1].astype(np.int32)


@hot_kernel
def _measure(
    lists: Lists, v: int, count: int, ends: Array, distances: Array, paths: Array
) -> tuple[int, int]:
    """List the conflicts from vertex v on, each with a distance between its ends.

    `count` are listed already. Return the next vertex and the new count after one turn. `paths` is
    all zero before and after.
    """
    starts, targets = lists
    work = 0
    while v < len(paths) and work < _WORK_PER_TURN:
        work += _count_paths(lists, v, paths, 1)
        for u in targets[starts[v] : starts[v + 1]]:
            if u < v:
                ends[count, 0], ends[count, 1] = u, v
                distances[count] = _distance(lists, as_int(u), v, paths)
                count += 1
        work += _count_paths(lists, v, paths, -1)
        v += 1
    return v, count


@inline
def _count_paths(lists: Lists, v: int, paths: Array, sign: int) -> int:
    """Add `sign` to `paths` for each path of two edges from v, and return the work."""
    work = 8
    for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
        for w in lists.targets[lists.starts[u] : lists.starts[u + 1]]:
            paths[np.uint32(w)] += sign
        work += lists.starts[u + 1] - lists.starts[u]
    return work


@inline
def _distance(lists: Lists, u: int, v: int, paths: Array) -> int:
    """Return the Jaccard distance of the neighbours of u and v, in the lower half of the levels.

    An edge in no triangle comes later, by its share of the possible cycles of four. An edge
    between two opposite literals lies in many, and that of a clause in few.
    """
    degree, other_degree = lists.starts[u + 1] - lists.starts[u], paths[v]
    if paths[u]:
        return _HALF - _HALF * paths[u] // (degree + other_degree - paths[u])
    cycles = -(degree - 1) - other_degree  # the paths that go back along the edge itself
    for w in lists.targets[lists.starts[u] : lists.starts[u + 1]]:
        cycles += paths[np.uint32(w)]
    possible = (degree - 1) * (other_degree - 1)
    return _HALF + _HALF * cycles // max(1, possible)


@inline
def _links(lists: Lists, parts: _Parts, v: int, part: int) -> int:
    """Count the neighbours of v in a part."""
    links = 0
    for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
        links += parts.part_of[np.uint32(u)] == part
    return links


@hot_kernel
def _merge(lists: Lists, ends: Array, done: int, parts: _Parts) -> int:
    """Visit the conflicts from number `done` on for one turn, and return the next number."""
    part_of, sizes, following = parts
    work = 0
    while done < len(ends) and work < _WORK_PER_TURN:
        small, large = as_int(part_of[ends[done, 0]]), as_int(part_of[ends[done, 1]])
        done += 1
        work += 8
        if sizes[small] > sizes[large]:
            small, large = large, small
        v, left = small, as_int(sizes[small])
        while left and small != large:
            work += lists.starts[v + 1] - lists.starts[v]
            if _links(lists, parts, v, large) < sizes[large]:
                break
            v, left = as_int(following[v]), left - 1
        if not left:
            for _ in range(sizes[small]):
                part_of[v] = large
                v = as_int(following[v])
            following[small], following[large] = following[large], following[small]
            sizes[large] += sizes[small]
    return done
