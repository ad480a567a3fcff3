"""Turning what another solver says into the cells of a row.

The set is checked against the graph, and a wrong one fails the run. The figures beside it cannot be
checked. One that is malformed, or that the set refutes, is left out with a warning.
"""

import json
import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from mcpls.algorithms.task import Task
from mcpls.compiling.jit import Array
from mcpls.graph.check import check_answer
from mcpls.graph.weights import Exact
from mcpls.runs import rows
from mcpls.runs.rows import Amount
from mcpls.support.errors import InvalidAnswerError

NOTHING_FOUND = "the solver found nothing in time"
_CLOCK_SLACK = 0.011  # seconds; process clocks commonly tick 100 times a second
_ROUNDING = 1e-9  # the relative error of a sum of decimal weights that is forgiven
_BOUND_TOLERANCE = 1e-6  # a MIP solver may print the bound 30 as 29.9999999


@dataclass
class Claims:
    """All that a solver says about one run. Nothing in it has been checked."""

    vertices: list[int] | None  # from 0; None if it found nothing
    wall_seconds: float  # as mcpls measured it
    seconds: Any = None
    time_to_best: Any = None
    optimal: bool = False
    history: Any = None  # pairs of seconds and the size or weight
    steps: Any = None
    bound: Any = None
    extras: dict[str, Any] = field(default_factory=dict)

    def checked_set(self, task: Task) -> Array:
        """Return the vertices in order, or raise an InvalidAnswerError if they are no solution."""
        # Clipping lets any number fit, and what is out of range stays so for the check to find.
        clipped = [max(-1, min(v, task.graph.n)) for v in self.vertices or []]
        vertices = np.sort(np.array(clipped, np.int64))
        check_answer(task.graph, task.problem, vertices)
        return vertices


def checked_cells(task: Task, claims: Claims, vertices: Array, tick: float) -> dict[str, Any]:
    """Return the cells of the run's row, and under `warnings` the faults in the solver's figures.

    `vertices` is the result of `claims.checked_set`. `tick` is the resolution of the solver's
    clock, in seconds. The cells `vertices` and `history` have yet to be written as text.
    """
    seconds = claims.wall_seconds if claims.seconds is None else claims.seconds
    for time in (seconds, claims.time_to_best):
        if time is not None and not (_is_number(time) and time >= 0):
            raise InvalidAnswerError(f"the solver reports an impossible time: {time!r:.40}")
    warnings: list[str] = []
    cells: dict[str, Any] = {
        "seconds": rows.stored_seconds(seconds),
        "steps": _steps(claims.steps, warnings),
        "extras": _extras(claims.extras),
    }
    if _found_nothing(task, claims):
        cells |= {"status": rows.TIMEOUT, "error": NOTHING_FOUND}
    else:
        cells |= _answer_cells(task, claims, vertices, seconds, warnings)

    latest = max(seconds, cells.get("time_to_best") or 0)
    if latest > claims.wall_seconds + max(tick, _CLOCK_SLACK):
        warnings.append(
            f"reports {latest:.3g} s for a run that took {claims.wall_seconds:.3g} s, so its own "
            "time exceeds the wall time; check its unit, and whether it adds up threads"
        )
    return cells | {"warnings": warnings}


def _found_nothing(task: Task, claims: Claims) -> bool:
    """Tell whether the solver has no answer. An empty set is one if no vertex is worth having."""
    if claims.vertices is None:
        return True
    has_gain = task.weights.numerators.max(initial=0) > 0 if task.weights else task.graph.n > 0
    return not claims.vertices and bool(has_gain)


def _answer_cells(
    task: Task, claims: Claims, vertices: Array, seconds: float, warnings: list[str]
) -> dict[str, Any]:
    """Return the cells that describe the set, its bound and its history."""
    value = _shown(task, task.value_of(vertices))
    bound = value if claims.optimal else _bound(task, claims.bound, value, warnings)
    history = _history(claims, seconds, value, warnings)
    return {
        "size": len(vertices),
        "weight": value if task.weights else None,
        "vertices": vertices,
        "optimal": bound == value,
        "upper_bound": bound,
        "history": history,
        "time_to_best": rows.stored_seconds(history[-1][0]) if history else None,
    }


