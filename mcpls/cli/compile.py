"""mcpls compile"""

import sys
from contextlib import ExitStack
from subprocess import Popen
from time import monotonic, sleep

import click

from mcpls.cli.ahead import compiling
from mcpls.cli.output import FAILED, notice
from mcpls.machine import available_memory, core_count
from mcpls.text import shorten

_PROCESS_BYTES = 500 << 20


@click.command("compile")
def compile_all() -> None:
    """Compile everything now, so that no later command has to.

    It uses all cores. The code is for this kind of CPU and this installation, and is kept in
    $MCPLS_CACHE_DIR, or else in the user's cache folder.
    """
    from mcpls.cli.progress import work_progress
    from mcpls.kernels.cache import keep_cache
    from mcpls.warmup import PARTS

    folder, start, waiting = keep_cache(), monotonic(), list(PARTS)
    running: dict[str, Popen[bytes]] = {}
    room = max(1, min(core_count(), available_memory() // _PROCESS_BYTES))
    with ExitStack() as stack, work_progress("parts", len(PARTS), len(PARTS)) as advance:
        while waiting or running:
            while waiting and len(running) < room:
                name = waiting.pop(0)
                running[name] = stack.enter_context(compiling([name]))
            sleep(0.05)
            for name in [name for name, process in running.items() if process.poll() is not None]:
                said = (process := running.pop(name)).communicate()[1].decode(errors="replace")
                if process.returncode:
                    cause = said.strip().rpartition("\n")[2] or f"status {process.returncode}"
                    notice(f"error: compiling the part '{name}' failed: {shorten(cause, 200)}")
                    sys.exit(FAILED)
                advance(1)
    click.echo(f"compiled in {monotonic() - start:.0f} s, into {folder}")
