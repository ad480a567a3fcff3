"""MaxSAT reasoning on colour classes.

A class is a clause: a clique gains one if it holds one of its vertices. Suppose that a further
vertex is in the clique. If unit propagation then empties a class, the clique misses one of the
classes that took part, and the vertex does not raise the bound. It is *refuted*. Those classes then
form a *group* and each gets a spare literal, of which at most one is true. So they can take part
again.

The last clause is *open*: vertices are added to it until it is closed. A *stamp* is a number that
is used_spares once, so that marks made with it never need clearing.

Sources:

- C. M. Li and Z. Quan, "An efficient branch-and-bound algorithm based on MaxSAT for the maximum
  clique problem", 2010.
- P. San Segundo, F. Furini, D. Álvarez and P. Pardalos, "CliSAT: A new exact algorithm for hard
  maximum clique problems", 2023.
"""

from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, Word, as_int, inline
from mcpls.kernels.bits import ONE, ZERO, bit, contains, discard, lowest_bit, word_count

MOST_GROUPS = 64  # a clause's groups are the bits of a word
MOST_EFFORT = 1 << 23  # words and counts that one node may touch, which take a few milliseconds
_SATISFIED = 1 << 20  # as a clause's count, which then never falls to that of a unit
_NONE = -1
# Arrays of the same length share one record array, so that kernels have fewer arrays to pass on.
_VERTEX = np.dtype(
    [
        ("clause", "i4"),  # that holds the vertex
        ("reason", "i4"),  # the clause whose true literal made the vertex false
        ("member", "i4"),  # an array of its own: all vertices, clause by clause
    ]
)
_CLAUSE = np.dtype(
    [
        ("groups", "u8"),  # a bit for each group of which it has a spare literal
        ("first", "i4"),  # its vertices are the members from here up to the next clause's
        ("queued", "i4"),  # an array of its own: the queue of unit clauses
        ("seen", "i8"),  # the stamp of the last `_blame` that reached it
        ("blamed", "i8"),  # the stamp of the last `refute` in which it led to an empty clause
        ("in_group", "i8"),  # the stamp of the last group that it was needed for
        ("stacked", "i4"),  # an array of its own: the stack of `_blame`
        ("spare_reason", "i4"),  # an array of its own: the clause that used each group's spare
    ]
)
_TALLY = np.dtype(
    [
        ("clauses", "i8"),  # that are closed
        ("groups", "i8"),
        ("stamp", "i8"),  # the last one that was given out
        ("work", "i8"),  # at this node, for the tree's `work`
        ("effort", "i8"),  # at this node, for MOST_EFFORT
    ]
)
# The rows of `alive` and `counts`: before a vertex is supposed, at present, and before a probe.
BASE, NOW, BEFORE_PROBE = range(3)


class Formula(NamedTuple):
    vertices: Array
    clauses: Array
    alive: Array  # bitsets of the vertices that are not yet false
    counts: Array  # of each clause's literals that are not yet false
    tally: Array  # a single record
    sets: Array  # three scratch bitsets for `node_colouring`


def new_formula(n: int, colours: int) -> Formula:
    """Return a formula with room for n vertices in `colours` classes, and for the groups."""
    most_clauses = colours + MOST_GROUPS + 2
    return Formula(
        vertices=np.zeros(n + 1, _VERTEX),
        clauses=np.zeros(most_clauses, _CLAUSE),
        alive=np.zeros((3, word_count(n)), np.uint64),
        counts=np.zeros((3, most_clauses), np.int32),
        tally=np.zeros(1, _TALLY),
        sets=np.empty((3, word_count(n)), np.uint64),
    )


@inline
def clear(formula: Formula, words: int) -> None:
    """Remove all clauses, for a node whose bitsets have `words` words."""
    tally = formula.tally[0]
    tally.clauses = tally.groups = tally.effort = 0
    formula.counts[BASE, 0] = 0
    formula.clauses[0].first = 0
    formula.clauses[0].groups = ZERO
    for w in range(words):
        formula.alive[BASE, w] = ZERO


