"""Bitset branch and bound for the maximum clique, with an explicit stack so that it can pause.

A node colours its candidates greedily and branches on those whose colour is too high to rule out,
highest first (Tomita's MCS in San Segundo's bitset form).
"""

from typing import NamedTuple

import numpy as np

from mcpls.kernels.bits import ONE, ZERO, bit, discard, fill, lowest_bit, word_count
from mcpls.kernels.jit import Array, hot_kernel, inline

DEPTH, FOUND, ROOT_COLOUR = range(3)  # the items of Tree.status


class Tree(NamedTuple):
    candidates: Array  # a bitset for each depth
    scratch: Array  # two bitsets
    branches: Array  # a stack of rows (vertex, colour)
    tops: Array  # the branches of depth d are branches[tops[d] : tops[d + 1]]
    path: Array
    best: Array  # the first status[FOUND] items
    status: Array


def new_tree(n: int, depth: int) -> Tree:
    """Room for graphs of up to n vertices whose cliques have at most `depth`."""
    return Tree(
        candidates=np.empty((depth + 2, word_count(n)), np.uint64),
        scratch=np.empty((2, word_count(n)), np.uint64),
        branches=np.empty((n * (depth + 1) + 1, 2), np.int32),
        tops=np.zeros(depth + 3, np.int64),
        path=np.empty(depth + 1, np.int64),
        best=np.empty(depth + 1, np.int64),
        status=np.zeros(3, np.int64),
    )


@inline
def _push_branches(adjacency: Array, words: int, tree: Tree, depth: int, harmless: int) -> bool:
    """Colour the candidates, and stack those above the colour `harmless`. False if none exist."""
    uncoloured, open_to = tree.scratch[0], tree.scratch[1]
    end, first = np.uint64(words), np.uint64(0)
    for w in range(end):
        uncoloured[w] = tree.candidates[depth, w]
    top, colour = tree.tops[depth], 0
    while True:
        while first < end and not uncoloured[first]:
            first += ONE
        if first == end:
            tree.tops[depth + 1] = top
            return colour > 0
        colour += 1
        for w in range(first, end):
            open_to[w] = uncoloured[w]
        for w in range(first, end):
            pending, taken = open_to[w], ZERO
            while pending:
                v = 64 * np.int64(w) + lowest_bit(pending)
                row = adjacency[np.uint64(v)]
                taken |= bit(v)
                pending &= (pending - ONE) & ~row[w]
                for later in range(w + ONE, end):
                    open_to[later] &= ~row[later]
                tree.branches[np.uint64(top), 0], tree.branches[np.uint64(top), 1] = v, colour
                top += colour > harmless
            uncoloured[w] &= ~taken


@inline
def _plant(adjacency: Array, n: int, tree: Tree) -> None:
    """Start a search of the first n vertices."""
    words = (n + 63) >> 6
    fill(tree.candidates[0, :words], n)
    tree.status[DEPTH], tree.status[ROOT_COLOUR] = 0, n
    _push_branches(adjacency, words, tree, 0, 0)


@hot_kernel
def branch(adjacency: Array, n: int, tree: Tree, fresh: bool, to_beat: int, nodes: int) -> int:
    """Visit up to `nodes` nodes, and return how many. A better clique ends the call early.

    The search is complete when status[DEPTH] is negative.
    """
    if fresh:
        _plant(adjacency, n, tree)
    candidates, _, branches, tops, path, best, status = tree
    words = (n + 63) >> 6
    depth, visited = status[DEPTH], 0
    status[FOUND] = 0
    while depth >= 0 and visited < nodes:
        top = tops[depth + 1] - 1
        if top < tops[depth] or depth + branches[top, 1] <= to_beat:
            depth -= 1
            continue
        if depth == 0:
            status[ROOT_COLOUR] = branches[top, 1]
        tops[depth + 1] = top
        v = path[depth] = branches[top, 0]
        discard(candidates[depth], v)
        for w in range(words):
            candidates[depth + 1, w] = candidates[depth, w] & adjacency[v, w]
        depth += 1
        visited += 1
        if not _push_branches(adjacency, words, tree, depth, to_beat - depth) and depth > to_beat:
            for i in range(depth):
                best[i] = path[i]
            status[FOUND] = depth
            break
    status[DEPTH] = depth
    return visited


def open_bound(tree: Tree) -> int:
    """No clique in the unvisited part of the tree is larger."""
    return int(tree.status[ROOT_COLOUR]) if tree.status[DEPTH] >= 0 else 0
