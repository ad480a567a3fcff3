"""Running jobs on a Dask cluster. Files travel with their jobs, so no disk need be shared.

Each worker gets one task at a time, addressed to it. Dask blames all of a dead worker's tasks
alike; this way there is only one, and mcpls finds out which of its runs was at fault.

A task does as many runs of its job as fit in a short time, and the job goes on with another task on
the same worker. A worker that dies or retires thus takes few finished runs with it. To *retire* is
Dask's word for leaving in good order, as a worker does at the end of its `--lifetime`.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from time import monotonic, sleep

from mcpls.bench.dask_link import (
    Future,
    Link,
    TaskFailed,
    WorkerFacts,
    WorkerLost,
    WorkerStatus,
    connect,
)
from mcpls.bench.instance import GraphFile
from mcpls.bench.plan import Job
from mcpls.runs.rows import CRASHED, Outcome
from mcpls.support.errors import InputError
from mcpls.support.text import plural

_POLL_SECONDS = 0.25
_TASK_SECONDS = 60  # each task loads its graph anew, so it should not be much shorter
# Tasks are shortened so that this many fit in a worker's lifetime. A worker that retires then takes
# few finished runs with it.
_TASKS_PER_LIFETIME = 10
# A paused worker keeps its work this long, since it often resumes once a task has freed its graph.
_PAUSE_SECONDS = 2
# A run is left out after it outlasts this many workers' lifetimes. One is too few, since lifetimes
# vary and the first may go into compiling.
_MOST_LIFETIMES = 3
# An interrupted run waits for a new worker, or one with this many times its longest attempt left.
_TIME_MARGIN = 1.25


@dataclass
class _Interruptions:
    """How retiring workers have cut one run short."""

    longest_attempt: float = 0.0  # in seconds
    whole_lifetimes: int = 0  # the attempts that began on a worker which had just joined


@dataclass
class _Work:
    """A job in progress, and what has gone wrong with it so far."""

    job: Job  # the runs that are left
    is_suspect: bool = False  # a worker died under it, so its runs now go one by one
    interruptions: _Interruptions | None = None  # of the next run, which then goes alone

    @property
    def goes_singly(self) -> bool:
        return self.is_suspect or self.interruptions is not None

    def advance(self, runs: int) -> None:
        """Drop the job's first `runs` runs, and forget the interruptions."""
        self.job = replace(self.job, runs=self.job.runs[runs:])
        self.interruptions = None

    def describe_next_run(self) -> str:
        return f"{self.job.runs[0].entrant.label} on {self.job.instance.name}"


@dataclass
class _Task:
    """The part of a job that a worker is doing now."""

    future: Future
    started_at: float
    has_whole_lifetime: bool  # its worker had just joined, so no other could offer more time


@dataclass
class _Worker:
    """What mcpls knows about one Dask worker. The times are those of `monotonic`."""

    address: str
    facts: WorkerFacts
    status: WorkerStatus
    retires_at: float
    is_new: bool  # it has joined since work was last handed out
    paused_at: float | None = None
    work: _Work | None = None
    task: _Task | None = None

    def has_time_for(self, work: _Work) -> bool:
        """Tell whether this worker can give an interrupted run more time than it has had.

        Otherwise a long run could pass for ever between workers that are about to retire.
        """
        if self.is_new or not work.interruptions:
            return True
        return self.retires_at - monotonic() > _TIME_MARGIN * work.interruptions.longest_attempt


