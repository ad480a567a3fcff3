"""A bound from prices, summed in integers.

Take any prices of at least 0 on the rows, and call what a vertex weighs beyond the prices of its
rows its *surplus*. A set is worth at most each row's price times its limit, plus the surpluses of
its members. This holds however poor the prices are, so rounding them can weaken the bound but
cannot make it false.
"""

import numpy as np

from mcpls.algorithms.linear.rows import Rows, sum_by_vertex
from mcpls.compiling.jit import Array
from mcpls.graph.weights import MOST_WEIGHT


class Certificate:
    """Rounded prices. Its sums count in *ticks*, of which 2**shift make one unit of weight."""

    def __init__(self, rows: Rows, prices: Array, weights: Array) -> None:
        """`prices` are floats, and need not be finite. `weights` are whole and positive."""
        total = int(weights.sum())
        # The ticks are as fine as 64 bits allow, with room for prices of four times the total.
        self.shift = max(0, (MOST_WEIGHT // (4 * total)).bit_length() - 1)
        clipped = np.clip(np.nan_to_num(prices), 0, float(weights.max()))
        ticks = np.rint(clipped * 2.0**self.shift)
        # Prices that add up to this much bound nothing, and their sums could overflow.
        largest_factors = np.maximum.reduceat(rows.factors, rows.starts[:-1]) if len(ticks) else 0
        if (ticks * np.maximum(rows.limits, largest_factors)).sum() > 0.99 * MOST_WEIGHT:
            ticks[:] = 0
        whole_ticks = ticks.astype(np.int64)
        self.surpluses = (weights << self.shift) - sum_by_vertex(rows, whole_ticks, len(weights))
        self._charges = whole_ticks * rows.limits  # what each row adds to the bound
        self._first_members = rows.members[rows.starts[:-1]]  # they tell which part a row lies in

    @property
    def bound(self) -> int:
        """No set weighs more than this."""
        total = int(self._charges.sum()) + int(np.maximum(self.surpluses, 0).sum())
        return total >> self.shift

    def total(self, is_taken: Array, is_free: Array) -> int:
        """Return a bound, in ticks, on the sets that hold all taken vertices and only free others.

        No two of the taken vertices may be in conflict.
        """
        gains = np.maximum(self.surpluses[is_free], 0)
        return int(self._charges.sum()) + int(self.surpluses[is_taken].sum()) + int(gains.sum())

    def totals(self, part_of: Array, count: int) -> Array:
        """Return a bound, in ticks, on the sets within each of `count` parts of the vertices.

        `part_of` has the part of each vertex. No row may have members in two parts.
        """
        totals = np.zeros(count, np.int64)
        np.add.at(totals, part_of, np.maximum(self.surpluses, 0))
        np.add.at(totals, part_of[self._first_members], self._charges)
        return totals

    def is_promising(self, part_of: Array, to_beat: Array) -> Array:
        """Tell for each vertex whether a set that holds it could weigh more than `to_beat`.

        `to_beat` has a weight for each part, and the parts are as in `totals`.
        """
        totals = self.totals(part_of, len(to_beat))[part_of]
        bounds_with_vertex = (totals + np.minimum(self.surpluses, 0)) >> self.shift
        return bounds_with_vertex > to_beat[part_of]
