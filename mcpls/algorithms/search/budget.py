"""The limits of one search, and what it has used of them."""

import math
import threading

from mcpls.algorithms.task import Options
from mcpls.graph.lists import Lists
from mcpls.kernels.clock import now

_ENTRY_SECONDS, _VERTEX_SECONDS = 3e-8, 1e-7  # in a graph that outgrows the cache
_MOMENT = 0.2


class Budget:
    def __init__(self, options: Options, start: float | None = None) -> None:
        self.options = options
        self.steps = 0
        self._lock = threading.Lock()
        self._start = now() if start is None else start
        self._gained_at = 0.0
        # The time that a stage can count on.
        self._horizon = min(
            math.inf if x is None else x for x in (options.time_limit, options.stall)
        )

    def elapsed(self) -> float:
        return now() - self._start

    def note_gain(self) -> float:
        self._gained_at = self.elapsed()
        return self._gained_at

    def allow(self, wanted: int) -> int:
        limit = self.options.steps
        return wanted if limit is None else max(0, min(wanted, limit - self.steps))

    def spend(self, steps: int) -> None:
        with self._lock:
            self.steps += steps

    def has_used(self, share: float) -> bool:
        return self.elapsed() >= share * self._horizon

    def is_short_for(self, lists: Lists, passes: int = 1) -> bool:
        """Whether these passes would take a tenth of the time limit. No clock is asked."""
        seconds = passes * (
            _ENTRY_SECONDS * len(lists.targets) + _VERTEX_SECONDS * len(lists.starts)
        )
        return 10 * seconds > (self._horizon or math.inf) and seconds > _MOMENT

    def exhausted(self, count_steps: bool = True) -> str | None:
        """The limit that has been reached, if any."""
        if self.options.stop and self.options.stop.is_set():
            return "interrupt"
        if count_steps and not self.allow(1):
            return "steps"
        limit, stall, elapsed = self.options.time_limit, self.options.stall, self.elapsed()
        if limit is not None and elapsed >= limit:
            return "time_limit"
        return "stall" if stall is not None and elapsed >= self._gained_at + stall else None
