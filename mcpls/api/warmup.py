"""Compiling ahead. Each part does a tiny job that needs its kernels, and few others."""

import gc
import io
import warnings
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from itertools import islice, product

import numpy as np

from mcpls.algorithms.bounds.colouring import find_classes
from mcpls.algorithms.bounds.merging import merge_similar
from mcpls.algorithms.components import Components
from mcpls.algorithms.exact.brancher import Brancher, root_node
from mcpls.algorithms.exact.small import solve_small
from mcpls.algorithms.linear.cycles import find_odd_cycles
from mcpls.algorithms.listing.batches import Lines, completed
from mcpls.algorithms.listing.ranks import rank_by_peeling
from mcpls.algorithms.listing.walker import Query, Walker
from mcpls.algorithms.local.greedy import offer_greedy_on_lists
from mcpls.algorithms.local.tabu import Tabu
from mcpls.algorithms.local.tightness import WIDEST_UNROLLED
from mcpls.algorithms.paper.variants import load_variants, run_strongest
from mcpls.algorithms.reduce.crown import find_crowns
from mcpls.algorithms.reduce.lifting import unreduced
from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.incumbent import Incumbent
from mcpls.algorithms.search.plan import PLANS
from mcpls.algorithms.search.scheduler import PROOF
from mcpls.algorithms.search.stages import Stage
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.task import Options
from mcpls.algorithms.views import Conflicts
from mcpls.algorithms.worker import Worker
from mcpls.api.constraints import compatible_vertices
from mcpls.api.parts import LIFTING, SMALL_SEARCH, TREE_SEARCH, part_name
from mcpls.compiling.jit import Array
from mcpls.graph import DenseGraph, SparseGraph, lists
from mcpls.graph.clique_cover import cover_edges
from mcpls.graph.digest import edge_digest
from mcpls.graph.lists import Lists
from mcpls.graph.matrix import empty_matrix
from mcpls.graph.weights import Weights
from mcpls.io.files import formats
from mcpls.io.options import ReadOptions
from mcpls.io.renumber import close_gaps
from mcpls.kernels.lanes import WORDS
from mcpls.suites.random_graph import random_graph
from mcpls.support.pausable import finish
from mcpls.support.problems import MIS

_N = 75  # enough vertices for every worker to take the graph on
_TURNS = 16  # a worker must call all its kernels within this many turns
_FIRST_VERTEX = np.zeros(1, np.int64)


def _ring(n: int = _N) -> Lists:
    return lists.from_matrix(_ring_matrix(n))


def _ring_matrix(n: int = _N) -> Array:
    """Return the matrix of a cycle. An odd one is settled by no colouring."""
    matrix, v = empty_matrix(n), np.arange(n)
    for u in ((v + 1) % n, (v - 1) % n):
        matrix[v, u >> 6] |= np.uint64(1) << (u & 63).astype(np.uint64)
    return matrix


def _subproblem(is_weighted: bool, n: int = _N) -> Subproblem:
    weights = np.ones(n, np.int64) if is_weighted else None
    ring = DenseGraph(_ring_matrix(n), m=n)
    return Subproblem(Conflicts(ring), weights, Incumbent(n, Budget(Options())))


def _run(work: Iterable[object]) -> None:
    """Give a computation its first few turns."""
    for _ in islice(work, _TURNS):
        pass


def _stage(stage: Stage, is_weighted: bool) -> None:
    for left in finish(stage.run(_subproblem(is_weighted), Budget(Options()), PROOF)):
        left.offer(left.first_set)


def _worker(worker: Worker, is_weighted: bool) -> None:
    if isinstance(worker, Tabu):  # it is compiled for each width of the matrix
        for n in range(_N, 64 * (WIDEST_UNROLLED + WORDS), 64 * WORDS):
            _run(worker.turns(_subproblem(is_weighted, n), 1))
    components = Components(_subproblem(is_weighted))
    offer_greedy_on_lists(components)
    components.fractions = np.full(_N, 0.5)  # branch and cut waits for these
    _run(worker.start(components, [1])[0])


