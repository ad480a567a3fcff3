"""The rows of one or several runs, merged and filtered."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mcpls.errors import InputError, suggest
from mcpls.report.clocks import resolutions
from mcpls.report.proofs import withdraw_refuted
from mcpls.runs.folder import StoredRun
from mcpls.runs.rows import Row
from mcpls.text import plural


@dataclass
class Results:
    runs: list[StoredRun]
    rows: list[Row]
    algorithms: list[str]
    notes: list[str]
    resolutions: dict[str, float]  # of the algorithms whose clocks are coarse
    provers: set[str]  # the algorithms that can prove a set optimal


def gather(runs: list[StoredRun], **filters: Sequence[str]) -> Results:
    """Each filter names a column and the values to keep, in any case."""
    notes = [
        f"{run.folder} is an unfinished run: {len(run.rows):,} of "
        f"{plural(len(run.rows) + run.missing, 'row')}"
        for run in runs
        if run.missing
    ]
    labels = _labels(runs, notes)
    rows = runs[0].rows if len(runs) == 1 else _merge(runs, labels, notes)
    provers = {row.algorithm for row in rows if row.optimal}
    coarse: dict[str, float] = {}
    for run, own in zip(runs, labels, strict=True):
        for label, resolution in resolutions(run).items():
            name = own.get(label, label)
            coarse[name] = max(resolution, coarse.get(name, 0))
        declared = [e["label"] for e in run.entries if e.get("optimal") or e.get("name") == "exact"]
        provers.update(own.get(label, label) for label in declared)
    rows = withdraw_refuted(rows, notes)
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
        planned = [entry["label"] for run in runs if run.missing for entry in run.entries]
        if waiting := [label for label in planned if label not in algorithms]:
            notes.append(f"no rows yet for {', '.join(waiting)}")
    return Results(runs, rows, list(algorithms), notes, coarse, provers)


def _labels(runs: list[StoredRun], notes: list[str]) -> list[dict[str, str]]:
    """For each run, new labels for the algorithms that are other ones in another folder."""
    if len(runs) == 1:
        return [{}]
    found = [{(row.algorithm, row.algorithm_id, row.code_id) for row in run.rows} for run in runs]
    options, code = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    for label, algorithm_id, code_id in set().union(*found):
        options[label] |= {algorithm_id} - {""}
        code[label] |= {code_id} - {""}
    clashing = {label for label in options if max(len(options[label]), len(code[label])) > 1}
    if clashing:
        notes.append(f"kept apart, as their options or code differ: {', '.join(sorted(clashing))}")
    first_folder: dict[tuple[str, str, str], str] = {}
    return [
        {
            version[0]: f"{version[0]} ({first_folder.setdefault(version, str(run.folder))})"
            for version in sorted(versions)
            if version[0] in clashing
        }
        for run, versions in zip(runs, found, strict=True)
    ]


def _merge(runs: list[StoredRun], labels: list[dict[str, str]], notes: list[str]) -> list[Row]:
    merged: dict[tuple[object, ...], Row] = {}
    for run, own in zip(runs, labels, strict=True):
        cpu = str(run.description.get("cpu", ""))
        for row in run.rows:
            if row.algorithm in own:
                row = row._replace(algorithm=own[row.algorithm])
            if not row.cpu:
                row = row._replace(cpu=cpu)
            merged[row.suite, row.instance, row.graph_id, row.problem, row.algorithm, row.seed] = (
                row
            )
    if repeated := sum(len(run.rows) for run in runs) - len(merged):
        notes.append(f"found {plural(repeated, 'run')} in several folders, and took the last one's")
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
