"""The tables that sum up over the pairs: the summary, and the records."""

from typing import Any, TypeAlias

import numpy as np

from mcpls.report import statistics, verdict
from mcpls.report.grid import Column, Table, plain, show_count, show_ratio
from mcpls.report.matrices import Array, column_means, divide
from mcpls.report.measures import Comparison
from mcpls.report.paper import PAPER_TABLE
from mcpls.report.times import time_cell
from mcpls.runs.lateness import TOLERANCE
from mcpls.runs.rows import Row
from mcpls.support.text import format_seconds, plural

# Each column maps to its values, one for each algorithm. In the functions that make such columns,
# `chosen` holds the indices of the pairs to sum up.
_Columns: TypeAlias = dict[Column, Any]

_MOST_SIZES = 32  # more distinct sizes than this are grouped by powers of two


def _show_three_digits(value: float) -> str:
    """Write three significant digits, for values that span orders of magnitude."""
    return f"{value:#.3g}" if value else "0"


_SHOW_MEASURE = {"R_P": show_ratio, "R_T": _show_three_digits}


def density(pair: Row) -> float | None:
    """Return the share of vertex pairs that are edges, or None if the graph was not read."""
    if pair.n is None or pair.m is None:
        return None
    return 2 * pair.m / max(1, pair.n * (pair.n - 1))


def summary_table(
    comparison: Comparison, by: str | None = None, *, intervals: bool = False, paper: bool = False
) -> Table:
    """Return a table of each algorithm's mean R_P, R_T and time, and of its proofs and failures.

    `by` is "problem", "suite", "n" or "density" for a section on each group of pairs. `intervals`
    adds confidence intervals, and `paper` the published figures. The best algorithm comes first,
    except in the paper's own table.
    """
    keeps_order = paper or set(comparison.algorithms) == set(PAPER_TABLE)
    groups = _groups(comparison, by) if by else {None: list(range(len(comparison.pairs)))}
    has_room_for_problems = not (by or intervals or paper or comparison.against_records)
    columns: _Columns = {}
    rows = []
    for group, members in groups.items():
        chosen = np.array(members, int)
        # The order is that of the CSV files, where a column must keep its position.
        columns = _measure_columns(comparison, chosen, intervals=intervals, paper=paper)
        columns |= _time_columns(comparison, chosen)
        if comparison.against_records:
            columns |= _record_columns(comparison, chosen)
        if len(chosen) < len(comparison.pairs):
            columns[Column("pairs", show_count)] = [len(chosen)] * len(comparison.algorithms)
        columns |= _unanswered_columns(comparison, chosen)
        if has_room_for_problems:
            columns |= _problem_columns(comparison)
        columns |= _coverage_columns(comparison, chosen)
        if len(comparison.algorithms) > 1:
            ranks = statistics.mean_ranks(comparison.r_p[chosen])
            columns[Column("mean_rank", "{:.2f}".format, "rank")] = ranks
        order = verdict.order_of_merit(comparison, chosen)
        for i in sorted(order) if keeps_order else order:
            names = [group, comparison.algorithms[i]] if by else [comparison.algorithms[i]]
            rows.append([*names, *(plain(values[i]) for values in columns.values())])
    title = f"Mean R_P and R_T over {comparison.counted_pairs()}"
    if comparison.against_records:
        title += ", R_P against the best known"
    leading = [Column(by)] if by else []
    return Table(
        title,
        [*leading, Column("algorithm"), *columns],
        rows,
        section_columns=len(leading),
        legend=_summary_legend(comparison, by, {each.key for each in columns if each.is_shown}),
        setting=comparison.setting,
        facts={} if by else verdict.friedman_facts(comparison),
    )


