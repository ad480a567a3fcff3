"""Merging *twins*, which have the same neighbours. A best set holds all of them or none.

The rules reach the same result one vertex at a time, but not beside neighbours of a huge degree.
"""

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph.lists import Lists


def first_twins(lists: Lists) -> Array:
    """Return for each vertex the first one that has the same list of neighbours."""
    starts, targets = lists
    n, degrees = len(starts) - 1, np.diff(starts)
    keys = np.random.default_rng(1).integers(0, 2**64, n, np.uint64)
    sums = np.diff(np.append(np.uint64(0), np.cumsum(keys[targets]))[starts])
    _, firsts, group = np.unique(sums, return_index=True, return_inverse=True)
    twins = np.where(degrees[firsts[group]] == degrees, firsts[group], np.arange(n))
    if len(firsts) < n:  # equal hashes prove nothing, so the lists are compared
        places = np.arange(len(targets)) + np.repeat(starts[twins] - starts[:-1], degrees)
        differing = np.searchsorted(starts, np.flatnonzero(targets != targets[places]), "right") - 1
        twins[differing] = differing
    return twins
