"""How finely each algorithm's times are measured."""

from collections import defaultdict
from typing import Any

from mcpls.runs.folder import StoredRun

_FINEST_DECIMALS = 6


def resolutions(run: StoredRun) -> dict[str, float]:
    """In seconds, by label, of the algorithms that report their own times."""
    entries = {entry["label"]: entry for entry in run.entries}
    times: dict[str, set[float]] = defaultdict(set)
    suspects = {label for label, entry in entries.items() if entry.get("time")}
    suspects |= {row.algorithm for row in run.rows if row.seconds == 0}
    for row in run.rows if suspects else []:
        if row.algorithm in suspects and row.seconds is not None:
            times[row.algorithm].add(row.seconds)
    found = {label: _of_printed(each) for label, each in times.items()}
    return found | {label: known for label, e in entries.items() if (known := _declared(e))}


def _declared(entry: dict[str, Any]) -> float | None:
    if isinstance(resolution := entry.get("time_resolution"), int | float):
        return float(resolution)
    unit = entry.get("time_unit")
    return unit if entry.get("time") and isinstance(unit, float) and unit < 1 else None


def _of_printed(times: set[float]) -> float:
    """Seconds are mostly printed with decimals, so the unit tells nothing; the digits do."""
    for decimals in range(0 if any(times) else 3, _FINEST_DECIMALS + 1):
        if all(abs(round(time, decimals) - time) < 1e-12 for time in times):
            return 10.0**-decimals
    return 0.0
