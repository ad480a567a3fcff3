"""A clock that stands still while Numba compiles a kernel or loads one from its cache."""

import threading
from collections.abc import Callable
from time import perf_counter, sleep

from numba.core import event

_TICK_SECONDS = 0.2


class _Clock(event.Listener):
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._compiling = 0
        self._paused_at = 0.0
        self._paused_for = 0.0
        self._on_resume: Callable[[], None] | None = None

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
                if self._on_resume:
                    self._on_resume()
                self._on_resume = None
            self._compiling = max(0, self._compiling - 1)

    def now(self) -> float:
        """Waits for another thread's compiling, so that nobody searches off the clock."""
        with self._changed:
            while self._compiling:
                self._changed.wait()
            return perf_counter() - self._paused_for

    def while_stopped(self, tick: Callable[[], None], resume: Callable[[], None]) -> None:
        """Call `tick` several times a second in each stop, and then `resume`."""

        def watch() -> None:
            while True:
                sleep(_TICK_SECONDS)
                with self._changed:
                    if self._compiling:
                        tick()
                        self._on_resume = resume

        threading.Thread(target=watch, daemon=True).start()


_clock = _Clock()
event.register("numba:compiler_lock", _clock)
now, while_stopped = _clock.now, _clock.while_stopped