def _bound(task: Task, bound: Any, value: Amount, warnings: list[str]) -> Amount | None:
    """Return the solver's upper bound, or None if it has none that fits an answer of `value`."""
    if bound is None or bound == math.inf:
        return None
    if not _is_number(bound):
        warnings.append(f"reports a bound that is no number ({bound!r:.40}); it is left out")
        return None
    if isinstance(value, int):
        bound = math.floor(Fraction(bound) + Fraction(_BOUND_TOLERANCE))
    bound = _snapped(bound, value)
    if bound < value:
        warnings.append(f"reports the bound {bound}, below its answer of {value}; it is left out")
        return None
    return bound


def _history(
    claims: Claims, seconds: float, value: Amount, warnings: list[str]
) -> list[tuple[float, Amount]]:
    """Return the improvements in order. If there are any, the last is the answer."""
    improvements: list[tuple[float, Amount]] = []
    if claims.history is not None:
        try:
            improvements = _improvements(claims.history, value)
        except ValueError as fault:
            warnings.append(f"reports a history that {fault}; it is left out")
    if improvements and improvements[-1][1] == value:
        return improvements
    if claims.time_to_best is None and not improvements:
        return []
    found_at = seconds if claims.time_to_best is None else claims.time_to_best
    return [each for each in improvements if each[0] <= found_at] + [(found_at, value)]


def _improvements(history: Any, value: Amount) -> list[tuple[float, Amount]]:
    """Return the pairs (seconds, value) of `history` that beat all earlier ones.

    A ValueError says why the history is malformed or does not fit an answer of `value`.
    """
    if not isinstance(history, list) or not all(map(_is_timed_value, history)):
        raise ValueError("is no list of (seconds, value) pairs")
    improvements: list[tuple[float, Amount]] = []
    for seconds, reported in sorted(history):
        reached = _snapped(reported, value)
        if reached > value:
            raise ValueError(f"reaches {reached}, above its answer of {value}")
        if isinstance(value, int):
            if abs(reached - round(reached)) > _BOUND_TOLERANCE * max(1, abs(reached)):
                raise ValueError(f"has the fraction {reached} as a value (the seconds come first)")
            reached = round(reached)
        if not improvements or reached > improvements[-1][1]:
            improvements.append((seconds, reached))
    return improvements


def _is_timed_value(pair: Any) -> bool:
    is_pair = isinstance(pair, list | tuple) and len(pair) == 2
    return is_pair and all(map(_is_number, pair)) and pair[0] >= 0


def _snapped(reported: Amount, value: Amount) -> Amount:
    """Return the answer's value in place of a float that differs from it only by rounding."""
    if not isinstance(reported, float):
        return reported
    if isinstance(value, int):
        is_same = abs(reported - value) <= _BOUND_TOLERANCE
    else:
        is_same = math.isclose(reported, value, rel_tol=_ROUNDING)
    return value if is_same else reported


def _steps(steps: Any, warnings: list[str]) -> int | None:
    if steps is None:
        return None
    if _is_number(steps) and steps >= 0 and steps == int(steps):
        return int(steps)
    warnings.append(f"reports steps that are no whole number ({steps!r:.40}); they are left out")
    return None


def _extras(extras: dict[str, Any]) -> str:
    """Return the numbers among `extras` as a JSON object, or "" if there are none."""
    numbers = {name: value for name, value in extras.items() if _is_number(value)}
    return json.dumps(numbers, ensure_ascii=False) if numbers else ""


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _shown(task: Task, value: Exact) -> Amount:
    """Return an exact size or weight as the number that a row stores."""
    return task.weights.shown(value) if task.weights else int(value)
