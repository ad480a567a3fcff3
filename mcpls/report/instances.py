"""The long table of instances, with a row for each pair and algorithm."""

from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from mcpls.report.grid import Column, Table, plain_amount, show_amount, show_count
from mcpls.report.matrices import Array
from mcpls.report.measures import Comparison
from mcpls.report.quoted import Quote, quotes_legend
from mcpls.report.reported import ReportedNumber, numbers_legend, reported_numbers
from mcpls.report.times import Times, time_cell
from mcpls.runs.rows import OK
from mcpls.support.text import format_seconds

SUCCESS_LEGEND = "A success is a run that reaches the record or, without one, the best of any run."

_Columns: TypeAlias = dict[Column, list[Any]]  # each has a value for every row of the table
_GRAPH_COLUMNS = [
    Column("suite"),
    Column("instance"),
    Column("problem"),
    Column("n", show_count),
    Column("m", show_count),
    Column("best_known", show_amount),
]


def instance_table(comparison: Comparison) -> Table:
    """Return a table of each algorithm's sizes, success, time and reported numbers on each pair."""
    is_weighted = any(pair.weighted for pair in comparison.pairs)
    times = comparison.measured_times()
    numbers = reported_numbers(comparison)
    show_mean = show_amount if is_weighted else show_count
    columns: _Columns = {
        Column("algorithm"): comparison.algorithms * len(comparison.pairs),
        Column("runs", show_count): _flat(comparison.runs.astype(int)),
        Column("best_size", show_amount, "best"): _flat_amounts(comparison.best_size),
        Column("mean_size", show_mean, "mean"): _flat(comparison.mean_size),
        Column("success_rate", "{:.0%}".format, "success"): _flat(comparison.success),
        Column("seconds", format_seconds, "time"): _time_cells(times),
    }
    columns |= _count_columns(comparison)
    columns |= _reported_columns(comparison, numbers)
    if times.is_lower_bound.any() or times.is_partial.any():
        columns[Column("time_is_lower_bound", is_shown=False)] = _flat(times.is_lower_bound)
        columns[Column("time_is_partial", is_shown=False)] = _flat(times.is_partial)

    graphs = [
        (pair.suite, pair.instance, pair.problem, pair.n, pair.m, record)
        for pair, record in zip(comparison.pairs, comparison.records(), strict=True)
    ]
    own_values = zip(*columns.values(), strict=True)
    rows = []
    for index, graph in enumerate(graphs):
        rows += [[*graph, *values] for values in islice(own_values, len(comparison.algorithms))]
        for name, by_pair in comparison.quotes.items():
            if index in by_pair:
                values = _quoted_values(name, by_pair[index])
                rows.append([*graph, *(values.get(column.key) for column in columns)])
    what = "Size or weight" if is_weighted else "Size"
    return Table(
        f"{what}, success rate and mean time on each instance",
        [*_GRAPH_COLUMNS, *columns],
        rows,
        section_columns=len(_GRAPH_COLUMNS),
        legend=_legend(times, numbers) + quotes_legend(comparison.quotes),
        setting=comparison.setting,
    )


def _quoted_values(name: str, quote: Quote) -> dict[str, Any]:
    """Return what a quoted result has for the table's columns, by their keys."""
    has_rate = quote.successes is not None and quote.runs
    return {
        "algorithm": name,
        "runs": quote.runs,
        "best_size": quote.best,
        "mean_size": quote.mean,
        "success_rate": (quote.successes or 0) / (quote.runs or 1) if has_rate else None,
        "seconds": quote.seconds,
    }


def _time_cells(times: Times) -> list[Any]:
    """List the times in the order of the table's rows, as marked cells where they need marks."""
    cells = _flat(times.seconds)
    for i in np.flatnonzero(times.is_lower_bound | times.is_partial).tolist():
        cells[i] = time_cell(
            times.seconds.item(i), times.is_lower_bound.item(i), times.is_partial.item(i)
        )
    return cells


def _count_columns(comparison: Comparison) -> _Columns:
    """Return the counts of time-outs, failures, late runs and proofs that are not all zero."""
    counts = {
        "timed_out": comparison.timed_out,
        "failed": comparison.failed,
        "late": comparison.late,
        "proved": comparison.places.total(comparison.is_proved),
    }
    return {
        Column(key, show_count): _flat(matrix.astype(int))
        for key, matrix in counts.items()
        if matrix.any()
    }


def _reported_columns(comparison: Comparison, numbers: list[ReportedNumber]) -> _Columns:
    """Return the tightest bound, if any run has one, and the mean of each reported number."""
    columns: _Columns = {}
    for key, sign in [("upper_bound", 1), ("lower_bound", -1)]:
        if _has_bounds(numbers) and sign in comparison.signs:
            title = "bound" if len(set(comparison.signs)) == 1 else ""
            columns[Column(key, show_amount, title)] = _flat_amounts(_best_bounds(comparison, sign))
    for number in numbers:
        means = comparison.places.mean(number.values)
        columns[Column(number.key, number.show, number.title)] = _flat(means)
    return columns


def _has_bounds(numbers: list[ReportedNumber]) -> bool:
    return any(number.key == "gap" for number in numbers)


def _best_bounds(comparison: Comparison, sign: int) -> Array:
    """Return a matrix of the tightest bound of the repeats on the pairs of this sign, else NaN."""
    bounds = [
        sign * row.bound
        if row.status == OK and row.sign == sign and row.bound is not None
        else np.inf
        for row in comparison.rows
    ]
    least = comparison.places.least(np.array(bounds, object))
    return np.where(least == np.inf, np.nan, sign * least)


def _legend(times: Times, numbers: list[ReportedNumber]) -> list[str]:
    legend = [
        "best, mean: over the runs with an answer. time: the mean over all runs.",
        *times.legend(),
        SUCCESS_LEGEND,
    ]
    if _has_bounds(numbers):
        legend.append("bound: the tightest of the repeats.")
    if numbers:
        titles = ", ".join(number.title for number in numbers)
        legend += [f"{titles}: the mean over the runs that report it.", *numbers_legend(numbers)]
    return legend


def _flat(matrix: Array) -> list[Any]:
    """List a matrix's values in the order of the table's rows, with None for NaN."""
    is_known = matrix == matrix  # np.isnan does not take an array of Python's numbers
    return list(np.where(is_known, matrix.astype(object), np.array(None)).ravel().tolist())


def _flat_amounts(matrix: Array) -> list[float | None]:
    """Do what `_flat` does, and turn whole sizes and weights into ints."""
    values = _flat(matrix)
    amounts = {value: plain_amount(value) for value in set(values)}
    return [amounts[value] for value in values]