@inline
def add_literal(formula: Formula, v: int, place: int) -> None:
    """Put v in the open clause. `place` is the number of vertices in all clauses so far."""
    formula.vertices[np.uint64(v)].clause = formula.tally[0].clauses
    formula.vertices[np.uint64(place)].member = v


@inline
def close_clause(formula: Formula, place: int) -> None:
    """Close the open clause and open the next. All clauses now have `place` vertices."""
    c = np.uint64(formula.tally[0].clauses)
    formula.counts[BASE, c] = place - formula.clauses[c].first
    formula.clauses[c + ONE].first = place
    formula.clauses[c + ONE].groups = ZERO
    formula.tally[0].clauses += 1


@inline
def close_group(formula: Formula, place: int, group_stamp: int) -> None:
    """Close the open clause, all of whose vertices were refuted under `group_stamp`.

    It and the clauses that took part become a group, so each of them gets a spare literal.
    """
    tally = formula.tally[0]
    formula.clauses[tally.clauses].in_group = group_stamp
    for at in range(formula.clauses[tally.clauses].first, place):
        v = as_int(formula.vertices[at].member)
        formula.alive[BASE, v >> 6] |= bit(v)
    close_clause(formula, place)
    for c in range(tally.clauses):
        if formula.clauses[c].in_group == group_stamp:
            formula.clauses[c].groups |= bit(tally.groups)
            formula.counts[BASE, c] += 1
    tally.groups += 1


@inline
def new_stamp(formula: Formula) -> int:
    formula.tally[0].stamp += 1
    return formula.tally[0].stamp


@inline
def _copy_assignment(formula: Formula, words: int, source: int, target: int) -> None:
    """Copy one row of `alive` and `counts` to another."""
    formula.tally[0].effort += words + formula.tally[0].clauses // 8
    for w in range(words):
        formula.alive[target, w] = formula.alive[source, w]
    for c in range(formula.tally[0].clauses):
        formula.counts[target, c] = formula.counts[source, c]


@inline
def _drop_literal(formula: Formula, c: int, queued: int, empty: int) -> tuple[int, int]:
    """Count one literal of clause c as false, and queue c if that makes it a unit.

    Return the new length of the queue, and c if it is now empty, or else `empty`.
    """
    count = formula.counts[NOW, np.uint64(c)] - 1
    formula.counts[NOW, np.uint64(c)] = count
    # Always writing and only sometimes advancing avoids a jump that the CPU cannot predict.
    formula.clauses[np.uint64(queued)].queued = c
    return queued + (count == 1), c if count == 0 else empty


@inline
def _live_literal(formula: Formula, c: int, used_spares: Word) -> int:
    """Return a literal of clause c that is not false.

    That is a vertex if there is one, or else -1 - g for the spare literal of group g.
    """
    for at in range(formula.clauses[np.uint64(c)].first, formula.clauses[np.uint64(c + 1)].first):
        v = as_int(formula.vertices[np.uint64(at)].member)
        if contains(formula.alive[NOW], v):
            return v
    return -1 - lowest_bit(formula.clauses[np.uint64(c)].groups & ~used_spares)


@inline
def _propagate(
    formula: Formula,
    matrix: Array,
    words: int,
    literal: int,
    c: int,
    queued: int,
    used_spares: Word,
) -> tuple[int, Word]:
    """Make a literal of clause c true, and then those of the `queued` units and of new ones.

    `used_spares` has a bit for each group whose spare literal is true. Return a clause that became
    empty or `_NONE`, and the new `used_spares`.
    """
    vertices, clauses, alive, counts, tally, _ = formula
    done = 0
    empty = _NONE
    while True:
        counts[NOW, np.uint64(c)] = _SATISFIED
        tally[0].work += 8
        tally[0].effort += 16 + words
        if literal >= 0:
            for w in range(words):
                row = matrix[np.uint64(literal * words + w)]
                false = alive[NOW, w] & ~row
                alive[NOW, w] &= row
                while false:
                    vertex = vertices[np.uint64(64 * w + lowest_bit(false))]
                    false &= false - ONE
                    vertex.reason = c
                    queued, empty = _drop_literal(formula, as_int(vertex.clause), queued, empty)
        else:
            group = -1 - literal
            used_spares |= bit(group)
            clauses[np.uint64(group)].spare_reason = c
            for other in range(tally[0].clauses):
                if clauses[other].groups & bit(group):
                    queued, empty = _drop_literal(formula, other, queued, empty)
        if empty != _NONE or done == queued:
            return empty, used_spares
        c = as_int(clauses[np.uint64(done)].queued)
        done += 1
        literal = _live_literal(formula, c, used_spares)