def _groups(comparison: Comparison, by: str) -> dict[Any, list[int]]:
    """Return the indices of the pairs in each group, by the group's name, in the table's order."""
    keys = [_group_key(pair, by) for pair in comparison.pairs]
    distinct = list(dict.fromkeys(keys))
    if by in ("n", "density"):
        distinct.sort(key=lambda key: (key is None, key))
    if by == "n" and len(distinct) > _MOST_SIZES:
        names = {n: _power_of_two_range(n) for n in distinct}
    else:
        names = {key: key for key in distinct}
    groups: dict[Any, list[int]] = {name: [] for name in names.values()}
    for index, key in enumerate(keys):
        groups[names[key]].append(index)
    return groups


def _group_key(pair: Row, by: str) -> Any:
    if by != "density":
        return getattr(pair, by)
    exact = density(pair)
    return None if exact is None else round(exact, 1)


def _power_of_two_range(n: int | None) -> str | int | None:
    """Return the range that holds `n`, such as "64-127". None and 0 stay as they are."""
    if not n:
        return n
    low = 1 << (n.bit_length() - 1)
    return f"{low}-{2 * low - 1}"


def _measures(comparison: Comparison) -> dict[str, Array]:
    return {"R_P": comparison.r_p, "R_T": comparison.r_t}


def _measure_columns(
    comparison: Comparison, chosen: Array, *, intervals: bool, paper: bool
) -> _Columns:
    """Return the mean R_P and R_T, each followed by its interval and published figure if wanted."""
    columns: _Columns = {}
    for name, scores in _measures(comparison).items():
        show = _SHOW_MEASURE[name]
        columns[Column(name, show)] = column_means(scores[chosen])
        if intervals:
            low, high = statistics.confidence_interval(scores[chosen])
            columns[Column(f"{name}_low", show)] = low
            columns[Column(f"{name}_high", show)] = high
        if paper:
            columns[Column(f"{name}_paper", show_ratio)] = [
                PAPER_TABLE.get(algorithm, {}).get(name) for algorithm in comparison.algorithms
            ]
    return columns


def _time_columns(comparison: Comparison, chosen: Array) -> _Columns:
    """Return the mean time and, if some algorithm can prove, the number of proofs and PAR-2."""
    times = comparison.times.geometric_means(chosen)
    cells = list(map(time_cell, times.seconds.tolist(), times.is_lower_bound, times.is_partial))
    columns: _Columns = {Column("geometric_mean_seconds", format_seconds, "time"): cells}
    if comparison.has_provers:
        columns[Column("proved", show_count)] = comparison.proved[chosen].sum(axis=0)
        par2 = column_means(comparison.par2[chosen])
        columns[Column("par2_seconds", format_seconds, "PAR-2")] = par2
    return columns


def _record_columns(comparison: Comparison, chosen: Array) -> _Columns:
    """Return how many records were reached, by any repeat and per run, and how many are known."""
    with_record = chosen[comparison.best_known[chosen] > 0]
    columns: _Columns = {}
    columns[Column("records_reached", show_count, "records")] = comparison.records_reached(chosen)
    if (comparison.runs > 1).any():
        is_news = comparison.has_equal_repeats  # or else the records are counted so already
        per_run = comparison.success[with_record].sum(axis=0)
        columns[Column("records_per_run", show_count, "per run", is_shown=is_news)] = per_run
    known = [len(with_record)] * len(comparison.algorithms)
    columns[Column("records_known", show_count, "of")] = known
    return columns


def _unanswered_columns(comparison: Comparison, chosen: Array) -> _Columns:
    """Return the numbers of runs without an answer and R_P over the others, if there are such."""
    columns: _Columns = {}
    if comparison.timed_out.any():
        columns[Column("timed_out", show_count)] = _run_counts(comparison.timed_out[chosen])
        answered_share = 1 - (comparison.timed_out + comparison.failed) / comparison.runs
        columns[Column("R_P_answered", show_ratio)] = divide(
            comparison.r_p[chosen].sum(axis=0), answered_share[chosen].sum(axis=0)
        )
    if comparison.failed.any() or comparison.timed_out.any():
        columns[Column("failed", show_count)] = _run_counts(comparison.failed[chosen])
    return columns


