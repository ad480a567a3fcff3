"""Loading the graph of an instance, and the id by which stored rows are tied to its content."""

import numpy as np

from mcpls.algorithms.task import Task
from mcpls.api.tasks import make_task
from mcpls.bench.ids import make_id
from mcpls.bench.instance import MOD_200, Instance
from mcpls.graph import induced
from mcpls.graph.digest import edge_digest
from mcpls.graph.weights import by_position
from mcpls.io.files import formats
from mcpls.runs.rows import WITH_LOOPS, Row
from mcpls.suites.recipe import Recipe
from mcpls.support.problems import MCP, MVC
from mcpls.support.seeds import derive_seed


def load_task(instance: Instance, seed: int) -> Task:
    """Read or generate a graph and its weights, and renumber both by `seed` if the config says so.

    `for_problem` turns the result into the task of any problem.
    """
    source = instance.source
    if isinstance(source, Recipe):
        graph = source.build()
    else:
        graph = formats.load(source.path, source.options, source.content)
    # Weights count only if the config asks for them.
    weights: object = True if instance.weights else None
    if instance.weights == MOD_200:
        weights = by_position(graph.n).numerators
    task = make_task(graph, MCP, weights, uses_own_weights=False)
    if instance.renumber:
        # RandomState is the generator whose stream NumPy promises to keep.
        shuffler = np.random.RandomState(derive_seed("renumber", seed) % 2**32)
        order = shuffler.permutation(task.graph.n)
        loops = np.flatnonzero(np.isin(order, task.graph.loops))
        task.graph = induced(task.graph, order)
        task.graph.loops = loops
        task.weights = task.weights and task.weights.take(order)
    return task


def graph_cells(task: Task) -> dict[str, object]:
    """Return the cells of a row that describe the task's graph."""
    graph = task.graph
    parts = [graph.n, edge_digest(graph), task.weights and task.weights.texts()]
    if task.problem == MVC and len(graph.loops):
        content_id = make_id(WITH_LOOPS, *parts, graph.loops.tolist())
    else:
        content_id = make_id("e", *parts)
    return {"n": graph.n, "m": graph.m, "content_id": content_id}


def was_made_on(row: Row, cells: dict[str, object]) -> bool:
    """Tell whether a row fits the `graph_cells` of a graph. Early formats have no content_id."""
    return all(getattr(row, column) in (value, None, "") for column, value in cells.items())
