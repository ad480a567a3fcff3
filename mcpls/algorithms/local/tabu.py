"""Tabu search without weights.

A step adds a free vertex if there is one, and else swaps a tight vertex for the member in its way.
When no swap is possible, or after a number of them, it makes a *kick*: it forces a vertex in and
evicts all members in its way. An evicted vertex is *tabu* for a while: no addition or swap may
bring it back.
"""

from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.local.tightness import (
    FREE,
    MEMBERS,
    TABU,
    TIGHT,
    Shape,
    TightnessTable,
    conflicting_member,
    drop,
    find_doubly_tight,
    mark_member,
    mark_tabu,
    pick,
    recount,
    shape_of,
    size_of,
    with_constant_shape,
    word_at,
)
from mcpls.algorithms.local.walks import Moves, Walk
from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.kernels.bits import ZERO, bit
from mcpls.kernels.rng import random_below


@dataclass(frozen=True, kw_only=True)
class Tabu(Walk):
    tenure: int  # a removed vertex is tabu until this many others are removed
    patience: int  # the mean number of swaps between kicks
    is_gentle: bool = True  # a kick evicts just two members if it can; else it takes any vertex

    def moves(self, n: int) -> Moves:
        # The tabu vertices, as a ring. The margins keep other threads out of its cache lines.
        removed = np.zeros(self.tenure + 16, np.int64)[8:-8]
        return lambda table, steps, goal: _walk(
            table, shape_of(table), removed, self.patience, self.is_gentle, steps, goal
        )


SEARCHES = (
    Tabu(name="calm tabu search", tenure=8, patience=80),  # for BHOSLIB
    Tabu(name="restless tabu search", tenure=2, patience=12),  # for random and code graphs
)
# Where conflicts are few, a walk can drift far on swaps alone, and kicks undo that.
DRIFTING = Tabu(name="drifting tabu search", tenure=8, patience=1000, is_gentle=False)


@inline
def _choose_kick(table: TightnessTable, is_gentle: bool) -> int:
    """Return a random vertex outside the set; for a gentle kick, one of tightness 2 if possible."""
    summary = find_doubly_tight(table) if is_gentle else ZERO
    if summary:
        return pick(table, TIGHT, summary)
    while True:
        v = random_below(table.rng, table.nobody)
        if not word_at(table, MEMBERS, v >> 6) & bit(v):
            return v


@inline
def _evict(table: TightnessTable, u: int, removed: Array, oldest: int) -> int:
    """Take the member u out and make it tabu, and release the vertex that was tabu longest.

    That vertex is `removed[oldest]`. Return the new value of `oldest`.
    """
    drop(table, TABU, removed[np.uint64(oldest)])
    mark_tabu(table, u)
    removed[np.uint64(oldest)] = u
    return oldest + 1 if oldest + 1 < len(removed) else 0


@hot_kernel
def _walk(
    table: TightnessTable,
    shape: Shape,
    removed: Array,
    patience: int,
    is_gentle: bool,
    steps: int,
    goal: int,
) -> tuple[int, int]:
    """Make up to `steps` moves, but stop at the size `goal`. Return the steps made and the peak."""
    table = with_constant_shape(table, shape)
    nobody = table.nobody
    size = peak = size_of(table, MEMBERS)
    free, tight = recount(table, nobody, nobody)
    swaps_left = patience
    oldest = step = 0
    while step < steps and size < min(goal, nobody):
        step += 1
        if free:
            entering = pick(table, FREE, free)
            leaving = nobody
            size += 1
            peak = max(peak, size)
        elif tight and swaps_left:
            entering = pick(table, TIGHT, tight)
            leaving = conflicting_member(table, entering)
            oldest = _evict(table, leaving, removed, oldest)
            swaps_left -= 1
        else:
            swaps_left = 1 + random_below(table.rng, 2 * patience)
            entering = _choose_kick(table, is_gentle)
            leaving = nobody
            size += 1
            # The last member to leave is recounted below, in one pass with the entering vertex.
            member = conflicting_member(table, entering)
            while member != nobody:
                if leaving != nobody:
                    recount(table, nobody, leaving)
                leaving = member
                oldest = _evict(table, leaving, removed, oldest)
                size -= 1
                member = conflicting_member(table, entering)
            peak = max(peak, size)
        mark_member(table, entering)
        free, tight = recount(table, entering, leaving)
    return step, peak
