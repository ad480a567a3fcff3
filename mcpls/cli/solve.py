"""The command `mcpls solve`. `answers` prints what it finds."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

import click

from mcpls.api.parts import ahead_of_reading
from mcpls.cli.output import (
    BAD_INPUT,
    INTERRUPTED,
    PATH,
    notice,
    problem_option,
    showing_log,
    stopping_on_signals,
)
from mcpls.cli.reading import Reading, input_files, read_task, reading_options, show_notices
from mcpls.cli.steering import Steering
from mcpls.support.errors import InputError
from mcpls.support.files import check_output
from mcpls.support.machine import DETACHED_THREAD

if TYPE_CHECKING:
    from mcpls.algorithms.registry import Algorithm
    from mcpls.algorithms.task import Options, Task
    from mcpls.api.solution import Solution
    from mcpls.cli.answers import Solved
    from mcpls.compiling.jit import Array


@dataclass(frozen=True)
class _Request:
    """What the command was asked to do with each of its files."""

    problem: str
    algorithms: list["Algorithm"]
    options: "Options"
    reading: Reading
    steering: Steering
    verbose: bool
    tell_once: Callable[[str], None]  # prints a notice, unless an earlier file had the same


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@problem_option("mcp", "clique")
@click.option(
    "-a",
    "--algorithm",
    metavar="NAME",
    help="anytime, exact, a variant such as LD_BIN, or all for the paper's ten.  "
    "[default: anytime]",
)
@click.option(
    "--time-limit",
    type=float,
    metavar="S",
    help="Search for S seconds at most.  [default: 10; none for exact]",
)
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
@click.option(
    "--without", multiple=True, metavar="WORKER", help="Leave out a worker or stage that -v names."
)
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each answer.")
@click.option(
    "-o",
    "--output",
    type=PATH,
    help="Save the set: as .csv, as .json, or else as DIMACS or PACE do.",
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
    without: tuple[str, ...],
    as_json: bool,
    output: Path | None,
    verbose: bool,
    reading: Reading,
) -> None:
    """Find a large clique or independent set, or a small vertex cover.

    FILE is a graph: DIMACS, METIS, Matrix Market, GraphML, an edge table, an adjacency matrix and
    more, plain, compressed or in an archive; - is standard input. Where no such file exists, it
    may be a graph's name, such as 1dc.512 or brock200_2. Several give a table.

    It searches until it has a proof, and for at most 10 seconds. Weights in the file are used.

    \b
      mcpls solve graph.clq                         the largest clique
      mcpls solve graph.mtx -p mis --time-limit 60  a longer search
      mcpls solve graph.clq -a exact                until it is proved
    """
    from mcpls.algorithms.registry import find_algorithms
    from mcpls.api import solver
    from mcpls.cli import answers

    options = solver.make_options(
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
    chosen = find_algorithms(algorithm) if algorithm else [solver.default_algorithm(options)]
    stop = Event()
    options.stop = stop
    options.times_carefully = len(chosen) > 1
    if options.has_limit and not chosen[0].is_search:
        notice("limits apply to anytime and exact; the paper's algorithms stop by themselves")
    if len(files) > 1 and (output or reading.weights == "-"):
        raise click.UsageError(f"{'-o' if output else '--weights -'} takes one FILE")
    steering = Steering(include, exclude, start)
    steering.check(files, reading.weights)
    if output:  # it may replace the start, since its set is never worse
        check_output(output, [*input_files(files[0], reading), include, exclude])
    context = click.get_current_context()
    context.with_resource(showing_log(verbose))
    if chosen[0].is_search:
        context.with_resource(ahead_of_reading(bool(reading.weighted or reading.weights)))
    display = answers.Display(files, as_json)
    request = _Request(
        problem=problem,
        algorithms=chosen,
        options=options,
        reading=reading,
        steering=steering,
        verbose=verbose,
        tell_once=cache(notice),
    )
    has_failed = False
    for file in files:
        try:
            solved = _solve_file(file, request)
        except InputError as error:
            if len(files) == 1:
                raise
            notice(f"error: {error.in_file(file)}")
            has_failed = True
            continue
        try:
            if output:
                answers.save(output, solved)
        finally:
            display.show(file, solved)
        if stop.is_set():
            sys.exit(INTERRUPTED)
    if has_failed:
        sys.exit(BAD_INPUT)


def _solve_file(file: str, request: _Request) -> "Solved":
    """Read a graph, and run each algorithm on it."""
    from mcpls.cli.answers import Solved

    task = read_task(file, request.problem, request.reading, request.algorithms[0].is_search)
    show_notices(task.graph.name, task.notices)
    include, exclude, start = request.steering.read(task, request.reading.options.encoding)
    options = replace(request.options, start=start)
    solutions = [
        _run(task, each, options, include, exclude, request) for each in request.algorithms
    ]
    show_notices(task.graph.name, solutions[0].notices[len(task.notices) :])
    included, excluded = (0 if each is None else len(each) for each in (include, exclude))
    return Solved(task.graph, solutions, included, excluded)


def _run(
    task: "Task",
    algorithm: "Algorithm",
    options: "Options",
    include: "Array | None",
    exclude: "Array | None",
    request: _Request,
) -> "Solution":
    """Run one algorithm so that Ctrl-C can reach it, and show a search's progress."""
    from concurrent.futures import ThreadPoolExecutor

    from mcpls.algorithms.registry import ANYTIME
    from mcpls.api import solver
    from mcpls.api.waiting import NOTICEABLE_SECONDS
    from mcpls.cli.progress import search_progress

    if not algorithm.is_search:
        if request.verbose:
            request.tell_once(
                "plan: one pass of the paper's construction and search; there is no bound to show"
            )
        # One long call of compiled code: only another thread leaves this one free for Ctrl-C.
        pool = ThreadPoolExecutor(1, DETACHED_THREAD)
        return pool.submit(solver.run, task, algorithm, options, include, exclude).result()
    limit = options.time_limit
    if algorithm.name == ANYTIME:
        limit = options.with_default_limit().time_limit

    def explain_wait(value: object, bound: object, seconds: float) -> None:
        if limit != options.time_limit and seconds > NOTICEABLE_SECONDS:
            request.tell_once(f"searching until a proof, for up to {limit:g} s (--time-limit)")

    assert options.stop
    with stopping_on_signals(options.stop), search_progress(limit) as show_bar:
        watched = replace(options, watch=show_bar or explain_wait)
        return solver.run(task, algorithm, watched, include, exclude)
