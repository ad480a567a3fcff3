"""Sharing the roots among threads, for a list in a fixed order or for a count."""

import math
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from mcpls.algorithms.listing.ranks import Ranks
from mcpls.algorithms.listing.walk import GROUPED
from mcpls.algorithms.listing.walker import Query, Sets, Walker
from mcpls.compiling.jit import Array

# Is called between turns with the share of the roots that are done. It may raise to end the work.
Progress: TypeAlias = Callable[[float], None]
_POLL_SECONDS = 0.02
_MOST_SHARES = 256
_LEAST_SHARE = 100_000  # of the estimated work; a smaller one would mostly wait for Python


def _shares(ranks: Ranks) -> deque[range]:
    """Cut the roots into ranges of about equal estimated work, the highest ranks first."""
    members = np.diff(ranks.lower.starts).astype(float)
    work = np.cumsum(members**3 / 8 + members * np.diff(ranks.higher.starts) + 16)
    total = work[-1] if len(work) else 0
    cuts = np.searchsorted(work, np.arange(0, total, max(_LEAST_SHARE, total / _MOST_SHARES)))
    ends = sorted({0, *cuts.tolist(), len(work)})
    return deque(range(first, end) for first, end in reversed(list(pairwise(ends))))


def stream(
    ranks: Ranks, query: Query, threads: int, progress: Progress
) -> Generator[Sets, None, None]:
    """Yield the wanted sets in batches. Their order does not depend on the number of threads.

    A thread that is ahead waits once it has a batch, so the memory does not grow with the list.
    """
    waiting = _shares(ranks)
    total = len(waiting)
    if threads == 1 or total < 2:
        walker = Walker(ranks, query, stores=True)
        while not walker.is_done:
            progress(1 - walker.root / max(1, len(ranks.vertices)))
            yield walker.turn()
        return
    must_stop = threading.Event()

    def next_batch(walker: Walker) -> Sets:
        sets = walker.turn()
        while not (len(sets.members) or walker.is_done or must_stop.is_set()):
            sets = walker.turn()
        return sets

    idle = [Walker(ranks, query, stores=True) for _ in range(min(total, 2 * threads))]
    busy: deque[tuple[Walker, Future[Sets]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        try:
            while waiting or busy:
                while waiting and idle:
                    walker = idle.pop()
                    walker.start(waiting.popleft())
                    busy.append((walker, pool.submit(next_batch, walker)))
                progress(1 - (len(waiting) + len(busy)) / total)
                if not wait([busy[0][1]], _POLL_SECONDS).done:
                    continue
                walker, batch = busy.popleft()
                sets = batch.result()
                if walker.is_done:
                    idle.append(walker)
                else:
                    busy.appendleft((walker, pool.submit(next_batch, walker)))
                yield sets
        finally:
            must_stop.set()


def count(ranks: Ranks, query: Query, threads: int, progress: Progress) -> dict[int, int]:
    """Return the number of wanted sets of each size that has any."""
    waiting = _shares(ranks)
    total, must_stop = len(waiting), threading.Event()

    def work(report: Progress) -> Array:
        walker = Walker(ranks, query, stores=False)
        while not must_stop.is_set():
            try:
                walker.start(waiting.popleft())
            except IndexError:
                break
            while not (walker.is_done or must_stop.is_set()):
                report(1 - (len(waiting) + 1) / total)
                walker.turn()
        return walker.counts

    with ThreadPoolExecutor(threads) as pool:
        try:
            others = [pool.submit(work, lambda _: None) for _ in range(min(threads, total) - 1)]
            leaves = work(progress)
            while wait(others, _POLL_SECONDS).not_done:
                progress(1 - 1 / total)
            leaves += sum(other.result() for other in others)
        finally:
            must_stop.set()
    if query.kind != GROUPED:
        return {size: number for size, number in enumerate(leaves[0].tolist()) if number}
    number = sum(
        int(leaves[optional, held]) * math.comb(optional, query.most - held)
        for optional, held in np.argwhere(leaves).tolist()
    )
    return {query.most: number} if number else {}


def tally(batches: Iterable[Sets], n: int) -> tuple[Array, Array]:
    """Return for each of the n vertices its number of sets, and the size of its largest."""
    counts, largest = np.zeros((2, n), np.int64)
    for members, ends in batches:
        sizes = np.diff(ends)
        np.add.at(counts, members, 1)
        np.maximum.at(largest, members, np.repeat(sizes, sizes))
    return counts, largest


def tally_groups(batches: Iterable[Sets], n: int, size: int) -> tuple[Array, int]:
    """Count the cliques of this `size` in GROUPED leaves, for each of n vertices and in all."""
    counts = np.zeros(n, object)
    return counts, sum(_add_groups(each, size, counts) for each in batches if len(each.members))


def _add_groups(leaves: Sets, size: int, counts: Array) -> int:
    """Add the cliques of this `size` that GROUPED leaves stand for, and return their number."""
    lengths, is_optional = np.diff(leaves.ends), leaves.members < 0
    optional = np.add.reduceat(is_optional.astype(np.int64), leaves.ends[:-1])
    lacking = size - (lengths - optional)
    shapes, shape_of = np.unique(optional * (size + 1) + lacking, return_inverse=True)
    choices = [divmod(shape, size + 1) for shape in shapes.tolist()]
    # For each shape of a leaf, these are the cliques of a held vertex and of an optional one.
    cliques = np.array(
        [(math.comb(n, k), math.comb(n - 1, k - 1) if n and k else 0) for n, k in choices], object
    )
    vertices = np.where(is_optional, ~leaves.members, leaves.members).astype(np.int64)
    keys = vertices * cliques.size + 2 * np.repeat(shape_of, lengths) + is_optional
    keys, repeats = np.unique(keys, return_counts=True)
    np.add.at(
        counts, keys // cliques.size, cliques.ravel()[keys % cliques.size] * repeats.astype(object)
    )
    return int((cliques[:, 0] * np.bincount(shape_of).astype(object)).sum())
