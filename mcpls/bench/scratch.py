"""Temporary folders that do not outlive a killed process for long."""

import shutil
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mcpls.support.locks import Lock, advisory_lock

_PREFIX = "mcpls-run-"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a new folder, and remove those of dead processes, whose locks the system has dropped.

    A free lock shows that the owner is dead only if the owner once held it. So the owner leaves a
    marker file when it gets the lock. The marker names this machine, since others may share the
    folder but not the lock.
    """
    marker_name = f".locked-{socket.gethostname()}"
    for marker in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{marker_name}"):
        with suppress(OSError), advisory_lock(marker.with_name(".lock"), 0) as lock:
            if lock is Lock.HELD:
                shutil.rmtree(marker.parent)
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name:
        folder = Path(name)
        with advisory_lock(folder / ".lock", 0) as lock:
            if lock is Lock.HELD:
                (folder / marker_name).touch()
            yield folder
