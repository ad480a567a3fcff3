"""Settling the neighbourhoods of a sparse graph, each with a short branch and bound.

A *sweep* takes one vertex after another as the root, and looks for a better clique among the root
and its list of neighbours. A neighbourhood is *hard* if that takes too long; those are left to the
caller. The first vertices, which are called *inner*, share one matrix. For any other root, a small
matrix of its neighbourhood is written.
"""

from typing import Any, NamedTuple

import numpy as np

from mcpls.algorithms.exact.branch import WORK_PER_TURN, branch
from mcpls.algorithms.exact.brancher import new_colouring
from mcpls.algorithms.exact.tree import AT_ROOT, Tree, new_tree, path_of
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import weight_of, weights_of
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists, write_induced
from mcpls.graph.matrix import empty_matrix
from mcpls.kernels.bits import ZERO, insert
from mcpls.support.pausable import Pausable

_PAUSED, _IMPROVED, _HARD = range(3)  # why `_settle` returned
# A neighbourhood with more vertices gets no matrix of its own, and counts as hard.
_LARGEST_EASY = 1024
_EASY_WORK = 200_000  # about a turn; a neighbourhood that needs more is hard
# Beyond `_EASY_WORK`, the inner roots together may take this much work for each edge in their lists
# so far. Where that is not enough, local search pays, so the rest of them count as hard.
_WORK_PER_EDGE = 100


class _Scratch(NamedTuple):
    """The matrix of the inner vertices, and room for the neighbourhood of any other."""

    inner: Array
    flat_inner: Array  # the same memory, as `branch` takes it
    own: Array  # the matrix of the current neighbourhood
    flat_own: Array
    members: Array  # the vertex of each row of `own`
    numbers: Array  # scratch for `write_induced`
    tree: Tree


def sweep(
    subproblem: Subproblem, vertices: Array, earlier: Lists, inner: int, roots: Array | None = None
) -> Pausable[list[int]]:
    """Offer the better cliques among each root and its list, and return the roots that are hard.

    `vertices`, `earlier` and `inner` are as in a `Ranking`, but with `inner=0` the lists may hold
    all neighbours. `roots` and the result hold ranks, and by default every rank is a root.
    """
    if roots is None:
        roots = np.arange(len(vertices))
    weights = weights_of(subproblem.weights, vertices)
    degrees = np.diff(earlier.starts)
    own_size = min(_LARGEST_EASY, int(degrees[inner:].max(initial=0)))
    largest_matrix = max(inner, own_size)
    depth = max(own_size, int(degrees[:inner].max(initial=0)))
    tree = new_tree(largest_matrix, depth, may_sort=True, thinning_depth=0)
    scratch = _new_scratch(earlier, inner, own_size, tree)
    colouring = new_colouring(largest_matrix, depth, weights)
    own_weights = weights_of(weights, scratch.members)

    hard: list[int] = []
    at = 0
    while at < len(roots):
        to_beat = subproblem.to_beat
        at, outcome = _settle(earlier, weights, roots, at, to_beat, scratch, own_weights, colouring)
        if outcome == _IMPROVED:
            path = path_of(tree, tree.state[0]["found"])
            ranks = path if at < inner else scratch.members[path]
            subproblem.offer(vertices[np.append(ranks, roots[at])])
        is_costly = tree.state[0]["work"] > _EASY_WORK + _WORK_PER_EDGE * earlier.starts[at]
        if at < inner and (outcome == _HARD or is_costly):
            hard += range(at, inner)  # later neighbourhoods are mostly larger still
            at = inner
        elif outcome == _HARD:
            hard.append(int(roots[at]))
            at += 1
        yield
    return hard


def _new_scratch(earlier: Lists, inner: int, own_size: int, tree: Tree) -> _Scratch:
    inner_matrix, own_matrix = empty_matrix(inner), empty_matrix(own_size)
    numbers = np.full(len(earlier.starts) - 1, -1, np.int32)
    write_induced(earlier, np.arange(inner), numbers, inner_matrix)
    return _Scratch(
        inner=inner_matrix,
        flat_inner=inner_matrix.ravel(),
        own=own_matrix,
        flat_own=own_matrix.ravel(),
        members=np.zeros(own_size, np.int64),
        numbers=numbers,
        tree=tree,
    )


@inline
def _total_and_heaviest(weights: Array | None, vertices: Array) -> tuple[int, int]:
    if weights is None:
        return len(vertices), 1
    total, heaviest = 0, 1
    for v in vertices:
        total += weights[v]
        heaviest = max(heaviest, weights[v])
    return total, heaviest


@inline
def _start_tree(tree: Tree, words: int, size: int) -> None:
    """Reset the tree for a matrix with rows of `words` words.

    The caller then inserts the root's `size` candidates.
    """
    root, state = tree.levels[0], tree.state[0]
    root.words = words
    root.matrix_at = root.ids_at = AT_ROOT
    root.pool_end = 0
    state.depth = 0
    state.unexpanded = size
    for w in range(words):
        tree.candidates[0, w] = ZERO


@hot_kernel
def _settle(
    earlier: Lists,
    weights: Array | None,
    roots: Array,
    first: int,
    to_beat: int,
    scratch: _Scratch,
    own_weights: Array | None,
    colouring: Any,
) -> tuple[int, int]:
    """Search the neighbourhoods from `roots[first]` on. Return where it stopped, and why.

    It stops at a root that is hard or has a better clique, and at the end of a turn.
    """
    tree, members = scratch.tree, scratch.members
    state = tree.state[0]
    until_work = state.work + WORK_PER_TURN
    for at in range(first, len(roots)):
        if state.work > until_work:
            return at, _PAUSED
        v = roots[at]
        neighbours = earlier.targets[earlier.starts[v] : earlier.starts[v + 1]]
        size = len(neighbours)
        needed = to_beat - weight_of(weights, v)  # the neighbours must add more than this
        total, heaviest = _total_and_heaviest(weights, neighbours)
        state.work += 1 + size // 4
        state.found = 0
        if total <= needed:
            continue
        if not size:
            return at, _IMPROVED

        if v < len(scratch.inner):
            matrix, matrix_weights = scratch.flat_inner, weights
            _start_tree(tree, scratch.inner.shape[1], size)
            for u in neighbours:
                insert(tree.candidates[0], u)
        elif size > len(members):
            return at, _HARD
        else:
            matrix, matrix_weights = scratch.flat_own, own_weights
            _start_tree(tree, scratch.own.shape[1], size)
            for i in range(size):
                members[i] = neighbours[i]
                insert(tree.candidates[0], i)
                if own_weights is not None:
                    own_weights[i] = weight_of(weights, members[i])
            edges = write_induced(earlier, members[:size], scratch.numbers, scratch.own)
            state.work += size * (size + 32)
            # A better clique has more than `too_few` of the neighbours, and all edges among them.
            too_few = max(0, needed) // heaviest
            if 2 * edges < too_few * (too_few + 1):
                continue
        limit = as_int(_EASY_WORK)  # for a constant, Numba would compile `branch` once more
        branch(matrix, matrix_weights, tree, colouring, needed, limit, limit)
        if state.found:
            return at, _IMPROVED
        if state.depth >= 0:
            return at, _HARD
    return len(roots), _PAUSED
