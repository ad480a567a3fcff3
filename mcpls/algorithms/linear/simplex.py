"""One linear program in HiGHS, which is solved a few iterations at a time."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from mcpls.algorithms.linear.rows import NO_ROWS, TOLERANCE, Rows, join_rows, keep_rows
from mcpls.compiling.clock import CLOCK
from mcpls.compiling.jit import Array
from mcpls.support.pausable import Pausable

# HiGHS's tolerances are absolute. With costs up to this, they hide nothing that a float can hold.
_LARGEST_COST = 2.0**24
_WORK_PER_TURN = 1 << 20  # in entries of the matrix, which each iteration is taken to read
_CALL_WORK = 100_000  # what Python does between two calls of HiGHS
_FEWEST_ITERATIONS = 100  # of a turn, since each call of HiGHS costs as much as some dozens
_LONGEST_CALL = 0.04  # seconds; it ends a turn whose iterations are far slower than expected
_PERTURBATION = 1e-4  # of each cost; it must be well above HiGHS's own, which is about 1e-6
_IDLE_SOLVES = 4  # a row is dropped when it was slack in this many consecutive solutions
_LEAST_FRACTIONAL = 0.02  # a variable that is nearer to a whole number gives only weak cuts


class SimplexError(Exception):
    """HiGHS could not solve the program."""


class Simplex:
    """The program over `rows`. After `solve`, it has the `fractions` and the rows' `prices`."""

    def __init__(self, weights: Array) -> None:
        with CLOCK.stopped():
            import highspy  # only now, since most searches do without it

        self._library: Any = highspy
        self._highs = highspy.Highs()
        for name, value in [("output_flag", False), ("presolve", "off"), ("threads", 1)]:
            self._highs.setOptionValue(name, value)
        # HiGHS keeps one pool of threads for each thread that calls it. The user's program may have
        # such a pool, and may even be calling from inside HiGHS. So mcpls has a thread of its own.
        self._thread = ThreadPoolExecutor(1)
        n = len(weights)
        self._unit = max(1.0, 2.0 ** int(weights.max()).bit_length() / _LARGEST_COST)
        self._highs.addVars(n, np.zeros(n), np.ones(n))
        # HiGHS minimises, so the costs are the negated weights.
        self._costs = -weights / self._unit
        self._set_costs(self._costs)
        self._lower, self._upper = np.zeros(n, bool), np.ones(n, bool)  # the fractions' limits
        self._idle_solves = np.zeros(0, np.int64)  # the solutions since each row was last binding
        self._activities = np.zeros(0)  # the sum of each row in the last solution
        self._work = 0
        self.rows = NO_ROWS
        self.fractions = np.ones(n)
        self.prices = np.zeros(0)

    def close(self) -> None:
        self._thread.shutdown()

    def add(self, rows: Rows) -> None:
        """Add rows, and drop those that have been slack for a while."""
        is_kept = self._idle_solves < _IDLE_SOLVES
        dropped = np.flatnonzero(~is_kept).astype(np.int32)
        if len(dropped):
            self._check(self._highs.deleteRows(len(dropped), dropped))
        count = len(rows.limits)
        status = self._highs.addRows(
            count,
            np.full(count, -np.inf),
            rows.limits.astype(float),
            len(rows.members),
            rows.starts[:-1].astype(np.int32),
            rows.members,
            rows.factors.astype(float),
        )
        self._check(status)
        self.rows = join_rows(keep_rows(self.rows, is_kept), rows)
        self._idle_solves = np.append(self._idle_solves[is_kept], np.zeros(count, np.int64))

    def restrict(self, is_taken: Array, is_free: Array) -> None:
        """Fix the fractions of the taken vertices at 1, and of those that are not free at 0."""
        lower, upper = is_taken.copy(), is_taken | is_free
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        self._highs.changeColsBounds(
            len(changed), changed, lower[changed].astype(float), upper[changed].astype(float)
        )
        self._lower, self._upper = lower, upper

    def solve(self) -> Pausable[None]:
        """Solve the program from the last basis, or raise `SimplexError`."""
        if not (yield from self._iterate(stops_at_stall=True)):
            # HiGHS breaks ties by changing the costs a little, but differently in each call. A
            # program with many ties can then wander for ever, unless one such change is kept.
            noise = np.random.default_rng(0).random(len(self._costs))
            self._set_costs(self._costs * (1 + _PERTURBATION * noise))
            yield from self._iterate()
            self._set_costs(self._costs)
            yield from self._iterate()
        solution = self._highs.getSolution()
        if not (solution.value_valid and solution.dual_valid):
            raise SimplexError(self._highs.modelStatusToString(self._highs.getModelStatus()))
        self.fractions = np.array(solution.col_value)
        self.prices = np.array(solution.row_dual) * -self._unit
        self._activities = np.array(solution.row_value)
        is_slack = self._activities < self.rows.limits - 10 * TOLERANCE
        self._idle_solves = np.where(is_slack, self._idle_solves + 1, 0)

    def suggest_multiples(self, most: int, rng: np.random.Generator) -> Iterator[Array]:
        """Yield multiples of the rows whose sum has a fractional limit, for Gomory's cuts.

        They are the prices, and the rows of the basis's inverse for some fractional variables.
        """
        yield self.prices
        # In the basis, -1 - i stands for row i. So the rows' sums go last, and in reverse.
        basis = self._highs.getBasicVariables()[1]
        values = np.append(self.fractions, self._activities[::-1])[basis]
        places = np.flatnonzero(np.abs(values - np.rint(values)) > _LEAST_FRACTIONAL)
        for place in rng.permutation(places)[:most].tolist():
            yield self._highs.getBasisInverseRow(place)[1]

    def _set_costs(self, costs: Array) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def _iterate(self, stops_at_stall: bool = False) -> Pausable[bool]:
        """Call HiGHS until it is done, and return True.

        With `stops_at_stall`, return False as soon as a call leaves the objective as it was.
        """
        statuses = self._library.HighsModelStatus
        iteration_work = len(self.rows.members) + 2 * len(self.fractions) + 4000
        last_objective = np.inf
        while True:
            self._run(max(_FEWEST_ITERATIONS, _WORK_PER_TURN // iteration_work))
            status, info = self._highs.getModelStatus(), self._highs.getInfo()
            self._work += (info.simplex_iteration_count + 20) * iteration_work + _CALL_WORK
            while self._work >= _WORK_PER_TURN:
                self._work -= _WORK_PER_TURN
                yield
            if status not in (statuses.kIterationLimit, statuses.kTimeLimit):
                return True
            objective = info.objective_function_value
            if stops_at_stall and abs(objective - last_objective) < TOLERANCE:
                return False
            last_objective = objective

    def _run(self, iterations: int) -> None:
        """Make at most that many iterations of the simplex method."""
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.setOptionValue("time_limit", highs.getRunTime() + _LONGEST_CALL)
        self._check(self._thread.submit(highs.run).result())

    def _check(self, status: Any) -> None:
        if status == self._library.HighsStatus.kError:
            raise SimplexError("HiGHS reported an error")
