"""The table that papers print: a row for each graph, and a group of columns for each algorithm."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from mcpls.report.clocks import tick_of_digits
from mcpls.report.grid import (
    AT_LEAST,
    PROOF,
    Cell,
    Column,
    Table,
    plain,
    plain_amount,
    show_amount,
    show_count,
)
from mcpls.report.instances import SUCCESS_LEGEND
from mcpls.report.matrices import Array, divide
from mcpls.report.measures import Comparison
from mcpls.report.reported import time_to_best
from mcpls.report.tables import density
from mcpls.report.times import Times, marked, mean_times
from mcpls.support.text import format_seconds, plural

_BLANK = Cell(None, "")
_SHORTEST_TIME = 1e-12  # a time of 0 is written like "<0.001", as any other very short one is
# An algorithm's column of times is of one of these three kinds.
_TO_PROOF = "to proof"
_TO_BEST = "to best"
_WHOLE_RUN = "run"
_TIME_MEANINGS = {
    _TO_BEST: "the mean time at which a run found its own best set",
    _TO_PROOF: "the mean time to the proof",
    _WHOLE_RUN: "the mean time of a whole run, as the solver does not say when it found its set",
}


@dataclass
class _Scores:
    """The matrices that this table needs besides those of the comparison, and in the same shape."""

    is_best: Array  # no algorithm found a larger set on this pair
    proofs: Array  # the number of runs with a proof
    successes: Array  # the number of runs that reached the goal
    answers: Array  # the number of runs with an answer
    deviation: Array  # the sample standard deviation of the size; NaN below two answers
    times: Times
    time_kinds: list[str]  # this has one item for each algorithm
    ticks: Array  # so has this: the least time that a run counts as


@dataclass
class _FilledColumn:
    """A column with its value for each graph, and with its values in the summary rows by name."""

    column: Column
    values: list[Any]
    summary: dict[str, Any] = field(default_factory=dict)


def wide_table(comparison: Comparison) -> Table:
    """Return a table of the algorithms side by side on each graph, with summary rows at its end."""
    scores = _scores(comparison)
    summaries = ["best on"]
    if comparison.best_known.any():
        summaries.append("records")
    if comparison.has_provers:
        summaries.append("proved")
    summaries.append("total")

    filled = _naming_columns(comparison, summaries)
    naming_count = sum(each.column.is_shown for each in filled)
    filled += _graph_columns(comparison)
    for algorithm in range(len(comparison.algorithms)):
        filled += _AlgorithmColumns(comparison, scores, algorithm).all()
    filled.append(
        _FilledColumn(
            Column("is_summary", is_shown=False),
            values=[False] * len(comparison.pairs),
            summary=dict.fromkeys(summaries, True),
        )
    )

    by_column = [
        each.values + [each.summary.get(name, _BLANK) for name in summaries] for each in filled
    ]
    return Table(
        _title(comparison),
        [each.column for each in filled],
        [list(row) for row in zip(*by_column, strict=True)],
        legend=_legend(comparison, scores, summaries),
        bold_means="the best of the row",
        naming_columns=naming_count,
        summary_rows=len(summaries),
    )


def _scores(comparison: Comparison) -> _Scores:
    places = comparison.places
    answers = places.total(comparison.is_answered)
    sizes = np.array([row.value for row in comparison.rows], float)
    from_mean = np.where(comparison.is_answered, sizes - places.of_runs(comparison.mean_size), 0)
    best_sizes = np.where(answers > 0, comparison.best_size, -np.inf)
    best_of_row = best_sizes.max(axis=1, keepdims=True, initial=-np.inf)
    found_at = np.array([time_to_best(row) for row in comparison.rows], float)
    found_at[~comparison.is_answered] = np.nan
    time_kinds = _time_kinds(comparison, found_at)
    ticks = _ticks(comparison, found_at, time_kinds)
    return _Scores(
        is_best=(answers > 0) & (best_sizes == best_of_row),
        proofs=places.total(comparison.is_proved).astype(int),
        successes=np.rint(comparison.success * comparison.runs).astype(int),
        answers=answers.astype(int),
        deviation=np.sqrt(divide(places.total(from_mean**2), np.maximum(answers - 1, 0))),
        times=_times(comparison, found_at, time_kinds, ticks),
        time_kinds=time_kinds,
        ticks=ticks,
    )


def _time_kinds(comparison: Comparison, found_at: Array) -> list[str]:
    """Return the kind of each algorithm's times. `found_at` has each run's time to best, or NaN."""
    kinds = []
    for i, name in enumerate(comparison.algorithms):
        if name in comparison.exact_solvers:
            kinds.append(_TO_PROOF)
        elif np.isnan(found_at[comparison.places.algorithm == i]).all():
            kinds.append(_WHOLE_RUN)
        else:
            kinds.append(_TO_BEST)
    return kinds


def _ticks(comparison: Comparison, found_at: Array, kinds: list[str]) -> Array:
    """Return the tick of the clock behind each algorithm's column of times.

    A solver may print only its time to best, and mcpls then times the whole run with a fine clock.
    If such a time to best is 0, the digits of the others show how coarse the solver's clock is.
    """
    ticks = comparison.clocks.copy()
    for i, kind in enumerate(kinds):
        own = found_at[comparison.places.algorithm == i]
        if kind == _TO_BEST and not ticks[i] and (own == 0).any():
            ticks[i] = tick_of_digits(set(own[~np.isnan(own)].tolist()))
    return ticks


def _times(comparison: Comparison, found_at: Array, kinds: list[str], ticks: Array) -> Times:
    """Return the mean times that the table shows."""
    places = comparison.places
    seeks_proof = np.array([kind == _TO_PROOF for kind in kinds], bool)[places.algorithm]
    seconds = np.where(seeks_proof | np.isnan(found_at), comparison.spent, found_at)
    # An exact solver that stops early without a proof has given none within its limit either.
    lacks_proof = seeks_proof & comparison.is_answered & ~comparison.is_proved
    limits = np.array([row.time_limit for row in comparison.rows], float)
    seconds = np.where(lacks_proof & ~np.isnan(limits), limits, seconds)
    seconds = np.maximum(seconds, ticks[places.algorithm])
    return mean_times(places, seconds, comparison.is_answered & ~lacks_proof)


def _naming_columns(comparison: Comparison, summaries: list[str]) -> list[_FilledColumn]:
    """Return the suite, graph and problem. People see only those that tell the rows apart."""
    pairs = comparison.pairs
    has_namesakes = max(Counter((p.instance, p.problem) for p in pairs).values(), default=1) > 1
    is_mixed = len({pair.weighted for pair in pairs}) > 1
    suites = [pair.suite for pair in pairs]
    names = [
        Cell(p.instance, f"{p.instance} (w)" if is_mixed and p.weighted else p.instance)
        for p in pairs
    ]
    problems = [pair.problem for pair in pairs]
    return [
        _FilledColumn(Column("suite", is_shown=has_namesakes), suites),
        _FilledColumn(Column("instance", title="graph"), names, {name: name for name in summaries}),
        _FilledColumn(Column("problem", is_shown=len(set(problems)) > 1), problems),
    ]


def _graph_columns(comparison: Comparison) -> list[_FilledColumn]:
    """Return each graph's number of vertices, density and record, and whether it is weighted."""
    pairs = comparison.pairs
    records = comparison.records()
    record_count = sum(record is not None for record in records)
    record = Column("best_known", show_amount, "record", is_shown=record_count > 0)
    show_density = partial(_show_fixed, decimals=3)
    return [
        _FilledColumn(Column("n", show_count), [pair.n for pair in pairs]),
        _FilledColumn(Column("density", show_density), [density(pair) for pair in pairs]),
        _FilledColumn(record, records, {"records": record_count}),
        _FilledColumn(Column("weighted", is_shown=False), [pair.weighted for pair in pairs]),
    ]


