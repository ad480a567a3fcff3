"""A search by a plan, for a graph that one call of a plain branch and bound does not settle."""

from dataclasses import replace

from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.driver import Driver
from mcpls.algorithms.search.incumbent import Incumbent
from mcpls.algorithms.search.log import Log
from mcpls.algorithms.search.optima import list_optima, settle_rounding
from mcpls.algorithms.search.plan import make_plan
from mcpls.algorithms.search.scheduler import PROOF, SEARCH
from mcpls.algorithms.search.units import Units
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.algorithms.views import Compatible, Conflicts
from mcpls.compiling.jit import Array
from mcpls.support.problems import MCP


def search_by_plan(
    task: Task,
    options: Options,
    is_exact: bool,
    *,
    compatible: Array | None,
    units: Units | None,
    start: float,
    log: Log,
    answer: Answer | None,
) -> Answer:
    """Find the best set unless `answer` has it, and then list the other optima if asked to.

    `compatible` is the matrix of those pairs, if it exists. The search's clock runs from `start`.
    """
    budget = Budget(options if is_exact else options.with_default_limit(), start)
    total = int(units.counts.sum()) if units else task.graph.n
    incumbent = Incumbent(total, budget, units, log)
    whole = _whole_graph(task, compatible, units, incumbent)
    plan = make_plan(whole, options.without)
    if options.on_plan:
        options.on_plan(plan, whole)
    if not answer:
        if options.start is not None:
            log.announce("the start")
            whole.given_set = options.start
            whole.offer(options.start)
        Driver(incumbent, PROOF if is_exact else SEARCH).solve(whole, plan)
        answer = incumbent.answer()
    if units and units.slack:
        settle_rounding(task, whole, plan, units, answer, budget)
    if options.most_optima is not None:
        # Listing may take long, so the caller gets the first optimum now.
        if options.on_gain and answer.stopped_by == "proof":
            options.on_gain(replace(answer, stopped_by=None))
        list_optima(task, whole, plan, units, answer, budget)
    answer.notices += tuple(budget.notices)
    return answer


def _whole_graph(
    task: Task, compatible: Array | None, units: Units | None, incumbent: Incumbent
) -> Subproblem:
    counts = units.counts if units else None
    if task.problem == MCP:
        return Subproblem(Compatible(task.graph), counts, incumbent)
    whole = Subproblem(Conflicts(task.graph), counts, incumbent)
    whole.compatible = Compatible(whole.conflicts, compatible)
    return whole
