"""Weights inside the searches: an array of positive whole numbers, or None if all are 1.

The *value* of a set is its weight, or without weights its size. Kernels take the same argument, and
Numba compiles each only for the case that it meets. Where the two cases need different rules,
`by_weights` chooses between them.
"""

import numpy as np

from mcpls.compiling.jit import Array, inline


def weigh(weights: Array | None, vertices: Array) -> int:
    """Return the value of a set, which is given as a list of vertices or as a mask."""
    if weights is not None:
        return int(weights[vertices].sum())
    return int(np.count_nonzero(vertices)) if vertices.dtype == bool else len(vertices)


def weights_of(weights: Array | None, vertices: Array) -> Array | None:
    """Return the weights of the subgraph on `vertices`."""
    return None if weights is None else weights[vertices]


def weights_or_ones(weights: Array | None, n: int) -> Array:
    return np.ones(n, np.int64) if weights is None else weights


@inline
def weight_of(weights: Array | None, v: int) -> int:
    """Return the weight of one vertex, in a kernel."""
    if weights is None:
        return 1
    return weights[np.uint64(v)]


def mean_weight(weights: Array | None) -> float:
    return 1 if weights is None else int(weights.sum()) / max(1, len(weights))
