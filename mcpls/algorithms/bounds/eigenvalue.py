"""The worker that bounds a dense subproblem by an eigenvalue.

Let s hold the square roots of the weights. Take any symmetric matrix that is at least s s^T on the
diagonal and on every compatible pair. Its largest eigenvalue bounds the value of every set, as the
vector that is s on the set and 0 elsewhere shows. The least such bound is Schrijver's form of
Lovász's theta. Floating point only suggests the matrix, and `is_bound` checks it rigorously.

Sources:

- A. Schrijver, "A comparison of the Delsarte and Lovász bounds", 1979.
- S. M. Rump, "Verification of positive definiteness", 2006.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np

from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.weights import weights_or_ones
from mcpls.algorithms.worker import IDLE, Turn, Turns, Worker
from mcpls.compiling.clock import CLOCK, now
from mcpls.compiling.jit import Array
from mcpls.support.blas import one_blas_thread

_UNIT_ROUNDOFF = 2.0**-53
_TURN_SECONDS = 0.004
_LEEWAY = 1e-6  # the share above a computed eigenvalue at which it is checked
_BALANCING_ROUNDS = 20
_PENALTY = 0.03  # of the method of multipliers, times n and the first bound
_OVER_RELAXATION = 1.6


def square_roots(weights: Array) -> Array:
    """Return roots that are rounded up to 24 bits, so that their products are exact."""
    roots = np.sqrt(weights.astype(float)).astype(np.float32)
    return np.nextafter(roots, np.float32(np.inf)).astype(float)


def is_bound(matrix: Array, is_conflict: Array, roots: Array, value: float) -> bool:
    """Tell whether `matrix` proves that every set is worth at most `value`.

    The matrix may be anything, since it is first made symmetric and raised where it must be. If
    Cholesky's method then succeeds in floating point on `value` less a margin, minus the matrix,
    Rump's theorem shows that no eigenvalue exceeds `value`.
    """
    n, least = len(roots), np.outer(roots, roots)
    matrix = np.maximum(matrix, matrix.T)
    difference = -np.where(is_conflict, matrix, np.maximum(matrix, least))
    # The theorem needs about (n + 1) roundoffs of the trace, which is below n * value.
    margin = 8 * (n + 2) * n * _UNIT_ROUNDOFF * value
    np.fill_diagonal(difference, value - margin - least.diagonal())
    try:
        return bool(
            np.isfinite(difference).all() and np.isfinite(np.linalg.cholesky(difference)).all()
        )
    except np.linalg.LinAlgError:
        return False


class _Relaxation:
    """Approaches the best matrix by the alternating direction method of multipliers.

    That splits the primal program into two halves. Its variable must be positive semidefinite with
    the trace 1, and it must be 0 on conflicts and nowhere negative.
    """

    def __init__(self, is_conflict: Array, roots: Array) -> None:
        self._is_conflict, self._roots = is_conflict, roots
        self.matrix = np.outer(roots, roots)
        self._primal = np.eye(len(roots)) / len(roots)
        self._penalty = 1.0

    def start(self) -> None:
        """Make the matrix of Hoffman's bound, with the conflicts scaled to equal degrees."""
        roots, conflicts = self._roots, self._is_conflict.astype(float)
        weights, scales = roots * roots, np.ones(len(roots))
        for _ in range(_BALANCING_ROUNDS):
            loads = conflicts @ (weights * scales)
            scales = np.sqrt(scales / np.where(loads > 0, loads, 1))
        conflicts *= np.outer(roots * scales, roots * scales)
        lowest = np.linalg.eigvalsh(conflicts)[0]
        factor = weights.sum() / (1 - lowest)
        self.matrix -= factor * conflicts
        self._penalty = _PENALTY * len(roots) * max(-lowest * factor, weights.max())

    def step(self) -> None:
        values, vectors = np.linalg.eigh(self._primal + self.matrix / self._penalty)
        shares = _nearest_distribution(values)
        factor = vectors[:, shares > 0] * np.sqrt(shares[shares > 0])
        least = np.outer(self._roots, self._roots)
        moved = _OVER_RELAXATION * (factor @ factor.T) + (1 - _OVER_RELAXATION) * self._primal
        moved += (least - self.matrix) / self._penalty
        self._primal = np.where(self._is_conflict, 0, np.maximum(moved, 0))
        self.matrix = least - self._penalty * (moved - self._primal)


