"""Chvátal-Gomory cuts: a sum of multiples of rows, divided by a whole number and rounded down.

The simplex basis suggests the multiples. The cut itself is computed in integers, so it holds for
every set even if the suggestion is inexact.

Source: V. Chvátal, "Edmonds polytopes and a hierarchy of combinatorial problems", 1973.
"""

from collections.abc import Iterable

import numpy as np

from mcpls.algorithms.linear.rows import (
    TOLERANCE,
    Rows,
    join_rows,
    keep_rows,
    one_row,
    sum_by_vertex,
)
from mcpls.compiling.jit import Array
from mcpls.support.pausable import Pausable

_DIVISORS = np.arange(1, 61)  # cuts with a larger divisor are dense and weak
_LARGEST_FACTOR = 1000  # larger ones would make the simplex method unstable
_LEAST_VIOLATION = 0.05  # a cut that is violated by less would hardly move the bound
_CUTS_PER_ROUND = 20  # these cuts are dense, and each slows every later iteration
_WORK_PER_TURN = 1 << 18  # about the number of the rows' entries that are read between two pauses


def find_gomory_cuts(rows: Rows, fractions: Array, suggestions: Iterable[Array]) -> Pausable[Rows]:
    """Return the deepest violated cuts. A suggestion has a real multiple for each row."""
    cuts: dict[bytes, tuple[float, Rows]] = {}
    is_at_one = fractions > 1 - TOLERANCE
    work = 0
    for suggestion in suggestions:
        for cut in _cuts_from(rows, suggestion, is_at_one):
            factors = cut.factors.astype(float)
            violation = (factors * fractions[cut.members]).sum() - cut.limits[0]
            if violation > _LEAST_VIOLATION:
                depth = violation / np.sqrt((factors * factors).sum())
                key = cut.members.tobytes()  # of the cuts on the same vertices, one is enough
                if key not in cuts or depth > cuts[key][0]:
                    cuts[key] = depth, cut
        work += len(rows.members) + 20_000
        if work > _WORK_PER_TURN:
            work = 0
            yield
    ranked = sorted(cuts.values(), key=lambda pair: -pair[0])
    return join_rows(*(cut for _, cut in ranked[:_CUTS_PER_ROUND]))


def round_down(rows: Rows, multiples: Array, divisor: int, is_at_one: Array) -> Rows | None:
    """Add up whole multiples of the rows, divide by `divisor`, and round all numbers down.

    No multiple may be negative. Returns the cut, or None if it is empty or a factor is too large.

    `is_at_one` marks the vertices whose fraction is 1. Their factors are rounded up instead, by
    adding multiples of the row which says that a set holds a vertex at most once.
    """
    sums = sum_by_vertex(rows, multiples, len(is_at_one))
    added = np.where(is_at_one, -sums % divisor, 0)
    factors = (sums + added) // divisor
    if not 0 < factors.max() <= _LARGEST_FACTOR:
        return None
    limit = int(multiples @ rows.limits + added.sum()) // divisor
    return one_row(np.flatnonzero(factors), factors[factors > 0], limit)


def _cuts_from(rows: Rows, suggestion: Array, is_at_one: Array) -> list[Rows]:
    """Write a suggestion as whole numbers over one small divisor, and return its cuts."""
    is_used = np.abs(suggestion - np.rint(suggestion)) > TOLERANCE
    scaled = np.outer(_DIVISORS, suggestion[is_used])
    fits = np.abs(scaled - np.rint(scaled)).max(axis=1, initial=0) < TOLERANCE
    if not is_used.any() or not fits.any():
        return []
    first_fit = fits.argmax()
    divisor = int(_DIVISORS[first_fit])
    used = keep_rows(rows, is_used)
    multiples = np.rint(scaled[first_fit] % divisor).astype(np.int64) % divisor
    # The suggestion times any whole number serves too. The two numbers that leave the largest
    # remainder in the limit give the most violated cuts.
    sums = sum_by_vertex(used, multiples, len(is_at_one))
    remainder = int(multiples @ used.limits - sums[is_at_one].sum())
    best = sorted(range(1, divisor), key=lambda times: -(times * remainder % divisor))[:2]
    cuts = (round_down(used, multiples * times % divisor, divisor, is_at_one) for times in best)
    return [cut for cut in cuts if cut]
