"""The tree search of the enumerator. Its stack is explicit, so that it can pause.

A node has a clique, and *candidates* that are adjacent to all of it. Its *spent* vertices are such
too, but their cliques have been visited. A branch adds one candidate. What a node branches on
depends on the walk's kind:

- MAXIMAL: only the candidates that are not adjacent to a *pivot*, which is chosen to leave few.
- SIZED, for all cliques of one size: all candidates.
- GROUPED, for counting those: as for MAXIMAL, but the pivot's own branch makes it *optional*.
  A leaf then stands for all cliques of its held vertices with any of its optional ones.

If only large or heavy cliques are wanted, the colouring of the branch and bound may name fewer
branches, and those are taken instead.
"""

from typing import Any, NamedTuple

import numpy as np

from mcpls.algorithms.bounds.node_colouring import find_branches
from mcpls.algorithms.bounds.weighted_node_colouring import find_weighted_branches
from mcpls.algorithms.listing.frames import Frame, bound_of_members, peel_members, write_rows
from mcpls.algorithms.listing.ranks import Ranks
from mcpls.algorithms.weights import weight_of
from mcpls.compiling.jit import Array, as_int, by_weights, helper, hot_kernel, inline
from mcpls.kernels.bits import ALL, ONE, ZERO, bit, list_word, lowest_bit, popcount

MAXIMAL, SIZED, GROUPED = range(3)
LEVEL = np.dtype(
    [
        ("first", "i8"),  # the open branches are `Walk.branches[first:end]`, taken from the end
        ("end", "i8"),
        ("outsiders_at", "i8"),  # those adjacent to the clique are `Walk.outsiders[at:end]`
        ("outsiders_end", "i8"),
        ("value", "i8"),  # of the clique
        ("optional", "i8"),  # how many of its vertices are
        ("pivot", "i8"),
    ]
)
STATE = np.dtype(
    [
        ("kind", "i8"),
        ("least", "i8"),  # this and the next limit the size of a wanted clique
        ("most", "i8"),
        ("floor", "i8"),  # a wanted clique is worth more
        ("may_sort", "i8"),  # whether a frame may change the order of the ranks
        ("stores", "i8"),  # whether leaves go to `found`, and not only to `counts`
        ("root", "i8"),  # the current one; they are taken from the highest rank down
        ("last_root", "i8"),
        ("depth", "i8"),  # of the current node, or -1 between two roots
        ("words", "i8"),  # in a row of the current frame
        ("leaves", "i8"),  # in `found`
        ("nodes", "i8"),  # this and the next are counted for each call
        ("work", "i8"),
    ]
)


class Walk(NamedTuple):
    frame: Frame
    state: Array  # a single record
    levels: Array  # a record for each depth
    candidates: Array  # a bitset for each depth, in one flat array
    spent: Array  # likewise
    branches: Array  # of all depths, as one stack
    outsiders: Array  # their rows, likewise
    path: Array  # the vertex chosen at each depth, from the root on; ~v if it is optional
    counts: Array  # of the leaves, by their numbers of optional and of held vertices
    found: Array  # leaf i has the vertices found[ends[i] : ends[i + 1]]
    ends: Array


@inline
def _leaf(walk: Walk, size: int, optional: int) -> None:
    """Record the clique of the path's first `size` vertices."""
    state = walk.state[0]
    walk.counts[np.uint64(optional), np.uint64(size - optional)] += 1
    if state.stores:
        at = walk.ends[np.uint64(state.leaves)]
        for i in range(size):
            walk.found[np.uint64(at + i)] = walk.path[i]
        state.leaves += 1
        walk.ends[np.uint64(state.leaves)] = at + size


@inline
def _common(walk: Walk, row: int, at: int, words: int) -> int:
    """Count the neighbours of a row among the candidates that start at word `at`."""
    total = 0
    for w in range(words):
        word = walk.frame.matrix[np.uint64(row * words + w)]
        total += popcount(word & walk.candidates[np.uint64(at + w)])
    return total


