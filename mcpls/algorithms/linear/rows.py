"""The rows of the linear program, in flat arrays."""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array

TOLERANCE = 1e-6  # floats this near count as equal; it guides the search, and no bound rests on it


class Rows(NamedTuple):
    """Inequalities that every set satisfies.

    Row i has the entries from `starts[i]` to `starts[i + 1]`, and at least one. The factors of
    those of its members that are in a set add up to at most `limits[i]`. Every factor is positive.
    """

    starts: Array  # int64
    members: Array  # int32
    factors: Array  # int32
    limits: Array  # int64


def counting_rows(starts: Array, members: Array, limits: Array) -> Rows:
    """Return rows that limit the number of their members."""
    return Rows(starts, members, np.ones(len(members), np.int32), limits)


NO_ROWS = counting_rows(np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0, np.int64))


def one_row(members: Array, factors: Array, limit: int) -> Rows:
    starts = np.array([0, len(members)])
    return Rows(starts, members.astype(np.int32), factors.astype(np.int32), np.array([limit]))


def join_rows(*groups: Rows) -> Rows:
    groups = (NO_ROWS, *groups)
    return Rows(
        _starts(np.concatenate([np.diff(rows.starts) for rows in groups])),
        np.concatenate([rows.members for rows in groups]),
        np.concatenate([rows.factors for rows in groups]),
        np.concatenate([rows.limits for rows in groups]),
    )


def keep_rows(rows: Rows, is_kept: Array) -> Rows:
    sizes = np.diff(rows.starts)
    entries = np.repeat(is_kept, sizes)
    return Rows(
        _starts(sizes[is_kept]), rows.members[entries], rows.factors[entries], rows.limits[is_kept]
    )


def sum_by_row(rows: Rows, by_vertex: Array) -> Array:
    """Take a number for each vertex, and return each row's sum of them, times their factors."""
    entries = by_vertex[rows.members] * rows.factors
    return np.add.reduceat(entries, rows.starts[:-1]) if len(entries) else entries


def sum_by_vertex(rows: Rows, by_row: Array, n: int) -> Array:
    """Take a number for each row, and return each vertex's sum of them, times its factors."""
    sums = np.zeros(n, by_row.dtype)
    np.add.at(sums, rows.members, np.repeat(by_row, np.diff(rows.starts)) * rows.factors)
    return sums


def _starts(sizes: Array) -> Array:
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))
