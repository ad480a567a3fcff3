"""The time that each run took to reach its target, measured in the same way for all algorithms."""

import numpy as np

from mcpls.report.matrices import Array
from mcpls.report.measures import Comparison
from mcpls.report.paper import is_one_pass
from mcpls.runs.rows import Row


def times_to_target(comparison: Comparison) -> Array:
    """Return each run's time to its target. It is infinite for a miss, and NaN if it is unknown.

    A solver that does not say when it found its set may have had it long before its end. So the end
    of a run counts only for the paper's single passes, or if no solver says more.
    """
    rows, places = comparison.rows, comparison.places
    says_when = np.array([bool(row.history) or row.time_to_best is not None for row in rows], bool)
    seconds = np.where(comparison.is_success, comparison.spent, np.inf)
    for i in np.flatnonzero(says_when & comparison.is_success).tolist():
        seconds[i] = _first_hit(rows[i], comparison.goals[i])
    if says_when.any():
        is_silent = places.total(comparison.is_success & ~says_when).sum(axis=0) > 0
        is_silent &= ~np.array([is_one_pass(name) for name in comparison.algorithms])
        seconds[is_silent[places.algorithm]] = np.nan
    return np.maximum(seconds, comparison.resolution)


def _first_hit(row: Row, goal: float) -> float:
    improvements = row.improvements()
    hits = [seconds for seconds, value in improvements if row.sign * value >= row.sign * goal]
    return hits[0] if hits else improvements[-1][0]


def untimed_algorithms(comparison: Comparison, seconds: Array) -> list[str]:
    """Return the algorithms whose `times_to_target` are unknown."""
    columns = np.unique(comparison.places.algorithm[np.isnan(seconds)])
    return [comparison.algorithms[column] for column in columns]
