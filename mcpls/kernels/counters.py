"""One unsigned counter per vertex, handled 64 at a time with vector instructions.

The array `counters` has a *block* of 64 counters for each word of a vertex set, and the bits of
word `w` select which counters of block `w` change. A vertex that is out of play is *retired*: its
counter is set to the largest value of the type, so that a search for the smallest passes it by.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mcpls.compiling.jit import Array, inline
from mcpls.kernels.bits import ONE, lowest_bit, nth_bit, popcount
from mcpls.kernels.rng import random_below
from mcpls.kernels.vector_ir import splat, vector_at

RETIRED = -1  # wraps to the largest value of any unsigned type
_I64 = ir.IntType(64)
_MASK = ir.VectorType(ir.IntType(1), 64)


def _block_pointer(context: Any, builder: Any, array_type: Any, array: Any, w: Any) -> Any:
    """Emit code for a pointer to block `w` of the counters."""
    block = ir.VectorType(ir.IntType(array_type.dtype.bitwidth), 64)
    return vector_at(context, builder, array_type, array, builder.mul(w, _I64(64)), block)


def _emit_least(builder: Any, counters: Any, blocks: Any, block_at: Callable[[Any], Any]) -> Any:
    """Emit code for the smallest counter in `block_at(i)`, over all i below `blocks`."""
    lane = ir.IntType(counters.dtype.bitwidth)
    block_type = ir.VectorType(lane, 64)
    least = cgutils.alloca_once_value(builder, block_type([RETIRED] * 64))
    with cgutils.for_range(builder, blocks) as loop:
        block, so_far = block_at(loop.index), builder.load(least)
        lower = builder.icmp_unsigned("<", block, so_far)
        builder.store(builder.select(lower, block, so_far), least)
    reduce = builder.module.declare_intrinsic(
        f"llvm.vector.reduce.umin.v64i{lane.width}", fnty=ir.FunctionType(lane, [block_type])
    )
    return builder.call(reduce, [builder.load(least)])


@intrinsic
def decrement(typing: Any, counters: Any, w: Any, word: Any) -> Any:
    """Lower by one the counters of the vertices in `word`, which is word `w` of a set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _block_pointer(context, builder, counters, args[0], args[1])
        block = builder.load(pointer, align=1)
        lowered = builder.sub(block, block.type([1] * 64))
        builder.store(
            builder.select(builder.bitcast(args[2], _MASK), lowered, block), pointer, align=1
        )

    return types.void(counters, types.int64, types.uint64), emit


@intrinsic
def add_where(typing: Any, counters: Any, w: Any, word: Any, amount: Any) -> Any:
    """Add a signed `amount` to the counters of the vertices in `word`, word `w` of a set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _block_pointer(context, builder, counters, args[0], args[1])
        block = builder.load(pointer, align=1)
        amounts = splat(builder, builder.trunc(args[3], block.type.element), block.type)
        chosen = builder.select(builder.bitcast(args[2], _MASK), amounts, block.type(None))
        builder.store(builder.add(block, chosen), pointer, align=1)

    return types.void(counters, types.int64, types.uint64, types.int64), emit


@intrinsic
def decrement_all(typing: Any, counters: Any, bits: Any, first: Any, end: Any) -> Any:
    """Lower by one the counters of the vertices in the words `bits[first:end]` of a set.

    Return the smallest counter in those blocks, whether it was lowered or not. The counters are
    bytes, and that of vertex v is at the index `crosswise(v)`.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def lowered(i: Any) -> Any:
            w = builder.add(args[2], i)
            word = builder.load(vector_at(context, builder, bits, args[1], w, _I64))
            pointer = _block_pointer(context, builder, counters, args[0], w)
            block = builder.load(pointer, align=1)
            copies = builder.bitcast(splat(builder, word, ir.VectorType(_I64, 8)), block.type)
            selectors = block.type([1 << lane // 8 for lane in range(64)])
            is_set = builder.icmp_unsigned("==", builder.and_(copies, selectors), selectors)
            block = builder.add(block, builder.sext(is_set, block.type))  # true extends to -1
            builder.store(block, pointer, align=1)
            return block

        return _emit_least(builder, counters, builder.sub(args[3], args[2]), lowered)

    return counters.dtype(counters, bits, types.int64, types.int64), emit


@intrinsic
def _equal_to(typing: Any, counters: Any, w: Any, value: Any) -> Any:
    """Return a word whose bit i says whether counter i of block `w` equals `value`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block = builder.load(_block_pointer(context, builder, counters, args[0], args[1]), align=1)
        same = builder.icmp_unsigned("==", block, splat(builder, args[2], block.type))
        return builder.bitcast(same, _I64)

    return types.uint64(counters, types.int64, counters.dtype), emit


@intrinsic
def _least(typing: Any, counters: Any, blocks: Any) -> Any:
    """Return the smallest counter in the first `blocks` blocks."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def block_at(w: Any) -> Any:
            return builder.load(_block_pointer(context, builder, counters, args[0], w), align=1)

        return _emit_least(builder, counters, args[1], block_at)

    return counters.dtype(counters, types.int64), emit


@inline
def crosswise(v: int) -> int:
    """Return the index of the counter of `v` for `decrement_all`. This is its own inverse.

    A block is transposed as an 8 by 8 matrix. Eight copies of a word then have each vertex's bit
    in the byte that lies over its counter, which spares a shuffle of the bytes.
    """
    return (v & ~63) | ((v & 7) << 3) | ((v >> 3) & 7)


@inline
def first_crosswise(counters: Array, value: Any, w: int) -> int:
    """Return the lowest vertex, from block `w` on, whose counter is `value`. One must exist.

    The counter of vertex v is at the index `crosswise(v)`.
    """
    while not _equal_to(counters, w, value):
        w += 1
    ties = _equal_to(counters, w, value)
    first = 64
    while ties:
        first = min(first, crosswise(lowest_bit(ties)))
        ties &= ties - ONE
    return 64 * w + first


@inline
def first_least(counters: Array) -> int:
    """Return the lowest vertex among those with the smallest counter."""
    least = _least(counters, len(counters) >> 6)
    w = 0
    while not _equal_to(counters, w, least):
        w += 1
    return 64 * w + lowest_bit(_equal_to(counters, w, least))


@inline
def random_least(counters: Array, rng: Array) -> int:
    """Return a random vertex among those with the smallest counter.

    The choice is not uniform. From a random block on, it is made in the first block that has any.
    """
    blocks = len(counters) >> 6
    least = _least(counters, blocks)
    w = random_below(rng, blocks)
    while not _equal_to(counters, w, least):
        w = w + 1 if w + 1 < blocks else 0
    ties = _equal_to(counters, w, least)
    return 64 * w + nth_bit(ties, random_below(rng, popcount(ties)))


@inline
def retire_all(counters: Array) -> None:
    for v in range(len(counters)):
        counters[v] = RETIRED
