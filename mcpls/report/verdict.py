"""Who won: the order of merit, and the mean ranks with Friedman's test."""

import numpy as np

from mcpls.report import statistics
from mcpls.report.grid import show_p_value
from mcpls.report.matrices import Array, column_means
from mcpls.report.measures import Comparison
from mcpls.support.text import some

_SIGNIFICANT = 0.05


def order_of_merit(comparison: Comparison, chosen: Array | slice = slice(None)) -> list[int]:
    """Return the algorithms' columns by R_P on the `chosen` pairs, then by PAR-2, then by R_T."""
    quality = np.round(column_means(comparison.r_p[chosen]), statistics.DECIMALS)
    par2 = column_means(comparison.par2[chosen])  # NaN sorts last
    return list(np.lexsort((-column_means(comparison.r_t[chosen]), par2, -quality)).tolist())


def friedman_sentence(comparison: Comparison) -> str:
    """Return the result of Friedman's test over all pairs, or "" if there is nothing to test."""
    if min(comparison.r_p.shape) < 2:
        return ""
    test = statistics.friedman_test(comparison.r_p)
    return (
        f"Friedman's test of the ranks over {comparison.counted_pairs()}: "
        f"chi-squared {test.statistic:,.2f}, df {test.degrees}, {_p(test.p)}."
    )


def friedman_facts(comparison: Comparison) -> dict[str, object]:
    """Return the test and the mean ranks for JSON."""
    if min(comparison.r_p.shape) < 2:
        return {}
    test = statistics.friedman_test(comparison.r_p)
    ranks = statistics.mean_ranks(comparison.r_p).tolist()
    by_name = dict(zip(comparison.algorithms, ranks, strict=True))
    return {"friedman": test._asdict() | {"mean_ranks": by_name}}


def winner_sentences(comparison: Comparison) -> str:
    """Say who found the best sets, and how sure that is."""
    if not comparison.pairs or len(comparison.algorithms) < 2:
        return ""
    names, order = comparison.algorithms, order_of_merit(comparison)
    quality = np.round(column_means(comparison.r_p), statistics.DECIMALS)
    first, second = order[:2]
    level = [names[i] for i in order if quality[i] == quality[first]]
    if len(level) > 1:
        has_par2 = not np.isnan(comparison.par2[:, first]).all()
        return (
            f"{some(level)} tie for the best sets, with a mean R_P of {quality[first]:.3f}. "
            f"Among them, {names[first]} has the best {'PAR-2' if has_par2 else 'R_T'}."
        )
    (test,) = statistics.paired_tests(comparison.r_p, [(first, second)])
    doubt = ", which may be chance" if test.p > _SIGNIFICANT else ""
    return (
        f"{names[first]} found the best sets, with a mean R_P of {quality[first]:.3f}. Against the "
        f"next, {names[second]}, it wins on {test.wins:,} of {len(comparison.pairs):,} pairs and "
        f"loses on {test.losses:,} ({_p(test.p)}){doubt}."
    )


def _p(value: float) -> str:
    return f"p = {show_p_value(value)}".replace("= <", "< ")
