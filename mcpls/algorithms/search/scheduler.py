"""Giving out the turns of one thread.

Turns are first shared between three groups: the local searches, the provers, and the workers that
say that they are urgent. They are then shared within the group. Every choice depends on counts and
values, and never on the clock, so that a run can be repeated. For the same reason, only arithmetic
that IEEE 754 fixes to the last bit is used.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import sqrt
from typing import TypeVar

from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import mean_weight
from mcpls.algorithms.worker import Turn, Turns, Worker


@dataclass(frozen=True)
class Focus:
    """How a search shares its time between better sets and the proof."""

    opening_turns: int  # the number of turns, at the start, in which `opening_share` holds
    opening_share: float  # the provers' share of those turns
    share: float  # the provers' share of the later turns
    nearly_proved_share: float  # the same, while a prover says that the gap is nearly closed
    reward_turns: int  # after the opening, a prover that finds a better set is urgent for so many
    proves_on_all_threads: bool  # otherwise only the first thread has provers
    solo_seconds: float  # the other threads start only now, so that a short search is repeatable
    least_reducing: float  # the share of a time limit that the reductions may always take
    most_reducing: float  # the same, while they remove many vertices


# Early proof turns end the search on an easy graph. Later ones are rarely repaid, unless a prover
# finds sets that the local searches have missed.
SEARCH = Focus(
    opening_turns=256,
    opening_share=1 / 4,
    share=1 / 32,
    nearly_proved_share=1 / 32,
    reward_turns=64,
    proves_on_all_threads=False,
    solo_seconds=0.2,
    least_reducing=0.1,
    most_reducing=0.35,
)
# A good set prunes the tree, so the local searches come first, and never stop altogether.
PROOF = Focus(
    opening_turns=32,
    opening_share=1 / 4,
    share=15 / 16,
    nearly_proved_share=1 / 2,
    reward_turns=0,
    proves_on_all_threads=True,
    solo_seconds=0,
    least_reducing=0.1,
    most_reducing=0.6,
)

_MEMORY = 16  # the number of turns over which a local search's peaks are averaged
_LEAST_WEIGHT = 0.03  # keeps a local search that lags from starving
_EXPLORER_GAP = 2.0  # an explorer that lags by more vertices is not about to find anything
_EXPLORER_WEIGHT = 12.0  # beside about 1 for the leader, when the leader is stuck


@dataclass(eq=False)
class Runner:
    """One worker's share of one subproblem on one thread, with its record so far."""

    worker: Worker
    subproblem: Subproblem
    turns: Turns
    last: Turn = field(default_factory=Turn)
    count: int = 0  # the turns that it has had
    mean_peak: float = 0.0  # of its recent turns, counted in vertices of mean weight
    hit_rate: float = 0.0  # how often it has lately reached the highest peak of all
    rewarded_until: int = 0  # a prover is urgent until it has had this many turns
    credit: float = 0.0  # see `_next_by_credit`


@dataclass(eq=False)
class _Group:
    """Runners that share one part of the turns, in the proportions that `weigh` returns."""

    weigh: Callable[[list[Runner]], list[float]]
    members: list[Runner]
    credit: float = 0.0


Creditor = TypeVar("Creditor", Runner, _Group)


