"""Confidence intervals and paired tests. The unit of observation is a (graph, problem) pair.

`scores` is a matrix of values from 0 to 1, with a row per pair and a column per algorithm.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpls.report.matrices import Array, column_means
from mcpls.support.errors import import_extra

DECIMALS = 12  # without rounding, equal fractions could differ in their last bit and would not tie
_CONFIDENCE = 0.95
_MOST_FOR_EXACT_P = 300  # differences; for more, the normal approximation is used


@dataclass
class PairedTest:
    """The comparison of two algorithms, pair by pair. The wins and losses are those of `first`."""

    first: int  # the column of an algorithm, like `second`
    second: int
    wins: int
    ties: int
    losses: int
    p: float
    p_holm: float = 1.0  # p, corrected for the number of tests


class FriedmanTest(NamedTuple):
    statistic: float
    degrees: int  # of freedom
    p: float


def confidence_interval(scores: Array) -> tuple[Array, Array]:
    """Return the low and the high ends of Student's t interval for the mean of each column.

    They are clipped to the range from 0 to 1, and are NaN if there are fewer than two rows.
    """
    special = import_extra("scipy.special", "report")  # scipy.stats takes a second to import
    count = len(scores)
    if count < 2:
        return np.full(scores.shape[1], np.nan), np.full(scores.shape[1], np.nan)
    quantile = special.stdtrit(count - 1, (1 + _CONFIDENCE) / 2)
    mean = scores.mean(axis=0)
    margin = quantile * scores.std(axis=0, ddof=1) / np.sqrt(count)
    return np.clip(mean - margin, 0, 1), np.clip(mean + margin, 0, 1)


def signed_rank_p(differences: Array) -> float:
    """Return the two-sided p of Wilcoxon's signed-rank test, for differences that are not zero.

    Differences of equal magnitude share their mean rank. SciPy is not used, because its method for
    such ties changes with its version, and none of them is both exact and quick.
    """
    _, group, sizes = np.unique(np.abs(differences), return_inverse=True, return_counts=True)
    ranks = (2 * np.cumsum(sizes) - sizes + 1)[group]  # doubled, so that a mean rank is whole
    lesser_sum = int(min(ranks[differences > 0].sum(), ranks[differences < 0].sum()))
    if len(differences) > _MOST_FOR_EXACT_P:
        # With random signs, the sum of the signed ranks is about normal around 0.
        variance = (ranks.astype(float) ** 2).sum()
        return math.erfc((ranks.sum() - 2 * lesser_sum) / math.sqrt(2 * variance))
    # ways[s] counts the choices of signs in which the positive ranks add up to s.
    ways = np.zeros(lesser_sum + 1)
    ways[0] = 1
    for rank in ranks[ranks <= lesser_sum].tolist():
        ways[rank:] += ways[:-rank].copy()
    return min(1.0, float(ways.sum()) / 2.0 ** (len(differences) - 1))


def paired_tests(scores: Array, contests: list[tuple[int, int]]) -> list[PairedTest]:
    """Compare the two columns of each contest by the signed-rank test, with Holm's correction."""
    tests = []
    for first, second in contests:
        differences = np.round(scores[:, first] - scores[:, second], DECIMALS)
        test = PairedTest(
            first,
            second,
            wins=int((differences > 0).sum()),
            ties=int((differences == 0).sum()),
            losses=int((differences < 0).sum()),
            p=signed_rank_p(differences[differences != 0]),
        )
        tests.append(test)
    correct_by_holm(tests)
    return tests


def correct_by_holm(tests: list[PairedTest]) -> None:
    """Set each `p_holm`: the least p is multiplied by the number of tests, the next by one less.

    No corrected value is above 1, or below that of a smaller p.
    """
    corrected = 0.0
    for rank, test in enumerate(sorted(tests, key=lambda test: test.p)):
        corrected = max(corrected, min(1.0, (len(tests) - rank) * test.p))
        test.p_holm = corrected


def rank_sum_test(first: Array, second: Array) -> tuple[tuple[int, int, int], float]:
    """Return the wins, ties and losses of one sample against another, and Mann and Whitney's p."""
    signs = np.sign(first[:, None] - second)
    counts = int((signs > 0).sum()), int((signs == 0).sum()), int((signs < 0).sum())
    if not signs.any():
        return counts, 1.0
    return counts, float(import_extra("scipy.stats", "report").mannwhitneyu(first, second).pvalue)


def _ranks(scores: Array) -> Array:
    """Rank each row from 1 for its highest score. Equal scores share their mean rank."""
    scores = np.round(scores, DECIMALS)
    ranks = np.full(scores.shape, (scores.shape[1] + 1) / 2)
    for column in scores.T:
        ranks += np.sign(column[:, None] - scores) / 2
    return ranks


def mean_ranks(scores: Array) -> Array:
    return column_means(_ranks(scores))


def friedman_test(scores: Array) -> FriedmanTest:
    """Return Friedman's test of whether all columns are equally good, corrected for ties."""
    degrees = scores.shape[1] - 1
    centred = _ranks(scores) - (scores.shape[1] + 1) / 2
    spread = float((centred**2).sum())
    if not spread:
        return FriedmanTest(0.0, degrees, 1.0)
    statistic = degrees * float((centred.sum(axis=0) ** 2).sum()) / spread
    return FriedmanTest(statistic, degrees, _chi_squared_tail(statistic, degrees))


def _chi_squared_tail(x: float, degrees: int) -> float:
    """Return the chance that chi-squared exceeds `x`. A summary must do without SciPy."""
    if not x:
        return 1.0
    half = x / 2
    tail = math.erfc(math.sqrt(half)) if degrees % 2 else 0.0
    for twice in range(degrees % 2, degrees, 2):
        power = twice / 2
        tail += math.exp(power * math.log(half) - half - math.lgamma(power + 1))
    return min(1.0, tail)
