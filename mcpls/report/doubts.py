"""What casts doubt on a row's figures: a late answer, a stored warning, or another CPU.

`mcpls.runs.lateness` defines when an answer is late.
"""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from mcpls.runs.folder import DESCRIPTION, StoredRun
from mcpls.runs.lateness import TOLERANCE, has_own_clock, is_in_time, judge
from mcpls.runs.rows import NOTICE_GAP, OK, WARNING, Row, parse_vertices
from mcpls.support.errors import InputError
from mcpls.support.text import plural, some

_NUMBER_OR_TIME = re.compile(r"\d[\d.,]*(e[-+]?\d+)?( [mun]?s\b)?")


def require_stated_sizes(run: StoredRun) -> None:
    """Raise an `InputError` if a row's size is not that of its own set."""
    for row in run.rows:
        if row.vertices and row.size != row.vertices.count(" ") + 1:  # a name may hold a space
            count = len(parse_vertices(row.vertices))
            if row.size not in (None, count):
                raise InputError(
                    f"{row.algorithm} on {row.instance} has the size {row.size}, but a set of "
                    f"{plural(count, 'vertex')}; `mcpls verify` checks the whole folder",
                    run.folder,
                )


def judge_lateness(run: StoredRun, notes: list[str]) -> StoredRun:
    """Return the run with each late row as it stood at its time limit.

    `bench` does this for new rows, but earlier releases did not. All rows are judged, whatever the
    folder's format, since a resumed folder keeps its old rows.
    """
    if {row.time_limit for row in run.rows} <= {None}:
        return run
    is_own_clock = {entry["label"]: has_own_clock(entry) for entry in run.entries}
    rows = [judge(row, is_own_clock.get(row.algorithm, False)) for row in run.rows]
    undecided = Counter(
        row.algorithm
        for row in rows
        if row.algorithm not in is_own_clock
        and row.status == OK
        and not (row.late or is_in_time(row.seconds or 0, row.time_limit))
    )
    notes += [
        f"warning: {algorithm} took longer than its limit in {plural(count, 'run')}; the answers "
        f"count, as no {DESCRIPTION} says whether those times include the start of a process"
        for algorithm, count in undecided.items()
    ]
    return replace(run, rows=rows)


def notes_on(rows: list[Row]) -> list[str]:
    """Return notes on the late runs among the rows, their stored warnings, and mixed CPUs."""
    doubtful = [row for row in rows if row.late or row.notices]
    notes = _lateness_notes(doubtful) + _warning_notes(doubtful)
    cpus = sorted({row.cpu for row in rows} - {""})
    if len(cpus) > 1:
        notes.append(f"warning: times from different CPUs are mixed: {'; '.join(cpus)}")
    return notes


def _lateness_notes(rows: list[Row]) -> list[str]:
    """Say for each algorithm how many of its runs were late, and what became of them."""
    late = [row for row in rows if row.late]
    without_answer = Counter(row.algorithm for row in late if row.status != OK)
    notes = []
    for algorithm, count in Counter(row.algorithm for row in late).items():
        lost = without_answer[algorithm]
        outcomes = []
        if count > lost:
            outcomes.append(f"{count - lost:,} counted with the best found by the limit")
        if lost:
            outcomes.append(f"{lost:,} counted as timed out")
        notes.append(
            f"{algorithm}: {plural(count, 'run')} late by its own clock, beyond the tolerance of "
            f"{TOLERANCE}; {' and '.join(outcomes)}"
        )
    return notes


def _warning_notes(rows: list[Row]) -> list[str]:
    """Return one note for all stored warnings of an algorithm that differ only in their numbers."""
    by_kind: dict[tuple[str, str], list[tuple[Row, str]]] = defaultdict(list)
    for row in rows:
        for notice in row.notices.split(NOTICE_GAP):
            if notice.startswith(WARNING):
                kind = _NUMBER_OR_TIME.sub("", notice)
                by_kind[row.algorithm, kind].append((row, notice.removeprefix(WARNING)))
    notes = []
    for (row, text), *others in by_kind.values():
        note = f"{WARNING}{row.algorithm} on {row.instance} {row.problem}: {text}"
        if others:
            graphs = list(dict.fromkeys(other.instance for other, _ in others))
            note += f" (likewise {plural(len(others), 'other run')}, on {some(graphs)})"
        notes.append(note)
    return notes
