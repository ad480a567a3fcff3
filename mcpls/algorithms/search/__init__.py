"""`anytime` and `exact`: the same strategies, with time shared out differently."""

import numpy as np

from mcpls.algorithms.exact.small import MOST_VERTICES, solve_small
from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.incumbent import Incumbent, Lifted
from mcpls.algorithms.search.optima import list_optima, settle_rounding
from mcpls.algorithms.search.pipeline import prepare
from mcpls.algorithms.search.portfolio import Focus
from mcpls.algorithms.search.units import Units
from mcpls.algorithms.search.workers import await_workers, run_workers
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.graph import SparseGraph, induced
from mcpls.graph.weights import Weights
from mcpls.kernels.clock import now


def anytime(task: Task, options: Options) -> Answer:
    return _search(task, options, Focus.SEARCH)


def exact(task: Task, options: Options) -> Answer:
    return _search(task, options, Focus.PROOF)


def _search(task: Task, options: Options, focus: Focus) -> Answer:
    weights = task.weights
    if weights and min(weights.numerators.tolist(), default=1) <= 0:
        return _search_positive(task, weights, options, focus)
    units, answer = Units(weights) if weights else None, None
    adjacency = None if isinstance(task.graph, SparseGraph) else task.adjacency  # is not timed
    start = now()
    if adjacency is not None and len(adjacency) <= MOST_VERTICES:
        found = solve_small(adjacency, units.counts if units else None, units.slack if units else 0)
        if found is not None:
            seconds, value = now() - start, task.value_of(found)
            answer = Answer(
                found, seconds, value, [(seconds, value)] * (len(found) > 0), 0, "proof"
            )
    if answer is None or options.most_optima is not None:
        budget = Budget(options.with_default_limit() if focus is Focus.SEARCH else options, start)
        answer = answer or _run(task, units, budget, focus)
        if units and units.slack:
            settle_rounding(task, units, answer, budget)
        if options.most_optima is not None:
            list_optima(task, units, answer, budget)
    return answer


def _search_positive(task: Task, weights: Weights, options: Options, focus: Focus) -> Answer:
    """No set needs the other vertices."""
    kept = np.flatnonzero(weights.numerators > 0)
    answer = _search(
        Task(induced(task.graph, kept), task.problem, weights.take(kept)), options, focus
    )
    answer.vertices = kept[answer.vertices]
    if answer.optima is not None:
        answer.optima = [kept[vertices] for vertices in answer.optima]
        if not weights.numerators.all():
            answer.notices += ("sets that only differ in vertices of weight 0 are listed once",)
    return answer


def _run(task: Task, units: Units | None, budget: Budget, focus: Focus) -> Answer:
    weights = units.counts if units else None
    incumbent = Incumbent(task.graph.n if weights is None else int(weights.sum()), budget, units)
    preparation = prepare(task, Lifted(incumbent, weights), focus)
    next(preparation)  # the first answer, whatever the limits
    if workers := await_workers(preparation, incumbent):
        run_workers(workers, incumbent)
    return incumbent.answer()
