"""Compiling kernels in other processes, so that this one finds them in the cache.

A *part* is a named group of kernels, a key of `mcpls.api.warmup.PARTS`.

Numba is imported only inside functions here, since every command imports this module.
"""

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from time import sleep
from typing import IO

from mcpls.support.locks import Lock, advisory_lock
from mcpls.support.machine import available_memory, core_count, python_command

PROCESS_BYTES = 500 << 20  # the most that a process needs for compiling
# Parts that are named neither after a stage nor after a kind of worker.
TREE_SEARCH, LIFTING = "tree search", "crowns and lifting"
READING = ("mcpls.formats", "mcpls.suites", "mcpls.graph")  # the modules that load a graph
_MARKER = "MCPLS_COMPILING_AHEAD"  # in the environment of such a process, which starts no other
_POLL_SECONDS = 0.1
_NOTEBOOK_PACKAGES = ("ipykernel", "marimo")
# For each part that `anticipating` has begun, closing this stack ends its process.
_anticipated: dict[str, ExitStack] = {}


def warmup_key(name: str, is_weighted: bool) -> str:
    """Return the name of a part that exists with and without weights."""
    return f"weighted {name}" if is_weighted else name


@contextmanager
def compiling(
    parts: list[str], errors: IO[bytes] | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    """Compile `parts` in a process that outlives neither the block nor this process.

    Its standard error goes to the file `errors`, if one is given. It shares no pipe with this
    process, so it cannot block, nor keep a reader of our output waiting.
    """
    parent = os.getpid()
    process = subprocess.Popen(
        python_command("mcpls.compiling.ahead", parent, *parts),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors or subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", _MARKER: "1"},
    )
    try:
        yield process
    finally:
        if os.getpid() == parent:  # a forked child leaves the block too
            process.kill()
            process.wait()


@contextmanager
def helping(modules: tuple[str, ...], parts: Callable[[], list[str]]) -> Iterator[None]:
    """Compile `parts()` in another process, if the block has to compile a kernel of `modules`.

    `modules` holds prefixes of module names. `parts` is called in the thread that compiles, and the
    process ends with the block. None starts if it could not help, or if one is already compiling
    the same parts into the same cache.

    Any thread may use this, and it costs next to nothing if all kernels are cached.
    """
    from mcpls.compiling.jit import on_first_compile

    owner = os.getpid()
    stack = ExitStack()
    lock = threading.Lock()
    has_ended = False

    def start() -> None:
        if os.getpid() != owner or not _can_help():
            return
        names = parts()
        for part in set(_anticipated) - set(names[:1]):  # the core is needed for another part
            _anticipated[part].close()
        # A thread that was started in the block may still be compiling after its end.
        with lock, suppress(OSError):
            if names and not has_ended:
                _start_unless_running(names, stack)

    call_off = on_first_compile(start, modules)
    try:
        yield
    finally:
        call_off()
        with lock:
            has_ended = True
        stack.close()


@contextmanager
def anticipating(modules: tuple[str, ...], part: str) -> Iterator[None]:
    """Do what `helping` does, for a part that a later search will probably need.

    The process goes on after the block. It ends early if a search wants another part first.
    """
    from mcpls.compiling.jit import on_first_compile

    def start() -> None:
        if part not in _anticipated and _can_help():
            stack = _anticipated[part] = ExitStack()
            atexit.register(stack.close)
            with suppress(OSError):
                _start_unless_running([part], stack)

    call_off = on_first_compile(start, modules)
    try:
        yield
    finally:
        call_off()


def _can_help() -> bool:
    """Tell whether a second Python process can be started, and has a core and memory to use."""
    # In a frozen or embedded Python, the executable is the application, and would start anew.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if not is_python or getattr(sys, "frozen", False) or _MARKER in os.environ:
        return False
    return core_count() > 1 and available_memory() > 2 * PROCESS_BYTES


def _start_unless_running(parts: list[str], stack: ExitStack) -> None:
    """Compile `parts` in a process that ends with `stack`, unless one is compiling them already.

    Otherwise each worker of a process pool would start its own.
    """
    from mcpls.compiling.cache import cache_folder

    folder = cache_folder()
    if folder is None:
        return
    name = sha256(repr(parts).encode()).hexdigest()[:16]
    lock = stack.enter_context(advisory_lock(folder / f".{name}.lock", seconds=0))
    if lock is Lock.BUSY:
        return
    process = stack.enter_context(compiling(parts))
    # A search may go on for hours after the process has ended, which would be a zombie.
    threading.Thread(target=process.wait, daemon=True).start()


@cache
def tell_when_compiling() -> None:
    """From now on, say so when the first kernel has to be compiled, if a person is watching.

    The line goes to standard error, once in a process. Further calls do nothing.
    """
    from mcpls.compiling.jit import on_first_compile

    on_first_compile(_tell_watching_person)


def _tell_watching_person() -> None:
    from multiprocessing import parent_process

    if parent_process():
        return  # every worker of a pool would say the same
    stream = sys.stderr
    with suppress(AttributeError, OSError, ValueError):  # the stream may be missing or closed
        if stream.isatty() or type(stream).__module__.startswith(_NOTEBOOK_PACKAGES):
            stream.write(
                "mcpls is compiling for this CPU, once for each part that you use "
                "(`mcpls compile` does all)\n"
            )
            stream.flush()


def main(parent: str, *parts: str) -> None:
    """Compile `parts`, in the process that `compiling` starts."""
    threading.Thread(target=_exit_with, args=[int(parent)], daemon=True).start()
    from mcpls.api import warmup

    warmup.main(*parts)


def _exit_with(parent: int) -> None:
    """End this process when its parent is gone.

    The end of a pipe would not show that while forks of the parent live, and Linux's signal for it
    comes as soon as the thread that started this process ends.
    """
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            sleep(_POLL_SECONDS)
    os._exit(1)
