"""A search on adjacency lists that forces a vertex in, refills the gaps, and undoes most losses.

Its purpose is to bring in hubs, whose many neighbours in the set never leave one by one. A move
that loses two or more vertices is always undone, and one that loses a single vertex is kept now and
then. The chance of that falls in stages within a cycle, and each cycle is longer than the last.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import Turn, Turns, Worker
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.kernels.rng import new_rng, random_below

_MEMBER = 1 << 30  # added to the tightness of a member, so that one load tells both
_CLASSES = 32  # of tightness, each with its success rate; the last takes all higher ones
_CERTAIN = 1 << 20  # chances are in units of one in this many
_FIRST_RATE = _CERTAIN // 16  # the success rate that each class starts with
_MEMORY_BITS = 8  # a success rate is a mean over about the last 256 moves
_RARITY = 24  # tightness t adds 1 / (24 t + 1) to the rate, so that no class is given up for good
_WORK_PER_CHANGE = 8  # what adding or removing a vertex costs beside its list, in list entries
_WORK_PER_TURN = 1 << 20  # about the number of list entries that are read between two pauses
_SHORTEST_STAGE = _WORK_PER_TURN >> 6  # steps, so that Python's share of the time stays small
_TALLY = np.dtype(
    [
        ("members", "i8"),  # the size of the current set
        ("best", "i8"),  # the size of the best set
        ("dirty", "i8"),  # this and the next two count the used items of the state's arrays
        ("flipped", "i8"),
        ("freed", "i8"),
        ("work", "i8"),  # in this turn
        ("cursor", "i8"),  # the vertex that was visited last
    ]
)


class _State(NamedTuple):
    """The current set and the best one, which is saved only when a move leaves it for a worse."""

    starts: Array
    targets: Array
    tightness: Array  # the number of neighbours in the set
    best: Array  # a mask of the set that was saved last
    dirty: Array  # the vertices that may have changed sides since then
    is_dirty: Array
    flipped: Array  # the vertices that the current move added or removed, in that order
    freed: Array  # the vertices that the current move made free
    success_rates: Array  # for each tightness, how often forcing such a vertex in lost nothing
    tally: Array  # one record of type _TALLY
    rng: Array


@dataclass(frozen=True, kw_only=True)
class Forcing(Worker):
    name: str = "forcing search"
    is_local_search = True
    works_with_weights = False
    needs_matrix = True  # it uses none, but on a larger graph the evolution always leads
    hub_factor: int = 4  # it runs if some degree is this many times the mean
    first_odds: float = 8  # at the start of a cycle, one loss in this many is kept
    cooling: float = 1.35  # the factor of the odds from one stage to the next
    stages: int = 16  # in a cycle

    def suits(self, subproblem: Subproblem) -> bool:
        degrees = np.diff(subproblem.conflicts.lists().starts)
        return super().suits(subproblem) and bool(degrees.max() > self.hub_factor * degrees.mean())

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        state = _new_state(subproblem.conflicts.lists(), seed)
        _adopt(state, subproblem.first_set)
        offered = len(subproblem.first_set)
        for steps, odds in self._schedule(subproblem.n):
            while steps:
                made, peak = _search(state, subproblem.steps.allow(steps), odds, subproblem.goal)
                subproblem.steps.spend(made)
                steps -= made
                if state.tally[0]["best"] > offered:
                    offered = state.tally[0]["best"]
                    subproblem.offer(_best_set(state))
                yield Turn(peak)

    def _schedule(self, n: int) -> Iterator[tuple[int, int]]:
        """Yield the steps and the odds of each stage. Each cycle is twice as long as the last."""
        for cycle in count(1):
            odds = self.first_odds
            for _ in range(self.stages):
                yield max(n << cycle, _SHORTEST_STAGE), int(odds)
                odds *= self.cooling


def _new_state(lists: Lists, seed: int) -> _State:
    n = len(lists.starts) - 1
    return _State(
        *lists,
        tightness=np.zeros(n, np.int32),
        best=np.zeros(n, bool),
        dirty=np.empty(n, np.int32),
        is_dirty=np.zeros(n, bool),
        flipped=np.empty(n + 1, np.int32),
        freed=np.empty(n + 1, np.int32),
        success_rates=np.full(_CLASSES, _FIRST_RATE, np.int64),
        tally=np.zeros(3, _TALLY)[:1],  # the rest keeps other threads out of its cache line
        rng=new_rng(seed),
    )


def _best_set(state: _State) -> Array:
    is_current = state.tally[0]["members"] == state.tally[0]["best"]
    return np.flatnonzero(state.tightness >= _MEMBER if is_current else state.best)


@inline
def _add(state: _State, v: int) -> None:
    state.tightness[v] += _MEMBER
    state.tally[0].members += 1
    state.tally[0].work += state.starts[v + 1] - state.starts[v] + _WORK_PER_CHANGE
    for u in state.targets[state.starts[v] : state.starts[v + 1]]:
        state.tightness[np.uint32(u)] += 1


@inline
def _remove(state: _State, v: int) -> None:
    """Remove v from the set, and append to `state.freed` the neighbours that become free."""
    state.tightness[v] -= _MEMBER
    state.tally[0].members -= 1
    state.tally[0].work += state.starts[v + 1] - state.starts[v] + _WORK_PER_CHANGE
    freed = state.tally[0].freed
    for u in state.targets[state.starts[v] : state.starts[v + 1]]:
        state.tightness[np.uint32(u)] -= 1
        # This avoids a branch: u is always written, but stays only if it has become free.
        state.freed[np.uint64(freed)] = u
        freed += state.tightness[np.uint32(u)] == 0
    state.tally[0].freed = freed


@inline
def _note_flip(state: _State, v: int) -> None:
    state.flipped[state.tally[0].flipped] = v
    state.tally[0].flipped += 1


@inline
def _force(state: _State, v: int) -> None:
    """Add v, remove its neighbours from the set, and add the vertices that are then free.

    Those are added in random order. `state.flipped` records the whole move, for `_undo`.
    """
    tally = state.tally[0]
    tally.flipped = tally.freed = 0
    _add(state, v)
    _note_flip(state, v)
    for u in state.targets[state.starts[v] : state.starts[v + 1]]:
        if state.tightness[np.uint32(u)] >= _MEMBER:
            _remove(state, as_int(u))
            _note_flip(state, as_int(u))
    for left in range(tally.freed, 0, -1):
        i = random_below(state.rng, left)
        u = state.freed[i]
        state.freed[i] = state.freed[left - 1]
        if state.tightness[u] == 0:
            _add(state, as_int(u))
            _note_flip(state, as_int(u))


@inline
def _undo(state: _State) -> None:
    """Take back the move that `_force` has just made."""
    for i in range(state.tally[0].flipped - 1, -1, -1):
        v = as_int(state.flipped[i])
        state.tally[0].freed = 0
        if state.tightness[v] >= _MEMBER:
            _remove(state, v)
        else:
            _add(state, v)


@inline
def _save_best(state: _State) -> None:
    """Save in `state.best` the set as it was before the current move."""
    for v in state.dirty[: state.tally[0].dirty]:
        state.best[v] = state.tightness[v] >= _MEMBER
        state.is_dirty[v] = False
    state.tally[0].dirty = 0
    for v in state.flipped[: state.tally[0].flipped]:
        state.best[v] = state.tightness[v] < _MEMBER


@inline
def _mark_dirty(state: _State, v: int) -> None:
    if not state.is_dirty[v]:
        state.is_dirty[v] = True
        state.dirty[state.tally[0].dirty] = v
        state.tally[0].dirty += 1


@hot_kernel
def _adopt(state: _State, vertices: Array) -> None:
    """Make `vertices` the current and the best set of a new state."""
    for v in vertices:
        _add(state, v)
        state.best[v] = True
    state.tally[0].best = len(vertices)


@hot_kernel
def _search(state: _State, steps: int, odds: int, goal: int) -> tuple[int, int]:
    """Visit the vertices in their order, which suits the cache, and force some of them in.

    The better such moves have done for a vertex's tightness, the likelier it is to be tried. One in
    `odds` of the moves that lose a vertex is kept. Stop after `steps` visits, after a turn's work
    or at the size `goal`, and return the steps made and the peak.
    """
    tightness = state.tightness
    success_rates = state.success_rates
    tally = state.tally[0]
    tally.work = 0
    v = tally.cursor
    peak = tally.members
    step = 0
    while step < steps and tally.work + 2 * step < _WORK_PER_TURN and peak < goal:
        step += 1
        v = v + 1 if v + 1 < len(tightness) else 0
        if tightness[v] >= _MEMBER:
            continue
        kind = min(tightness[v], _CLASSES - 1)
        chance = success_rates[kind] + _CERTAIN // (_RARITY * kind + 1)
        if random_below(state.rng, 2 * _CERTAIN) >= chance:
            continue
        before = tally.members
        _force(state, v)
        loss = before - tally.members
        success = _CERTAIN if loss <= 0 else 0
        success_rates[kind] += (success - success_rates[kind]) >> _MEMORY_BITS
        if loss > 1 or (loss == 1 and random_below(state.rng, odds)):
            _undo(state)
            continue
        if loss == 1 and before == tally.best:
            _save_best(state)
        for u in state.flipped[: tally.flipped]:
            _mark_dirty(state, u)
        peak = max(peak, tally.members)
        tally.best = max(tally.best, peak)
    tally.cursor = v
    return step, peak
