"""A clock that stands still while Numba compiles a kernel or loads one from its cache."""

import threading
from time import perf_counter

from numba.core import event


class _Clock(event.Listener):
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._compiling = 0
        self._paused_at = 0.0
        self._paused_for = 0.0

    def on_start(self, started: event.Event) -> None:
        with self._changed:
            if not self._compiling:
                self._paused_at = perf_counter()
            self._compiling += 1

    def on_end(self, ended: event.Event) -> None:
        with self._changed:
            if self._compiling == 1:
                self._paused_for += perf_counter() - self._paused_at
                self._changed.notify_all()
            self._compiling = max(0, self._compiling - 1)

    def now(self) -> float:
        """Waits for another thread's compiling, so that nobody searches off the clock."""
        with self._changed:
            while self._compiling:
                self._changed.wait()
            return perf_counter() - self._paused_for


_clock = _Clock()
event.register("numba:compiler_lock", _clock)
now = _clock.now
