"""Giving a node's candidates a matrix of their own.

Its rows are shorter, which makes every node below cheaper. Its vertices can also be put in
smallest-last order, in which greedy colouring tends to need fewer colours.
"""

import numpy as np

from mcpls.algorithms.exact.tree import AT_ROOT, Tree
from mcpls.compiling.jit import Array, Word, as_int, inline
from mcpls.kernels.bits import ALL, ONE, bit, discard, fill, list_members, lowest_bit, popcount

# A key holds a candidate's number of conflicts above its position in `Tree.listed`, so that one
# maximum finds both. This many bits hold any position in a node that is renumbered.
_POSITION_BITS = 12


@inline
def renumber(matrix: Array, tree: Tree, depth: int) -> None:
    """Number a node's candidates from 0, and switch the node from `matrix` to their own matrix."""
    level, candidates = tree.levels[depth], tree.candidates[depth]
    size = list_members(candidates[: level.words], tree.listed)
    for i in range(size):
        tree.new_numbers[np.uint64(tree.listed[i])] = i
    if tree.state[0].may_sort:
        _number_smallest_last(matrix, tree, depth, size)
    _write_matrix(matrix, tree, depth, size)
    fill(candidates[: level.words], size)


@inline
def _number_smallest_last(matrix: Array, tree: Tree, depth: int, size: int) -> None:
    """Give the highest free number to the candidate with most conflicts among those left.

    Until a candidate gets its number, `new_numbers` holds its position in `listed`.
    """
    words, candidates = tree.levels[depth].words, tree.candidates[depth]
    listed, keys, new_numbers, unplaced = tree.listed, tree.keys, tree.new_numbers, tree.unplaced
    for i in range(size):
        v = as_int(listed[i])
        conflicts = 0
        for w in range(words):
            conflicts += popcount(candidates[w] & ~matrix[np.uint64(v * words + w)])
        keys[i] = conflicts << _POSITION_BITS | i
    for w in range(words):
        unplaced[w] = candidates[w]
    for number in range(size - 1, -1, -1):
        largest_key: Word = np.int32(0)
        for i in range(size):
            largest_key = max(largest_key, keys[i])
        position = largest_key & ((1 << _POSITION_BITS) - 1)
        keys[position] = -1
        v = as_int(listed[position])
        discard(unplaced, v)
        new_numbers[np.uint64(v)] = number
        for w in range(words):
            rivals = unplaced[w] & ~matrix[np.uint64(v * words + w)]
            while rivals:
                u = np.uint64(64 * w + lowest_bit(rivals))
                keys[np.uint64(new_numbers[u])] -= 1 << _POSITION_BITS
                rivals &= rivals - ONE


@inline
def _write_matrix(matrix: Array, tree: Tree, depth: int, size: int) -> None:
    """Put the candidates' root numbers and their new matrix in the pool, and point the level there.

    The rows start full and the conflicts are cleared, since those are few in a dense graph.
    """
    level, candidates, pool = tree.levels[depth], tree.candidates[depth], tree.pool
    words, new_numbers = level.words, tree.new_numbers
    new_words = (size + 63) >> 6
    ids_at = level.pool_end
    matrix_at = ids_at + size
    pool_end = matrix_at + size * new_words
    for at in range(matrix_at, pool_end):
        pool[np.uint64(at)] = ALL
    for i in range(size):
        v = as_int(tree.listed[i])
        number = new_numbers[np.uint64(v)]
        root_id = np.uint64(v) if level.ids_at == AT_ROOT else pool[np.uint64(level.ids_at + v)]
        pool[np.uint64(ids_at + number)] = root_id
        row = matrix_at + number * new_words
        for w in range(words):
            rivals = candidates[w] & ~matrix[np.uint64(v * words + w)]
            while rivals:
                u = as_int(new_numbers[np.uint64(64 * w + lowest_bit(rivals))])
                pool[np.uint64(row + (u >> 6))] &= ~bit(u)
                rivals &= rivals - ONE
    level.words = new_words
    level.ids_at = ids_at
    level.matrix_at = matrix_at
    level.pool_end = pool_end
