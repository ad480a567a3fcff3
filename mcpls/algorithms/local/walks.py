"""Running a compiled search on a board, a turn at a time."""

from collections.abc import Callable
from typing import TypeAlias

from mcpls.algorithms.local.board import Board, completed, empty_board, place
from mcpls.algorithms.subproblem import Strategy, Subproblem
from mcpls.kernels.jit import Array
from mcpls.kernels.rng import new_rng

# Takes a board, the most steps, and a size at which to stop. Returns the steps and the peak.
Moves: TypeAlias = Callable[[Board, int, int], tuple[int, int]]

_WORDS_PER_TURN = 1 << 20
_OFFERS_PER_TURN = 16
_STALE_TURNS = 50


def walk(
    moves: Moves, conflicts: Array, start: Array, subproblem: Subproblem, seed: int
) -> Strategy:
    """Starts afresh when it has gone stale: on code graphs, a search freezes into one pattern."""
    rng = new_rng(seed)
    steps_per_turn = _WORDS_PER_TURN // (conflicts.shape[1] + 32)
    room, vertices = -1, start
    own_best = stale = 0
    while True:
        peak, left = 0, steps_per_turn
        while left and subproblem.steps.allow(1) and subproblem.to_beat < subproblem.goal:
            # Moves stop one above the size to beat, and no count is larger than the size.
            to_beat = max(subproblem.to_beat, len(vertices))
            if to_beat >= room:
                board = empty_board(conflicts, to_beat + 2, rng)
                room = (1 << board.depth) - 1
                place(board, vertices)
            made, reached = moves(board, subproblem.steps.allow(left), to_beat + 1)
            subproblem.steps.spend(made)
            peak, left = max(peak, reached), left - made
            if reached > to_beat:
                vertices = completed(board)
                subproblem.offer(vertices)
                left = max(0, left - steps_per_turn // _OFFERS_PER_TURN)
        own_best, stale = (peak, 0) if peak > own_best else (own_best, stale + 1)
        if stale > _STALE_TURNS and room >= 0:
            place(board, vertices[:0])
            own_best = 0
        yield peak
