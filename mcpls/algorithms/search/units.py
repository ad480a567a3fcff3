"""Weights as kernels need them: whole, and with a total that fits a word."""

import math
from fractions import Fraction

import numpy as np

from mcpls.graph.weights import MOST_WEIGHT, Exact, Weights

_ROUNDED_TOTAL = MOST_WEIGHT // 4  # leaves room for the vertices that structions add


class Units:
    """Where weights must be rounded, that is upwards, so a bound on the units bounds them too."""

    def __init__(self, weights: Weights) -> None:
        """The weights are positive."""
        self.weights, self.counts, self._step = weights, weights.numerators, 1
        self.slack = 0  # by fewer units than this, rounding can overstate a set
        if self.counts.dtype == object:
            numerators = self.counts.tolist()
            self._step = math.gcd(*numerators) or 1
            if (total := sum(numerators)) > self._step * MOST_WEIGHT:
                # A round unit keeps round weights exact, and with them the ties that rules need.
                base = 10 if weights.denominator == 1 or weights.denominator % 5 == 0 else 2
                self._step, self.slack = 1, len(numerators)
                while total > self._step * _ROUNDED_TOTAL:
                    self._step *= base
            self.counts = np.array([-(-x // self._step) for x in numerators], np.int64)

    def weight_of(self, units: Exact) -> Exact:
        return self.weights.exact(int(units) * self._step)

    def needed_for(self, weight: Exact) -> int:
        """No set of fewer units weighs as much."""
        return min(math.ceil(Fraction(weight) / self.weight_of(1)), MOST_WEIGHT + 1)
