"""Running and timing a *variant*: one of the constructions, followed by a swap search or none."""

from time import perf_counter

import numpy as np

from mcpls.algorithms.paper.constructions import (
    complete,
    fv_bio_in,
    ld_bin,
    ld_bin_in,
    ld_bio,
    sd_won,
)
from mcpls.algorithms.paper.swaps import swap_1_2, swap_1_k, swap_1_k_in
from mcpls.compiling.jit import Array, hot_kernel, kernel
from mcpls.kernels.bits import members_of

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
_CACHE_BYTES = 1 << 22  # a matrix up to this size counts as fitting the CPU's cache
# A run that takes longer than this many seconds is timed only once. On a small matrix the limit is
# higher, since a long time there may be a hiccup of the system.
_LONG_RUN = 5e-3
_LONG_RUN_IN_CACHE = 0.1
_AGREEMENT = 1.1  # two batches whose times are within this factor need no third
_NO_GRAPH = np.zeros((0, 0), np.uint64)  # a run on it only compiles or loads the kernel


@kernel
def _repeat(adjacency: Array, construction: int, search: int, times: int) -> Array:
    """Run a variant `times` times, and return its clique as a bitset."""
    # Variants are numbers because a kernel that takes a function as an argument is not cached.
    while True:
        if construction == FV_BIO:
            clique = np.empty(adjacency.shape[1], np.uint64)
            fv_bio_in(adjacency, clique)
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
def _strongest(adjacency: Array, clique: Array, sets: Array, misses: Array, lists: Array) -> None:
    ld_bin_in(adjacency, clique, sets[0], misses, lists[0], None)
    swap_1_k_in(adjacency, clique, sets, lists)


def run_strongest(adjacency: Array) -> Array:
    """Return the clique of LS_1_k_LD_BIN as a bitset.

    It has a kernel of its own, so that a search, which starts from this set, need not
    compile all the variants.
    """
    n, words = adjacency.shape
    clique, sets = np.zeros(words, np.uint64), np.empty((2, words), np.uint64)
    misses, lists = np.empty(64 * words, np.uint32), np.empty((3, n), np.int32)
    _strongest(adjacency, clique, sets, misses, lists)
    return clique


def load_variants() -> None:
    """Compile all variants, or load them from the cache."""
    _repeat(_NO_GRAPH, FV_BIO, NO_SEARCH, 1)


def time_once(adjacency: Array, construction: int, search: int) -> tuple[Array, float]:
    """Run a variant once, and return the vertices of its clique and the seconds taken."""

    def run(matrix: Array) -> Array:
        is_strongest = construction == LD_BIN and search == SWAP_1_K
        return run_strongest(matrix) if is_strongest else _repeat(matrix, construction, search, 1)

    run(_NO_GRAPH)  # so that the clock sees no compiling
    start = perf_counter()
    clique = run(adjacency)
    seconds = perf_counter() - start
    return members_of(clique), seconds


def time_carefully(adjacency: Array, construction: int, search: int) -> tuple[Array, float]:
    """Return the vertices of a variant's clique, and the seconds that one run takes.

    Short runs are repeated in batches, and the fastest of up to three batches counts.
    """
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
    """Tell whether the batches so far give a time that can be trusted.

    The first may have met cold caches, and one of the first two a hiccup of the system.
    """
    if len(samples) == 1:
        return samples[0] > (_LONG_RUN if adjacency.nbytes > _CACHE_BYTES else _LONG_RUN_IN_CACHE)
    if len(samples) == 2:
        return max(samples) < _AGREEMENT * min(samples)
    return len(samples) == 3