def _small_search(is_weighted: bool) -> None:
    solve_small(_ring_matrix(), np.ones(_N, np.int64) if is_weighted else None, 0)


def _tree_search(is_weighted: bool) -> None:
    weights = np.ones(_N, np.int64) if is_weighted else None
    brancher = Brancher(_ring_matrix(), weights, colours=3, may_sort=True)
    brancher.start(root_node(_N))
    brancher.advance(to_beat=1, most_nodes=1, most_work=1)


def _crowns_and_lifting(is_weighted: bool) -> None:
    """Find crowns and lift a set. The stage never gets that far, since its rules remove a ring."""
    ring = _ring()
    if not is_weighted:
        _run(find_crowns(ring))
    finish(unreduced(ring, None).in_search_order()).lift(_FIRST_VERTEX)


def _listing() -> None:
    sets = Walker(rank_by_peeling(_ring(), 1), Query(), stores=True).turn()
    Lines(["v"] * _N, " ").of(completed(sets, np.arange(_N), _FIRST_VERTEX))


def _pruned_listing(is_weighted: bool) -> None:
    query = Query(floor=1, weights=np.ones(_N, np.int64) if is_weighted else None)
    Walker(rank_by_peeling(_ring(), 1), query, stores=True).turn()


def _rare_steps() -> None:
    """Call what the stages and the workers need only on some graphs."""
    ring = _ring()
    _run(find_odd_cycles(ring, np.full(_N, 0.5), np.random.default_rng(1)))
    _run(merge_similar(ring))
    _run(find_classes(_ring_matrix(), _N))
    SparseGraph(ring).matrix()


def _inputs() -> None:
    """Read, write, generate and restrict tiny graphs."""
    # Ids are kept in 32 bits or in 64, and in a table if they have wide gaps.
    formats.load("", ReadOptions("edges", min_value=0), b"1 10000000000 0.5\n")
    for kind, largest in product((np.int32, np.int64), (4, 10**9)):
        close_gaps(np.array([[1, largest]], kind))
    for format in formats.WRITTEN:
        stream = io.BytesIO()
        formats.writer(format)(DenseGraph(_ring_matrix()), stream, "")
        formats.load("", ReadOptions(format), stream.getvalue())
    tiny = SparseGraph(lists.from_edges(2, np.zeros((1, 2), np.int32)))
    compatible_vertices(tiny, MIS, _FIRST_VERTEX)
    Weights.of_array(np.ones(1))
    for graph in (DenseGraph(_ring_matrix()), SparseGraph(_ring())):
        edge_digest(graph)
        cover_edges(graph)
    random_graph(_N, Decimal("0.5"), 1, 1)


def _search_parts() -> Iterator[tuple[str, Callable[[], object]]]:
    """Yield the parts of the searches, with one for each stage and each kind of worker."""
    for is_weighted in (False, True):
        yield part_name(SMALL_SEARCH, is_weighted), partial(_small_search, is_weighted)
        yield part_name(TREE_SEARCH, is_weighted), partial(_tree_search, is_weighted)
        yield part_name("pruned listing", is_weighted), partial(_pruned_listing, is_weighted)
        yield part_name(LIFTING, is_weighted), partial(_crowns_and_lifting, is_weighted)
    for is_weighted, plan in product((False, True), PLANS):
        for stage in plan.stages:
            yield part_name(stage.name, is_weighted), partial(_stage, stage, is_weighted)
        for worker in plan.workers:
            if worker.can_work(is_weighted):
                yield part_name(worker.kind, is_weighted), partial(_worker, worker, is_weighted)


PARTS: dict[str, Callable[[], object]] = {
    "paper": load_variants,
    **dict(_search_parts()),
    "listing": _listing,
    "inputs": _inputs,
    "rare steps": _rare_steps,
    "first set": lambda: run_strongest(_ring_matrix()),
}


def main(*names: str) -> None:
    """Compile the named parts. This is what a process that compiles ahead runs."""
    gc.set_threshold(1_000_000)  # compiling makes many objects, and little garbage
    warnings.simplefilter("ignore")  # nobody reads them
    for name in names:
        PARTS[name]()
