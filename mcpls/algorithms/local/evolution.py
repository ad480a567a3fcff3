"""Short annealing runs, each recombined with the set that it started from.

A run on a large graph wins in one region while it loses in another, and recombining keeps every
win. When the best set gains no more that way, a new *lineage* is founded: a second set that is
annealed from scratch and improved in the same way. After each run it is recombined with the best
set, which takes over the regions in which the lineage is better.
"""

from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.local.annealing import Annealer
from mcpls.algorithms.local.greedy import round_fractions
from mcpls.algorithms.local.recombination import recombine
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import weigh
from mcpls.algorithms.worker import Turn, Turns, Worker
from mcpls.compiling.jit import Array
from mcpls.support.pausable import Pausable, finish

_FEWEST_VISITS = 1 << 18  # a run visits this many vertices, so that Python takes little of its time
_QUICK_TO_RECOMBINE = 200_000  # vertices; with more, recombining at the end would pass the limit


@dataclass(frozen=True)
class Pace:
    """How long runs and lineages last."""

    sweeps: int  # the number of times that a run goes over all vertices
    patience: int  # a lineage is stale after this many runs in a row that gain hardly anything
    lengthening: float  # the factor by which runs get longer from each lineage to the next


class Style(NamedTuple):
    """How a run anneals."""

    heat: float  # hotter runs stray further
    refills: bool = False  # whether a push also adds the vertices that it leaves free


@dataclass(frozen=True, kw_only=True)
class Evolution(Worker):
    name: str = "evolution"
    is_local_search = True
    heats: tuple[float, ...] = (1 / 150, 1 / 60, 1 / 25, 1 / 10)  # ascending
    # With weights, runs that refill are tried too. Each move does more, so they can be hotter.
    refilling_heats: tuple[float, ...] = (1 / 25, 1 / 10, 1 / 4, 3 / 5)
    refilling_cost: int = 12  # their sweeps are divided by this, so that they take no longer
    most_refilled_conflicts: int = 30_000  # with more, cheap moves gain more in the same time
    pace: Pace = Pace(sweeps=64, patience=3, lengthening=1.25)
    # With weights, ties are rare, so many short lineages find more.
    weighted_pace: Pace = Pace(sweeps=32, patience=6, lengthening=1.0)
    first_sweeps: int = 4  # the first runs are short, for early gains however large the graph is
    founding_runs: int = 4  # the first run of a lineage is as long as this many
    least_gain: float = 5e-5  # a run must gain more than this share of the total value to count
    leap: float = 1.005  # a set that is this much better gains little from the old one
    densest: float = 1.0  # with more conflicts, a move on lists costs more than one on the matrix
    fewest_vertices: int = 0

    def suits(self, subproblem: Subproblem) -> bool:
        return subproblem.conflicts.density <= self.densest and subproblem.n >= self.fewest_vertices

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        breeder = _Breeder(self, subproblem, seed)
        try:
            for _ in breeder.run():
                yield Turn(breeder.peak)
        finally:
            unfinished = breeder.annealer.members()
            if subproblem.n > _QUICK_TO_RECOMBINE:
                subproblem.offer(np.flatnonzero(unfinished))
            elif not subproblem.is_settled:
                finish(breeder.contribute(unfinished))


