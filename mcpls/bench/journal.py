"""A run's folder while `bench` writes to it: locked, resumable, and never losing a row."""

import json
import os
import platform
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from mcpls import __version__
from mcpls.api.tasks import for_problem
from mcpls.bench.code import describe_change
from mcpls.bench.config import Config
from mcpls.bench.loading import graph_cells, load_task, was_made_on
from mcpls.bench.plan import Job, Run
from mcpls.runs import folder as layout
from mcpls.runs.reader import read_rows
from mcpls.runs.rows import HEADER, REDONE, RESULTS, Outcome, Row
from mcpls.suites.recipe import Recipe
from mcpls.support.cells import csv_text
from mcpls.support.errors import InputError, TooLargeError
from mcpls.support.files import remove_scratch, write_text
from mcpls.support.locks import Lock, advisory_lock
from mcpls.support.machine import core_count, cpu_name
from mcpls.support.text import plural

_SYNC_SECONDS = 1.0  # the least time between two waits for the disk


class _Slot(NamedTuple):
    """The place of one row in the plan. A graph that is listed under two names has two slots."""

    suite: str
    instance: str
    algorithm: str
    run_id: str


class Journal:
    """The rows of a run's folder, matched to a plan.

    rows.csv holds the rows that today's config asks for. All other finished rows are kept in
    superseded.csv, from where a later config can take them back. The rows of failed runs are
    dropped, so that those runs are tried again. Only `record` writes to the folder.
    """

    reused: int  # how many runs of the plan had a row already
    set_aside: int  # how many rows of rows.csv belong to no run of the plan
    reruns: list[str]  # notices that say why runs which have a row are done again
    code_changes: list[str]  # warnings about solvers that were edited during `record`

    def __init__(
        self, folder: Path, config: Config, plan: list[Job], redo: Collection[str] = ()
    ) -> None:
        """Read the folder, if it exists. `redo` has the labels whose rows are not to be reused."""
        self.folder = folder
        self._config = config
        self._plan = plan
        self._rows: dict[_Slot, Row] = {}
        self._earlier = layout.read_description(folder)
        self._started = monotonic()
        self._misread: set[object] = set()  # keys of rows whose file now gives another graph
        self.code_changes = []

        path = layout.rows_file(folder)
        stored = read_rows(path) if path else []
        current = [row for row in stored if row.status in RESULTS]
        self._logs_of_failures = {row.log for row in stored if row.status not in RESULTS}
        # A crash may have cut the last row just before its run_id.
        if any(not row.run_id for row in current[:-1]):
            raise InputError("these rows have no run_id, so bench cannot add to them; use -o", path)

        runs = {run.run_id: run for job in plan for run in job.runs}
        forced = {run.run_id for job in plan for run in job.runs if run.entrant.label in redo}
        # The rows of both files, until `_rewrite` has sorted them into the right ones.
        self._stored = [
            row._replace(code_id=REDONE) if row.run_id in forced else row
            for row in layout.superseded_rows(folder) + current
        ]
        in_use = self._match_stored_rows()
        unused = {_key(row): row for row in self._stored if _key(row) not in in_use}
        self._superseded = list(unused.values())

        displaced = [row for row in current if _key(row) not in in_use]
        stale = [(row, runs[row.run_id]) for row in displaced if row.run_id in runs]
        self.reused = len(self._rows)
        self.set_aside = len(displaced) - len(stale)
        self.reruns = self._explain(stale, forced)

    def _match_stored_rows(self) -> set[object]:
        """Give each run of the plan a valid stored row, if it has one. Return those rows' keys."""
        by_id = defaultdict(list)
        in_use: set[object] = set()
        for row in self._stored:
            by_id[row.run_id].append(row)
        for job in self._plan:
            stored = [row for run in job.runs for row in by_id.get(run.run_id, [])]
            self._misread.update(map(_key, _on_another_graph(job, stored)))
            for run in job.runs:
                valid = [
                    row
                    for row in by_id.get(run.run_id, [])
                    if _is_valid(row, run) and _key(row) not in self._misread
                ]
                if not valid:
                    continue
                slot = _slot(job, run)
                # A row that was stored under other names serves too, as after renaming a file.
                same_names = [row for row in valid if _slot_of(row) == slot]
                newest = (same_names or valid)[-1]
                self._rows[slot] = job.labelled(run, newest)
                in_use.update(map(_key, valid))
        return in_use

    def _explain(self, stale: list[tuple[Row, Run]], forced: set[str]) -> list[str]:
        """Return notices that say why rows no longer count. `forced` has the run ids of --redo."""
        before = layout.StoredRun(self.folder, self._earlier, []).entries
        code_before = {entry["label"]: entry.get("code", {}) for entry in before}
        counts: Counter[str] = Counter()
        for row, run in stale:
            label = run.entrant.label
            if row.run_id in forced:
                why = "--redo"
            elif _key(row) in self._misread:
                why = f"the file of {row.instance} is no longer read as the same graph"
            elif row.code_id in ("", run.code.mark):
                why = "its grace changed"
            else:
                why = describe_change(code_before.get(row.algorithm, {}), run.code.hashes)
            counts[f"{label}: {why}"] += 1
        return [
            f"{why}, so {plural(count, 'row')} moved to {layout.SUPERSEDED}"
            for why, count in counts.items()
        ]

    def pending_jobs(self) -> list[Job]:
        """Return the jobs of the plan, each cut down to the runs that have no row yet."""
        jobs = (
            replace(job, runs=[run for run in job.runs if _slot(job, run) not in self._rows])
            for job in self._plan
        )
        return [job for job in jobs if job.runs]

    def rows(self) -> list[Row]:
        """Return the rows in the order of the plan, whatever order they finished in."""
        slots = (_slot(job, run) for job in self._plan for run in job.runs)
        return [self._rows[slot] for slot in slots if slot in self._rows]

    def record(self, outcomes: Iterable[Outcome]) -> Generator[Row, None, None]:
        """Save each outcome and then yield its row. After the last, put the files in order."""
        self._describe(finished=False)
        self._rewrite()
        (self.folder / layout.SUMMARY).unlink(missing_ok=True)
        synced = monotonic()
        try:
            with (self.folder / layout.ROWS).open("ab") as stream:
                for row in map(self._keep_output, outcomes):
                    stream.write(csv_text([row]).encode(errors="replace"))
                    stream.flush()
                    if monotonic() - synced > _SYNC_SECONDS:
                        os.fsync(stream.fileno())
                        synced = monotonic()
                    self._rows[_slot_of(row)] = row
                    yield row
        except BaseException:
            with suppress(OSError):
                self._describe(finished=False)
            raise
        self._set_aside_other_code()
        self._rewrite()
        self._remove_old_logs()
        self._describe(finished=not self.pending_jobs())

    def _set_aside_other_code(self) -> None:
        """Keep the rows of one version of each solver, even if it changed while it was run."""
        slots_by_label = defaultdict(list)
        for slot, row in self._rows.items():
            if row.status in RESULTS and row.code_id:
                slots_by_label[row.algorithm].append(slot)
        for label, slots in slots_by_label.items():
            code = self._config.code[label]
            marks = {self._rows[slot].code_id for slot in slots}
            if marks == {code.mark}:
                continue
            warning = f"warning: the code of {label} changed while bench was running"
            if len(marks) == 1:
                # The rows agree with each other, so they stay. A solver that writes to one of its
                # own arguments would otherwise never keep a row.
                self.code_changes.append(f"{warning}; the same command may run it again")
                continue
            latest = code.state().mark
            stale = [slot for slot in slots if self._rows[slot].code_id != latest]
            self._stored = self._stored or self._superseded + self.rows()
            self._superseded += [self._rows.pop(slot) for slot in stale]
            self.code_changes.append(
                f"{warning}, so {plural(len(stale), 'row')} moved to {layout.SUPERSEDED}; "
                "the same command runs them again"
            )

    def _remove_old_logs(self) -> None:
        """Delete the output of the failed runs that have been tried again."""
        for log in self._logs_of_failures - {row.log for row in self._rows.values()}:
            if Path(log).parent == Path(layout.LOGS) and (self.folder / log).is_file():
                (self.folder / log).unlink()

    def _keep_output(self, outcome: Outcome) -> Row:
        """Save a run's output, if it has any, and return its row with the name of that file."""
        row = outcome.row
        if not outcome.output:
            return row
        # The code's mark keeps the output of an earlier version from being overwritten.
        parts = filter(None, [row.algorithm, row.instance, row.run_id, row.code_id])
        name = "-".join(re.sub(r"[^\w.=]+", "_", part, flags=re.ASCII)[:60] for part in parts)
        log = f"{layout.LOGS}/{name}.txt"
        write_text(self.folder / log, outcome.output)
        return row._replace(log=log)

    def _rewrite(self) -> None:
        """Write rows.csv and superseded.csv anew.

        Rows move between the two in both directions. So all of them go into superseded.csv first,
        and a crash at any moment leaves each row in some file.
        """
        superseded = self.folder / layout.SUPERSEDED
        if self._superseded and self._stored:
            write_text(superseded, HEADER + csv_text(self._stored))
        write_text(self.folder / layout.ROWS, HEADER + csv_text(self.rows()))
        if self._superseded:
            write_text(superseded, HEADER + csv_text(self._superseded))
        else:
            superseded.unlink(missing_ok=True)
        self._stored = []

    def _describe(self, finished: bool) -> None:
        """Write run.json."""
        now = datetime.now(UTC).isoformat(timespec="seconds")
        earlier = self._earlier
        description: dict[str, Any] = {
            "format_version": layout.FORMAT_VERSION,
            "started": earlier.setdefault("started", now),
            "finished": now if finished else None,
            "wall_seconds": round(earlier.get("wall_seconds", 0) + monotonic() - self._started, 1),
            "planned_graphs": len(self._plan),
            "planned_runs": sum(len(job.runs) for job in self._plan),
            "cpu": cpu_name(),
            "cores": core_count(),
            "system": f"{platform.system()} {platform.machine()}",
            "versions": {"mcpls": __version__, "python": platform.python_version()}
            | {package: version(package) for package in ("numpy", "numba", "llvmlite")},
            "config": self._config.resolved(),
            "config_folder": os.path.relpath(self._config.folder, self.folder.resolve()),
        }
        write_text(self.folder / layout.DESCRIPTION, json.dumps(description, indent=2) + "\n")


