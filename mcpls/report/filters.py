"""Keeping only the rows of some suites, graphs, problems or algorithms.

In each function, `wanted` holds the names as the user typed them. An empty list keeps all rows.
"""

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase

from mcpls.report.matching import Match, pair_of
from mcpls.runs.rows import Row
from mcpls.support.errors import InputError, suggest
from mcpls.support.problems import SPELLINGS


def keep_suites(rows: list[Row], wanted: Sequence[str], matches: list[Match]) -> list[Row]:
    """Return the rows whose graph is in a wanted suite in any folder.

    `matches` comes from `match_pairs`, and is empty if there is only one folder.
    """
    if not wanted:
        return rows
    if not matches:
        suites = _chosen("suite", wanted, {row.suite for row in rows})
        return [row for row in rows if row.suite in suites]
    suites = _chosen("suite", wanted, {own.suite for match in matches for own in match})
    pairs = {common for match in matches for own, common in match.items() if own.suite in suites}
    return [row for row in rows if pair_of(row) in pairs]


def keep_instances(rows: list[Row], wanted: Sequence[str]) -> list[Row]:
    """Return the rows of the graphs whose names are wanted, or match a wanted pattern."""
    if not wanted:
        return rows
    present = sorted({row.instance for row in rows})
    by_spelling = {name.lower() for name in present}
    names = set()
    for word in wanted:
        for part in [word] if word.lower() in by_spelling else word.split(","):
            pattern = part.strip().lower()
            matches = [name for name in present if name.lower() == pattern]
            matches = matches or [name for name in present if fnmatchcase(name.lower(), pattern)]
            if not matches:
                closest = get_close_matches(part, present, n=1, cutoff=0)[0]
                raise InputError(f"no graph matches '{part}'; did you mean '{closest}'?")
            names.update(matches)
    return [row for row in rows if row.instance in names]


def keep_problems(rows: list[Row], wanted: Sequence[str]) -> list[Row]:
    if not wanted:
        return rows
    wanted = [SPELLINGS.get(word.lower(), word) for word in wanted]
    problems = _chosen("problem", wanted, {row.problem for row in rows})
    return [row for row in rows if row.problem in problems]


def keep_algorithms(
    rows: list[Row], wanted: Sequence[str], config_names: dict[str, str]
) -> list[Row]:
    """Return the rows of the wanted algorithms.

    `config_names` maps each label in the rows, such as `mine (earlier 1)`, to its name in the
    config, `mine`. That name selects all versions, unless some of them are named too. A name that
    no algorithm has selects all entries of its parameter sweep, such as `mine(alpha=0.1)`.
    """
    if not wanted:
        return rows
    labels = {row.algorithm for row in rows}
    entries = {config_names[label] for label in labels}
    sweep_of = {entry: entry.partition("(")[0] for entry in entries}
    chosen = _chosen("algorithm", wanted, labels | entries | set(sweep_of.values()))
    whole_sweeps = chosen - labels - entries
    chosen |= {entry for entry, sweep in sweep_of.items() if sweep in whole_sweeps}

    with_named_version = {
        config_names[label] for label in chosen & labels if config_names[label] != label
    }
    with_all_versions = chosen - with_named_version
    kept = chosen | {label for label in labels if config_names[label] in with_all_versions}
    return [row for row in rows if row.algorithm in kept]


def _chosen(column: str, wanted: Sequence[str], present: Collection[str]) -> set[str]:
    """Return the values in `present` that are wanted, ignoring case.

    A wanted word may list several values with commas. An unknown one raises an `InputError` that
    names the `column`.
    """
    known = {value.lower() for value in present}
    values = []
    for word in wanted:
        # A label can have a comma of its own, as `mine(alpha=1,k=2)` has.
        parts = [word] if word.lower() in known else word.split(",")
        values += [part.strip().lower() for part in parts]
    for value in values:
        if value not in known:
            hint = suggest(value, sorted(present))
            raise InputError(f"no rows with the {column} '{value}'; {hint}")
    return {value for value in present if value.lower() in values}
