"""mcpls solve"""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

import click

from mcpls.cli.output import (
    INTERRUPTED,
    PATH,
    notice,
    problem_option,
)
from mcpls.cli.reading import Reading, protect_inputs, read_graph, reading_options
from mcpls.machine import DETACHED_THREAD

if TYPE_CHECKING:
    from mcpls.algorithms.registry import Algorithm
    from mcpls.algorithms.task import Options, Task
    from mcpls.solver import Solution


@click.command()
@click.argument("file")
@problem_option("mcp", "mcp")
@click.option(
    "-a",
    "--algorithm",
    metavar="NAME",
    help="anytime, exact, a variant such as LD_BIN, or all for the paper's ten.  "
    "[default: LS_1_k_LD_BIN; anytime with a limit or weights]",
)
@click.option("--time-limit", type=float, metavar="S", help="Search for S seconds at most.")
@click.option("--steps", type=int, metavar="N", help="Search for N steps at most; repeatable.")
@click.option("--target", metavar="K", help="Stop at a set of K vertices, or of weight K.")
@click.option("--seed", type=int, metavar="N", help="Seed of the search.  [default: 1]")
@click.option("--threads", type=int, metavar="N", help="[default: all cores; 1 with --steps]")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each algorithm.")
@click.option(
    "-o", "--output", type=PATH, help="Save the best set in DIMACS form, or a cover in PACE's."
)
@reading_options
def solve(
    file: str,
    problem: str,
    algorithm: str | None,
    time_limit: float | None,
    steps: int | None,
    target: str | None,
    seed: int | None,
    threads: int | None,
    as_json: bool,
    output: Path | None,
    reading: Reading,
) -> None:
    """Find a large clique or independent set, or a small vertex cover.

    FILE is a graph: DIMACS, METIS, Matrix Market, GraphML, an edge table, an adjacency matrix and
    more, plain, compressed or in an archive; - is standard input.

    \b
      mcpls solve graph.clq                         a good answer at once
      mcpls solve graph.mtx -p mis --time-limit 10  a better one
      mcpls solve graph.clq -a exact                a proved one
    """
    from mcpls import solver
    from mcpls.algorithms.registry import find_algorithms
    from mcpls.algorithms.task import Task
    from mcpls.cli import answers
    from mcpls.formats.solutions import write_solution

    options = solver.make_options(time_limit, steps, target, seed, threads)
    chosen = find_algorithms(algorithm) if algorithm else []
    if output:
        protect_inputs(output, file, reading, "the solution")
    graph, weights = read_graph(file, reading)
    task = Task(graph, problem, weights)
    if not chosen:
        chosen = [solver.default_algorithm(task, options)]
        if chosen[0].is_search and not options.has_limit and not weights:
            notice(
                f"{graph.name} is large and sparse; using {chosen[0].name}, which needs no matrix"
            )
    if options.has_limit and not chosen[0].is_search:
        notice("limits apply to anytime and exact; the paper's algorithms stop by themselves")
    solutions = [_run(task, each, options) for each in chosen]
    for text in solutions[0].notices:
        notice(f"{graph.name}: {text}")
    best = answers.best_of(solutions)
    try:
        if output:
            write_solution(output, graph, problem, best.vertices, best.algorithm)
    finally:
        answers.show(graph, solutions, as_json, is_default=algorithm is None)
    if options.stop.is_set():
        sys.exit(INTERRUPTED)


def _run(task: "Task", algorithm: "Algorithm", options: "Options") -> "Solution":
    from concurrent.futures import ThreadPoolExecutor
    from dataclasses import replace

    from mcpls import solver
    from mcpls.cli.progress import search_progress

    if not algorithm.is_search:
        # One long call of compiled code: only another thread leaves this one free for Ctrl-C.
        return (
            ThreadPoolExecutor(1, DETACHED_THREAD)
            .submit(solver.run, task, algorithm, options)
            .result()
        )
    limited = solver.with_default_limit(algorithm, options)
    if limited.time_limit != options.time_limit:
        notice(f"no time limit given; searching for up to {limited.time_limit:g} s (--time-limit)")
    with _signals_set(options.stop), search_progress(limited.time_limit) as watch:
        return solver.run(task, algorithm, replace(limited, watch=watch))


@contextmanager
def _signals_set(stop: Event) -> Iterator[None]:
    """Ctrl-C and SIGTERM end the search, not the program, so that its best set is kept."""
    signals = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(each, lambda *_: stop.set()) for each in signals]
    try:
        yield
    finally:
        for each, handler in zip(signals, previous, strict=True):
            signal.signal(each, handler)
