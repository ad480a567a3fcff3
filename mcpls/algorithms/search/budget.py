"""The limits of one search, and what it has used of them."""

import math
import threading

from mcpls.algorithms.task import Options
from mcpls.graph.lists import Lists
from mcpls.kernels.clock import now

_ENTRY_SECONDS, _VERTEX_SECONDS = 3e-8, 1e-7  # in a graph that outgrows the cache
_MOMENT = 0.2


class Budget:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.steps = 0
        self._lock = threading.Lock()
        self._start = now()

    def elapsed(self) -> float:
        return now() - self._start

    def allow(self, wanted: int) -> int:
        limit = self.options.steps
        return wanted if limit is None else max(0, min(wanted, limit - self.steps))

    def spend(self, steps: int) -> None:
        with self._lock:
            self.steps += steps

    def has_used(self, share: float) -> bool:
        limit = self.options.time_limit
        return limit is not None and self.elapsed() >= share * limit

    def is_short_for(self, lists: Lists, passes: int = 1) -> bool:
        """Whether these passes would take a tenth of the time limit. No clock is asked."""
        seconds = passes * (
            _ENTRY_SECONDS * len(lists.targets) + _VERTEX_SECONDS * len(lists.starts)
        )
        return 10 * seconds > (self.options.time_limit or math.inf) and seconds > _MOMENT

    def exhausted(self, count_steps: bool = True) -> str | None:
        """The limit that has been reached, if any."""
        if self.options.stop.is_set():
            return "interrupt"
        if count_steps and not self.allow(1):
            return "steps"
        return "time_limit" if self.has_used(1) else None
