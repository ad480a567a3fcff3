"""`mcpls compile`, which fills the cache of machine code."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from subprocess import Popen
from tempfile import TemporaryFile
from time import monotonic, sleep
from typing import IO

import click

from mcpls.api.parts import WARMUP
from mcpls.cli.output import FAILED, notice
from mcpls.compiling.ahead import PROCESS_BYTES, compiling
from mcpls.support.machine import available_memory, core_count
from mcpls.support.text import shorten


@click.command("compile")
def compile_all() -> None:
    """Compile everything now, so that no later command has to.

    It uses all cores. The code is for this kind of CPU and this installation, and is kept in
    $MCPLS_CACHE_DIR, or else in the user's cache folder.
    """
    from mcpls.api.warmup import PARTS
    from mcpls.cli.progress import work_progress
    from mcpls.compiling.cache import keep_cache
    from mcpls.compiling.internals import TESTED_VERSIONS, USES_INTERNALS

    if TESTED_VERSIONS and not USES_INTERNALS:
        notice(
            "this Numba is not one that mcpls was tested with, so compiling takes about twice as "
            f"long; to avoid that, run: pip install numba=={TESTED_VERSIONS[-1]}"
        )
    folder = keep_cache()
    start = monotonic()
    with work_progress("parts", len(PARTS), len(PARTS)) as advance:
        _compile_parts(list(PARTS), on_done=lambda: advance(1))
    click.echo(f"compiled in {monotonic() - start:.0f} s, into {folder}")


def _compile_parts(waiting: list[str], on_done: Callable[[], None]) -> None:
    """Compile each part in a process of its own, as many at a time as cores and memory allow."""
    most_processes = max(1, min(core_count(), available_memory() // PROCESS_BYTES))
    running: dict[str, tuple[Popen[bytes], IO[bytes]]] = {}
    with ExitStack() as stack:
        while waiting or running:
            while waiting and len(running) < most_processes:
                name = waiting.pop(0)
                errors: IO[bytes] = stack.enter_context(TemporaryFile())
                process = stack.enter_context(compiling(WARMUP, [name], errors))
                running[name] = process, errors
            sleep(0.05)
            for name, (process, errors) in list(running.items()):
                if process.poll() is None:
                    continue
                if process.returncode:
                    cause = shorten(_last_line(errors) or f"status {process.returncode}", 200)
                    notice(f"error: compiling the part '{name}' failed: {cause}")
                    sys.exit(FAILED)
                del running[name]
                on_done()


def _last_line(stream: IO[bytes]) -> str:
    stream.seek(0)
    return stream.read().decode(errors="replace").strip().rpartition("\n")[2]
