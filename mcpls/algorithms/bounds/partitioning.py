"""The worker that improves the partition into cliques. A wide component has no other bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from mcpls.algorithms.bounds.partition import first_partitions, regroup
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import IDLE, Turn, Turns, Worker
from mcpls.compiling.jit import Array


@dataclass(frozen=True, kw_only=True)
class Partitioning(Worker):
    name: str = "partition into cliques"
    works_with_weights = False
    works_unreduced = True
    head_start: int = 0  # turns that it leaves to the others
    most_ratio: float = inf  # it waits until the bound is at most this many times the best set
    patience: int = 200  # regroupings without a gain; a formula's clauses may need that many
    most_urgent_turns: int = 100  # for the first partitions
    trial_turns: int = 50  # of regrouping, after which it goes on only if the bound is close
    close_share: float = 0.05  # of the cliques, which the best set may miss for that
    close_count: int = 3  # the same, as a number of cliques
    most_conflicts: int = 1_000_000  # a regrouping of more would be too long for a turn

    def suits(self, subproblem: Subproblem) -> bool:
        return subproblem.conflicts.m <= self.most_conflicts

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        for _ in range(self.head_start):
            yield IDLE
        while subproblem.upper_bound > self.most_ratio * max(1, subproblem.to_beat):
            yield IDLE
        lists = subproblem.conflicts.lists()

        def hand_in(partitions: Iterator[Array | None]) -> Iterator[None]:
            for cliques in partitions:
                if cliques is None:
                    yield
                else:
                    subproblem.bound_by_partition(cliques)

        for turn, _ in enumerate(hand_in(first_partitions(lists))):
            yield Turn(is_urgent=turn < self.most_urgent_turns)
        # It starts again from any better partition that another worker has found meanwhile.
        turn = count = 0
        while count != subproblem.clique_count:
            count = subproblem.clique_count
            for _ in hand_in(regroup(lists, subproblem.partition, self.patience)):
                turn += 1
                is_far = self._is_far(subproblem)
                if turn > self.trial_turns and is_far:
                    return
                yield Turn(is_urgent=turn <= self.trial_turns and not is_far)

    def _is_far(self, subproblem: Subproblem) -> bool:
        most_missed = max(self.close_count, self.close_share * subproblem.clique_count)
        return subproblem.missed_cliques > most_missed
