"""Random numbers for kernels, from the generator SplitMix64.

Its state is a counter that grows by `GAMMA` for each number, and the number is a hash of the
counter. The state is kept in an array of one word, `rng`, so that a search can stop and resume.

A seed must keep giving the same graph, so the constants here must never change.
"""

from typing import Any

import numpy as np

from mcpls.compiling.jit import Array, Word, as_int, inline
from mcpls.kernels.lanes import in_all_lanes

GAMMA = np.uint64(0x9E3779B97F4A7C15)
_SHIFTS = np.uint64(30), np.uint64(27), np.uint64(31)
_FACTORS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def new_rng(seed: int) -> Array:
    # The padding keeps the states of two threads out of one cache line.
    return np.full(16, seed, np.uint64)[8:9]


@inline
def mix(z: Word) -> Word:
    """Return the generator's hash of a word."""
    z = (z ^ (z >> _SHIFTS[0])) * _FACTORS[0]
    z = (z ^ (z >> _SHIFTS[1])) * _FACTORS[1]
    return z ^ (z >> _SHIFTS[2])


@inline
def mix_lanes(z: Any) -> Any:
    """Apply `mix` to each of eight lanes."""
    z = (z ^ (z >> in_all_lanes(_SHIFTS[0]))) * in_all_lanes(_FACTORS[0])
    z = (z ^ (z >> in_all_lanes(_SHIFTS[1]))) * in_all_lanes(_FACTORS[1])
    return z ^ (z >> in_all_lanes(_SHIFTS[2]))


@inline
def random_word(rng: Array) -> Word:
    rng[0] += GAMMA
    return mix(rng[0])


@inline
def random_below(rng: Array, bound: int) -> int:
    """Return a random number in range(bound), for a bound of up to 2**32."""
    high_half = random_word(rng) >> np.uint64(32)
    return as_int(high_half * np.uint64(bound) >> np.uint64(32))