@inline
def _push_unless_adjacent(walk: Walk, depth: int, pivot: int, words: int) -> int:
    """Make a node's branches the candidates that are not adjacent to a row, or all for -1.

    Return where they end.
    """
    end = walk.levels[np.uint64(depth)].first
    for w in range(words):
        word = walk.candidates[np.uint64(depth * words + w)]
        if pivot >= 0:
            word &= ~walk.frame.matrix[np.uint64(pivot * words + w)]
        end = list_word(word, w, walk.branches, end)
    return end


@inline
def _best_pivot(walk: Walk, depth: int, v: int, size: int, words: int) -> tuple[int, int]:
    """Return the row with most neighbours among a new node's `size` candidates, and their number.

    This also lists the node's outsiders: those of its parent that are adjacent to v, the last
    column chosen, and to some candidate.
    """
    level, at, matrix = walk.levels[np.uint64(depth)], depth * words, walk.frame.matrix
    best = 0  # the number of neighbours stands above the row, so that one maximum finds both
    end = level.outsiders_at
    if depth:
        for i in range(walk.levels[np.uint64(depth - 1)].outsiders_at, level.outsiders_at):
            row = as_int(walk.outsiders[np.uint64(i)])
            has_v = (matrix[np.uint64(row * words + (v >> 6))] >> np.uint64(v & 63)) & ONE
            common = _common(walk, row, at, words) * as_int(has_v)
            walk.outsiders[np.uint64(end)] = row
            end += common > 0
            best = max(best, common << 32 | row)
        level.outsiders_end = end
    else:
        for i in range(level.outsiders_end):
            row = as_int(walk.outsiders[np.uint64(i)])
            best = max(best, _common(walk, row, at, words) << 32 | row)
    if best >> 32 < size:
        best = best if best >> 32 else -1
        for w in range(words):
            rows = walk.candidates[np.uint64(at + w)] | walk.spent[np.uint64(at + w)]
            while rows:
                row = 64 * w + lowest_bit(rows)
                rows &= rows - ONE
                best = max(best, _common(walk, row, at, words) << 32 | row)
    return best & 0xFFFFFFFF, best >> 32


def _plain_bound(weights: None, walk: Walk, colouring: Any, depth: int, words: int) -> int:
    """Push the branches that the colouring names, and return their number."""
    level = walk.levels[depth]
    candidates = walk.candidates[depth * words : (depth + 1) * words]
    k = walk.state[0].floor - level.value
    return find_branches(
        walk.frame.matrix, words, candidates, k, colouring, walk.branches[level.first :]
    )


def _weighted_bound(weights: Array, walk: Walk, colouring: Any, depth: int, words: int) -> int:
    level = walk.levels[depth]
    candidates, out = (
        walk.candidates[depth * words : (depth + 1) * words],
        walk.branches[level.first :],
    )
    count = 0
    for w in range(words):
        count = list_word(candidates[w], w, out, count)
    for v in out[:count]:
        colouring.weights[v] = colouring.residuals[v] = weights[walk.frame.members[v]]
    k = walk.state[0].floor - level.value
    return find_weighted_branches(walk.frame.matrix, words, candidates, k, colouring, out)


_bound = by_weights(_plain_bound, _weighted_bound)


@helper
def _group(ranks: Ranks, walk: Walk, depth: int, size: int, words: int) -> bool:
    """Give a GROUPED node of `size` candidates its branches, or else return False at a leaf."""
    state, level, at = walk.state[0], walk.levels[depth], depth * words
    lacking = state.most - (depth + 1 - level.optional)  # vertices beside the held ones
    best = ends = 0
    if lacking > 1:
        for w in range(words):
            rows = walk.candidates[np.uint64(at + w)]
            while rows:
                row = 64 * w + lowest_bit(rows)
                rows &= rows - ONE
                common = _common(walk, row, at, words)
                ends += common
                best = max(best, common << 32 | row)
    missing_edges = (size * (size - 1) - ends) // 2 if lacking > 1 else 0
    if lacking == 2 and not state.stores:  # all pairs count, but for the missing edges
        walk.counts[0, state.most] -= missing_edges
    elif missing_edges:
        level.pivot = best & 0xFFFFFFFF
        level.end = _push_unless_adjacent(walk, depth, level.pivot, words)
        return True
    if state.stores:
        for i in range(level.first, _push_unless_adjacent(walk, depth, -1, words)):
            member = walk.frame.members[walk.branches[i]]
            walk.path[depth + 1 + i - level.first] = ~ranks.vertices[member]
    _leaf(walk, depth + 1 + size, level.optional + size)
    return False


