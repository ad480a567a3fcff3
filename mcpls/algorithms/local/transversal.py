"""A search for an independent set that has one vertex in each clique of a partition.

Such a *transversal* is a largest set, since no set has two vertices of one clique. It exists, for
example, in the graph of a satisfiable formula. The search always keeps one vertex of each clique
chosen, and moves the choices until no two are in conflict. As in the local search of a SAT solver,
each edge has a weight, and a conflict that no move resolves gets heavier until one does.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.worker import IDLE, Turn, Turns, Worker
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.graph.lists import Lists
from mcpls.kernels.rng import new_rng, random_below

_STEPS_PER_TURN = 1 << 14  # moves between two pauses
_TENURE = 3  # steps for which a vertex that was given up is not chosen again
_RAISES_PER_CLIQUE = 10  # after these, all weights fall by a quarter, so that old ones fade
_VERTEX = np.dtype(
    [
        ("clique", "i4"),
        ("is_chosen", "i4"),
        ("cost", "i8"),  # the weight of its edges to chosen vertices
        ("left_at", "i8"),  # the step at which it was last given up
    ]
)
_ARC = np.dtype([("head", "i4"), ("edge", "i4")])  # a neighbour, and the number of the edge to it
_EDGE = np.dtype(
    [
        ("u", "i4"),
        ("v", "i4"),
        ("weight", "i4"),
        ("place", "i4"),  # its index in the state's `conflicts`, while it is one
    ]
)
_TALLY = np.dtype(
    [
        ("step", "i8"),
        ("conflicts", "i8"),  # this and the next count the used items of the state's arrays
        ("heavy", "i8"),
        ("raises", "i8"),  # of a weight, since the weights last fell
    ]
)


class _State(NamedTuple):
    """One chosen vertex in each clique, and the graph of the edges between different cliques."""

    vertices: Array  # a record of type _VERTEX for each
    starts: Array  # the arcs of v are arcs[starts[v] : starts[v + 1]]
    arcs: Array
    edges: Array
    firsts: Array  # clique c is members[firsts[c] : firsts[c + 1]]
    members: Array
    conflicts: Array  # the edges between chosen vertices
    heavy: Array  # the edges that weigh more than 1
    tally: Array  # one record of type _TALLY
    rng: Array


@dataclass(frozen=True, kw_only=True)
class Transversal(Worker):
    """This worker idles until the best set misses few of the cliques, and is then urgent."""

    name: str = "transversal search"
    works_with_weights = False
    most_missed: int = 50  # cliques without a vertex of the best set
    most_missed_share: float = 0.03  # the same, as a share of all cliques

    def start(self, subproblem: Subproblem, seeds: list[int]) -> list[Turns]:
        return [self.turns(subproblem, seed) for seed in seeds]

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        while not subproblem.clique_count or subproblem.missed_cliques > min(
            self.most_missed, self.most_missed_share * subproblem.clique_count
        ):
            yield IDLE
        while True:
            cliques = subproblem.partition
            state = _new_state(subproblem.conflicts.lists(), cliques, seed)
            while cliques is subproblem.partition:
                _take_turn(state, subproblem)
                yield Turn(is_urgent=True)


def _take_turn(state: _State, subproblem: Subproblem) -> None:
    """Move the choices, and offer them without one end of each conflict if that is a better set."""
    count = len(state.firsts) - 1
    steps = subproblem.steps.allow(_STEPS_PER_TURN)
    subproblem.steps.spend(_move(state, steps, count - subproblem.to_beat))
    conflicts = state.conflicts[: state.tally[0]["conflicts"]]
    if count - len(conflicts) > subproblem.to_beat:
        is_kept = state.vertices["is_chosen"] > 0
        is_kept[state.edges["u"][conflicts]] = False
        subproblem.offer(np.flatnonzero(is_kept))


def _new_state(lists: Lists, cliques: Array, seed: int) -> _State:
    """Return a state in which nothing is chosen yet. `cliques` has each vertex's clique."""
    n = len(cliques)
    tails = np.repeat(np.arange(n), np.diff(lists.starts))
    is_outer = cliques[tails] != cliques[lists.targets]
    tails, heads = tails[is_outer], lists.targets[is_outer]
    # The two arcs of an edge get the same key, and so the same number.
    keys, numbers = np.unique(
        np.minimum(tails, heads) * n + np.maximum(tails, heads), return_inverse=True
    )
    state = _State(
        vertices=np.zeros(n, _VERTEX),
        starts=np.searchsorted(tails, np.arange(n + 1)),
        arcs=np.empty(len(heads), _ARC),
        edges=np.ones(len(keys), _EDGE),
        firsts=np.concatenate(([0], np.cumsum(np.bincount(cliques)))),
        members=np.argsort(cliques, kind="stable"),
        conflicts=np.empty(len(keys), np.int32),
        heavy=np.empty(len(keys), np.int32),
        tally=np.zeros(1, _TALLY),
        rng=new_rng(seed),
    )
    state.vertices["clique"] = cliques
    state.arcs["head"], state.arcs["edge"] = heads, numbers
    state.edges["u"], state.edges["v"] = np.divmod(keys, n)
    return state


