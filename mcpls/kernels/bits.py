"""Vertex sets as arrays of 64-bit words: vertex v is bit v % 64 of word v // 64.

Throughout, `bits` is such an array, and `w` is the index of one of its words. Only kernels can call
these functions, except for `word_count` and `members_of`.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mcpls.compiling.cache import target_features
from mcpls.compiling.jit import Array, Word, inline
from mcpls.kernels.vector_ir import vector_at

ZERO = np.uint64(0)
ONE = np.uint64(1)
ALL = ~ZERO


@intrinsic
def popcount(typing: Any, word: Any) -> Any:
    """Return the number of set bits in a word."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.uint64), emit


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Return the position of the lowest set bit of a word, or 64 if there is none."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.uint64), emit


@intrinsic
def nth_bit(typing: Any, word: Any, rank: Any) -> Any:
    """Return the position of the set bit of a word that has `rank` set bits below it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        i64 = ir.IntType(64)
        if "+bmi2" not in target_features():
            rest = cgutils.alloca_once_value(builder, args[0])
            with cgutils.for_range(builder, args[1]):  # each round clears the lowest bit
                bits = builder.load(rest)
                builder.store(builder.and_(bits, builder.sub(bits, i64(1))), rest)
            return builder.cttz(builder.load(rest), ir.IntType(1)(0))
        # The instruction PDEP moves bit number `rank` to the place of that set bit of the word.
        deposit = builder.module.declare_intrinsic(
            "llvm.x86.bmi.pdep.64", fnty=ir.FunctionType(i64, [i64, i64])
        )
        chosen = builder.call(deposit, [builder.shl(i64(1), args[1]), args[0]])
        return builder.cttz(chosen, ir.IntType(1)(0))

    return types.int64(types.uint64, types.int64), emit


@intrinsic
def prefetch(typing: Any, words: Any, w: Any) -> Any:
    """Ask the CPU to load item `w` of an array into its cache. `w` may lie past the end."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = vector_at(context, builder, words, args[0], args[1], ir.IntType(8))
        i32 = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, i32, i32, i32])
        hint = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        for_reading, in_all_levels, as_data = i32(0), i32(3), i32(1)
        builder.call(hint, [address, for_reading, in_all_levels, as_data])

    return types.void(words, types.int64), emit


def word_count(n: int) -> int:
    """Return the number of words in a set over `n` vertices."""
    return (n + 63) // 64


def members_of(bits: Array) -> Array:
    """Return the vertices of a set, in ascending order."""
    return np.unpackbits(bits.view(np.uint8), bitorder="little").view(bool).nonzero()[0]


@inline
def bit(v: int) -> Word:
    """Return the mask of vertex `v` within its word."""
    return ONE << np.uint64(v & 63)


@inline
def word_of(v: int) -> Word:
    """Return the index of the word of `v`. It is unsigned, so Numba omits a test of its sign."""
    return np.uint64(v) >> np.uint64(6)


@inline
def contains(bits: Array, v: int) -> bool:
    return bits[word_of(v)] & bit(v) != ZERO


@inline
def insert(bits: Array, v: int) -> None:
    bits[word_of(v)] |= bit(v)


@inline
def discard(bits: Array, v: int) -> None:
    bits[word_of(v)] &= ~bit(v)


@inline
def fill(bits: Array, n: int) -> None:
    """Make `bits`, which has word_count(n) words, the set of all n vertices."""
    for w in range(len(bits)):
        bits[w] = ALL
    if n & 63:
        bits[len(bits) - 1] = bit(n) - ONE


@inline
def intersect(bits: Array, other: Array) -> None:
    """Remove from `bits` the vertices that are not in `other`."""
    for w in range(len(bits)):
        bits[w] &= other[w]


@inline
def count(bits: Array) -> int:
    total = 0
    for w in range(len(bits)):
        total += popcount(bits[w])
    return total


@inline
def count_common(bits: Array, other: Array) -> int:
    """Return the number of vertices that are in both sets."""
    total = 0
    for w in range(len(bits)):
        total += popcount(bits[w] & other[w])
    return total


@inline
def list_word(word: Word, w: int, listed: Array, size: int) -> int:
    """Append the vertices in `word`, a set's word `w`, to `listed[:size]`. Return the new size."""
    while word:
        listed[size] = 64 * w + lowest_bit(word)
        size += 1
        word &= word - ONE
    return size


@inline
def list_members(bits: Array, listed: Array) -> int:
    """Write the vertices of a set to `listed` in ascending order, and return their number."""
    size = 0
    for w in range(len(bits)):
        size = list_word(bits[w], w, listed, size)
    return size
