"""`Lanes`: eight words of a bitset as one value, with the operators & | ^ ~ + * << >>."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from mcpls.kernels.vector_ir import splat, vector_at

WORDS = 8
_VECTOR = ir.VectorType(ir.IntType(64), WORDS)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def _define(operation: Any, instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: _lanes if a == b == _lanes else None)
    lower_builtin(operation, _lanes, _lanes)(
        lambda context, builder, signature, args: getattr(builder, instruction)(*args)
    )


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

type_callable(operator.invert)(lambda _: lambda a: _lanes if a == _lanes else None)
lower_builtin(operator.invert, _lanes)(
    lambda context, builder, signature, args: builder.xor(args[0], _VECTOR([-1] * WORDS))
)


@intrinsic
def in_all_lanes(typing: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return splat(builder, args[0], _VECTOR)

    return _lanes(types.uint64), emit


@intrinsic
def load(typing: Any, words: Any, start: Any) -> Any:
    """The eight words from flat index `start` of a contiguous array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(vector_at(context, builder, words, args[0], args[1], _VECTOR), align=8)

    return _lanes(words, types.int64), emit


@intrinsic
def store(typing: Any, words: Any, start: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(
            args[2], vector_at(context, builder, words, args[0], args[1], _VECTOR), align=8
        )

    return types.void(words, types.int64, _lanes), emit


@intrinsic
def occupied(typing: Any, value: Any) -> Any:
    """Bit i says whether word i is not zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.icmp_unsigned("!=", args[0], _VECTOR(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(WORDS)), ir.IntType(64))

    return types.uint64(_lanes), emit
