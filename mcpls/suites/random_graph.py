"""Random graphs in which every edge exists independently with one probability.

A cell of the matrix is an edge if its own random 64-bit number is below a threshold. The first few
binary digits nearly always decide that, so the numbers are drawn digit by digit, for the 64 cells
of a word at once. A random bit of 1 means that a number differs from the threshold in this digit.

A graph's key is 63 bits of the SHA-256 of its seed, n, density and repeat. For word w of row v
below the diagonal, round t gives each cell one bit of mix(mix(key + v * GAMMA) + (64 w + t) *
GAMMA), as in SplitMix64. A cell is decided in the first round in which its bit is 1. It is an edge
if digit t after the binary point of the density is 1, where t counts from 0.

Users keep seeds in place of graphs, so the bits drawn here must never change.
"""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array, Word, inline, kernel
from mcpls.graph import DenseGraph
from mcpls.graph.matrix import empty_matrix, mirror_lower_triangle
from mcpls.kernels.bits import ALL, ONE, ZERO, bit, lowest_bit
from mcpls.kernels.lanes import WORDS, in_all_lanes, load, store
from mcpls.kernels.rng import GAMMA, mix, mix_lanes
from mcpls.support.seeds import derive_seed

_COMMON_DIGITS = 7  # drawn for a whole row in vector code; two words in five need more
_WORD_STRIDE = np.uint64(64 * int(GAMMA) % 2**64)  # each word owns 64 states of the generator


def random_graph(n: int, density: Decimal, repeat: int, seed: int) -> DenseGraph:
    if density == 1:
        return DenseGraph(empty_matrix(n)).complement()
    probability = Fraction(density)
    key = derive_seed("genrn", seed, n, probability, repeat)
    matrix = empty_matrix(n)
    _draw_lower_triangle(matrix, np.uint64(int(probability * 2**64)), np.uint64(key))
    mirror_lower_triangle(matrix)
    return DenseGraph(matrix)


@inline
def _compare_digit(threshold: Word, digit: int, state: Word, undecided: Word) -> tuple[Word, Word]:
    """Draw one more digit for the cells of a word whose numbers equal the threshold so far.

    Those are the bits of `undecided`. Return the cells that this digit puts below the threshold,
    and those that still equal it.
    """
    differing = undecided & mix(state + np.uint64(digit) * GAMMA)
    threshold_digit = threshold >> np.uint64(63 - digit) & ONE
    return differing & (ZERO - threshold_digit), undecided ^ differing


@inline
def _compare_digits(threshold: Word, digits: int, states: Any) -> tuple[Any, Any]:
    """Do what `_compare_digit` does for all of the first `digits`, and for eight words at once."""
    below = in_all_lanes(ZERO)
    undecided = in_all_lanes(ALL)
    for digit in range(digits):
        differing = undecided & mix_lanes(states + in_all_lanes(np.uint64(digit) * GAMMA))
        below |= differing & in_all_lanes(ZERO - (threshold >> np.uint64(63 - digit) & ONE))
        undecided ^= differing
    return below, undecided


@kernel
def _draw_lower_triangle(matrix: Array, threshold: Word, key: Word) -> None:
    """Set each bit whose own random 64-bit number is below `threshold`."""
    scratch = np.empty((4, matrix.shape[1] + WORDS), np.uint64)
    row, undecided, waiting, strides = scratch[0], scratch[1], scratch[2], scratch[3]
    for w in range(len(strides)):
        strides[w] = np.uint64(w) * _WORD_STRIDE
    digits = 64 - lowest_bit(threshold)  # where only zeros follow, no number can be lower
    for v in range(len(matrix)):
        words = (v >> 6) + 1
        digit = min(digits, _COMMON_DIGITS)
        row_key = mix(key + np.uint64(v) * GAMMA)
        for w in range(0, words, WORDS):
            below, equal = _compare_digits(
                threshold, digit, in_all_lanes(row_key) + load(strides, w)
            )
            store(row, w, below)
            store(undecided, w, equal)
        # The words that still have undecided cells get their further digits one at a time.
        count = 0
        for w in range(words):
            waiting[np.uint64(count)] = w
            count += undecided[w] != ZERO
        while count and digit < digits:
            before = count
            count = 0
            for i in range(before):
                at = waiting[i]
                waiting[np.uint64(count)] = at
                lower, undecided[at] = _compare_digit(
                    threshold, digit, row_key + at * _WORD_STRIDE, undecided[at]
                )
                row[at] |= lower
                count += undecided[at] != ZERO
            digit += 1
        row[v >> 6] &= bit(v) - ONE
        for w in range(words):
            matrix[v, w] = row[w]
