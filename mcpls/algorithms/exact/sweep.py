"""Settling the neighbourhoods of a sparse graph, each with a short branch and bound."""

import numpy as np

from mcpls.algorithms.exact.branch import branch
from mcpls.algorithms.exact.clauses import Formula, new_formula
from mcpls.algorithms.exact.tree import Tree, new_tree, path_of
from mcpls.algorithms.subproblem import Stage, Subproblem
from mcpls.graph.lists import Lists, write_induced
from mcpls.graph.matrix import empty_matrix
from mcpls.kernels.bits import ALL, ONE, ZERO, bit
from mcpls.kernels.jit import Array, hot_kernel

_SETTLED, _IMPROVED, _HARD = range(3)
_LARGEST_EASY = 1024  # vertices in a neighbourhood
_EASY_WORK = 200_000
_WORK_PER_TURN = 1 << 18


def sweep(
    later: Lists, order: Array, cores: Array, numbers: Array, subproblem: Subproblem
) -> Stage[list[int]]:
    """Settle the easy neighbourhoods; return the vertices that have hard ones."""
    room = min(_LARGEST_EASY, int(cores.max()))
    tree, matrix, members = new_tree(room, room, True), empty_matrix(room), np.empty(room, np.int64)
    formula, hard = new_formula(room, room), []
    at = 0
    while at < len(order):
        at, outcome = _settle(
            later,
            order,
            cores,
            at,
            subproblem.to_beat,
            numbers,
            members,
            matrix,
            matrix.reshape(-1),
            tree,
            formula,
        )
        if outcome == _IMPROVED:
            subproblem.offer(np.append(members[path_of(tree, tree.state[0]["found"])], order[at]))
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
    flat_matrix: Array,
    tree: Tree,
    formula: Formula,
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
        if size < max(1, to_beat):
            continue
        if size > len(members):
            return at, _HARD
        for i in range(size):
            members[i] = later.targets[later.starts[v] + i]
        edges = write_induced(later, members[:size], numbers, matrix)
        work += size * (cores[v] + 32)
        if 2 * edges < to_beat * (to_beat - 1):
            continue
        for w in range(matrix.shape[1]):
            tree.candidates[0, w] = (
                ALL if w < size >> 6 else bit(size) - ONE if w == size >> 6 else ZERO
            )
        state = tree.state[0]
        state.depth, state.unexpanded, work = 0, size, work - state.work
        branch(flat_matrix, tree, formula, to_beat - 1, _EASY_WORK, _EASY_WORK)
        work += state.work
        if state.found:
            return at, _IMPROVED
        if state.depth >= 0:
            return at, _HARD
    return len(order), _SETTLED