@dataclass
class _Cluster:
    """Hands out work to the workers of a cluster, as they come and go."""

    link: Link
    notice: Callable[[str], None]
    waiting: deque[_Work]
    workers: dict[str, _Worker] = field(default_factory=dict)
    told: set[str] = field(default_factory=set)  # the topics of `tell_once` so far
    left_out: list[str] = field(default_factory=list)  # the runs that fit in no lifetime

    def run(self) -> Iterator[Outcome]:
        """Yield the outcomes of runs until no work is left."""
        self.admit(self.link.statuses(), is_start=True)
        while self.waiting or any(worker.work for worker in self.workers.values()):
            statuses = self.link.statuses()
            self.admit(statuses)
            for worker in list(self.workers.values()):
                if worker.address not in statuses:
                    yield from self.remove(worker)
                    continue
                worker.status = statuses[worker.address]
                if worker.task and worker.task.future.done():
                    yield from self.collect(worker)
                self.relieve_if_paused(worker)
            self.hand_out()
            self.wait()

    def admit(self, statuses: dict[str, WorkerStatus], is_start: bool = False) -> None:
        """Take note of new workers. At the start, one with other code is an `InputError`."""
        for address in sorted(statuses.keys() - self.workers.keys()):
            facts, status = self.link.facts(address), statuses[address]
            if facts is None:
                continue
            retires_at = monotonic() + facts.lifetime - facts.age
            self.workers[address] = _Worker(address, facts, status, retires_at, is_new=not is_start)
            if facts.fault and is_start:
                raise InputError(f"the worker {address} {facts.fault}; install the same there")
            if facts.fault:
                self.notice(f"warning: the worker {address} {facts.fault}, and gets no work")
            if status.threads > 1:
                self.tell_once(
                    "threads",
                    f"warning: the worker {address} has {status.threads} threads, and only one "
                    "is used, to keep times clean; start workers with --nworkers N --nthreads 1",
                )

    def hand_out(self) -> None:
        """Start a task on each free worker, or say why the waiting work has no worker."""
        usable = [worker for worker in self.workers.values() if not worker.facts.fault]
        running = [worker for worker in usable if worker.status.is_running]
        for worker in running:
            if not worker.work:
                worker.work = self.take_work_for(worker)
            if worker.work and not worker.task:
                self.start_task(worker, worker.work)
            worker.is_new = False
        if any(worker.work for worker in usable):
            self.told.discard("idle")
        elif self.waiting:
            self.tell_once("idle", f"{_why_idle(usable)}; waiting for one (Ctrl-C stops)")

    def take_work_for(self, worker: _Worker) -> _Work | None:
        for index, work in enumerate(self.waiting):
            if worker.has_time_for(work):
                del self.waiting[index]
                work.job = _with_file_content(work.job)
                return work
        return None

    def start_task(self, worker: _Worker, work: _Work) -> None:
        job = replace(work.job, runs=work.job.runs[:1]) if work.goes_singly else work.job
        seconds = min(_TASK_SECONDS, worker.facts.lifetime / _TASKS_PER_LIFETIME)
        future = self.link.submit(worker.address, job, seconds)
        worker.task = _Task(future, monotonic(), has_whole_lifetime=worker.is_new)

    def wait(self) -> None:
        """Wait until a task ends or it is time to look at the workers again."""
        futures = [worker.task.future for worker in self.workers.values() if worker.task]
        if futures:
            self.link.wait(futures, _POLL_SECONDS)
        elif self.waiting or any(worker.work for worker in self.workers.values()):
            sleep(_POLL_SECONDS)

    def collect(self, worker: _Worker) -> Iterator[Outcome]:
        """Yield the outcomes of the worker's task, which has ended."""
        assert worker.work and worker.task
        work = worker.work
        try:
            outcomes = self.link.outcomes(worker.task.future)
        except WorkerLost:
            yield from self.remove(worker)
            return
        except TaskFailed as error:
            outcomes = _crashed(worker, work.job, len(work.job.runs), str(error))
        if outcomes is None:
            return  # the worker has probably left with its result, which the next look shows
        worker.task = None
        work.advance(len(outcomes))
        if not work.job.runs:
            worker.work = None
        yield from outcomes

    def relieve_if_paused(self, worker: _Worker) -> None:
        """Take the work of a worker that Dask paused, which starts no task until it resumes."""
        if not worker.status.is_paused:
            worker.paused_at = None
            return
        if worker.paused_at is None:
            worker.paused_at = monotonic()
        self.tell_once(
            f"paused {worker.address}",
            f"warning: Dask paused the worker {worker.address}, which is short of memory; unless "
            "it resumes, its work goes to another (see --memory-limit of dask worker)",
        )
        if not worker.work or monotonic() - worker.paused_at < _PAUSE_SECONDS:
            return
        # A run in progress goes on despite the pause, and would only pause the next worker too.
        if worker.task and (not self.link.is_idle(worker.address) or worker.task.future.done()):
            return
        self.take_back(worker)

    def remove(self, worker: _Worker) -> Iterator[Outcome]:
        """Queue the work of a worker that has left, and yield a crash if a run is to blame."""
        del self.workers[worker.address]
        work, task = worker.work, worker.task
        if work and task:
            if self.link.has_retired(worker.address):
                self.note_interruption(work, task)
            elif work.is_suspect:
                yield from _crashed(worker, work.job, 1, "the worker died")
                work.advance(1)
            else:  # a first death may be the machine's, so only a second one blames a run
                work.is_suspect = True
        self.take_back(worker)

    def note_interruption(self, work: _Work, task: _Task) -> None:
        """Record that a worker retired during a task, and leave out a run that never fits."""
        was_alone = work.goes_singly or len(work.job.runs) == 1
        if work.interruptions is None:
            work.interruptions = _Interruptions()
        record = work.interruptions
        if not was_alone:
            return  # the time may have gone into other runs
        seconds, run = monotonic() - task.started_at, work.describe_next_run()
        record.longest_attempt = max(record.longest_attempt, seconds)
        if not task.has_whole_lifetime:
            return
        record.whole_lifetimes += 1
        verdict = "trying again"
        if record.whole_lifetimes == _MOST_LIFETIMES:
            verdict = f"leaving it out after {_MOST_LIFETIMES} such attempts"
            self.left_out.append(run)
            work.advance(1)
        self.notice(
            f"warning: {run} did not end within a worker's lifetime ({seconds:,.0f} s); {verdict}"
        )

    def take_back(self, worker: _Worker) -> None:
        """Cancel the worker's task, and put its remaining runs at the head of the queue."""
        if worker.task:
            worker.task.future.cancel()
        if worker.work and worker.work.job.runs:
            self.waiting.appendleft(worker.work)
        worker.work = worker.task = None

    def tell_once(self, topic: str, text: str) -> None:
        if topic not in self.told:
            self.told.add(topic)
            self.notice(text)


