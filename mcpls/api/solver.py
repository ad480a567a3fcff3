"""From a graph and an algorithm's name to a checked solution."""

from __future__ import annotations  # so that help() shows the names of the types

import math
from collections.abc import Hashable, Iterable
from functools import partial
from numbers import Integral, Real

from mcpls.algorithms.registry import ANYTIME, DEFAULT, EXACT, Algorithm, find_algorithm
from mcpls.algorithms.task import MOST_THREADS, Answer, Options, Task
from mcpls.algorithms.translation import solve_cover, solve_part
from mcpls.api.callback import Callback, solve_with_callback
from mcpls.api.constraints import Restriction, complete_start, find_vertices, restrict
from mcpls.api.solution import AlgorithmName, Judge, Solution
from mcpls.compiling.ahead import tell_when_compiling
from mcpls.foreign import make_task
from mcpls.foreign.kinds import GraphData, VertexWeights
from mcpls.graph.weights import exact_number
from mcpls.support.errors import InputError
from mcpls.support.problems import ALL_PROBLEMS, MVC, Problem, parse_problem
from mcpls.support.seeds import DEFAULT_SEED


def solve(
    graph: GraphData,
    problem: Problem = "mcp",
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
) -> Solution:
    """Find a large clique or independent set, or a small vertex cover.

    With no further arguments this is one quick pass, and a better set may exist. A `time_limit`
    makes it keep searching, and `algorithm="exact"` makes it prove that its set is the best.

    Args:
        graph: A `Graph`, or anything that `as_graph` takes: a networkx, igraph or rustworkx graph,
            an adjacency matrix, pairs of vertices, or a dict of neighbours.
        problem: "mcp" for a clique (the default), "mis" for an independent set, or "mvc" for a
            vertex cover.
        algorithm: "anytime" searches until a limit, and "exact" until it has a proof. The others
            are the quick passes of Lavnikevich's paper: "FV_BIO", "SD_WON", "SD_ext_WON", "LD_BIO"
            and "LD_BIN", each also with the prefix "LS_1_k_" or "LS_1_2_" for a local search after
            it. They ignore the limits, `seed` and `threads`, and refuse weights and `all_optima`.
            The default is "exact" with `all_optima`. It is "anytime" with a limit, weights,
            `include`, `exclude`, `start` or `callback`, or for a sparse graph of more than 10,000
            vertices. Otherwise it is "LS_1_k_LD_BIN".
        time_limit: Stop after this many seconds of search. If none of `time_limit`, `steps` and
            `stall` is given, "anytime" takes up to 10 seconds, and "exact" has no limit.
        steps: Stop after this many moves of local searches and nodes of search trees. On one
            thread, the same `steps` and `seed` always give the same set.
        target: Stop at a set of this size or weight, or a better one.
        seed: The seed of the search's random choices, by default 1.
        threads: The number of threads. By default all cores are used, or one with `steps`.
        weights: The weights of the vertices, to seek the heaviest set or the lightest cover. True
            takes those of the file or the node attribute "weight", and a string names another
            attribute. A mapping has a weight for each vertex, and a sequence has them in the order
            of the vertices. By default only the size counts.
        stall: Stop after this many seconds without a better set.
        all_optima: Whether to list every optimal set in `Solution.optima`. The default is False.
        max_optima: The most sets to list, by default 10,000. It implies `all_optima`.
        include: Vertices that the answer must hold, whatever they weigh.
        exclude: Vertices that the answer must not hold.
        start: A valid set to begin from. The answer is never worse.
        callback: A function that is called with a `Solution` when the best set has improved. It may
            miss some sets, but never the last. It runs in the calling thread, and its time counts
            towards the limit. If it returns true, the search stops and returns that set.

    Returns:
        A `Solution`, which has been checked against the graph.

    Raises:
        InputError: An argument is bad, `start` is no valid set, no set can obey `include` and
            `exclude`, or the work would not fit in memory.
        TypeError: `graph` is of no kind that can be solved.

    Warns:
        InputWarning: The input needed a guess that could change the answer.

    >>> import mcpls
    >>> path = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
    >>> mcpls.solve(path, "mis", "exact").vertices
    ['a', 'c', 'e']
    >>> mcpls.solve(path, "mis", include=["b"], exclude=["e"]).vertices
    ['b', 'd']
    """
    tell_when_compiling()
    task, remarks = make_task(graph, parse_problem(problem, ALL_PROBLEMS), weights)
    options = make_options(
        time_limit=time_limit,
        steps=steps,
        target=target,
        seed=seed,
        threads=threads,
        stall=stall,
        all_optima=all_optima,
        max_optima=max_optima,
    )
    is_steered = not (include is None and exclude is None and start is None and callback is None)
    restriction = None
    if is_steered:
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be a function, not {callback!r:.60}")
        included = find_vertices(task.graph, include, "include")
        excluded = find_vertices(task.graph, exclude, "exclude")
        restriction = restrict(task, included, excluded)
        options.start = find_vertices(task.graph, start, "start")
    if algorithm:
        chosen = find_algorithm(algorithm)
    else:
        chosen = default_algorithm(task, options, is_steered)
    remarks.warn()
    return run(task, chosen, options, restriction, callback, tuple(remarks.notices))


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
    )


def default_algorithm(task: Task, options: Options, is_steered: bool = False) -> Algorithm:
    """Return the algorithm for a user who named none.

    `is_steered` says that `include`, `exclude`, `start` or `callback` was given.
    """
    if options.most_optima is not None:
        return find_algorithm(EXACT)
    needs_search = is_steered or options.has_limit or task.weights or task.graph.is_large_and_sparse
    return find_algorithm(ANYTIME if needs_search else DEFAULT)


def run(
    task: Task,
    algorithm: Algorithm,
    options: Options,
    restriction: Restriction | None = None,
    callback: Callback | None = None,
    notices: tuple[str, ...] = (),
) -> Solution:
    """Run an algorithm, and return its checked answer with `notices` before its own."""
    target = options.target
    if not task.weights and target is not None and (target < 0 or target.denominator > 1):
        raise InputError(f"target must be a whole number from 0 up, not {float(target):g}")
    judge = Judge(task, algorithm.name, restriction, notices)
    if callback is not None:
        return solve_with_callback(
            partial(_answer, algorithm, restriction), judge, options, callback
        )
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
