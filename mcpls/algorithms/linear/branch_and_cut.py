"""The worker that proves by linear programs, one part of a subproblem after another."""

from collections import deque
from contextlib import closing
from dataclasses import dataclass

from mcpls.algorithms.components import Components
from mcpls.algorithms.linear.tree import solve_by_cuts
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import IDLE, Patience, Turn, Turns, Worker
from mcpls.support.pausable import Pausable

_DONE = object()


@dataclass(frozen=True, kw_only=True)
class BranchAndCut(Worker):
    """It waits until the prices have brought the bound close, and is urgent while the gap falls."""

    name: str = "branch and cut"
    uses_floats = True
    fewest_vertices: int = 65  # branching settles a smaller component at once
    most_vertices: int = 30_000  # the simplex method would not finish one program of more
    most_conflicts: int = 20_000_000  # the lists of more would take over 160 MB
    trial_turns: int = 40  # the gap must fall within this many turns
    most_trial_turns: int = 400  # with a large advantage, or on a large graph with few conflicts
    even_advantage: float = 8  # the advantage at which it claims as much as another prover
    most_claim: float = 8  # the other provers always keep some turns
    most_slow_parts: int = 8  # each keeps a program in memory

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        bound_without_prices = subproblem.upper_bound
        while subproblem.fractions is None or not subproblem.is_close(subproblem.upper_bound):
            if subproblem.certificate is None:
                bound_without_prices = subproblem.upper_bound
            yield IDLE
        worked_on = subproblem
        if subproblem.before_structions:
            worked_on = Components(subproblem.before_structions)
        patience = Patience(self._trial(subproblem, bound_without_prices))
        with closing(self._solve_parts(worked_on, patience, seed)) as work:
            for _ in work:
                turn = patience.turn(min(subproblem.gap, worked_on.gap))
                if subproblem.weights is None:
                    turn = self._adjusted(turn, _advantage(subproblem, bound_without_prices))
                yield turn

    def _trial(self, subproblem: Subproblem, bound_without_prices: int) -> int:
        """Return the number of turns for which it is urgent even if the gap does not fall."""
        is_unweighted = subproblem.weights is None
        if is_unweighted and _advantage(subproblem, bound_without_prices) >= self.even_advantage:
            return self.most_trial_turns
        # The trial grows with the number of vertices over their mean degree.
        extra_turns = subproblem.n**2 // (6 * subproblem.conflicts.m + 1)
        return min(self.most_trial_turns, self.trial_turns + extra_turns)

    def _adjusted(self, turn: Turn, advantage: float) -> Turn:
        """Raise a turn's claim if the advantage is large, and end its urgency if there is none."""
        earned = min(self.most_claim, (advantage / self.even_advantage) ** 2)
        return Turn(claim=max(turn.claim, earned), is_urgent=turn.is_urgent and advantage > 1)

    def _solve_parts(self, whole: Subproblem, patience: Patience, seed: int) -> Pausable[None]:
        """Give each part a trial, and then let those that outlast it take turns.

        A part that is done within its trial earns back the turns that it used.
        """
        slow: deque[Pausable[None]] = deque()
        try:
            for part in whole.open_parts(self.fewest_vertices, self.most_vertices):
                if part.conflicts.m > self.most_conflicts:
                    continue
                slow.append(solve_by_cuts(part, seed))
                for used in range(1, self.trial_turns):
                    if next(slow[-1], _DONE) is _DONE:
                        slow.pop()
                        patience.extend(used)
                        break
                    yield
                yield
                yield from _take_turns(slow, until_left=self.most_slow_parts - 1)
            yield from _take_turns(slow, until_left=0)
        finally:
            for work in slow:
                work.close()


def _advantage(subproblem: Subproblem, bound_without_prices: int) -> float:
    """Return the gap that a partition into cliques leaves, divided by the present gap.

    Without weights, the branch and bound prunes by such partitions. Where the prices are far ahead
    of those, it has little hope. Where they have shown nothing new, cuts rarely do either.
    """
    partition_bound = min(bound_without_prices, subproblem.clique_count or subproblem.n)
    return (partition_bound - subproblem.to_beat) / max(1, subproblem.gap)


def _take_turns(computations: deque[Pausable[None]], until_left: int) -> Pausable[None]:
    """Advance each computation in turn and drop those that end, until that many are left."""
    while len(computations) > until_left:
        if next(computations[0], _DONE) is _DONE:
            computations.popleft()
        else:
            computations.rotate()
        yield
