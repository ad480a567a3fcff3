"""Lowering one counter per vertex by the column sums of many rows of a bit matrix.

Changing the counters for each row would touch 32 bits per column and row. So the rows are first
added up in *bit planes*: plane d holds binary digit d of the sum of every column, so that one
bitwise operation works on 512 sums. The counters then change once for up to 60 rows.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from mcpls.compiling.jit import Array, inline
from mcpls.kernels.lanes import WORDS, load, store
from mcpls.kernels.vector_ir import vector_at

DIGITS = 6  # the binary digits of a sum, and so the number of bit planes
_MOST_ROWS = 60  # of one sum: the largest multiple of 4 that fits in those digits


@intrinsic
def _subtract(typing: Any, counters: Any, w: Any, sums: Any, at: Any) -> Any:
    """Subtract 64 sums from the 32-bit counters of the vertices in word `w`.

    Digit d of the sums is the word `sums[at + WORDS * d]`.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        mask, small, wide = (ir.VectorType(ir.IntType(bits), 64) for bits in (1, 8, 32))
        i64 = ir.IntType(64)
        change = small(None)  # becomes minus the sums, by Horner's rule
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
    """Add three bits in each position, and return the low digits and the carries."""
    return a ^ b ^ c, (a & b) | (c & (a ^ b))


@inline
def subtract_zeros(counters: Array, matrix: Array, rows: Array, count: int, sums: Array) -> int:
    """Lower each counter by the number of zeros in its column, over a prefix of `rows[:count]`.

    Return the length of that prefix; the other rows are left to the caller. It is `count` rounded
    down to a multiple of 4, or 0 if a row has fewer than `WORDS` words. `sums` is scratch, of
    `DIGITS * (words in a row + WORDS)` words.
    """
    words = matrix.shape[1]
    done = 0
    last = words - WORDS  # where a row's last load starts, so that none leaves it
    while count - done >= 4 and last >= 0:
        for at in range(len(sums)):
            sums[at] = 0
        end = done + min(_MOST_ROWS, (count - done) & -4)
        for i in range(done, end, 4):
            # These are the places where four rows start in the matrix.
            a = rows[i] * words
            b = rows[i + 1] * words
            c = rows[i + 2] * words
            d = rows[i + 3] * words
            for first in range(0, words, WORDS):
                w = first if first < last else last
                at = DIGITS * first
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
            loaded_from = first if first < last else last
            _subtract(counters, w, sums, DIGITS * first + w - loaded_from)
        done = end
    return done
