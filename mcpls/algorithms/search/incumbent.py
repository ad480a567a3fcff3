"""What the workers and threads of one search share: the best set and the best bound."""

import threading
from collections import Counter
from collections.abc import Callable

from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.log import Log
from mcpls.algorithms.search.units import Units
from mcpls.algorithms.subproblem import DeferredSet
from mcpls.algorithms.task import Answer
from mcpls.graph import NO_VERTICES, SMALL_GRAPH
from mcpls.graph.weights import Exact

_WORK_PER_REPORT = 9  # on a large graph, a report is followed by this many times as much search


class Incumbent:
    """The keeper of the whole graph.

    It counts in vertices, or with weights in whole `Units`. It reports in the user's weights.
    """

    def __init__(
        self, total: int, budget: Budget, units: Units | None = None, log: Log | None = None
    ) -> None:
        """`total` is the value of all vertices together."""
        self.steps = self.budget = budget
        self.log = log or Log()
        self.to_beat = 0
        self.upper_bound = total
        self._units = units
        target = budget.options.target
        if target is None:
            self._target = total + 1
        elif units:
            self._target = units.needed_for(max(0, target)) + units.slack
        else:
            self._target = int(max(0, target))
        vertex_count = len(units.counts) if units else total
        self._is_large = vertex_count > SMALL_GRAPH
        self._best: DeferredSet = lambda: NO_VERTICES
        self._history: list[tuple[float, int]] = []
        self._gains: Counter[int] = Counter()  # the number of better sets, by thread
        self._lock = threading.Lock()
        self._reported = 0  # the value of the last set that the caller was told of
        self._next_report = 0.0  # the caller is told of no set before this time

    @property
    def goal(self) -> int:
        return min(self.upper_bound, self._target)

    def accept(self, value: int, vertices: DeferredSet) -> None:
        with self._lock:
            if value > self.to_beat:
                self.to_beat, self._best = value, vertices
                self._history.append((self.budget.note_gain(), value))
                self._gains[threading.get_ident()] += 1
                self._tell("set")

    def count_own_gains(self) -> int:
        """Return how many better sets the calling thread has found."""
        return self._gains[threading.get_ident()]

    def bound(self, value: int) -> None:
        with self._lock:
            value = max(value, self.to_beat)
            if value < self.upper_bound:
                self.upper_bound = value
                self._tell("bound")

    def reason_to_stop(self, count_steps: bool = True) -> str | None:
        """Return why the search must end, as in `Solution.stopped_by`, or None if it may go on."""
        if self.to_beat >= self.upper_bound:
            return "proof"
        if self.to_beat >= self._target:
            return "target"
        return self.budget.exhausted(count_steps)

    def report(self) -> None:
        """Tell whoever watches the search how far it is. Only the caller's thread may do so."""
        watch, on_gain = self.budget.options.watch, self.budget.options.on_gain
        if watch:
            value, bound = self._as_weight(self.to_beat), self._as_weight(self.upper_bound)
            watch(value, bound, self.budget.elapsed())
        # The answer of a search that has ended is returned, and need not be reported.
        if on_gain and self.to_beat > self._reported and not self.reason_to_stop():
            self._report_gain(on_gain)

    def answer(self) -> Answer:
        """Return the best set so far, lifted to the whole graph, with its bound and history."""
        reason = self.reason_to_stop()
        with self._lock:
            best, bound, history = self._best, self.upper_bound, list(self._history)
        vertices = best()
        value = self._units.weights.total(vertices) if self._units else len(vertices)
        # Units are rounded up, so an earlier set may seem to outweigh the last one.
        gains = [(seconds, min(value, self._as_weight(units))) for seconds, units in history]
        seconds, steps = self.budget.elapsed(), self.budget.steps
        return Answer(vertices, seconds, self._as_weight(bound), gains, steps, reason)

    def _report_gain(self, on_gain: Callable[[Answer], None]) -> None:
        """Pass the best set to `on_gain`, unless the last report was too recent.

        Lifting and checking a set takes a pass over the graph, so on a large one some are skipped.
        """
        began = self.budget.elapsed()
        if began < self._next_report:
            return
        self._reported = self.to_beat
        answer = self.answer()
        answer.stopped_by = None
        on_gain(answer)
        if self._is_large:
            ended = self.budget.elapsed()
            self._next_report = ended + _WORK_PER_REPORT * (ended - began)

    def _tell(self, news: str) -> None:
        if self.log.is_on:
            value, bound = self._as_weight(self.to_beat), self._as_weight(self.upper_bound)
            self.log.progress(self.budget.elapsed(), news, value, bound)

    def _as_weight(self, value: int) -> Exact:
        return self._units.weight_of(value) if self._units else value
