"""From a graph and an algorithm's name to a checked solution."""

from __future__ import annotations  # so that help() shows the names of the types

import math
import os
from collections.abc import Hashable, Iterable
from contextlib import ExitStack
from functools import partial
from numbers import Integral, Real

from mcpls.algorithms.registry import ANYTIME, EXACT, Algorithm, find_algorithm
from mcpls.algorithms.task import MOST_THREADS, Answer, Options, Task
from mcpls.algorithms.translation import solve_cover, solve_part
from mcpls.api.callback import Callback, solve_with_callback
from mcpls.api.constraints import Restriction, complete_start, find_vertices, restrict
from mcpls.api.graphs import to_graph, warn_of
from mcpls.api.parts import ahead_of_plan
from mcpls.api.solution import AlgorithmName, Judge, Solution
from mcpls.api.tasks import make_task
from mcpls.api.waiting import tell_when_compiling, tell_when_searching
from mcpls.compiling.jit import Array
from mcpls.graph.notices import Kind
from mcpls.graph.weights import exact_number
from mcpls.io.objects.kinds import GraphData, VertexWeights
from mcpls.support.errors import InputError
from mcpls.support.problems import ALL_PROBLEMS, MVC, ProblemName, parse_problem
from mcpls.support.seeds import DEFAULT_SEED


def solve(
    graph: GraphData | str | os.PathLike[str],
    problem: ProblemName = "mcp",
    algorithm: AlgorithmName | None = None,
    *,
    time_limit: float | None = None,
    steps: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    weights: VertexWeights | None = None,
    stall: float | None = None,
    all_optima: bool = False,
    max_optima: int | None = None,
    include: Iterable[Hashable] | None = None,
    exclude: Iterable[Hashable] | None = None,
    start: Iterable[Hashable] | None = None,
    callback: Callback | None = None,
    without: str | Iterable[str] | None = None,
) -> Solution:
    """Find a large clique or independent set, or a small vertex cover.

    With no further arguments it searches until it has proved its set optimal, and for at most 10
    seconds. `Solution.optimal` tells which. A search that ends within its first fifth of a second
    gives the same set every time.

    Args:
        graph: The path of a file, a `Graph`, or anything that `as_graph` takes: a networkx, igraph
            or rustworkx graph, an adjacency matrix, pairs of vertices, or a dict of neighbours.
        problem: "clique" or "mcp" (the default), "independent-set" or "mis", "cover" or "mvc".
        algorithm: "anytime" puts most of its time into better sets, and "exact" into the proof. The
            default is "anytime", or "exact" with `all_optima`. The others are the quick passes of
            Lavnikevich's paper: "FV_BIO", "SD_WON", "SD_ext_WON", "LD_BIO" and "LD_BIN", each also
            with the prefix "LS_1_k_" or "LS_1_2_" for a local search after it. They count vertices,
            ignore the limits, `seed` and `threads`, and refuse `weights` and `all_optima`.
        time_limit: Stop after this many seconds of search. If none of `time_limit`, `steps` and
            `stall` is given, "anytime" takes up to 10 seconds, and "exact" has no limit.
        steps: Stop after this many moves of local searches and nodes of search trees. On one
            thread, the same `steps` and `seed` always give the same set.
        target: Stop at a set of this size or weight, or a better one.
        seed: The seed of the search's random choices, by default 1.
        threads: The number of threads. By default all cores are used, or one with `steps`.
        weights: The weights of the vertices. By default they are those of the file or the node
            attribute "weight", if the graph has any. True insists on those, and False counts
            vertices. A string names another attribute. A mapping has a weight for each vertex, and
            a sequence has them in the order of the vertices.
        stall: Stop after this many seconds without a better set.
        all_optima: Whether to list every optimal set in `Solution.optima`. The default is False.
        max_optima: The most sets to list, by default 10,000. It implies `all_optima`.
        include: Vertices that the answer must hold, whatever they weigh.
        exclude: Vertices that the answer must not hold.
        start: A valid set to begin from. The answer is never worse.
        callback: A function that is called with a `Solution` when the best set has improved. It may
            miss some sets, but never the last. It runs in the calling thread, and its time counts
            towards the limit. If it returns true, the search stops and returns that set.
        without: The names of workers or stages to leave out of the search, as its log shows them.
            This is for measuring what each contributes.

    Returns:
        A `Solution`, which has been checked against the graph.

    Raises:
        InputError: An argument is bad, `start` is no valid set, no set can obey `include` and
            `exclude`, or the work would not fit in memory.
        TypeError: `graph` is of no kind that can be solved.

    Warns:
        InputWarning: There are weights for ids that a library's graph lacks.

    >>> import mcpls
    >>> path = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
    >>> mcpls.solve(path, "independent-set").vertices
    ['a', 'c', 'e']
    >>> mcpls.solve(path, "mis", include=["b"], exclude=["e"]).vertices
    ['b', 'd']
    """
    tell_when_compiling()
    options = make_options(
        time_limit=time_limit,
        steps=steps,
        target=target,
        seed=seed,
        threads=threads,
        stall=stall,
        all_optima=all_optima,
        max_optima=max_optima,
        without=without,
    )
    chosen = find_algorithm(algorithm) if algorithm else default_algorithm(options)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r:.60}")
    task = make_task(
        to_graph(graph), parse_problem(problem, ALL_PROBLEMS), weights, chosen.is_search
    )
    if task.notices:
        warn_of(notice for notice in task.notices if notice.kind is Kind.STRAY_WEIGHTS)
    if chosen.name == ANYTIME and options.is_open_ended:
        options.watch = tell_when_searching
    options.start = find_vertices(task.graph, start, "start")
    included = find_vertices(task.graph, include, "include")
    excluded = find_vertices(task.graph, exclude, "exclude")
    return run(task, chosen, options, included, excluded, callback)


