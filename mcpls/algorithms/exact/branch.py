"""The kernel of the branch and bound for the largest or heaviest clique, on bitsets.

A node colours candidates for as long as the colours prove that those alone cannot make a better
clique (see `bounds`). It branches only on the others. A branch adds one vertex to the clique, and
keeps its neighbours as candidates.
`tree` describes the stack. A matrix is passed as a flat array of its rows.
"""

from typing import Any

import numpy as np

from mcpls.algorithms.bounds.node_colouring import find_branches
from mcpls.algorithms.bounds.weighted_node_colouring import find_weighted_branches
from mcpls.algorithms.exact.renumber import renumber
from mcpls.algorithms.exact.thinning import thin_out
from mcpls.algorithms.exact.tree import AT_ROOT, Tree
from mcpls.algorithms.weights import weight_of
from mcpls.compiling.jit import Array, as_int, by_weights, hot_kernel, inline
from mcpls.kernels.bits import discard, list_members, popcount

WORK_PER_TURN = 1 << 18  # in the units of a tree's `work`, which makes a turn a few milliseconds
# A node with more candidates is not renumbered, since that takes quadratic time and cannot pause.
_LARGEST_RENUMBERED = 2048
_AVERAGING_SHIFT = 3  # the latest subtree counts for an eighth of `usual_work`


@inline
def _is_worth_renumbering(tree: Tree, depth: int, size: int) -> bool:
    """Tell whether a node with `size` candidates should get a matrix of its own.

    That costs about size², so it pays only where the subtrees usually cost more. A node at the
    thinning depth gets one whenever it fits.
    """
    level, state = tree.levels[depth], tree.state[0]
    pool_end = level.pool_end + size * (2 + size // 64)
    fits = size <= _LARGEST_RENUMBERED and pool_end < len(tree.pool)
    if depth == state.thinning_depth:
        return fits
    changes_matrix = state.may_sort or (size + 63) >> 6 < level.words
    return depth > 0 and fits and changes_matrix and level.usual_work > size * size


@inline
def _root_id(tree: Tree, depth: int, v: int) -> int:
    """Return the number that a node's vertex has at the root."""
    ids_at = tree.levels[depth].ids_at
    return v if ids_at == AT_ROOT else as_int(tree.pool[np.uint64(ids_at + v)])


@inline
def _heaviest(weights: Array | None, tree: Tree, depth: int) -> int:
    """Return the largest weight among a node's candidates."""
    if weights is None:
        return 1
    listed = tree.listed
    heaviest = 1
    for i in range(list_members(tree.candidates[depth, : tree.levels[depth].words], listed)):
        heaviest = max(heaviest, weights[_root_id(tree, depth, as_int(listed[i]))])
    return heaviest


def _plain_branches(
    weights: None, matrix: Array, tree: Tree, colouring: Any, depth: int, k: int
) -> tuple[int, int]:
    """Push a node's branches, and return their number and their value together.

    Every clique of candidates that is worth more than k holds one of the branches.
    """
    level, candidates = tree.levels[depth], tree.candidates[depth]
    out = tree.branches[level.first :]
    count = find_branches(matrix, level.words, candidates, k, colouring, out)
    return count, count


def _weighted_branches(
    weights: Array, matrix: Array, tree: Tree, colouring: Any, depth: int, k: int
) -> tuple[int, int]:
    """Do the same as `_plain_branches`, with weights."""
    level, candidates = tree.levels[depth], tree.candidates[depth]
    out = tree.branches[level.first :]
    for i in range(list_members(candidates[: level.words], out)):
        v = as_int(out[i])
        colouring.weights[v] = colouring.residuals[v] = weights[_root_id(tree, depth, v)]
    count = find_weighted_branches(matrix, level.words, candidates, k, colouring, out)
    value = 0
    for i in range(count):
        value += colouring.weights[out[i]]
    return count, value


_find_branches = by_weights(_plain_branches, _weighted_branches)


@inline
def _expand(
    root: Array, weights: Array | None, tree: Tree, colouring: Any, depth: int, size: int, k: int
) -> None:
    """Find the branches of a new node, whose `size` candidates must add more than k."""
    level, state = tree.levels[depth], tree.state[0]
    level.entered_at = state.work
    level.base_bound = max(k, 0)
    colouring.tally[0].work = 0
    matrix = root if level.matrix_at == AT_ROOT else tree.pool[level.matrix_at :]
    if depth == state.thinning_depth and k > 0:
        size = thin_out(matrix, tree, depth, k // _heaviest(weights, tree, depth))
        state.work += size * size // 32  # for the renumbering
        if not size:
            level.end = level.first
            level.branch_value = 0
            return
    if _is_worth_renumbering(tree, depth, size):
        renumber(matrix, tree, depth)
        matrix = tree.pool[level.matrix_at :]
    count, level.branch_value = _find_branches(weights, matrix, tree, colouring, depth, k)
    level.end = level.first + count
    state.work += colouring.tally[0].work + size * (2 + level.words) // 2 + 8


@hot_kernel
def branch(
    root: Array,
    weights: Array | None,
    tree: Tree,
    colouring: Any,
    to_beat: int,
    most_nodes: int,
    most_work: int,
) -> int:
    """Go on with a tree's search until a limit is reached, and return the number of nodes visited.

    `root` is the graph's matrix, and `colouring` comes from `new_colouring`. A clique that is
    worth more than `to_beat` ends the call early, and sets the state's `found`. The search is
    complete when the state's `depth` is negative.
    """
    levels, candidates, state = tree.levels, tree.candidates, tree.state[0]
    depth = state.depth
    size = state.unexpanded  # the number of candidates of a node that has no branches yet
    until_work = state.work + most_work
    state.found = state.unexpanded = 0
    visited = 0
    while depth >= 0:
        level = levels[depth]
        if size:
            _expand(root, weights, tree, colouring, depth, size, to_beat - level.clique_value)
            size = 0
        bound = level.base_bound + level.branch_value
        if level.end == level.first or bound <= to_beat - level.clique_value:
            subtree_work = state.work - level.entered_at
            level.usual_work += (subtree_work - level.usual_work) >> _AVERAGING_SHIFT
            depth -= 1
            continue
        if visited >= most_nodes or state.work > until_work:
            break

        level.end -= 1
        v = as_int(tree.branches[level.end])
        words = level.words
        child = levels[depth + 1]
        level.vertex = _root_id(tree, depth, v)
        level.bound = bound
        level.branch_value -= weight_of(weights, level.vertex)
        child.clique_value = level.clique_value + weight_of(weights, level.vertex)
        discard(candidates[depth], v)
        matrix = root if level.matrix_at == AT_ROOT else tree.pool[level.matrix_at :]
        for w in range(words):
            candidates[depth + 1, w] = candidates[depth, w] & matrix[np.uint64(v * words + w)]
            size += popcount(candidates[depth + 1, w])
        visited += 1

        if weights is None and child.clique_value + size <= to_beat:
            size = 0  # even all candidates together would be too few
        if size:
            child.first = level.end
            child.words = words
            child.matrix_at = level.matrix_at
            child.ids_at = level.ids_at
            child.pool_end = level.pool_end
            depth += 1
        elif child.clique_value > to_beat:
            state.found = depth + 1
            break
    state.depth = depth
    return visited
