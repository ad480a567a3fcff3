"""Temporary folders that do not outlive a killed process for long."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_PREFIX = "mcpls-run-"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Also removes the folders of the dead, whose locks the system has dropped."""
    for marker in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/.locked"):
        with suppress(OSError), FileLock(marker.with_name(".lock"), blocking=False):
            shutil.rmtree(marker.parent)
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name:
        folder = Path(name)
        with FileLock(folder / ".lock"):
            (folder / ".locked").touch()
            yield folder
