"""Claims of optimality and bounds: which are refuted, and which proofs came in time."""

from collections import defaultdict

import numpy as np

from mcpls.report.matching import task_of
from mcpls.report.matrices import Array
from mcpls.runs.lateness import is_in_time
from mcpls.runs.rows import OK, Amount, Row
from mcpls.support.text import plural, some

_CLAIMS_SHOWN = 10
_ROUNDING = 1e-12  # a bound that a solver summed in floating point may fall short by this share


def withdraw_refuted(rows: list[Row], notes: list[str]) -> list[Row]:
    """Return the rows without the claims that an answer or a record beats, and warn of each."""
    best = _best_values(rows)
    false_optima = defaultdict(list)
    false_bounds = defaultdict(list)
    checked = []
    for row in rows:
        if (row.optimal or row.bound is not None) and task_of(row) in best:
            value, holder = best[task_of(row)]
            place = f"{row.instance} {row.problem}"
            evidence = f"but {holder} has {value}"
            if row.optimal and row.sign * value > row.sign * row.value:
                false_optima[row.algorithm].append(f"{place} ({row.value}, {evidence})")
                row = row.without_claims()
            elif row.bound is not None and _exceeds(row.sign * value, row.sign * row.bound):
                false_bounds[row.algorithm].append(f"{place} ({row.bound}, {evidence})")
                row = row.without_claims()
        checked.append(row)
    notes += _warnings(false_optima, "claims an optimum that is beaten", "not counted as proved")
    notes += _warnings(false_bounds, "reports a bound that is refuted", "whose bound is left out")
    return checked


def _warnings(claims_of: dict[str, list[str]], fault: str, consequence: str) -> list[str]:
    """Return a note for each algorithm that lists its refuted claims."""
    return [
        f"warning: {algorithm} {fault}, in {plural(len(claims), 'run')} {consequence}: "
        + some(list(dict.fromkeys(claims)), _CLAIMS_SHOWN)
        for algorithm, claims in claims_of.items()
    ]


def _best_values(rows: list[Row]) -> dict[object, tuple[Amount, str]]:
    """Return the best answer or record for each graph and problem, and who has it."""
    best: dict[object, tuple[Amount, str]] = {}
    for row in rows:
        task = task_of(row)
        candidates = [(row.value, row.algorithm)] if row.status == OK else []
        candidates += [(row.best_known, "the record")] if row.best_known else []
        candidates += [best[task]] if task in best else []
        if candidates:
            best[task] = max(candidates, key=lambda candidate: row.sign * candidate[0])
    return best


def _exceeds(value: Amount, bound: Amount) -> bool:
    """Tell whether a value is above a bound by more than rounding can explain."""
    if isinstance(bound, int):
        return value > bound
    return value > bound + abs(bound) * _ROUNDING


def are_proved(rows: list[Row]) -> Array:
    """Tell for each row whether it has a proof that came within the time limit's tolerance."""
    return np.array(
        [
            row.optimal and row.status == OK and is_in_time(row.seconds or 0, row.time_limit)
            for row in rows
        ],
        bool,
    )
