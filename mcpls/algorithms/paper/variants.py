"""A construction followed by a search, run and timed."""

from time import perf_counter

import numpy as np

from mcpls.algorithms.paper.constructions import complete, fv_bio, ld_bin, ld_bio, sd_won
from mcpls.algorithms.paper.swaps import swap_1_2, swap_1_k
from mcpls.kernels.bits import members_of
from mcpls.kernels.jit import Array, kernel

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


@kernel
def _repeat_default(adjacency: Array, times: int) -> Array:
    """LS_1_k_LD_BIN alone, which halves the compiling before a first `solve`."""
    while True:
        clique = ld_bin(adjacency)
        swap_1_k(adjacency, clique)
        times -= 1
        if times <= 0:
            return clique


def _run(adjacency: Array, construction: int, search: int, times: int) -> Array:
    if (construction, search) == (LD_BIN, SWAP_1_K):
        return _repeat_default(adjacency, times)
    return _repeat(adjacency, construction, search, times)


def load_variants() -> None:
    """Compile all variants, or load them from the cache."""
    for search in (NO_SEARCH, SWAP_1_K):
        _run(_NO_GRAPH, LD_BIN, search, 1)


def run_variant(adjacency: Array, construction: int, search: int) -> Array:
    return members_of(_run(adjacency, construction, search, 1))


def time_once(adjacency: Array, construction: int, search: int) -> tuple[Array, float]:
    _run(_NO_GRAPH, construction, search, 1)  # so that the clock sees no compiling
    start = perf_counter()
    clique = _run(adjacency, construction, search, 1)
    seconds = perf_counter() - start
    return members_of(clique), seconds


def time_carefully(adjacency: Array, construction: int, search: int) -> tuple[Array, float]:
    """The clique, and the seconds of one run in the fastest of up to three batches."""
    _run(_NO_GRAPH, construction, search, 1)  # so that the clock sees no compiling
    times = 1
    samples: list[float] = []
    while not _are_enough(samples, adjacency):
        start = perf_counter()
        clique = _run(adjacency, construction, search, times)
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
