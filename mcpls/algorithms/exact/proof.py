"""A branch and bound that proves a subproblem's optimum, on any number of threads.

Each thread has a tree of its own. A thread that is idle takes an open node, and busy ones split
their trees to keep some nodes ready.

If the colouring is tight (see `start`), the proof goes in rounds. The first looks only for a clique
that meets every colour class, which prunes far more than beating the best set would. Each time that
a round fails, the bound falls by one, and the next round looks for a clique of that size.
"""

import threading

from mcpls.algorithms.exact.branch import WORK_PER_TURN
from mcpls.algorithms.exact.brancher import Brancher, Node, root_node
from mcpls.algorithms.exact.start import Start, find_start
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import weights_of
from mcpls.algorithms.worker import IDLE, Turn, Turns
from mcpls.compiling.jit import Array
from mcpls.graph.weights import MOST_WEIGHT

# Below this density, the root's children drop their candidates of low degree (see `thinning`),
# since a neighbourhood is then far smaller than the graph.
_DENSEST_THINNED = 0.45
# This many nodes are kept open for each other thread, so that it need not wait for a split.
_READY_NODES = 2


class Proof:
    """The state that the threads of one proof share. Each of them runs `turns`."""

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem = subproblem
        self._finding_start = find_start(subproblem)
        self._start: Start | None = None
        self._open: list[Node] = []
        self._bounds: dict[Brancher, int] = {}  # of the trees that are busy
        self._threads = 0
        self._floor = 0  # this round looks only for cliques that are worth more
        self._ceiling = MOST_WEIGHT  # earlier rounds have shown that no clique is worth more
        self._weights: Array | None = None  # in the start's order
        self._lock = threading.Lock()
        self.is_done = False

    def turns(self) -> Turns:
        """Do one thread's share of the proof."""
        while not (self._start or self.is_done):
            yield Turn() if self._prepare() else IDLE
        start = self._start
        if not start:
            return
        is_sparse = self.subproblem.compatible.density < _DENSEST_THINNED
        brancher = Brancher(
            start.matrix,
            self._weights,
            start.colours,
            may_sort=not start.is_tight,
            thins=is_sparse and not start.is_tight,
        )
        with self._lock:
            self._threads += 1
        while not self.is_done:
            is_busy = self._branch_for_a_turn(brancher, start.order)
            if not self.is_done:
                yield Turn(claim=int(is_busy), is_nearly_proved=start.is_tight)

    def _branch_for_a_turn(self, brancher: Brancher, order: Array) -> bool:
        """Search for one turn, and return whether the brancher still has an open node."""
        subproblem = self.subproblem
        until = brancher.work + WORK_PER_TURN
        while self._exchange(brancher):
            nodes = subproblem.steps.allow(WORK_PER_TURN)
            if not nodes or brancher.work >= until:
                return True
            to_beat = max(subproblem.to_beat, self._floor)
            visited, found = brancher.advance(to_beat, nodes, until - brancher.work)
            subproblem.steps.spend(visited)
            if found is not None:
                subproblem.offer(order[found])
        return False

    def _prepare(self) -> bool:
        """Spend a turn on finding the start. Return False if another thread is busy with that."""
        if not self._lock.acquire(blocking=False):
            return False
        try:
            if not (self._start or self.is_done):
                next(self._finding_start)
        except StopIteration as end:
            self._begin(end.value)
        finally:
            self._lock.release()
        return True

    def _begin(self, start: Start | None) -> None:
        if start is None:
            self.is_done = True
            return
        self._weights = weights_of(self.subproblem.weights, start.order)
        self._floor = start.colours - 1 if start.is_tight else 0
        self._open.append(root_node(len(start.order)))
        self._start = start  # comes last, since the other threads read it without the lock

    def _exchange(self, brancher: Brancher) -> bool:
        """Let a brancher take or give nodes, and record the bound. Return whether it is busy.

        This also ends a round that has no open node left, and sets `is_done` after the last.
        """
        subproblem = self.subproblem
        with self._lock:
            self._bounds.pop(brancher, None)
            if not (brancher.is_busy or self._open or self._bounds):
                self._end_round()
            if subproblem.to_beat >= min(self._ceiling, subproblem.goal):
                self.is_done = True
            if self.is_done:
                return False
            if brancher.is_busy:
                self._keep_nodes_ready(brancher)
            elif self._open:
                brancher.start(self._open.pop(0))
            if brancher.is_busy:
                self._bounds[brancher] = brancher.bound()
            bounds = [*self._bounds.values(), *(node.bound(self._weights) for node in self._open)]
            subproblem.bound(max(self._floor, *bounds))
            return brancher.is_busy

    def _end_round(self) -> None:
        """Record that no clique above the floor is left to find, and open the next round."""
        assert self._start
        self.subproblem.bound(self._floor)
        self._ceiling = self._floor
        self._floor -= 1
        self._open.append(root_node(len(self._start.order)))

    def _keep_nodes_ready(self, brancher: Brancher) -> None:
        while len(self._open) < _READY_NODES * (self._threads - 1):
            node = brancher.split()
            if node is None:
                return
            self._open.append(node)