class _Breeder:
    """The evolution of one thread."""

    def __init__(self, parameters: Evolution, subproblem: Subproblem, seed: int) -> None:
        self._parameters = parameters
        self._subproblem = subproblem
        self._lists = subproblem.conflicts.lists()
        self._weights = subproblem.weights
        self.annealer = Annealer(self._lists, subproblem.weights, subproblem.steps, seed)
        self.peak = subproblem.to_beat
        self._pace = parameters.pace if self._weights is None else parameters.weighted_pace
        self._weigh = partial(weigh, self._weights)
        self._least_gain = parameters.least_gain * self._weigh(np.ones(subproblem.n, bool))
        self._rng = np.random.default_rng(seed)
        self._styles = [Style(heat) for heat in parameters.heats]
        is_small = subproblem.conflicts.m <= parameters.most_refilled_conflicts
        if self._weights is not None and is_small:
            self._styles += [Style(heat, refills=True) for heat in parameters.refilling_heats]
        self._founding_styles = cycle(self._styles[::-1])
        self._gains = [1.0] * len(self._styles)  # what recent runs gained in each style
        self._credits = [0.0] * len(self._styles)  # the style with the most credit is next

    def run(self) -> Pausable[None]:
        """Make a few short runs, and then improve the best set and a new lineage in turn."""
        parameters, subproblem = self._parameters, self._subproblem
        coolest = parameters.heats[0]
        sweeps = float(parameters.first_sweeps)
        while sweeps < self._pace.sweeps:
            found = yield from self.annealer.anneal(subproblem.best(), coolest, int(sweeps))
            if self._weigh(found) > parameters.leap * self._weigh(subproblem.best()):
                subproblem.offer(np.flatnonzero(found))
            else:
                yield from self.contribute(found)
            sweeps *= 2
        sweeps = max(sweeps, _FEWEST_VISITS / subproblem.n)
        while True:
            yield from self._breed(None, int(sweeps))
            lineage = yield from self._found_lineage(int(parameters.founding_runs * sweeps))
            yield from self._breed(lineage, int(sweeps))
            sweeps *= self._pace.lengthening

    def contribute(self, found: Array) -> Pausable[int]:
        """Recombine a set with the best one, which another thread may replace meanwhile.

        Returns what the best set gains.
        """
        best = None
        while best is not self._subproblem.best():
            best = self._subproblem.best()
            found = yield from recombine(self._lists, self._weights, best, found)
        self._subproblem.offer(np.flatnonzero(found))
        return self._weigh(found) - self._weigh(best)

    def _found_lineage(self, sweeps: int) -> Pausable[Array]:
        """Anneal a new set. It starts from rounded fractions if the bound is close, else empty."""
        subproblem = self._subproblem
        start = np.zeros(subproblem.n, bool)
        style = self._styles[-1]
        if subproblem.fractions is not None and subproblem.is_close(subproblem.upper_bound):
            # This draws the vertices in a random order, each with a chance by its fraction.
            keys = subproblem.fractions**2 / self._rng.exponential(size=subproblem.n)
            start[round_fractions(self._lists, keys)] = True
            style = next(self._founding_styles)
        return (yield from self._anneal(start, style, sweeps))

    def _anneal(self, start: Array, style: Style, sweeps: int) -> Pausable[Array]:
        if style.refills:
            sweeps //= self._parameters.refilling_cost
        return self.annealer.anneal(start, style.heat, sweeps, style.refills)

    def _breed(self, lineage: Array | None, sweeps: int) -> Pausable[None]:
        """Improve a lineage, or else the best set, until it is stale."""
        stale = 0
        while stale < self._pace.patience:
            chosen = self._choose_style()
            start = self._subproblem.best() if lineage is None else lineage
            found = yield from self._anneal(start, self._styles[chosen], sweeps)
            self.peak = self._weigh(found)
            gain = 0
            if lineage is not None:
                lineage = yield from recombine(self._lists, self._weights, lineage, found)
                found = lineage
                gain = self._weigh(lineage) - self._weigh(start)
            gain += yield from self.contribute(found)
            self._gains[chosen] += (gain - self._gains[chosen]) / 3  # a mean of about three runs
            stale = 0 if gain > self._least_gain else stale + 1

    def _choose_style(self) -> int:
        """Return the index of the next style. Those that gained most lately come most often."""
        least = max(self._gains) / 5 + 0.01
        weights = [max(gain, least) for gain in self._gains]
        self._credits = [
            credit + weight / max(weights)
            for credit, weight in zip(self._credits, weights, strict=True)
        ]
        chosen = self._credits.index(max(self._credits))
        self._credits[chosen] = 0.0
        return chosen
