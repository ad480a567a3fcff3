"""`anytime` and `exact`: the same strategies, with time shared out differently."""

import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import replace

from mcpls.algorithms.anytime.portfolio import Shares, dense_crew, paper_start
from mcpls.algorithms.contest import Arena, Contest, Crew, Turns
from mcpls.algorithms.sparse.cliques import prepare_cliques
from mcpls.algorithms.sparse.independent import offer_greedy, prepare_independent
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.graph import DenseGraph, SparseGraph
from mcpls.problems import MCP

_POLL_SECONDS = 0.01


def anytime(task: Task, options: Options) -> Answer:
    return _search(task, options, Shares.MOSTLY_SEARCH)


def exact(task: Task, options: Options) -> Answer:
    return _search(task, replace(options, threads=1), Shares.MOSTLY_PROOF)


def _search(task: Task, options: Options, shares: Shares) -> Answer:
    if not isinstance(task.graph, SparseGraph):
        _ = task.adjacency  # building the complement is not timed
    contest = Contest(task.graph.n, options)
    preparation = _prepare(task, contest, shares)
    next(preparation)  # the first answer, whatever the limits
    if crew := _await_crew(preparation, contest):
        _run_crew(crew, contest)
    return contest.answer()


def _prepare(task: Task, contest: Contest, shares: Shares) -> Generator[None, None, Crew]:
    graph = task.graph
    if isinstance(graph, SparseGraph):
        if task.problem == MCP:
            crew = yield from prepare_cliques(graph.lists(), contest, shares)
        else:
            offer_greedy(graph.lists(), Arena(contest))
            yield
            crew = yield from prepare_independent(graph.lists(), contest, shares)
        yield
        if not graph.is_large_and_sparse:  # a search must not do worse than the default `solve`
            paper_start(task.adjacency, Arena(contest))
        return crew
    start = paper_start(task.adjacency, Arena(contest))
    yield
    conflicts = graph.complement_m if task.problem == MCP else graph.m
    if _has_few_conflicts(graph.n, conflicts):
        lists = DenseGraph(task.adjacency).complement().lists()
        return (yield from prepare_independent(lists, contest, shares))
    return dense_crew(task.adjacency, start, Arena(contest), shares)


def _has_few_conflicts(n: int, conflicts: int) -> bool:
    """Whether reductions and moves on lists are worth a try."""
    return 2 * conflicts <= n * min(64, max(8, n // 16))


def _await_crew(preparation: Generator[None, None, Crew], contest: Contest) -> Crew | None:
    """None if the search ends first.

    A pass over a huge graph takes seconds, so another thread makes it and may be left to finish it.
    """
    abandoned = threading.Event()

    def prepare() -> Crew | None:
        try:
            while not abandoned.is_set() and not contest.reason_to_stop(count_steps=False):
                next(preparation)
        except StopIteration as prepared:
            return prepared.value
        return None

    pool = ThreadPoolExecutor(1, "kernel")
    try:
        crew = pool.submit(prepare)
        while not wait([crew], _POLL_SECONDS).done:
            _report(contest)
            if contest.reason_to_stop(count_steps=False) in ("time_limit", "interrupt"):
                return None
        return crew.result()
    finally:
        abandoned.set()
        pool.shutdown(wait=False)


def _run_crew(crew: Crew, contest: Contest) -> None:
    """The caller is thread 0, so that it sees signals."""
    finished = threading.Event()

    def work(turns: Turns, reports: bool) -> None:
        try:
            with closing(turns), suppress(StopIteration):
                while not finished.is_set() and not contest.reason_to_stop():
                    next(turns)
                    if reports:
                        _report(contest)
        except BaseException:
            finished.set()
            raise

    with ThreadPoolExecutor(contest.options.threads) as pool:
        try:
            helpers = [pool.submit(work, crew(i), False) for i in range(1, contest.options.threads)]
            work(crew(0), True)
        finally:
            finished.set()
    for helper in helpers:
        helper.result()


def _report(contest: Contest) -> None:
    if contest.options.watch:
        contest.options.watch(contest.size, contest.elapsed())
