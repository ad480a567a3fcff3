"""What this computer has: cores, memory, and a name for its processor."""

import os
import platform
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from mcpls.errors import TooLargeError

_ALWAYS_FITS = 32 << 20  # asking the system costs more than a small job itself
_CGROUP_FILES = [
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.stat", "anon"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.stat", "rss"),
]


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def cpu_name() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def available_memory() -> int:
    """Bytes that this process can still get, within container and `ulimit -v` limits."""
    import psutil

    room = [psutil.virtual_memory().available]
    for limit_file, usage_file, key in _CGROUP_FILES:
        with suppress(OSError, ValueError, KeyError):
            usage = dict(line.split() for line in Path(usage_file).read_text().splitlines())
            room.append(int(Path(limit_file).read_text()) - int(usage[key]))
    if sys.platform == "linux":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            room.append(limit - psutil.Process().memory_info().vms)
    return max(0, min(room))


def require_memory(size: int, purpose: str, advice: str = "") -> None:
    """Refuse, before allocating, what would not fit."""
    if size > _ALWAYS_FITS and size > (room := available_memory()):
        raise TooLargeError(
            f"{purpose} needs {format_bytes(size)} of memory, and {format_bytes(room)} is free"
            + (f"; {advice}" if advice else "")
        )


def format_bytes(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 1000:
            return f"{size:.0f} bytes" if unit == "bytes" else f"{size:.1f} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"
