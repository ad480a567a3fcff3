"""Holding NumPy's linear algebra to one thread, and leaving its settings as they were found."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any


class _Limit:
    """The setting belongs to the whole process, so the last thread to leave restores it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._libraries: Any = None
        self._limiter: Any = None

    @contextmanager
    def holding(self, untimed: Callable[[], AbstractContextManager[None]]) -> Iterator[None]:
        """Run a block with one thread. Finding the libraries takes a while, and is `untimed`."""
        if self._libraries is None:
            with untimed():
                from threadpoolctl import ThreadpoolController

                self._libraries = ThreadpoolController()
        with self._lock:
            if not self._users:
                self._limiter = self._libraries.limit(limits=1, user_api="blas")
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._limiter.restore_original_limits()


one_blas_thread = _Limit().holding
