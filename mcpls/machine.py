"""What this computer has: cores, memory, a name for its processor, and Python."""

import os
import platform
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from mcpls.errors import TooLargeError

DETACHED_THREAD = "detached"  # the name of one that may be left behind in compiled code
_ALWAYS_FITS = 32 << 20  # asking the system costs more than a small job itself
_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_ROOT = Path("/sys/fs/cgroup")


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


def python_command(module: str, *arguments: object) -> list[str]:
    """Call `module.main(*arguments)` in a new interpreter that imports what this one does."""
    paths = [os.path.abspath(path) for path in sys.path]
    code = f"import sys; sys.path[:] = {paths!r}; from {module} import main; main(*sys.argv[1:])"
    return [sys.executable, "-c", code, *map(str, arguments)]


def available_memory() -> int:
    """Bytes that this process can still get, within container and `ulimit -v` limits."""
    import psutil

    room = [psutil.virtual_memory().available, *_room_in_cgroups()]
    if sys.platform == "linux":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            room.append(limit - psutil.Process().memory_info().vms)
    return max(0, min(room))


def _room_in_cgroups() -> Iterator[int]:
    """Slurm and systemd limit a cgroup of the process or one above it, and a container the root."""
    own = {"": "/", "memory": "/"}  # by controller; version 2 has none
    with suppress(OSError, ValueError):
        for _, controllers, path in (x.split(":", 2) for x in _OWN_CGROUPS.read_text().split()):
            own |= dict.fromkeys(controllers.split(","), path)
    for mount, limit_file, keys in [
        ("", "memory.max", ["anon"]),
        ("memory", "memory.limit_in_bytes", ["total_rss", "rss"]),
    ]:
        group = Path(own[mount].lstrip("/"))
        for folder in (_CGROUP_ROOT / mount / each for each in (group, *group.parents)):
            with suppress(OSError, ValueError):
                usage = dict(x.split() for x in (folder / "memory.stat").read_text().splitlines())
                used = next((int(usage[key]) for key in keys if key in usage), 0)
                yield int((folder / limit_file).read_text()) - used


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
