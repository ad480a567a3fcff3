"""Cliques in a graph with few compatible pairs, such as a network.

The vertices are ranked by peeling, the innermost core first. Every clique then lies among the
earlier neighbours of its last vertex, and those are few. A sweep settles most such neighbourhoods
at once. The hard ones mostly overlap, and are united into regions that get a search of their own.

Source: L. Chang, "Efficient Maximum Clique Computation over Large Sparse Graphs", 2019.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcpls.algorithms.exact.sweep import sweep
from mcpls.algorithms.local.greedy import offer_greedy_among
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.views import Compatible
from mcpls.algorithms.weights import weigh, weights_of
from mcpls.compiling.jit import Array
from mcpls.graph import SMALL_GRAPH, SparseGraph
from mcpls.graph.cores import earlier_neighbours, peel
from mcpls.graph.lists import Lists, induced_lists
from mcpls.support.pausable import Pausable

_CELLS_PER_EDGE = 64  # with up to this many cells for each edge, a matrix is as small as lists


class Ranking(NamedTuple):
    """The vertices that a better clique could hold, with those of the innermost core first."""

    vertices: Array  # the vertex of each rank
    earlier: Lists  # for each rank, the lower ranks that are adjacent to it
    inner: int  # how many of the first ranks share one matrix


def rank_vertices(subproblem: Subproblem) -> Pausable[Ranking]:
    """Rank the vertices by peeling, without those whose core number is too low to matter.

    This also bounds the subproblem. A greedy clique among the innermost vertices is offered first,
    so that more vertices can be dropped.
    """
    lists, weights = subproblem.compatible.lists(), subproblem.weights
    order, cores = peel(lists)
    degeneracy = int(cores[order[-1]])
    heaviest = 1 if weights is None else int(weights.max())
    subproblem.bound((degeneracy + 1) * heaviest)
    yield
    offer_greedy_among(subproblem, order[-min(2 * degeneracy + 1, SMALL_GRAPH) :])
    yield
    least_core = subproblem.to_beat // heaviest
    dropped = np.searchsorted(cores[order], min(least_core, degeneracy + 1))
    vertices = order[dropped:][::-1].copy()
    earlier = earlier_neighbours(lists, vertices)
    if weights is not None and len(vertices):
        # No clique outweighs its last vertex with all earlier neighbours. The running sums may
        # overflow, and their differences are right all the same.
        sums = np.append(0, np.cumsum(weights[vertices][earlier.targets]))
        subproblem.bound(int((weights[vertices] + np.diff(sums[earlier.starts])).max()))
    is_dense = _CELLS_PER_EDGE * len(earlier.targets) >= len(vertices) ** 2
    inner = len(vertices) if is_dense else min(len(vertices), SMALL_GRAPH)
    return Ranking(vertices, earlier, inner)


def hard_regions(subproblem: Subproblem) -> Pausable[list[Subproblem]]:
    """Settle the easy neighbourhoods, and return subproblems that hold all the others."""
    ranking = yield from rank_vertices(subproblem)
    hard = yield from sweep(subproblem, *ranking)
    regions = []
    for ranks in _unite(ranking, hard):
        vertices = np.sort(ranking.vertices[ranks])  # the user's order often has structure
        lists = yield from induced_lists(subproblem.compatible.lists(), vertices)
        weights = weights_of(subproblem.weights, vertices)
        region = Subproblem(Compatible(SparseGraph(lists)), weights, subproblem, lift=vertices.take)
        region.upper_bound = weigh(subproblem.weights, vertices)
        regions.append(region)
        yield
    for region in regions:
        region.alternatives = regions
    subproblem.bound(max((region.upper_bound for region in regions), default=0))
    return regions


def look_around(subproblem: Subproblem) -> Pausable[None]:
    """Sweep all neighbourhoods by falling degree, without peeling first. Skip the hard ones."""
    lists = subproblem.compatible.lists()
    degrees = np.minimum(np.diff(lists.starts), 0xFFFF).astype(np.uint16)  # NumPy radix-sorts these
    by_degree = np.argsort(~degrees, kind="stable")
    yield from sweep(subproblem, np.arange(subproblem.n), lists, inner=0, roots=by_degree)


def _unite(ranking: Ranking, hard: list[int]) -> Iterator[Array]:
    """Unite the neighbourhoods of the hard roots into regions, and yield the ranks in each.

    Each of those neighbourhoods lies wholly in some region. A new region starts when the next
    neighbourhood would take the present one past `SMALL_GRAPH` vertices, and is mostly new to it.
    """
    starts, targets = ranking.earlier
    region: set[int] = set()
    inner_hard = [rank for rank in hard if rank < ranking.inner]
    if inner_hard:
        is_member = np.zeros(ranking.inner, bool)
        is_member[inner_hard] = True
        degrees = np.diff(starts[: ranking.inner + 1])
        is_entry_of_hard = np.repeat(is_member, degrees)
        is_member[targets[: starts[ranking.inner]][is_entry_of_hard]] = True
        region = set(np.flatnonzero(is_member).tolist())
    for rank in hard[len(inner_hard) :]:
        neighbourhood = {rank, *targets[starts[rank] : starts[rank + 1]].tolist()}
        added = neighbourhood - region
        # A neighbourhood that is mostly in the region would only repeat it in a new one.
        if len(region) + len(added) > SMALL_GRAPH and 2 * len(added) > len(neighbourhood):
            if region:
                yield np.array(sorted(region))
            region = set()
        region |= neighbourhood
    if region:
        yield np.array(sorted(region))
