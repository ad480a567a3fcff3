"""Simulated annealing on adjacency lists: the schedule of a run. `annealing_moves` has the moves.

A *sweep* visits each vertex once. The *heat* is a number from 0 to 1 that says how readily a move
that loses is made. Without weights, it is the chance that a visited member leaves the set, before
damping. With weights, the temperature is its square root times the weight of a typical member.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from mcpls.algorithms.local import annealing_moves as moves
from mcpls.algorithms.subproblem import Steps
from mcpls.compiling.jit import Array
from mcpls.graph.lists import Lists
from mcpls.kernels.rng import new_rng
from mcpls.support.pausable import Pausable

_HEAT_LEVELS = 8  # a run cools through this many; `anneal` takes the eighth root to match
_COLD = 500  # the heat falls towards a chance of one in this many
_QUENCHING_SWEEPS = 2  # are made at the end without any heat, to fill the last gaps
_SAMPLE = 128  # edges on which triangles are counted; enough for a median
_MOST_DAMPING = 64.0  # the heat is never divided by more, however many triangles there are
_HOTTEST = 2.0**58  # as a temperature, whose thresholds must fit 64 bits
_COLDEST = 0.01  # as a temperature; at 0, a move that gains nothing would always be made
_WORK_PER_TURN = 1 << 20  # about the number of list entries that are read between two pauses
_CHANGES_PER_TURN = _WORK_PER_TURN >> 5  # vertices added or removed, each at a work of about 32
# Quantiles of the logistic distribution, rounded so that no machine's logarithm differs.
_RANKS = np.arange(moves.THRESHOLD_COUNT) + 0.5
_QUANTILES = np.round(np.log(_RANKS / _RANKS[::-1]), 3)


class Annealer:
    """Keeps one independent set, and improves it. Each visit of a vertex counts as a step."""

    def __init__(self, lists: Lists, weights: Array | None, steps: Steps, seed: int) -> None:
        self._weights = weights
        self._steps = steps
        self._state = moves.empty_state(lists, weights, new_rng(seed))
        self._next_vertex = self._work = 0
        if weights is None:
            # Where edges lie in many triangles, a gap spreads out, and takes long to refill.
            self._damping = min(_MOST_DAMPING, 1 + _typical_triangles(lists) ** 2 / 5)
        else:
            # Members tend to be the heavier vertices, so the upper quartile stands for them.
            sample = np.sort(weights[:: 1 + len(weights) // moves.THRESHOLD_COUNT])
            self._member_weight = float(sample[3 * len(sample) // 4])

    def members(self) -> Array:
        """Return the current set as a new mask."""
        return moves.members(self._weights, self._state)

    def anneal(
        self, start: Array, heat: float, sweeps: int, refills: bool = False
    ) -> Pausable[Array]:
        """Anneal the set `start` for this many sweeps, cooling from `heat`; return the last set.

        Both sets are masks. The result may be worse than the start. `refills` chooses the pushes
        that refill, which need weights.
        """
        is_member = self.members()
        for sign, vertices in [(-1, is_member & ~start), (1, start & ~is_member)]:
            changing = np.flatnonzero(vertices)
            for first in range(0, len(changing), _CHANGES_PER_TURN):
                batch = changing[first : first + _CHANGES_PER_TURN]
                moves.change_all(self._weights, self._state, batch, sign)
                if first:
                    yield
        # This is the eighth root. Square roots are rounded alike on every machine; powers are not.
        cooling = np.sqrt(np.sqrt(np.sqrt(min(1, 1 / (_COLD * heat)))))
        for _ in range(_HEAT_LEVELS):
            yield from self._sweep(sweeps * len(start) // _HEAT_LEVELS, heat, refills)
            heat *= cooling
        yield from self._sweep(_QUENCHING_SWEEPS * len(start), 0, refills)
        return self.members()

    def _sweep(self, visits: int, heat: float, refills: bool = False) -> Pausable[None]:
        """Visit this many vertices at one heat, going on from where the last visit was."""
        thresholds = self._thresholds(heat)
        visit: Callable[..., tuple[int, int]] = moves.visit
        if refills:
            scratch = np.empty(len(self._state.cells), np.int32)
            visit = partial(moves.visit_and_refill, scratch=scratch)
        while visits:
            allowed = self._steps.allow(visits)
            room = _WORK_PER_TURN - self._work
            made, work = visit(
                self._weights, self._state, self._next_vertex, allowed, room, thresholds
            )
            self._steps.spend(made)
            visits -= made
            self._next_vertex = (self._next_vertex + made) % len(self._state.cells)
            self._work += work
            if self._work >= _WORK_PER_TURN or not allowed:
                self._work = 0
                yield

    def _thresholds(self, heat: float) -> Array:
        """Return the `thresholds` that `annealing_moves.visit` takes for a heat."""
        if self._weights is None:
            return np.array([int(heat / self._damping * moves.CERTAIN)])
        temperature = min(self._member_weight * np.sqrt(heat), _HOTTEST)
        return np.ceil(_QUANTILES * max(temperature, _COLDEST)).astype(np.int64)


def _typical_triangles(lists: Lists) -> int:
    """Return the median number of triangles on an edge, in a sample of the edges."""
    starts, targets = lists
    if not len(targets):
        return 0
    sample = np.arange(_SAMPLE) * 0x9E3779B9 % len(targets)  # scattered, without a seed
    is_neighbour = np.zeros(len(starts), bool)
    triangles = []
    for u, v in zip(np.searchsorted(starts, sample, "right") - 1, targets[sample], strict=True):
        neighbours = targets[starts[u] : starts[u + 1]]
        is_neighbour[neighbours] = True
        triangles.append(np.count_nonzero(is_neighbour[targets[starts[v] : starts[v + 1]]]))
        is_neighbour[neighbours] = False
    return int(sorted(triangles)[_SAMPLE // 2])
