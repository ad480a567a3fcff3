"""Adjacency matrices: row v is the bitset of v's neighbours. Spare bits are always zero."""

import math

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline, kernel
from mcpls.kernels.bits import (
    ZERO,
    contains,
    count,
    discard,
    fill,
    insert,
    prefetch,
    word_count,
)
from mcpls.kernels.lanes import WORDS, in_all_lanes, load, store
from mcpls.support.machine import require_memory
from mcpls.support.pausable import Pausable

_UNALIGNED = 192  # up to this many vertices, no vector load fits into a row, so none is aligned
_BAND = 64  # rows that are symmetrised at a time, which limits the unpacked copy
_CELLS_PER_TURN = 1 << 21  # cells that are copied between two pauses


def matrix_bytes(n: int) -> int:
    return 8 * n * word_count(n)


def aligned_words(*shape: int) -> Array:
    """Return zeroed words that start at a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    words = np.zeros(size + 2 * WORDS, np.uint64)
    start = -words.ctypes.data // 8 % WORDS
    return words[start : start + size].reshape(shape)


def empty_matrix(n: int) -> Array:
    """Return the matrix of n vertices without edges, or raise `TooLargeError`."""
    if n <= _UNALIGNED:
        return np.zeros((n, word_count(n)), np.uint64)
    require_memory(matrix_bytes(n), f"the adjacency matrix of {n:,} vertices")
    return aligned_words(n, word_count(n))


def from_booleans(adjacent: Array) -> Array:
    """Return the bit matrix of a symmetric boolean array whose diagonal is false."""
    matrix = empty_matrix(len(adjacent))
    packed = np.packbits(adjacent, axis=1, bitorder="little")
    matrix.view(np.uint8)[:, : packed.shape[1]] = packed
    return matrix


def symmetrise(matrix: Array) -> bool:
    """Add the transpose to a matrix; return whether that changed it."""
    rows = matrix.view(np.uint8)
    changed = False
    for top in range(0, len(matrix), _BAND):
        columns = np.unpackbits(rows[:, top // 8 : (top + _BAND) // 8], axis=1, bitorder="little")
        band = rows[top : top + _BAND]
        mirrored = np.packbits(columns.T[: len(band)].copy(), axis=1, bitorder="little")
        band = band[:, : mirrored.shape[1]]
        changed = changed or bool((mirrored & ~band).any())
        band |= mirrored
    return changed


def complement(matrix: Array) -> Array:
    result = empty_matrix(len(matrix))
    write_complement(matrix, result)
    return result


def padded(matrix: Array) -> Array:
    """Return a copy whose rows are whole vectors, with an empty row at the end."""
    n, words = matrix.shape
    require_memory(matrix.nbytes, f"searching a matrix of {n:,} vertices")
    result = aligned_words(n + 1, math.ceil(words / WORDS) * WORDS)
    result[:n, :words] = matrix
    return result


def induced(matrix: Array, vertices: Array) -> Array:
    """Return the matrix of the subgraph on `vertices`, which are renumbered in their order."""
    result = empty_matrix(len(vertices))
    copy_induced_rows(matrix, vertices, result, 0, len(vertices))
    return result


def in_order(matrix: Array, order: Array) -> Pausable[Array]:
    """Return what `induced` does, with pauses on a large matrix."""
    n = len(order)
    rows_per_turn = 1 + _CELLS_PER_TURN // n
    ordered = empty_matrix(n)
    for done in range(0, n, rows_per_turn):
        copy_induced_rows(matrix, order, ordered, done, min(n, done + rows_per_turn))
        if done:
            yield
    return ordered


@kernel
def write_complement(matrix: Array, result: Array) -> None:
    """Write the complement of `matrix` to `result`, which may be the same array."""
    n, words = matrix.shape
    everyone = np.empty(words, np.uint64)
    fill(everyone, n)
    for v in range(n):
        for w in range(words):
            result[v, w] = everyone[w] & ~matrix[v, w]
        discard(result[v], v)


@hot_kernel
def copy_induced_rows(matrix: Array, vertices: Array, result: Array, start: int, stop: int) -> None:
    """Write the rows from `start` up to `stop` of the subgraph on `vertices` to `result`."""
    for i in range(start, stop):
        row = matrix[vertices[i]]
        for w in range(result.shape[1]):
            word = ZERO
            for j in range(64 * w, min(64 * w + 64, len(vertices))):
                word |= np.uint64(contains(row, vertices[j])) << np.uint64(j & 63)
            result[i, w] = word


@hot_kernel
def add_edges(matrix: Array, edges: Array) -> None:
    """Add the rows (u, v) of `edges` to the matrix in both directions, and skip loops."""
    for i in range(len(edges)):
        u, v = np.uint32(edges[i, 0]), np.uint32(edges[i, 1])
        if u != v:
            insert(matrix[u], edges[i, 1])
            insert(matrix[v], edges[i, 0])


@hot_kernel
def count_edges(matrix: Array) -> int:
    ends = 0
    for v in range(len(matrix)):
        ends += count(matrix[v])
    return ends // 2


@inline
def _transpose(tile: Array) -> None:
    """Transpose 64 x 64 bits, in each column of `tile`, by swapping ever smaller quadrants."""
    span = 32  # the side of a quadrant
    mask = np.uint64(0xFFFFFFFF)  # the columns of the left quadrants
    while span:
        shift = in_all_lanes(np.uint64(span))
        masks = in_all_lanes(mask)
        for pair in range(32):
            top = WORDS * (pair + (pair & -span))
            upper, lower = load(tile, top), load(tile, top + WORDS * span)
            moved = ((upper >> shift) ^ lower) & masks
            store(tile, top, upper ^ (moved << shift))
            store(tile, top + WORDS * span, lower ^ moved)
        span >>= 1
        mask ^= mask << np.uint64(span)


@kernel
def mirror_lower_triangle(matrix: Array) -> None:
    """Make symmetric a matrix that has bits below the diagonal only."""
    n, words = matrix.shape
    tile = np.empty((64, WORDS), np.uint64)
    # A strip of one cache line's width keeps the rows that it writes in the cache.
    for left in range(0, words, WORDS):
        for band in range(left, words):
            width = min(WORDS, band + 1 - left)
            for v in range(64 * band, 64 * band + 64):
                at = v * words + left
                prefetch(matrix, at + 64 * words)
                if v < n and width == WORDS:
                    store(tile, WORDS * (v & 63), load(matrix, at))
                    continue
                for column in range(width):
                    tile[v & 63, column] = matrix[v, left + column] if v < n else ZERO
            _transpose(tile)
            for column in range(width):
                top = 64 * (left + column)
                for i in range(min(64, n - top)):
                    matrix[np.uint64(top + i), np.uint64(band)] |= tile[i, column]
