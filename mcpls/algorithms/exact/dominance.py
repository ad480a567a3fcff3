"""Dropping the states of the dynamic program that cannot end better than another.

Take the vertices that state A blocks and state B does not. A dominates B if its *lead*, which is
its value less B's, is at least the value of the best set among them. Whatever completes B then
completes A at least as well, once those vertices are left out.

The states that are kept are the leaves of a binary tree, in which similar states are close. Each
inner node has the vertices that all states below it block, and the best of their values. If even
that could not dominate a new state, the whole subtree is skipped.
"""

from typing import NamedTuple

import numpy as np

from mcpls.algorithms.exact.narrow_order import WIDEST
from mcpls.compiling.jit import Array, Word, helper, hot_kernel, inline
from mcpls.kernels.bits import ONE, lowest_bit, popcount
from mcpls.support.pausable import Pausable

_WORK_PER_TURN = 1 << 17  # nodes of the tree that are visited
# A comparison gives up after this many branches and finds no dominance, which is always safe.
_MOST_BRANCHES = 256
# `children` is the position of the first of a node's two adjacent children, or 0 for a leaf.
_NODE = np.dtype([("blocked", np.uint64), ("value", np.int64), ("children", np.int64)])


class Frontier(NamedTuple):
    """The graph that the frontier induces. A vertex is numbered by its bit in a state."""

    conflicts: Array  # for each bit, a word of its neighbours
    weights: Array  # 0 for a bit that no vertex has


class _Scratch(NamedTuple):
    nodes: Array  # the tree, with its root first
    stack: Array  # of the nodes that are still to be visited
    rests: Array  # with `leads`, the stack of `_is_at_most`
    leads: Array
    kept: Array  # the positions of the states that are kept


def undominated(frontier: Frontier, blocked: Array, values: Array) -> Pausable[Array]:
    """Return the positions of the states to keep, the most valuable first."""
    order = np.lexsort((blocked, -values))  # puts each state after those that dominate it
    blocked, values = blocked[order], values[order]
    n = len(order)
    scratch = _Scratch(
        nodes=np.empty(2 * n, _NODE),
        stack=np.empty(n + 1, np.int64),
        rests=np.empty(WIDEST + 1, np.uint64),
        leads=np.empty(WIDEST + 1, np.int64),
        kept=np.zeros(n, np.int64),
    )
    scratch.nodes[0] = (blocked[0], values[0], 0)  # nothing dominates the first state
    done = kept = 1
    while done < n:
        done, kept = _keep_undominated(frontier, blocked, values, scratch, done, kept)
        if done < n:
            yield
    return order[scratch.kept[:kept]]


@hot_kernel
def _keep_undominated(
    frontier: Frontier, blocked: Array, values: Array, scratch: _Scratch, done: int, kept: int
) -> tuple[int, int]:
    """Judge the states from `done` on for a turn. Return how many are done, and how many kept."""
    work = 0
    while done < len(values) and work < _WORK_PER_TURN:
        is_dominated, visited = _look_up(frontier, scratch, blocked[done], values[done])
        if not is_dominated:
            _insert(scratch.nodes, 2 * kept - 1, blocked[done], values[done])
            scratch.kept[kept] = done
            kept += 1
        done += 1
        work += visited
    return done, kept


@helper
def _look_up(frontier: Frontier, scratch: _Scratch, blocked: Word, value: int) -> tuple[bool, int]:
    """Return whether a state in the tree dominates this one, and the number of nodes visited."""
    nodes, stack = scratch.nodes, scratch.stack
    stack[0] = 0
    depth = 1
    visited = 0
    while depth:
        depth -= 1
        visited += 1
        node = nodes[np.uint64(stack[np.uint64(depth)])]
        extra = node.blocked & ~blocked
        lead = node.value - value
        if _exceeds_greedily(frontier, extra, lead):
            continue
        if node.children:
            nearer = _nearer_child(nodes, node.children, blocked)
            stack[np.uint64(depth)] = node.children + 1 - nearer
            stack[np.uint64(depth + 1)] = node.children + nearer
            depth += 2
        elif _is_at_most(frontier, extra, lead, scratch.rests, scratch.leads):
            return True, visited
    return False, visited


@inline
def _nearer_child(nodes: Array, children: int, blocked: Word) -> int:
    """Return 0 or 1 for the child that blocks fewer vertices outside `blocked`.

    On a tie, it is the one that blocks more vertices of `blocked`.
    """
    first, second = nodes[np.uint64(children)].blocked, nodes[np.uint64(children + 1)].blocked
    extras = popcount(first & ~blocked) - popcount(second & ~blocked)
    return int(WIDEST * extras + popcount(second) - popcount(first) > 0)


@inline
def _insert(nodes: Array, end: int, blocked: Word, value: int) -> None:
    """Add a state beside the most similar leaf, using the two free nodes at `end`.

    No earlier state is worth less, so the values of the nodes above it stay as they are.
    """
    at = 0
    while nodes[at].children:
        nodes[at].blocked &= blocked
        children = nodes[at].children
        at = children + _nearer_child(nodes, children, blocked)
    nodes[end] = nodes[at]
    leaf = nodes[end + 1]
    leaf.blocked = blocked
    leaf.value = value
    leaf.children = 0
    nodes[at].blocked &= blocked
    nodes[at].children = end


@inline
def _exceeds_greedily(frontier: Frontier, rest: Word, lead: int) -> bool:
    """Tell whether a greedy independent set in `rest` weighs more than `lead`."""
    while rest and lead >= 0:
        v = np.uint64(lowest_bit(rest))
        rest &= (rest - ONE) & ~frontier.conflicts[v]
        lead -= frontier.weights[v]
    return lead < 0


@inline
def _is_at_most(frontier: Frontier, rest: Word, lead: int, rests: Array, leads: Array) -> bool:
    """Tell whether a short search proves that no independent set in `rest` outweighs `lead`."""
    conflicts, weights = frontier
    rests[0], leads[0] = rest, lead
    depth = 1
    for _ in range(_MOST_BRANCHES):
        depth -= 1
        rest, lead = rests[depth], leads[depth]
        while rest:
            v = np.uint64(lowest_bit(rest))
            rest &= rest - ONE
            rivals = rest & conflicts[v]
            # Take v, and come back later to leave it out. That is needless if v has at most one
            # rival and that is no heavier.
            if rivals and (rivals & (rivals - ONE) or weights[lowest_bit(rivals)] > weights[v]):
                rests[depth], leads[depth] = rest, lead
                depth += 1
            rest &= ~rivals
            lead -= weights[v]
        if lead < 0:
            return False
        if not depth:
            return True
    return False
