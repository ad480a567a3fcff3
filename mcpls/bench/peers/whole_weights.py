"""Handing weights to the peers, which take only whole numbers of a limited size."""

import math

from mcpls.bench.outside.claims import Claims
from mcpls.graph.weights import Weights
from mcpls.support.errors import TooLargeError


def scaled(weights: Weights, most_weight: int) -> list[int]:
    """Return the weights times their common denominator, with 0 for the negative ones."""
    whole = [max(0, numerator) for numerator in weights.numerators.tolist()]
    if sum(whole) > most_weight:
        raise TooLargeError(
            f"as whole numbers, the weights add up to more than this solver's {most_weight:,}"
        )
    return whole


def scale_back(claims: Claims, weights: Weights) -> None:
    """Edit a solver's reported results, made with the weights of `scaled`, to fit the originals.

    Vertices of negative weight, which the solver saw as 0, are dropped from its set.
    """
    if claims.vertices:
        claims.vertices = [v for v in claims.vertices if weights.numerators[v] >= 0]
    if weights.denominator == 1:
        return
    if claims.bound is not None and math.isfinite(claims.bound):
        claims.bound = math.floor(claims.bound) / weights.denominator
    if claims.history:
        claims.history = [(time, value / weights.denominator) for time, value in claims.history]


def require_as_they_are(weights: Weights, most_weight: int) -> None:
    """Refuse weights that a program would misread from the graph's file."""
    are_whole_and_positive = weights.denominator == 1 and weights.numerators.min(initial=1) > 0
    if not are_whole_and_positive or weights.total() > most_weight:
        raise TooLargeError(
            f"this solver takes whole, positive weights that add up to {most_weight:,} at most"
        )
