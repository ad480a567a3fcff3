"""The rows of one or several runs, merged and filtered."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mcpls.errors import InputError, suggest
from mcpls.runs.folder import StoredRun
from mcpls.runs.rows import Row


@dataclass
class Results:
    runs: list[StoredRun]
    rows: list[Row]
    algorithms: list[str]
    notes: list[str]


def gather(runs: list[StoredRun], **filters: Sequence[str]) -> Results:
    """Each filter names a column and the values to keep, in any case."""
    notes = [
        f"{run.folder} is an unfinished run: {len(run.rows):,} of "
        f"{len(run.rows) + run.missing:,} rows"
        for run in runs
        if run.missing
    ]
    rows = runs[0].rows if len(runs) == 1 else _merge(runs, notes)
    for column, wanted in filters.items():
        if wanted:
            rows = _keep(rows, column, wanted)
    if not rows:
        raise InputError("there are no rows yet", ", ".join(str(run.folder) for run in runs))
    cpus = sorted({row.cpu for row in rows} - {""})
    if len(cpus) > 1:
        notes.append(f"warning: times from different CPUs are mixed: {'; '.join(cpus)}")
    algorithms = dict.fromkeys(row.algorithm for row in rows)
    if not filters.get("algorithm"):
        planned = [label for run in runs if run.missing for label in run.algorithms]
        if waiting := [label for label in planned if label not in algorithms]:
            notes.append(f"no rows yet for {', '.join(waiting)}")
    return Results(runs, rows, list(algorithms), notes)


def _merge(runs: list[StoredRun], notes: list[str]) -> list[Row]:
    settings: dict[str, set[str]] = defaultdict(set)
    for run in runs:
        for label, algorithm_id in {(row.algorithm, row.algorithm_id) for row in run.rows}:
            settings[label] |= {algorithm_id} - {""}
    clashing = {label for label, ids in settings.items() if len(ids) > 1}
    if clashing:
        notes.append(f"kept apart, as their options differ: {', '.join(sorted(clashing))}")
    first_folder: dict[str, str] = {}
    merged: dict[tuple[object, ...], Row] = {}
    for run in runs:
        cpu = str(run.description.get("cpu", ""))
        for row in run.rows:
            if row.algorithm in clashing:
                folder = first_folder.setdefault(row.algorithm_id, str(run.folder))
                row = row._replace(algorithm=f"{row.algorithm} ({folder})")
            if not row.cpu:
                row = row._replace(cpu=cpu)
            merged[row.suite, row.instance, row.graph_id, row.problem, row.algorithm, row.seed] = (
                row
            )
    if repeated := sum(len(run.rows) for run in runs) - len(merged):
        notes.append(f"{repeated:,} runs are in several folders; took the last one's")
        if len({row.cpu or run.description.get("cpu") for run in runs for row in run.rows}) > 1:
            notes.append("warning: these folders were measured on different CPUs")
    return list(merged.values())


def _keep(rows: list[Row], column: str, wanted: Sequence[str]) -> list[Row]:
    present = Counter(getattr(row, column) for row in rows)
    known = {value.lower() for value in present}
    values = [
        part.strip().lower()
        for value in wanted
        for part in ([value] if value.lower() in known else value.split(","))
    ]
    for value in values:
        if value not in known:
            raise InputError(f"no rows with the {column} '{value}'; {suggest(value, present)}")
    kept = {value for value in present if value.lower() in values}
    return [row for row in rows if getattr(row, column) in kept]
