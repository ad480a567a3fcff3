"""The workers that use the prices to choose a part of the vertices, for a search of its own.

They hand that part back to the search, which reduces it and gives it workers.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.views import Conflicts
from mcpls.algorithms.weights import weights_of
from mcpls.algorithms.worker import IDLE, Turn, Turns, Worker
from mcpls.compiling.jit import Array
from mcpls.graph import SparseGraph
from mcpls.graph.lists import induced_lists


@dataclass(frozen=True, kw_only=True)
class Narrowing(Worker):
    """It drops the vertices that no better set can hold, so a proof for the rest is a proof."""

    name: str = "fixing by prices"
    uses_floats = True
    most_kept: float = 0.6  # of the vertices; dropping fewer would not repay a fresh start

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        size = subproblem.n  # of the last graph that was handed back
        seen: object = None  # only new prices or a better set can rule out more vertices
        while True:
            news = subproblem.certificate, subproblem.to_beat
            if subproblem.certificate is None or news == seen:
                yield IDLE
                continue
            seen = news
            kept = np.flatnonzero(subproblem.is_promising(subproblem.certificate))
            if not 0 < len(kept) <= self.most_kept * size:
                yield Turn()
                continue
            size = len(kept)
            yield Turn(narrowed=(yield from _restricted_to(kept, subproblem)))


@dataclass(frozen=True, kw_only=True)
class Guessing(Worker):
    """It keeps only the vertices with the largest surpluses, among which a best set often lies.

    This finds sets and proves nothing. It guesses anew after each cooling of the prices.
    """

    name: str = "guessing by prices"
    uses_floats = True
    kept_per_member: int = 4  # for each vertex of a good set; with fewer, the best is often lost
    least_kept: float = 1 / 12  # of the vertices; a larger pool has more that nearly tie
    most_kept: float = 0.25  # of the vertices; the search of more is hardly easier than the whole

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        seen = None
        while True:
            certificate, fractions = subproblem.certificate, subproblem.fractions
            is_close = subproblem.is_close(subproblem.upper_bound)
            if certificate is None or fractions is None or fractions is seen or not is_close:
                yield IDLE
                continue
            seen = fractions
            count = self.kept_per_member * round(fractions.sum())
            count = max(count, int(self.least_kept * subproblem.n))
            if not 0 < count <= self.most_kept * subproblem.n:
                return
            kept = np.sort(np.argsort(-certificate.surpluses, kind="stable")[:count])
            guess = yield from _restricted_to(kept, subproblem)
            guess.alternatives = [subproblem]  # its bound says nothing about the other vertices
            yield Turn(narrowed=guess)


def _restricted_to(kept: Array, subproblem: Subproblem) -> Generator[Turn, None, Subproblem]:
    """Return the subproblem on the kept vertices, which must be in ascending order."""
    copying = induced_lists(subproblem.conflicts.lists(), kept)
    lists = yield from Turn(is_urgent=True).during(copying)
    weights = weights_of(subproblem.weights, kept)
    return Subproblem(Conflicts(SparseGraph(lists)), weights, subproblem, lift=kept.take)
