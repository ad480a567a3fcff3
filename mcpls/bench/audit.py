"""Checking the sets of a stored run against their graphs, for `mcpls verify`."""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mcpls.algorithms.task import Task
from mcpls.api.tasks import for_problem
from mcpls.bench import yaml_nodes
from mcpls.bench.instance import Instance
from mcpls.bench.instances import Lookup, parse_instances
from mcpls.bench.loading import graph_cells, load_task, was_made_on
from mcpls.bench.plan import graph_id_of
from mcpls.graph.check import check_answer
from mcpls.io.renumber import index_by_id, spelling
from mcpls.runs.folder import DESCRIPTION, StoredRun
from mcpls.runs.rows import OK, Row, parse_vertices
from mcpls.support.errors import InputError, InvalidAnswerError
from mcpls.support.problems import PROBLEMS
from mcpls.support.seeds import DEFAULT_SEED


def audit(run: StoredRun, data: Path | None) -> Iterator[tuple[Row, str | None]]:
    """Yield each row that has an answer, with what is wrong with it, or None if nothing is.

    `data` is the folder of the fetched suites, if it is not the default one.
    """
    seed = run.description.get("config", {}).get("seed", DEFAULT_SEED)
    instances = _instances(run, Lookup(seed, data, generated_only=False))
    by_id = {graph_id_of(each, seed): each for each in instances}
    by_name = {(each.suite, each.name): each for each in instances}
    rows_of: dict[tuple[str, str, str], list[Row]] = defaultdict(list)
    for row in run.rows:
        if row.status == OK:
            rows_of[row.graph_id, row.suite, row.instance].append(row)
    for (graph_id, suite, name), rows in rows_of.items():
        # A file may have been renamed, or saved again with the same graph in it.
        instance = by_id.get(graph_id) or by_name.get((suite, name))
        try:
            if instance is None:
                raise InputError("its graph was not found")
            task = load_task(instance, seed)
        except InputError as error:
            yield from ((row, str(error)) for row in rows)
            continue
        index = index_by_id(task.graph.labels_of(np.arange(task.graph.n)))
        tasks = {problem: for_problem(task, problem) for problem in {row.problem for row in rows}}
        cells = {problem: graph_cells(each) for problem, each in tasks.items()}
        for row in rows:
            if was_made_on(row, cells[row.problem]):
                yield row, _fault(row, tasks[row.problem], index)
            else:
                yield row, "it was made on another graph than the one of this name"


def has_set(row: Row) -> bool:
    """Tell whether a row should have its set. A late one may have only its value."""
    return bool(row.vertices) or not row.late


def _instances(run: StoredRun, lookup: Lookup) -> list[Instance]:
    """Find the graphs from where the config was, or else from the current folder."""
    entries = run.description.get("config", {}).get("instances")
    if not entries:
        raise InputError(f"no {DESCRIPTION} says which graphs were run", run.folder)

    def starting_at(folder: Path) -> list[Instance]:
        value = yaml_nodes.parse(json.dumps(entries, ensure_ascii=False), folder / DESCRIPTION)
        return parse_instances(value, PROBLEMS, lookup)

    stated = run.description.get("config_folder")
    folders = [*([(run.folder / stated).resolve()] if stated else []), Path.cwd()]
    errors = []
    for folder in folders:
        try:
            return starting_at(folder)
        except InputError as error:
            errors.append(error.cause)
    raise InputError(f"{errors[0]}; run verify in the config's folder", run.folder)


def _fault(row: Row, task: Task, index: dict[str, int]) -> str | None:
    """Say how a row differs from what its set is worth on the graph, if it does."""
    if has_set(row):
        names = [spelling(name) for name in parse_vertices(row.vertices)]
        for name in names:
            if name not in index:
                return f"{name} is no vertex of the graph"
        chosen = np.sort(np.array([index[name] for name in names], np.int64))
        try:
            check_answer(task.graph, task.problem, chosen)
        except InvalidAnswerError as error:
            return str(error)
        if row.size != len(chosen):
            return f"the size is given as {row.size}, but the set has {len(chosen)} vertices"
        weight = task.weights and task.weights.shown(task.value_of(chosen))
        if row.weight != weight:
            return f"the weight is given as {row.weight}, but the set weighs {weight}"
    _, last_value = row.improvements()[-1]
    if last_value != row.value:
        return f"its history ends at {last_value}, and not at {row.value}"
    if row.bound is not None and row.sign * row.value > row.sign * row.bound:
        return f"its value {row.value} is beyond its own bound {row.bound}"
    if row.optimal and row.bound not in (None, row.value):
        return f"it is called optimal, but its bound is {row.bound} and its value {row.value}"
    return None
