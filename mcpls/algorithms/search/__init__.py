"""`anytime` and `exact`, which are one search with the turns shared out differently.

    graph -> plan -> stages -> workers under a scheduler on each thread -> answer

Read this module first, and then `plan`, `driver`, `stages` and `scheduler`.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from mcpls.algorithms.exact.small import MOST_VERTICES, solve_small
from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.driver import Driver
from mcpls.algorithms.search.incumbent import Incumbent
from mcpls.algorithms.search.log import Log
from mcpls.algorithms.search.optima import list_optima, settle_rounding
from mcpls.algorithms.search.plan import make_plan, warmup_parts
from mcpls.algorithms.search.scheduler import PROOF, SEARCH, Focus
from mcpls.algorithms.search.units import Units
from mcpls.algorithms.subproblem import NO_VERTICES, Subproblem
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.algorithms.translation import solve_part
from mcpls.algorithms.views import Compatible, Conflicts
from mcpls.compiling.ahead import helping
from mcpls.compiling.clock import now
from mcpls.compiling.jit import Array
from mcpls.graph import DenseGraph
from mcpls.graph.weights import Weights
from mcpls.support.problems import MCP


def anytime(task: Task, options: Options) -> Answer:
    return _search(task, options, SEARCH, Log(task))


def exact(task: Task, options: Options) -> Answer:
    return _search(task, options, PROOF, Log(task))


def _search(task: Task, options: Options, focus: Focus, log: Log) -> Answer:
    """Find the best set within the limits, and then list the other optima if that was asked for."""
    weights = task.weights
    if weights and min(weights.numerators.tolist(), default=1) <= 0:
        return _search_positive(task, weights, options, focus, log)
    units = Units(weights) if weights else None
    # Building the complement of a matrix is not timed, as for the paper's algorithms.
    is_small = task.graph.n <= MOST_VERTICES
    compatible = task.adjacency if is_small or isinstance(task.graph, DenseGraph) else None
    start = now()
    answer = _solve_small(task, units, start, log) if is_small else None
    if answer and options.most_optima is None:
        return answer

    budget = Budget(options.with_default_limit() if focus is SEARCH else options, start)
    total = int(units.counts.sum()) if units else task.graph.n
    incumbent = Incumbent(total, budget, units, log)
    whole = _whole_graph(task, compatible, units, incumbent)
    plan = make_plan(whole)
    with helping(("mcpls",), lambda: warmup_parts(plan, whole)):
        if not answer:
            if options.start is not None:
                log.announce("the start")
                whole.given_set = options.start
                whole.offer(options.start)
            Driver(incumbent, focus).solve(whole, plan)
            answer = incumbent.answer()
        if units and units.slack:
            settle_rounding(task, whole, plan, units, answer, budget)
        if options.most_optima is not None:
            # Listing may take long, so the caller gets the first optimum now.
            if options.on_gain and answer.stopped_by == "proof":
                options.on_gain(replace(answer, stopped_by=None))
            list_optima(task, whole, plan, units, answer, budget)
    return answer


def _whole_graph(
    task: Task, compatible: Array | None, units: Units | None, incumbent: Incumbent
) -> Subproblem:
    """Return the task as a subproblem. `compatible` is the matrix of those pairs, if it exists."""
    counts = units.counts if units else None
    if task.problem == MCP:
        return Subproblem(Compatible(task.graph), counts, incumbent)
    whole = Subproblem(Conflicts(task.graph), counts, incumbent)
    whole.compatible = Compatible(whole.conflicts, compatible)
    return whole


def _solve_small(task: Task, units: Units | None, start: float, log: Log) -> Answer | None:
    """Try one call of a plain branch and bound, and return None if that gives up.

    On a small graph, making a plan would cost more than the call.
    """
    counts, margin = (units.counts, units.slack) if units else (None, 0)
    found = solve_small(task.adjacency, counts, margin)
    if found is None:
        return None
    seconds, value = now() - start, task.value_of(found)
    if log.is_on:
        log.say(0, "plan: the graph is small, so a plain branch and bound")
        log.announce("the plain branch and bound")
        log.progress(seconds, "set", value, value)
    history = [(seconds, value)] if len(found) else []
    return Answer(found, seconds, value, history, 0, "proof")


def _search_positive(
    task: Task, weights: Weights, options: Options, focus: Focus, log: Log
) -> Answer:
    """Search among the vertices of positive weight, since no set needs the others."""
    kept = np.flatnonzero(weights.numerators > 0)
    answer = solve_part(partial(_search, focus=focus, log=log), task, options, kept, NO_VERTICES)
    if answer.optima is not None and not weights.numerators.all():
        answer.notices += ("sets that only differ in vertices of weight 0 are listed once",)
    return answer