class _AlgorithmColumns:
    """Makes the group of columns of the algorithm that has the index `algorithm`."""

    def __init__(self, comparison: Comparison, scores: _Scores, algorithm: int) -> None:
        self._comparison = comparison
        self._scores = scores
        self._algorithm = algorithm
        self._runs = self._own(comparison.runs.astype(int))
        self._answers = self._own(scores.answers)
        self._proofs = self._own(scores.proofs)
        self._is_best = self._own(scores.is_best)
        self._is_lower_bound = self._own(scores.times.is_lower_bound)
        self._is_partial = self._own(scores.times.is_partial)
        self._time_kind = scores.time_kinds[algorithm]

    def all(self) -> list[_FilledColumn]:
        best = self._best()
        decimals = _size_decimals([cell.value for cell in best.values if cell.value is not None])
        return [
            best,
            self._over_repeats("mean", self._comparison.mean_size, decimals),
            self._over_repeats("sd", self._scores.deviation, decimals),
            self._successes(),
            self._seconds(),
            self._hidden("runs", self._runs, total=sum(self._runs)),
            self._hidden("answers", self._answers, total=sum(self._answers)),
            self._hidden("proofs", self._proofs, total=sum(self._proofs)),
            self._hidden("is_best", self._is_best, total=None),
            self._hidden("time_is", [self._time_kind] * len(self._runs), total=self._time_kind),
            self._hidden(
                "time_is_lower_bound", self._is_lower_bound, total=any(self._is_lower_bound)
            ),
            self._hidden("time_is_partial", self._is_partial, total=any(self._is_partial)),
        ]

    def _best(self) -> _FilledColumn:
        """Return the best size of the repeats, with the counts of graphs in the summary rows."""
        comparison = self._comparison
        sizes = self._own(comparison.best_size)
        failures = self._own(comparison.failed)
        cells = list(map(_best_cell, sizes, self._is_best, self._proofs, failures))
        can_prove = not np.isnan(comparison.proved[:, self._algorithm]).all()
        summary = {
            "best on": sum(self._is_best),
            "records": int(comparison.records_reached()[self._algorithm]),
            "proved": sum(count > 0 for count in self._proofs) if can_prove else None,
        }
        return _FilledColumn(self._column("best", "best"), cells, summary)

    def _over_repeats(self, key: str, matrix: Array, decimals: int) -> _FilledColumn:
        """Return a statistic of the sizes, in parentheses where some run has no answer."""
        cells: list[Cell | None] = []
        for value, answers, runs in zip(self._own(matrix), self._answers, self._runs, strict=True):
            if value is None:
                cells.append(None)
            else:
                text = marked(f"{value:.{decimals}f}", is_partial=answers < runs)
                cells.append(Cell(value, text))
        # With one run on each graph, the mean would only repeat the best.
        is_repeated = max(self._runs, default=1) > 1
        return _FilledColumn(self._column(key, key, is_shown=is_repeated), cells)

    def _successes(self) -> _FilledColumn:
        successes = self._own(self._scores.successes)
        cells = list(map(_out_of, successes, self._runs))
        total = _out_of(sum(successes), sum(self._runs))
        return _FilledColumn(self._column("successes", "succ."), cells, {"total": total})

    def _seconds(self) -> _FilledColumn:
        seconds = self._own(self._scores.times.seconds)
        known = [time for time in seconds if time is not None]
        decimals = _time_decimals(max(known, default=0))
        cell = partial(_time_cell, decimals=decimals)
        cells = list(map(cell, seconds, self._is_lower_bound, self._is_partial))
        total = _time_cell(
            sum(known) if known else None,
            is_lower_bound=any(self._is_lower_bound),
            is_partial=any(self._is_partial),
            decimals=1 if sum(known) >= 100 else decimals,  # or a long sum would widen the column
        )
        column = self._column("seconds", f"{self._time_kind} (s)")
        return _FilledColumn(column, cells, {"total": total})

    def _hidden(self, key: str, values: list[Any], *, total: Any) -> _FilledColumn:
        """Return a column that only CSV and JSON have."""
        return _FilledColumn(self._column(key, "", is_shown=False), values, {"total": total})

    def _column(self, key: str, title: str, *, is_shown: bool = True) -> Column:
        name = self._comparison.algorithms[self._algorithm]
        show = show_amount if key in ("best", "mean") else show_count
        return Column(f"{name}:{key}", show, title, group=name, is_shown=is_shown)

    def _own(self, matrix: Array) -> list[Any]:
        """Return this algorithm's column of a matrix, with None for NaN."""
        return [plain(value) for value in matrix[:, self._algorithm].tolist()]