def _problem_columns(comparison: Comparison) -> _Columns:
    """Return R_P and R_T for each problem, if there are several problems."""
    groups = _groups(comparison, "problem")
    if len(groups) < 2:
        return {}
    columns: _Columns = {}
    for problem, members in groups.items():
        for name, scores in _measures(comparison).items():
            column = Column(f"{name}_{problem}", _SHOW_MEASURE[name], f"{name} {problem.upper()}")
            columns[column] = column_means(scores[members])
    return columns


def _coverage_columns(comparison: Comparison, chosen: Array) -> _Columns:
    """Return the number of late runs, and the columns that say what each mean time covers."""
    times = comparison.times
    columns: _Columns = {}
    if comparison.late.any():
        columns[Column("late", show_count)] = _run_counts(comparison.late[chosen])
    timed_pairs = Column("timed_pairs", show_count, is_shown=bool(times.is_partial.any()))
    columns[timed_pairs] = (~np.isnan(times.seconds[chosen])).sum(axis=0)
    columns[Column("time_is_lower_bound", is_shown=False)] = times.is_lower_bound[chosen].any(0)
    columns[Column("time_is_partial", is_shown=False)] = times.is_partial[chosen].any(axis=0)
    return columns


def _run_counts(counts: Array) -> Array:
    return counts.sum(axis=0).astype(int)


def _summary_legend(comparison: Comparison, by: str | None, keys: set[str]) -> list[str]:
    """Return the sentences that explain the columns with these `keys`."""
    pairs = "all pairs of the group" if by else "all these pairs"
    legend = [
        f"time: the geometric mean over {pairs}.",
        *comparison.times.geometric_means().legend(),
    ]
    explanations = {
        "proved": "proved: pairs, on average over the repeats.",
        "par2_seconds": f"PAR-2: the mean time to a proof over {pairs}, "
        "with twice its own limit for a run without one.",
        "records_reached": f"records: those reached, {comparison.counting_rule}.",
        "records_per_run": "per run: those that one run reached, on average.",
        "R_P_answered": "R_P answered: over the algorithm's own runs with an answer.",
        "failed": "timed out, failed: runs without an answer.",
        "late": f"late: runs that overran their limit by more than {TOLERANCE}.",
        "R_P_paper": "paper: as published for the paper's whole experiment.",
        "mean_rank": "rank: the mean place by R_P on each pair, where equals share a place.",
    }
    legend += [text for key, text in explanations.items() if key in keys]
    if comparison.selection:
        legend.append("R_P, R_T and ranks compare only the runs that pass the filter.")
    if (comparison.signs < 0).any():
        legend.append("For a cover, R_P is the least size over the run's size.")
    return legend + list(filter(None, ["" if by else verdict.friedman_sentence(comparison)]))


def record_table(comparison: Comparison) -> Table:
    """Return a table of how close each algorithm comes to the records."""
    has_record, places = comparison.best_known > 0, comparison.places
    combine = places.greatest if comparison.has_equal_repeats else places.mean
    mean_shares = column_means(combine(comparison.qualities(comparison.best_known))[has_record])
    columns = [
        Column("algorithm"),
        Column("reached", show_count),
        Column("mean_share", "{:.1%}".format),
    ]
    rows = list(zip(comparison.algorithms, comparison.records_reached(), mean_shares, strict=True))
    if set(comparison.algorithms) != set(PAPER_TABLE):
        rows.sort(key=lambda row: (-row[1], -row[2]))
    title = f"Against the best known values of {plural(int(has_record.sum()), 'pair')}"
    legend = [f"Both are counted {comparison.counting_rule}. No answer is a share of 0."]
    return Table(title, columns, [list(map(plain, row)) for row in rows], legend=legend)
