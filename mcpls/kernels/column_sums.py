"""Lowering counters by many rows at once: the rows are first added up as binary digits."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from mcpls.kernels.jit import Array, inline
from mcpls.kernels.lanes import WORDS, load, store
from mcpls.kernels.vector_ir import vector_at

DIGITS = 6  # scratch has this many words for each of a row's, and of `WORDS` more
_MOST_ROWS = 60  # of one sum


@intrinsic
def _subtract(typing: Any, counters: Any, w: Any, sums: Any, at: Any) -> Any:
    """From the 32-bit counters of word `w`, the numbers whose digits are `WORDS` apart."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        mask, small, wide = (ir.VectorType(ir.IntType(bits), 64) for bits in (1, 8, 32))
        i64, change = ir.IntType(64), small(None)
        for digit in reversed(range(DIGITS)):
            place = builder.add(args[3], i64(WORDS * digit))
            word = builder.load(vector_at(context, builder, sums, args[2], place, i64))
            negated = builder.sext(builder.bitcast(word, mask), small)
            change = builder.add(builder.add(change, change), negated)
        pointer = vector_at(
            context, builder, counters, args[0], builder.mul(args[1], i64(64)), wide
        )
        lowered = builder.add(builder.load(pointer, align=1), builder.sext(change, wide))
        builder.store(lowered, pointer, align=1)

    return types.void(counters, types.int64, sums, types.int64), emit


@inline
def _add(a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    return a ^ b ^ c, (a & b) | (c & (a ^ b))


@inline
def subtract_zeros(counters: Array, matrix: Array, rows: Array, count: int, sums: Array) -> int:
    """Lower each counter by the zeros in its column of the first rows. Returns how many it took."""
    words, done = matrix.shape[1], 0
    last = words - WORDS  # where a row's last load starts, so that none leaves it
    while count - done >= 4 and last >= 0:
        for at in range(len(sums)):
            sums[at] = 0
        end = done + min(_MOST_ROWS, (count - done) & -4)
        for i in range(done, end, 4):
            a, b, c, d = (
                rows[i] * words,
                rows[i + 1] * words,
                rows[i + 2] * words,
                rows[i + 3] * words,
            )
            for first in range(0, words, WORDS):
                w, at = first if first < last else last, DIGITS * first
                ones, low = _add(load(sums, at), ~load(matrix, a + w), ~load(matrix, b + w))
                ones, high = _add(ones, ~load(matrix, c + w), ~load(matrix, d + w))
                twos, carry = _add(load(sums, at + WORDS), low, high)
                store(sums, at, ones)
                store(sums, at + WORDS, twos)
                for digit in range(2, DIGITS):
                    before = load(sums, at + WORDS * digit)
                    store(sums, at + WORDS * digit, before ^ carry)
                    carry &= before
        for w in range(words):
            first = w & -WORDS
            _subtract(counters, w, sums, DIGITS * first + w - (first if first < last else last))
        done = end
    return done
