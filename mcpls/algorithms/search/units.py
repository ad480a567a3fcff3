"""Weights as kernels need them: whole, positive, and with a total that fits a word."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mcpls.algorithms.task import Answer, Options, Task
from mcpls.graph import induced
from mcpls.graph.weights import MOST_WEIGHT, Exact, Weights
from mcpls.kernels.jit import Array


class Units:
    """Where weights must be rounded, that is upwards, so a bound on the units bounds them too."""

    def __init__(self, weights: Weights) -> None:
        self.weights, self.counts, self._step = weights, weights.numerators, 1
        self.is_exact = True
        if self.counts.dtype == object:
            numerators = self.counts.tolist()
            self._step = math.gcd(*numerators) or 1
            if (total := sum(numerators)) > self._step * MOST_WEIGHT:
                self._step, self.is_exact = total // (MOST_WEIGHT - len(numerators)) + 1, False
            self.counts = np.array([-(-x // self._step) for x in numerators], np.int64)

    def weight_of(self, units: Exact) -> Exact:
        return self.weights.exact(int(units) * self._step)

    def to_reach(self, weight: Exact) -> int:
        """A set of this many units weighs at least that."""
        slack = 0 if self.is_exact else len(self.counts)
        return min(math.ceil(Fraction(weight) / self.weight_of(1)) + slack, MOST_WEIGHT + 1)


def search_in_units(
    search: Callable[[Task, Array, Options], Answer], task: Task, options: Options
) -> Answer:
    assert task.weights is not None
    weights, kept = task.weights, np.flatnonzero(task.weights.numerators > 0)
    if len(kept) < task.graph.n:
        task, weights = Task(induced(task.graph, kept), task.problem), weights.take(kept)
    units, target, watch = Units(weights), options.target, options.watch
    if target is not None or watch:
        options = replace(
            options,
            target=None if target is None else units.to_reach(target),
            watch=watch and (lambda size, seconds: watch(units.weight_of(size), seconds)),
        )
    answer = search(task, units.counts, options)
    weight, bound = weights.total(answer.vertices), units.weight_of(answer.upper_bound or 0)
    answer.history = [(time, min(weight, units.weight_of(size))) for time, size in answer.history]
    answer.vertices, answer.upper_bound = kept[answer.vertices], bound
    if bound > weight and not units.is_exact:
        step = float(units.weight_of(1))
        answer.notices = [
            f"the weights need more than 62 bits, so the search rounded them up to multiples of "
            f"{step:.3g}; the bound is true, but what it proves is only true to that precision"
        ]
        answer.stopped_by = "rounding" if answer.stopped_by == "proof" else answer.stopped_by
    return answer
