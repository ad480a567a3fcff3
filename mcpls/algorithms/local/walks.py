"""What `tabu` and `penalties` share: running their compiled moves, a turn at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from mcpls.algorithms.local.tightness import TightnessTable, completed, empty_table, place
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import Turn, Turns, Worker
from mcpls.kernels.rng import new_rng

# Takes a table, the most steps, and a size at which to stop. Returns the steps made and the peak.
Moves: TypeAlias = Callable[[TightnessTable, int, int], tuple[int, int]]

_WORDS_PER_TURN = 1 << 20  # words of the matrix that the moves go through between two pauses
_WORDS_PER_STEP = 32  # what a step costs beside its row, counted in words
_OFFERS_PER_TURN = 16  # an offer costs about this share of a turn


@dataclass(frozen=True, kw_only=True)
class Walk(Worker):
    """A local search on the bit matrix, without weights. A subclass supplies its moves."""

    is_local_search = True
    works_with_weights = False
    needs_matrix = True
    # After this many turns without a higher peak, it restarts from the empty set. On code graphs, a
    # search would otherwise stay frozen in one pattern.
    stale_turns: int = 50

    def moves(self, n: int) -> Moves:
        """Return the moves of one thread on a graph of n vertices."""
        raise NotImplementedError

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        conflicts = subproblem.conflicts.padded_matrix()
        steps = subproblem.steps
        moves = self.moves(subproblem.n)
        rng = new_rng(seed)
        steps_per_turn = _WORDS_PER_TURN // (conflicts.shape[1] + _WORDS_PER_STEP)
        largest_count = -1  # the highest tightness that the table can hold; there is no table yet
        vertices = subproblem.first_set
        own_best = stale = 0
        while True:
            peak = 0
            left = steps_per_turn
            while left and steps.allow(1) and not subproblem.is_settled:
                # Moves stop one above the size to beat, and no tightness exceeds the size.
                to_beat = max(subproblem.to_beat, len(vertices))
                if to_beat >= largest_count:
                    table = empty_table(conflicts, to_beat + 2, rng)
                    largest_count = (1 << table.depth) - 1
                    place(table, vertices)
                made, reached = moves(table, steps.allow(left), to_beat + 1)
                steps.spend(made)
                left -= made
                peak = max(peak, reached)
                if reached > to_beat:
                    vertices = completed(table)
                    subproblem.offer(vertices)
                    left = max(0, left - steps_per_turn // _OFFERS_PER_TURN)
            stale = 0 if peak > own_best else stale + 1
            own_best = max(own_best, peak)
            if stale > self.stale_turns and largest_count >= 0:
                place(table, vertices[:0])
                own_best = 0
            yield Turn(peak)
