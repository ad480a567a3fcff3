"""The earlier versions of an edited algorithm, for `report --earlier`.

When `bench` runs an algorithm again, it moves the old rows to the folder's superseded.csv. Here
they come back under labels such as `mine (earlier 1)`.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from mcpls.report.matching import task_of
from mcpls.report.versions import Version, versions_in
from mcpls.runs.folder import SUPERSEDED, StoredRun, superseded_rows
from mcpls.runs.rows import CHANGING, REDONE, Row
from mcpls.support.errors import InputError
from mcpls.support.text import plural


def with_earlier_versions(
    runs: list[StoredRun], notes: list[str]
) -> tuple[list[StoredRun], dict[str, str]]:
    """Return the runs with their superseded rows added, under labels of their own.

    The second result maps each new label to that of the algorithm's present version. Raise
    `InputError` if no run has an earlier version.
    """
    extended = []
    present_labels = {}
    for run in runs:
        rows = list(run.rows)
        entries = run.entries
        for algorithm, versions in _earlier_versions(run, notes).items():
            for number, version_rows in enumerate(versions, 1):
                label = f"{algorithm} (earlier {number})"
                present_labels[label] = algorithm
                rows += [row._replace(algorithm=label) for row in version_rows]
                entries += _presumed_entries(run, algorithm, label, version_rows[0].algorithm_id)
        config = run.description.get("config", {}) | {"algorithms": entries}
        extended.append(replace(run, description=run.description | {"config": config}, rows=rows))
    if not present_labels:
        raise InputError(
            f"no earlier version of any algorithm is in {SUPERSEDED}; "
            "`mcpls bench` puts one there when it runs an edited solver again",
            ", ".join(str(run.folder) for run in runs),
        )
    return extended, present_labels


def _presumed_entries(
    run: StoredRun, algorithm: str, label: str, algorithm_id: str
) -> list[dict[str, Any]]:
    """Return the algorithm's present entry under `label`, or nothing if run.json has none.

    It stands in for the entry of an earlier version, which is not stored.
    """
    changes: dict[str, Any] = {"label": label}
    if not any(row.algorithm_id == algorithm_id for row in run.rows):
        changes["time"] = None  # with other options, a command may not have printed its own time
    return [entry | changes for entry in run.entries if entry["label"] == algorithm]


def _earlier_versions(run: StoredRun, notes: list[str]) -> dict[str, list[list[Row]]]:
    """Return the rows of each algorithm's earlier versions, the oldest version first.

    They get the names that their graphs have now. Rows of graphs that are gone are left out.
    """
    present_names = _names_of_graphs(run.rows)
    found = defaultdict(list)
    for version, by_run in _superseded_runs(run, set(present_names)).items():
        if version.code_id == REDONE:
            rounds = _redone_rounds(version.algorithm, by_run, notes)
        else:
            rounds = [[rows[-1] for rows in by_run]]
        for rows in rounds:
            renamed = [
                row._replace(suite=suite, instance=instance)
                for row in rows
                for suite, instance in present_names[task_of(row)]
            ]
            found[version.algorithm].append(renamed)
    return found


def _names_of_graphs(rows: list[Row]) -> dict[object, list[tuple[str, str]]]:
    """Return the suites and names that the rows use for each graph, by `task_of`."""
    names = defaultdict(list)
    for task, suite, instance in dict.fromkeys((task_of(r), r.suite, r.instance) for r in rows):
        names[task].append((suite, instance))
    return names


def _superseded_runs(run: StoredRun, tasks: set[object]) -> dict[Version, list[list[Row]]]:
    """Read the superseded rows on `tasks` of the algorithms that the folder still has.

    For each earlier version, the result has a list of rows for each graph, problem and seed, with
    the oldest row first.
    """
    present = versions_in(run.rows)
    labels = {version.algorithm for version in present}
    label_by_options = {v.algorithm_id: v.algorithm for v in present if v.algorithm_id}
    unchanged = {(version.algorithm, version.algorithm_id) for version in present}

    found: dict[Version, dict[object, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in superseded_rows(run.folder):
        label = row.algorithm
        if (label, row.algorithm_id) not in unchanged:  # the entry may have been renamed since
            label = label_by_options.get(row.algorithm_id, label)
        version = Version(label, row.algorithm_id, row.code_id)
        is_earlier = label in labels and row.code_id != CHANGING and version not in present
        if is_earlier and task_of(row) in tasks:
            found[version][task_of(row), row.seed].append(row)
    return {version: list(by_run.values()) for version, by_run in found.items()}


def _redone_rounds(algorithm: str, by_run: list[list[Row]], notes: list[str]) -> list[list[Row]]:
    """Return the rows that each use of `bench --redo` replaced, the first use first.

    Such rows have lost their `code_id`, so only their order in the file tells them apart. That is
    safe only for the runs that have a row from every round, and the others are left out.
    """
    rounds = max(map(len, by_run))
    unclear = sum(len(rows) for rows in by_run if len(rows) < rounds)
    if unclear:
        notes.append(f"left out {plural(unclear, 'redone row')} of {algorithm}, of unknown version")
    return [[rows[i] for rows in by_run if len(rows) == rounds] for i in range(rounds)]
