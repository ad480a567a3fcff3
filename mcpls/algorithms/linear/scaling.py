"""Prices for a graph of any size, by scaling each clique in turn at a falling temperature.

At the temperature T, a vertex with the surplus s has the fraction exp(s / T). A sweep changes the
price of each clique so that its fractions add up to 1, or the price is 0. As T falls, the prices
approach those of the linear program. Here the cliques are found as they are needed, and dropped
when they cost nothing, so their number stays near that of the vertices.

Source: S. Haller and B. Savchynskyy, "A Bregman-Sinkhorn Algorithm for the Maximum Weight
Independent Set Problem", 2024, arXiv:2408.02086.
"""

import numpy as np

from mcpls.algorithms.linear.cliques import NO_MATRIX, find_cliques
from mcpls.algorithms.linear.rows import NO_ROWS, Rows, join_rows, keep_rows
from mcpls.compiling.jit import Array, as_int, hot_kernel
from mcpls.graph.lists import Lists
from mcpls.kernels.bits import prefetch
from mcpls.support.pausable import Pausable

_EXPONENTS = (-60.0, 30.0)  # fractions stay within float32, of which more fit the cache
_AHEAD = 32  # fractions are prefetched this many entries ahead
# Violations and fractions below this, divided by the effort, are ignored in the search for cliques.
_NEGLECTED = 0.15
_WORK_PER_TURN = 1 << 21  # about the number of the rows' entries that are read between two pauses
_ROW_WORK = 12  # what the logarithm of each row costs, counted in entries
_CALL_WORK = 4000  # what the call of a kernel costs, counted in entries


class Scaling:
    """Cliques with their prices. `cool` improves them."""

    def __init__(self, lists: Lists, weights: Array, seed: int, matrix: Array = NO_MATRIX) -> None:
        self._matrix = matrix
        self._lists, self._rng = lists, np.random.default_rng(seed)
        self._surpluses = weights.astype(float)
        self._work = 0
        self.temperature = float(weights.max()) / 2
        self.rows, self._prices = NO_ROWS, np.zeros(0)
        self.fractions = np.zeros(0)

    def cool(self, effort: int) -> Pausable[None]:
        """Halve the temperature, and then find cliques and sweep over them in turn.

        The numbers of rounds and of sweeps in a round both grow with the effort, from 1 up.
        """
        self.temperature /= 2
        exponents = (self._surpluses / self.temperature).astype(np.float32)
        self.fractions = np.exp(np.clip(exponents, *_EXPONENTS))
        old_prices = self._prices.copy()
        yield from self._sweep(effort)
        for _ in range(1 + effort):
            yield from self._charge_since(old_prices)
            yield from self._renew_cliques(_NEGLECTED / effort)
            old_prices = self._prices.copy()
            yield from self._sweep(2 * effort)
        yield from self._charge_since(old_prices)

    def tight_prices(self) -> Pausable[Array]:
        """Return prices that give a better bound than the current ones.

        At a temperature above 0, prices are higher than they need be. One pass takes that off.
        """
        prices, surpluses = self._prices.copy(), self._surpluses.copy()
        for first, end in self._blocks():
            _tighten(self.rows, first, end, prices, surpluses)
            yield from self._pause(first, end)
        return prices

    def _sweep(self, count: int) -> Pausable[None]:
        blocks = self._blocks()
        for _ in range(count):
            for first, end in blocks:
                _scale(self.rows, first, end, self._prices, self.fractions, self.temperature)
                yield from self._pause(first, end)

    def _charge_since(self, old_prices: Array) -> Pausable[None]:
        """Bring the surpluses up to date. The sweeps change only the prices and the fractions."""
        for first, end in self._blocks():
            _charge(self.rows, first, end, self._prices, old_prices, self._surpluses)
            yield from self._pause(first, end)

    def _renew_cliques(self, neglected: float) -> Pausable[None]:
        """Drop the cliques that cost nothing, and add violated ones."""
        is_priced = self._prices > 0
        self.rows, self._prices = keep_rows(self.rows, is_priced), self._prices[is_priced]
        # A sweep over a copy makes all known cliques satisfied, so a violated clique is a new one.
        fractions, no_prices = self.fractions.copy(), np.zeros(len(self._prices))
        for first, end in self._blocks():
            _scale(self.rows, first, end, no_prices, fractions, 1.0)
            yield from self._pause(first, end)
        roots = np.flatnonzero(fractions > neglected)
        found = yield from find_cliques(
            self._lists, fractions, roots, neglected, self._rng, self._matrix
        )
        yield
        self.rows = join_rows(self.rows, found)
        self._prices = np.append(self._prices, np.zeros(len(found.limits)))

    def _blocks(self) -> list[tuple[int, int]]:
        """Return ranges of the rows, each of which is at most about a turn's work."""
        count = len(self._prices)
        whole_work = len(self.rows.members) + _ROW_WORK * count + 1
        size = max(1, _WORK_PER_TURN * count // whole_work)
        return [(first, min(count, first + size)) for first in range(0, count, size)]

    def _pause(self, first: int, end: int) -> Pausable[None]:
        """Count the work on a range of rows, and end the turn if it is enough."""
        entries = int(self.rows.starts[end] - self.rows.starts[first])
        self._work += entries + _ROW_WORK * (end - first) + _CALL_WORK
        if self._work >= _WORK_PER_TURN:
            self._work = 0
            yield


@hot_kernel
def _scale(
    rows: Rows, first: int, end: int, prices: Array, fractions: Array, temperature: float
) -> None:
    """Change the price of each row in a range, so that its fractions come to add up to 1.

    A price stops at 0. The indices are made unsigned, since Numba then skips its test for negative
    ones.
    """
    for row in range(first, end):
        total = 1e-30
        for at in range(rows.starts[row], rows.starts[row + 1]):
            total += fractions[np.uint32(rows.members[np.uint64(at)])]
            later = rows.members[np.uint64(min(at + _AHEAD, len(rows.members) - 1))]
            prefetch(fractions, as_int(later))
        if total <= 1 and prices[row] == 0:
            continue
        price, factor = prices[row] + temperature * np.log(total), 1 / total
        if price < 0:
            price, factor = 0.0, np.exp(prices[row] / temperature)
        prices[row] = price
        for at in range(rows.starts[row], rows.starts[row + 1]):
            fractions[np.uint32(rows.members[np.uint64(at)])] *= factor


@hot_kernel
def _charge(rows: Rows, first: int, end: int, prices: Array, old: Array, surpluses: Array) -> None:
    """Take the rise of each row's price from the surpluses of its members."""
    for row in range(first, end):
        for at in range(rows.starts[row], rows.starts[row + 1]):
            surpluses[np.uint32(rows.members[np.uint64(at)])] -= prices[row] - old[row]


@hot_kernel
def _tighten(rows: Rows, first: int, end: int, prices: Array, surpluses: Array) -> None:
    """Give each row in a range the price at which its highest surplus is 0, or else the price 0."""
    for row in range(first, end):
        change = -prices[row]
        for at in range(rows.starts[row], rows.starts[row + 1]):
            change = max(change, surpluses[np.uint32(rows.members[np.uint64(at)])])
        prices[row] += change
        for at in range(rows.starts[row], rows.starts[row + 1]):
            surpluses[np.uint32(rows.members[np.uint64(at)])] -= change
