"""A clock that stands still while Numba compiles a kernel or loads one from its cache.

Time limits and reported times use it, so that a first run searches for as long as a later one.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter, sleep

from mcpls.compiling.events import listen

_TICK_SECONDS = 0.2


class _Clock:
    """Keeps track of the threads that are compiling, and of the time that this has taken."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._compiling: dict[int, int] = {}  # for each thread that compiles, how deeply nested
        self._paused_at = 0.0
        self._paused_for = 0.0
        self._on_resume: Callable[[], None] | None = None

    def stop(self) -> None:
        """Note that this thread begins to compile. Calls may be nested."""
        thread = threading.get_ident()
        with self._changed:
            if not self._compiling:
                self._paused_at = perf_counter()
            self._compiling[thread] = self._compiling.get(thread, 0) + 1

    def resume(self) -> None:
        """Undo one `stop`. The clock runs again once no thread is compiling."""
        thread = threading.get_ident()
        with self._changed:
            depth = self._compiling.pop(thread, 0)  # 0 if it began before this module was imported
            if depth > 1:
                self._compiling[thread] = depth - 1
            elif depth and not self._compiling:
                self._paused_for += perf_counter() - self._paused_at
                self._changed.notify_all()
                if self._on_resume:
                    self._on_resume()
                self._on_resume = None

    @contextmanager
    def stopped(self) -> Iterator[None]:
        """Count the block as compiling, so that it takes no time and a fork waits for its end."""
        self.stop()
        try:
            yield
        finally:
            self.resume()

    def now(self) -> float:
        """Return a time in seconds, of which only differences have a meaning.

        If another thread is compiling, wait for it. The caller would otherwise go on searching in
        time that is not counted.
        """
        with self._changed:
            while self._compiling:
                self._changed.wait()
            return perf_counter() - self._paused_for

    def while_stopped(self, tick: Callable[[], None], resume: Callable[[], None]) -> None:
        """From now on, call `tick` several times a second while the clock stands still.

        `resume` is called at the end of each stop in which `tick` was called.
        """

        def watch() -> None:
            while True:
                sleep(_TICK_SECONDS)
                with self._changed:
                    if self._compiling:
                        tick()
                        self._on_resume = resume

        threading.Thread(target=watch, daemon=True).start()

    def bar_compiling(self) -> None:
        """Wait until no other thread compiles, and let none begin until `allow_compiling`."""
        self._changed.acquire()
        # If this thread is compiling, the others are waiting for it.
        while self._compiling and threading.get_ident() not in self._compiling:
            self._changed.wait()

    def allow_compiling(self) -> None:
        """Undo `bar_compiling`."""
        self._changed.release()

    def forget_other_threads(self) -> None:
        """Undo `bar_compiling` in a forked child, which has only the thread that forked."""
        own = threading.get_ident()
        self._compiling = {each: depth for each, depth in self._compiling.items() if each == own}
        self._changed = threading.Condition()


CLOCK = _Clock()
listen("numba:compiler_lock", lambda _: CLOCK.stop(), lambda _: CLOCK.resume())
now = CLOCK.now
while_stopped = CLOCK.while_stopped
