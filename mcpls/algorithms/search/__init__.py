"""`anytime` and `exact`: the same strategies, with time shared out differently."""

from functools import partial

from mcpls.algorithms.search.incumbent import Incumbent, Lifted
from mcpls.algorithms.search.pipeline import prepare
from mcpls.algorithms.search.portfolio import Focus
from mcpls.algorithms.search.units import search_in_units
from mcpls.algorithms.search.workers import await_workers, run_workers
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.graph import SparseGraph
from mcpls.kernels.jit import Array


def anytime(task: Task, options: Options) -> Answer:
    return _search(task, options, Focus.SEARCH)


def exact(task: Task, options: Options) -> Answer:
    return _search(task, options, Focus.PROOF)


def _search(task: Task, options: Options, focus: Focus) -> Answer:
    if task.weights is None:
        return _run(focus, task, None, options)
    return search_in_units(partial(_run, focus), task, options)


def _run(focus: Focus, task: Task, weights: Array | None, options: Options) -> Answer:
    if not isinstance(task.graph, SparseGraph):
        _ = task.adjacency  # building the complement is not timed
    incumbent = Incumbent(task.graph.n if weights is None else int(weights.sum()), options)
    preparation = prepare(task, Lifted(incumbent, weights), focus)
    next(preparation)  # the first answer, whatever the limits
    if workers := await_workers(preparation, incumbent):
        run_workers(workers, incumbent)
    return incumbent.answer()
