"""The decorators of all compiled code, and where its machine code is cached."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray
from platformdirs import user_cache_path

Array: TypeAlias = NDArray[Any]
Word: TypeAlias = Any  # a uint64; Numba turns uint64 mixed with a signed integer into a float
as_int: Any = np.int64  # in compiled code, every int is one
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python may call and that may allocate."""
    return _cached(function)


def hot_kernel(function: Function) -> Function:
    """Like `kernel`, without reference counting: it must not allocate or return arrays."""
    return _cached(function, _nrt=False)


def inline(function: Function) -> Function:
    """Compile a helper into the kernels that call it. It must not allocate or return arrays."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


def subroutine(function: Function) -> Function:
    """Compile a function that may allocate and that only kernels call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def on_first_compile(notify: Callable[[], None]) -> None:
    """Call `notify` once, if a kernel turns out not to be cached."""
    pending = [notify]

    class Listener(event.Listener):
        def on_start(self, started: event.Event) -> None:
            if pending and started.data["dispatcher"].py_func.__module__.startswith("mcpls"):
                pending.pop()()

        def on_end(self, ended: event.Event) -> None:
            pass

    event.register("numba:compile", Listener())


def _cached(function: Function, **options: bool) -> Function:
    folder = _cache_folder()
    # Numba reads this setting while decorating; other users of Numba keep their own.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return numba.njit(cache=bool(folder), **_OPTIONS, **options)(function)
    finally:
        numba.config.CACHE_DIR = previous


@cache
def _cache_folder() -> str:
    """A writable folder for this version of the kernels, or "" if there is none."""
    version = _source_hash()
    for find_base in (_user_cache, _private_temp):
        with suppress(OSError):
            folder = find_base() / f"kernels-{version}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return str(folder)
    return ""


def _user_cache() -> Path:
    chosen = os.environ.get("MCPLS_CACHE_DIR") or numba.config.CACHE_DIR
    return Path(chosen) if chosen else user_cache_path("mcpls")


def _private_temp() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir()) / f"mcpls-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != user:  # cached code is run, so nobody else may supply it
        raise PermissionError(folder)
    return folder


def _source_hash() -> str:
    # Numba does not notice that a callee in another file changed, nor that checks were turned on.
    digest = sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if b"mcpls.kernels" in source or path.parent.name == "kernels":
            digest.update(source)
    return digest.hexdigest()[:16]
