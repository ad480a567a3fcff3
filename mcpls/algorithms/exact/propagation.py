"""Deciding whether a set can hold a vertex of every clique of a partition.

That is a constraint problem, whose variables are the cliques and whose values are their vertices.
The search keeps arc consistency: a vertex goes if it is in conflict with all that are left of some
clique. It branches on a clique with few vertices and many past failures, and restarts now and then,
so it soon finds a small part of the graph that cannot be satisfied. This is the rule dom/wdeg.

Source: F. Boussemart, F. Hemery, C. Lecoutre and L. Sais, "Boosting systematic search by weighting
constraints", 2004.
"""

from collections import deque
from dataclasses import dataclass
from functools import partial
from math import comb
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.local.greedy import round_fractions
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import IDLE, Patience, Turns, Worker
from mcpls.compiling.jit import Array, as_int, helper, hot_kernel, inline
from mcpls.kernels.bits import ONE, contains, discard, insert, lowest_bit, members_of
from mcpls.kernels.rng import new_rng, random_below
from mcpls.support.pausable import Pausable

_OPEN, _SATISFIED, _REFUTED = range(3)  # the verdicts of the search
_WORK_PER_TURN = 1 << 21  # about the number of words that are read between two pauses
_FIRST_FAILURES = 20  # the first restart comes after this many, and each later one after 50% more
_SUSPECTS = 16  # the searches after a refutation; with more, each would get too little time
_CLIQUE = np.dtype(
    [
        ("left", "i8"),  # the number of its vertices that are alive
        ("failures", "i8"),  # how often it was emptied, or emptied another
        ("is_queued", "i8"),
    ]
)
_TALLY = np.dtype(
    [
        ("removed", "i8"),  # this and the next two count the used items of the state's arrays
        ("depth", "i8"),
        ("queued", "i8"),
        ("failures", "i8"),  # since the last restart
        ("allowed", "i8"),  # the number of failures after which it restarts
        ("work", "i8"),  # in this turn
    ]
)


class _State(NamedTuple):
    conflicts: Array
    clique_of: Array
    is_required: Array  # for each clique, whether the set must hold a vertex of it
    starts: Array  # clique c is members[starts[c] : starts[c + 1]]
    members: Array
    cliques: Array  # a record of type _CLIQUE for each
    alive: Array  # the vertices that are left, as bits
    doomed: Array  # the vertices that one propagation is about to remove, as bits
    removed: Array  # the vertices that are not alive, in the order in which they went
    chosen: Array  # for each depth, the vertex that was chosen
    removed_before: Array  # for each depth, how many vertices had been removed before that choice
    queue: Array  # the cliques that have lost a vertex
    tally: Array  # one record of type _TALLY
    rng: Array


@dataclass(frozen=True, kw_only=True)
class Propagation(Worker):
    """A prover that starts once the best set misses few cliques of the subproblem's partition."""

    name: str = "constraint propagation"
    works_with_weights = False
    needs_matrix = True
    # It starts when the best set misses at most one clique plus this share of them.
    most_missed_share: float = 0.05
    # It leaves this many turns to the branching, which ends most proofs within them.
    head_start: int = 3
    # Its *trial* is the turns for which it is urgent. The more cliques there are, the better it
    # does beside the branching, so the trial has a turn for this many pairs of cliques.
    pairs_per_turn: int = 100
    fewest_trial_turns: int = 12  # these are enough to find a small unsatisfiable part
    most_trial_turns: int = 500  # the transversal search gets only half its time meanwhile

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        for _ in range(self.head_start):
            yield IDLE
        while not self._is_near(subproblem):
            yield IDLE
        trial_turns = comb(subproblem.clique_count, 2) // self.pairs_per_turn
        patience = Patience(min(max(trial_turns, self.fewest_trial_turns), self.most_trial_turns))
        # It starts again if another worker finds a partition with fewer cliques before it is done.
        count = None
        while count != subproblem.clique_count:
            count = subproblem.clique_count
            for _ in _satisfy_most(subproblem, seed):
                yield patience.turn()
                if subproblem.clique_count < count:
                    break

    def _is_near(self, subproblem: Subproblem) -> bool:
        count = subproblem.clique_count
        return 0 < count <= subproblem.to_beat + 1 + self.most_missed_share * count


def _satisfy_most(subproblem: Subproblem, seed: int) -> Pausable[None]:
    """Look for a set with a vertex of every clique, or prove that the optimum misses one.

    After such a proof, there is a search without each of the cliques that failed most. These take
    turns, since leaving out the wrong clique can make the rest very hard to refute. A search that
    is refuted goes on without one more clique. That can find a better set, but proves nothing.
    """
    clique_of = subproblem.partition
    count = int(clique_of.max()) + 1
    new_state = partial(_new_state, subproblem.conflicts.matrix(), clique_of, seed=seed)
    searches = deque([new_state(np.ones(count, bool))])
    while searches:
        state = searches.popleft()
        required = np.count_nonzero(state.is_required)
        if required <= subproblem.to_beat:
            continue
        verdict = yield from _take_turn(state, subproblem)
        if verdict == _OPEN:
            searches.append(state)
        elif verdict == _REFUTED:
            subproblem.bound(count - 1)
            for clique in _most_failed(state, _SUSPECTS if required == count else 1):
                searches.append(new_state(state.is_required & (np.arange(count) != clique)))


def _most_failed(state: _State, most: int) -> Array:
    """Return up to that many of the required cliques, by falling number of failures."""
    required = np.flatnonzero(state.is_required)
    return required[np.argsort(-state.cliques["failures"][required], kind="stable")[:most]]


