"""Running jobs on a Dask cluster. Files travel with their jobs, so no disk need be shared."""

from collections import deque
from collections.abc import Generator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mcpls.bench.instances import GraphFile
from mcpls.bench.job import run_job
from mcpls.bench.plan import Job
from mcpls.errors import InputError, import_extra
from mcpls.runs.rows import CRASHED, Row
from mcpls.text import shorten

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5
_JOBS_PER_THREAD = 2  # enough to keep a worker busy, without sending every file at once


def run_on_cluster(jobs: list[Job], address: str) -> Generator[Row, None, None]:
    """Yields rows a graph at a time. Dask gives the job of a dead worker, whole, to another."""
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    waiting = deque(jobs)
    running: dict[Any, Job] = {}
    try:
        while waiting or running:
            room = _JOBS_PER_THREAD * max(1, sum(client.nthreads().values()))
            while waiting and len(running) < room:
                job = waiting.popleft()
                running[client.submit(_collect_rows, _Parcel(_packed(job)), pure=False)] = job
            with suppress(TimeoutError):
                distributed.wait(list(running), _POLL_SECONDS, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                yield from _rows_of(future, running.pop(future))
    except (OSError, RuntimeError, distributed.client.ClosedClientError, CancelledError) as error:
        raise ConnectionError(f"lost the Dask scheduler at {address}: {error}") from None
    finally:
        with suppress(OSError):
            client.close(timeout=1)


class _Parcel:
    """Keeps Dask from searching a job's fields for tasks."""

    def __init__(self, job: Job) -> None:
        self.job = job


def _packed(job: Job) -> Job:
    source = job.instance.source
    if isinstance(source, GraphFile):
        with suppress(OSError):  # the worker then reports the file as unreadable
            source = replace(source, content=source.path.read_bytes())
    return replace(job, instance=replace(job.instance, source=source))


def _collect_rows(parcel: _Parcel) -> list[dict[str, Any]]:
    return [row._asdict() for row in run_job(parcel.job) if row is not None]


def _rows_of(future: Any, job: Job) -> list[Row]:
    if future.status == "error":
        cause = shorten(repr(future.exception()), 300)
        return [job.row(run, status=CRASHED, error=cause, host="", cpu="") for run in job.runs]
    return [Row(**values) for values in future.result()]
