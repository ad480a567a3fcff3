"""The table that papers print: a row for each graph, and a group of columns for each algorithm."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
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
from mcpls.report.quoted import Quote, quotes_legend
from mcpls.report.reported import time_to_best
from mcpls.report.tables import density
from mcpls.report.times import Times, marked, mean_times
from mcpls.support.errors import InputError, suggest
from mcpls.support.problems import SET_NAMES
from mcpls.support.text import format_seconds, plural

# What `--columns` takes, and the key of each column.
_COLUMN_KEYS = {name: name for name in ("best", "mean", "sd", "successes", "seconds")}
_COLUMN_KEYS |= {"succ": "successes", "success": "successes", "time": "seconds"}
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

    is_best: Array  # no algorithm found a better set on this pair
    best_shares: Array  # the share of the runs that found such a set
    proofs: Array  # the number of runs with a proof
    successes: Array  # the number of runs that reached the goal
    answers: Array  # the number of runs with an answer
    deviation: Array  # the sample standard deviation of the size; NaN below two answers
    times: Times
    charged_times: Times  # the same, but a run that misses the goal counts as its limit
    time_kinds: list[str]  # this has one item for each algorithm
    ticks: Array  # so has this: the least time that a run counts as


@dataclass
class _FilledColumn:
    """A column with its value for each graph, and with its values in the summary rows by name."""

    column: Column
    values: list[Any]
    summary: dict[str, Any] = field(default_factory=dict)


def wide_table(comparison: Comparison, wanted: Sequence[str] = ()) -> Table:
    """Return a table of the algorithms side by side on each graph, with summary rows at its end.

    `wanted` has the columns that each algorithm gets, as `parse_columns` returns them.
    """
    scores = _scores(comparison)
    summaries = ["best on"]
    if comparison.best_known.any():
        summaries.append("records")
    if comparison.has_provers:
        summaries.append("proved")
    if wanted and "best" not in wanted:
        summaries.clear()  # these counts stand in that column
    if not wanted or {"successes", "seconds"} & set(wanted):
        summaries.append("total")

    filled = _naming_columns(comparison, summaries)
    naming_count = sum(each.column.is_shown for each in filled)
    filled += _graph_columns(comparison)
    for algorithm in range(len(comparison.algorithms)):
        filled += _only(wanted, _AlgorithmColumns(comparison, scores, algorithm).all())
    for name, quotes in comparison.quotes.items():
        filled += _only(wanted, _quoted_columns(name, quotes, len(comparison.pairs)))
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
        legend=_legend(comparison, scores, summaries, wanted) + quotes_legend(comparison.quotes),
        setting=comparison.setting,
        bold_means=f"the best {'measured value ' if comparison.quotes else ''}of the row",
        naming_columns=naming_count,
        summary_rows=len(summaries),
    )


def parse_columns(text: str) -> list[str]:
    """Return the keys of the columns that a user lists with commas."""
    words = [word.strip().lower() for word in text.split(",")]
    for word in words:
        if word not in _COLUMN_KEYS:
            raise InputError(f"unknown column '{word}'; {suggest(word, _COLUMN_KEYS)}")
    return list(dict.fromkeys(_COLUMN_KEYS[word] for word in words))


def _only(wanted: Sequence[str], group: list[_FilledColumn]) -> list[_FilledColumn]:
    """Return the `wanted` columns of a group in that order, and those that only programs get."""
    if not wanted:
        return group
    by_key = {each.column.key.rpartition(":")[2]: each for each in group}
    chosen = [
        replace(by_key[key], column=replace(by_key[key].column, is_shown=True))
        for key in wanted
        if key in by_key
    ]
    return chosen + [each for key, each in by_key.items() if key not in _COLUMN_KEYS.values()]


def _quoted_columns(name: str, by_pair: dict[int, Quote], pair_count: int) -> list[_FilledColumn]:
    """Return the group of a quoted algorithm. People see only the columns that have a value."""
    longest = max(quote.seconds or 0 for quote in by_pair.values())
    decimals = _time_decimals(longest)
    cells: dict[tuple[str, str], Callable[[Quote], Any]] = {
        ("best", "best"): lambda quote: quote.best,
        ("mean", "mean"): lambda quote: quote.mean,
        ("successes", "succ."): _quoted_successes,
        ("seconds", "time (s)"): lambda q: _time_cell(q.seconds, False, False, decimals=decimals),
        ("runs", ""): lambda quote: quote.runs,
        ("time_scale", ""): lambda quote: quote.time_scale,
    }
    group = []
    for (key, title), cell_of in cells.items():
        values = [cell_of(by_pair[i]) if i in by_pair else None for i in range(pair_count)]
        is_shown = bool(title) and any(value is not None for value in values)
        column = Column(f"{name}:{key}", show_amount, title, group=name, is_shown=is_shown)
        group.append(_FilledColumn(column, values))
    return group


def _quoted_successes(quote: Quote) -> Cell | int | None:
    if quote.successes is None or quote.runs is None:
        return quote.successes
    return _out_of(quote.successes, quote.runs)


def _scores(comparison: Comparison) -> _Scores:
    places = comparison.places
    answers = places.total(comparison.is_answered)
    sizes = np.array([row.value for row in comparison.rows], float)
    from_mean = np.where(comparison.is_answered, sizes - places.of_runs(comparison.mean_size), 0)
    signs = comparison.signs
    best_merits = np.where(answers > 0, comparison.best_size * signs[:, None], -np.inf)
    best_of_row = best_merits.max(axis=1, initial=-np.inf)
    is_best_run = comparison.is_answered & (
        comparison.sizes * signs[places.pair] == best_of_row[places.pair]
    )
    found_at = np.array([time_to_best(row) for row in comparison.rows], float)
    found_at[~comparison.is_answered] = np.nan
    time_kinds = _time_kinds(comparison, found_at)
    ticks = _ticks(comparison, found_at, time_kinds)
    return _Scores(
        is_best=places.total(is_best_run) > 0,
        best_shares=places.total(is_best_run) / comparison.runs,
        proofs=places.total(comparison.is_proved).astype(int),
        successes=np.rint(comparison.success * comparison.runs).astype(int),
        answers=answers.astype(int),
        deviation=np.sqrt(divide(places.total(from_mean**2), np.maximum(answers - 1, 0))),
        times=_times(comparison, found_at, time_kinds, ticks),
        charged_times=_charged_times(comparison, found_at, ticks),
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
    """Return the table's mean times. An exact solver's run without a proof counts as its limit."""
    places = comparison.places
    seeks_proof = np.array([kind == _TO_PROOF for kind in kinds], bool)[places.algorithm]
    seconds = np.where(seeks_proof | np.isnan(found_at), comparison.spent, found_at)
    # An exact solver that stops early without a proof has given none within its limit either.
    lacks_proof = seeks_proof & comparison.is_answered & ~comparison.is_proved
    limits = np.array([row.time_limit for row in comparison.rows], float)
    seconds = np.where(lacks_proof & ~np.isnan(limits), limits, seconds)
    seconds = np.maximum(seconds, ticks[places.algorithm])
    return mean_times(places, seconds, comparison.is_answered & ~lacks_proof)


def _charged_times(comparison: Comparison, found_at: Array, ticks: Array) -> Times:
    """Return mean times to best that can be added up: stalling early on a poor set does not pay."""
    places = comparison.places
    limits = np.array([row.time_limit for row in comparison.rows], float)
    seconds = np.where(np.isnan(found_at), comparison.spent, found_at)
    seconds = np.where(comparison.is_success, seconds, np.fmax(limits, comparison.spent))
    return mean_times(places, np.maximum(seconds, ticks[places.algorithm]), comparison.is_success)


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
        self._summed = scores.charged_times if self._time_kind == _TO_BEST else scores.times
        self._total_is_lower_bound = any(self._own(self._summed.is_lower_bound))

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
                "time_is_lower_bound", self._is_lower_bound, total=self._total_is_lower_bound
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
        proofs = self._scores.proofs / comparison.runs
        counts = {
            "best on": comparison.count_pairs(self._scores.best_shares)[self._algorithm],
            "records": comparison.records_reached()[self._algorithm],
            "proved": comparison.count_pairs(proofs)[self._algorithm] if can_prove else None,
        }
        summary = {name: x and Cell(x, show_count(x)) for name, x in counts.items()}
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
        known = [time for time in self._own(self._summed.seconds) if time is not None]
        total = _time_cell(
            sum(known) if known else None,
            is_lower_bound=self._total_is_lower_bound,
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
    sets = f"{SET_NAMES[pairs[0].problem]}s"
    return f"{what} of the {sets} found, and times, on {plural(len(pairs), 'graph')}"


def _legend(
    comparison: Comparison, scores: _Scores, summaries: list[str], wanted: Sequence[str]
) -> list[str]:
    """Return a sentence for each kind of column and mark that this table has."""
    legend = []
    shown = wanted or _COLUMN_KEYS.values()
    time_kinds = scores.time_kinds if "seconds" in shown else []
    if scores.proofs.any():
        legend.append(f"{PROOF}: proved optimal in at least one run.")
    if len({pair.weighted for pair in comparison.pairs}) > 1:
        legend.append("(w): a weighted graph, whose values are weights.")
    if (comparison.runs > 1).any():
        legend.append("best, mean, sd: over the repeats; sd is the sample's standard deviation.")
    if "successes" in shown:
        legend.append(f"succ.: successes of all runs. {SUCCESS_LEGEND}")
    legend += [
        f"{kind}: {meaning}." for kind, meaning in _TIME_MEANINGS.items() if kind in time_kinds
    ]
    if time_kinds and scores.times.is_lower_bound.any():
        missing = "that answer or proof" if _TO_PROOF in scores.time_kinds else "an answer"
        legend.append(f"{AT_LEAST}: a run without {missing} counts as at least its time limit.")
    if ((scores.answers == 0) & (comparison.failed == 0)).any():
        legend.append("t/o: every run timed out.")
    is_incomplete = (scores.answers > 0) & (scores.answers < comparison.runs)
    if is_incomplete.any() or scores.times.is_partial.any():
        legend.append("(In parentheses): leaves out runs without an answer.")
    coarsest = scores.ticks.max(initial=0)
    if time_kinds and coarsest >= 1e-3:
        legend.append(
            f"A time is at least one tick of its solver's clock, up to {format_seconds(coarsest)}."
        )
    counted = ", ".join(name for name in summaries if name != "total")
    if counted:
        legend.append(f"{counted}: the number of graphs, {comparison.counting_rule}.")
    if _TO_BEST in time_kinds:
        legend.append(
            "total: the sum. In that of the times to best, a run that is no success counts as at "
            f"least its time limit ({AT_LEAST})."
        )
    elif "total" in summaries:
        legend.append("total: the sum.")
    return legend
