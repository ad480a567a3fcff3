"""What a run reports besides its answer: the time to its best set, its steps, its gap and extras.

An *extra* is a number that a solver reports under a name of its own. The searches of mcpls and
outside solvers fill the same columns, so nothing here tells them apart.
"""

import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from mcpls.report.grid import Cell, Column, Table, show_count, show_number
from mcpls.report.matrices import Array
from mcpls.report.measures import Comparison
from mcpls.runs.rows import OK, Row
from mcpls.support.text import format_seconds

EXTRA = "extra_"  # starts the key of an extra, which could otherwise clash with another key
_LARGEST = sys.float_info.max**0.5  # larger numbers are ignored, to keep sums and axes finite
# The key of each number that is no extra maps to its title, and to the function that writes it.
_STANDARD: dict[str, tuple[str, Callable[[float], str]]] = {
    "seconds_to_best": ("to best", format_seconds),
    "steps": ("steps", show_number),
    "gap": ("gap", "{:.1%}".format),
}
_reported_columns = attrgetter("time_to_best", "history", "steps", "bound", "extras")
_NOTHING_REPORTED = _reported_columns(Row())


@dataclass
class ReportedNumber:
    key: str  # in CSV and JSON
    title: str  # for people
    show: Callable[[float], str]
    values: Array  # of each run; NaN if it has no answer or does not report the number


def time_to_best(row: Row) -> float | None:
    """Return the seconds after which a run found its answer, or None if it does not say."""
    if row.time_to_best is None and row.history:
        seconds, _ = row.improvements()[-1]
        return seconds
    return row.time_to_best


def _gap(row: Row) -> float | None:
    """Return the distance from a run's answer to its bound as a share of the larger, if any."""
    if row.bound is None:
        return None
    larger = max(abs(row.bound), abs(row.value))
    return abs(row.bound - row.value) / larger if larger else 0.0


def reported_numbers(comparison: Comparison) -> list[ReportedNumber]:
    """List the numbers that at least one run with an answer reports, with the extras last."""
    values = _values_by_key(comparison.rows)
    numbers = [
        ReportedNumber(key, title, show, values[key])
        for key, (title, show) in _STANDARD.items()
        if key in values
    ]
    standard_titles = {title for title, _ in _STANDARD.values()}
    for key in values:
        if key.startswith(EXTRA):
            name = key.removeprefix(EXTRA)
            title = f"extra {name}" if name in standard_titles else name
            numbers.append(ReportedNumber(key, title, show_number, values[key]))
    return numbers


def _values_by_key(rows: list[Row]) -> dict[str, Array]:
    """Return for each reported number an array with its value in each row, or NaN."""
    values: dict[str, Array] = defaultdict(lambda: np.full(len(rows), np.nan))
    for i, columns in enumerate(map(_reported_columns, rows)):
        row = rows[i]
        if columns == _NOTHING_REPORTED or row.status != OK:
            continue
        reported = {"seconds_to_best": time_to_best(row), "steps": row.steps, "gap": _gap(row)}
        reported |= {EXTRA + name: value for name, value in row.extra_numbers().items()}
        for key, value in reported.items():
            if value is not None and abs(value) < _LARGEST:  # NaN fails this test too
                values[key][i] = value
    return values


def numbers_legend(numbers: list[ReportedNumber]) -> list[str]:
    """Return a sentence for each of the numbers whose title does not explain it."""
    explanations = {
        "seconds_to_best": "to best: the time at which a run found its own best set.",
        "gap": "gap: the distance from a run's answer to its bound, as a share of the larger.",
    }
    return [explanations[number.key] for number in numbers if number.key in explanations]


def numbers_table(comparison: Comparison) -> Table:
    """Return a table of the mean, median and range of each reported number, by algorithm."""
    numbers = reported_numbers(comparison)
    rows = []
    for number in numbers:
        name = Cell(number.key, number.title)
        for i, algorithm in enumerate(comparison.algorithms):
            own = number.values[comparison.places.algorithm == i]
            known = own[~np.isnan(own)]
            if len(known):
                figures = map(float, [known.mean(), np.median(known), known.min(), known.max()])
                cells = [Cell(figure, number.show(figure)) for figure in figures]
                rows.append([name, algorithm, *cells, len(known), len(own)])
    columns = [
        Column("number"),
        Column("algorithm"),
        *(Column(key, show_number) for key in ("mean", "median", "least", "greatest")),
        Column("runs_reporting", show_count, "runs"),
        Column("runs", show_count, "of"),
    ]
    legend = ["Each line covers the algorithm's runs that have an answer and report the number."]
    title = f"What the runs report besides their answers, on {comparison.counted_pairs()}"
    legend += numbers_legend(numbers)
    return Table(title, columns, rows, section_columns=1, legend=legend, setting=comparison.setting)