def make_options(
    *,
    time_limit: float | None,
    steps: int | None,
    target: object,
    seed: int | None,
    threads: int | None,
    stall: float | None,
    all_optima: bool,
    max_optima: int | None,
    without: str | Iterable[str] | None,
) -> Options:
    """Return the options for these arguments of `solve`, or raise `InputError` if one is bad."""
    for name, seconds in (("the time limit", time_limit), ("stall", stall)):
        if seconds is not None and not (isinstance(seconds, Real) and 0 <= seconds < math.inf):
            raise InputError(f"{name} must be a number of seconds, not {seconds!r}")
    wholes = (
        ("steps", steps, 0),
        ("seed", seed, 0),
        ("threads", threads, 1),
        ("the cap on optima", max_optima, 1),
    )
    for name, value, least in wholes:
        if value is not None and not (isinstance(value, Integral) and int(value) >= least):
            raise InputError(f"{name} must be a whole number from {least} up, not {value!r}")
    if threads is not None and threads > MOST_THREADS:
        raise InputError(f"threads must be at most {MOST_THREADS}, not {threads}")
    if threads is None and steps is not None:
        threads = 1  # a limit on steps asks for a run that can be repeated
    try:
        goal = None if target is None else exact_number(target)
    except ValueError as fault:
        raise InputError(f"the target {target!r:.40} {fault}") from None
    if all_optima and max_optima is None:
        max_optima = 0  # which stands for the usual cap
    return Options(
        time_limit=time_limit,
        steps=steps,
        target=goal,
        seed=DEFAULT_SEED if seed is None else seed,
        threads=threads,
        stall=stall,
        most_optima=max_optima,
        without=parse_without(without) if without else frozenset(),
    )


def parse_without(words: str | Iterable[str]) -> frozenset[str]:
    """Return the names of the workers and stages that a user wants left out."""
    from mcpls.algorithms.search.plan import parse_names  # which a small graph never imports

    return parse_names([words] if isinstance(words, str) else words)


def default_algorithm(options: Options) -> Algorithm:
    """Return the algorithm for a user who named none. Listing the optima needs a proof first."""
    return find_algorithm(ANYTIME if options.most_optima is None else EXACT)


def run(
    task: Task,
    algorithm: Algorithm,
    options: Options,
    include: Array | None = None,
    exclude: Array | None = None,
    callback: Callback | None = None,
) -> Solution:
    """Run an algorithm, and return its checked answer. This sets `options.on_plan`."""
    target = options.target
    if not task.weights and target is not None and (target < 0 or target.denominator > 1):
        raise InputError(f"target must be a whole number from 0 up, not {float(target):g}")
    restriction = restrict(task, include, exclude)
    judge = Judge(task, algorithm.name, restriction, tuple(map(str, task.notices)))
    with ExitStack() as stack:
        options.on_plan = lambda plan, whole: stack.enter_context(ahead_of_plan(plan, whole))
        if callback is not None:
            answer = partial(_answer, algorithm, restriction)
            return solve_with_callback(answer, judge, options, callback)
        return judge.solution(_answer(algorithm, restriction, task, options))


def _answer(
    algorithm: Algorithm, restriction: Restriction | None, task: Task, options: Options
) -> Answer:
    """Return the algorithm's answer on what the restriction leaves, or the start if that wins."""
    start = None if options.start is None else complete_start(task, options.start, restriction)
    solver = partial(solve_cover, algorithm.run) if task.problem == MVC else algorithm.run
    if restriction:
        answer = solve_part(solver, task, options, restriction.free, restriction.fixed)
        if algorithm.is_search and not answer.history:  # nothing could be added to what is fixed
            answer.history = [(answer.seconds, task.value_of(answer.vertices))]
    else:
        answer = solver(task, options)
    # The paper's algorithms take no start, and a search that rounds the weights may misjudge it.
    if (
        start is not None
        and answer.stopped_by != "proof"
        and task.is_better(start, answer.vertices)
    ):
        history = [(0.0, task.value_of(start))] if algorithm.is_search else []
        return answer.with_set(start, history)
    return answer
