"""The limits of one search, and what it has used of them."""

import logging
import math
import threading

from mcpls.algorithms.task import Options
from mcpls.compiling.clock import now
from mcpls.graph.lists import Lists

# One pass over a graph that outgrows the cache takes about this long for each entry of its lists,
# and for each vertex.
_ENTRY_SECONDS = 3e-8
_VERTEX_SECONDS = 1e-7
_NEGLIGIBLE_SECONDS = 0.2  # shorter passes are made whatever the limit is


class Budget:
    """The clock and the count of steps that all threads of a search share."""

    def __init__(self, options: Options, start: float | None = None) -> None:
        """Count the time from `start`, a reading of `now`, or else from the present."""
        self.options = options
        self.steps = 0
        self.notices: list[str] = []
        self._lock = threading.Lock()
        self._start = now() if start is None else start
        self._gained_at = 0.0
        # These are the seconds that a stage can count on.
        limits = [limit for limit in (options.time_limit, options.stall) if limit is not None]
        self.horizon = min(limits, default=math.inf)

    def elapsed(self) -> float:
        return now() - self._start

    def seconds_left(self) -> float:
        """Return the time until `time_limit` or `stall` ends the search."""
        limit, stall = self.options.time_limit, self.options.stall
        ends = [math.inf if limit is None else limit]
        ends += [] if stall is None else [self._gained_at + stall]
        return min(ends) - self.elapsed()

    def note_gain(self) -> float:
        """Restart the clock of the `stall` limit, and return the seconds elapsed."""
        self._gained_at = self.elapsed()
        return self._gained_at

    def allow(self, wanted: int) -> int:
        """Return how many of the steps wanted may be made."""
        limit = self.options.steps
        return wanted if limit is None else max(0, min(wanted, limit - self.steps))

    def spend(self, steps: int) -> None:
        with self._lock:
            self.steps += steps

    def notify(self, text: str) -> None:
        with self._lock:
            if text not in self.notices:
                self.notices.append(text)
                logging.getLogger("mcpls").warning(text)

    def has_used(self, share: float) -> bool:
        """Tell whether this share of the time limit has passed, or of `stall` if that is less.

        A share of 1 never has, since a search with `stall` may go on for much longer than that.
        """
        return share < 1 and self.elapsed() >= share * self.horizon

    def is_short_for(self, lists: Lists, passes: int = 1) -> bool:
        """Tell whether passes over a graph would take more than a tenth of the time limit.

        Their time is estimated from the graph's size, so every machine gives the same answer. As in
        `has_used`, `stall` counts as a limit. One of 0 does not, since no pass is then made anyway.
        """
        one_pass = _ENTRY_SECONDS * len(lists.targets) + _VERTEX_SECONDS * len(lists.starts)
        seconds = passes * one_pass
        return 10 * seconds > (self.horizon or math.inf) and seconds > _NEGLIGIBLE_SECONDS

    def exhausted(self, count_steps: bool = True) -> str | None:
        """Return the name of a limit that has been reached, as `stopped_by` gives it, or None."""
        options = self.options
        if options.stop and options.stop.is_set():
            return "interrupt"
        if count_steps and not self.allow(1):
            return "steps"
        elapsed = self.elapsed()
        if options.time_limit is not None and elapsed >= options.time_limit:
            return "time_limit"
        if options.stall is not None and elapsed >= self._gained_at + options.stall:
            return "stall"
        return None
