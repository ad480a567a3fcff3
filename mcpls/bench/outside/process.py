"""Running a program under limits that hold for all its descendants."""

import os
import secrets
import signal
import subprocess
import threading
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter, sleep

import psutil

from mcpls.bench.outside.family import MARKER, Family
from mcpls.runs import rows
from mcpls.support.machine import format_bytes, python_command

_POLL_SECONDS = 0.05
_LONGEST_PREPARATION = 600  # seconds for importing, building a graph and warming up
_KEPT_BYTES = 32 << 10  # of the start and of the end of a failed run's output
# The guard is a shell that leads the run's process group and cleans up if mcpls dies. It prints a
# line when it is ready, and waits for its input to close. Then it runs its arguments, which kill
# the processes that left the group, and kills the group.
_GUARD = ["/bin/sh", "-c", """trap '' TERM; echo; read _; "$@"; kill -s KILL 0""", "guard"]


class RunFailure(Exception):
    """A run ended without an answer. `status` is the one that its row gets."""

    def __init__(self, status: str, cause: str) -> None:
        super().__init__(cause)
        self.status = status


@dataclass(frozen=True)
class Limits:
    """When to end a program. None stands for no limit."""

    terminate_after: float | None  # seconds from the start until SIGTERM
    kill_after: float | None  # seconds from the start until SIGKILL
    memory: int | None  # resident bytes of all its processes together
    ready_file: Path | None = None  # if there is one, the time starts when the program creates it


@dataclass
class Ending:
    """How long a program ran, and which of its limits it met."""

    seconds: float = 0.0  # on the wall clock
    was_terminated: bool = False
    was_killed: bool = False
    ran_out_of_memory: bool = False
    never_got_ready: bool = False


def describe_exit(code: int) -> str:
    """Return words for a process's return code, such as "exited with status 1"."""
    if code >= 0:
        return f"exited with status {code}"
    return f"was killed by signal {-code} ({signal.strsignal(-code)})"


def run_limited(
    command: list[str], limits: Limits, *, folder: Path, log: Path, exit_codes: Collection[int]
) -> Ending:
    """Run a program in `folder`, and return how it ended. None of its processes is left afterwards.

    Its standard output goes to `log`, and its standard error to the same name with the suffix .err.
    This raises a `RunFailure` if it cannot start, exceeds its memory, never gets ready, or ends by
    itself with a status that is not in `exit_codes`.
    """
    errors = log.with_suffix(".err")
    token = secrets.token_hex(8)
    ending, ended = Ending(), threading.Event()
    guard_command = _GUARD + python_command("mcpls.bench.outside.family", token)
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(guard_command, stdin=pipe, stdout=pipe, process_group=0) as guard,
        log.open("wb") as stdout,
        errors.open("wb") as stderr,
    ):
        assert guard.stdout
        guard.stdout.readline()
        family = Family(guard.pid, token, psutil.pids())
        start = perf_counter()
        watcher = threading.Thread(target=_watch, args=(family, limits, start, ended, ending))
        watcher.start()
        try:
            code = subprocess.call(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                cwd=folder,
                env=os.environ | {MARKER: os.environ.get(MARKER, "") + token},
                process_group=guard.pid,
            )
            ending.seconds = perf_counter() - start
        except OSError as error:
            raise RunFailure(rows.CRASHED, f"cannot start {command[0]}: {error.strerror}") from None
        finally:
            ended.set()
            watcher.join()
            family.kill()
            guard.kill()
    if ending.ran_out_of_memory:
        cause = f"killed for using over {format_bytes(limits.memory or 0)}"
        raise RunFailure(rows.OUT_OF_MEMORY, cause)
    if ending.never_got_ready:
        cause = f"the solver had not loaded and got its graph after {_LONGEST_PREPARATION} s"
        raise RunFailure(rows.CRASHED, cause)
    if code not in exit_codes and not ending.was_terminated:
        last_words = (
            errors.read_bytes()[-2000:].decode(errors="replace").strip().rpartition("\n")[2]
        )
        raise RunFailure(rows.CRASHED, f"the solver {describe_exit(code)}. {last_words}")
    return ending


def printed_output(log: Path) -> str:
    """Return what `run_limited` saved of both streams, without the middle of a very long one."""
    sections = []
    for title, path in [("standard output", log), ("standard error", log.with_suffix(".err"))]:
        size = path.stat().st_size if path.is_file() else 0
        if not size:
            continue
        with path.open("rb") as stream:
            if size <= 2 * _KEPT_BYTES:
                kept = stream.read(size)
            else:
                kept = stream.read(_KEPT_BYTES)
                stream.seek(-_KEPT_BYTES, os.SEEK_END)
                kept += f"\n[{size - 2 * _KEPT_BYTES:,} bytes left out]\n".encode() + stream.read()
        sections.append(f"--- {title}\n{kept.decode(errors='replace').rstrip()}\n")
    return "".join(sections)


def _watch(
    family: Family, limits: Limits, start: float, ended: threading.Event, ending: Ending
) -> None:
    """Enforce the limits until `ended` is set, and note in `ending` which of them were met."""

    def is_over_memory() -> bool:
        resident = family.resident_bytes()
        ending.ran_out_of_memory = limits.memory is not None and resident > limits.memory
        return ending.ran_out_of_memory

    while limits.ready_file and not limits.ready_file.exists():
        if ended.wait(_POLL_SECONDS):
            return
        is_overdue = perf_counter() - start > _LONGEST_PREPARATION
        ending.never_got_ready = is_overdue and limits.terminate_after is not None
        if ending.never_got_ready or is_over_memory():
            family.kill()
            return
    if limits.ready_file:
        start = perf_counter()

    terminate_at = start + (limits.terminate_after or float("inf"))
    while True:
        left = terminate_at - perf_counter()
        if left <= 0 or is_over_memory():
            break
        if ended.wait(min(left, _POLL_SECONDS)):
            return
    if not ending.ran_out_of_memory and not ended.is_set():
        ending.was_terminated = True
        family.send(signal.SIGTERM)
        # A wrapper may die at once, while the solver below it is still printing its answer.
        while family.living() and not ending.was_killed and not is_over_memory():
            ending.was_killed = perf_counter() - start > (limits.kill_after or 0)
            sleep(_POLL_SECONDS / 5)
    family.kill()
