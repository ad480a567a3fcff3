"""Annealing on lists with weights: push a vertex in if that loses less than a random allowance."""

import numpy as np

from mcpls.algorithms.local.annealing import INCREMENT, MULTIPLIER, Annealer
from mcpls.algorithms.subproblem import Steps
from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, as_int, hot_kernel, inline

_MEMBER = -(1 << 62)  # added to a member's gain
_DRAWS = 1024
# Quantiles of the logistic distribution, rounded so that no machine's logarithm differs.
_QUANTILES = np.round(np.log((np.arange(_DRAWS) + 0.5) / (_DRAWS - 0.5 - np.arange(_DRAWS))), 3)


class WeightedAnnealer(Annealer):
    """A cell holds what pushing its vertex would gain."""

    def __init__(self, lists: Lists, weights: Array, steps: Steps, seed: int) -> None:
        super().__init__(lists, steps, seed)
        self._weights, self._cells = weights, weights.copy()
        self._is_member = np.zeros(len(weights), bool)
        sample = np.sort(weights[:: 1 + len(weights) // _DRAWS])
        self._typical = float(sample[3 * len(sample) // 4])  # members are the heavier vertices

    def members(self) -> Array:
        return self._is_member.copy()

    def _change_all(self, vertices: Array, sign: int) -> None:
        _change_all(self._lists, self._weights, self._cells, self._is_member, vertices, sign)

    def _visit(self, visits: int, room: int, heat: float) -> tuple[int, int]:
        temperature = min(self._typical * np.sqrt(heat), 2.0**58)
        least_gains = np.ceil(_QUANTILES * max(temperature, 0.01)).astype(np.int64)
        state = self._lists, self._weights, self._cells, self._is_member
        return _visit(*state, self._rng, self._at, visits, room, least_gains)


@inline
def _change(lists: Lists, weights: Array, gains: Array, is_member: Array, v: int, sign: int) -> int:
    """Add v, or with a sign of -1 remove it. Returns the work."""
    first, end, weight = (
        lists.starts[np.uint64(v)],
        lists.starts[np.uint64(v + 1)],
        weights[np.uint64(v)],
    )
    gains[np.uint64(v)] += sign * (_MEMBER - weight)
    is_member[np.uint64(v)] = sign > 0
    for at in range(first, end):
        gains[np.uint32(lists.targets[np.uint64(at)])] -= sign * weight
    return end - first + 8


@hot_kernel
def _change_all(
    lists: Lists, weights: Array, gains: Array, is_member: Array, vertices: Array, sign: int
) -> None:
    for v in vertices:
        _change(lists, weights, gains, is_member, v, sign)


@hot_kernel
def _visit(
    lists: Lists,
    weights: Array,
    gains: Array,
    is_member: Array,
    rng: Array,
    v: int,
    visits: int,
    room: int,
    least_gains: Array,
) -> tuple[int, int]:
    state, made, work = rng[0], 0, 0
    while made < visits and made + work < room:
        state = state * MULTIPLIER + INCREMENT
        if gains[np.uint64(v)] >= least_gains[state >> np.uint64(54)]:
            for at in range(lists.starts[np.uint64(v)], lists.starts[np.uint64(v + 1)]):
                u = np.uint32(lists.targets[np.uint64(at)])
                if is_member[u]:
                    work += _change(lists, weights, gains, is_member, as_int(u), -1)
            work += 2 * _change(lists, weights, gains, is_member, v, 1)
        made, v = made + 1, v + 1 if v + 1 < len(gains) else 0
    rng[0] = state
    return made, made + work
