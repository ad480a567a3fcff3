"""The branches of a node of the branch and bound, with weights.

Each colour class has a weight, and a vertex is *covered* once its classes together weigh as much as
it does. No clique of covered vertices outweighs the classes. If unit propagation from a further
vertex empties a class, those that took part cover some of its weight for nothing, once. Only the
candidates that are not covered need a branch.

Source: H. Jiang, C. M. Li and others, "A two-stage MaxSAT reasoning approach for the maximum weight
clique problem", 2018.
"""

from typing import NamedTuple

import numpy as np

from mcpls.algorithms.bounds.clauses import MOST_EFFORT
from mcpls.compiling.jit import Array, as_int, inline
from mcpls.kernels.bits import ONE, ZERO, bit, contains, list_members, lowest_bit, word_count

_MOST_CLASSES = 4096  # limits the memory, since each class takes two bitsets
# The rows of `Classes.sets` hold the candidates that are not covered, those of them that could join
# the current class, and the vertices that propagation has made true.
_LEFT, _FITTING, _TRUE = range(3)
_CLASS = np.dtype(
    [
        ("weight", "i8"),  # that no empty class has used up yet
        ("before", "i8"),  # that weight before the current vertex was tried
        # The rest is an array of its own, whose item i is about the i-th unit that was propagated.
        ("unit_of", "i8"),  # the class
        ("unit", "i8"),  # its last vertex, which was made true
        ("blamed", "i8"),  # whether it helped to empty a class
    ]
)
_NONE = -1


class Classes(NamedTuple):
    members: Array  # a bitset for each class, flat
    classes: Array
    alive: Array  # a bitset of the vertices that are not false, before each unit
    weights: Array  # of the node's vertices
    residuals: Array  # the part of each weight that the classes do not cover
    tally: Array  # a single record: the number of classes, and the work at this node
    sets: Array  # scratch bitsets
    listed: Array  # scratch


def new_classes(n: int) -> Classes:
    """Return empty classes with room for a node of up to n candidates."""
    room = min(n, _MOST_CLASSES) + 2
    return Classes(
        members=np.empty(room * word_count(n), np.uint64),
        classes=np.zeros(room, _CLASS),
        alive=np.empty((room, word_count(n)), np.uint64),
        weights=np.empty(n, np.int64),
        residuals=np.empty(n, np.int64),
        tally=np.zeros(1, [("count", "i8"), ("work", "i8")]),
        sets=np.empty((3, word_count(n)), np.uint64),
        listed=np.empty(n + 2, np.int32),
    )


@inline
def _colour(matrix: Array, words: int, colouring: Classes, budget: int) -> None:
    """Make greedy classes of the uncovered vertices, until they weigh `budget` together.

    Each class weighs as much as its lightest vertex still needs.
    """
    left, fitting, listed = colouring.sets[_LEFT], colouring.sets[_FITTING], colouring.listed
    residuals = colouring.residuals
    count = 0
    while budget and count < len(colouring.classes) - 2:
        for w in range(words):
            fitting[w] = left[w]
        size = 0
        weight = budget
        for w in range(words):
            pending = fitting[w]
            taken = ZERO
            while pending:
                v = 64 * w + lowest_bit(pending)
                row = np.uint64(v * words)
                taken |= bit(v)
                pending &= (pending - ONE) & ~matrix[row + np.uint64(w)]
                for later in range(np.uint64(w + 1), np.uint64(words)):
                    fitting[later] &= ~matrix[row + later]
                weight = min(weight, residuals[np.uint64(v)])
                listed[np.uint64(size)] = v
                size += 1
            colouring.members[np.uint64(count * words + w)] = taken
        if not size:
            break
        for i in range(size):
            u = np.uint32(listed[i])
            residuals[u] -= weight
            # A covered vertex leaves. The product avoids a jump that the CPU cannot predict.
            left[u >> np.uint32(6)] &= ~(bit(as_int(u)) * np.uint64(residuals[u] == 0))
        colouring.classes[np.uint64(count)].weight = weight
        count += 1
        budget -= weight
        colouring.tally[0].work += size + 4
    colouring.tally[0].count = count


@inline
def _last_alive(colouring: Classes, words: int, c: int, depth: int) -> tuple[bool, int]:
    """Return whether class c has at most one vertex that is not false after `depth` units.

    The second result is then that vertex, or `_NONE` if the class is empty.
    """
    v = _NONE
    for w in range(words):
        word = colouring.members[np.uint64(c * words + w)] & colouring.alive[np.uint64(depth), w]
        if word:
            if v != _NONE or word & (word - ONE):
                return False, v
            v = 64 * w + lowest_bit(word)
    return True, v


