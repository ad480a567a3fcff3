"""The largest independent set in the union of two, which is bipartite: a matching finds it."""

import numpy as np

from mcpls.algorithms.subproblem import Stage
from mcpls.graph.lists import Lists, induced_lists
from mcpls.graph.matching import match, new_matching, reached
from mcpls.kernels.jit import Array

_LARGE = 100_000  # vertices in which the two differ; fewer take less than a turn


def recombine(lists: Lists, old: Array, new: Array) -> Stage[Array]:
    """All three are masks. Where both are as good, the result follows `new`."""
    differing = np.flatnonzero(old ^ new)
    union = yield from induced_lists(lists, differing)
    matching, free = new_matching(len(differing)), 0
    for free in match(union, matching, np.flatnonzero(old[differing])):  # noqa: B007
        if len(differing) > _LARGE:
            yield
    returning, best = reached(matching, not free), new.copy()
    best[differing[returning]] = True
    best[differing[union.targets[np.repeat(returning, np.diff(union.starts))]]] = False
    return best
