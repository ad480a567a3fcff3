"""Bitset branch and bound for the maximum clique."""

import numpy as np

from mcpls.algorithms.exact.clauses import Formula
from mcpls.algorithms.exact.colouring import find_branches
from mcpls.algorithms.exact.renumber import renumber
from mcpls.algorithms.exact.tree import Tree
from mcpls.kernels.bits import discard, popcount
from mcpls.kernels.jit import Array, as_int, hot_kernel, inline

_LARGEST_RENUMBERED = 2048


@inline
def _is_worth_renumbering(tree: Tree, depth: int, size: int) -> bool:
    level = tree.levels[depth]
    fits = size <= _LARGEST_RENUMBERED and level.pooled + size * (2 + size // 64) < len(tree.pool)
    changes = tree.state[0].may_sort or (size + 63) >> 6 < level.words
    return depth > 0 and fits and changes and level.usual_work > size * size


@inline
def _expand(root: Array, tree: Tree, formula: Formula, depth: int, size: int, k: int) -> None:
    level, state = tree.levels[depth], tree.state[0]
    level.entered_at, level.k, formula.tally[0].work = state.work, max(k, 0), 0
    if _is_worth_renumbering(tree, depth, size):
        renumber(root if level.matrix < 0 else tree.pool[level.matrix :], tree, depth)
    matrix, out = (
        root if level.matrix < 0 else tree.pool[level.matrix :],
        tree.branches[level.first :],
    )
    count = find_branches(matrix, level.words, tree.candidates[depth], k, tree, formula, out)
    level.end = level.first + count
    state.work += formula.tally[0].work + size * (2 + level.words) // 2 + 8


@hot_kernel
def branch(root: Array, tree: Tree, formula: Formula, to_beat: int, nodes: int, work: int) -> int:
    """Visit up to `nodes` nodes, and return how many. A better clique ends the call early.

    `root` is the matrix, flat. The search is complete when the depth is negative.
    """
    levels, candidates, state = tree.levels, tree.candidates, tree.state[0]
    depth, size, visited, until_work = state.depth, state.unexpanded, 0, state.work + work
    state.found = state.unexpanded = 0
    while depth >= 0:
        if size:
            _expand(root, tree, formula, depth, size, to_beat - depth)
            size = 0
        level = levels[depth]
        if level.end == level.first or depth + level.k + level.end - level.first <= to_beat:
            level.usual_work += (state.work - level.entered_at - level.usual_work) >> 3
            depth -= 1
            continue
        if visited >= nodes or state.work > until_work:
            break
        level.bound = level.k + level.end - level.first
        level.end -= 1
        v, words, below = as_int(tree.branches[level.end]), level.words, levels[depth + 1]
        level.vertex = v if level.ids < 0 else as_int(tree.pool[level.ids + v])
        discard(candidates[depth], v)
        matrix = root if level.matrix < 0 else tree.pool[level.matrix :]
        for w in range(words):
            candidates[depth + 1, w] = candidates[depth, w] & matrix[np.uint64(v * words + w)]
            size += popcount(candidates[depth + 1, w])
        visited += 1
        if depth + 1 + size <= to_beat:
            size = 0
        elif size:
            below.first, below.words, below.pooled = level.end, words, level.pooled
            below.matrix, below.ids = level.matrix, level.ids
            depth += 1
        else:
            state.found = depth + 1
            break
    state.depth = depth
    return visited
