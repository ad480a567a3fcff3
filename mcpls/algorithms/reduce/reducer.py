"""Shrinking a conflict graph, in phases that can be cut short at any turn.

The cheap rules come first, then crowns, then the other rules, and last the structions, which are
made on trial. A graph's *size* here is its number of edges plus `_VERTEX_COST` for each vertex.
A second attempt makes *bold* structions, which may add more edges.
"""

from typing import NamedTuple

import numpy as np

from mcpls.algorithms.reduce.crown import find_crowns
from mcpls.algorithms.reduce.editable import TIERS, doubled, editable, remaining_ids, with_room
from mcpls.algorithms.reduce.lifting import Reduction, reduction_of
from mcpls.algorithms.reduce.rules import Action, apply_rules
from mcpls.compiling.jit import Array
from mcpls.graph.lists import Lists
from mcpls.graph.weights import MOST_WEIGHT
from mcpls.support.pausable import Pausable

_WORK_PER_TURN = 1 << 20  # a few milliseconds
# Hubs can make the rules quadratic, so they stop after this much work for each entry of the lists.
_WORK_PER_ENTRY = 200
_EXTRA_ENTRIES = 10**5  # That limit counts this many more entries, so that it spares small graphs.
# In successive passes, a struction may raise the number of vertices by this much.
_GROWTHS = (0, 2, 4, 8)
_VERTEX_COST = 4  # the edges that a struction may add for each vertex that it gets rid of
_BOLD_VERTEX_COST = 8  # the same, in a second attempt
_MOST_SWELLING = 1.02  # that attempt ends once the size has grown by this factor
# Another matching is worth its time only if the last one led to removing this share of vertices.
_LEAST_CROWN_PERCENT = 1
_BLOCK = 256  # This many consecutive vertices are tried together, for the processor's cache.
_SCATTER = 0x9E3779B9  # 2³² over the golden ratio; its multiples spread the blocks out
# A pass of structions is judged after each window of this much work. It goes on only if each unit
# of that work removed more than the share `_LEAST_YIELD` of the vertices.
_WINDOW = 30_000_000
_LEAST_YIELD = 1e-10
# `before_structions` is kept up to this size, since a larger graph is of no use to HiGHS.
_LARGEST_KEPT = 500_000
_NO_VERTICES = np.empty(0, np.int64)


class _Snapshot(NamedTuple):
    size: int
    reduction: Reduction