@inline
def _blame(formula: Formula, empty: int, used_spares: Word, blame_stamp: int) -> None:
    """Give `blame_stamp` to an empty clause, and to all that led to it through their reasons."""
    vertices, clauses, alive, _, tally, _ = formula
    stamp = new_stamp(formula)
    clauses[tally[0].clauses].seen = stamp  # the open one, of the supposed vertex
    clauses[empty].seen = stamp
    clauses[0].stacked = empty
    stacked = 1
    while stacked:
        stacked -= 1
        c = np.uint64(clauses[np.uint64(stacked)].stacked)
        clauses[c].blamed = blame_stamp
        at = as_int(clauses[c].first)
        spares = clauses[c].groups & used_spares
        while at < clauses[c + ONE].first or spares:
            if at < clauses[c + ONE].first:
                v = as_int(vertices[np.uint64(at)].member)
                if contains(alive[NOW], v):
                    reason = as_int(c)  # which has been seen, so nothing is stacked
                else:
                    reason = as_int(vertices[np.uint64(v)].reason)
                at += 1
            else:
                reason = as_int(clauses[np.uint64(lowest_bit(spares))].spare_reason)
                spares &= spares - ONE
            clauses[np.uint64(stacked)].stacked = reason
            stacked += clauses[np.uint64(reason)].seen != stamp
            clauses[np.uint64(reason)].seen = stamp


@inline
def refute(formula: Formula, matrix: Array, words: int, v: int, group_stamp: int) -> bool:
    """Tell whether v rules out one of the clauses. If so, those that took part get `group_stamp`.

    Where propagation stalls, each clause with two literals left is *probed*: one of them is made
    true on trial. If that empties a clause, the other literal is a unit.
    """
    clauses, counts, total = formula.clauses, formula.counts, formula.tally[0].clauses
    _copy_assignment(formula, words, BASE, NOW)
    queued = 0
    for c in range(total):
        clauses[np.uint64(queued)].queued = c
        queued += counts[NOW, c] == 1
    blame_stamp = new_stamp(formula)
    literal, c = v, total  # v counts as a literal of the open clause
    used_spares = spares_before_probe = ZERO
    probe = total
    is_probing = False
    while True:
        empty, used_spares = _propagate(formula, matrix, words, literal, c, queued, used_spares)
        queued = 0
        if empty != _NONE:
            _blame(formula, empty, used_spares, blame_stamp)
            if not is_probing:
                break
        if is_probing:
            _copy_assignment(formula, words, BEFORE_PROBE, NOW)
            used_spares = spares_before_probe
            is_probing = False
            if empty != _NONE:
                discard(formula.alive[NOW], literal)
                formula.vertices[np.uint64(literal)].reason = c
                literal = _live_literal(formula, c, used_spares)
                continue
        probe -= 1
        while probe >= 0 and (
            counts[NOW, np.uint64(probe)] != 2 or _live_literal(formula, probe, used_spares) < 0
        ):
            probe -= 1
        if probe < 0 or formula.tally[0].effort > MOST_EFFORT:
            return False
        literal, c = _live_literal(formula, probe, used_spares), probe
        spares_before_probe = used_spares
        is_probing = True
        _copy_assignment(formula, words, NOW, BEFORE_PROBE)
    for c in range(total):
        if clauses[c].blamed == blame_stamp:
            clauses[c].in_group = group_stamp
    return True
