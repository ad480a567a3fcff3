"""Telling apart the versions of an algorithm, so that their rows are never pooled.

Rows with one name are of different *versions* if other options or other code made them. Each
version then gets a *label* of its own, such as `mine (results/a)` or `mine (code c9f9408)`.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from mcpls.runs.folder import StoredRun
from mcpls.runs.rows import CHANGING, Row
from mcpls.support.text import plural

_ID_SHOWN = 7  # characters


class Version(NamedTuple):
    """The columns of a row that say what made it. In run format 1, an id may be empty."""

    algorithm: str
    algorithm_id: str  # a hash of the options
    code_id: str  # a hash of the code


Labels: TypeAlias = dict[Version, str]
_version_of = attrgetter(*Version._fields)


def versions_in(rows: list[Row]) -> list[Version]:
    """List the versions in the order of their first rows."""
    return [Version(*version) for version in dict.fromkeys(map(_version_of, rows))]


def without_changing(run: StoredRun, notes: list[str]) -> StoredRun:
    """Leave out the rows that belong to no version, as the code changed while they were made."""
    changing = Counter(row.algorithm for row in run.rows if row.code_id == CHANGING)
    if not changing:
        return run
    notes += [
        f"warning: left out {plural(count, 'run')} of {algorithm}, during which its code changed; "
        "`mcpls bench` runs them again"
        for algorithm, count in changing.items()
    ]
    return replace(run, rows=[row for row in run.rows if row.code_id != CHANGING])


def label_versions(runs: list[StoredRun], notes: list[str]) -> list[Labels]:
    """Return, for each run, a label for each of its versions that no other version has."""
    # A missing id is taken from the same folder if possible, and only then from the others.
    filled_in_runs = [_fill_in_ids(versions_in(run.rows)) for run in runs]
    first_folders: dict[Version, str] = {}
    for run, filled in zip(runs, filled_in_runs, strict=True):
        for version in filled.values():
            first_folders.setdefault(version, str(run.folder))
    filled_overall = _fill_in_ids(list(first_folders))

    by_algorithm: dict[str, dict[Version, str]] = defaultdict(dict)
    for version, folder in first_folders.items():
        by_algorithm[version.algorithm].setdefault(filled_overall[version], folder)
    labels: Labels = {}
    for folders in by_algorithm.values():
        labels |= _distinct_labels(folders)
    clashing = sorted(name for name, folders in by_algorithm.items() if len(folders) > 1)
    if clashing:
        notes.append(f"kept apart, as their options or code differ: {', '.join(clashing)}")
    return [
        {stored: labels[filled_overall[version]] for stored, version in filled.items()}
        for filled in filled_in_runs
    ]


def relabel(rows: list[Row], labels: Labels) -> list[Row]:
    """Return the rows with the label of their version as their algorithm."""
    if all(version.algorithm == label for version, label in labels.items()):
        return rows
    return [row._replace(algorithm=labels[Version(*_version_of(row))]) for row in rows]


def _distinct_labels(folders: dict[Version, str]) -> Labels:
    """Label the versions of one algorithm, given the first folder in which each occurs.

    A label adds to the name only what tells the versions apart: the folder, their ids, or both.
    """
    versions_in_folder = Counter(folders.values())
    labels = {}
    for version, folder in folders.items():
        details = [folder] if len(versions_in_folder) > 1 else []
        if versions_in_folder[folder] > 1:
            details += _differing_ids(version, list(folders))
        name = version.algorithm
        labels[version] = f"{name} ({', '.join(details)})" if details else name
    return labels


def _differing_ids(version: Version, all_versions: list[Version]) -> list[str]:
    """Return words such as "code c9f9408" for each id of `version` that not all versions share."""
    details = []
    for word, column in [("options", "algorithm_id"), ("code", "code_id")]:
        ids = {getattr(other, column) for other in all_versions}
        if len(ids) > 1:
            own = getattr(version, column)
            prefixes_differ = len({each[:_ID_SHOWN] for each in ids}) == len(ids)
            shown = own[:_ID_SHOWN] if prefixes_differ else own
            details.append(f"{word} {shown or 'unknown'}")
    return details


def _fill_in_ids(versions: list[Version]) -> dict[Version, Version]:
    """Map each version to itself with a missing id filled in, if its algorithm has only one."""
    options: dict[str, set[str]] = defaultdict(set)
    codes: dict[str, set[str]] = defaultdict(set)
    for version in versions:
        if version.algorithm_id:
            options[version.algorithm].add(version.algorithm_id)
        if version.code_id:
            codes[version.algorithm].add(version.code_id)
    return {
        version: Version(
            version.algorithm,
            version.algorithm_id or _only(options[version.algorithm]),
            version.code_id or _only(codes[version.algorithm]),
        )
        for version in versions
    }


def _only(ids: set[str]) -> str:
    """Return the only id in the set, or "" if it has none or several."""
    return next(iter(ids)) if len(ids) == 1 else ""
