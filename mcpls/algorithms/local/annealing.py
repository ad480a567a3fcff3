"""Annealing on lists, as a gas of hard particles.

A sweep goes round the vertices, which is kind to the cache. A free one joins the set, a 1-tight one
takes its rival's place half of the time, and a member leaves now and then, more rarely as it cools.
"""

from functools import cached_property

import numpy as np

from mcpls.algorithms.subproblem import Stage, Steps
from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, as_int, hot_kernel, inline
from mcpls.kernels.rng import new_rng

# A vertex's cell has the number of its neighbours in the set, and above that the sum of their ids.
_ID_SHIFT = 32
_COUNT = (1 << _ID_SHIFT) - 1
_MEMBER = 1 << _ID_SHIFT - 1  # as a count
_CERTAIN = 1 << 32
_STAGES = 8
_COLD = 500  # one member in this many leaves in a sweep
_SAMPLE = 128  # edges
_MOST_CHILL = 64.0
_WORK_PER_TURN = 1 << 20
MULTIPLIER, INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)


class Annealer:
    def __init__(self, lists: Lists, steps: Steps, seed: int) -> None:
        self._lists, self._steps, self._rng = lists, steps, new_rng(seed)
        self._cells = np.zeros(len(lists.starts) - 1, np.int64)
        self._at = self._work = 0

    def members(self) -> Array:
        return self._cells & _MEMBER != 0

    def anneal(self, start: Array, heat: float, sweeps: int) -> Stage[Array]:
        """From one mask to another. At first, up to one member in 1 / `heat` leaves in a sweep."""
        is_member = self.members()
        for sign, vertices in [(-1, is_member & ~start), (1, start & ~is_member)]:
            changing = np.flatnonzero(vertices)
            for first in range(0, len(changing), _WORK_PER_TURN >> 5):
                self._change_all(changing[first:][: _WORK_PER_TURN >> 5], sign)
                if first:
                    yield
        # Square roots are rounded alike on every machine, and powers are not.
        cooling = np.sqrt(np.sqrt(np.sqrt(min(1, 1 / (_COLD * heat)))))
        for _ in range(_STAGES):
            yield from self._sweep(sweeps * len(start) // _STAGES, heat)
            heat *= cooling
        yield from self._sweep(2 * len(start), 0)
        return self.members()

    def _sweep(self, visits: int, heat: float) -> Stage[None]:
        while visits:
            allowed, room = self._steps.allow(visits), _WORK_PER_TURN - self._work
            made, work = self._visit(allowed, room, heat)
            self._steps.spend(made)
            visits, self._at, self._work = (
                visits - made,
                (self._at + made) % len(self._cells),
                self._work + work,
            )
            if self._work >= _WORK_PER_TURN or not allowed:
                self._work = 0
                yield

    @cached_property
    def _chill(self) -> float:
        """Where edges lie in many triangles, a gap spreads out, and takes long to refill."""
        return min(_MOST_CHILL, 1 + _typical_triangles(self._lists) ** 2 / 5)

    def _change_all(self, vertices: Array, sign: int) -> None:
        _change_all(self._lists, self._cells, vertices, sign)

    def _visit(self, visits: int, room: int, heat: float) -> tuple[int, int]:
        leaving = int(heat / self._chill * _CERTAIN)
        return _visit(self._lists, self._cells, self._rng, self._at, visits, room, leaving)


def _typical_triangles(lists: Lists) -> int:
    """The median number on an edge."""
    starts, targets = lists
    if not len(targets):
        return 0
    sample = np.arange(_SAMPLE) * 0x9E3779B9 % len(targets)
    is_neighbour, triangles = np.zeros(len(starts), bool), []
    for u, v in zip(np.searchsorted(starts, sample, "right") - 1, targets[sample], strict=True):
        is_neighbour[neighbours := targets[starts[u] : starts[u + 1]]] = True
        triangles.append(np.count_nonzero(is_neighbour[targets[starts[v] : starts[v + 1]]]))
        is_neighbour[neighbours] = False
    return int(sorted(triangles)[_SAMPLE // 2])


@inline
def _change(lists: Lists, cells: Array, v: int, sign: int) -> int:
    """Add v, or with a sign of -1 remove it. Returns the work."""
    first, end = lists.starts[np.uint64(v)], lists.starts[np.uint64(v + 1)]
    cells[np.uint64(v)] += sign * _MEMBER
    for at in range(first, end):
        cells[np.uint32(lists.targets[np.uint64(at)])] += sign * (v << _ID_SHIFT | 1)
    return end - first + 8


@hot_kernel
def _change_all(lists: Lists, cells: Array, vertices: Array, sign: int) -> None:
    for v in vertices:
        _change(lists, cells, v, sign)


@hot_kernel
def _visit(
    lists: Lists, cells: Array, rng: Array, v: int, visits: int, room: int, leaving: int
) -> tuple[int, int]:
    """Visit vertices from v on. Returns how many, and the work."""
    state, made, work = rng[0], 0, 0
    while made < visits and made + work < room:
        cell = cells[np.uint64(v)]
        count = cell & _COUNT
        state = state * MULTIPLIER + INCREMENT
        draw = as_int(state >> np.uint64(32))
        swaps = (count == 1) & (draw < _CERTAIN // 2)
        if (count == 0) | swaps | ((count == _MEMBER) & (draw < leaving)):
            if count:
                work += _change(lists, cells, cell >> _ID_SHIFT if swaps else v, -1)
            if count != _MEMBER:
                work += _change(lists, cells, v, 1)
        made, v = made + 1, v + 1 if v + 1 < len(cells) else 0
    rng[0] = state
    return made, made + work
