"""A first independent set on lists."""

import numpy as np

from mcpls.algorithms.subproblem import Subproblem
from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, hot_kernel


def offer_greedy(lists: Lists, subproblem: Subproblem) -> Array:
    """Take vertices by rising degree, or by falling weight for each vertex that they rule out."""
    degrees = np.diff(lists.starts)
    if subproblem.weights is None:
        keys = np.minimum(degrees, 0xFFFF).astype(np.uint16)  # NumPy then radix-sorts
    else:  # the leading bits of a float order it
        keys = ((degrees + 1) / subproblem.weights).astype(np.float32).view(np.uint32) >> 15
    is_free = np.ones(len(degrees), bool)
    _take_in_order(lists, np.argsort(keys.astype(np.uint16), kind="stable"), is_free)
    vertices = np.flatnonzero(is_free)
    subproblem.offer(vertices)
    return vertices


@hot_kernel
def _take_in_order(lists: Lists, order: Array, is_free: Array) -> None:
    for v in order:
        if is_free[v]:
            for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                is_free[u] = False
