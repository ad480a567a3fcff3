"""What the strategies and threads of one search share: the best set, the bound and the limits.

A strategy is a generator that does a few milliseconds of work between yields. That is how limits
and Ctrl-C reach compiled code, and how strategies take turns.
"""

import threading
from collections.abc import Callable, Generator
from typing import TypeAlias

import numpy as np

from mcpls.algorithms.task import Answer, Options
from mcpls.kernels.clock import now
from mcpls.kernels.jit import Array
from mcpls.seeds import derive_seed

Turns: TypeAlias = Generator[None, None, None]
Crew: TypeAlias = Callable[[int], Turns]  # the work of each thread, by its number
Recipe: TypeAlias = Callable[[], Array]  # yields a set; lifting one is slow, so it is put off


class Contest:
    def __init__(self, n: int, options: Options) -> None:
        self.options = options
        self.size = 0
        self.upper_bound = n
        self.steps = 0
        self._recipe: Recipe = lambda: np.empty(0, np.int64)
        self._history: list[tuple[float, int]] = []
        self._lock = threading.Lock()
        self._start = now()

    def elapsed(self) -> float:
        return now() - self._start

    def offer(self, size: int, recipe: Recipe) -> None:
        with self._lock:
            if size > self.size:
                self.size, self._recipe = size, recipe
                self._history.append((self.elapsed(), size))

    def bound(self, size: int) -> None:
        """Record that no solution is larger than `size` or the best one offered."""
        with self._lock:
            self.upper_bound = min(self.upper_bound, max(size, self.size))

    def allow(self, wanted: int) -> int:
        """How many of the steps wanted may be made."""
        limit = self.options.steps
        return wanted if limit is None else max(0, min(wanted, limit - self.steps))

    def spend(self, steps: int) -> None:
        with self._lock:
            self.steps += steps

    def reason_to_stop(self, count_steps: bool = True) -> str | None:
        options = self.options
        if self.size >= self.upper_bound:
            return "proof"
        if options.target is not None and self.size >= options.target:
            return "target"
        if options.stop.is_set():
            return "interrupt"
        if count_steps and not self.allow(1):
            return "steps"
        if options.time_limit is not None and self.elapsed() >= options.time_limit:
            return "time_limit"
        return None

    def answer(self) -> Answer:
        reason = self.reason_to_stop()
        with self._lock:
            recipe, bound, history = self._recipe, self.upper_bound, list(self._history)
        return Answer(recipe(), self.elapsed(), bound, history, self.steps, reason)


class Arena:
    """The graph that strategies see: the whole one, or a part or reduction of it.

    A solution here, passed through `lift`, is a solution of the whole with `offset` more vertices.
    """

    def __init__(
        self, contest: Contest, offset: int = 0, lift: Callable[[Array], Array] = np.asarray
    ) -> None:
        self.contest = contest
        self._offset = offset
        self._lift = lift

    @property
    def to_beat(self) -> int:
        return self.contest.size - self._offset

    @property
    def goal(self) -> int:
        """The size that ends the search."""
        bound, target = self.contest.upper_bound, self.contest.options.target
        return min(bound, bound if target is None else target) - self._offset

    def offer(self, vertices: Array) -> None:
        self.contest.offer(len(vertices) + self._offset, lambda: self._lift(vertices))

    def bound(self, size: int) -> None:
        self.contest.bound(size + self._offset)

    def seed(self, *purpose: object) -> int:
        return derive_seed(self.contest.options.seed, *purpose)
