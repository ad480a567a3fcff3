"""A solution on a conflict matrix, and for every vertex the number of members in its way.

The counts are bit-sliced: plane p holds bit p of every count, so a few vector instructions update
512 counts. A *summary* of a set has bit w % 64 set if its word w is not zero; it lets a move find
a vertex without scanning the set.
"""

from typing import NamedTuple

import numpy as np

from mcpls.graph.matrix import aligned_words, write_complement
from mcpls.kernels.bits import (
    ZERO,
    discard,
    insert,
    lowest_bit,
    members_of,
    nth_bit,
    popcount,
    word_count,
)
from mcpls.kernels.jit import Array, Word, hot_kernel, inline
from mcpls.kernels.lanes import WORDS, load, no_lanes, occupied, store
from mcpls.kernels.rng import random_below, random_word

MEMBERS, OUTSIDE, TABU, FREE, TIGHT = range(5)  # the rows of Board.sets


class Board(NamedTuple):
    conflicts: Array  # padded rows, and a last, empty one that stands for nobody
    planes: Array  # [block of 512 vertices, plane, word]
    sets: Array
    rng: Array


def conflict_matrix(adjacency: Array) -> Array:
    n = len(adjacency)
    conflicts = aligned_words(n + 1, -(-word_count(n) // WORDS) * WORDS)
    write_complement(adjacency, conflicts)
    return conflicts


def empty_board(conflicts: Array, largest_count: int, rng: Array) -> Board:
    """No count may ever pass `largest_count`."""
    n, words = len(conflicts) - 1, conflicts.shape[1]
    planes = aligned_words(words // WORDS, max(2, largest_count.bit_length()), WORDS)
    sets = aligned_words(TIGHT + 1, words)
    sets[OUTSIDE] = np.packbits(np.arange(64 * words) < n, bitorder="little").view(np.uint64)
    return Board(conflicts, planes, sets, rng)


@inline
def nobody(board: Board) -> int:
    return len(board.conflicts) - 1


@inline
def recount(board: Board, entering: int, leaving: int) -> tuple[Word, Word]:
    """Update the counts and the sets FREE and TIGHT, and return the summaries of those.

    A free vertex is in conflict with no member, a tight one with exactly one. Neither is tabu.
    """
    conflicts, planes, sets, _ = board
    words, depth = conflicts.shape[1], planes.shape[1]
    free_summary = tight_summary = ZERO
    for w in range(0, words, WORDS):
        falling = load(conflicts, leaving * words + w)
        carry = load(conflicts, entering * words + w) ^ falling
        odd = load(planes, w * depth) ^ carry
        store(planes, w * depth, odd)
        carry &= ~odd ^ falling
        several = no_lanes()
        for at in range(w * depth + WORDS, (w + WORDS) * depth, WORDS):
            plane = load(planes, at) ^ carry
            store(planes, at, plane)
            carry &= ~plane ^ falling
            several |= plane
        few = load(sets, OUTSIDE * words + w) & ~load(sets, TABU * words + w) & ~several
        store(sets, FREE * words + w, few & ~odd)
        store(sets, TIGHT * words + w, few & odd)
        free_summary |= occupied(few & ~odd) << np.uint64(w & 63)
        tight_summary |= occupied(few & odd) << np.uint64(w & 63)
    return free_summary, tight_summary


@inline
def find_doubly_tight(board: Board) -> Word:
    """Put in TIGHT the vertices in conflict with exactly two members; return its summary."""
    _, planes, sets, _ = board
    words, depth = sets.shape[1], planes.shape[1]
    summary = ZERO
    for w in range(0, words, WORDS):
        found = load(sets, OUTSIDE * words + w) & ~load(sets, TABU * words + w)
        found &= ~load(planes, w * depth) & load(planes, w * depth + WORDS)
        for at in range(w * depth + 2 * WORDS, (w + WORDS) * depth, WORDS):
            found &= ~load(planes, at)
        store(sets, TIGHT * words + w, found)
        summary |= occupied(found) << np.uint64(w & 63)
    return summary


@inline
def pick(board: Board, which: int, summary: Word) -> int:
    """A random vertex of a set that is not empty: a random word of it, then a random bit."""
    bits = board.sets[which]
    draw = random_word(board.rng)
    w = _random_bit(summary, draw)
    if len(bits) > 64:
        w += 64 * random_below(board.rng, (len(bits) - w + 63) >> 6)
        while not bits[w]:
            w = w + 64 if w + 64 < len(bits) else w & 63
    return 64 * w + _random_bit(bits[np.uint64(w)], draw >> np.uint64(32))


@inline
def _random_bit(word: Word, draw: Word) -> int:
    return nth_bit(word, np.int64(draw & np.uint64(0xFFFFFFFF)) * popcount(word) >> 32)


@inline
def rival_of(board: Board, v: int) -> int:
    """A member in conflict with v, or nobody."""
    conflicts, _, sets, _ = board
    words = conflicts.shape[1]
    for first in range(0, words, 64):
        summary = ZERO
        for w in range(first, min(first + 64, words), WORDS):
            common = load(conflicts, v * words + w) & load(sets, MEMBERS * words + w)
            summary |= occupied(common) << np.uint64(w & 63)
        if summary:
            w = first + lowest_bit(summary)
            at = np.uint64(w)
            return 64 * w + lowest_bit(conflicts[np.uint64(v), at] & sets[MEMBERS, at])
    return nobody(board)


@inline
def mark_member(board: Board, v: int) -> None:
    insert(board.sets[MEMBERS], v)
    discard(board.sets[OUTSIDE], v)


@inline
def mark_outside(board: Board, v: int) -> None:
    discard(board.sets[MEMBERS], v)
    insert(board.sets[OUTSIDE], v)


@inline
def clear(board: Board) -> None:
    """Empty the solution and the tabu set."""
    _, planes, sets, _ = board
    for w in range(sets.shape[1]):
        sets[OUTSIDE, w] |= sets[MEMBERS, w]
        sets[MEMBERS, w] = sets[TABU, w] = ZERO
    for at in range(0, planes.size, WORDS):
        store(planes, at, no_lanes())


@hot_kernel
def place(board: Board, vertices: Array) -> None:
    """Make `vertices` the solution."""
    clear(board)
    for v in vertices:
        mark_member(board, v)
        recount(board, v, nobody(board))


def completed(board: Board) -> Array:
    """The solution, made maximal."""
    vertices = members_of(board.sets[MEMBERS])
    free = board.sets[OUTSIDE] & ~np.bitwise_or.reduce(board.planes, axis=1).reshape(-1)
    for v in members_of(free):
        if v in members_of(free):
            vertices = np.append(vertices, v)
            free &= ~board.conflicts[v]
    return vertices
