"""Vertex covers from solvers that look for independent sets."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcpls.algorithms.task import Task
from mcpls.graph import induced
from mcpls.graph.weights import Exact, exact_number
from mcpls.runs.rows import Amount
from mcpls.support.problems import MIS

Cells = dict[str, Any]


def solve_cover(
    solve: Callable[[Task, Exact | None], Cells], task: Task, target: Exact | None
) -> Cells:
    """Return the cells of the cover that is left by the independent set which `solve` finds.

    `solve` takes a task and a target. It does not see the vertices with a loop, which every cover
    holds. In the cells, `vertices` is an array and `history` a list.
    """
    graph, weights = task.graph, task.weights
    free = np.setdiff1d(np.arange(graph.n), graph.loops)
    inner = Task(graph, MIS, weights)
    if len(graph.loops):
        inner = Task(induced(graph, free), MIS, weights and weights.take(free))
    cells = solve(inner, None if target is None else task.total - target)
    if "vertices" not in cells:
        return cells

    cover = np.delete(np.arange(graph.n), free[cells["vertices"]])
    found, cover_value = cells["weight" if weights else "size"], task.value_of(cover)

    def turned(value: Amount) -> Amount:
        # The set's own value may have been rounded to a float, and must still meet its bound.
        exact = cover_value if value == found else task.total - exact_number(value)
        return weights.shown(exact) if weights else int(exact)

    bound = cells.pop("upper_bound")
    return cells | {
        "size": len(cover),
        "weight": turned(found) if weights else None,
        "vertices": cover,
        "lower_bound": None if bound is None else turned(bound),
        "history": [(seconds, turned(value)) for seconds, value in cells["history"]],
    }