def run_on_cluster(
    jobs: list[Job], address: str, notice: Callable[[str], None]
) -> Generator[Outcome, None, None]:
    """Yield the outcomes of runs as they arrive.

    This raises ConnectionError if the scheduler is lost, and at the end TimeoutError if some runs
    have no outcome because every worker retired before they ended.
    """
    with connect(address) as link:
        cluster = _Cluster(link, notice, deque(map(_Work, jobs)))
        yield from cluster.run()
    if cluster.left_out:
        raise TimeoutError(
            f"left out {plural(len(cluster.left_out), 'run')} that outlasted the workers, starting "
            f"with {cluster.left_out[0]}; give workers a longer --lifetime, or lower the time limit"
        )


def _why_idle(workers: list[_Worker]) -> str:
    if any(worker.status.is_running for worker in workers):
        return "the cluster has no worker with enough of its lifetime left"
    if any(worker.status.is_paused for worker in workers):
        return "the cluster has no worker that is not paused"
    return "the cluster has no worker"


def _crashed(worker: _Worker, job: Job, count: int, cause: str) -> list[Outcome]:
    """Return a crash on `worker` for each of the job's first `count` runs."""
    facts = {"status": CRASHED, "error": cause, "host": worker.facts.host, "cpu": worker.facts.cpu}
    return [Outcome(job.row(run, **facts)) for run in job.runs[:count]]


def _with_file_content(job: Job) -> Job:
    """Return the job with the bytes of its graph's file, for a worker that cannot read the file."""
    source = job.instance.source
    if isinstance(source, GraphFile) and source.content is None:
        with suppress(OSError):  # the worker then reports the file as unreadable
            source = replace(source, content=source.path.read_bytes())
    return replace(job, instance=replace(job.instance, source=source))
