"""`anytime` and `exact`: the same strategies, with time shared out differently."""

from mcpls.algorithms.search.incumbent import Incumbent
from mcpls.algorithms.search.pipeline import prepare
from mcpls.algorithms.search.portfolio import Focus
from mcpls.algorithms.search.workers import await_workers, run_workers
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.graph import SparseGraph


def anytime(task: Task, options: Options) -> Answer:
    return _search(task, options, Focus.SEARCH)


def exact(task: Task, options: Options) -> Answer:
    return _search(task, options, Focus.PROOF)


def _search(task: Task, options: Options, focus: Focus) -> Answer:
    if not isinstance(task.graph, SparseGraph):
        _ = task.adjacency  # building the complement is not timed
    incumbent = Incumbent(task.graph.n, options)
    preparation = prepare(task, incumbent, focus)
    next(preparation)  # the first answer, whatever the limits
    if workers := await_workers(preparation, incumbent):
        run_workers(workers, incumbent)
    return incumbent.answer()
