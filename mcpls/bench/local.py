"""Running jobs in local processes, as many at a time as the memory allows."""

import os
import subprocess
from collections import deque
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from multiprocessing.connection import wait
from typing import Any, cast

from mcpls.bench.outside.process import describe_exit
from mcpls.bench.plan import Job
from mcpls.bench.scratch import scratch_folder
from mcpls.bench.worker import COMPILING, LOADED, READY
from mcpls.runs.rows import CRASHED, Outcome
from mcpls.support.machine import available_memory, python_command

_USABLE_MEMORY = 0.9  # the share of the available memory that the jobs may take together


class _Worker:
    """The parent's side of a worker process, and how far that has come with its job."""

    def __init__(self, scratch: str, job: Job) -> None:
        self.connection, theirs = Pipe()
        # In a group of its own, so that Ctrl-C reaches the parent alone.
        self.process = subprocess.Popen(
            python_command("mcpls.bench.worker", theirs.fileno(), scratch),
            stdin=subprocess.PIPE,
            pass_fds=[theirs.fileno()],
            process_group=0,
            env=os.environ | {"TMPDIR": scratch, "OPENBLAS_NUM_THREADS": "1"},
        )
        theirs.close()
        self.is_ready = False
        self.assign(job)

    def fileno(self) -> int:
        """Return the connection's descriptor, which lets `wait` listen to the worker itself."""
        return self.connection.fileno()

    def assign(self, job: Job) -> None:
        self.job = job
        self.memory = job.memory()
        self.rows_sent = 0
        self.has_graph = False
        if self.is_ready:
            self.send_job()

    def send_job(self) -> None:
        with suppress(ConnectionError):  # its death shows when we next listen
            self.connection.send(self.job)

    @property
    def is_idle(self) -> bool:
        return self.rows_sent == len(self.job.runs)

    def kill(self) -> None:
        self.process.kill()
        self.process.communicate()
        self.connection.close()


def run_locally(
    jobs: list[Job], processes: int, on_compile: Callable[[], None]
) -> Generator[Outcome, None, None]:
    """Run jobs in up to `processes` workers, and yield the outcomes of runs as they finish.

    `on_compile` is called when a worker begins to compile. Closing the generator ends the workers.
    """
    waiting = deque(jobs)
    workers: list[_Worker] = []
    budget = _USABLE_MEMORY * available_memory()
    allowed = 1  # until the first worker has compiled the kernels for all
    with scratch_folder() as scratch:
        try:
            while True:
                _hand_out(waiting, workers, allowed=allowed, budget=budget, scratch=str(scratch))
                busy = [worker for worker in workers if not worker.is_idle]
                if not busy:
                    return
                for worker in cast(list[_Worker], wait(cast(Any, busy))):
                    try:
                        message = worker.connection.recv()
                    except (EOFError, OSError):
                        workers.remove(worker)
                        yield from _after_death(worker, waiting)
                        continue
                    if isinstance(message, Outcome):
                        worker.rows_sent += 1
                        yield message
                    elif message == LOADED:
                        worker.has_graph = True
                    elif message == COMPILING:
                        on_compile()
                    elif message == READY:
                        allowed = processes
                        worker.is_ready = True
                        worker.send_job()
        finally:
            for worker in workers:
                worker.kill()


def _hand_out(
    waiting: deque[Job], workers: list[_Worker], *, allowed: int, budget: float, scratch: str
) -> None:
    """Give waiting jobs to idle or new workers, up to `allowed` workers and `budget` bytes.

    A job that exceeds the budget by itself is still started when no other is running.
    """
    while waiting:
        idle = [worker for worker in workers if worker.is_idle]
        if not idle and len(workers) >= allowed:
            return
        in_use = sum(worker.memory for worker in workers if not worker.is_idle)
        if in_use and in_use + waiting[0].memory() > budget:
            return
        if idle:
            idle[0].assign(waiting.popleft())
        else:
            workers.append(_Worker(scratch, waiting.popleft()))


def _after_death(worker: _Worker, waiting: deque[Job]) -> Generator[Outcome, None, None]:
    """Yield a crash for the run that a dead worker was doing, and queue the rest of its job again.

    If the worker died while it loaded the graph, all the job's runs have crashed.
    """
    worker.kill()
    job, cause = worker.job, f"the worker {describe_exit(worker.process.returncode)}"
    left = job.runs[worker.rows_sent :]
    failed, rest = (left[:1], left[1:]) if worker.has_graph else (left, [])
    if rest:
        waiting.appendleft(replace(job, runs=rest))
    yield from (Outcome(job.row(run, status=CRASHED, error=cause)) for run in failed)