class Scheduler:
    """Chooses which of one thread's runners works next."""

    def __init__(
        self,
        runners: list[Runner],
        focus: Focus,
        announce: Callable[[str], None],
        work_on: Callable[[Subproblem], Turns],
        count_gains: Callable[[], int],
    ) -> None:
        """`announce` gets the name of each worker before its turn.

        `work_on` returns the turns of a whole search, for a subproblem that a worker has narrowed.
        `count_gains` returns how many better sets the calling thread has found so far.
        """
        self._work_on = work_on
        self._count_gains = count_gains
        # For each runner that has narrowed its subproblem, the runner that searches the result.
        self._narrowed: dict[Runner, Runner] = {}
        self._runners, self._focus, self._announce = runners, focus, announce
        self._searches = _Group(_weigh_by_peaks, [])
        self._provers = _Group(_weigh_by_claims, [])
        self._urgent = _Group(_weigh_by_claims, [])
        self._mean_weights = {
            id(each.subproblem): mean_weight(each.subproblem.weights) for each in runners
        }
        self._turn = 0
        self._highest_peak = 0

    def give_turn(self) -> bool:
        """Let one worker work. Returns False if none is left."""
        self._regroup()
        shares = {group: share for group, share in self._shares() if group.members}
        if not shares:
            return False
        group = _next_by_credit(list(shares), list(shares.values()))
        self._turn += 1
        waiting = list(group.members)
        while waiting:  # an idle worker passes its turn on
            untried = [runner for runner in waiting if not runner.count]
            runner = untried[0] if untried else _next_by_credit(waiting, group.weigh(waiting))
            waiting.remove(runner)
            if self._advance(runner):
                break
        return True

    def close(self) -> None:
        """End the workers. Some hand in a last set when they are closed."""
        while self._runners:
            self._drop(self._runners[0])

    def _regroup(self) -> None:
        """Drop the runners of settled subproblems, and sort the others into the three groups."""
        for runner in [each for each in self._runners if each.subproblem.is_settled]:
            self._drop(runner)
        # An urgent prover with a claim above 1 also shares the provers' turns.
        regular = [each for each in self._runners if not each.last.is_urgent or each.last.claim > 1]
        self._urgent.members = [runner for runner in self._runners if runner.last.is_urgent]
        self._searches.members = [runner for runner in regular if runner.worker.is_local_search]
        self._provers.members = [runner for runner in regular if not runner.worker.is_local_search]

    def _shares(self) -> list[tuple[_Group, float]]:
        """Return each group with its weight. The urgent one weighs as much as the other two."""
        focus = self._focus
        if self._turn < focus.opening_turns:
            proving = focus.opening_share
        elif any(runner.last.is_nearly_proved for runner in self._provers.members):
            proving = focus.nearly_proved_share
        else:
            proving = focus.share
        return [(self._urgent, 1.0), (self._provers, proving), (self._searches, 1 - proving)]

    def _advance(self, runner: Runner) -> bool:
        """Give a runner its turn, and return whether it used it."""
        self._announce(runner.worker.name)
        gains_before = self._count_gains()
        turn = next(runner.turns, None)
        if turn is None:
            self._drop(runner)
            return True
        runner.last = turn
        runner.count += 1
        if runner.worker.is_local_search:
            self._record_peak(runner, turn.peak)
        else:
            self._reward(runner, has_improved=self._count_gains() > gains_before)
        if turn.narrowed:
            self._adopt(runner, turn.narrowed)
        return turn.claim > 0

    def _adopt(self, finder: Runner, narrowed: Subproblem) -> None:
        """Search a narrowed subproblem, in place of the last one from the same runner."""
        if self._narrowed.get(finder) in self._runners:
            self._drop(self._narrowed[finder])
        runner = Runner(finder.worker, narrowed, self._work_on(narrowed), Turn(is_urgent=True))
        self._narrowed[finder] = runner
        self._runners.append(runner)

    def _reward(self, prover: Runner, has_improved: bool) -> None:
        """Keep a prover urgent for a while after it has found a better set."""
        if has_improved and self._turn > self._focus.opening_turns:
            prover.rewarded_until = prover.count + self._focus.reward_turns
        if prover.count < prover.rewarded_until and prover.last.claim > 0:
            prover.last = prover.last._replace(is_urgent=True)

    def _record_peak(self, runner: Runner, peak: int) -> None:
        """Update the running means by which `_weigh_by_peaks` judges a local search."""
        if peak > self._highest_peak:
            self._highest_peak = peak
            for each in self._runners:
                each.hit_rate = 0.0
        span = min(_MEMORY, (runner.count + 1) // 2)  # forgets the first climb quickly
        peak_in_vertices = peak / self._mean_weights[id(runner.subproblem)]
        runner.mean_peak += (peak_in_vertices - runner.mean_peak) / span
        hit = 1.0 if peak == self._highest_peak else 0.0
        runner.hit_rate += (hit - runner.hit_rate) / _MEMORY

    def _drop(self, runner: Runner) -> None:
        self._runners.remove(runner)
        self._announce(runner.worker.name)
        runner.turns.close()


def _next_by_credit(candidates: list[Creditor], weights: list[float]) -> Creditor:
    """Choose each candidate in proportion to its weight, as evenly as possible over time.

    Every call credits each candidate with its weight. The one with the most credit is chosen, and
    pays the sum of all weights.
    """
    for candidate, weight in zip(candidates, weights, strict=True):
        candidate.credit += weight
    chosen = max(candidates, key=lambda candidate: candidate.credit)
    for weight in weights:  # sum() rounds differently from Python 3.12 on
        chosen.credit -= weight
    return chosen


def _weigh_by_claims(runners: list[Runner]) -> list[float]:
    """Weigh provers by their last claims. One that was idle is asked again at the usual rate."""
    return [runner.last.claim or 1 for runner in runners]


def _weigh_by_peaks(runners: list[Runner]) -> list[float]:
    """Favour the local searches whose recent turns peaked highest.

    When the leader keeps reaching the best value and never more, more of the same is unlikely to
    help. Turns then shift to the others, and above all to the last one, the explorer.
    """
    lead = max(runner.mean_peak for runner in runners)
    stuck = max(runner.hit_rate for runner in runners)
    scale = sqrt(lead + 1) / 20  # peaks scatter more where sets are larger
    gaps = [(lead - runner.mean_peak) / scale for runner in runners]
    weights = [_LEAST_WEIGHT + stuck / 4 + 1 / (1 + gap * gap) for gap in gaps]
    if lead - runners[-1].mean_peak < _EXPLORER_GAP:
        weights[-1] += _EXPLORER_WEIGHT * stuck
    return weights
