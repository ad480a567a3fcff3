"""Gathering the rows of one or several run folders into one list, ready to be compared."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mcpls.report import doubts, filters, versions
from mcpls.report.clocks import resolutions
from mcpls.report.earlier import with_earlier_versions
from mcpls.report.matching import Match, Pair, match_pairs, pair_of
from mcpls.report.proofs import withdraw_refuted
from mcpls.report.versions import Labels
from mcpls.runs.folder import StoredRun
from mcpls.runs.rows import OK, Amount, Row
from mcpls.support.errors import InputError
from mcpls.support.text import plural


@dataclass
class Results:
    """The rows to compare, and what is known about their algorithms.

    Attributes:
        runs: The folders, as they were read.
        rows: The merged and filtered rows. Each version of an algorithm has a label of its own.
        algorithms: Those labels, in the order in which tables show them.
        notes: What was left out or is doubtful.
        resolutions: The tick of each algorithm's clock in seconds, or 0 if it is too fine to count.
        provers: The algorithms that can prove a set optimal.
        exact_solvers: Those of the provers that are run for the proof, not for the set.
        entries: Each algorithm's settings, as far as run.json has them.
        selection: A sentence that names the filters, or "" if there are none.
        best_of_all: The best value on each pair before any algorithm was dropped, if one was.
    """

    runs: list[StoredRun]
    rows: list[Row]
    algorithms: list[str]
    notes: list[str]
    resolutions: dict[str, float]
    provers: set[str]
    exact_solvers: set[str]
    entries: dict[str, dict[str, Any]]
    selection: str
    best_of_all: dict[Pair, Amount]


def gather(
    runs: list[StoredRun],
    *,
    suite: Sequence[str] = (),
    instance: Sequence[str] = (),
    problem: Sequence[str] = (),
    algorithm: Sequence[str] = (),
    earlier: bool = False,
) -> Results:
    """Merge run folders, and keep the rows of the named suites, graphs, problems and algorithms.

    Names ignore case, and an empty list keeps all. `earlier` adds the earlier versions of edited
    algorithms. Raise `InputError` if a name is unknown, or if the filters leave no row.
    """
    for run in runs:
        doubts.require_stated_sizes(run)
    notes = [note for run in runs for note in run.notes] + _unfinished_notes(runs)
    sources = [versions.without_changing(run, notes) for run in runs]
    present_labels: dict[str, str] = {}
    if earlier:
        sources, present_labels = with_earlier_versions(sources, notes)
    sources = [doubts.judge_lateness(run, notes) for run in sources]
    labels = versions.label_versions(sources, notes)
    if len(sources) > 1:
        matches = match_pairs([run.rows for run in sources])
        rows = _merge(sources, labels, matches, notes)
    else:
        matches = []
        rows = versions.relabel(sources[0].rows, labels[0])

    # The rows that the filters will drop still show who can prove, and can refute a claim.
    claimants = {row.algorithm for row in rows if row.optimal}
    entries = _entries(sources, labels)
    declared_exact = {label for label, entry in entries.items() if _is_exact(entry)}
    exact_solvers = declared_exact | _without_history(rows, claimants)
    if claimants or any(row.bound is not None for row in rows):
        rows = withdraw_refuted(rows, notes)

    config_names = _config_names(labels, present_labels)
    best_of_all = {}
    if rows:
        rows = filters.keep_suites(rows, suite, matches)
        rows = filters.keep_instances(rows, instance)
        rows = filters.keep_problems(rows, problem)
        if algorithm:
            best_of_all = _best_by_pair(rows)
        rows = filters.keep_algorithms(rows, algorithm, config_names)
        if not rows:
            raise InputError("no rows pass all these filters")
    else:
        notes.append("warning: there are no rows yet")
    notes += doubts.notes_on(rows)
    if not algorithm:
        notes += _not_started_notes(runs, set(config_names.values()))
    return Results(
        runs=runs,
        rows=rows,
        algorithms=_in_order(rows, config_names),
        notes=notes,
        resolutions=_coarsest_clocks(sources, labels),
        provers=claimants | declared_exact,
        exact_solvers=exact_solvers,
        entries=entries,
        selection=_selection(
            {"suite": suite, "graph": instance, "problem": problem, "algorithm": algorithm}
        ),
        best_of_all=best_of_all,
    )


def _selection(wanted: dict[str, Sequence[str]]) -> str:
    """Return a sentence on the filters, given the names that each keeps."""
    parts = [f"{kind} {', '.join(names)}" for kind, names in wanted.items() if names]
    return f"Filtered by {'; '.join(parts)}." if parts else ""


def _best_by_pair(rows: list[Row]) -> dict[Pair, Amount]:
    best: dict[Pair, Amount] = {}
    for row in rows:
        pair = pair_of(row)
        if row.status == OK and (pair not in best or row.sign * (row.value - best[pair]) > 0):
            best[pair] = row.value
    return best


def _unfinished_notes(runs: list[StoredRun]) -> list[str]:
    return [
        f"{run.folder} is an unfinished run: {len(run.rows):,} of "
        f"{plural(len(run.rows) + run.missing, 'row')}"
        for run in runs
        if run.missing
    ]


def _not_started_notes(runs: list[StoredRun], started: set[str]) -> list[str]:
    """Return a note on the algorithms of unfinished runs that are not in `started`, if any."""
    planned = [entry["label"] for run in runs if run.missing for entry in run.entries]
    waiting = [label for label in planned if label not in started]
    return [f"no rows yet for {', '.join(waiting)}"] if waiting else []


def _config_names(labels: list[Labels], present_labels: dict[str, str]) -> dict[str, str]:
    """Map the label of each version to the name that its algorithm has in the config."""
    return {
        label: present_labels.get(version.algorithm, version.algorithm)
        for run_labels in labels
        for version, label in run_labels.items()
    }


def _coarsest_clocks(runs: list[StoredRun], labels: list[Labels]) -> dict[str, float]:
    """Return for each label the longest tick that its clock has in any folder, or 0."""
    coarsest: dict[str, float] = {}
    for run, run_labels in zip(runs, labels, strict=True):
        ticks = resolutions(run)
        for version, label in run_labels.items():
            coarsest[label] = max(ticks.get(version.algorithm, 0), coarsest.get(label, 0))
    return coarsest


def _entries(runs: list[StoredRun], labels: list[Labels]) -> dict[str, dict[str, Any]]:
    """Return for each label its entry in run.json, or else one that has only its name."""
    found = {}
    for run, run_labels in zip(runs, labels, strict=True):
        entries = {entry["label"]: entry for entry in run.entries}
        for version, label in run_labels.items():
            found[label] = entries.get(version.algorithm, {"name": version.algorithm})
    return found


def _is_exact(entry: dict[str, Any]) -> bool:
    name = entry.get("name")
    if name == "anytime":  # it proves at times, but is run for its sets
        return False
    return name == "exact" or bool(entry.get("optimal") or entry.get("can_prove"))


def _without_history(rows: list[Row], algorithms: set[str]) -> set[str]:
    """Return those of the algorithms that never say when they found their answers."""
    if not algorithms:
        return set()
    return algorithms - {r.algorithm for r in rows if r.history or r.time_to_best is not None}


def _in_order(rows: list[Row], config_names: dict[str, str]) -> list[str]:
    """List the algorithms by their first rows, with the versions of each side by side."""
    by_name = defaultdict(list)
    for label in dict.fromkeys([row.algorithm for row in rows]):
        by_name[config_names[label]].append(label)
    return [label for labels in by_name.values() for label in labels]


def _merge(
    runs: list[StoredRun], labels: list[Labels], matches: list[Match], notes: list[str]
) -> list[Row]:
    """Return the rows of all folders, under their common labels and names of graphs.

    Of a run that is in several folders, the last folder's row is kept.
    """
    merged: dict[object, Row] = {}
    for run, run_labels, match in zip(runs, labels, matches, strict=True):
        cpu = str(run.description.get("cpu", ""))
        for row in versions.relabel(run.rows, run_labels):
            own_pair = pair_of(row)
            pair = match[own_pair]
            if pair != own_pair:
                row = row._replace(suite=pair.suite, instance=pair.instance, graph_id=pair.graph_id)
            merged[pair, row.algorithm, row.seed] = row if row.cpu else row._replace(cpu=cpu)
    renamed = {
        (own.suite, own.instance)
        for match in matches
        for own, common in match.items()
        if (own.suite, own.instance) != (common.suite, common.instance)
    }
    if renamed:
        notes.append(
            f"matched {plural(len(renamed), 'graph')} of another suite or name by content; "
            "the first folder's names are shown"
        )
    repeated = sum(len(run.rows) for run in runs) - len(merged)
    if repeated:
        notes.append(f"found {plural(repeated, 'run')} in several folders, and took the last one's")
        if len({row.cpu or run.description.get("cpu") for run in runs for row in run.rows}) > 1:
            notes.append("warning: these folders were measured on different CPUs")
    return list(merged.values())
