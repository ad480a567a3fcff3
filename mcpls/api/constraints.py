"""The vertices that an answer must and must not hold, and the set that a search starts from."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from mcpls.algorithms.task import Task
from mcpls.compiling.jit import Array
from mcpls.graph import NO_VERTICES, DenseGraph, Graph
from mcpls.graph.check import check_answer, describe_conflict
from mcpls.graph.lists import count_chosen_neighbours
from mcpls.support.errors import InputError, InvalidAnswerError
from mcpls.support.problems import MCP, MIS, MVC, SET_NAMES

_BOOLEANS = (bool, np.bool_)


@dataclass(slots=True)
class Restriction:
    """What `include` and `exclude` leave of a task. Each field is a sorted array of vertices."""

    include: Array
    exclude: Array
    fixed: Array  # in every answer; for a cover, these are also the neighbours of `exclude`
    free: Array  # left for the algorithm to decide

    def check(self, vertices: Array) -> None:
        """Raise `InvalidAnswerError` unless the set has all of `include` and none of `exclude`."""
        members = set(vertices.tolist())
        is_clear = members.isdisjoint(self.exclude.tolist())
        if not is_clear or not members.issuperset(self.include.tolist()):
            raise InvalidAnswerError("the answer lacks an included vertex or holds an excluded one")


def restrict(task: Task, include: Array | None, exclude: Array | None) -> Restriction | None:
    """Return what `include` and `exclude` leave of a task, or None if they leave all of it.

    Both are sorted arrays of vertices. A cover also includes each vertex with a loop. If no answer
    can obey them, an `InputError` names the vertex or the pair that is to blame.
    """
    include = NO_VERTICES if include is None else include
    exclude = NO_VERTICES if exclude is None else exclude
    graph = task.graph
    is_cover = task.problem == MVC
    if is_cover and len(graph.loops):
        for v in np.intersect1d(graph.loops, exclude).tolist():
            raise InputError(f"vertex {graph.labels[v]} has a loop, so no cover can exclude it")
        include = np.union1d(include, graph.loops)
    if not len(include) and not len(exclude):
        return None
    both = set(include.tolist()).intersection(exclude.tolist())
    if both:
        raise InputError(f"vertex {graph.labels[min(both)]} is both included and excluded")

    # What a cover leaves out is an independent set, so there the two lists swap their parts.
    inside, outside = (exclude, include) if is_cover else (include, exclude)
    problem = MIS if is_cover else task.problem
    is_free = compatible_vertices(graph, problem, inside)
    if np.count_nonzero(is_free[inside]) < len(inside):
        pair = describe_conflict(graph, problem, inside)
        verb = "exclude" if is_cover else "include"
        raise InputError(f"{pair}, so no {SET_NAMES[task.problem]} can {verb} both")
    is_free[outside] = False
    fixed = (~is_free).nonzero()[0] if is_cover else include
    is_free[inside] = False
    return Restriction(include, exclude, fixed, is_free.nonzero()[0])


def complete_start(task: Task, start: Array, restriction: Restriction | None) -> Array:
    """Return the sorted array `start` with the included vertices that it lacks.

    An `InputError` says why it is no valid set, or why no answer could be promised to be as good.
    """
    graph = task.graph
    name = SET_NAMES[task.problem]
    _require_valid(task, start, f"the start is no {name}")
    if not restriction:
        return start
    members = set(start.tolist())
    barred = members.intersection(restriction.exclude.tolist())
    if barred:
        raise InputError(f"vertex {graph.labels[min(barred)]} is in the start, but excluded")
    lacking = [v for v in restriction.include.tolist() if v not in members]
    if not lacking:
        return start
    completed = np.array(sorted([*members, *lacking]), np.int64)
    _require_valid(task, completed, f"the start and the included vertices are no {name} together")
    if task.is_better(start, completed):
        raise InputError(
            f"vertex {graph.labels[lacking[0]]} is included, but not in the start, which is "
            "better without the included vertices; add them to it"
        )
    return completed


def find_vertices(graph: Graph, given: Iterable[Hashable] | None, role: str) -> Array | None:
    """Turn the labels that a caller passed as the argument `role` into sorted, distinct numbers."""
    if given is None:
        return None
    labels = given if type(given) is list else _listed(given, role)
    number_of = _numbering(graph)
    numbers = set()
    for label in labels:
        number = number_of(label)
        if number is None:
            raise InputError(
                f"{role} holds {label!r:.60}, which is no vertex of the graph; "
                "as_graph(..., vertices=...) adds isolated ones"
            )
        # True equals 1, so a mask would pass for the vertices 0 and 1.
        if type(label) in _BOOLEANS and type(graph.labels[number]) not in _BOOLEANS:
            raise InputError(f"{role} takes vertices, not a mask; see numpy.flatnonzero")
        numbers.add(number)
    if len(labels) == graph.n > 2 and len(numbers) <= 2 and set(labels) <= {0, 1}:
        raise InputError(f"{role} takes vertices, not a 0 or 1 for each; see numpy.flatnonzero")
    return np.array(sorted(numbers), np.int64)


def _listed(given: Any, role: str) -> list[Any]:
    """Return the collection `given` as a list, or raise `InputError` if it lists no vertices."""
    is_scalar = getattr(given, "ndim", 1) == 0
    if isinstance(given, str | bytes) or not isinstance(given, Iterable) or is_scalar:
        raise InputError(f"{role} takes a collection of vertices, such as [{given!r:.60}]")
    if isinstance(given, dict) and any(isinstance(x, Real) and not x for x in given.values()):
        raise InputError(f"{role} takes vertices, not a mapping that says yes or no to each")
    return given.tolist() if hasattr(given, "tolist") else list(given)


def _numbering(graph: Graph) -> Callable[[Any], int | None]:
    """Return a function that gives the number of a label, or None if no vertex has it."""
    labels = graph.labels
    if isinstance(labels, range):
        return partial(_place_in_range, labels)
    listed = labels.tolist() if isinstance(labels, np.ndarray) else labels
    numbers = {label: v for v, label in enumerate(listed)}
    return lambda label: numbers.get(label) if isinstance(label, Hashable) else None


def _place_in_range(labels: range, label: Any) -> int | None:
    """Return the index of `label` in `labels`, or None. A whole float counts as its int."""
    # A range searches itself from end to end for anything but an int.
    if type(label) is not int:
        if not isinstance(label, Real | np.bool_) or not float(label).is_integer():
            return None
        label = int(float(label))
    return labels.index(label) if label in labels else None


def compatible_vertices(graph: Graph, problem: str, chosen: Array) -> Array:
    """Return a mask of the vertices that may be in one set with each of the vertices `chosen`.

    The result decides what is searched, so it must not come from the code that checks the answer.
    """
    if isinstance(graph, DenseGraph):
        rows = graph.matrix()
        bitset = (1 << graph.n) - 1
        for v in chosen.tolist():
            neighbours = int.from_bytes(rows[v].tobytes(), "little")
            bitset &= (neighbours | 1 << v) if problem == MCP else ~neighbours
        packed = np.frombuffer(bitset.to_bytes(graph.n // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=graph.n, bitorder="little").view(bool)
    counts = np.zeros(graph.n, np.int32)
    count_chosen_neighbours(graph.lists(), chosen.astype(np.int64), counts)
    if problem != MCP:
        return counts == 0
    counts[chosen] += 1
    return counts == len(chosen)


def _require_valid(task: Task, vertices: Array, complaint: str) -> None:
    """Raise an `InputError` that begins with `complaint`, unless `vertices` is a valid set."""
    try:
        check_answer(task.graph, task.problem, vertices)
    except InvalidAnswerError:
        pair = describe_conflict(task.graph, task.problem, vertices)
        raise InputError(f"{complaint}: {pair}") from None
