"""The command `mcpls solve`. `answers` prints what it finds."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

import click

from mcpls.cli.output import (
    BAD_INPUT,
    INTERRUPTED,
    PATH,
    notice,
    problem_option,
    showing_log,
)
from mcpls.cli.reading import Reading, protect_inputs, read_graph, reading_options
from mcpls.cli.steering import Steering
from mcpls.compiling.ahead import READING, TREE_SEARCH, anticipating, helping, warmup_key
from mcpls.support.errors import InputError
from mcpls.support.machine import DETACHED_THREAD

if TYPE_CHECKING:
    from mcpls.algorithms.registry import Algorithm
    from mcpls.algorithms.task import Options, Task
    from mcpls.api.constraints import Restriction
    from mcpls.api.solution import Solution
    from mcpls.graph import Graph


@dataclass(frozen=True)
class _Request:
    """What the command was asked to do with each of its files."""

    problem: str
    algorithms: list["Algorithm"]  # empty if the user named none
    options: "Options"
    reading: Reading
    steering: Steering
    verbose: bool
    tell_once: Callable[[str], None]  # prints a notice, unless an earlier file had the same

    @property
    def is_weighted(self) -> bool:
        return bool(self.reading["weighted"] or self.reading["weights"])

    @property
    def implies_search(self) -> bool:
        """Whether its options make a search the default, whatever the graph is."""
        wants_optima = self.options.most_optima is not None
        return self.options.has_limit or self.is_weighted or wants_optima or bool(self.steering)


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@problem_option("mcp", "mcp")
@click.option(
    "-a",
    "--algorithm",
    metavar="NAME",
    help="anytime, exact, a variant such as LD_BIN, or all for the paper's ten.  "
    "[default: LS_1_k_LD_BIN; anytime with a limit, weights, or a list of vertices]",
)
@click.option("--time-limit", type=float, metavar="S", help="Search for S seconds at most.")
@click.option(
    "--steps", type=int, metavar="N", help="Search for N steps at most, the same each time."
)
@click.option("--target", metavar="K", help="Stop at a set of K vertices, or of weight K.")
@click.option("--stall", type=float, metavar="S", help="Stop after S seconds without a better set.")
@click.option("--all-optima", is_flag=True, help="List every optimal set.")
@click.option(
    "--max-optima", type=int, metavar="N", help="List at most N optima.  [default: 10000]"
)
@click.option("--include", metavar="FILE", help="Vertices that the answer must hold.")
@click.option("--exclude", metavar="FILE", help="Vertices that the answer must not hold.")
@click.option("--start", metavar="FILE", help="A valid set to begin from, such as one saved by -o.")
@click.option("--seed", type=int, metavar="N", help="Seed of the search.  [default: 1]")
@click.option("--threads", type=int, metavar="N", help="[default: all cores; 1 with --steps]")
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each answer.")
@click.option(
    "-o", "--output", type=PATH, help="Save the best set in DIMACS form, or a cover in PACE's."
)
@click.option("-v", "--verbose", is_flag=True, help="Show the plan, and each better set or bound.")
@reading_options
def solve(
    files: tuple[str, ...],
    problem: str,
    algorithm: str | None,
    time_limit: float | None,
    steps: int | None,
    target: str | None,
    stall: float | None,
    all_optima: bool,
    max_optima: int | None,
    include: str | None,
    exclude: str | None,
    start: str | None,
    seed: int | None,
    threads: int | None,
    as_json: bool,
    output: Path | None,
    verbose: bool,
    reading: Reading,
) -> None:
    """Find a large clique or independent set, or a small vertex cover.

    FILE is a graph: DIMACS, METIS, Matrix Market, GraphML, an edge table, an adjacency matrix and
    more, plain, compressed or in an archive; - is standard input. Where no such file exists, it
    may be a graph's name, such as 1dc.512 or brock200_2. Several give a table.

    \b
      mcpls solve graph.clq                         one quick pass
      mcpls solve graph.mtx -p mis --time-limit 10  a better one
      mcpls solve graph.clq -a exact                a proved one
    """
    from mcpls.algorithms.registry import find_algorithms
    from mcpls.api import solver
    from mcpls.cli import answers
    from mcpls.formats.solutions import write_solution

    options = solver.make_options(
        time_limit=time_limit,
        steps=steps,
        target=target,
        seed=seed,
        threads=threads,
        stall=stall,
        all_optima=all_optima,
        max_optima=max_optima,
    )
    chosen = find_algorithms(algorithm) if algorithm else []
    stop = Event()
    options.stop = stop
    options.times_carefully = len(chosen) > 1
    if options.has_limit and chosen and not chosen[0].is_search:
        notice("limits apply to anytime and exact; the paper's algorithms stop by themselves")
    if len(files) > 1 and (output or reading["weights"] == "-"):
        raise click.UsageError(f"{'-o' if output else '--weights -'} takes one FILE")
    steering = Steering(include, exclude, start)
    steering.check(files, reading["weights"], output)
    if output:
        protect_inputs(output, files[0], reading, "the solution")
    if verbose:
        click.get_current_context().with_resource(showing_log())
    display = answers.Display(files, as_json, is_default=not chosen)
    request = _Request(
        problem=problem,
        algorithms=chosen,
        options=options,
        reading=reading,
        steering=steering,
        verbose=verbose,
        tell_once=cache(notice),
    )
    _compile_while_reading(request)
    has_failed = False
    for file in files:
        try:
            graph, restriction, solutions = _solve_file(file, request)
        except InputError as error:
            if len(files) == 1:
                raise
            notice(f"error: {error if error.file else InputError(str(error), file)}")
            has_failed = True
            continue
        try:
            if output:
                best = answers.best_of(solutions)
                write_solution(output, graph, problem, best.vertices, best.algorithm)
        finally:
            display.show(file, graph, solutions, restriction)
        if stop.is_set():
            sys.exit(INTERRUPTED)
    if has_failed:
        sys.exit(BAD_INPUT)


def _compile_while_reading(request: _Request) -> None:
    """If reading has to compile, have another core begin with what the algorithm will need."""
    context = click.get_current_context()
    if request.algorithms:
        is_search = any(algorithm.is_search for algorithm in request.algorithms)
    else:
        is_search = request.implies_search
    if is_search:
        context.with_resource(anticipating(READING, warmup_key(TREE_SEARCH, request.is_weighted)))
    elif not request.algorithms:
        context.with_resource(helping(READING, lambda: ["default"]))


def _solve_file(
    file: str, request: _Request
) -> tuple["Graph", "Restriction | None", list["Solution"]]:
    """Read a graph, and return it with its restriction and the solution of each algorithm."""
    from mcpls.algorithms.task import Task
    from mcpls.api import solver

    graph, weights = read_graph(file, request.reading)
    task = Task(graph, request.problem, weights)
    steering = request.steering
    restriction, start = steering.read(task)
    options = replace(request.options, start=start)
    chosen = request.algorithms
    if not chosen:
        chosen = [solver.default_algorithm(task, options, bool(steering))]
        if chosen[0].is_search and not request.implies_search:
            notice(
                f"{graph.name} is large and sparse; using {chosen[0].name}, which needs no matrix"
            )
    solutions = [_run(task, each, options, restriction, request) for each in chosen]
    for text in solutions[0].notices:
        notice(f"{graph.name}: {text}")
    return graph, restriction, solutions


def _run(
    task: "Task",
    algorithm: "Algorithm",
    options: "Options",
    restriction: "Restriction | None",
    request: _Request,
) -> "Solution":
    """Run one algorithm so that Ctrl-C can reach it, and show a search's progress."""
    from concurrent.futures import ThreadPoolExecutor

    from mcpls.algorithms.registry import ANYTIME
    from mcpls.api import solver
    from mcpls.cli.progress import search_progress

    if not algorithm.is_search:
        if request.verbose:
            request.tell_once(
                "plan: one pass of the paper's construction and search; there is no bound to show"
            )
        # One long call of compiled code: only another thread leaves this one free for Ctrl-C.
        pool = ThreadPoolExecutor(1, DETACHED_THREAD)
        return pool.submit(solver.run, task, algorithm, options, restriction).result()
    limit = options.time_limit
    if algorithm.name == ANYTIME:
        limit = options.with_default_limit().time_limit
    if limit != options.time_limit:
        request.tell_once(f"no time limit given; searching for up to {limit:g} s (--time-limit)")
    assert options.stop
    with _stopping_on_signals(options.stop), search_progress(limit) as watch:
        return solver.run(task, algorithm, replace(options, watch=watch), restriction)


@contextmanager
def _stopping_on_signals(stop: Event) -> Iterator[None]:
    """Make Ctrl-C and SIGTERM set `stop` and not end the program, so that the best set is kept."""
    signals = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(each, lambda *_: stop.set()) for each in signals]
    try:
        yield
    finally:
        for each, handler in zip(signals, previous, strict=True):
            signal.signal(each, handler)
