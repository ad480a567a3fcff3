"""The table of tests between two algorithms: over the graphs, or over the seeds on one graph."""

from itertools import combinations
from typing import Any

import numpy as np

from mcpls.report import statistics, verdict
from mcpls.report.grid import Column, Table, show_count, show_p_value
from mcpls.report.matrices import Array
from mcpls.report.measures import Comparison
from mcpls.report.statistics import PairedTest
from mcpls.report.targets import times_to_target
from mcpls.support.errors import InputError, suggest

_COLUMNS = [
    Column("algorithm"),
    Column("against"),
    Column("wins", show_count),
    Column("ties", show_count),
    Column("losses", show_count),
    Column("p", show_p_value),
    Column("p_holm", show_p_value, "p (Holm)"),
]


def pairwise_table(comparison: Comparison, against: str | None = None) -> Table:
    """Return the wins, ties, losses and p-values of every two algorithms.

    `against` names the one algorithm that is to be compared with each other one.
    """
    contests = _contests(comparison.algorithms, against)
    if comparison.is_one_graph and (comparison.runs > 1).any():
        return _over_seeds(comparison, contests)
    tests = statistics.paired_tests(comparison.r_p, contests)
    legend = [f"Over {comparison.counted_pairs()}, each by the mean of its repeats."]
    if verdict.friedman_sentence(comparison):
        ranks = statistics.mean_ranks(comparison.r_p)
        in_order = np.argsort(ranks, kind="stable")
        listed = ", ".join(f"{comparison.algorithms[i]} {ranks[i]:.2f}" for i in in_order)
        legend += [f"Mean ranks: {listed}.", verdict.friedman_sentence(comparison)]
    return Table(
        "Wins, ties and losses in size; Wilcoxon signed-rank test on R_P",
        _COLUMNS,
        [_row(comparison, test) for test in tests],
        section_columns=1,
        legend=legend,
        setting=comparison.setting,
        facts=verdict.friedman_facts(comparison),
    )


def _contests(names: list[str], against: str | None) -> list[tuple[int, int]]:
    if against is None:
        return list(combinations(range(len(names)), 2))
    matches = [name for name in names if name.lower() == against.lower()]
    if against not in names and len(matches) != 1:
        raise InputError(f"no rows with the algorithm '{against}'; {suggest(against, names)}")
    first = names.index(against if against in names else matches[0])
    return [(first, second) for second in range(len(names)) if second != first]


def _row(comparison: Comparison, test: PairedTest) -> list[Any]:
    names = [comparison.algorithms[i] for i in (test.first, test.second)]
    return [*names, test.wins, test.ties, test.losses, test.p, test.p_holm]


def _over_seeds(comparison: Comparison, contests: list[tuple[int, int]]) -> Table:
    """Return the tests on one graph, in which each run is an observation."""
    places, seconds = comparison.places, times_to_target(comparison)
    tests, problems = [], []
    for pair, facts in enumerate(comparison.pairs):
        for first, second in contests:
            chosen = (places.pair == pair) & np.isin(places.algorithm, (first, second))
            merits = _merits(comparison, np.flatnonzero(chosen), seconds)
            is_first = places.algorithm[chosen] == first
            counts, p = statistics.rank_sum_test(merits[is_first], merits[~is_first])
            tests.append(PairedTest(first, second, *counts, p))
            problems.append(facts.problem)
    statistics.correct_by_holm(tests)
    legend = [
        "Each run of the one is set against each run of the other. The better set wins. Of two "
        "runs that reach the target, the sooner wins, if both say when they found their sets."
    ]
    has_several = len(comparison.pairs) > 1
    return Table(
        f"Wins, ties and losses of the runs on {comparison.pairs[0].instance}; Mann-Whitney U test",
        [Column("problem", is_shown=has_several), *_COLUMNS],
        [[problem, *_row(comparison, test)] for problem, test in zip(problems, tests, strict=True)],
        section_columns=1 + has_several,
        legend=legend,
        setting=comparison.setting,
    )


def _merits(comparison: Comparison, runs: Array, seconds: Array) -> Array:
    """Number some runs on one pair. The better has the larger number, and equals have the same."""
    is_timed = not np.isnan(seconds[runs]).any()
    keys = []
    for i in runs.tolist():
        row = comparison.rows[i]
        if not comparison.is_answered[i]:
            keys.append((0, 0.0))
        elif comparison.is_success[i] and is_timed:
            keys.append((2, -seconds[i]))
        else:
            keys.append((1, row.sign * row.value))
    numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
    return np.array([numbers[key] for key in keys])
