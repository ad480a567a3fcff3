"""From a graph and an algorithm's name to a checked solution."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcpls.algorithms.registry import ANYTIME, DEFAULT, Algorithm, find_algorithm
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.errors import InvalidAnswerError
from mcpls.graph import Graph
from mcpls.graph.check import all_but, check_answer
from mcpls.graph.foreign import as_graph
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
    upper_bound: int | None
    """No solution is larger. None for a cover, and if the algorithm computes no bound."""
    history: list[tuple[float, int]]
    """The seconds and the size at each improvement."""
    steps: int | None
    stopped_by: str | None
    """For a search: proof, target, steps, time_limit or interrupt."""
    lower_bound: int | None = None
    """No cover is smaller. None for the other problems."""

    @property
    def size(self) -> int:
        return len(self.vertices)

    @property
    def optimal(self) -> bool:
        """Whether this run proved that no better set exists."""
        return self.size in (self.upper_bound, self.lower_bound)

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
    target: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Solution:
    """Find a large clique (`problem="mcp"`) or independent set ("mis"), or a small cover ("mvc").

    `graph` comes from `mcpls.read`, or is a networkx, igraph or rustworkx graph, an adjacency
    matrix or a list of pairs. The default algorithm is LS_1_k_LD_BIN; it is `anytime` if a limit is
    given or the graph is large and sparse. The limits, `seed` and `threads` apply to `anytime` and
    `exact`.
    """
    task = Task(as_graph(graph), parse_problem(problem, ALL_PROBLEMS))
    options = make_options(time_limit, steps, target, seed, threads)
    chosen = find_algorithm(algorithm) if algorithm else default_algorithm(task.graph, options)
    return run(task, chosen, options)


def make_options(
    time_limit: float | None,
    steps: int | None,
    target: int | None,
    seed: int | None,
    threads: int | None,
) -> Options:
    if threads is None:
        # A limit on steps asks for a run that can be repeated, which takes one thread.
        threads = core_count() if steps is None else 1
    return Options(time_limit, steps, target, DEFAULT_SEED if seed is None else seed, threads)


def default_algorithm(graph: Graph, options: Options) -> Algorithm:
    return find_algorithm(ANYTIME if options.has_limit or graph.is_large_and_sparse else DEFAULT)


def with_default_limit(algorithm: Algorithm, options: Options) -> Options:
    """A target alone may never be reached, so it does not replace the default."""
    if options.time_limit is None and options.steps is None:
        return replace(options, time_limit=algorithm.default_time_limit)
    return options


def run(task: Task, algorithm: Algorithm, options: Options) -> Solution:
    limited, is_cover = with_default_limit(algorithm, options), task.problem == MVC
    answer = _find_cover(task, algorithm, limited) if is_cover else algorithm.run(task, limited)
    vertices = np.sort(answer.vertices)
    check_answer(task.graph, task.problem, vertices)
    bound = answer.upper_bound
    if bound is not None and (bound > len(vertices) if is_cover else bound < len(vertices)):
        raise InvalidAnswerError("the answer is better than its own bound")
    return Solution(
        problem=task.problem,
        algorithm=algorithm.name,
        vertices=task.graph.labels_of(vertices),
        seconds=answer.seconds,
        upper_bound=None if is_cover else bound,
        lower_bound=bound if is_cover else None,
        history=answer.history,
        steps=answer.steps,
        stopped_by=answer.stopped_by,
    )


def _find_cover(task: Task, algorithm: Algorithm, options: Options) -> Answer:
    """All but an independent set. Each size, the bound too, is turned round."""
    n, watch = task.graph.n, options.watch
    turned = replace(
        options,
        target=None if options.target is None else max(0, n - options.target),
        watch=watch and (lambda size, seconds: watch(n - size, seconds)),
    )
    answer = algorithm.run(task, turned)
    return replace(
        answer,
        vertices=all_but(n, answer.vertices),
        upper_bound=None if answer.upper_bound is None else n - answer.upper_bound,
        history=[(seconds, n - size) for seconds, size in answer.history],
    )
