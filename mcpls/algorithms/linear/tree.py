"""Branch and cut on one subproblem.

A node takes some vertices and rules out others. Its bound comes from the linear program, which is
tightened by cuts. The search takes the open node with the highest bound, and dives from there by
taking vertices, which also finds good sets. Every bound is that of a `Certificate`.
"""

import heapq
import logging
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from mcpls.algorithms.linear.certificate import Certificate
from mcpls.algorithms.linear.cliques import find_cliques
from mcpls.algorithms.linear.cycles import find_odd_cycles
from mcpls.algorithms.linear.gomory import find_gomory_cuts
from mcpls.algorithms.linear.rows import TOLERANCE, Rows, join_rows
from mcpls.algorithms.linear.simplex import Simplex, SimplexError
from mcpls.algorithms.local.greedy import round_fractions
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import weigh, weights_or_ones
from mcpls.compiling.jit import Array
from mcpls.support.pausable import Pausable

_CLIQUE_ROUNDS = 4  # the root has this many rounds of cliques before costlier cuts are looked for
_STALL_ROUNDS, _STALL_GAIN = 8, 0.05  # at the root, so many rounds must close this share of the gap
_PROBE_EVERY = 7  # a probe costs about two rounds at the root, so it is made once in this many
_NODE_ROUNDS = 2  # below the root, branching gains more than further rounds of cliques would
_SUGGESTIONS = 50  # each costs a row of the basis's inverse, and may give Gomory cuts
_CANDIDATES = 16  # comparing more vertices for a branching would cost as much as the program
_EXCESS = 0.005  # a clique that is violated by less would hardly move the bound
_MOST_OPEN_BYTES = 1 << 28  # the search gives up when its open nodes take this much memory
_NODE_BYTES = 600  # what Python needs for a node, beside its bits


@dataclass(order=True)
class _Node:
    """The sets that hold the taken vertices, and otherwise only free ones. Both are packed bits."""

    rank: tuple[int, int]  # the highest bound comes first, and then the deepest node
    bound: int = field(compare=False)
    taken: Array = field(compare=False)
    free: Array = field(compare=False)


def solve_by_cuts(subproblem: Subproblem, seed: int) -> Pausable[None]:
    """Work until the subproblem is settled, unless the program is useless, too large, or fails."""
    try:
        weights = weights_or_ones(subproblem.weights, subproblem.n)
        with closing(Simplex(weights)) as simplex:
            yield from _Tree(subproblem, weights, simplex, seed).search()
    except ImportError as error:
        subproblem.steps.notify(
            f"searched without branch and cut, since highspy cannot be imported ({error}); "
            "run: pip install --upgrade highspy"
        )
    except SimplexError as error:  # the other workers can do without this one
        logging.getLogger("mcpls").info("branch and cut gives up: %s", error)


