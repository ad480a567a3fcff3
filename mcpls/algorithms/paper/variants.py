"""A construction followed by a search, run and timed."""

from time import perf_counter

import numpy as np

from mcpls.algorithms.paper.constructions import complete, fv_bio, ld_bin, ld_bin_in, ld_bio, sd_won
from mcpls.algorithms.paper.swaps import swap_1_2, swap_1_k, swap_1_k_in
from mcpls.kernels.bits import members_of
from mcpls.kernels.jit import Array, hot_kernel, kernel

FV_BIO, SD_WON, SD_EXT_WON, LD_BIO, LD_BIN = range(5)
NO_SEARCH, SWAP_1_K, SWAP_1_2 = range(3)
CONSTRUCTIONS = {
    "FV_BIO": FV_BIO,
    "SD_WON": SD_WON,
    "SD_ext_WON": SD_EXT_WON,
    "LD_BIO": LD_BIO,
    "LD_BIN": LD_BIN,
}

_SHORTEST_BATCH = 200e-6  # seconds; the call from Python is then about 1% of a batch
_CACHE_BYTES = 1 << 22
_NO_GRAPH = np.zeros((0, 0), np.uint64)


@kernel
def _repeat(adjacency: Array, construction: int, search: int, times: int) -> Array:
    # Variants are numbers because a kernel that takes a function as an argument is not cached.
    while True:
        if construction == FV_BIO:
            clique = fv_bio(adjacency)
        elif construction == LD_BIO:
            clique = ld_bio(adjacency)
        elif construction == LD_BIN:
            clique = ld_bin(adjacency)
        else:
            clique = sd_won(adjacency)
            if construction == SD_EXT_WON:
                complete(adjacency, clique)
        if search == SWAP_1_K:
            swap_1_k(adjacency, clique)
        elif search == SWAP_1_2:
            swap_1_2(adjacency, clique)
        times -= 1
        if times <= 0:
            return clique


@hot_kernel
def _default(adjacency: Array, clique: Array, sets: Array, misses: Array, lists: Array) -> None:
    ld_bin_in(adjacency, clique, sets[0], misses, lists[0], None)
    swap_1_k_in(adjacency, clique, sets, lists)


def run_default(adjacency: Array) -> Array:
    """LS_1_k_LD_BIN alone, as a bitset. A first `solve` then compiles far less."""
    n, words = adjacency.shape
    clique, sets = np.zeros(words, np.uint64), np.empty((2, words), np.uint64)
    misses, lists = np.empty(64 * words, np.uint32), np.empty((3, n), np.int32)
    _default(adjacency, clique, sets, misses, lists)
    return clique


def load_variants() -> None:
    """Compile all variants, or load them from the cache."""
    _repeat(_NO_GRAPH, FV_BIO, NO_SEARCH, 1)


def time_once(adjacency: Array, construction: int, search: int) -> tuple[Array, float]:

    def run(matrix: Array) -> Array:
        is_default = construction == LD_BIN and search == SWAP_1_K
        return run_default(matrix) if is_default else _repeat(matrix, construction, search, 1)

    run(_NO_GRAPH)  # so that the clock sees no compiling
    start = perf_counter()
    clique = run(adjacency)
    seconds = perf_counter() - start
    return members_of(clique), seconds


def time_carefully(adjacency: Array, construction: int, search: int) -> tuple[Array, float]:
    """The clique, and the seconds of one run in the fastest of up to three batches."""
    load_variants()  # so that the clock sees no compiling
    times = 1
    samples: list[float] = []
    while not _are_enough(samples, adjacency):
        start = perf_counter()
        clique = _repeat(adjacency, construction, search, times)
        elapsed = perf_counter() - start
        if elapsed >= _SHORTEST_BATCH:
            samples.append(elapsed / times)
        else:
            times = int(times * 1.25 * _SHORTEST_BATCH / max(elapsed, 1e-7)) + 1
    return members_of(clique), min(samples)


def _are_enough(samples: list[float], adjacency: Array) -> bool:
    """A second batch is spared cold caches, and a third a hiccup of the system."""
    if len(samples) == 1:  # on a small matrix, a long time may be such a hiccup
        return samples[0] > (5e-3 if adjacency.nbytes > _CACHE_BYTES else 0.1)
    return len(samples) == 3 or (len(samples) == 2 and max(samples) < 1.1 * min(samples))
