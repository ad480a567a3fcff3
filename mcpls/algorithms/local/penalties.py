"""A search in short rounds that prefer the vertices which earlier rounds used least.

Other searches drift towards vertices of high degree, and miss a clique that hides among the rest.
Here a round starts from the empty set, adds free vertices, and swaps in tight ones when none is
free, always taking one of low *penalty*. That is the number of rounds that ended with the vertex in
the set. The idea is from Pullan and Hoos, "Dynamic Local Search for the Maximum Clique Problem"
(2006).
"""

from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.local.tightness import (
    FREE,
    MEMBERS,
    TIGHT,
    TightnessTable,
    clear,
    conflicting_member,
    mark_member,
    mark_tabu,
    pick,
    recount,
    size_of,
    word_at,
)
from mcpls.algorithms.local.walks import Moves, Walk
from mcpls.compiling.jit import Array, Word, as_int, hot_kernel, inline
from mcpls.kernels.bits import ONE, lowest_bit, popcount
from mcpls.kernels.rng import random_word

_SWAPS_PER_ROUND = 30  # a round must stay short, since only its end changes the penalties
_CROWD = 32  # from this many candidates on, a sample stands in for them
_SAMPLE = 6  # candidates, which cost far less to draw than all do to scan
_ID_BITS = 12  # enough for a vertex of a table whose rows have at most 64 words


@dataclass(frozen=True, kw_only=True)
class Penalties(Walk):
    name: str = "penalty search"

    def moves(self, n: int) -> Moves:
        penalties = np.zeros(n, np.int64)
        return lambda table, steps, goal: _rounds(table, penalties, steps, goal)


@inline
def _least_penalised(table: TightnessTable, which: int, summary: Word, penalties: Array) -> int:
    """Return the vertex of least penalty in the row `which`, or in a sample if it has many."""
    best = 0
    least = 1 << 62
    if table.words > 64 or (
        2 * popcount(summary) > table.words and size_of(table, which) >= _CROWD
    ):
        for _ in range(_SAMPLE):
            v = pick(table, which, summary)
            if penalties[v] < least:
                best = v
                least = penalties[v]
        return best
    # One key holds the penalty and, below it, the vertex. The salt breaks ties at random.
    salt = as_int(random_word(table.rng) >> np.uint64(64 - _ID_BITS))
    while summary:
        w = lowest_bit(summary)
        summary &= summary - ONE
        word = word_at(table, which, w)
        while word:
            v = 64 * w + lowest_bit(word)
            word &= word - ONE
            least = min(least, penalties[np.uint64(v)] << _ID_BITS | (v ^ salt))
    return (least & ((1 << _ID_BITS) - 1)) ^ salt


@inline
def _end_round(table: TightnessTable, penalties: Array) -> None:
    """Raise the penalty of each member, and empty the set."""
    for w in range(table.words):
        word = word_at(table, MEMBERS, w)
        while word:
            penalties[64 * w + lowest_bit(word)] += 1
            word &= word - ONE
    clear(table)


@hot_kernel
def _rounds(table: TightnessTable, penalties: Array, steps: int, goal: int) -> tuple[int, int]:
    """Make up to `steps` moves, but stop at the size `goal`. Return the steps made and the peak."""
    nobody = table.nobody
    size = peak = size_of(table, MEMBERS)
    free, tight = recount(table, nobody, nobody)
    swaps_left = _SWAPS_PER_ROUND
    step = 0
    while step < steps and size < goal:
        step += 1
        entering = leaving = nobody
        if free or (tight and swaps_left):
            entering = _least_penalised(
                table, FREE if free else TIGHT, free if free else tight, penalties
            )
            if free:
                size += 1
                peak = max(peak, size)
            else:
                leaving = conflicting_member(table, entering)
                mark_tabu(table, leaving)
                swaps_left -= 1
            mark_member(table, entering)
        else:
            _end_round(table, penalties)
            size = 0
            swaps_left = _SWAPS_PER_ROUND
        free, tight = recount(table, entering, leaving)
    return step, peak
