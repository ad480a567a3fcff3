"""The maximum clique of a sparse graph.

A clique lies among the later neighbours of its first vertex in the peeling order. A sweep settles
each such neighbourhood with a short branch and bound; the few hard ones get the dense search.
"""

from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from mcpls.algorithms.anytime.portfolio import Shares, dense_crew, paper_start
from mcpls.algorithms.contest import Arena, Contest, Crew, Turns
from mcpls.algorithms.exact.branch import DEPTH, FOUND, Tree, branch, new_tree
from mcpls.algorithms.sparse.cores import peel
from mcpls.graph import SMALL_GRAPH
from mcpls.graph.lists import Lists, induced_matrix, write_induced
from mcpls.graph.matrix import empty_matrix
from mcpls.kernels.jit import Array, hot_kernel

_SETTLED, _IMPROVED, _HARD = range(3)
_LARGEST_EASY = 1024  # vertices in a neighbourhood
_EASY_NODES = 1000
_WORK_PER_TURN = 1 << 18
_PATCHES_AT_A_TIME = 16


def prepare_cliques(lists: Lists, contest: Contest, shares: Shares) -> Generator[None, None, Crew]:
    numbers = np.full(len(lists.starts) - 1, -1, np.int32)

    def start_among(vertices: Array) -> None:
        paper_start(induced_matrix(lists, vertices, numbers), Arena(contest, 0, vertices.take))

    hub = np.diff(lists.starts).argmax()
    start_among(np.append(lists.targets[lists.starts[hub] : lists.starts[hub + 1]][:256], hub))
    yield
    order, cores, later = peel(lists)
    degeneracy = int(cores.max())
    contest.bound(degeneracy + 1)
    start_among(order[-min(2 * degeneracy + 1, SMALL_GRAPH) :])
    yield
    hard = yield from _sweep(later, order[::-1].copy(), cores, numbers, contest)
    patches = [_Patch(contest, vertices) for vertices in _gather(later, hard)]
    for patch in patches:
        patch.peers = patches
    if not patches:
        contest.bound(0)
    return lambda thread: _search_patches(later, patches, shares, thread)


def _sweep(
    later: Lists, order: Array, cores: Array, numbers: Array, contest: Contest
) -> Generator[None, None, list[int]]:
    """Settle the easy neighbourhoods; return the vertices that have hard ones."""
    room = min(_LARGEST_EASY, int(cores.max()))
    tree, matrix, members = new_tree(room, room), empty_matrix(room), np.empty(room, np.int64)
    hard = []
    at = 0
    while at < len(order):
        at, outcome = _settle(later, order, cores, at, contest.size, numbers, members, matrix, tree)
        if outcome == _IMPROVED:
            Arena(contest).offer(np.append(members[tree.best[: tree.status[FOUND]]], order[at]))
        elif outcome == _HARD:
            hard.append(int(order[at]))
            at += 1
        yield
    return hard


@hot_kernel
def _settle(
    later: Lists,
    order: Array,
    cores: Array,
    first: int,
    to_beat: int,
    numbers: Array,
    members: Array,
    matrix: Array,
    tree: Tree,
) -> tuple[int, int]:
    """Go on from `order[first]`; return the position at which it stopped, and why."""
    work = 0
    for at in range(first, len(order)):
        v = order[at]
        if cores[v] < to_beat:
            break
        if work > _WORK_PER_TURN:
            return at, _SETTLED
        size = later.starts[v + 1] - later.starts[v]
        work += 1
        if size < to_beat:
            continue
        if size > len(members):
            return at, _HARD
        for i in range(size):
            members[i] = later.targets[later.starts[v] + i]
        edges = write_induced(later, members[:size], numbers, matrix)
        work += size * (cores[v] + 32)
        if 2 * edges < to_beat * (to_beat - 1):
            continue
        work += size * branch(matrix, size, tree, size > 0, to_beat - 1, _EASY_NODES)
        if tree.status[FOUND]:
            return at, _IMPROVED
        if tree.status[DEPTH] >= 0:
            return at, _HARD
    return len(order), _SETTLED


def _gather(later: Lists, hard: list[int]) -> Iterator[Array]:
    """Unite hard neighbourhoods, which mostly overlap, into vertex sets that suit a matrix."""
    patch: set[int] = set()
    for v in hard:
        neighbourhood = {v, *later.targets[later.starts[v] : later.starts[v + 1]].tolist()}
        if patch and len(patch) + len(neighbourhood - patch) > SMALL_GRAPH:
            yield np.array(sorted(patch))
            patch = set()
        patch |= neighbourhood
    if patch:
        yield np.array(sorted(patch))


class _Patch(Arena):
    """One of several vertex sets that together hold every clique that could still win."""

    def __init__(self, contest: Contest, vertices: Array) -> None:
        super().__init__(contest, 0, vertices.take)
        self.vertices = vertices
        self.ceiling = len(vertices)
        self.peers: list[_Patch] = []

    def bound(self, size: int) -> None:
        self.ceiling = min(self.ceiling, size)
        super().bound(max(patch.ceiling for patch in self.peers))


def _search_patches(later: Lists, patches: list[_Patch], shares: Shares, thread: int) -> Turns:
    numbers = np.full(len(later.starts) - 1, -1, np.int32)
    waiting = deque(patches)
    active: deque[tuple[_Patch, Turns]] = deque()
    while waiting or active:
        if waiting and len(active) < _PATCHES_AT_A_TIME:
            patch = waiting.popleft()
            adjacency = induced_matrix(later, patch.vertices, numbers)
            turns = dense_crew(adjacency, paper_start(adjacency, patch), patch, shares)(thread)
        else:
            patch, turns = active.popleft()
            next(turns)
        if patch.ceiling > patch.to_beat:
            active.append((patch, turns))
        else:
            patch.bound(patch.ceiling)
        yield
