"""The branches of a node of the branch and bound, without weights.

If a node's candidates must add more than k vertices, then k colour classes of them cannot do that
alone. Nor can they with the vertices that they refute (see `clauses`). Only the other candidates
need a branch.
"""

import numpy as np

from mcpls.algorithms.bounds.clauses import (
    BASE,
    MOST_EFFORT,
    MOST_GROUPS,
    Formula,
    add_literal,
    clear,
    close_clause,
    close_group,
    new_stamp,
    refute,
)
from mcpls.compiling.jit import Array, as_int, inline
from mcpls.kernels.bits import ONE, ZERO, bit, list_members, lowest_bit

# The rows of `Formula.sets` hold the candidates that are in no clause, those of them that could
# join the open clause, and those that `_absorb` has not tried yet.
_LEFT, _FITTING, _UNTRIED = range(3)


@inline
def _colour(matrix: Array, words: int, formula: Formula, colours: int) -> int:
    """Make clauses of up to `colours` greedy classes, and return their number of vertices."""
    left, fitting = formula.sets[_LEFT], formula.sets[_FITTING]
    first, end = np.uint64(0), np.uint64(words)  # the words of `left` that may have vertices
    place = 0
    for _ in range(colours):
        while first < end and not left[first]:
            first += ONE
        if first == end:
            break
        for w in range(first, end):
            fitting[w] = left[w]
        for w in range(first, end):
            pending = fitting[w]
            taken = ZERO
            while pending:
                v = 64 * as_int(w) + lowest_bit(pending)
                row = np.uint64(v) * end
                taken |= bit(v)
                pending &= (pending - ONE) & ~matrix[row + w]
                for later in range(w + ONE, end):
                    fitting[later] &= ~matrix[row + later]
                add_literal(formula, v, place)
                place += 1
            left[w] &= ~taken
            formula.alive[BASE, w] |= taken
        close_clause(formula, place)
    return place


@inline
def _absorb(matrix: Array, words: int, formula: Formula, place: int, failures: int) -> None:
    """Move the vertices that the formula refutes into it, which has `place` vertices so far.

    It stops after `failures` vertices that cannot be refuted, or when the node's effort is used up.
    """
    left, fitting, untried = formula.sets[_LEFT], formula.sets[_FITTING], formula.sets[_UNTRIED]
    for w in range(words):
        untried[w] = left[w]
    # Vertices that exclude each other need no spare literals between them, so they go together.
    while formula.tally[0].groups < MOST_GROUPS and failures:
        stamp = new_stamp(formula)
        opened = place
        for w in range(words):
            fitting[w] = untried[w]
        for w in range(words):
            while fitting[w] and failures:
                v = 64 * w + lowest_bit(fitting[w])
                fitting[w] &= ~bit(v)
                untried[w] &= ~bit(v)
                if not refute(formula, matrix, words, v, stamp):
                    failures = 0 if formula.tally[0].effort > MOST_EFFORT else failures - 1
                    continue
                if formula.tally[0].effort > MOST_EFFORT:
                    failures = 0
                left[w] &= ~bit(v)
                add_literal(formula, v, place)
                place += 1
                for later in range(w, words):
                    fitting[later] &= ~matrix[np.uint64(v * words + later)]
        if place == opened:
            return
        close_group(formula, place, stamp)


@inline
def _is_one_class(matrix: Array, words: int, vertices: Array, left: Array) -> bool:
    """Tell whether the vertices, which are also given as the bitset `left`, have no edge."""
    for v in vertices:
        for w in range(words):
            if matrix[np.uint64(v * words + w)] & left[w]:
                return False
    return True


@inline
def find_branches(
    matrix: Array, words: int, candidates: Array, k: int, formula: Formula, out: Array
) -> int:
    """Write to `out` vertices of which each clique of over k candidates has one; return how many.

    Candidates that no such clique holds may be dropped from `candidates`.
    """
    left = formula.sets[_LEFT, :words]
    for w in range(words):
        left[w] = candidates[w]
    clear(formula, words)
    place = _colour(matrix, words, formula, k)
    count = list_members(left, out)
    if not count or k <= 0:
        return count
    needs_every_class = _is_one_class(matrix, words, out[:count], left)
    _absorb(matrix, words, formula, place, 2 + k // 4)
    if not needs_every_class:
        return list_members(left, out)

    # The candidates have k + 1 colours, so a clique of more than k meets every class. It holds no
    # refuted vertex, and the smallest class will do as the branches.
    for v in out[:count]:
        candidates[v >> 6] &= left[v >> 6] | ~bit(v)
    count = list_members(left, out)
    for c in range(k):
        first, end = formula.clauses[c].first, formula.clauses[c + 1].first
        if end - first < count:
            count = end - first
            for i in range(count):
                out[i] = formula.vertices[first + i].member
    return count
