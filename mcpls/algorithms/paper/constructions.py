"""The five greedy constructions. Each takes a matrix and returns a clique as a bitset.

A function that ends in `_in` works in arrays that it is given, which is far quicker to compile.
"""

from typing import Any

import numpy as np

from mcpls.compiling.jit import Array, as_int, inline, subroutine
from mcpls.kernels.bits import (
    ONE,
    ZERO,
    bit,
    count,
    count_common,
    discard,
    fill,
    insert,
    intersect,
    list_members,
    list_word,
    lowest_bit,
    popcount,
    prefetch,
)
from mcpls.kernels.column_sums import DIGITS, subtract_zeros
from mcpls.kernels.counters import (
    RETIRED,
    crosswise,
    decrement,
    decrement_all,
    first_crosswise,
    first_least,
    retire_all,
)
from mcpls.kernels.lanes import WORDS, in_all_lanes, lane_counts, lane_sum, load, occupied, store

_STREAM_WORDS = 512  # a pass over the matrix asks for its words this far ahead
_LOW_HALF = (1 << 32) - 1
# LD_BIN either lowers its counters by each row that it drops, or counts the other rows afresh.
_UPDATE_COST = 4  # of lowering them by one row, in rows that are counted afresh
_SUMMED_COST = 1  # the same, where the dropped rows are added up first
# The others are for SD_WON.
_STRETCH_WORDS = 64  # of a row are handled at a time; the next vertex is sought from such a stretch
_PREFETCHED_WORDS = 128  # of a row are asked for in advance, since it is rarely in the cache
_CLIPPED = 255  # the largest value of a byte
_REMOVALS_PER_ROUND = 127  # half of a byte is room for the least degree to fall, and half to rise
_REMOVED = 2**31 - 1  # as a degree, which is then never the smallest


@inline
def keep_first_fit(adjacency: Array, vertices: Array) -> None:
    """Shrink a set to a clique: each vertex in turn, if still there, drops its non-neighbours."""
    words = len(vertices)
    odd_words = words % WORDS  # the others make whole vectors
    w = 0
    while w < words:
        if w + WORDS <= words:
            filled = occupied(load(vertices, w))
            w += lowest_bit(filled) if filled else WORDS
            if not filled:
                continue
        pending, taken = vertices[np.uint64(w)], ZERO
        # A vector may cover earlier words too. Their vertices are adjacent to all that come later.
        first_vector = max(odd_words, w + 1 - (w + 1 - odd_words) % WORDS)
        while pending:
            v = 64 * w + lowest_bit(pending)
            taken |= bit(v)
            pending &= adjacency[np.uint64(v), np.uint64(w)]
            for later in range(w + 1, odd_words):
                vertices[np.uint64(later)] &= adjacency[np.uint64(v), np.uint64(later)]
            for at in range(first_vector, words, WORDS):
                store(vertices, at, load(vertices, at) & load(adjacency, v * words + at))
        vertices[np.uint64(w)] = taken
        w += 1


@subroutine
def complete(adjacency: Array, clique: Array) -> None:
    """Complete(Q): while some vertex is adjacent to all of Q, add the first such vertex."""
    complete_in(adjacency, clique, np.empty(len(clique), np.uint64))


@inline
def complete_in(adjacency: Array, clique: Array, free: Array) -> None:
    """Do the work of `complete`, with the bitset `free` as scratch."""
    fill(free, len(adjacency))
    for w in range(len(clique)):
        members = clique[w]
        while members:
            intersect(free, adjacency[64 * w + lowest_bit(members)])
            members &= members - ONE
    keep_first_fit(adjacency, free)
    for w in range(len(clique)):
        clique[w] |= free[w]


@inline
def fv_bio_in(adjacency: Array, clique: Array) -> None:
    """Go through the vertices in order, and add each that is adjacent to all chosen."""
    fill(clique, len(adjacency))
    keep_first_fit(adjacency, clique)


@subroutine
def sd_won(adjacency: Array) -> Array:
    """While the vertices left are no clique, remove the one of smallest degree among them.

    Only degrees near the smallest matter soon. So a round of removals works on one byte for each
    vertex, its degree above a floor clipped to 255, and then carries the changes over.
    """
    n, words = adjacency.shape
    left = np.empty(words, np.uint64)
    fill(left, n)
    degrees = np.empty(64 * words, np.int32)  # in the order of the counters
    for v in range(len(degrees)):
        degrees[np.uint64(crosswise(v))] = count(adjacency[v]) if v < n else _REMOVED
    buffer = np.empty(64 * words + 64, np.uint8)
    start = -np.int64(buffer.ctypes.data) & 63  # of a cache line
    above = buffer[start : start + 64 * words]
    size = n
    while size:
        floor = _clip_degrees(degrees, above)
        least = np.uint8(_REMOVALS_PER_ROUND)
        first = as_int(0)
        for removed in range(_REMOVALS_PER_ROUND):
            if least >= _CLIPPED - removed:  # a clipped degree may be as small by now
                break
            if floor + least == size - 1:
                return left
            v = first_crosswise(above, least, first)
            discard(left, v)
            size -= 1
            degrees[crosswise(v)] = _REMOVED
            above[crosswise(v)] = _CLIPPED
            least, first = _lower_neighbours(above, adjacency[v])
        for v in range(len(degrees)):
            degrees[v] -= _clipped(degrees[v], floor) - above[v]
    return left


