"""Listing and counting the cliques or the independent sets of a graph, in the user's terms."""

from __future__ import annotations  # so that help() shows the names of the types

import gc
import os
from collections import Counter
from collections.abc import Generator, Hashable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Integral

import numpy as np

from mcpls.algorithms import search
from mcpls.algorithms.listing import streams
from mcpls.algorithms.listing.batches import completed
from mcpls.algorithms.listing.best import best_sets
from mcpls.algorithms.listing.ranks import Ranks, rank_by_peeling
from mcpls.algorithms.listing.streams import Progress
from mcpls.algorithms.listing.walk import GROUPED, MAXIMAL, SIZED
from mcpls.algorithms.listing.walker import Query, Sets, join_sets
from mcpls.algorithms.task import MOST_THREADS, Options, Task
from mcpls.api.constraints import find_vertices, restrict
from mcpls.api.graphs import to_graph, warn_of
from mcpls.api.tasks import make_task
from mcpls.api.waiting import tell_when_compiling
from mcpls.compiling.jit import Array
from mcpls.graph import NO_VERTICES, SMALL_GRAPH, Graph, SparseGraph, induced
from mcpls.graph.lists import Lists, from_matrix
from mcpls.graph.notices import Kind
from mcpls.graph.weights import MOST_WEIGHT, Exact
from mcpls.io.objects.kinds import GraphData, VertexWeights
from mcpls.support.errors import InputError
from mcpls.support.machine import core_count, require_memory
from mcpls.support.problems import MCP, ProblemName, parse_problem

_BYTES_PER_PAIR = 24  # of the compatible pairs, in all the lists that are made of them
_SETS_PER_BATCH = 1000


def maximal_sets(
    graph: GraphData | str | os.PathLike[str],
    problem: ProblemName = "mcp",
    *,
    min_size: int | None = None,
    max_size: int | None = None,
    size: int | None = None,
    top: int | None = None,
    weights: VertexWeights | None = None,
    include: Iterable[Hashable] | None = None,
    exclude: Iterable[Hashable] | None = None,
    threads: int | None = None,
) -> Iterator[list[Hashable]]:
    """List the maximal cliques or independent sets: those to which no vertex can be added.

    The sets are found as they are asked for, and always in the same order.

    Args:
        graph: The path of a file, a `Graph`, or anything that `as_graph` takes.
        problem: "clique" or "mcp" (the default), or "independent-set" or "mis".
        min_size: Only sets with at least this many vertices.
        max_size: Only sets with at most this many vertices.
        size: All sets of exactly this many vertices instead, maximal or not.
        top: Only this many of the largest or heaviest sets, the best first.
        weights: The weights for `top`, as for `solve`. By default they are the graph's own, if it
            has any, and False counts vertices.
        include: Vertices that every set must hold.
        exclude: Vertices that are taken out of the graph first.
        threads: The number of threads. By default all cores are used.

    Returns:
        An iterator over the sets. Each is a list of the graph's own labels, in the graph's order.

    Raises:
        InputError: An argument is bad, no set can hold `include`, or the graph is too large for
            its independent sets to be listed.
        TypeError: `graph` is of no kind that can be read.

    >>> import mcpls
    >>> pairs = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
    >>> sorted(mcpls.maximal_sets(pairs))
    [['a', 'b', 'c'], ['c', 'd']]
    >>> list(mcpls.maximal_sets(pairs, top=1, weights={"a": 1, "b": 1, "c": 1, "d": 5}))
    [['c', 'd']]
    """
    wanted = Wanted(min_size=min_size, max_size=max_size, size=size, top=top, threads=threads)
    return labelled_sets(_listing(graph, problem, wanted, weights, include, exclude))


