"""The one place that makes a task, for the command, for Python and for `bench`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mcpls.algorithms.task import Task
from mcpls.graph import Graph
from mcpls.graph.notices import Kind, Notice
from mcpls.io.build.weights import weigh
from mcpls.support.errors import InputError
from mcpls.support.problems import MVC


def make_task(graph: Graph, problem: str, weights: Any, uses_own_weights: bool = True) -> Task:
    """Return the task of solving `problem` on the graph.

    `weights` is False to count vertices, or anything that `weigh` takes. If it is None, the graph's
    own weights are used, provided that it has some and that `uses_own_weights` is set.
    """
    task = Task(graph, problem)
    notices = _concerning(problem, graph.dropped)
    if weights is None and graph.has_weights and not uses_own_weights:
        notices = [*notices, Notice(Kind.VERTEX_WEIGHTS)]
    elif weights is None and graph.has_weights:
        try:
            task.graph, task.weights, _ = weigh(graph, True)
        except InputError as error:
            raise error.advising("--unweighted or weights=False counts vertices instead") from None
    elif weights is not None and weights is not False:
        task.graph, task.weights, unused = weigh(graph, weights)
        notices = [*notices, *unused]
    task.notices = notices
    return task


def for_problem(task: Task, problem: str) -> Task:
    """Return the task of any problem on the graph and the weights of a task that is no cover's."""
    return replace(task, problem=problem, notices=_concerning(problem, task.notices))


def _concerning(problem: str, notices: Sequence[Notice]) -> Sequence[Notice]:
    """Leave out the notice of loops for a cover, which covers them."""
    return [each for each in notices if each.kind is not Kind.LOOPS] if problem == MVC else notices
