"""Compiling kernels in another process, so that this one finds them in the cache.

A *part* is a named group of kernels. What the parts are is the caller's business: it names a module
whose function `main` compiles them.

Numba is imported only inside functions here, since every command imports this module.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from time import sleep
from typing import IO

from mcpls.support.locks import Lock, advisory_lock
from mcpls.support.machine import available_memory, core_count, python_command

PROCESS_BYTES = 500 << 20  # the most that a process needs for compiling
_MARKER = "MCPLS_COMPILING_AHEAD"  # in the environment of such a process, which starts no other
_POLL_SECONDS = 0.1


@contextmanager
def compiling(
    module: str, parts: list[str], errors: IO[bytes] | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    """Compile the `parts` of `module` in a process that outlives neither the block nor this one.

    Its standard error goes to the file `errors`, if one is given. It shares no pipe with this
    process, so it cannot block, nor keep a reader of our output waiting.
    """
    parent = os.getpid()
    process = subprocess.Popen(
        python_command(__name__, parent, module, *parts),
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
def compiling_ahead(module: str, parts: Callable[[], list[str]]) -> Iterator[None]:
    """Compile `parts()` of `module` in another process, once the block has to compile a kernel.

    `parts` is called in the thread that compiles, and the process ends with the block. None starts
    if it could not help, or if one is already compiling the same parts into the same cache.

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
        # A thread that was started in the block may still be compiling after its end.
        with lock, suppress(OSError):
            if names and not has_ended:
                _start_unless_running(module, names, stack)

    call_off = on_first_compile(start)
    try:
        yield
    finally:
        call_off()
        with lock:
            has_ended = True
        stack.close()


def _can_help() -> bool:
    """Tell whether a second Python process can be started, and has a core and memory to use."""
    # In a frozen or embedded Python, the executable is the application, and would start anew.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if not is_python or getattr(sys, "frozen", False) or _MARKER in os.environ:
        return False
    return core_count() > 1 and available_memory() > 2 * PROCESS_BYTES


def _start_unless_running(module: str, parts: list[str], stack: ExitStack) -> None:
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
    process = stack.enter_context(compiling(module, parts))
    # A search may go on for hours after the process has ended, which would be a zombie.
    threading.Thread(target=process.wait, daemon=True).start()


def main(parent: str, module: str, *parts: str) -> None:
    """Compile `parts`, in the process that `compiling` starts."""
    threading.Thread(target=_exit_with, args=[int(parent)], daemon=True).start()
    import_module(module).main(*parts)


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