class _Tree:
    """The open nodes, and the node at hand, whose program is the one in the simplex."""

    def __init__(self, subproblem: Subproblem, weights: Array, simplex: Simplex, seed: int) -> None:
        self._subproblem, self._weights, self._simplex = subproblem, weights, simplex
        self._lists, self._rng = subproblem.conflicts.lists(), np.random.default_rng(seed)
        self._open: list[_Node] = []
        # The node at hand:
        self._is_taken, self._is_free = np.zeros(subproblem.n, bool), np.ones(subproblem.n, bool)
        self._bound = int(weights.sum())
        self._objective = float(self._bound)  # of its last program, which is not rounded down
        self._surpluses = weights

    def search(self) -> Pausable[None]:
        """Cut at the root, and then dive from the best open node until none is left."""
        yield from self._cut_at_root()
        has_partition = self._subproblem.weights is None and self._subproblem.clique_count > 0
        if has_partition and self._bound >= self._subproblem.clique_count:
            return  # a plain partition bounds as well, and other provers make far more of that
        most_open = _MOST_OPEN_BYTES // (_NODE_BYTES + self._subproblem.n // 4)
        while not self._subproblem.is_settled and len(self._open) < most_open:
            if self._is_hopeful:
                self._branch()
            elif not self._resume_best_node():
                return
            yield from self._cut_at_node()

    @property
    def _is_hopeful(self) -> bool:
        """Whether the node at hand may hold a better set."""
        return self._bound > self._subproblem.to_beat

    def _cut_at_root(self) -> Pausable[None]:
        """Add cuts until none is found, or the bound stalls."""
        simplex, bounds = self._simplex, [self._objective]
        cuts = yield from self._find_cliques()
        while True:
            simplex.add(cuts)
            yield from self._solve()
            bounds.append(self._objective)
            gap = self._objective - self._subproblem.to_beat
            has_stalled = len(bounds) > _STALL_ROUNDS and (
                bounds[-1 - _STALL_ROUNDS] - bounds[-1] < _STALL_GAIN * gap
            )
            if has_stalled or not self._is_hopeful or self._subproblem.is_settled:
                return
            cuts = yield from self._find_cliques()
            if len(bounds) > _CLIQUE_ROUNDS or not len(cuts.limits):
                cycles = yield from find_odd_cycles(self._lists, simplex.fractions, self._rng)
                suggestions = simplex.suggest_multiples(_SUGGESTIONS, self._rng)
                rounded = yield from find_gomory_cuts(simplex.rows, simplex.fractions, suggestions)
                cuts = join_rows(cuts, cycles, rounded)
                if len(bounds) % _PROBE_EVERY == 0:
                    yield from self._probe()
            if not len(cuts.limits):
                return

    def _probe(self) -> Pausable[None]:
        """Take one vertex on trial, and round the program's solution. The node stays as it is.

        No cut can close the gap while the best set is below the optimum, which this often finds.
        """
        v = self._choose_vertex()
        is_taken, is_free = self._is_taken.copy(), self._is_free.copy()
        is_taken[v], is_free[v] = True, False
        is_free[self._neighbours(v)] = False
        self._simplex.restrict(is_taken, is_free)
        yield from self._simplex.solve()
        self._offer_rounded()

    def _offer_rounded(self) -> None:
        rounded = round_fractions(self._lists, self._preferences())
        if weigh(self._weights, rounded) > self._subproblem.to_beat:
            self._subproblem.offer(rounded)

    def _cut_at_node(self) -> Pausable[None]:
        """Solve a new node's program, and tighten it by a few rounds of cliques."""
        yield from self._solve()
        for _ in range(_NODE_ROUNDS):
            if not self._is_hopeful:
                return
            cuts = yield from self._find_cliques()
            if not len(cuts.limits):
                return
            self._simplex.add(cuts)
            yield from self._solve()

    def _solve(self) -> Pausable[None]:
        """Solve the node's program, round it to a set, and hand in the bound of the whole tree.

        Free vertices that no better set can hold are ruled out at this node.
        """
        simplex, subproblem = self._simplex, self._subproblem
        simplex.restrict(self._is_taken, self._is_free)
        yield from simplex.solve()
        certificate = Certificate(simplex.rows, simplex.prices, self._weights)
        self._surpluses = certificate.surpluses
        self._offer_rounded()
        total = certificate.total(self._is_taken, self._is_free)
        self._objective = total / 2**certificate.shift
        self._bound = min(self._bound, total >> certificate.shift)
        if self._is_hopeful:
            # Taking a vertex adds its surplus to the bound, so a very negative one rules it out.
            room = total - ((subproblem.to_beat + 1) << certificate.shift)
            self._is_free &= certificate.surpluses >= -room
        if not self._is_free.any():  # only one set is left, whatever the prices say
            subproblem.offer(round_fractions(self._lists, self._is_taken))
            self._bound = min(self._bound, weigh(self._weights, self._is_taken))
        highest = max(self._bound, self._open[0].bound) if self._open else self._bound
        subproblem.bound(max(highest, subproblem.to_beat))

    def _preferences(self) -> Array:
        """Return the fractions, with those of 0 raised a little in the order of their surpluses."""
        scale = float(np.abs(self._surpluses).max()) + 1
        return np.maximum(self._simplex.fractions, 0) + TOLERANCE * (1 + self._surpluses / scale)

    def _find_cliques(self) -> Pausable[Rows]:
        preferences = self._preferences()
        roots = np.flatnonzero(self._simplex.fractions > TOLERANCE)
        roots = roots[np.argsort(-preferences[roots], kind="stable")]
        return (yield from find_cliques(self._lists, preferences, roots, _EXCESS, self._rng))

    def _branch(self) -> None:
        """Choose a free vertex. Leave the node without it for later, and go on with it taken."""
        v = self._choose_vertex()
        self._is_free[v] = False
        rank = -self._bound, -int(np.count_nonzero(self._is_taken))
        taken, free = np.packbits(self._is_taken), np.packbits(self._is_free)
        heapq.heappush(self._open, _Node(rank, self._bound, taken, free))
        self._is_taken[v] = True
        self._is_free[self._neighbours(v)] = False

    def _choose_vertex(self) -> int:
        """Return a free vertex that is heavy and fractional, and whose neighbours are so too."""
        fractions, free = self._simplex.fractions, np.flatnonzero(self._is_free)
        undecided = fractions * (1 - fractions) * self._weights
        candidates = free[np.argsort(-undecided[free], kind="stable")[:_CANDIDATES]]
        scores = [undecided[v] * undecided[self._neighbours(v)].sum() for v in candidates]
        return int(candidates[np.argmax(scores)])

    def _resume_best_node(self) -> bool:
        """Make the best open node the one at hand. Returns False if none can hold a better set."""
        if not self._open or self._open[0].bound <= self._subproblem.to_beat:
            self._subproblem.bound(self._subproblem.to_beat)
            return False
        node, n = heapq.heappop(self._open), self._subproblem.n
        self._bound = node.bound
        self._is_taken = np.unpackbits(node.taken, count=n).view(bool)
        self._is_free = np.unpackbits(node.free, count=n).view(bool)
        return True

    def _neighbours(self, v: int) -> Array:
        return self._lists.targets[self._lists.starts[v] : self._lists.starts[v + 1]]
