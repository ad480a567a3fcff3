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
from mcpls.machine import format_bytes, python_command
from mcpls.runs import rows
from mcpls.text import decode

_POLL_SECONDS = 0.05
# The guard leads the group, and runs its arguments when its input closes, as it does if we die.
_GUARD = ["/bin/sh", "-c", """trap '' TERM; echo; read _; "$@"; kill -s KILL 0""", "guard"]


class RunFailure(Exception):
    def __init__(self, status: str, cause: str) -> None:
        super().__init__(cause)
        self.status = status


@dataclass(frozen=True)
class Limits:
    terminate_after: float | None
    kill_after: float | None
    memory: int | None


@dataclass
class Ending:
    seconds: float = 0.0  # on the wall clock
    was_terminated: bool = False
    was_killed: bool = False
    ran_out_of_memory: bool = False


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"exited with status {code}"
    return f"was killed by signal {-code} ({signal.strsignal(-code)})"


def run_limited(
    command: list[str], limits: Limits, folder: Path, log: Path, exit_codes: Collection[int]
) -> Ending:
    """Output goes to `log`, errors to its sibling `.err`. No process is left afterwards."""
    errors, token, pipe = log.with_suffix(".err"), secrets.token_hex(8), subprocess.PIPE
    ending, ended = Ending(), threading.Event()
    sweep = python_command("mcpls.bench.outside.family", token)
    with (
        subprocess.Popen([*_GUARD, *sweep], stdin=pipe, stdout=pipe, process_group=0) as guard,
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
    if code not in exit_codes and not ending.was_terminated:
        last_words = decode(errors.read_bytes()[-2000:]).strip().rpartition("\n")[2]
        raise RunFailure(rows.CRASHED, f"the solver {describe_exit(code)}. {last_words}")
    return ending


def _watch(
    family: Family, limits: Limits, start: float, ended: threading.Event, ending: Ending
) -> None:
    def is_over_memory() -> bool:
        resident = family.resident_bytes()
        ending.ran_out_of_memory = limits.memory is not None and resident > limits.memory
        return ending.ran_out_of_memory

    terminate_at = start + (limits.terminate_after or float("inf"))
    while (left := terminate_at - perf_counter()) > 0 and not is_over_memory():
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
