"""A first independent set on lists."""

import numpy as np

from mcpls.algorithms.subproblem import Subproblem
from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, hot_kernel


def offer_greedy(lists: Lists, subproblem: Subproblem) -> Array:
    """Take vertices by rising degree."""
    degrees = np.minimum(np.diff(lists.starts), 0xFFFF).astype(np.uint16)  # NumPy then radix-sorts
    is_free = np.ones(len(degrees), bool)
    _take_in_order(lists, np.argsort(degrees, kind="stable"), is_free)
    vertices = np.flatnonzero(is_free)
    subproblem.offer(vertices)
    return vertices


@hot_kernel
def _take_in_order(lists: Lists, order: Array, is_free: Array) -> None:
    for v in order:
        if is_free[v]:
            for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                is_free[u] = False
