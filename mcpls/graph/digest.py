"""A hash of a graph's edges that does not depend on the form in which they are stored.

It is the sum of a hash of each word of the adjacency matrix that is not zero. Stored runs are
matched by it, so it must never change.
"""

import numpy as np

from mcpls.compiling.jit import Array, Word, hot_kernel, inline
from mcpls.graph import DenseGraph, Graph
from mcpls.graph.lists import Lists
from mcpls.kernels.bits import ZERO, insert, word_count
from mcpls.kernels.rng import mix


def edge_digest(graph: Graph) -> int:
    """Return 64 bits that tell this graph's edges from any others."""
    if isinstance(graph, DenseGraph):
        return int(_digest_of_matrix(graph.matrix()))
    return int(_digest_of_lists(graph.lists(), np.zeros(word_count(graph.n), np.uint64)))


@inline
def _digest_of_word(v: int, w: int, word: Word) -> Word:
    """Return the hash of `word` as word w of row v. A word of zeros adds nothing."""
    place = np.uint64(v) << np.uint64(32) | np.uint64(w)
    return mix(mix(place) ^ mix(word)) if word else ZERO


@hot_kernel
def _digest_of_matrix(matrix: Array) -> Word:
    total = ZERO
    for v in range(matrix.shape[0]):
        for w in range(matrix.shape[1]):
            total += _digest_of_word(v, w, matrix[v, w])
    return total


@hot_kernel
def _digest_of_lists(lists: Lists, row: Array) -> Word:
    """Return the digest by building each row of the matrix in `row`, which must be all zero."""
    total = ZERO
    for v in range(len(lists.starts) - 1):
        neighbours = lists.targets[lists.starts[v] : lists.starts[v + 1]]
        for u in neighbours:
            insert(row, u)
        for u in neighbours:
            total += _digest_of_word(v, u >> 6, row[u >> 6])
            row[u >> 6] = ZERO
    return total
