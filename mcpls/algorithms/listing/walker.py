"""One thread's walk through some roots, a few milliseconds at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.exact.brancher import new_colouring
from mcpls.algorithms.listing.frames import new_frame
from mcpls.algorithms.listing.ranks import Ranks
from mcpls.algorithms.listing.walk import GROUPED, LEVEL, MAXIMAL, STATE, Walk, advance
from mcpls.algorithms.weights import weights_of
from mcpls.compiling.jit import Array
from mcpls.graph.weights import MOST_WEIGHT
from mcpls.kernels.bits import word_count

_WORK_PER_TURN = 1 << 22
_PRUNED_WORK_PER_TURN = 1 << 19  # a node that is coloured takes longer
_FOUND_PER_TURN = 1 << 17  # vertices
_FEWEST_PRUNED = 6  # no smaller size is worth a colouring


@dataclass(frozen=True)
class Query:
    """Which cliques are wanted."""

    kind: int = MAXIMAL  # see `walk`
    least: int = 1  # this and the next limit their size
    most: int = MOST_WEIGHT
    floor: int | None = None  # they must be worth more; None says that their value plays no part
    weights: Array | None = None  # by vertex, and only with a floor
    may_sort: bool = True  # False keeps the order of the ranks, which has a tight colouring


class Sets(NamedTuple):
    """Set i has the vertices `members[ends[i] : ends[i + 1]]`."""

    members: Array
    ends: Array

    def each(self) -> Iterator[Array]:
        return (self.members[first:end] for first, end in pairwise(self.ends.tolist()))


def join_sets(sets: list[Array]) -> Sets:
    members = np.concatenate([np.empty(0, np.int32), *sets]).astype(np.int32)
    return Sets(members, np.cumsum([0, *map(len, sets)]))


class Walker:
    """It starts with all roots. `counts` has its leaves so far, as `Walk` describes them."""

    def __init__(self, ranks: Ranks, query: Query, stores: bool) -> None:
        """Unless it `stores` them, the sets are only counted."""
        self._ranks, self._weights = ranks, weights_of(query.weights, ranks.vertices)
        frame = new_frame(ranks)
        width = len(frame.members)
        largest = 1 + int(ranks.colours.max(initial=0))  # no clique has more vertices
        # Each vertex of a leaf is adjacent to all before it, except among the last optional ones.
        longest = 2 + (width if query.kind == GROUPED else largest)
        outsiders = int(np.diff(ranks.higher.starts).max(initial=0))
        # An outsider stays for at most as many levels as it has lower neighbours.
        outsiders += min(outsiders * largest, len(ranks.lower.targets))
        room = longest + (
            min(_FOUND_PER_TURN, 8 * len(ranks.lower.targets) + 1024) if stores else 0
        )
        self._walk = Walk(
            frame=frame,
            state=np.zeros(4, STATE)[:1],  # the rest keeps other threads out of its cache lines
            levels=np.zeros(largest + 2, LEVEL),
            candidates=np.empty((largest + 2) * word_count(width) + 8, np.uint64),
            spent=np.empty((largest + 2) * word_count(width) + 8, np.uint64),
            branches=np.empty((largest + 2) * width + 16, np.int32),
            outsiders=np.empty(outsiders + 16, np.int32),
            path=np.empty(longest, np.int32),
            counts=np.zeros(
                (longest if query.kind == GROUPED else 1, min(largest, query.most) + 16), np.int64
            ),
            found=np.empty(room, np.int32),
            ends=np.zeros(room + 2, np.int64),
        )
        self.counts, self._state = self._walk.counts, self._walk.state[0]
        is_pruned = query.kind != GROUPED and (
            query.floor is not None or query.least >= _FEWEST_PRUNED
        )
        self._colouring = new_colouring(width, largest, self._weights) if is_pruned else None
        self._work = _PRUNED_WORK_PER_TURN if is_pruned else _WORK_PER_TURN
        state = self._state
        state["kind"], state["may_sort"], state["stores"] = query.kind, query.may_sort, stores
        state["least"], state["most"] = query.least, min(query.most, largest + 1)
        state["floor"] = query.least - 1 if self._weights is None else -1
        self._highest_floor = largest if self._weights is None else MOST_WEIGHT
        self.raise_floor(query.floor or 0)
        self.start(range(len(ranks.vertices)))

    def start(self, roots: range) -> None:
        self._state["root"], self._state["last_root"] = roots.stop, roots.start
        self._state["depth"] = -1
        self.is_done = False

    def raise_floor(self, floor: int) -> None:
        self._state["floor"] = max(int(self._state["floor"]), min(floor, self._highest_floor))

    @property
    def nodes(self) -> int:
        """The number of nodes of the last turn."""
        return int(self._state["nodes"])

    @property
    def root(self) -> int:
        return int(self._state["root"])

    def turn(self, most_nodes: int = MOST_WEIGHT) -> Sets:
        """Work for one turn, and return the sets that it has stored."""
        walk = self._walk
        self.is_done = advance(
            self._ranks, self._weights, walk, self._colouring, most_nodes, self._work
        )
        ends = walk.ends[: self._state["leaves"] + 1].copy()
        return Sets(walk.found[: ends[-1]].copy(), ends)
