"""The decorators of all compiled code.

    decorator     called from    may allocate or return arrays
    kernel        Python         yes
    hot_kernel    Python         no
    subroutine    kernels only   yes
    helper        kernels only   no
    inline        kernels only   no

Only the first two make machine code of their own and are cached, so the others cost less to
compile. All release the GIL, and none checks its indices unless NUMBA_BOUNDSCHECK=1 is set.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from mcpls.compiling.borrowing import borrowing
from mcpls.compiling.cache import numba_setting
from mcpls.compiling.callee import CalleeCompiler, KernelCompiler, without_literals
from mcpls.compiling.events import listen
from mcpls.compiling.forks import guard_forks
from mcpls.compiling.internals import CAN_FORCE_INLINING, USES_INTERNALS
from mcpls.compiling.storing import cached_dispatcher
from mcpls.support.errors import InputError

Array: TypeAlias = NDArray[Any]
Word: TypeAlias = Any  # a uint64; Numba turns uint64 mixed with a signed integer into a float
Record: TypeAlias = Any  # an item of a structured array; in compiled code its fields are attributes
as_int: Any = np.int64  # the cast to a kernel's int, typed so that mypy takes the result as an int
Function = TypeVar("Function", bound=Callable[..., Any])

_awaiting_compile: dict[object, Callable[[], None]] = {}  # the requests of `on_first_compile`


def kernel(function: Function) -> Function:
    """Compile a function that Python may call and that may allocate."""
    return cached_dispatcher(function, _options())


def hot_kernel(function: Function) -> Function:
    """Compile a function that Python may call, and that neither allocates nor returns arrays.

    References to its arrays are not counted, which would take most of the time of a tight loop.
    """
    options = _options(allocates=False)
    if USES_INTERNALS:
        return cached_dispatcher(function, options)
    return cached_dispatcher(borrowing(function, _options(is_inlined=True)), options)


def inline(function: Function) -> Function:
    """Compile a function into each kernel that calls it. It must not allocate or return arrays."""
    return _callee(function, allocates=False, is_inlined=True)


def helper(function: Function) -> Function:
    """Do what `inline` does, for a function that is too large to be copied to each call."""
    return _callee(function, allocates=False)


def subroutine(function: Function) -> Function:
    """Compile a function that may allocate and that only kernels call."""
    return _callee(function)


def by_weights(plain: Callable[..., Any], weighted: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function for kernels: `plain` if its first argument is None, and else `weighted`.

    The chosen one is inlined, and the other is not compiled. With `if weights is None`, Numba would
    compile both sides whenever there are weights.
    """

    def either(weights: Any, *others: Any) -> Any:
        raise NotImplementedError("only kernels can call this")

    @overload(either, _options(is_callee=True, allocates=False, is_inlined=True), strict=False)
    def choose(weights: Any, *others: Any) -> Any:
        return plain if weights == numba.none else weighted

    return either


def on_first_compile(notify: Callable[[], None]) -> Callable[[], None]:
    """Call `notify` once, when a kernel of mcpls has to be compiled.

    Loading a kernel from the cache does not count. Return a function that cancels the request.
    """
    key = object()
    _awaiting_compile[key] = notify

    def call_off() -> None:
        _awaiting_compile.pop(key, None)

    return call_off


def _notify_of_compile(details: Any) -> None:
    """Serve the requests of `on_first_compile` at one of Numba's compile events."""
    try:
        module = details["dispatcher"].py_func.__module__ or ""
    except (AttributeError, KeyError, TypeError):  # another Numba may describe the event otherwise
        return
    for key, notify in _awaiting_compile.copy().items():
        if module.startswith("mcpls.") and _awaiting_compile.pop(key, None):
            notify()


def _options(
    *, is_callee: bool = False, allocates: bool = True, is_inlined: bool = False
) -> dict[str, Any]:
    """Return Numba's options for a kind of function. The private ones change only the speed."""
    if numba_setting("DISABLE_JIT"):
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but the kernels of mcpls cannot run as plain Python; "
            "unset it, or set it to 0"
        )
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if is_inlined and CAN_FORCE_INLINING:
        options["forceinline"] = True
    if USES_INTERNALS:
        options |= {"no_cfunc_wrapper": True, "pipeline_class": KernelCompiler}
        if is_callee:
            options |= {"no_cpython_wrapper": True, "pipeline_class": CalleeCompiler}
        if not allocates:
            options["_nrt"] = False
    return options


def _callee(function: Function, *, allocates: bool = True, is_inlined: bool = False) -> Function:
    """Compile a function that only kernels call."""
    options = _options(is_callee=True, allocates=allocates, is_inlined=is_inlined)
    if USES_INTERNALS:
        return without_literals(numba.njit(**options)(function))
    return register_jitable(**options)(function)


listen("numba:compile", _notify_of_compile, lambda _: None)
guard_forks()
