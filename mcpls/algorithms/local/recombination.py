"""Finding the best independent set within the union of two.

The union of two independent sets is bipartite, so its best set can be found exactly: by a maximum
matching without weights, and by a minimum cut with them.
"""

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph.flow import source_side
from mcpls.graph.lists import Lists, induced_lists
from mcpls.graph.matching import match, new_matching, reached
from mcpls.support.pausable import Pausable

_LARGE = 100_000  # if the two sets differ in fewer vertices, the matching needs no pauses


def recombine(lists: Lists, weights: Array | None, old: Array, new: Array) -> Pausable[Array]:
    """Return the best independent set in the union of `old` and `new`. All three are masks.

    Wherever both are as good, the result follows `new`.
    """
    differing = np.flatnonzero(old ^ new)
    union = yield from induced_lists(lists, differing)
    if weights is None:
        returning = yield from _unmatched_side(union, old[differing])
    else:
        returning = yield from source_side(union, weights[differing], old[differing])
    best = new.copy()
    best[differing[returning]] = True
    displaced = union.targets[np.repeat(returning, np.diff(union.starts))]
    best[differing[displaced]] = False
    return best


def _unmatched_side(union: Lists, is_left: Array) -> Pausable[Array]:
    """Return a mask of the left vertices that are in every largest independent set of `union`."""
    matching = new_matching(len(is_left))
    free = 0
    for free in match(union, matching, np.flatnonzero(is_left)):  # noqa: B007
        if len(is_left) > _LARGE:
            yield
    return reached(matching, is_perfect=not free)
