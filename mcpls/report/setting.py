"""The sentences of a caption: the limits, stop rules, repeats and CPU behind a table's figures."""

from collections import defaultdict
from typing import Any

from mcpls.report.results import Results
from mcpls.runs.rows import Row
from mcpls.support.text import plural, some

_NAMES_SHOWN = 4


def describe_setting(results: Results, rows: list[Row], repeats: dict[str, set[int]]) -> str:
    """Return the sentences for the `rows` that count. `repeats` has each algorithm's numbers."""
    if not rows:
        return results.selection
    limits: dict[str, set[float | None]] = {name: set() for name in results.algorithms}
    for name, limit in {(row.algorithm, row.time_limit) for row in rows}:
        limits[name].add(limit)
    rules = {
        name: _stop_rule(results.entries.get(name, {}), any(own), name in results.provers)
        for name, own in limits.items()
    }
    threads = {name: str(_threads(results.entries.get(name, {}))) for name in limits}
    cpus = {row.cpu for row in rows} - {""}
    cpus = cpus or {str(run.description.get("cpu") or "not recorded") for run in results.runs}
    sentences = [
        f"Time limit: {_by_algorithm({name: _limits(own) for name, own in limits.items()})}.",
        f"A run stops {_by_algorithm(rules)}.",
        f"Repeats: {_by_algorithm({name: _span(own) for name, own in repeats.items()})}.",
        f"Threads: {_by_algorithm(threads)}." if set(threads.values()) != {"1"} else "",
        f"CPU: {'; '.join(sorted(cpus))}.",
        results.selection,
    ]
    return " ".join(filter(None, sentences))


def _by_algorithm(texts: dict[str, str]) -> str:
    """Return the text that all algorithms share, or else each text with those that have it."""
    groups = defaultdict(list)
    for name, text in texts.items():
        groups[text].append(name)
    if len(groups) == 1:
        return next(iter(groups))
    largest = max(groups, key=lambda text: len(groups[text]))
    if len(groups[largest]) > _NAMES_SHOWN:
        del groups[largest]
        groups[largest] = ["the others"]
    return "; ".join(f"{text} for {some(names, _NAMES_SHOWN)}" for text, names in groups.items())


def _limits(limits: set[float | None]) -> str:
    in_order = sorted(limits, key=lambda limit: limit or 0)
    return " or ".join("none" if limit is None else f"{limit:g} s" for limit in in_order)


def _span(counts: set[int]) -> str:
    return str(max(counts)) if len(counts) == 1 else f"{min(counts)} to {max(counts)}"


def _threads(entry: dict[str, Any]) -> object:
    options = entry.get("options") if entry.get("peer") else None
    return (options or entry).get("threads", 1)


def _stop_rule(entry: dict[str, Any], has_limit: bool, can_prove: bool) -> str:
    target, steps = entry.get("target"), entry.get("steps")
    reasons = ["at its limit"] if has_limit else []
    if isinstance(steps, int):  # a command's is a pattern
        reasons.append(f"after {plural(steps, 'step')}")
    if target is not None and _heeds_target(entry):
        reasons.append("at the record" if target == "best_known" else f"at the target {target}")
    if can_prove or entry.get("name") == "anytime":
        reasons.append("at a proof")
    *others, last = reasons or ["when it is done"]
    return f"{', '.join(others)} or {last}" if others else last


def _heeds_target(entry: dict[str, Any]) -> bool:
    if "command" in entry:
        return any("target}" in word for word in entry["command"])
    return entry.get("peer") in (None, "cpsat", "highs")
