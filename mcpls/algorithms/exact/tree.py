"""The stack of a branch and bound. It is explicit, so that a search can pause and be shared out.

Each level of the stack is a node on the path from the root. Its *candidates* are the vertices that
could extend the clique chosen so far. Its *branches* are some of the candidates, of which any
better clique must hold one. The *value* of a set is its weight, or without weights its size.
"""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.kernels.bits import word_count

AT_ROOT = -1  # in place of a position in the pool: the node uses the root's matrix and numbers
NO_THINNING = -1  # in place of a depth
_POOL_WORDS = 1 << 19  # 4 MB; a node whose matrix does not fit keeps using its parent's

_LEVEL = np.dtype(
    [
        # The open branches are `Tree.branches[first:end]`. They are taken from the end.
        ("first", "i8"),
        ("end", "i8"),
        ("base_bound", "i8"),  # no clique of candidates that avoids the branches is worth more
        ("vertex", "i8"),  # the branch under way, by its number at the root
        ("bound", "i8"),  # no clique of candidates in that branch or an open one is worth more
        ("clique_value", "i8"),  # of the vertices that were chosen above this level
        ("branch_value", "i8"),  # of the open branches together
        ("words", "i8"),  # in a row of the node's matrix
        ("matrix_at", "i8"),  # where the pool has that matrix, or AT_ROOT
        ("ids_at", "i8"),  # where the pool has each vertex's number at the root, or AT_ROOT
        ("pool_end", "i8"),  # the pool is free from here on
        ("entered_at", "i8"),  # the tree's work when the node was entered
        ("usual_work", "i8"),  # a moving average of the work of the subtrees at this depth
    ]
)
_STATE = np.dtype(
    [
        ("depth", "i8"),  # of the current node, or -1 if the tree has nothing left to search
        ("unexpanded", "i8"),  # the root's number of candidates until it has branches, then 0
        ("found", "i8"),  # the size of the better clique that ended the last call, or 0
        ("work", "i8"),  # an estimate of the time used, which is the same on every machine
        ("may_sort", "i8"),
        ("thinning_depth", "i8"),
    ]
)


class Tree(NamedTuple):
    levels: Array  # a record for each depth
    candidates: Array  # a bitset for each depth
    branches: Array  # the branches of all levels, as one stack
    pool: Array  # the matrices of the nodes that were renumbered, as one stack
    state: Array  # a single record
    # The rest is scratch for `thinning` and `renumber`.
    unplaced: Array  # a bitset
    listed: Array
    keys: Array
    new_numbers: Array


def new_tree(n: int, depth: int, *, may_sort: bool, thinning_depth: int) -> Tree:
    """Return an empty tree for graphs of up to n vertices whose cliques have at most `depth`.

    `may_sort` lets nodes change the order of the vertices. Each node at `thinning_depth` drops its
    candidates of too low a degree, and gives the others a matrix of their own.
    """
    tree = Tree(
        levels=np.zeros(depth + 2, _LEVEL),
        candidates=np.empty((depth + 2, word_count(n)), np.uint64),
        branches=np.empty(n * (depth + 2), np.int32),
        pool=np.empty(_POOL_WORDS, np.uint64),
        state=np.zeros(1, _STATE),
        unplaced=np.empty(word_count(n), np.uint64),
        listed=np.empty(n, np.int32),
        keys=np.empty(n, np.int32),
        new_numbers=np.empty(n, np.int32),
    )
    state, root = tree.state[0], tree.levels[0]
    state["depth"] = -1
    state["may_sort"] = may_sort
    state["thinning_depth"] = thinning_depth
    root["words"] = word_count(n)
    root["matrix_at"] = root["ids_at"] = AT_ROOT
    return tree


def set_root(
    tree: Tree, candidates: Array, branches: Array | None, base_bound: int, branch_value: int
) -> None:
    """Start a search among `candidates`. If `branches` is None, the kernel will find them."""
    is_candidate = np.zeros(64 * tree.candidates.shape[1], bool)
    is_candidate[candidates] = True
    tree.candidates[0] = np.packbits(is_candidate, bitorder="little").view(np.uint64)
    state, root = tree.state[0], tree.levels[0]
    state["depth"] = 0
    root["base_bound"] = base_bound
    root["branch_value"] = branch_value
    if branches is None:
        state["unexpanded"] = len(candidates)
        root["end"] = 0
    else:
        state["unexpanded"] = 0
        root["end"] = len(branches)
        tree.branches[: len(branches)] = branches


def path_of(tree: Tree, depth: int) -> Array:
    """Return the vertices that were chosen above a depth, by their numbers at the root."""
    return tree.levels["vertex"][:depth].copy()
