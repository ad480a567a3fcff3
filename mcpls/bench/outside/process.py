"""Running a program under limits that hold for its whole process group."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import psutil

from mcpls.machine import format_bytes
from mcpls.runs import rows
from mcpls.text import decode

_POLL_SECONDS = 0.05
_SECONDS_TO_OBEY = 0.5
# The guard leads the group and kills it when its input closes, which happens even if we are killed.
_GUARD = ["/bin/sh", "-c", "trap '' TERM; echo; read _; kill -s KILL 0"]


class RunFailure(Exception):
    def __init__(self, status: str, cause: str) -> None:
        super().__init__(cause)
        self.status = status


@dataclass(frozen=True)
class Limits:
    seconds: float | None
    memory: int | None


def python_command(module: str, *arguments: object) -> list[str]:
    """Call `module.main(*arguments)` in a new interpreter that imports what this one does."""
    paths = [os.path.abspath(path) for path in sys.path]
    code = f"import sys; sys.path[:] = {paths!r}; from {module} import main; main(*sys.argv[1:])"
    return [sys.executable, "-c", code, *map(str, arguments)]


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"exited with status {code}"
    return f"was killed by signal {-code} ({signal.strsignal(-code)})"


def run_limited(
    command: list[str], limits: Limits, folder: Path, log: Path, exit_codes: Collection[int]
) -> float:
    """Returns the wall-clock seconds. Output goes to `log`, errors to its sibling `.err`."""
    errors = log.with_suffix(".err")
    breaches: list[RunFailure] = []
    ended = threading.Event()
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(_GUARD, stdin=pipe, stdout=pipe, process_group=0) as guard,
        log.open("wb") as stdout,
        errors.open("wb") as stderr,
    ):
        assert guard.stdout
        guard.stdout.readline()
        watcher = threading.Thread(target=_watch, args=(guard.pid, limits, ended, breaches))
        watcher.start()
        start = perf_counter()
        try:
            code = subprocess.call(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                cwd=folder,
                process_group=guard.pid,
            )
            seconds = perf_counter() - start
        except OSError as error:
            raise RunFailure(rows.CRASHED, f"cannot start {command[0]}: {error.strerror}") from None
        finally:
            ended.set()
            watcher.join()
    if breaches:
        raise breaches[0]
    if code not in exit_codes:
        last_words = decode(errors.read_bytes()[-2000:]).strip().rpartition("\n")[2]
        raise RunFailure(rows.CRASHED, f"the solver {describe_exit(code)}. {last_words}")
    return seconds


def _watch(group: int, limits: Limits, ended: threading.Event, breaches: list[RunFailure]) -> None:
    start = perf_counter()
    while not breaches:
        if ended.wait(_POLL_SECONDS):
            return
        if limits.seconds is not None and perf_counter() - start > limits.seconds:
            breaches.append(RunFailure(rows.TIMEOUT, f"killed after {limits.seconds:g} s"))
        elif limits.memory is not None and _resident_bytes(group) > limits.memory:
            cause = f"killed for using over {format_bytes(limits.memory)}"
            breaches.append(RunFailure(rows.OUT_OF_MEMORY, cause))
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGTERM)
        ended.wait(_SECONDS_TO_OBEY if breaches[0].status == rows.TIMEOUT else 0)
        os.killpg(group, signal.SIGKILL)


def _resident_bytes(group: int) -> int:
    total = 0
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if os.getpgid(pid) == group:
                total += psutil.Process(pid).memory_info().rss
    return total
