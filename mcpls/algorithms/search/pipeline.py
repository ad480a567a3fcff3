"""From a graph to the work of the threads: shrink it, split it, then improve and prove."""

from contextlib import closing

import numpy as np

from mcpls.algorithms.exact.orders import count_colours
from mcpls.algorithms.local.board import conflict_matrix
from mcpls.algorithms.local.evolution import evolve
from mcpls.algorithms.local.forcing import force
from mcpls.algorithms.local.greedy import offer_greedy
from mcpls.algorithms.search.components import ComponentProofs, Components
from mcpls.algorithms.search.incumbent import Incumbent, Lifted
from mcpls.algorithms.search.neighbourhoods import prepare_cliques
from mcpls.algorithms.search.portfolio import (
    SPARSE_SETTINGS,
    Focus,
    dense_workers,
    matrix_strategies,
    paper_start,
    take_turns,
)
from mcpls.algorithms.search.proof import ProofTurns
from mcpls.algorithms.search.shrinking import shrink
from mcpls.algorithms.search.workers import Workers
from mcpls.algorithms.subproblem import Stage, Turns
from mcpls.algorithms.task import Task
from mcpls.graph import SMALL_GRAPH, DenseGraph, SparseGraph
from mcpls.graph.lists import Lists
from mcpls.problems import MCP

_MOST_MATCHED = 50_000_000  # conflicts
_HUB_FACTOR = 4  # times the mean degree


def prepare(task: Task, incumbent: Incumbent, focus: Focus) -> Stage[Workers]:
    graph = task.graph
    if isinstance(graph, SparseGraph):
        if task.problem == MCP:
            workers = yield from prepare_cliques(graph.lists(), incumbent, focus)
        else:
            offer_greedy(graph.lists(), Lifted(incumbent))
            yield
            workers = yield from prepare_independent(graph.lists(), incumbent, focus)
        yield
        if not graph.is_large_and_sparse:  # a search must not do worse than the default `solve`
            paper_start(task.adjacency, Lifted(incumbent))
        return workers
    start = paper_start(task.adjacency, Lifted(incumbent))
    yield
    conflicts = graph.complement_m if task.problem == MCP else graph.m
    incumbent.bound(colours := count_colours(task.adjacency))
    yield
    # A matching bounds a set by no less than half the vertices, which colours mostly undercut.
    needs_matching = 2 * colours >= graph.n and conflicts <= _MOST_MATCHED
    if needs_matching or _has_few_conflicts(graph.n, conflicts):
        lists = DenseGraph(task.adjacency).complement().lists()
        return (yield from prepare_independent(lists, incumbent, focus))
    return dense_workers(task.adjacency, start, Lifted(incumbent), focus)


def _has_few_conflicts(n: int, conflicts: int) -> bool:
    """Whether reductions and moves on lists are worth a try."""
    return 2 * conflicts <= n * min(64, max(8, n // 16))


def _has_hubs(lists: Lists) -> bool:
    degrees = np.diff(lists.starts)
    return len(degrees) > 0 and bool(degrees.max() > _HUB_FACTOR * degrees.mean())


def prepare_independent(lists: Lists, incumbent: Incumbent, focus: Focus) -> Stage[Workers]:
    reduction = yield from shrink(lists, incumbent, focus)
    start = offer_greedy(reduction.graph, Lifted(incumbent, reduction.offset, reduction.lift))
    yield
    subproblem = Components(incumbent, reduction)
    subproblem.offer(start)
    yield
    conflicts = None
    if len(subproblem.part_of) <= SMALL_GRAPH:
        adjacency = SparseGraph(reduction.graph).complement().matrix()
        start = paper_start(adjacency, subproblem)
        conflicts = conflict_matrix(adjacency)

    proofs = ComponentProofs(subproblem)

    def workers(thread: int) -> Turns:
        strategies = []
        if conflicts is not None:
            strategies += matrix_strategies(conflicts, start, subproblem, thread, SPARSE_SETTINGS)
            if _has_hubs(reduction.graph):
                seed = subproblem.seed("force", thread)
                strategies.append(force(reduction.graph, start, subproblem, seed))
        strategies.append(evolve(reduction.graph, subproblem, subproblem.seed("evolve", thread)))
        closer = subproblem.close_gap(subproblem.seed("transversal", thread))
        return _alternate(closer, take_turns(strategies, proofs, focus, thread))

    return workers


def _alternate(occasional: ProofTurns, turns: Turns) -> Turns:
    with closing(turns):
        for _ in turns:
            yield
            if next(occasional):
                yield