@inline
def _lower_neighbours(above: Array, row: Array) -> tuple[Any, int]:
    """Lower the counters of the vertices in `row` by one.

    Return the least of all counters, and the number of a word at or shortly before the first vertex
    that has it.
    """
    least, first = np.uint8(_CLIPPED), 0
    for line in range(0, min(_PREFETCHED_WORDS, len(row)), 8):
        prefetch(row, line)
    for w in range(0, len(row), _STRETCH_WORDS):
        ahead = w + _PREFETCHED_WORDS
        for line in range(ahead, min(ahead + _STRETCH_WORDS, len(row)), 8):
            prefetch(row, line)
        here = decrement_all(above, row, w, min(w + _STRETCH_WORDS, len(row)))
        if here < least:
            least, first = here, w
    return least, first


@inline
def _clipped(degree: Any, floor: int) -> Any:
    """Return a degree's height above the floor, up to `_CLIPPED`.

    It computes in 32 bits, of which a vector holds twice as many as of 64.
    """
    return np.int32(min(np.int32(degree), np.int32(floor + _CLIPPED)) - floor)


@inline
def _clip_degrees(degrees: Array, above: Array) -> int:
    """Return a floor that no degree falls below within a round, and fill `above` for it."""
    least = np.int32(_REMOVED)
    for v in range(len(degrees)):
        least = min(least, degrees[v])
    floor = int(least) - _REMOVALS_PER_ROUND
    for v in range(len(degrees)):
        above[v] = _clipped(degrees[v], floor)
    return floor


@subroutine
def ld_bio(adjacency: Array) -> Array:
    """By falling degree in the whole graph, add each vertex that is adjacent to all chosen.

    Taking the best remaining candidate each time gives the same clique without a sort.
    """
    n, words = adjacency.shape
    clique = np.zeros(words, np.uint64)
    _ld_bio_in(adjacency, clique, np.empty(words, np.uint64), np.empty(n, np.int32))
    return clique


@inline
def _ld_bio_in(adjacency: Array, clique: Array, candidates: Array, degrees: Array) -> None:
    n, words = adjacency.shape
    fill(candidates, n)
    # A degree stands above the inverted vertex, so that one maximum finds the first of the largest.
    best = 0
    for v in range(n):
        degree = _degree(adjacency, v)
        degrees[np.uint64(v)] = degree
        best = max(best, degree << 32 | (_LOW_HALF - v))
    while best:
        v = _LOW_HALF - (best & _LOW_HALF)
        insert(clique, v)
        best = 0
        for w in range(words):
            left = candidates[w] & adjacency[np.uint64(v), w]
            candidates[w] = left
            while left:
                u = 64 * w + lowest_bit(left)
                left &= left - ONE
                best = max(best, as_int(degrees[np.uint64(u)]) << 32 | (_LOW_HALF - u))


@inline
def _degree(adjacency: Array, v: int) -> int:
    """Count a row by whole vectors. The compiler's own loop would leave most short rows scalar."""
    words = adjacency.shape[1]
    odd_words = words % WORDS
    counts = in_all_lanes(ZERO)
    for at in range(v * words + odd_words, (v + 1) * words, WORDS):
        prefetch(adjacency, at + _STREAM_WORDS)
        counts = counts + lane_counts(load(adjacency, at))
    degree = lane_sum(counts)
    for w in range(odd_words):
        degree += popcount(adjacency[np.uint64(v), np.uint64(w)])
    return degree


@subroutine
def ld_bin(adjacency: Array) -> Array:
    """Add the candidate with most neighbours among the candidates; keep only its neighbours."""
    n, words = adjacency.shape
    clique = np.zeros(words, np.uint64)
    candidates, misses = np.empty(words, np.uint64), np.empty(64 * words, np.uint32)
    listed, sums = np.empty(n, np.int32), np.empty(DIGITS * (words + WORDS), np.uint64)
    ld_bin_in(adjacency, clique, candidates, misses, listed, sums)
    return clique


@inline
def ld_bin_in(
    adjacency: Array,
    clique: Array,
    candidates: Array,
    misses: Array,
    listed: Array,
    sums: Array | None,
) -> None:
    """Do the work of `ld_bin`, and put the result in `clique`, which must be empty.

    The other arrays are scratch. `misses` counts for each candidate the candidates that it is not
    adjacent to, and is huge for other vertices. If `sums` is None, the function takes longer on
    large dense graphs, and less time to compile.
    """
    n, words = adjacency.shape
    fill(candidates, n)
    retire_all(misses)
    cost = _UPDATE_COST if sums is None or words < WORDS else _SUMMED_COST
    size = dropped = n
    while size:
        if cost * dropped < size:
            summed = 0 if sums is None else subtract_zeros(misses, adjacency, listed, dropped, sums)
            for i in range(summed, dropped):
                for w in range(words):
                    decrement(misses, w, ~adjacency[listed[i], w])
        else:
            for v in listed[: list_members(candidates, listed)]:
                misses[v] = size - count_common(adjacency[v], candidates)
        best = first_least(misses)
        insert(clique, best)
        dropped = 0
        for w in range(words):
            dropped = list_word(candidates[w] & ~adjacency[best, w], w, listed, dropped)
        intersect(candidates, adjacency[best])
        for v in listed[:dropped]:
            misses[v] = RETIRED
        size -= dropped
