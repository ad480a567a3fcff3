"""The worker that bounds a subproblem of any size by prices on cliques."""

from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.linear.certificate import Certificate
from mcpls.algorithms.linear.cliques import NO_MATRIX
from mcpls.algorithms.linear.scaling import Scaling
from mcpls.algorithms.local.greedy import round_fractions
from mcpls.algorithms.paper.variants import run_strongest
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import mean_weight, weights_or_ones
from mcpls.algorithms.worker import IDLE, Turn, Turns, Worker
from mcpls.kernels.bits import members_of
from mcpls.support.pausable import Pausable


@dataclass(frozen=True, kw_only=True)
class Pricing(Worker):
    """It lowers the temperature of a `Scaling` until the bound hardly falls.

    That is one *cooling*. Each further cooling has twice the *effort*, which sets the number of
    sweeps and of searches for cliques at each temperature.
    """

    name: str = "clique prices"
    uses_floats = True
    head_start: int = 2  # turns that it leaves to the others, which settle easy graphs in those
    most_dense_conflicts: int = 20_000_000  # of a matrix, whose lists would take 160 MB
    first_work: int = 4_000_000  # the first effort is this over the size of the graph
    matrix_speed: int = 8  # a graph with a matrix counts as this many times smaller
    most_first_effort: int = 3
    large_clique: int = 4  # without weights, it is urgent if a partition's cliques are this large
    least_gain: float = 0.02  # of the gap; a smaller gain ends a cooling, or all of them
    coldest: float = 1e-4  # of the mean weight; prices hardly move below this temperature

    def suits(self, subproblem: Subproblem) -> bool:
        conflicts = subproblem.conflicts
        return conflicts.is_sparse or conflicts.m <= self.most_dense_conflicts

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        for _ in range(self.head_start):
            yield IDLE
        if _has_only_small_cliques(subproblem):
            return
        weights = weights_or_ones(subproblem.weights, subproblem.n)
        conflicts = subproblem.conflicts
        matrix = NO_MATRIX if conflicts.is_sparse else conflicts.matrix()
        scaling = Scaling(conflicts.lists(), weights, seed, matrix)
        size = subproblem.n + conflicts.m // (self.matrix_speed if len(matrix) else 1)
        effort = min(self.most_first_effort, 1 + self.first_work // size)
        # With weights there is no other good bound. Without them, a partition is nearly as good if
        # its cliques are small, and on a huge graph the local searches need the time more.
        has_small_cliques = subproblem.n < self.large_clique * subproblem.clique_count
        is_huge = size > self.first_work
        is_urgent = subproblem.weights is not None or not (has_small_cliques or is_huge)
        yield from Turn(is_urgent=is_urgent).during(self._cool(scaling, subproblem, effort))
        while True:
            before = subproblem.upper_bound
            effort *= 2
            scaling.temperature = mean_weight(subproblem.weights) / 4
            yield from Turn().during(self._cool(scaling, subproblem, effort))
            if before - subproblem.upper_bound <= self.least_gain * subproblem.gap:
                return

    def _cool(self, scaling: Scaling, subproblem: Subproblem, effort: int) -> Pausable[None]:
        """Halve the temperature for as long as that pays, and hand in a bound each time.

        At the end, leave the fractions for other workers, and offer the set that they round to.
        """
        weights = weights_or_ones(subproblem.weights, subproblem.n)
        mean = mean_weight(subproblem.weights)
        bound = np.inf
        while scaling.temperature > self.coldest * mean:
            yield from scaling.cool(effort)
            prices = yield from scaling.tight_prices()
            certificate = Certificate(scaling.rows, prices, weights)
            yield
            subproblem.bound_by_prices(certificate)
            gain = bound - certificate.bound
            bound = certificate.bound
            is_cold = scaling.temperature < mean / 4
            # A cooling with more effort goes on at smaller gains.
            has_stalled = gain * effort**2 < self.least_gain * (bound - subproblem.to_beat)
            if is_cold and has_stalled:
                break
        yield
        subproblem.fractions = scaling.fractions.copy()
        subproblem.offer(round_fractions(subproblem.conflicts.lists(), scaling.fractions))


def _has_only_small_cliques(subproblem: Subproblem) -> bool:
    """Tell cheaply that the program is useless, as it is on random dense graphs.

    If no clique of conflicts has more than k vertices, the fraction 1/k everywhere satisfies all.
    No prices can then give a bound below that share of the total weight.
    """
    if subproblem.conflicts.is_sparse:
        return False
    largest = len(members_of(run_strongest(subproblem.conflicts.matrix())))
    least_bound = subproblem.n * mean_weight(subproblem.weights) / largest
    return not subproblem.is_close(least_bound)
