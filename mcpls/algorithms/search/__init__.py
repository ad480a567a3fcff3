"""`anytime` and `exact`, which are one search with the turns shared out differently.

    graph -> plan -> stages -> workers under a scheduler on each thread -> answer

Read this module first, and then `planned`, `plan`, `driver`, `stages` and `scheduler`.
"""

from functools import cache, partial
from typing import Any

import numpy as np

from mcpls.algorithms.exact.small import MOST_VERTICES, solve_small
from mcpls.algorithms.search.log import Log
from mcpls.algorithms.search.units import Units
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.algorithms.translation import solve_part
from mcpls.compiling.clock import CLOCK, now
from mcpls.graph import NO_VERTICES, DenseGraph
from mcpls.graph.weights import Weights


def anytime(task: Task, options: Options) -> Answer:
    return _search(task, options, is_exact=False, log=Log(task))


def exact(task: Task, options: Options) -> Answer:
    return _search(task, options, is_exact=True, log=Log(task))


def _search(task: Task, options: Options, is_exact: bool, log: Log) -> Answer:
    """Find the best set within the limits, and then list the other optima if that was asked for."""
    weights = task.weights
    if weights and min(weights.numerators.tolist(), default=1) <= 0:
        return _search_positive(task, weights, options, is_exact, log)
    units = Units(weights) if weights else None
    # Building the complement of a matrix is not timed, as for the paper's algorithms.
    is_small = task.graph.n <= MOST_VERTICES
    compatible = task.adjacency if is_small or isinstance(task.graph, DenseGraph) else None
    start = now()
    answer = _solve_small(task, units, start, log) if is_small else None
    if answer and options.most_optima is None:
        return answer
    return _planned().search_by_plan(
        task,
        options,
        is_exact,
        compatible=compatible,
        units=units,
        start=start,
        log=log,
        answer=answer,
    )


@cache
def _planned() -> Any:
    """Import the workers late, so that a small graph does not wait for them."""
    with CLOCK.stopped():
        from mcpls.algorithms.search import planned

    return planned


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
    task: Task, weights: Weights, options: Options, is_exact: bool, log: Log
) -> Answer:
    """Search among the vertices of positive weight, since no set needs the others."""
    kept = np.flatnonzero(weights.numerators > 0)
    search = partial(_search, is_exact=is_exact, log=log)
    answer = solve_part(search, task, options, kept, NO_VERTICES)
    if answer.optima is not None and not weights.numerators.all():
        answer.notices += ("sets that only differ in vertices of weight 0 are listed once",)
    return answer
