"""What the strategies and threads of one search share: the best set and the best bound."""

import threading
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.subproblem import weigh
from mcpls.algorithms.task import Answer, Options
from mcpls.kernels.jit import Array
from mcpls.seeds import derive_seed

DeferredSet: TypeAlias = Callable[[], Array]  # lifting is slow, so only the last set is lifted


class Incumbent:
    def __init__(self, total: int, options: Options) -> None:
        self.options = options
        self.budget = Budget(options)
        self.size = 0
        self.upper_bound = total
        self._best: DeferredSet = lambda: np.empty(0, np.int64)
        self._history: list[tuple[float, int]] = []
        self._lock = threading.Lock()

    def offer(self, size: int, best: DeferredSet) -> None:
        with self._lock:
            if size > self.size:
                self.size, self._best = size, best
                self._history.append((self.budget.elapsed(), size))

    def bound(self, size: int) -> None:
        """Record that no solution is larger than `size` or the best one offered."""
        with self._lock:
            self.upper_bound = min(self.upper_bound, max(size, self.size))

    def reason_to_stop(self, count_steps: bool = True) -> str | None:
        if self.size >= self.upper_bound:
            return "proof"
        if self.options.target is not None and self.size >= self.options.target:
            return "target"
        return self.budget.exhausted(count_steps)

    def report(self) -> None:
        if self.options.watch:
            self.options.watch(self.size, self.budget.elapsed())

    def answer(self) -> Answer:
        reason = self.reason_to_stop()
        with self._lock:
            best, bound, history = self._best, self.upper_bound, list(self._history)
        return Answer(best(), self.budget.elapsed(), bound, history, self.budget.steps, reason)


class Lifted:
    """A subproblem whose sets `lift` turns into sets of the whole that are larger by `offset`."""

    def __init__(
        self,
        incumbent: Incumbent,
        weights: Array | None,
        offset: int = 0,
        lift: Callable[[Array], Array] = np.asarray,
    ) -> None:
        self.incumbent = incumbent
        self.weights = weights
        self.steps = incumbent.budget
        self._offset = offset
        self._lift = lift

    @property
    def to_beat(self) -> int:
        return self.incumbent.size - self._offset

    @property
    def goal(self) -> int:
        bound, target = self.incumbent.upper_bound, self.incumbent.options.target
        return min(bound, bound if target is None else int(target)) - self._offset

    def offer(self, vertices: Array) -> None:
        self.incumbent.offer(
            weigh(self.weights, vertices) + self._offset, lambda: self._lift(vertices)
        )

    def bound(self, size: int) -> None:
        self.incumbent.bound(size + self._offset)

    def seed(self, *purpose: object) -> int:
        return derive_seed(self.incumbent.options.seed, *purpose)
