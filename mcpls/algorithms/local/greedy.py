"""Greedy sets: the first set of a search, and the rounding of fractions to a set."""

import numpy as np

from mcpls.algorithms.local.push import first_heavy_set
from mcpls.algorithms.paper.variants import run_strongest
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.views import Compatible
from mcpls.algorithms.weights import weights_of
from mcpls.compiling.jit import Array, hot_kernel
from mcpls.graph import DenseGraph
from mcpls.graph.lists import Lists, induced_matrix
from mcpls.kernels.bits import members_of

_HUB_NEIGHBOURS = 256  # building a matrix of this many vertices takes no time to speak of


def offer_greedy(subproblem: Subproblem) -> None:
    if subproblem.fits_matrix:
        offer_greedy_on_matrix(subproblem)
    else:
        offer_greedy_on_lists(subproblem)


def offer_greedy_on_matrix(subproblem: Subproblem) -> None:
    """Offer the set of the paper's LS_1_k_LD_BIN, or with weights that of a short tabu search."""
    if subproblem.weights is None:
        subproblem.begin_with(members_of(run_strongest(subproblem.compatible.matrix())))
    else:
        subproblem.begin_with(first_heavy_set(subproblem))


def offer_greedy_on_lists(subproblem: Subproblem) -> None:
    """Take vertices by rising degree, or by falling weight for each vertex that they rule out."""
    lists = subproblem.conflicts.lists()
    degrees = np.diff(lists.starts)
    if subproblem.weights is None:
        keys = np.minimum(degrees, 0xFFFF).astype(np.uint16)
    else:
        keys = _leading_bits((degrees + 1) / subproblem.weights)
    subproblem.begin_with(_take_by_rising_keys(lists, keys))


def round_fractions(lists: Lists, fractions: Array) -> Array:
    """Return the maximal set that takes vertices by falling fraction. None may be negative."""
    return _take_by_rising_keys(lists, ~_leading_bits(fractions))


def offer_greedy_around_hub(subproblem: Subproblem) -> None:
    """Take the vertex that is compatible with most others, and offer a set from around it."""
    starts, targets = subproblem.compatible.lists()
    hub = np.diff(starts).argmax()
    neighbours = targets[starts[hub] : starts[hub + 1]]
    offer_greedy_among(subproblem, np.append(neighbours[:_HUB_NEIGHBOURS], hub))


def offer_greedy_among(subproblem: Subproblem, vertices: Array) -> None:
    """Offer a set of these vertices, which are few enough for a matrix."""
    numbers = np.full(subproblem.n, -1, np.int32)
    graph = Compatible(DenseGraph(induced_matrix(subproblem.compatible.lists(), vertices, numbers)))
    weights = weights_of(subproblem.weights, vertices)
    offer_greedy_on_matrix(Subproblem(graph, weights, subproblem, lift=vertices.take))


def _leading_bits(numbers: Array) -> Array:
    """Return 16 bits for each number of at least 0, which order them to about three digits."""
    return (numbers.astype(np.float32).view(np.uint32) >> 15).astype(np.uint16)


def _take_by_rising_keys(lists: Lists, keys: Array) -> Array:
    """Visit the vertices by rising key, take each that has no taken neighbour, and return those.

    The keys have 16 bits, since NumPy sorts those in linear time.
    """
    is_free = np.ones(len(keys), bool)
    _take_in_order(lists, np.argsort(keys, kind="stable"), is_free)
    return np.flatnonzero(is_free)


@hot_kernel
def _take_in_order(lists: Lists, order: Array, is_free: Array) -> None:
    """Let each vertex that is still free rule out its neighbours. The set is what stays free."""
    for v in order:
        if is_free[v]:
            for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                is_free[u] = False
