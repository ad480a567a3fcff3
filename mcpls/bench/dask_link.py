"""The connection to a Dask scheduler, and the functions that are sent to its workers.

Those functions are local ones, which travel as their code, and jobs travel as bytes. That is why
the scheduler needs no mcpls.
"""

import logging
import math
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import ModuleType
from typing import Any, TypeAlias

from mcpls import __version__
from mcpls.bench.plan import Job
from mcpls.compiling.source_hash import hash_of_folders
from mcpls.runs.rows import Outcome, Row
from mcpls.support.errors import InputError, import_extra
from mcpls.support.text import shorten

Future: TypeAlias = Any  # a distributed.Future

_CONNECT_SECONDS = 10
# A scheduler that is silent for this long counts as lost, even if its connection is open.
_REPLY_SECONDS = 120
_FETCH_SECONDS = 30
_RETIRING = "closing_gracefully"


class WorkerLost(Exception):
    """The worker left the cluster before its task ended."""


class TaskFailed(Exception):
    """A task raised an error outside any single run."""


@dataclass(frozen=True)
class WorkerStatus:
    """What the scheduler says about a worker at one moment."""

    threads: int
    is_running: bool
    is_paused: bool


@dataclass(frozen=True)
class WorkerFacts:
    """What a worker says about itself. It can take work unless it has a `fault`."""

    fault: str = ""
    host: str = ""
    cpu: str = ""
    lifetime: float = math.inf  # the seconds from its start until it retires
    age: float = 0.0  # the seconds since its start


class Link:
    """The questions that mcpls asks of a cluster, and the tasks that it sends there."""

    def __init__(self, distributed: ModuleType, client: Any) -> None:
        self._distributed, self._client = distributed, client

    def statuses(self) -> dict[str, WorkerStatus]:
        """Return the status of each worker by its address."""
        # Client.scheduler_info() would hide a lost connection behind its last answer.
        identity = self._ask(self._client.scheduler.identity)
        if identity.get("n_workers", 0) > len(identity["workers"]):  # some versions list only five
            identity = self._ask(self._client.scheduler.identity, n_workers=-1)
        return {
            address: WorkerStatus(
                threads=each["nthreads"],
                is_running=each["status"] == "running",
                is_paused=each["status"] == "paused",
            )
            for address, each in identity["workers"].items()
        }

    def facts(self, address: str) -> WorkerFacts | None:
        """Ask a worker about itself. The result is None if it has just left."""
        reply = self._run_on(address, _make_probe())
        if isinstance(reply, OSError | KeyError | None):
            return None
        if not isinstance(reply, dict):
            return WorkerFacts(f"has no mcpls {__version__} ({shorten(repr(reply), 100)})")
        if reply["code"] != hash_of_folders():
            return WorkerFacts(f"has other code ({reply['version']}) than this mcpls")
        lifetime = reply["lifetime"] or math.inf
        return WorkerFacts(
            host=reply["host"], cpu=reply["cpu"], lifetime=lifetime, age=reply["age"]
        )

    def is_idle(self, address: str) -> bool:
        """Return whether a worker confirms that it is executing no task."""
        return self._run_on(address, lambda dask_worker: not dask_worker.active_keys) is True

    def has_retired(self, address: str) -> bool:
        """Return whether the last worker to leave this address retired, as opposed to dying."""
        is_retiring = left_by_retiring = False
        for _, event in self._ask(self._client.scheduler.events, topic=address):
            action = event.get("action") if isinstance(event, dict) else None
            if action == "worker-status-change" and event["status"] == _RETIRING:
                is_retiring = True
            elif action == "remove-worker":
                left_by_retiring, is_retiring = is_retiring, False
        return left_by_retiring

    def submit(self, address: str, job: Job, seconds: float) -> Future:
        """Start a task for a job on a worker, without waiting for it.

        The task starts no further run once `seconds` have passed since it loaded the graph.
        """
        pickled = pickle.dumps(job)
        return self._client.submit(_make_task(), pickled, seconds, workers=[address], pure=False)

    def wait(self, futures: list[Future], seconds: float) -> None:
        """Return when one of the tasks has ended, or else after `seconds`."""
        with suppress(TimeoutError):
            self._distributed.wait(futures, seconds, return_when="FIRST_COMPLETED")

    def outcomes(self, future: Future) -> list[Outcome] | None:
        """Fetch the result of a task that has ended, or None if its worker does not deliver it."""
        try:
            sent = future.result(_FETCH_SECONDS)
        except self._distributed.KilledWorker:
            raise WorkerLost from None
        except Exception as error:
            if future.status == "error":
                raise TaskFailed(shorten(repr(error), 300)) from None
            if isinstance(error, TimeoutError):
                return None
            raise
        return [Outcome(Row(*cells), output) for cells, output in sent]

    def _ask(self, question: Callable[..., Any], **arguments: object) -> Any:
        return self._client.sync(question, callback_timeout=_REPLY_SECONDS, **arguments)

    def _run_on(self, address: str, function: Callable[..., object]) -> object:
        """Call a function on a worker, and return its result or the exception that it raised."""
        return self._client.run(function, workers=[address], on_error="return").get(address)


@contextmanager
def connect(address: str) -> Iterator[Link]:
    """Connect to a scheduler. Losing it within the block raises one ConnectionError."""
    distributed = import_extra("distributed", "dask")
    with _without_dask_logs():
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            yield Link(distributed, client)
        except Exception as error:
            # A client that is reconnecting or closed fails in many ways.
            if client.status != "running" or isinstance(error, OSError | CancelledError):
                raise ConnectionError(f"lost the Dask scheduler at {address}") from None
            raise
        finally:
            with suppress(Exception):  # it must not hide the error that ended the block
                client.close(timeout=1)


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Silence the client's own thread, which logs a traceback for each call that fails."""
    levels = {
        logger: logger.level
        for logger in map(logging.getLogger, ["distributed", "distributed.client", "tornado"])
    }
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _make_task() -> Callable[[bytes, float], list[tuple[list[Any], str]]]:
    """Return the function that does a task on a worker.

    That function returns the cells and the output of each run that it finished, as plain data.
    """

    def run_mcpls(pickled_job: bytes, seconds: float) -> list[tuple[list[Any], str]]:
        from time import monotonic

        from distributed import get_worker

        from mcpls.bench.job import run_job

        worker, deadline = get_worker(), monotonic() + seconds
        finished = []
        for outcome in run_job(pickle.loads(pickled_job)):
            if outcome is None:  # the graph is loaded, and runs get the whole time
                deadline = monotonic() + seconds
                continue
            finished.append((list(outcome.row), outcome.output))
            # A retired worker cannot exit, nor a paused one free its memory, until this returns.
            if monotonic() >= deadline or worker.status.name != "running":
                break
        return finished

    return run_mcpls


def _make_probe() -> Callable[[Any], dict[str, object]]:
    """Return the function by which a worker describes itself."""

    def probe(dask_worker: Any) -> dict[str, object]:
        from socket import gethostname
        from time import time

        import psutil

        import mcpls.compiling.source_hash
        import mcpls.support.machine

        return {
            "version": mcpls.__version__,
            "code": mcpls.compiling.source_hash.hash_of_folders(),
            "host": gethostname(),
            "cpu": mcpls.support.machine.cpu_name(),
            "lifetime": dask_worker.lifetime,
            "age": time() - psutil.Process().create_time(),
        }

    return probe
