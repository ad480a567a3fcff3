"""The decorators of all compiled code."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.extending import overload
from numpy.typing import NDArray

from mcpls.kernels.cache import attach_cache
from mcpls.kernels.callee import CalleeCompiler, KernelCompiler, without_literals

Array: TypeAlias = NDArray[Any]
Word: TypeAlias = Any  # a uint64; Numba turns uint64 mixed with a signed integer into a float
Record: TypeAlias = Any  # an item of a structured array; in compiled code its fields are attributes
as_int: Any = np.int64  # in compiled code, every int is one
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": KernelCompiler,
}
_CALLEE = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": CalleeCompiler}


def kernel(function: Function) -> Function:
    """Compile a function that Python may call and that may allocate."""
    return _cached(function)


def hot_kernel(function: Function) -> Function:
    """Like `kernel`, without reference counting: it must not allocate or return arrays."""
    return _cached(function, _nrt=False)


def inline(function: Function) -> Function:
    """Compile a helper into the kernels that call it. It must not allocate or return arrays."""
    return without_literals(numba.njit(forceinline=True, _nrt=False, **_CALLEE)(function))


def helper(function: Function) -> Function:
    """Like `inline`, for a function that is too large to be copied to each call."""
    return without_literals(numba.njit(_nrt=False, **_CALLEE)(function))


def subroutine(function: Function) -> Function:
    """Compile a function that may allocate and that only kernels call."""
    return without_literals(numba.njit(**_CALLEE)(function))


def by_weights(plain: Callable[..., Any], weighted: Callable[..., Any]) -> Callable[..., Any]:
    """An inlined helper that is `plain` if its first argument is None. The other is not compiled.

    Numba itself drops the side of `if weights is None` that is not taken only if they are None.
    """

    def either(weights: Any, *others: Any) -> Any:
        raise NotImplementedError("only kernels can call this")

    @overload(either, {"forceinline": True, "_nrt": False, **_CALLEE}, strict=False)
    def choose(weights: Any, *others: Any) -> Any:
        return plain if weights == numba.none else weighted

    return either


def on_first_compile(
    notify: Callable[[], None], modules: str | tuple[str, ...] = "mcpls"
) -> Callable[[], None]:
    """Call `notify` once, if a kernel of these is not cached. Returns how to call that off."""
    pending = [notify]

    class Listener(event.Listener):
        def on_start(self, started: event.Event) -> None:
            if pending and started.data["dispatcher"].py_func.__module__.startswith(modules):
                pending.pop()()

        def on_end(self, ended: event.Event) -> None:
            pass

    event.register("numba:compile", listener := Listener())
    return lambda: event.unregister("numba:compile", listener)


def _cached(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    attach_cache(dispatcher, function)
    return dispatcher
