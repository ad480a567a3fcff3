"""A run's folder while `bench` writes to it: locked, resumable, and never losing a row."""

import json
import os
import platform
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from time import monotonic
from typing import Any

from filelock import FileLock, Timeout

from mcpls import __version__
from mcpls.bench.config import Config
from mcpls.bench.plan import Job, Run
from mcpls.errors import InputError
from mcpls.files import write_text
from mcpls.machine import core_count, cpu_name
from mcpls.runs import folder as layout
from mcpls.runs.cells import csv_text
from mcpls.runs.reader import read_rows
from mcpls.runs.rows import HEADER, OK, Row

_SYNC_SECONDS = 1.0
Slot = tuple[str, str, str, str]


class Journal:
    """rows.csv holds the rows of today's config. Any others wait in superseded.csv."""

    def __init__(self, folder: Path, config: Config, plan: list[Job]) -> None:
        self.folder = folder
        self._config = config
        self._plan = plan
        self._rows: dict[Slot, Row] = {}
        self._earlier = layout.read_description(folder)
        self._started = monotonic()
        path, aside = layout.rows_file(folder), folder / layout.SUPERSEDED
        current = [row for row in read_rows(path) if row.status == OK] if path else []
        if any(not row.run_id for row in current):
            raise InputError("these rows have no run_id, so bench cannot add to them; use -o", path)
        self._stored = (read_rows(aside) if aside.is_file() else []) + current
        self._match_stored_rows()
        in_use = {row.run_id for row in self._rows.values()}
        self._aside = {row.run_id: row for row in self._stored if row.run_id not in in_use}
        self.set_aside = sum(row.run_id in self._aside for row in current)
        self.reused = len(self._rows)

    def _match_stored_rows(self) -> None:
        by_slot = {_slot_of(row): row for row in self._stored}
        by_id = {row.run_id: row for row in self._stored}
        for job in self._plan:
            for run in job.runs:
                if row := by_slot.get(_slot(job, run)) or by_id.get(run.run_id):
                    self._rows[_slot(job, run)] = job.labelled(run, row)

    def pending_jobs(self) -> list[Job]:
        jobs = (
            replace(job, runs=[run for run in job.runs if _slot(job, run) not in self._rows])
            for job in self._plan
        )
        return [job for job in jobs if job.runs]

    def rows(self) -> list[Row]:
        """In the order of the plan, whatever order they finished in."""
        slots = (_slot(job, run) for job in self._plan for run in job.runs)
        return [self._rows[slot] for slot in slots if slot in self._rows]

    def record(self, rows: Iterator[Row]) -> Generator[Row, None, None]:
        """Put each row on the disk, then pass it on."""
        self._describe(finished=False)
        self._rewrite()
        (self.folder / layout.SUMMARY).unlink(missing_ok=True)
        synced = monotonic()
        try:
            with (self.folder / layout.ROWS).open("ab") as stream:
                for row in rows:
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
        self._rewrite()
        self._describe(finished=True)

    def _rewrite(self) -> None:
        """In an order that keeps every row in some file at every moment."""
        aside = self.folder / layout.SUPERSEDED
        if self._aside and self._stored:
            write_text(aside, HEADER + csv_text(self._stored))
        write_text(self.folder / layout.ROWS, HEADER + csv_text(self.rows()))
        if self._aside:
            write_text(aside, HEADER + csv_text(self._aside.values()))
        else:
            aside.unlink(missing_ok=True)
        self._stored = []

    def _describe(self, finished: bool) -> None:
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
        }
        write_text(self.folder / layout.DESCRIPTION, json.dumps(description, indent=2) + "\n")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system drops the lock when its process dies, so a crash leaves none behind."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / ".lock").acquire(blocking=False)
    except Timeout:
        raise InputError(
            "another bench is running in this folder; wait, or use -o", folder
        ) from None
    with lock:
        for leftover in folder.glob(".*.part"):
            leftover.unlink()
        yield


def _slot(job: Job, run: Run) -> Slot:
    return job.instance.suite, job.instance.name, run.entrant.label, run.run_id


def _slot_of(row: Row) -> Slot:
    return row.suite, row.instance, row.algorithm, row.run_id
