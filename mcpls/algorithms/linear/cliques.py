"""Finding cliques of conflicts whose fractions add up to more than 1."""

from typing import NamedTuple

import numpy as np

from mcpls.algorithms.linear.rows import Rows, counting_rows, join_rows
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.kernels.bits import contains, prefetch
from mcpls.support.pausable import Pausable

_WORK_PER_TURN = 1 << 21  # about the number of list entries that are read between two pauses
_ROOM = 1 << 17  # a turn also ends when its cliques have this many members
_AHEAD = 32  # fractions are prefetched this many entries ahead
NO_MATRIX = np.zeros((0, 0), np.uint64)


class _Search(NamedTuple):
    matrix: Array  # of the conflicts, or one without rows
    fractions: Array  # float32, so that more of them fit the cache
    noise: Array  # 256 random factors, by which the fractions of the candidates are compared
    candidates: Array  # the vertices that are adjacent to all of the growing clique
    kept: Array  # the candidates of the next step
    is_candidate: Array
    is_used: Array  # whether a vertex is in one of the cliques found
    starts: Array  # clique c of this turn is members[starts[c] : starts[c + 1]]
    members: Array


def find_cliques(
    lists: Lists,
    fractions: Array,
    roots: Array,
    excess: float,
    rng: np.random.Generator,
    matrix: Array = NO_MATRIX,
) -> Pausable[Rows]:
    """Return distinct maximal cliques whose fractions exceed 1 by more than `excess`.

    A clique is grown from each of the `roots` that no earlier clique holds. It always takes a
    candidate with about the largest fraction, so it can miss a violated clique. The `matrix` of the
    same graph changes only the speed, where lists are long.
    """
    n = len(fractions)
    room = min(_ROOM, 16 * n) + n
    search = _Search(
        matrix=matrix,
        fractions=fractions.astype(np.float32, copy=False),
        noise=rng.uniform(1, 2, 256),
        candidates=np.empty(n, np.int32),
        kept=np.empty(n, np.int32),
        is_candidate=np.zeros(n, bool),
        is_used=np.zeros(n, bool),
        starts=np.zeros(room, np.int64),
        members=np.empty(room, np.int32),
    )
    batches = []
    while len(roots):
        tried, count = _grow_cliques(lists, roots, 1 + excess, search)
        starts = search.starts[: count + 1].copy()
        members = search.members[: starts[-1]].copy()
        batches.append(counting_rows(starts, members, np.ones(count, np.int64)))
        roots = roots[tried:]
        if len(roots):
            yield
    return join_rows(*batches)


@hot_kernel
def _grow_cliques(lists: Lists, roots: Array, least_sum: float, search: _Search) -> tuple[int, int]:
    """Work for one turn. Returns how many roots were tried, and how many cliques were found."""
    starts, members = search.starts, search.members
    tried = count = work = 0
    while tried < len(roots) and work < _WORK_PER_TURN:
        root, first = roots[tried], starts[count]
        degree = lists.starts[root + 1] - lists.starts[root]
        if first + degree + 2 > len(members):
            break
        tried += 1
        if search.is_used[root]:
            continue
        members[first] = root
        end, total = first + 1, np.float64(search.fractions[root])
        left = _take_neighbours(lists, root, search)
        while left:
            best, within_reach = _best_candidate(search, left)
            work += 4 * left + 100
            if total + within_reach <= least_sum:
                break
            members[end] = best
            end += 1
            total += search.fractions[best]
            if len(search.matrix):
                left = _keep_in_row(search.matrix[best], search, left)
            else:
                work += lists.starts[best + 1] - lists.starts[best]
                left = _keep_neighbours(lists, best, search, left)
        if total > least_sum:
            for at in range(first, end):
                search.is_used[members[at]] = True
            count += 1
            starts[count] = end
    return tried, count


@inline
def _take_neighbours(lists: Lists, v: int, search: _Search) -> int:
    """Make the neighbours of v the candidates, and return their number."""
    first, end = lists.starts[v], lists.starts[v + 1]
    for at in range(first, end):
        search.candidates[np.uint64(at - first)] = lists.targets[np.uint64(at)]
        later = lists.targets[np.uint64(min(at + _AHEAD, len(lists.targets) - 1))]
        prefetch(search.fractions, as_int(later))
    return end - first


@inline
def _best_candidate(search: _Search, count: int) -> tuple[int, float]:
    """Return a candidate with about the largest fraction, and the sum of all their fractions."""
    best, highest, total = as_int(search.candidates[0]), 0.0, 0.0
    for i in range(count):
        v = np.uint32(search.candidates[i])
        total += search.fractions[v]
        score = search.fractions[v] * search.noise[np.uint8(v)]
        if score > highest:
            best, highest = as_int(v), score
    return best, total


@inline
def _keep_neighbours(lists: Lists, v: int, search: _Search, count: int) -> int:
    """Keep the candidates that are neighbours of v, and return their number."""
    for i in range(count):
        search.is_candidate[np.uint32(search.candidates[i])] = True
    kept = 0
    for at in range(lists.starts[v], lists.starts[v + 1]):
        u = np.uint32(lists.targets[np.uint64(at)])
        search.kept[np.uint64(kept)] = u
        kept += search.is_candidate[u]  # a branch here would be mispredicted half the time
    for i in range(count):
        search.is_candidate[np.uint32(search.candidates[i])] = False
    for i in range(kept):
        search.candidates[i] = search.kept[i]
    return kept


@inline
def _keep_in_row(row: Array, search: _Search, count: int) -> int:
    """Keep the candidates that are in a row of the matrix, and return their number."""
    kept = 0
    for i in range(count):
        u = search.candidates[i]
        search.candidates[np.uint64(kept)] = u
        kept += contains(row, as_int(u))
    return kept
