"""Telling the user that a command is waiting for Numba to compile."""

import sys
from functools import cache

from mcpls.cli.output import notice


@cache
def announce_compiling() -> None:
    """Say that compiling has begun. Only the first call prints anything."""
    notice("compiling for this CPU, once for each part that you use (`mcpls compile` does all)")


@cache
def watch_for_compiling() -> None:
    """Arrange for a notice if this process has to compile, and for a ticking line in a terminal."""
    from mcpls.cli.progress import show_compiling
    from mcpls.compiling.jit import on_first_compile

    on_first_compile(announce_compiling)
    if sys.stderr.isatty():
        on_first_compile(show_compiling)