def _best_cell(size: float | None, is_best: bool, proofs: int, failures: float) -> Cell:
    """Return a cell with the best size of the repeats or, if none has an answer, the reason."""
    if size is None:
        return Cell(None, "failed" if failures else "t/o")
    amount = plain_amount(size)
    assert amount is not None
    return Cell(amount, show_amount(amount), is_bold=is_best, is_proved=proofs > 0)


def _size_decimals(best_sizes: list[float]) -> int:
    """Return the decimals for a mean of sizes, which is one more than the sizes have."""
    texts = [np.format_float_positional(float(size), 6, trim="-") for size in best_sizes]
    return 1 + max((len(text.partition(".")[2]) for text in texts), default=0)


def _out_of(successes: int, runs: int) -> Cell:
    return Cell(successes, f"{successes}/{runs}")


def _show_fixed(value: float, decimals: int) -> str:
    """Write a fixed number of decimals. A positive value that would round to 0 is like "<0.001"."""
    least = 10.0**-decimals
    return f"<{least:.{decimals}f}" if 0 < value < least / 2 else f"{value:.{decimals}f}"


def _time_decimals(longest: float) -> int:
    """Return the decimals for a column of seconds, given its longest time.

    There are two from 100 s on. Below that there are three, or as many as give that time three
    significant digits. No column takes another unit, since a reader compares along a row without
    looking at the units.
    """
    if longest >= 100:
        return 2
    if not longest:
        return 3
    return max(3, 2 - math.floor(math.log10(max(longest, 1e-6))))