@contextmanager
def locked(folder: Path, notice: Callable[[str], None]) -> Iterator[None]:
    """Keep any other `bench` out of the folder, or warn if its file system has no locks.

    The system drops the lock when its process dies, so a crash leaves none behind.
    """
    layout.require_own_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / ".lock"
    path.touch()  # so that a folder which is not writable is an error, and not a lack of locks
    with advisory_lock(path, 0) as lock:
        if lock is Lock.BUSY:
            raise InputError("another bench is running in this folder; wait, or use -o", folder)
        if lock is Lock.UNAVAILABLE:
            notice(f"warning: {folder} cannot be locked, so start no other bench in it meanwhile")
        remove_scratch(folder, (layout.ROWS, layout.SUPERSEDED, layout.SUMMARY, layout.DESCRIPTION))
        yield


def _is_valid(row: Row, run: Run) -> bool:
    """Tell whether a stored row can be reused for a run.

    It must come from the same code. If its solver was killed at the time limit, it must also have
    had the same grace. Rows of format 1 have no code_id, and count as made by any code.
    """
    return row.code_id in ("", run.code.mark) and row.grace in (None, run.entrant.grace)


def _on_another_graph(job: Job, rows: list[Row]) -> list[Row]:
    """Return those of a job's stored rows whose graph is not what its file gives today.

    The file has the same bytes, but another release may have read them otherwise.
    """
    if not rows or isinstance(job.instance.source, Recipe):
        return []
    try:
        task = load_task(job.instance, job.seed)
    except (TooLargeError, MemoryError):
        return []  # only a cluster's workers can hold it, so nothing speaks against the rows
    except InputError:
        return rows
    cells = {problem: graph_cells(for_problem(task, problem)) for problem in job.instance.problems}
    return [row for row in rows if not was_made_on(row, cells.get(row.problem, {}))]


def _key(row: Row) -> object:
    """Return a key that tells the rows of one run apart, and ignores the names that they bear."""
    return row.run_id, row.code_id, row.content_id, row.value, row.seconds, row.error


def _slot(job: Job, run: Run) -> _Slot:
    return _Slot(job.instance.suite, job.instance.name, run.entrant.label, run.run_id)


def _slot_of(row: Row) -> _Slot:
    return _Slot(row.suite, row.instance, row.algorithm, row.run_id)
