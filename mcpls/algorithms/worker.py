"""A worker is anything that takes turns at a subproblem: a local search, a bound or a proof.

It is a frozen dataclass of its parameters, with a generator that works for a few milliseconds
between yields. It hands sets and bounds to the subproblem, and yields a `Turn` for the scheduler.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

from mcpls.algorithms.subproblem import Subproblem
from mcpls.support.pausable import Pausable, Result

_PROGRESS = 0.7  # a gap that falls to this share of itself earns more urgent turns
_LEAST_CLAIM = 1 / 16  # so that a prover which has stalled still gets a turn now and then


class Turn(NamedTuple):
    """What a worker tells the scheduler about the turn that it has just had."""

    # The value of the best set that a local search passed in this turn.
    peak: int = 0
    # Provers share their turns in proportion to their claims. A claim of 0 says that the worker did
    # nothing, so the turn goes to the next one.
    claim: float = 1
    # The gap is so small that a better set may close it as soon as this prover would.
    is_nearly_proved: bool = False
    # The worker may settle the subproblem soon. The urgent workers share half of all turns.
    is_urgent: bool = False
    # A smaller form of the subproblem, which the scheduler is to search with a plan of its own.
    narrowed: Subproblem | None = None

    def during(self, computation: Pausable[Result]) -> Generator["Turn", None, Result]:
        """Report this turn at each pause of a computation, and return its result."""
        try:
            while True:
                next(computation)
                yield self
        except StopIteration as end:
            return end.value


Turns: TypeAlias = Generator[Turn, None, None]
IDLE = Turn(claim=0)


class Patience:
    """Keeps a prover urgent for as long as the gap keeps falling, and then lets its claim fade."""

    def __init__(self, trial_turns: int) -> None:
        """The prover is urgent for `trial_turns` turns, whatever the gap does."""
        self._urgent_until = trial_turns
        self._turns = 0
        self._last_gap: int | None = None

    def extend(self, turns: int) -> None:
        """Keep the prover urgent for that many more turns."""
        self._urgent_until += turns

    def turn(self, gap: int = 1) -> Turn:
        """Count a turn and return what to tell the scheduler.

        Each time that `gap` has fallen far enough, the prover stays urgent for as many turns again
        as it has had. A prover that passes no gap is urgent only during its trial.
        """
        self._turns += 1
        if self._last_gap is None or gap <= _PROGRESS * self._last_gap:
            self._last_gap = gap
            self._urgent_until = max(self._urgent_until, 2 * self._turns)
        if self._turns < self._urgent_until:
            return Turn(is_urgent=True)
        share = self._urgent_until / self._turns
        return Turn(claim=max(_LEAST_CLAIM, share * share))


@dataclass(frozen=True, kw_only=True)
class Worker:
    """A subclass defines `turns`, or `start` if several threads are to share one piece of work."""

    name: str  # as `--verbose` shows it
    is_local_search: ClassVar[bool] = False  # otherwise it is a prover, which works on the bound
    works_with_weights: ClassVar[bool] = True
    works_without_weights: ClassVar[bool] = True
    needs_matrix: ClassVar[bool] = False
    # It also gets the graph from before the reductions, since they can hide a model's structure.
    works_unreduced: ClassVar[bool] = False
    # Its choices depend on floats or on the clock, so it stays out of a run that counts steps.
    uses_floats: ClassVar[bool] = False

    @property
    def kind(self) -> str:
        """Workers of one kind differ only in their parameters, and share their compiled code."""
        return type(self).__name__

    def can_work(self, is_weighted: bool) -> bool:
        return self.works_with_weights if is_weighted else self.works_without_weights

    def suits(self, subproblem: Subproblem) -> bool:
        """Tell whether it is worth starting on what the plan's stages have left."""
        return subproblem.fits_matrix or not self.needs_matrix

    def start(self, subproblem: Subproblem, seeds: list[int]) -> list[Turns]:
        """Take a seed for each thread, and return a generator for each thread that it will use.

        By default, a local search runs on every thread, and a prover on one.
        """
        used = seeds if self.is_local_search else seeds[:1]
        return [self.turns(subproblem, seed) for seed in used]

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        """Do the work of one thread. The generator ends when the worker has no more to give."""
        raise NotImplementedError