class Reducer:
    """Reduces one graph. `run` does the work, and `result` may be called at any of its pauses.

    Attributes:
        bound: No set of the original graph is worth more.
        before_structions: The reduction before any struction was tried, if that is small enough
            for linear programs.
    """

    def __init__(self, lists: Lists, weights: Array | None = None) -> None:
        self._original = lists
        self._graph = editable(lists)
        self._tiers = 1  # of the rules that are in use
        self._fallback: _Snapshot | None = None  # from before the bold structions
        self._weights = None if weights is None else np.resize(weights, len(self._graph.vertices))
        self.before_structions: Reduction | None = None
        self.bound = self.n if weights is None else int(weights.sum())
        self._graph.state[0]["spare_weight"] = MOST_WEIGHT - self.bound

    @property
    def n(self) -> int:
        """The number of vertices that are left."""
        return self._counter("n")

    @property
    def _size(self) -> int:
        return _VERTEX_COST * self.n + self._counter("m")

    def result(self) -> Reduction:
        """Return the present graph, or the one before the bold structions if that is no larger."""
        if self._fallback and self._fallback.size <= self._size:
            return self._fallback.reduction
        return reduction_of(self._graph, self._weights, self._original)

    def run(self) -> Pausable[None]:
        yield from self._apply_rules(1)
        yield from self._take_crowns()
        yield from self._apply_rules(TIERS)
        n_before = self.n
        if self._size <= _LARGEST_KEPT:
            self.before_structions = self.result()
        yield from self._try_structions(_VERTEX_COST)
        # Bolder ones can end in a far smaller graph, or in a denser one that is slower to search.
        size_before = self._size
        self._fallback = _Snapshot(size_before, self.result())
        for _ in self._try_structions(_BOLD_VERTEX_COST):
            if self._size > _MOST_SWELLING * size_before:
                return
            yield
        if self._size < size_before:
            self._fallback = None
            if self.n < n_before:
                yield from self._take_crowns()

    def _apply_rules(self, tiers: int) -> Pausable[None]:
        """Apply the first `tiers` tiers of rules until none applies, or they take too long."""
        self._tiers = tiers
        entries = 2 * self._counter("m") + self.n + _EXTRA_ENTRIES
        limit = self._counter("work") + _WORK_PER_ENTRY * entries
        while self._turn(_NO_VERTICES, Action()) < 0 and self._counter("work") < limit:
            yield

    def _take_crowns(self) -> Pausable[None]:
        """Take all crowns and apply the rules again, for as long as that pays."""
        if self._weights is not None:
            return
        while self.n:
            crowns = yield from self._find_crowns()
            if not len(crowns):
                return
            before = self.n
            while len(crowns):
                crowns = self._work_through(crowns, Action(takes=True))
            yield from self._apply_rules(self._tiers)
            if 100 * (before - self.n) < _LEAST_CROWN_PERCENT * before:
                return

    def _find_crowns(self) -> Pausable[Array]:
        """Return the ids of the crowns' vertices, and lower `bound` on the way."""
        left = self.result()
        bounds = find_crowns(left.graph)
        try:
            while True:
                self.bound = min(self.bound, left.offset + next(bounds))
                yield
        except StopIteration as end:
            return left.ids[end.value]

    def _try_structions(self, vertex_cost: int) -> Pausable[None]:
        """Make passes of structions that may add ever more vertices, for as long as one pays."""
        has_paid = True
        while has_paid:
            has_paid = False
            for growth in _GROWTHS:
                action = Action(growth=growth, vertex_cost=vertex_cost)
                has_paid |= yield from self._struction_pass(action)

    def _struction_pass(self, action: Action) -> Pausable[bool]:
        """Try a struction at each vertex, until a window of work removes too few of them.

        Return whether any window removed enough.
        """
        vertices = _spread(remaining_ids(self._graph))
        has_paid = False
        while len(vertices):
            n, work = self.n, self._counter("work")
            while len(vertices) and self._counter("work") < work + _WINDOW:
                vertices = self._work_through(vertices, action)
                yield
            if n - self.n <= _LEAST_YIELD * n * (self._counter("work") - work + 10 * n):
                break
            has_paid = True
        return has_paid

    def _work_through(self, vertices: Array, action: Action) -> Array:
        """Do an action at as many of `vertices` as fit in one turn, and return the others."""
        done = max(0, self._turn(vertices, action))
        return vertices[done:]

    def _turn(self, vertices: Array, action: Action) -> int:
        """Make room, call `apply_rules` for one turn, and return its result."""
        self._graph = with_room(self._graph)
        if self._weights is not None and len(self._weights) < len(self._graph.vertices):
            self._weights = doubled(self._weights, self._counter("ids"))
        return apply_rules(
            self._graph, self._weights, self._tiers, vertices, action, _WORK_PER_TURN
        )

    def _counter(self, name: str) -> int:
        return int(self._graph.state[0][name])


def _spread(vertices: Array) -> Array:
    """Return the vertices in blocks from all over the graph.

    The first ones then show whether structions will pay on the rest.
    """
    blocks = np.arange(-(-len(vertices) // _BLOCK))
    order = blocks[np.argsort(blocks * _SCATTER % 2**32)]
    places = (order[:, None] * _BLOCK + np.arange(_BLOCK)).ravel()
    return vertices[places[places < len(vertices)]]