@inline
def _flip(state: _State, v: int, sign: int) -> None:
    """Choose v, or with a sign of -1 give it up, and update the costs and the conflicts."""
    tally = state.tally[0]
    state.vertices[v].is_chosen += sign
    for at in range(state.starts[v], state.starts[v + 1]):
        arc = state.arcs[np.uint64(at)]
        head = state.vertices[np.uint32(arc.head)]
        edge = state.edges[np.uint32(arc.edge)]
        head.cost += sign * edge.weight
        if head.is_chosen:
            if sign > 0:
                edge.place = tally.conflicts
                state.conflicts[tally.conflicts] = arc.edge
            else:
                last = state.conflicts[tally.conflicts - 1]
                state.conflicts[edge.place] = last
                state.edges[last].place = edge.place
            tally.conflicts += sign


@inline
def _reweigh(state: _State, e: int, change: int) -> None:
    """Add `change` to the weight of edge e, and update the costs of its ends."""
    edge = state.edges[e]
    u, v = state.vertices[edge.u], state.vertices[edge.v]
    edge.weight += change
    u.cost += change * v.is_chosen
    v.cost += change * u.is_chosen


@inline
def _raise_weight(state: _State, e: int) -> None:
    """Add 1 to the weight of edge e, and now and then lower all weights that are above 1."""
    tally = state.tally[0]
    if state.edges[e].weight == 1:
        state.heavy[tally.heavy] = e
        tally.heavy += 1
    _reweigh(state, e, 1)
    tally.raises += 1
    if tally.raises > _RAISES_PER_CLIQUE * len(state.firsts):
        heavy = state.heavy[: tally.heavy]
        tally.heavy = tally.raises = 0
        for each in heavy:
            _reweigh(state, as_int(each), -((state.edges[each].weight + 2) >> 2))
            state.heavy[tally.heavy] = each
            tally.heavy += state.edges[each].weight > 1


@inline
def _best_swap(state: _State, e: int) -> tuple[int, int, int]:
    """Find the cheapest way to replace one end of the conflict e by another vertex of its clique.

    Return that end, the other vertex and the change in cost, which is huge if all are tabu.
    """
    leaving = entering = -1
    least = 1 << 62
    oldest = 0
    for end in (as_int(state.edges[e].u), as_int(state.edges[e].v)):
        clique = state.vertices[end].clique
        cost = state.vertices[end].cost
        for at in range(state.firsts[clique], state.firsts[clique + 1]):
            v = state.members[np.uint64(at)]
            vertex = state.vertices[np.uint64(v)]
            # Adding the truth value lets a tie go to the vertex that was given up longer ago.
            is_better = vertex.cost - cost < least + (vertex.left_at < oldest)
            if is_better and v != end and state.tally[0].step - vertex.left_at > _TENURE:
                leaving, entering = end, v
                least = vertex.cost - cost
                oldest = vertex.left_at
    return leaving, entering, least


@hot_kernel
def _move(state: _State, steps: int, too_many: int) -> int:
    """Make up to `steps` moves, and return how many. Stop at fewer than `too_many` conflicts."""
    tally = state.tally[0]
    if not tally.step:  # the first call chooses a random vertex of each clique
        for clique in range(len(state.firsts) - 1):
            size = state.firsts[clique + 1] - state.firsts[clique]
            _flip(state, state.members[state.firsts[clique] + random_below(state.rng, size)], 1)
        tally.step = 1
    for made in range(steps):
        if tally.conflicts < max(1, too_many):
            return made
        tally.step += 1
        e = as_int(state.conflicts[random_below(state.rng, tally.conflicts)])
        leaving, entering, change = _best_swap(state, e)
        if change >= 0:
            _raise_weight(state, e)
        if change <= 0:
            state.vertices[leaving].left_at = tally.step
            _flip(state, leaving, -1)
            _flip(state, entering, 1)
    return steps
