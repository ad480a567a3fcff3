"""The current set of a local search on a bit matrix, with the tightness of every vertex.

The tightness is the number of members that a vertex is in conflict with. These counts are stored as
bit planes: plane p holds bit p of every count, so a few vector instructions update 512 counts.

A *summary* of a bitset has bit w % 64 set if the bitset's word w is not zero. It lets a move find a
vertex without scanning the bitset.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from mcpls.compiling.jit import Array, Word, as_int, hot_kernel, inline
from mcpls.graph.matrix import aligned_words
from mcpls.kernels.bits import ZERO, bit, lowest_bit, members_of, nth_bit, popcount
from mcpls.kernels.lanes import WORDS, in_all_lanes, load, occupied, store
from mcpls.kernels.rng import random_below, random_word

# The rows of `TightnessTable.sets`. Each is a bitset of vertices.
MEMBERS = 0
OUTSIDE = 1  # the vertices that are not members
TABU = 2  # those that may not enter for now
FREE = 3  # those outside that are not tabu and have a tightness of 0
TIGHT = 4  # the same with a tightness of 1
PLANES = 5  # the first of the bit planes

USUAL_DEPTH = 7  # the fewest planes, so that all sets of up to 127 vertices share compiled code
WIDEST_UNROLLED = 32  # words in a row; each width up to here gets a kernel of its own
# A tuple with one item for each 512 vertices, or an empty one for any size. Only its length counts:
# that is part of its type, so Numba compiles a kernel for each, with the width as a constant.
Shape: TypeAlias = tuple[int, ...]


class TightnessTable(NamedTuple):
    """A set and the tightness of each vertex. `conflicts` and `sets` are flat, `words` to a row."""

    conflicts: Array  # the padded matrix
    sets: Array  # the rows from MEMBERS to TIGHT, and then the planes
    rng: Array
    nobody: int  # the number of vertices; as a vertex, it has the empty last row of the matrix
    words: int
    depth: int  # the number of planes


def empty_table(conflicts: Array, largest_count: int, rng: Array) -> TightnessTable:
    """Return the table of the empty set, for a tightness that never passes `largest_count`."""
    n = len(conflicts) - 1
    words = conflicts.shape[1]
    depth = max(USUAL_DEPTH, largest_count.bit_length())
    sets = aligned_words(PLANES + depth, words)
    sets[OUTSIDE] = np.packbits(np.arange(64 * words) < n, bitorder="little").view(np.uint64)
    return TightnessTable(conflicts.reshape(-1), sets.reshape(-1), rng, n, words, depth)


def completed(table: TightnessTable) -> Array:
    """Return the members and enough free vertices for a maximal set, without changing the table."""
    sets = table.sets.reshape(-1, table.words)
    conflicts = table.conflicts.reshape(-1, table.words)
    vertices = members_of(sets[MEMBERS])
    free = sets[OUTSIDE] & ~np.bitwise_or.reduce(sets[PLANES:])
    while free.any():
        v = members_of(free)[0]
        vertices = np.append(vertices, v)
        free &= ~conflicts[v]
        free[v >> 6] ^= np.uint64(1 << int(v & 63))
    return vertices


def shape_of(table: TightnessTable) -> Shape:
    """Return the `Shape` to pass to a kernel together with this table."""
    is_usual = table.depth == USUAL_DEPTH and table.words <= WIDEST_UNROLLED
    return (0,) * (table.words // WORDS) if is_usual else ()


@inline
def with_constant_shape(table: TightnessTable, shape: Shape) -> TightnessTable:
    """Return the same table with its sizes as constants, so that LLVM can unroll its loops."""
    words = WORDS * len(shape) if len(shape) else table.words
    depth = as_int(USUAL_DEPTH) if len(shape) else table.depth
    return TightnessTable(table.conflicts, table.sets, table.rng, table.nobody, words, depth)


@inline
def word_at(table: TightnessTable, which: int, w: int) -> Word:
    """Return word w of the row `which`, such as MEMBERS."""
    return table.sets[np.uint64(which * table.words + w)]


@inline
def put(table: TightnessTable, which: int, v: int) -> None:
    """Add vertex v to the row `which`."""
    table.sets[np.uint64(which * table.words + (v >> 6))] |= bit(v)


@inline
def drop(table: TightnessTable, which: int, v: int) -> None:
    """Remove vertex v from the row `which`."""
    table.sets[np.uint64(which * table.words + (v >> 6))] &= ~bit(v)


@inline
def size_of(table: TightnessTable, which: int) -> int:
    """Return the number of vertices in the row `which`."""
    size = 0
    for w in range(table.words):
        size += popcount(word_at(table, which, w))
    return size


@inline
def mark_member(table: TightnessTable, v: int) -> None:
    """Make v a member. The tightness is not updated until `recount` is called."""
    put(table, MEMBERS, v)
    drop(table, OUTSIDE, v)


@inline
def mark_tabu(table: TightnessTable, member: int) -> None:
    """Take a member out and make it tabu. The tightness is not updated until `recount`."""
    drop(table, MEMBERS, member)
    put(table, OUTSIDE, member)
    put(table, TABU, member)


@inline
def recount(table: TightnessTable, entering: int, leaving: int) -> tuple[Word, Word]:
    """Update the tightness for one vertex that enters and one that leaves. Each may be `nobody`.

    Also bring the rows FREE and TIGHT up to date, and return their summaries.
    """
    conflicts, sets, _, _, words, depth = table
    free_summary = tight_summary = ZERO
    for w in range(0, words, WORDS):
        # A ripple adder: a count changes where the two rows differ, and falls where `leaving` has
        # the bit. A rising count carries past a 1, and a falling one borrows past a 0.
        falling = load(conflicts, leaving * words + w)
        carry = load(conflicts, entering * words + w) ^ falling
        odd = load(sets, PLANES * words + w) ^ carry
        store(sets, PLANES * words + w, odd)
        carry &= ~odd ^ falling
        several = in_all_lanes(ZERO)  # the vertices with a tightness of 2 or more
        for p in range(PLANES + 1, PLANES + depth):
            plane = load(sets, p * words + w) ^ carry
            store(sets, p * words + w, plane)
            carry &= ~plane ^ falling
            several |= plane
        few = load(sets, OUTSIDE * words + w) & ~load(sets, TABU * words + w) & ~several
        store(sets, FREE * words + w, few & ~odd)
        store(sets, TIGHT * words + w, few & odd)
        free_summary |= occupied(few & ~odd) << np.uint64(w & 63)
        tight_summary |= occupied(few & odd) << np.uint64(w & 63)
    return free_summary, tight_summary


@inline
def find_doubly_tight(table: TightnessTable) -> Word:
    """Overwrite TIGHT with the vertices of tightness 2 that are not tabu; return its summary."""
    _, sets, _, _, words, depth = table
    summary = ZERO
    for w in range(0, words, WORDS):
        found = load(sets, OUTSIDE * words + w) & ~load(sets, TABU * words + w)
        found &= ~load(sets, PLANES * words + w) & load(sets, (PLANES + 1) * words + w)
        for p in range(PLANES + 2, PLANES + depth):
            found &= ~load(sets, p * words + w)
        store(sets, TIGHT * words + w, found)
        summary |= occupied(found) << np.uint64(w & 63)
    return summary


@inline
def pick(table: TightnessTable, which: int, summary: Word) -> int:
    """Return a random vertex of the row `which`, which has this summary and is not empty.

    It takes a random word that is not zero and then a random bit, so the choice is not uniform.
    """
    draw = random_word(table.rng)
    w = _random_bit(summary, draw)
    if table.words > 64:  # a bit of the summary then stands for several words
        w += 64 * random_below(table.rng, (table.words - w + 63) >> 6)
        while not word_at(table, which, w):
            w = w + 64 if w + 64 < table.words else w & 63
    return 64 * w + _random_bit(word_at(table, which, w), draw >> np.uint64(32))


@inline
def _random_bit(word: Word, draw: Word) -> int:
    """Return the place of one of the set bits of `word`, chosen by the low 32 bits of `draw`."""
    return nth_bit(word, as_int(draw & np.uint64(0xFFFFFFFF)) * popcount(word) >> 32)


@inline
def conflicting_member(table: TightnessTable, v: int) -> int:
    """Return a member that is in conflict with v, or `nobody` if there is none."""
    conflicts, sets, _, nobody, words, _ = table
    summary = ZERO
    for w in range(0, words, WORDS):
        common = load(conflicts, v * words + w) & load(sets, MEMBERS * words + w)
        summary |= occupied(common) << np.uint64(w & 63)
    if not summary:
        return nobody
    w = lowest_bit(summary)
    while words > 64 and not conflicts[v * words + w] & word_at(table, MEMBERS, w):
        w += 64
    return 64 * w + lowest_bit(conflicts[np.uint64(v * words + w)] & word_at(table, MEMBERS, w))


@inline
def clear(table: TightnessTable) -> None:
    """Empty the set, and make no vertex tabu."""
    _, sets, _, _, words, depth = table
    for w in range(0, words, WORDS):
        everyone = load(sets, OUTSIDE * words + w) | load(sets, MEMBERS * words + w)
        for which in range(PLANES + depth):
            store(sets, which * words + w, in_all_lanes(ZERO))
        store(sets, OUTSIDE * words + w, everyone)


@hot_kernel
def place(table: TightnessTable, vertices: Array) -> None:
    """Replace the set with `vertices`, and make no vertex tabu."""
    clear(table)
    for v in vertices:
        mark_member(table, v)
        recount(table, v, table.nobody)