def _nearest_distribution(ascending: Array) -> Array:
    """Return the nearest numbers that add up to 1, and of which none is negative."""
    descending = ascending[::-1]
    levels = (np.cumsum(descending) - 1) / np.arange(1, len(descending) + 1)
    return np.maximum(ascending - levels[np.flatnonzero(descending >= levels)[-1]], 0)


@dataclass(frozen=True, kw_only=True)
class Eigenvalue(Worker):
    """It gives Hoffman's bound early, and improves that once branching has had its chance."""

    name: str = "eigenvalue"
    needs_matrix = True
    uses_floats = True
    fewest_vertices: int = 100  # branching settles a smaller part
    longest_call: float = 1.0  # seconds, for which Ctrl-C may have to wait
    longest_share: float = 0.04  # of the time limit, that one call of LAPACK may take
    # The first bound takes two calls and its improvement about forty. Each waits until the search
    # has had the time of this many, so that no proof is much delayed.
    calls_before_start: int = 25
    calls_before_steps: int = 200
    latest_start: float = 0.5  # as a share of the time limit
    claim: float = 4
    steps_per_check: int = 4
    least_gain: float = 0.02  # of the gap, which the estimate must fall in two checks
    hopeless_factor: float = 3  # times the present bound; steps cannot bring such a start below it

    def turns(self, subproblem: Subproblem, seed: int) -> Turns:
        yield from self._wait(
            subproblem, _call_seconds(self.fewest_vertices) * self.calls_before_steps
        )
        seconds = min(self.longest_call, self.longest_share * subproblem.steps.horizon)
        most_vertices = int((seconds / _call_seconds(1)) ** (1 / 3))
        for part in subproblem.open_parts(self.fewest_vertices, most_vertices):
            yield from self._wait(part, self.calls_before_start * _call_seconds(part.n))
            if not part.is_close(part.goal):
                yield from self._bound(part)

    def _wait(self, subproblem: Subproblem, until: float, share: float = 0.2) -> Turns:
        """Idle until the search has taken that many seconds, or this share of its time limit."""
        while subproblem.steps.elapsed() < min(until, share * subproblem.steps.horizon):
            yield IDLE

    def _bound(self, part: Subproblem) -> Turns:
        bits = part.conflicts.matrix().view(np.uint8)
        is_conflict = np.unpackbits(bits, axis=1, count=part.n, bitorder="little").view(bool)
        roots = square_roots(weights_or_ones(part.weights, part.n))
        relaxation, calls = _Relaxation(is_conflict, roots), _Calls(part)
        estimates: list[float] = []

        def check() -> None:
            estimates.append(float(np.linalg.eigvalsh(relaxation.matrix)[-1]))
            value = estimates[-1] * (1 + _LEEWAY)
            if value < part.goal and is_bound(relaxation.matrix, is_conflict, roots, value):
                part.bound(math.floor(value))

        # The first bound tells the user most, so it does not wait for the provers' share.
        is_on = yield from calls.make([relaxation.start, check], Turn(is_urgent=True))
        if not is_on or estimates[0] > self.hopeless_factor * part.goal:
            return
        yield from self._wait(
            part, self.calls_before_steps * _call_seconds(part.n), self.latest_start
        )
        one_round = [*[relaxation.step] * self.steps_per_check, check]
        while is_on and not self._has_stalled(estimates, part):
            is_on = yield from calls.make(one_round, Turn(claim=self.claim))

    def _has_stalled(self, estimates: list[float], part: Subproblem) -> bool:
        if len(estimates) < 5:  # the first steps may lead away from a good start
            return False
        latest = min(estimates[-2:])
        gain = min(estimates[1:-2]) - latest
        # A bound from elsewhere may be out of reach at this pace.
        return gain < max(self.least_gain * (latest - part.to_beat), (latest - part.goal) / 4)


def _call_seconds(n: int) -> float:
    """Estimate the time of an eigendecomposition."""
    return 2e-10 * n**3


class _Calls:
    """A call of LAPACK cannot pause, so it first waits for as many turns as it will last."""

    def __init__(self, part: Subproblem) -> None:
        self._part, self._seconds = part, _call_seconds(part.n)

    def make(self, calls: list[Callable[[], None]], turn: Turn) -> Generator[Turn, None, bool]:
        """Make the calls, and return True. Return False in place of one that would pass a limit."""
        for call in calls:
            for _ in range(1 + int(self._seconds / _TURN_SECONDS)):
                yield turn
            if self._part.is_settled or self._part.steps.seconds_left() < 1.5 * self._seconds:
                return False
            with one_blas_thread(CLOCK.stopped):
                began = now()
                call()
                self._seconds = max(now() - began, self._seconds / 2)
        return True
