"""The *frame* of a root: the matrix in which the cliques of that root are searched.

Its columns, and its first rows, are the root's lower neighbours, the *members*. Further rows are
the *outsiders*: higher neighbours, which no clique of this root holds, but which can show that one
is not maximal. The matrix is a flat array of rows.
"""

from typing import NamedTuple

import numpy as np

from mcpls.algorithms.listing.ranks import Ranks
from mcpls.algorithms.weights import weight_of
from mcpls.compiling.jit import Array, as_int, helper, inline
from mcpls.kernels.bits import ONE, ZERO, bit, lowest_bit, popcount

_REMOVED = 1 << 30  # as a degree


class Frame(NamedTuple):
    matrix: Array
    members: Array  # the rank of each column
    numbers: Array  # the column of each rank, or -1
    degrees: Array  # this and the rest are scratch
    peeled: Array
    heaviest: Array  # by colour; all zero between calls


def new_frame(ranks: Ranks) -> Frame:
    n, members, outsiders = (
        len(ranks.vertices),
        np.diff(ranks.lower.starts),
        np.diff(ranks.higher.starts),
    )
    most_members = int(members.max(initial=0))
    return Frame(
        matrix=np.empty(
            int(((members + outsiders) * ((members + 63) >> 6)).max(initial=0)), np.uint64
        ),
        members=np.empty(most_members, np.int32),
        numbers=np.full(n, -1, np.int32),
        degrees=np.empty(most_members, np.int32),
        peeled=np.empty(most_members, np.int32),
        heaviest=np.zeros(most_members + 1, np.int64),
    )


@inline
def bound_of_members(
    ranks: Ranks, weights: Array | None, frame: Frame, size: int
) -> tuple[int, int, int]:
    """Bound the cliques of the members by the colouring of the whole graph.

    Return bounds on their size and on their value, and the largest weight of a member.
    """
    for i in range(size):
        u = as_int(frame.members[i])
        colour = np.uint32(ranks.colours[u])
        frame.heaviest[colour] = max(frame.heaviest[colour], weight_of(weights, u))
    colours = value = 0
    heaviest = 1
    for i in range(size):
        colour = np.uint32(ranks.colours[frame.members[i]])
        colours += frame.heaviest[colour] > 0
        value += frame.heaviest[colour]
        heaviest = max(heaviest, frame.heaviest[colour])
        frame.heaviest[colour] = 0
    return colours, value, heaviest


@inline
def _write_row(ranks: Ranks, frame: Frame, v: int, root: int, row: int, words: int) -> bool:
    """Write the members among the lower neighbours of v to a row. Return whether there are any."""
    first, end = ranks.lower.starts[v], ranks.lower.starts[v + 1]
    targets, numbers, matrix = ranks.lower.targets, frame.numbers, frame.matrix
    found = ZERO
    if words == 1:  # the row stays in a register, and no branch can be mispredicted
        for at in range(first, end):
            column = as_int(numbers[np.uint32(targets[np.uint64(at)])])
            found |= np.uint64(column >= 0) << np.uint64(column & 63)
        matrix[np.uint64(row)] = found
        return found != ZERO
    for w in range(words):
        matrix[np.uint64(row * words + w)] = ZERO
    for at in range(first, end):
        u = targets[np.uint64(at)]
        if u >= root:
            break
        column = as_int(numbers[np.uint32(u)])
        mask = np.uint64(column >= 0) << np.uint64(column & 63)
        matrix[np.uint64(row * words + (max(column, 0) >> 6))] |= mask
        found |= mask
    return found != ZERO


@helper
def write_rows(ranks: Ranks, frame: Frame, root: int, size: int, with_outsiders: bool) -> int:
    """Write the matrix of the first `size` members, and return its number of rows.

    An outsider that is adjacent to no member gets no row.
    """
    words, matrix = (size + 63) >> 6, frame.matrix
    for i in range(size):
        frame.numbers[frame.members[i]] = i
    first = ranks.higher.starts[root]
    outsiders = ranks.higher.starts[root + 1] - first if with_outsiders else 0
    rows = 0
    for i in range(size + outsiders):
        v = as_int(frame.members[i] if i < size else ranks.higher.targets[first + i - size])
        rows += _write_row(ranks, frame, v, root, rows, words) | (i < size)
    for i in range(size):
        frame.numbers[frame.members[i]] = -1
        for w in range(words):
            neighbours = matrix[np.uint64(i * words + w)]
            while neighbours:
                matrix[np.uint64((64 * w + lowest_bit(neighbours)) * words + (i >> 6))] |= bit(i)
                neighbours &= neighbours - ONE
    return rows


@inline
def peel_members(frame: Frame, size: int, least_degree: int) -> int:
    """Put the members in smallest-last order, and drop all that fall below `least_degree`.

    Their rows must be written, and are void afterwards. Return how many members stay.
    """
    words, degrees, matrix = (size + 63) >> 6, frame.degrees, frame.matrix
    for i in range(size):
        degree = 0
        for w in range(words):
            degree += popcount(matrix[np.uint64(i * words + w)])
        degrees[i] = degree
    kept = 0
    for place in range(size - 1, -1, -1):
        if not kept and place < least_degree:
            return 0
        least = np.int32(_REMOVED)
        for i in range(size):
            least = min(least, degrees[i])
        v = size - 1
        while degrees[v] != least:
            v -= 1
        if not kept and least >= least_degree:
            kept = place + 1
        frame.peeled[place], degrees[v] = frame.members[v], 2 * _REMOVED - 1
        for w in range(words):
            neighbours = matrix[np.uint64(v * words + w)]
            while neighbours:
                degrees[np.uint64(64 * w + lowest_bit(neighbours))] -= 1
                neighbours &= neighbours - ONE
    for i in range(kept):
        frame.members[i] = frame.peeled[i]
    return kept
