"""SplitMix64. The state is a one-word array, so a search can stop and resume."""

import numpy as np

from mcpls.kernels.jit import Array, Word, as_int, inline

GAMMA = np.uint64(0x9E3779B97F4A7C15)


def new_rng(seed: int) -> Array:
    # The padding keeps the states of two threads out of one cache line.
    return np.full(16, seed, np.uint64)[8:9]


@inline
def mix(z: Word) -> Word:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def random_word(rng: Array) -> Word:
    rng[0] += GAMMA
    return mix(rng[0])


@inline
def random_below(rng: Array, bound: int) -> int:
    """A number in range(bound), for a bound of up to 2**32."""
    high_half = random_word(rng) >> np.uint64(32)
    return as_int(high_half * np.uint64(bound) >> np.uint64(32))