def _time_cell(
    seconds: float | None, is_lower_bound: bool, is_partial: bool, *, decimals: int
) -> Cell | None:
    if seconds is None:
        return None
    shown = max(seconds, _SHORTEST_TIME)
    if is_lower_bound:  # rounding must not raise a lower bound
        shown = math.floor(seconds * 10**decimals * (1 + 1e-12)) / 10**decimals
    text = _show_fixed(shown, decimals)
    return Cell(seconds, marked(text, is_lower_bound=is_lower_bound, is_partial=is_partial))


def _title(comparison: Comparison) -> str:
    pairs = comparison.pairs
    problems = {pair.problem for pair in pairs}
    what = "Weights" if pairs and all(pair.weighted for pair in pairs) else "Sizes"
    if len(problems) != 1:
        return f"{what} and times on {comparison.counted_pairs()}"
    sets = {"mcp": "cliques", "mis": "independent sets"}.get(pairs[0].problem, "sets")
    return f"{what} of the {sets} found, and times, on {plural(len(pairs), 'graph')}"


def _legend(comparison: Comparison, scores: _Scores, summaries: list[str]) -> list[str]:
    """Return a sentence for each kind of column and mark that this table has."""
    legend = []
    if scores.proofs.any():
        legend.append(f"{PROOF}: proved optimal in at least one run.")
    if len({pair.weighted for pair in comparison.pairs}) > 1:
        legend.append("(w): a weighted graph, whose values are weights.")
    if (comparison.runs > 1).any():
        legend.append("best, mean, sd: over the repeats; sd is the sample's standard deviation.")
    legend.append(f"succ.: successes of all runs. {SUCCESS_LEGEND}")
    legend += [
        f"{kind}: {meaning}."
        for kind, meaning in _TIME_MEANINGS.items()
        if kind in scores.time_kinds
    ]
    if scores.times.is_lower_bound.any():
        missing = "that answer or proof" if _TO_PROOF in scores.time_kinds else "an answer"
        legend.append(f"{AT_LEAST}: a run without {missing} counts as at least its time limit.")
    if ((scores.answers == 0) & (comparison.failed == 0)).any():
        legend.append("t/o: every run timed out.")
    is_incomplete = (scores.answers > 0) & (scores.answers < comparison.runs)
    if is_incomplete.any() or scores.times.is_partial.any():
        legend.append("(In parentheses): leaves out runs without an answer.")
    coarsest = scores.ticks.max(initial=0)
    if coarsest >= 1e-3:
        legend.append(
            f"A time is at least one tick of its solver's clock, up to {format_seconds(coarsest)}."
        )
    counted = ", ".join(summaries[:-1])
    legend.append(f"{counted}: the number of graphs, by the best of the repeats. total: the sum.")
    return legend
