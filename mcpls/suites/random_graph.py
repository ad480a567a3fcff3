"""Random graphs in which every edge exists independently with one probability.

Users keep seeds in place of graphs, so the bits drawn here must never change.
"""

from decimal import Decimal
from fractions import Fraction

import numpy as np

from mcpls.graph import DenseGraph
from mcpls.graph.matrix import empty_matrix, mirror_lower_triangle
from mcpls.kernels.bits import ALL, ONE, ZERO, bit
from mcpls.kernels.jit import Array, Word, inline, kernel
from mcpls.kernels.rng import GAMMA, mix
from mcpls.seeds import derive_seed

_COMMON_DIGITS = 9  # drawn for a whole row in vector code; one word in eight needs more
_WORD_STRIDE = np.uint64(64 * int(GAMMA) % 2**64)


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
    """Draw one binary digit of 64 random numbers that equal the threshold so far.

    Returns those that now are below it, and those that still equal it.
    """
    differing = undecided & mix(state + np.uint64(digit) * GAMMA)
    threshold_digit = threshold >> np.uint64(63 - digit) & ONE
    return differing & (ZERO - threshold_digit), undecided ^ differing


@kernel
def _draw_lower_triangle(matrix: Array, threshold: Word, key: Word) -> None:
    """Set each bit whose own random 64-bit number is below `threshold`."""
    undecided = np.empty(matrix.shape[1], np.uint64)
    for v in range(len(matrix)):
        row, words = matrix[v], (v >> 6) + 1
        row_key = mix(key + np.uint64(v) * GAMMA)
        for w in range(words):
            undecided[w] = ALL
        for digit in range(_COMMON_DIGITS):
            for w in range(words):
                state = row_key + np.uint64(w) * _WORD_STRIDE
                below, undecided[w] = _compare_digit(threshold, digit, state, undecided[w])
                row[w] |= below
        for w in range(words):
            digit, state = _COMMON_DIGITS, row_key + np.uint64(w) * _WORD_STRIDE
            while undecided[w] and digit < 64:
                below, undecided[w] = _compare_digit(threshold, digit, state, undecided[w])
                row[w] |= below
                digit += 1
        row[v >> 6] &= bit(v) - ONE
