"""What the tables hold. `render` decides how they look."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcpls.report import statistics
from mcpls.report.measures import Array, Comparison
from mcpls.report.paper import PAPER_TABLE
from mcpls.runs.rows import Row
from mcpls.text import format_seconds, plural

_MOST_SIZES = 32  # more distinct sizes than this are grouped by powers of two


def _ratio(value: float) -> str:
    return f"{value:.3f}"


def _significant(value: float) -> str:
    """R_T spans orders of magnitude, and must keep its digits."""
    return f"{value:#.3g}" if value else "0"


def _count(value: float) -> str:
    return f"{value:.0f}" if value == int(value) else f"{value:.1f}"


def _amount(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def plain_amount(value: float) -> float:
    return int(value) if value == int(value) else value


def _p_value(value: float) -> str:
    return "<1e-300" if value < 1e-300 else _ratio(value) if value >= 0.00095 else f"{value:.1e}"


_SHOWN = {"R_P": _ratio, "R_T": _significant}


@dataclass(frozen=True)
class Column:
    key: str  # in CSV and JSON
    show: Callable[[Any], str] = str
    title: str = ""  # for people, if not the key

    @property
    def heading(self) -> str:
        return self.title or self.key.replace("_", " ").replace("R ", "R_")

    @property
    def is_exact(self) -> bool:
        return self.show is _amount

    @property
    def is_text(self) -> bool:
        return self.show is str


@dataclass
class Table:
    title: str
    columns: list[Column]
    rows: list[list[Any]]  # None for no value
    section_columns: int = 0  # the leading columns that a terminal shows as a heading

    def shown_columns(self) -> list[list[str]]:
        columns = []
        for i, column in enumerate(self.columns):
            values = [row[i] for row in self.rows]
            texts = {value: "-" if value is None else column.show(value) for value in set(values)}
            columns.append(list(map(texts.__getitem__, values)))
        return columns

    def shown(self) -> Iterator[tuple[str, ...]]:
        return zip(*self.shown_columns(), strict=True)


def _density(pair: Row) -> float | None:
    if pair.n is None or pair.m is None:
        return None
    return round(2 * pair.m / max(1, pair.n * (pair.n - 1)), 1)


def _groups(comparison: Comparison, by: str) -> dict[Any, list[int]]:
    pairs = comparison.pairs
    keys: list[Any] = [_density(p) if by == "density" else getattr(p, by) for p in pairs]
    label = {key: key for key in keys}
    if by in ("n", "density"):
        label = {key: key for key in sorted(label, key=lambda key: (key is None, key))}
    if by == "n" and len(label) > _MOST_SIZES:
        label = {n: n and f"{1 << n.bit_length() - 1}-{(1 << n.bit_length()) - 1}" for n in label}
    groups = defaultdict(list, {name: [] for name in label.values()})
    for index, key in enumerate(keys):
        groups[label[key]].append(index)
    return groups


def summary_table(
    comparison: Comparison, by: str | None = None, intervals: bool = False, paper: bool = False
) -> Table:
    """Mean R_P and R_T, overall or for each problem, suite, n or density."""
    groups = _groups(comparison, by) if by else {None: list(range(len(comparison.pairs)))}
    columns: dict[Column, Any] = {}
    rows = []
    for group, chosen in groups.items():
        columns = _summary_columns(comparison, np.array(chosen, int), intervals, paper)
        if not (by or intervals or paper or comparison.against_records):
            columns |= _problem_columns(comparison)
        for i, algorithm in enumerate(comparison.algorithms):
            values = [_plain(column[i]) for column in columns.values()]
            rows.append([group] * bool(by) + [algorithm, *values])
    title = f"Mean R_P and R_T over {plural(len(comparison.pairs), '(graph, problem) pair')}"
    if comparison.against_records:
        title += ", R_P against the best known"
    leading = [Column(by)] if by else []
    return Table(title, [*leading, Column("algorithm"), *columns], rows, len(leading))


def _reach(sizes: Array, records: Array) -> Array:
    with np.errstate(invalid="ignore"):  # NaN is no answer
        return sizes >= records


def _mean(scores: Array) -> Array:
    return scores.mean(axis=0) if len(scores) else np.full(scores.shape[1], np.nan)


def _summary_columns(
    comparison: Comparison, chosen: Array, intervals: bool, paper: bool
) -> dict[Column, Any]:
    columns: dict[Column, Any] = {}
    count = len(comparison.algorithms)
    for which, (name, scores) in enumerate([("R_P", comparison.r_p), ("R_T", comparison.r_t)]):
        show = _SHOWN[name]
        columns[Column(name, show)] = _mean(scores[chosen])
        if intervals:
            low, high = statistics.confidence_interval(scores[chosen])
            columns |= {Column(f"{name}_low", show): low, Column(f"{name}_high", show): high}
        if paper:
            figures = [PAPER_TABLE.get(a, (None, None))[which] for a in comparison.algorithms]
            columns[Column(f"{name}_paper", _ratio)] = figures
    columns[Column("geometric_mean_seconds", format_seconds, "time")] = comparison.typical_times(
        chosen
    )
    if not np.isnan(comparison.proved).all():
        columns[Column("proved", _count)] = comparison.proved[chosen].sum(axis=0)
        columns[Column("par2_seconds", format_seconds, "PAR-2")] = _mean(comparison.par2[chosen])
    if comparison.against_records:
        with_record = chosen[comparison.best_known[chosen] > 0]
        reached = _reach(
            comparison.best_size[with_record], comparison.best_known[with_record, None]
        )
        columns[Column("records_reached", _count, "records")] = reached.sum(axis=0)
        if (comparison.runs > 1).any():
            per_run = comparison.success[with_record].sum(axis=0)
            columns[Column("records_per_run", _count, "per run")] = per_run
        columns[Column("records_known", _count, "of")] = [len(with_record)] * count
    if len(chosen) < len(comparison.pairs):
        columns[Column("pairs", _count)] = [len(chosen)] * count
    if comparison.timed_out.any():
        columns[Column("timed_out", _count)] = comparison.timed_out[chosen].sum(axis=0).astype(int)
        answered = (1 - (comparison.timed_out + comparison.failed) / comparison.runs)[chosen].sum(0)
        totals = comparison.r_p[chosen].sum(axis=0)
        columns[Column("R_P_answered", _ratio)] = totals / np.where(answered, answered, np.nan)
    if comparison.failed.any() or comparison.timed_out.any():
        columns[Column("failed", _count)] = comparison.failed[chosen].sum(axis=0).astype(int)
    return columns


def _problem_columns(comparison: Comparison) -> dict[Column, Any]:
    groups = _groups(comparison, "problem")
    return {
        Column(f"{name}_{problem}", _SHOWN[name], f"{name} {problem.upper()}"): _mean(
            scores[chosen]
        )
        for problem, chosen in groups.items()
        for name, scores in [("R_P", comparison.r_p), ("R_T", comparison.r_t)]
        if len(groups) > 1
    }


def record_table(comparison: Comparison) -> Table:
    known = comparison.best_known > 0
    best, records = comparison.best_size[known], comparison.best_known[known, None]
    shares = np.nan_to_num((best / records).astype(float))
    columns = [
        Column("algorithm"),
        Column("reached", _count),
        Column("mean_share", "{:.1%}".format),
    ]
    values = zip(
        comparison.algorithms, _reach(best, records).sum(axis=0), shares.mean(axis=0), strict=True
    )
    title = f"Against the best known values of {plural(int(known.sum()), 'pair')}"
    return Table(title, columns, [list(map(_plain, row)) for row in values])


def instance_table(comparison: Comparison) -> Table:
    is_weighted = any(pair.weighted for pair in comparison.pairs)
    columns = [
        *map(Column, ("suite", "instance", "problem")),
        *(Column(key, _count) for key in ("n", "m")),
        Column("best_known", _amount),
        Column("algorithm"),
        Column("runs", _count),
        Column("best_size", _amount, "best"),
        Column("mean_size", _amount if is_weighted else _count, "mean"),
        Column("success_rate", "{:.0%}".format, "success"),
        Column("seconds", format_seconds, "time"),
    ]
    c = comparison
    matrices = [c.runs, c.best_size, c.mean_size, c.success, c.seconds]
    rows = []
    for pair, known, *cells in zip(
        c.pairs, c.best_known, *(m.tolist() for m in matrices), strict=True
    ):
        graph = [
            pair.suite,
            pair.instance,
            pair.problem,
            pair.n,
            pair.m,
            plain_amount(known) or None,
        ]
        for algorithm, runs, best, mean, success, seconds in zip(c.algorithms, *cells, strict=True):
            sizes, time = (
                ([None, None], None) if math.isnan(best) else ([plain_amount(best), mean], seconds)
            )
            rows.append([*graph, algorithm, int(runs), *sizes, success, time])
    what = "Size or weight" if is_weighted else "Size"
    return Table(f"{what}, success rate and mean time on each instance", columns, rows, 6)


def duel_table(comparison: Comparison) -> Table:
    names = comparison.algorithms
    columns = [
        *map(Column, ("algorithm", "against")),
        *(Column(key, _count) for key in ("wins", "ties", "losses")),
        Column("p", _p_value),
        Column("p_holm", _p_value, "p (Holm)"),
    ]
    rows = [
        [names[d.first], names[d.second], d.wins, d.ties, d.losses, d.p, d.p_holm]
        for d in statistics.duels(comparison.r_p)
    ]
    return Table(
        "Wins, ties and losses in size; Wilcoxon signed-rank test on R_P", columns, rows, 1
    )


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and math.isnan(value) else value
