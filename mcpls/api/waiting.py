"""Telling a person at a Python prompt or in a notebook why a call takes long."""

import sys
from contextlib import suppress
from functools import cache

from mcpls.algorithms.task import DEFAULT_TIME_LIMIT
from mcpls.compiling.jit import on_first_compile
from mcpls.graph.weights import Exact

NOTICEABLE_SECONDS = 1.0  # a shorter search needs no explanation
_NOTEBOOK_PACKAGES = ("ipykernel", "marimo")
_COMPILING = (
    "mcpls is compiling for this CPU, once for each part that you use (`mcpls compile` does all)"
)
_SEARCHING = (
    f"mcpls searches until it has a proof, for at most {DEFAULT_TIME_LIMIT:g} s "
    "(time_limit= sets another limit)"
)


@cache
def tell_when_compiling() -> None:
    """From now on, say so when the first kernel has to be compiled. Further calls do nothing."""
    on_first_compile(lambda: _tell_once(_COMPILING))


def tell_when_searching(value: Exact, bound: Exact, seconds: float) -> None:
    """Watch a search that was given no limit, and explain it once it becomes noticeable."""
    if seconds > NOTICEABLE_SECONDS:
        _tell_once(_SEARCHING)


@cache
def _tell_once(text: str) -> None:
    """Write a line to standard error, if a person is watching it."""
    from multiprocessing import parent_process

    if parent_process():
        return  # every worker of a pool would say the same
    stream = sys.stderr
    with suppress(AttributeError, OSError, ValueError):  # the stream may be missing or closed
        if stream.isatty() or type(stream).__module__.startswith(_NOTEBOOK_PACKAGES):
            stream.write(f"{text}\n")
            stream.flush()