def count_sets(
    graph: GraphData | str | os.PathLike[str],
    problem: ProblemName = "mcp",
    *,
    min_size: int | None = None,
    max_size: int | None = None,
    size: int | None = None,
    weights: VertexWeights | None = None,
    include: Iterable[Hashable] | None = None,
    exclude: Iterable[Hashable] | None = None,
    threads: int | None = None,
) -> dict[int, int]:
    """Count the sets that `maximal_sets` would list, which is far quicker.

    Args:
        graph: The path of a file, a `Graph`, or anything that `as_graph` takes.
        problem: "clique" or "mcp" (the default), or "independent-set" or "mis".
        min_size: Only sets with at least this many vertices.
        max_size: Only sets with at most this many vertices.
        size: All sets of exactly this many vertices instead, maximal or not. They are not visited
            one by one, so there may be any number of them.
        weights: As for `solve`. They change no count, but may name isolated vertices.
        include: Vertices that every set must hold.
        exclude: Vertices that are taken out of the graph first.
        threads: The number of threads. By default all cores are used.

    Returns:
        The number of sets of each size that has any, by ascending size.

    Raises:
        InputError: As for `maximal_sets`.
        TypeError: `graph` is of no kind that can be read.

    >>> import mcpls
    >>> pairs = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
    >>> mcpls.count_sets(pairs), mcpls.count_sets(pairs, size=2)
    ({2: 1, 3: 1}, {2: 4})
    """
    wanted = Wanted(min_size=min_size, max_size=max_size, size=size, threads=threads)
    return _listing(graph, problem, wanted, weights, include, exclude).counts()


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """The numbers among the arguments of `maximal_sets`. A bad one raises an `InputError`."""

    min_size: int | None = None
    max_size: int | None = None
    size: int | None = None
    top: int | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            least = 0 if name == "min_size" else 1
            if value is not None and not (isinstance(value, Integral) and int(value) >= least):
                raise InputError(f"{name} must be a whole number from {least} up, not {value!r}")
        if self.max_size is not None and (self.min_size or 0) > self.max_size:
            raise InputError(f"no size is at least {self.min_size} and at most {self.max_size}")
        if (self.threads or 1) > MOST_THREADS:
            raise InputError(f"threads must be at most {MOST_THREADS}, not {self.threads}")


def _listing(
    graph: GraphData | str | os.PathLike[str],
    problem: str,
    wanted: Wanted,
    weights: VertexWeights | None,
    include: Iterable[Hashable] | None,
    exclude: Iterable[Hashable] | None,
) -> Listing:
    tell_when_compiling()
    task = make_task(to_graph(graph), parse_problem(problem), weights, wanted.top is not None)
    warn_of(notice for notice in task.notices if notice.kind is Kind.STRAY_WEIGHTS)
    included = find_vertices(task.graph, include, "include")
    return Listing(task, wanted, included, find_vertices(task.graph, exclude, "exclude"))


def labelled_sets(listing: Listing) -> Iterator[list[Hashable]]:
    graph = listing.graph
    labels = np.fromiter(graph.labels_of(np.arange(graph.n)), object, graph.n)
    with closing(listing.batches()) as batches:
        for members, ends in batches:
            yield from _cut(labels[members].tolist(), ends.tolist())


