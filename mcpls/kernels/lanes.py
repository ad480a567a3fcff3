"""Eight 64-bit words as one value inside a kernel, for the CPU's vector instructions.

Each word is a *lane*. `load` and `in_all_lanes` make such a value, and the operators
& | ^ ~ + * << >> work on each lane separately. Both operands must be such values.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from mcpls.kernels.vector_ir import splat, vector_at

WORDS = 8
_VECTOR = ir.VectorType(ir.IntType(64), WORDS)


class _LanesType(types.Type):
    """Numba's type for eight lanes."""

    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    """Tells Numba to represent eight lanes as an LLVM vector."""

    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def _define(operation: Any, instruction: str) -> None:
    """Compile a binary operator on lanes to the LLVM instruction of the given name."""

    @type_callable(operation)
    def result_type(context: Any) -> Any:
        return lambda a, b: _lanes if a == b == _lanes else None

    @lower_builtin(operation, _lanes, _lanes)
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args)


for _operations, _instruction in [
    ((operator.and_, operator.iand), "and_"),
    ((operator.or_, operator.ior), "or_"),
    ((operator.xor, operator.ixor), "xor"),
    ((operator.add,), "add"),
    ((operator.mul,), "mul"),
    ((operator.lshift,), "shl"),
    ((operator.rshift,), "lshr"),
]:
    for _operation in _operations:
        _define(_operation, _instruction)


@type_callable(operator.invert)
def _type_of_inversion(context: Any) -> Any:
    return lambda a: _lanes if a == _lanes else None


@lower_builtin(operator.invert, _lanes)
def _emit_inversion(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.xor(args[0], _VECTOR([-1] * WORDS))


@intrinsic
def in_all_lanes(typing: Any, word: Any) -> Any:
    """Return eight copies of a word."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return splat(builder, args[0], _VECTOR)

    return _lanes(types.uint64), emit


@intrinsic
def load(typing: Any, words: Any, start: Any) -> Any:
    """Return the eight words from flat index `start` of a contiguous array, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(vector_at(context, builder, words, args[0], args[1], _VECTOR), align=8)

    return _lanes(words, types.int64), emit


@intrinsic
def store(typing: Any, words: Any, start: Any, value: Any) -> Any:
    """Write eight lanes to a contiguous array, from flat index `start` on, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(
            args[2], vector_at(context, builder, words, args[0], args[1], _VECTOR), align=8
        )

    return types.void(words, types.int64, _lanes), emit


@intrinsic
def occupied(typing: Any, value: Any) -> Any:
    """Return a word whose bit i says whether lane i of `value` is not zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.icmp_unsigned("!=", args[0], _VECTOR(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(WORDS)), ir.IntType(64))

    return types.uint64(_lanes), emit


@intrinsic
def lane_counts(typing: Any, value: Any) -> Any:
    """Return the number of set bits in each lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(builder.module.declare_intrinsic("llvm.ctpop.v8i64", fnty=kind), args)

    return _lanes(_lanes), emit


@intrinsic
def lane_sum(typing: Any, value: Any) -> Any:
    """Return the sum of all lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(64), [_VECTOR])
        add_up = builder.module.declare_intrinsic("llvm.vector.reduce.add.v8i64", fnty=kind)
        return builder.call(add_up, args)

    return types.int64(_lanes), emit
