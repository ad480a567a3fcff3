"""A plain branch and bound, in one call, for graphs on which a plan would only cost time.

A set of vertices is a pair of words: `low` for the vertices 0 to 63, and `high` for the others. The
bound is a greedy colouring, in which a vertex's weight may be split among several classes.
"""

import numpy as np

from mcpls.algorithms.weights import weight_of
from mcpls.compiling.jit import Array, Word, hot_kernel, inline
from mcpls.graph.weights import MOST_WEIGHT
from mcpls.kernels.bits import ONE, ZERO, bit, lowest_bit

MOST_VERTICES = 128  # a set is two words
_WORK_AS_NUMBERED = 100_000  # about as long as it takes to find a better order of the vertices
_MOST_WORK = 1_000_000  # a few milliseconds, after which a plan is worth its cost
# One allocation is quicker than many. So the scratch array is cut into rows, which have an item for
# each depth or vertex. The stack of branches comes after them.
_ROW = MOST_VERTICES + 2
_ROWS = 8
_NO_ANSWER = -1


def solve_small(adjacency: Array, weights: Array | None, margin: int) -> Array | None:
    """Return the heaviest clique, or None if the proof takes too long.

    A positive `margin` is for rounded weights. The result is then also None unless the clique
    outweighs every other maximal clique by at least that much.
    """
    n = len(adjacency)
    scratch = np.empty(_ROWS * _ROW + n * (n + 1), np.int64)
    size = _search(adjacency, weights, margin, scratch, _WORK_AS_NUMBERED)
    if size != _NO_ANSWER:
        return scratch[:size]
    order, reordered = _smallest_last(adjacency)
    weights = None if weights is None else weights[order]
    size = _search(reordered, weights, margin, scratch, _MOST_WORK)
    return None if size == _NO_ANSWER else order[scratch[:size]]


def _smallest_last(adjacency: Array) -> tuple[Array, Array]:
    """Return an order in which colourings are tight, and the matrix in that order.

    This is NumPy and no kernel, so that a first command has nothing more to compile.
    """
    n = len(adjacency)
    bits = np.unpackbits(adjacency.view(np.uint8), axis=1, bitorder="little")
    degrees = bits[:, :n].sum(axis=1, dtype=np.int64)
    order = np.empty(n, np.int64)
    for place in reversed(range(n)):
        v = order[place] = degrees.argmin()
        degrees -= bits[v, :n]
        degrees[v] = 2 * n
    bits[:, :n] = bits[order][:, order]
    return order, np.packbits(bits, axis=1, bitorder="little").view(np.uint64)


@inline
def _neighbours(adjacency: Array, v: int) -> tuple[Word, Word]:
    row = np.uint64(v)
    high = adjacency[row, 1] if len(adjacency) > 64 else ZERO
    return adjacency[row, 0], high


@inline
def _pop(low: Word, high: Word) -> tuple[int, Word, Word]:
    """Return the first vertex of a set, and the set without it."""
    if low:
        return lowest_bit(low), low & (low - ONE), high
    return 64 + lowest_bit(high), low, high & (high - ONE)


@inline
def _without(low: Word, high: Word, v: int) -> tuple[Word, Word]:
    return (low & ~bit(v), high) if v < 64 else (low, high & ~bit(v))


@inline
def _colour(
    adjacency: Array, weights: Array | None, low: Word, high: Word, scratch: Array, end: int
) -> int:
    """Colour a set, push its vertices on the stack at `end`, and return the stack's new end.

    A class weighs the least weight that any of its vertices has left uncovered. A vertex is pushed
    once its classes cover its weight. The next item on the stack is the weight of all classes so
    far, which bounds the cliques among the vertices pushed up to then.
    """
    residuals = scratch[6 * _ROW : 7 * _ROW]  # the weight of each vertex that is not yet covered
    members = scratch[7 * _ROW : 8 * _ROW]  # of the current class
    open_low, open_high = low, high
    while open_low | open_high:
        v, open_low, open_high = _pop(open_low, open_high)
        residuals[np.uint64(v)] = weight_of(weights, v)
    bound = 0
    while low | high:
        open_low, open_high = low, high
        size = 0
        lightest = MOST_WEIGHT
        while open_low | open_high:
            v, open_low, open_high = _pop(open_low, open_high)
            row_low, row_high = _neighbours(adjacency, v)
            open_low, open_high = open_low & ~row_low, open_high & ~row_high
            members[np.uint64(size)] = v
            size += 1
            lightest = min(lightest, residuals[np.uint64(v)])
        bound += lightest
        for i in range(size):
            v = members[np.uint64(i)]
            residuals[np.uint64(v)] -= lightest
            if not residuals[np.uint64(v)]:
                low, high = _without(low, high, v)
                scratch[np.uint64(end)] = v
                scratch[np.uint64(end + 1)] = bound
                end += 2
    return end


@hot_kernel
def _search(
    adjacency: Array, weights: Array | None, margin: int, scratch: Array, most_work: int
) -> int:
    """Put the best clique at the start of `scratch`, and return its size or `_NO_ANSWER`."""
    best_clique = scratch[:_ROW]
    # For each depth, these hold the vertex that is being tried, the value of the clique above it,
    # where its branches start on the stack, and its candidates.
    path = scratch[_ROW : 2 * _ROW]
    values = scratch[2 * _ROW : 3 * _ROW]
    firsts = scratch[3 * _ROW : 4 * _ROW]
    lows = scratch[4 * _ROW : 5 * _ROW]
    highs = scratch[5 * _ROW : 6 * _ROW]
    low = high = ZERO
    for v in range(len(adjacency)):
        low, high = (low | bit(v), high) if v < 64 else (low, high | bit(v))
    depth = -1
    end = _ROWS * _ROW
    value = work = best_size = best = second_best = 0
    while work < most_work:
        if low | high:
            depth += 1
            values[depth] = value
            firsts[depth] = end
            lows[depth], highs[depth] = low, high
            end = _colour(adjacency, weights, low, high, scratch, end)
            work += end - firsts[depth]
        elif value > best:
            best, second_best = value, best
            best_size = depth + 1
            for i in range(best_size):
                best_clique[i] = path[i]
        else:
            second_best = max(second_best, value)

        # Leave the nodes that have no branch left, or whose next branch has too low a bound.
        while depth >= 0 and (
            end == firsts[depth] or values[depth] + scratch[end - 1] <= best - margin
        ):
            end = firsts[depth]
            depth -= 1
        if depth < 0:
            return best_size if second_best <= best - margin else _NO_ANSWER

        end -= 2
        v = scratch[end]
        path[depth] = v
        value = values[depth] + weight_of(weights, v)
        low, high = _without(np.uint64(lows[depth]), np.uint64(highs[depth]), v)
        lows[depth], highs[depth] = low, high
        row_low, row_high = _neighbours(adjacency, v)
        low, high = low & row_low, high & row_high
    return _NO_ANSWER