@inline
def _expand(
    ranks: Ranks,
    weights: Array | None,
    walk: Walk,
    colouring: Any,
    depth: int,
    v: int,
    size: int,
    words: int,
) -> bool:
    """Give a new node with `size` candidates its branches, and return whether it has any."""
    state, level = walk.state[0], walk.levels[np.uint64(depth)]
    state.work += size * words + 8
    if state.kind == GROUPED:
        return _group(ranks, walk, depth, size, words)
    count = size + 1  # of the branches, if the colouring has named them
    if colouring is not None:  # noqa: SIM102 (Numba drops the test only if it stands alone)
        if state.floor >= level.value:
            colouring.tally[0].work = 0
            count = _bound(weights, walk, colouring, depth, words)
            state.work += colouring.tally[0].work
            if not count:
                return False
    pivot, common = -1, 0
    if state.kind == MAXIMAL:
        pivot, common = _best_pivot(walk, depth, v, size, words)
    level.end = level.first + count
    if size - common < count:
        level.end = _push_unless_adjacent(walk, depth, pivot, words)
    return level.end > level.first


@inline
def _is_maximal(walk: Walk, depth: int, v: int, words: int) -> bool:
    """Tell whether nothing can extend a node's clique and its candidate v, which has no others."""
    level, matrix = walk.levels[np.uint64(depth)], walk.frame.matrix
    extending = ZERO
    for w in range(words):
        extending |= walk.spent[np.uint64(depth * words + w)] & matrix[np.uint64(v * words + w)]
    if extending:
        return False
    for i in range(level.outsiders_at, level.outsiders_end):
        extending |= matrix[np.uint64(walk.outsiders[np.uint64(i)] * words + (v >> 6))]
    return not extending & bit(v)


@inline
def _is_paused(walk: Walk, most_nodes: int, most_work: int) -> bool:
    state = walk.state[0]
    is_full = walk.ends[np.uint64(state.leaves)] + len(walk.path) > len(walk.found)
    return is_full | (state.work > most_work) | (state.nodes >= most_nodes)


@inline
def _descend(
    ranks: Ranks,
    weights: Array | None,
    walk: Walk,
    colouring: Any,
    size: int,
    most_nodes: int,
    most_work: int,
    words: int,
) -> None:
    """Search the current frame until it is done, or the walk must pause.

    If `size` is not 0, the current node is new, and has that many candidates.
    """
    state, levels, matrix = walk.state[0], walk.levels, walk.frame.matrix
    candidates, spent = walk.candidates, walk.spent
    depth, v = state.depth, 0
    kind, least, most, floor = state.kind, state.least, state.most, state.floor
    while depth >= 0:
        if size and not _expand(ranks, weights, walk, colouring, depth, v, size, words):
            depth -= 1
        size = 0
        while depth >= 0 and levels[np.uint64(depth)].end == levels[np.uint64(depth)].first:
            depth -= 1
        if depth < 0 or _is_paused(walk, most_nodes, most_work):
            break
        level, child, at = levels[np.uint64(depth)], levels[np.uint64(depth + 1)], depth * words
        level.end -= 1
        v = as_int(walk.branches[np.uint64(level.end)])
        for w in range(words):
            row, own = matrix[np.uint64(v * words + w)], bit(v) if w == v >> 6 else ZERO
            left = candidates[np.uint64(at + w)] & ~own
            candidates[np.uint64(at + w)], candidates[np.uint64(at + words + w)] = left, left & row
            spent[np.uint64(at + words + w)] = spent[np.uint64(at + w)] & row
            spent[np.uint64(at + w)] |= own
            size += popcount(left & row)
        state.nodes += 1
        state.work += 2 + level.outsiders_end - level.outsiders_at
        member = as_int(walk.frame.members[np.uint64(v)])
        is_optional = (kind == GROUPED) & (v == level.pivot)
        vertex = ranks.vertices[np.uint64(member)]
        walk.path[np.uint64(depth + 1)] = ~vertex if is_optional else vertex
        child.value = level.value + weight_of(weights, member)
        child.optional = level.optional + is_optional
        if depth + 2 + size < least:
            size = 0
        elif size and depth + 2 - child.optional < most:
            child.first = level.end
            child.outsiders_at = child.outsiders_end = level.outsiders_end
            depth += 1
        else:
            is_wanted = kind != MAXIMAL or (not size and _is_maximal(walk, depth, v, words))
            if is_wanted and child.value > floor:
                _leaf(walk, depth + 2, child.optional)
            size = 0
    state.depth = depth


