"""File locks between processes. Where the file system has none, the caller goes on without.

The package filelock is not used here. It stops its users while a fork is prepared, and a fork waits
for a thread that compiles, so each would wait for the other. Where the system has no locks, it also
falls back to marker files, which a killed process leaves behind.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import Enum, auto
from pathlib import Path
from time import monotonic, sleep

_POLL_SECONDS = 0.02


class Lock(Enum):
    """What came of the attempt to take a lock."""

    HELD = auto()
    BUSY = auto()  # another holder kept it all the time
    UNAVAILABLE = auto()  # the file system has no locks, or the file cannot be opened


@contextmanager
def advisory_lock(path: Path, seconds: float) -> Iterator[Lock]:
    """Hold the lock on `path` during the block if that is possible, waiting up to `seconds`.

    The block runs in any case.
    """
    with ExitStack() as stack:
        try:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
            stack.callback(os.close, descriptor)
            lock = Lock.HELD if _acquire(descriptor, seconds) else Lock.BUSY
            if lock is Lock.HELD:
                stack.callback(_release, descriptor, os.getpid())
        except OSError:  # such as ENOSYS, ENOLCK or EOPNOTSUPP on a cluster's file system
            lock = Lock.UNAVAILABLE
        yield lock


def _acquire(descriptor: int, seconds: float) -> bool:
    """Try for up to `seconds` to lock an open file, and return whether that succeeded."""
    deadline = monotonic() + seconds
    while not _set_lock(descriptor, is_held=True):
        if monotonic() >= deadline:
            return False
        sleep(_POLL_SECONDS)
    return True


def _release(descriptor: int, holder: int) -> None:
    """Unlock explicitly, as closing is not enough while a forked child shares the descriptor."""
    if os.getpid() == holder:
        with suppress(OSError):
            _set_lock(descriptor, is_held=False)


def _set_lock(descriptor: int, is_held: bool) -> bool:
    """Lock or unlock an open file without waiting. Return False if another holds the lock."""
    if sys.platform == "win32":
        import msvcrt

        with suppress(PermissionError):
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK if is_held else msvcrt.LK_UNLCK, 1)
            return True
    else:
        import fcntl

        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if is_held else fcntl.LOCK_UN)
            return True
    return False