def _cut(items: list[Hashable], ends: list[int]) -> list[list[Hashable]]:
    """Cut a list into many. Python would look for garbage among them every few hundred."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return [items[first:end] for first, end in pairwise(ends)]
    finally:
        if was_collecting:
            gc.enable()


def _carry_on(share: float) -> None:
    """Do nothing with the progress."""


class Listing:
    """The wanted sets of a task. They are searched among the vertices that are left free."""

    def __init__(
        self, task: Task, wanted: Wanted, include: Array | None = None, exclude: Array | None = None
    ) -> None:
        self.graph: Graph = task.graph
        self._top, self._threads = wanted.top, int(wanted.threads or core_count())
        self._free, self._fixed = np.arange(task.graph.n), NO_VERTICES
        restriction = restrict(task, include, exclude)
        if restriction:
            self._free, self._fixed = restriction.free, restriction.fixed
            weights = task.weights and task.weights.take(self._free)
            task = Task(induced(task.graph, self._free), task.problem, weights)
        self._task, self._lists = task, _compatible_lists(task)
        least = min(MOST_WEIGHT, max(wanted.min_size or 1, wanted.size or 1)) - len(self._fixed)
        most = min(MOST_WEIGHT, wanted.max_size or MOST_WEIGHT, wanted.size or MOST_WEIGHT)
        most -= len(self._fixed)
        kind = MAXIMAL if wanted.size is None else SIZED
        self._query = Query(kind, max(1, int(least)), int(most))
        # The included vertices alone may be a wanted set, which no search would find.
        self._has_bare_set = least <= 0 <= most and (kind == SIZED or not task.graph.n)
        self._has_others = self._query.least <= min(most, task.graph.n)

    def batches(self, progress: Progress = _carry_on) -> Generator[Sets, None, None]:
        """Yield the sets. The vertices of each are in ascending order."""
        with closing(self._free_batches(progress)) as batches:
            for sets in batches:
                yield completed(sets, self._free, self._fixed)

    def counts(self, progress: Progress = _carry_on) -> dict[int, int]:
        if self._top:
            sizes = Counter(
                size for sets in self.batches(progress) for size in np.diff(sets.ends).tolist()
            )
            return dict(sorted(sizes.items()))
        counts = {0: 1} if self._has_bare_set else {}
        if self._has_others:
            counts |= streams.count(self._ranks(), self._counting_query(), self._threads, progress)
        return {size + len(self._fixed): count for size, count in counts.items()}

    def by_vertex(self, progress: Progress = _carry_on) -> tuple[list[int], list[int]]:
        """Return each vertex's number of sets, and the size of its largest."""
        n, fixed = self.graph.n, self._fixed
        if self._top or not self._has_others or self._query.kind == MAXIMAL:
            counts, largest = streams.tally(self.batches(progress), n)
            return counts.tolist(), largest.tolist()
        leaves = streams.stream(self._ranks(), self._counting_query(), self._threads, progress)
        counts = np.zeros(n, object)
        counts[self._free], counts[fixed] = streams.tally_groups(
            leaves, len(self._free), self._query.most
        )
        return counts.tolist(), ((self._query.most + len(fixed)) * (counts > 0)).tolist()

    def _ranks(self) -> Ranks:
        return rank_by_peeling(self._lists, self._query.least)

    def _counting_query(self) -> Query:
        return replace(self._query, kind=GROUPED) if self._query.kind == SIZED else self._query

    def _free_batches(self, progress: Progress) -> Generator[Sets, None, None]:
        if self._has_bare_set:
            yield join_sets([NO_VERTICES])
        elif self._has_others and self._top:
            best = self._best(self._top, progress)
            for first in range(0, len(best), _SETS_PER_BATCH):
                yield join_sets(best[first : first + _SETS_PER_BATCH])
        elif self._has_others:
            yield from streams.stream(self._ranks(), self._query, self._threads, progress)

    def _best(self, top: int, progress: Progress) -> list[Array]:
        task, query = self._task, self._query
        if query.kind == SIZED and not task.weights:
            optimum: Exact = query.most
        else:
            options = Options(threads=self._threads, watch=lambda *_: progress(0))
            optimum = search.exact(task, options).upper_bound or 0
            if not task.weights:
                optimum = min(optimum, query.most)
        return best_sets(self._lists, query, task.weights, top, optimum, progress)


def _compatible_lists(task: Task) -> Lists:
    graph = task.graph
    if task.problem != MCP and isinstance(graph, SparseGraph):
        raise InputError(
            f"a sparse graph of {graph.n:,} vertices has as a rule far too many independent sets, "
            f"so they are listed for at most {SMALL_GRAPH:,}; fix or exclude vertices, or use solve"
        )
    pairs = graph.m if task.problem == MCP else graph.complement_m
    require_memory(_BYTES_PER_PAIR * pairs, "listing the sets of this graph")
    return graph.lists() if task.problem == MCP else from_matrix(task.adjacency)
