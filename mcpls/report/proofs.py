"""Claims of optimality: which are refuted, and what the others cost."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcpls.runs.rows import OK, Row
from mcpls.text import plural, some

_LATENESS = 1.01  # a run may notice its limit a moment late


def withdraw_refuted(rows: list[Row], notes: list[str]) -> list[Row]:
    """The rows, without the claims that another row or a record beats. Each gets a warning."""
    if not any(row.optimal for row in rows):
        return rows
    best: dict[object, tuple[float, str]] = {}
    for row in rows:
        rivals = [(row.value, row.algorithm)] * (row.status == OK)
        rivals += [(row.best_known or 0, "the record"), best.get(_pair(row), (0, ""))]
        best[_pair(row)] = max(rivals, key=lambda rival: rival[0])
    refuted = defaultdict(list)
    checked = []
    for row in rows:
        size, holder = best[_pair(row)]
        is_refuted = row.optimal and size > row.value
        if is_refuted:
            claim = f"{row.instance} {row.problem} ({row.value}, but {holder} has {size})"
            refuted[row.algorithm].append(claim)
        checked.append(row._replace(optimal=False) if is_refuted else row)
    notes += [
        f"warning: {algorithm} claims an optimum that is beaten, in {plural(len(claims), 'run')} "
        f"not counted as proved: {some(list(dict.fromkeys(claims)), 10)}"
        for algorithm, claims in refuted.items()
    ]
    return checked


def _pair(row: Row) -> object:
    return row.graph_id or (row.suite, row.instance), row.problem


def are_proved(rows: list[Row]) -> NDArray[Any]:
    """A proof that came in the grace after the time limit does not count."""
    return np.array(
        [
            row.optimal
            and row.status == OK
            and (row.time_limit is None or (row.seconds or 0) <= _LATENESS * row.time_limit)
            for row in rows
        ],
        bool,
    )
