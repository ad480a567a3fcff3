"""Saving a kernel's machine code and loading it again, with or without Numba's private names.

Either way, a cache that is damaged is rebuilt, one that cannot be written is done without, and a
process waits for another that is compiling the same kernel.

Numba numbers its files without a lock, so two processes that save at once can swap their code.
Locks make that rare, but not every file system has them. What is loaded is therefore checked to be
for the types that were asked for.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba

from mcpls.compiling.cache import module_folder, numba_setting
from mcpls.compiling.clock import CLOCK
from mcpls.compiling.internals import USES_INTERNALS, internal_class
from mcpls.support.locks import advisory_lock

_SAVE_SECONDS = 5  # the longest wait for another process that is saving a kernel
_CLAIM_SECONDS = 30  # the longest wait for another process that is compiling the same kernel
_FunctionCache: Any = internal_class("numba.core.caching:FunctionCache")
# Two threads must not take a file's lock and Numba's own in opposite orders.
_one_thread = threading.RLock()
_changing_setting = threading.Lock()


def cached_dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return `function` as Numba compiles it with `options`, with a cache if there can be one."""
    folder = module_folder(function.__code__.co_filename)
    attempt = _with_own_cache if USES_INTERNALS else _with_public_cache
    if folder:
        with suppress(OSError, RuntimeError):
            dispatcher = attempt(function, options, folder)
            if dispatcher:
                return dispatcher
    return numba.njit(**options)(function)


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """Point Numba at `folder` only for the moment, so that its other users keep their setting."""
    with _changing_setting:
        previous = numba_setting("CACHE_DIR")
        numba.config.CACHE_DIR = str(folder)
        try:
            yield
        finally:
            numba.config.CACHE_DIR = previous


def _with_own_cache(function: Callable[..., Any], options: dict[str, Any], folder: Path) -> Any:
    """Return a kernel with a `_ForgivingCache` in `folder`, or None if Numba will not use that."""
    with _caching_in(folder):
        cache = _ForgivingCache(function)
    if not Path(cache.cache_path).is_relative_to(folder):
        return None
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = cache
    return dispatcher


class _ForgivingCache(_FunctionCache):
    """Numba's cache of one kernel, with locks, and with any failure treated as a miss."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._kernel_name = function.__name__
        self._claim = ExitStack()  # holds a lock from a miss until the code is saved

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the code for these types, waiting for a process that is compiling it, or None.

        After None, other processes wait for this one until it calls `save_overload`.
        """
        code = self._load(signature, context)
        if code is None:
            self._claim.close()
            name = sha256(f"{self._kernel_name}{signature}".encode()).hexdigest()[:16]
            lock = advisory_lock(Path(self.cache_path, f".{name}.lock"), _CLAIM_SECONDS)
            self._claim.enter_context(lock)
            code = self._load(signature, context)
            if code is not None:
                self._claim.close()
        return code

    def save_overload(self, signature: Any, code: Any) -> None:
        lock = advisory_lock(Path(self.cache_path, ".lock"), _SAVE_SECONDS)
        with self._claim, suppress(Exception), lock:
            super().save_overload(signature, code)

    def _load(self, signature: Any, context: Any) -> Any:
        """Return the code for these types, or None. A damaged or wrong entry clears the cache."""
        with suppress(Exception):  # a damaged pickle fails in any way
            code = super().load_overload(signature, context)
            if code is None or code.signature.args == signature:
                return code
        with suppress(OSError):
            self.flush()
        return None


def _with_public_cache(function: Callable[..., Any], options: dict[str, Any], folder: Path) -> Any:
    """Return a kernel with Numba's own cache in `folder`, or None if Numba will not use that."""
    # With a folder of its own, a kernel can be cleared without knowing how Numba names its files.
    folder = folder / function.__name__
    folder.mkdir(exist_ok=True)
    with _caching_in(folder):
        dispatcher = numba.njit(cache=True, **options)(function)
    # If Numba cannot use the folder it turns to the package's, where its code would go stale.
    place = getattr(getattr(dispatcher, "stats", None), "cache_path", None)
    if not place or not Path(place).is_relative_to(folder):
        return None
    if hasattr(dispatcher, "compile"):
        dispatcher.compile = _GuardedCompile(dispatcher, folder)
    return dispatcher


class _GuardedCompile:
    """A stand-in for a dispatcher's method `compile`, which loads, or else compiles and saves."""

    def __init__(self, dispatcher: Any, folder: Path) -> None:
        self._dispatcher = dispatcher
        self._compile = dispatcher.compile
        self._folder = folder

    def __call__(self, signature: Any) -> Any:
        if isinstance(signature, tuple) and not self._has(signature):
            with CLOCK.stopped(), _one_thread:
                self._obtain(signature)
        return self._compile(signature)

    def _has(self, signature: tuple[Any, ...]) -> bool:
        return signature in self._dispatcher.signatures

    def _obtain(self, signature: tuple[Any, ...]) -> None:
        """Load or compile the code for these types. If that fails, clear the cache and retry."""
        with advisory_lock(self._folder.with_suffix(".lock"), _CLAIM_SECONDS):
            has_failed = not self._attempt(signature)
        if self._has(signature):
            return  # if anything failed, it was the saving
        with suppress(OSError):
            for path in list(self._folder.rglob("*")):
                if path.is_file():
                    path.unlink(missing_ok=True)
            if not has_failed:  # it loaded code for other types, which it may now have twice
                self._dispatcher.recompile()
        self._attempt(signature)

    def _attempt(self, signature: tuple[Any, ...]) -> bool:
        """Call Numba's `compile`, and return False if its cache raised an error."""
        try:
            self._compile(signature)
        except numba.NumbaError:
            raise  # the fault is in the kernel, not in its cache
        except Exception:  # a damaged pickle fails in any way
            return False
        return True
