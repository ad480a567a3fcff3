"""Keeping reference counting out of hot kernels, through Numba's public interface alone.

Numba counts a reference to each array that a function is given, and to each array inside a tuple,
with an atomic instruction. It removes only some of these again, and the rest take most of the time
of a loop that calls a small helper. An array without an owner, as `numba.carray` makes, is not
counted. So a hot kernel is entered through a function that passes on its arrays without their
owners. That is safe because its caller keeps them alive, and it neither stores nor returns any.
"""

import inspect
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable


def borrowing(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    """Return a function that calls `function` with arrays whose references are not counted.

    The caller compiles the result in the place of `function`, which is compiled with `options`.
    """
    if function.__closure__:  # Numba must see its cells, to tell its variants apart in the cache
        return function
    names = list(inspect.signature(function).parameters)
    arguments = ", ".join(f"_borrowed({name})" for name in names)
    # Numba caches a function by its file, line and name. A closure over `function` would get
    # another key in each process, so the entry is written out as if it stood in the same place.
    source = f"def {function.__name__}({', '.join(names)}): return _body({arguments})"
    source = "\n" * (function.__code__.co_firstlineno - 1) + source
    scope: dict[str, Any] = {"__name__": function.__module__, "_borrowed": _borrowed}
    exec(compile(source, function.__code__.co_filename, "exec"), scope)
    entry = scope[function.__name__]
    entry.__defaults__, entry.__doc__ = function.__defaults__, function.__doc__
    function.__qualname__ += "_body"  # so that the two never have one symbol in cached code
    scope["_body"] = register_jitable(**options)(function)
    return entry


@intrinsic
def _borrowed(typing_context: Any, kind: Any) -> Any:
    """Return the argument with no owner for any array in it, however deeply nested in tuples."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _without_owners(context, builder, kind, args[0])

    return kind(kind), generate


def _without_owners(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        array = cgutils.create_struct_proxy(kind)(context, builder, value)
        array.meminfo = array.meminfo.type(None)
        return array._getvalue()
    if isinstance(kind, types.BaseTuple):
        for index, item_kind in enumerate(kind):
            item = builder.extract_value(value, index)
            item = _without_owners(context, builder, item_kind, item)
            value = builder.insert_value(value, item, index)
        return value
    context.nrt.incref(builder, kind, value)  # a result is a new reference, if its kind has any
    return value
