"""Making it safe to fork after a search, as `multiprocessing` does.

A forked child has only the thread that forked, so a lock that another thread held stays locked for
good. A search that reaches its time limit may leave a thread behind to finish one pass over the
graph, and that thread can hold Numba's lock, or that of a module being imported. A fork therefore
waits for such threads to end, and for any other to finish compiling.
"""

import os
import threading
from time import monotonic

from mcpls.compiling.clock import CLOCK
from mcpls.support.machine import DETACHED_THREAD

# A thread of a search that is still going on may itself be waiting for the one that forks.
_PATIENCE_SECONDS = 60


def guard_forks() -> None:
    """Make each later fork wait for the threads that a search left behind, and for compiling."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=CLOCK.bar_compiling,
            after_in_parent=CLOCK.allow_compiling,
            after_in_child=CLOCK.forget_other_threads,
        )
        # What is registered last runs first, and these threads may still have to compile.
        os.register_at_fork(before=_await_detached_threads)


def _await_detached_threads() -> None:
    deadline = monotonic() + _PATIENCE_SECONDS
    for thread in threading.enumerate():
        is_other = thread is not threading.current_thread()
        if is_other and thread.name.startswith(DETACHED_THREAD) and thread.is_alive():
            thread.join(max(0, deadline - monotonic()))
