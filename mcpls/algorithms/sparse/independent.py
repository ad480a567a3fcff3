"""The maximum independent set of a sparse graph: reduce, then search and prove what is left."""

from collections.abc import Generator

import numpy as np

from mcpls.algorithms.anytime.board import conflict_matrix
from mcpls.algorithms.anytime.portfolio import (
    SPARSE_SETTINGS,
    Shares,
    matrix_strategies,
    paper_start,
    take_turns,
)
from mcpls.algorithms.contest import Arena, Contest, Crew, Turns
from mcpls.algorithms.sparse.annealing import anneal
from mcpls.algorithms.sparse.components import ComponentArena
from mcpls.algorithms.sparse.reductions import reduce
from mcpls.graph import SMALL_GRAPH, SparseGraph
from mcpls.graph.lists import Lists
from mcpls.kernels.jit import Array, hot_kernel


def offer_greedy(lists: Lists, arena: Arena) -> Array:
    """Take vertices by rising degree."""
    degrees = np.minimum(np.diff(lists.starts), 0xFFFF).astype(np.uint16)  # NumPy then radix-sorts
    is_free = np.ones(len(degrees), bool)
    _take_in_order(lists, np.argsort(degrees, kind="stable"), is_free)
    vertices = np.flatnonzero(is_free)
    arena.offer(vertices)
    return vertices


@hot_kernel
def _take_in_order(lists: Lists, order: Array, is_free: Array) -> None:
    for v in order:
        if is_free[v]:
            for u in lists.targets[lists.starts[v] : lists.starts[v + 1]]:
                is_free[u] = False


def prepare_independent(
    lists: Lists, contest: Contest, shares: Shares
) -> Generator[None, None, Crew]:
    reduction = yield from reduce(lists)
    yield
    arena = ComponentArena(contest, reduction)
    start = offer_greedy(reduction.kernel, arena)
    yield
    conflicts = None
    if len(arena.part_of) <= SMALL_GRAPH:
        adjacency = SparseGraph(reduction.kernel).complement().matrix()
        start = paper_start(adjacency, arena)
        conflicts = conflict_matrix(adjacency)

    def crew(thread: int) -> Turns:
        strategies = []
        if conflicts is not None:
            strategies += matrix_strategies(conflicts, start, arena, thread, SPARSE_SETTINGS)
        strategies.append(anneal(reduction.kernel, start, arena, arena.seed("anneal", thread)))
        return take_turns(strategies, None if thread else arena.prove_parts(), shares)

    return crew