@inline
def _enter(ranks: Ranks, weights: Array | None, walk: Walk, colouring: Any) -> int:
    """Make the frame of the next root, and return its number of members, or 0 if it is done."""
    state, frame, level = walk.state[0], walk.frame, walk.levels[0]
    state.root -= 1
    root = state.root
    first = ranks.lower.starts[root]
    size = ranks.lower.starts[root + 1] - first
    walk.path[0], level.value = ranks.vertices[root], weight_of(weights, root)
    state.work += 8 + size
    if not size or state.most == 1:
        is_alone = not size and ranks.higher.starts[root] == ranks.higher.starts[root + 1]
        if (is_alone or state.kind != MAXIMAL) and state.least <= 1 and level.value > state.floor:
            _leaf(walk, 1, 0)
        return 0
    if size + 1 < state.least:
        return 0
    for i in range(size):
        frame.members[i] = ranks.lower.targets[first + i]
    if colouring is not None:
        colours, value, heaviest = bound_of_members(ranks, weights, frame, size)
        if 1 + colours < state.least or level.value + value <= state.floor:
            return 0
        if state.may_sort:
            state.work += size * write_rows(ranks, frame, root, size, False)
            size = peel_members(frame, size, max(0, state.floor - level.value) // heaviest)
            if not size:
                return 0
    rows = write_rows(ranks, frame, root, size, state.kind == MAXIMAL)
    state.work += size * rows // 4
    state.words, state.depth = (size + 63) >> 6, 0
    for w in range(state.words):
        walk.candidates[w] = ALL if 64 * w + 64 <= size else bit(size) - ONE
        walk.spent[w] = ZERO
    level.outsiders_end = rows - size
    for i in range(rows - size):
        walk.outsiders[i] = size + i
    return size


@hot_kernel
def advance(
    ranks: Ranks, weights: Array | None, walk: Walk, colouring: Any, most_nodes: int, most_work: int
) -> bool:
    """Walk until a limit is reached or `found` is full, and return whether all roots are done.

    `weights` are by rank. `colouring` comes from `new_colouring`, or is None if there is no floor.
    """
    state = walk.state[0]
    state.nodes = state.work = state.leaves = 0
    while not _is_paused(walk, most_nodes, most_work):
        size = 0
        if state.depth < 0:
            if state.root == state.last_root:
                return True
            size = _enter(ranks, weights, walk, colouring)
        if colouring is None:
            # With a constant width, the compiler removes the loops over words.
            if state.words == 1:
                _descend(ranks, weights, walk, colouring, size, most_nodes, most_work, 1)
                continue
            if state.words == 2:
                _descend(ranks, weights, walk, colouring, size, most_nodes, most_work, 2)
                continue
        _descend(ranks, weights, walk, colouring, size, most_nodes, most_work, state.words)
    return False
