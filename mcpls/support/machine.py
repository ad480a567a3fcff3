"""What this computer has: cores, memory, a name for its processor, and Python."""

import math
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from mcpls.support.errors import TooLargeError

DETACHED_THREAD = "detached"  # the name of a thread that the program does not wait for at its end
_ALWAYS_FITS = 32 << 20  # bytes; for less, asking the system would cost more than the job itself
_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_ROOT = Path("/sys/fs/cgroup")


def core_count() -> int:
    """Return how many cores this process can keep busy, within its container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_cores_in_cgroups()])


def _cores_in_cgroups() -> Iterator[int]:
    """Yield each CPU quota that applies to this process, rounded up to whole cores."""
    for controller, files in [
        ("", ["cpu.max"]),
        ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]),
    ]:
        for folder in _cgroup_folders(controller):
            # A group without a quota has "max" in version 2, and -1 in version 1.
            with suppress(OSError, ValueError):
                text = " ".join((folder / file).read_text() for file in files)
                quota, period = map(int, text.split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)


def _cgroup_folders(controller: str) -> list[Path]:
    """Return the folders of this process's cgroup and of all above it.

    Slurm and systemd limit one of those, and a container the root. Version 1 of cgroups has a tree
    for each controller; the only tree of version 2 goes by the empty name.
    """
    group = Path()
    mount = _CGROUP_ROOT / controller
    with suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                group = Path(path.lstrip("/"))
                if not mount.is_dir():  # a tree may be shared, as in "cpu,cpuacct"
                    mount = _CGROUP_ROOT / controllers
    return [mount / each for each in (group, *group.parents)]


@cache
def cpu_name() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def python_command(module: str, *arguments: object) -> list[str]:
    """Return a command that calls `module.main(*arguments)` in a Python with this one's path."""
    paths = [os.path.abspath(path) for path in sys.path]
    code = f"import sys; sys.path[:] = {paths!r}; from {module} import main; main(*sys.argv[1:])"
    return [sys.executable, "-c", code, *map(str, arguments)]


def available_memory() -> int:
    """Return the bytes that this process can still get, within its cgroups and `ulimit -v`."""
    import psutil

    room = [psutil.virtual_memory().available, *_room_in_cgroups()]
    if sys.platform == "linux":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            room.append(limit - psutil.Process().memory_info().vms)
    return max(0, min(room))


def _room_in_cgroups() -> Iterator[int]:
    """Yield the bytes that are left under each memory limit that applies to this process."""
    for controller, limit_file, keys in [
        ("", "memory.max", ["anon"]),
        ("memory", "memory.limit_in_bytes", ["total_rss", "rss"]),
    ]:
        for folder in _cgroup_folders(controller):
            with suppress(OSError, ValueError):
                usage = dict(x.split() for x in (folder / "memory.stat").read_text().splitlines())
                used = next((int(usage[key]) for key in keys if key in usage), 0)
                yield int((folder / limit_file).read_text()) - used


def require_memory(size: int, purpose: str, advice: str = "") -> None:
    """Raise `TooLargeError` unless `size` bytes are free. Call this before allocating them.

    The message begins with `purpose`, which says what needs the memory, and ends with `advice`.
    """
    if size <= _ALWAYS_FITS:
        return
    room = available_memory()
    if size > room:
        cause = f"{purpose} needs {format_bytes(size)} of memory, and {format_bytes(room)} is free"
        raise TooLargeError(f"{cause}; {advice}" if advice else cause)


def format_bytes(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 1000:
            return f"{size:.0f} bytes" if unit == "bytes" else f"{size:.1f} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"
