"""From a graph and an algorithm's name to a checked solution."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcpls.algorithms.registry import ANYTIME, DEFAULT, Algorithm, find_algorithm
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.errors import InputError, InvalidAnswerError
from mcpls.graph.check import all_but, check_answer
from mcpls.graph.foreign import as_graph
from mcpls.graph.foreign_weights import as_weights
from mcpls.graph.weights import exact_number
from mcpls.machine import core_count
from mcpls.problems import ALL_PROBLEMS, MVC, parse_problem
from mcpls.seeds import DEFAULT_SEED


@dataclass(frozen=True)
class Solution:
    """A clique, an independent set or a vertex cover, checked against the graph."""

    problem: str
    algorithm: str
    vertices: list[Any]
    """In the graph's own labels."""
    seconds: float
    """Without reading, building the matrix or its complement, compiling and checking."""
    upper_bound: int | float | None
    """No solution is larger or heavier. None for a cover, and for the paper's algorithms."""
    history: list[tuple[float, int | float]]
    """The seconds and the size or weight at each improvement."""
    steps: int | None
    stopped_by: str | None
    """For a search: proof, target, steps, time_limit, interrupt or rounding."""
    lower_bound: int | float | None = None
    """No cover is smaller, or with weights lighter. None for the other problems."""
    weight: int | float | None = None
    """The sum of the given weights; an int if they are all whole. None without weights."""
    notices: tuple[str, ...] = ()
    """What the search could not do as asked."""

    @property
    def size(self) -> int:
        return len(self.vertices)

    @property
    def optimal(self) -> bool:
        """Whether this run proved that no better set exists."""
        return (self.size if self.weight is None else self.weight) in (
            self.upper_bound,
            self.lower_bound,
        )

    @property
    def time_to_best(self) -> float:
        return self.history[-1][0] if self.history else self.seconds


def solve(
    graph: Any,
    problem: str = "mcp",
    algorithm: str | None = None,
    *,
    time_limit: float | None = None,
    steps: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    weights: Any = None,
) -> Solution:
    """Find a large clique (`problem="mcp"`) or independent set ("mis"), or a small cover ("mvc").

    `graph` comes from `mcpls.read`, or is a networkx, igraph or rustworkx graph, an adjacency
    matrix or a list of pairs. The default algorithm is LS_1_k_LD_BIN; it is `anytime` with a limit
    or weights, or if the graph is large and sparse. The limits, `seed` and `threads` apply to
    `anytime` and `exact`.

    `weights` is True for those of the file, a node attribute's name, a mapping from the vertices,
    or a sequence in their order. Bounds, the history and `target` are then in weight.
    """
    task = Task(as_graph(graph), parse_problem(problem, ALL_PROBLEMS))
    if weights is not None and weights is not False:
        task.weights = as_weights(weights, task.graph, graph)
    options = make_options(time_limit, steps, target, seed, threads)
    chosen = find_algorithm(algorithm) if algorithm else default_algorithm(task, options)
    return run(task, chosen, options)


def make_options(
    time_limit: float | None,
    steps: int | None,
    target: object,
    seed: int | None,
    threads: int | None,
) -> Options:
    if threads is None:
        # A limit on steps asks for a run that can be repeated, which takes one thread.
        threads = core_count() if steps is None else 1
    try:
        goal = None if target is None else exact_number(target)
    except ValueError as fault:
        raise InputError(f"the target {target!r:.40} {fault}") from None
    return Options(time_limit, steps, goal, DEFAULT_SEED if seed is None else seed, threads)


def default_algorithm(task: Task, options: Options) -> Algorithm:
    needs_search = options.has_limit or task.weights or task.graph.is_large_and_sparse
    return find_algorithm(ANYTIME if needs_search else DEFAULT)


def with_default_limit(algorithm: Algorithm, options: Options) -> Options:
    """A target alone may never be reached, so it does not replace the default."""
    if options.time_limit is None and options.steps is None:
        return replace(options, time_limit=algorithm.default_time_limit)
    return options


def run(task: Task, algorithm: Algorithm, options: Options) -> Solution:
    weights, target = task.weights, options.target
    if not weights and target is not None and (target < 0 or target.denominator > 1):
        raise InputError(f"target must be a whole number from 0 up, not {float(target):g}")
    limited, is_cover = with_default_limit(algorithm, options), task.problem == MVC
    answer = _find_cover(task, algorithm, limited) if is_cover else algorithm.run(task, limited)
    vertices = np.sort(answer.vertices)
    check_answer(task.graph, task.problem, vertices)
    value, bound = task.value_of(vertices), answer.upper_bound
    if bound is not None and (bound > value if is_cover else bound < value):
        raise InvalidAnswerError("the answer is better than its own bound")
    show = weights.shown if weights else int
    shown = None if bound is None else weights.shown_bound(bound, value) if weights else int(bound)
    return Solution(
        problem=task.problem,
        algorithm=algorithm.name,
        vertices=task.graph.labels_of(vertices),
        seconds=answer.seconds,
        upper_bound=None if is_cover else shown,
        lower_bound=shown if is_cover else None,
        history=[(seconds, show(size)) for seconds, size in answer.history],
        steps=answer.steps,
        stopped_by=answer.stopped_by,
        weight=show(value) if weights else None,
        notices=tuple(answer.notices),
    )


def _find_cover(task: Task, algorithm: Algorithm, options: Options) -> Answer:
    """All but an independent set. Each size, the bound too, is turned round."""
    total, watch = task.weights.total() if task.weights else task.graph.n, options.watch
    turned = replace(
        options,
        target=None if options.target is None else max(0, total - options.target),
        watch=watch and (lambda size, seconds: watch(total - size, seconds)),
    )
    answer = algorithm.run(task, turned)
    return replace(
        answer,
        vertices=all_but(task.graph.n, answer.vertices),
        upper_bound=None if answer.upper_bound is None else total - answer.upper_bound,
        history=[(seconds, total - size) for seconds, size in answer.history],
    )