@inline
def _spend(colouring: Classes, words: int, empty: int, depth: int, most: int) -> tuple[int, int]:
    """Take the same weight, at most `most`, from an empty class and from all that emptied it.

    `depth` units have been propagated. Those from the first whose class is now used up are undone.
    Return the weight, and the number of units that still stand.
    """
    classes = colouring.classes
    needed = colouring.sets[_FITTING]  # the vertices that had to be false
    for w in range(words):
        needed[w] = colouring.members[np.uint64(empty * words + w)]
    weight = min(most, classes[empty].weight)
    for unit in range(depth - 1, -1, -1):
        killed = ZERO
        for w in range(words):
            killed |= needed[w] & colouring.alive[unit, w] & ~colouring.alive[unit + 1, w]
        classes[unit].blamed = killed != ZERO
        if killed:
            c = classes[unit].unit_of
            weight = min(weight, classes[c].weight)
            for w in range(words):
                needed[w] |= colouring.members[np.uint64(c * words + w)]
    classes[empty].weight -= weight
    standing = depth
    for unit in range(depth - 1, -1, -1):
        if classes[unit].blamed:
            c = classes[unit].unit_of
            classes[c].weight -= weight
            if not classes[c].weight:
                standing = unit
    for unit in range(standing, depth):
        colouring.sets[_TRUE, classes[unit].unit >> 6] &= ~bit(classes[unit].unit)
    return weight, standing


@inline
def _cover(matrix: Array, words: int, colouring: Classes, v: int) -> bool:
    """Try to cover v without adding weight to the classes, and return whether that worked.

    It first joins the classes in which it has no neighbour, and then propagates units for the rest
    of its weight. After a failure, the classes are as they were.
    """
    classes, joined = colouring.classes, colouring.listed
    count = colouring.tally[0].count
    for w in range(words):
        colouring.alive[0, w] = matrix[np.uint64(v * words + w)]
        colouring.sets[_TRUE, w] = ZERO
    needed = colouring.weights[v]
    joined_count = 0
    for c in range(count):
        classes[c].before = classes[c].weight
        if not classes[c].weight or needed <= 0:
            continue
        if _last_alive(colouring, words, c, 0) == (True, _NONE):
            needed -= classes[c].weight
            classes[c].weight = 0  # for now, so that propagation does not count it again
            joined[joined_count] = c
            joined_count += 1
    if _propagate(matrix, words, colouring, needed) > 0:
        for c in range(count):
            classes[c].weight = classes[c].before
        return False
    for c in joined[:joined_count]:
        classes[c].weight = classes[c].before
        colouring.members[np.uint64(c * words + (v >> 6))] |= bit(v)
    return True


@inline
def _propagate(matrix: Array, words: int, colouring: Classes, needed: int) -> int:
    """Propagate units until empty classes have covered `needed`, and return what is still needed.

    It goes round the classes, and gives up when a whole round has changed nothing.
    """
    classes, alive, is_true = colouring.classes, colouring.alive, colouring.sets[_TRUE]
    tally = colouring.tally[0]
    count = tally.count
    depth = c = unchanged = 0
    while needed > 0 and unchanged < count and tally.work * words < MOST_EFFORT:
        unchanged += 1
        if classes[np.uint64(c)].weight:
            has_at_most_one, u = _last_alive(colouring, words, c, depth)
            if has_at_most_one and u == _NONE:
                weight, depth = _spend(colouring, words, c, depth, needed)
                needed -= weight
                unchanged = 0
            elif has_at_most_one and not contains(is_true, u):
                classes[depth].unit_of = c
                classes[depth].unit = u
                for w in range(words):
                    alive[depth + 1, w] = alive[depth, w] & matrix[np.uint64(u * words + w)]
                alive[depth + 1, u >> 6] |= bit(u)
                is_true[u >> 6] |= bit(u)
                depth += 1
                unchanged = 0
        c = c + 1 if c + 1 < count else 0
        tally.work += 1
    return needed


@inline
def find_weighted_branches(
    matrix: Array, words: int, candidates: Array, k: int, colouring: Classes, out: Array
) -> int:
    """Write to `out` vertices of which each clique heavier than k has one, and return how many.

    The caller has put the candidates' weights in both `weights` and `residuals` of `colouring`.
    """
    left = colouring.sets[_LEFT, :words]
    for w in range(words):
        left[w] = candidates[w]
    _colour(matrix, words, colouring, max(k, 0))
    count = list_members(left, out)
    if not count:
        return 0
    # A vertex that is only partly covered leaves its classes, and is then tried as a whole.
    for c in range(colouring.tally[0].count):
        for w in range(words):
            colouring.members[np.uint64(c * words + w)] &= ~left[w]
    covered = 0  # going on after a failure costs more than it prunes
    while covered < count and _cover(matrix, words, colouring, as_int(out[covered])):
        covered += 1
        if (colouring.tally[0].work + covered * colouring.tally[0].count) * words > MOST_EFFORT:
            break
    for i in range(covered, count):
        out[i - covered] = out[i]
    return count - covered