def _take_turn(state: _State, subproblem: Subproblem) -> Pausable[int]:
    """Search for one turn, offer the set if one is found, and return the verdict."""
    verdict, nodes = _search(state, subproblem.steps.allow(_WORK_PER_TURN))
    subproblem.steps.spend(nodes)
    if verdict == _SATISFIED:
        is_chosen = np.isin(np.arange(subproblem.n), members_of(state.alive))
        subproblem.offer(round_fractions(subproblem.conflicts.lists(), is_chosen))
    yield
    return verdict


def _new_state(conflicts: Array, clique_of: Array, is_required: Array, seed: int) -> _State:
    """Return the root of the search. Only the vertices of the required cliques are alive."""
    n, words = conflicts.shape
    sizes, required = np.bincount(clique_of), np.flatnonzero(is_required)
    is_alive = np.append(is_required[clique_of], np.zeros(64 * words - n, bool))
    state = _State(
        conflicts=conflicts,
        clique_of=clique_of.astype(np.int64),
        is_required=is_required,
        starts=np.append(0, np.cumsum(sizes)),
        members=np.argsort(clique_of, kind="stable"),
        cliques=np.zeros(len(sizes), _CLIQUE),
        alive=np.packbits(is_alive, bitorder="little").view(np.uint64),
        doomed=np.empty(words, np.uint64),
        removed=np.empty(n, np.int64),
        chosen=np.empty(len(sizes), np.int64),
        removed_before=np.empty(len(sizes), np.int64),
        queue=np.resize(required, len(sizes)),
        tally=np.zeros(1, _TALLY),
        rng=new_rng(seed),
    )
    state.cliques["left"] = np.where(is_required, sizes, 0)
    state.cliques["is_queued"] = is_required
    state.tally["queued"] = len(required)
    state.tally["allowed"] = _FIRST_FAILURES
    return state


@hot_kernel
def _search(state: _State, most_nodes: int) -> tuple[int, int]:
    """Search for one turn. Return the verdict and the number of nodes."""
    tally = state.tally[0]
    tally.work = nodes = 0
    while nodes < most_nodes and tally.work < _WORK_PER_TURN:
        if tally.queued:
            tally.queued -= 1
            if _propagate(state, state.queue[tally.queued]):
                continue
            if not tally.depth:
                return _REFUTED, nodes
            _backtrack(state)
        elif not _decide(state):
            return _SATISFIED, nodes
        nodes += 1
    return _OPEN, nodes


@helper
def _remove(state: _State, v: int) -> bool:
    """Remove a vertex, and return whether its clique has another."""
    tally, clique = state.tally[0], state.cliques[state.clique_of[v]]
    discard(state.alive, v)
    state.removed[tally.removed] = v
    tally.removed += 1
    tally.work += 16
    clique.left -= 1
    if not clique.is_queued:
        clique.is_queued = 1
        state.queue[tally.queued] = state.clique_of[v]
        tally.queued += 1
    return clique.left > 0


@inline
def _propagate(state: _State, clique: int) -> bool:
    """Remove the vertices that are in conflict with every live vertex of a clique.

    Return False if that empties another clique.
    """
    state.cliques[clique].is_queued = 0
    doomed = state.doomed
    for w in range(len(doomed)):
        doomed[w] = state.alive[w]
    for at in range(state.starts[clique], state.starts[clique + 1]):
        v = state.members[at]
        if contains(state.alive, v):
            for w in range(len(doomed)):
                doomed[w] &= state.conflicts[v, w]
            state.tally[0].work += len(doomed) // 2 + 4
    for w in range(len(doomed)):
        while doomed[w]:
            v = 64 * w + lowest_bit(doomed[w])
            doomed[w] &= doomed[w] - ONE
            if not _remove(state, v):
                state.cliques[clique].failures += 1
                state.cliques[state.clique_of[v]].failures += 1
                return False
    return True


@inline
def _decide(state: _State) -> bool:
    """Choose a random vertex of the clique with the least ratio of live vertices to failures.

    The clique's other vertices are removed. Returns False if every clique is down to one vertex.
    """
    best, least = -1, 1 << 62
    for clique in range(len(state.cliques)):
        left, failures = state.cliques[clique].left, state.cliques[clique].failures
        if left > 1:
            ratio = (left << 32) // (failures + 1)  # in fixed point, to be alike on all machines
            if ratio < least:
                best, least = clique, ratio
    if best < 0:
        return False
    tally, rank = state.tally[0], random_below(state.rng, state.cliques[best].left)
    tally.work += 4 * len(state.cliques)
    state.removed_before[tally.depth] = tally.removed
    for at in range(state.starts[best], state.starts[best + 1]):
        v = state.members[at]
        if contains(state.alive, v):
            if rank:
                _remove(state, v)
            else:
                state.chosen[tally.depth] = v
            rank -= 1
    tally.depth += 1
    return True


@inline
def _backtrack(state: _State) -> None:
    """Take back the last decision and rule its vertex out, or after many failures start afresh."""
    tally = state.tally[0]
    while tally.queued:
        tally.queued -= 1
        state.cliques[state.queue[tally.queued]].is_queued = 0
    tally.failures += 1
    restarts = tally.failures > tally.allowed
    tally.depth = 0 if restarts else tally.depth - 1
    while tally.removed > state.removed_before[tally.depth]:
        tally.removed -= 1
        v = as_int(state.removed[tally.removed])
        insert(state.alive, v)
        state.cliques[state.clique_of[v]].left += 1
    if restarts:
        tally.failures, tally.allowed = 0, tally.allowed * 3 // 2
    else:
        _remove(state, state.chosen[tally.depth])
