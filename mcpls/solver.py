"""From a graph and an algorithm's name to a checked solution."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcpls.algorithms.registry import ANYTIME, DEFAULT, Algorithm, find_algorithm
from mcpls.algorithms.task import Options, Task
from mcpls.errors import InvalidAnswerError
from mcpls.graph import Graph
from mcpls.graph.check import check_answer
from mcpls.graph.foreign import as_graph
from mcpls.machine import core_count
from mcpls.problems import parse_problem
from mcpls.seeds import DEFAULT_SEED


@dataclass(frozen=True)
class Solution:
    """A clique or an independent set, checked against the graph."""

    problem: str
    algorithm: str
    vertices: list[Any]
    """In the graph's own labels."""
    seconds: float
    """Without reading, building the matrix or its complement, compiling and checking."""
    upper_bound: int | None
    """No solution is larger. None if the algorithm computes no bound."""
    history: list[tuple[float, int]]
    """The seconds and the size at each improvement."""
    steps: int | None
    stopped_by: str | None
    """For a search: proof, target, steps, time_limit or interrupt."""

    @property
    def size(self) -> int:
        return len(self.vertices)

    @property
    def optimal(self) -> bool:
        """Whether this run proved that no larger set exists."""
        return self.size == self.upper_bound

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
    """Find a large clique (`problem="mcp"`) or independent set (`"mis"`).

    `graph` comes from `mcpls.read`, or is a networkx or igraph graph or a NumPy or SciPy adjacency
    matrix. The default algorithm is LS_1_k_LD_BIN; it is `anytime` if a limit is given or the graph
    is large and sparse. The limits, `seed` and `threads` apply to `anytime` and `exact`.
    """
    task = Task(as_graph(graph), parse_problem(problem))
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
    answer = algorithm.run(task, with_default_limit(algorithm, options))
    vertices = np.sort(answer.vertices)
    check_answer(task.graph, task.problem, vertices)
    if answer.upper_bound is not None and answer.upper_bound < len(vertices):
        raise InvalidAnswerError("the answer is larger than its own upper bound")
    return Solution(
        problem=task.problem,
        algorithm=algorithm.name,
        vertices=task.graph.labels_of(vertices),
        seconds=answer.seconds,
        upper_bound=answer.upper_bound,
        history=answer.history,
        steps=answer.steps,
        stopped_by=answer.stopped_by,
    )
