"""Having other processes compile parts of `mcpls.warmup`, which this one then finds cached."""

import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING

from mcpls.machine import core_count, python_command
from mcpls.problems import MCP

if TYPE_CHECKING:
    from mcpls.algorithms.task import Task

READING = ("mcpls.formats", "mcpls.suites", "mcpls.graph.matrix")
# What a search calls early on, unless its graph is small enough to need none of the later parts.
PIPELINE = tuple(
    f"mcpls.algorithms.{name}" for name in ("paper", "local", "reduce", "exact.orders")
)


@contextmanager
def compiling(parts: list[str]) -> Iterator[subprocess.Popen[bytes]]:
    """The process does not outlive the block."""
    with subprocess.Popen(
        python_command("mcpls.warmup", *parts),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def helping(modules: tuple[str, ...], parts: Callable[[], list[str]]) -> Iterator[None]:
    """Once a kernel of these modules has to be compiled, another core takes on `parts`."""
    from mcpls.kernels.cache import cache_folder
    from mcpls.kernels.jit import on_first_compile

    def start() -> None:
        if core_count() > 1 and cache_folder():
            with suppress(OSError):
                stack.enter_context(compiling(parts()))

    with ExitStack() as stack:
        stack.callback(on_first_compile(start, modules))
        yield


def later_parts(task: "Task") -> list[str]:
    """Those that a search may come to after its first ones."""
    from mcpls.algorithms.search.pipeline import has_few_conflicts
    from mcpls.graph import SparseGraph

    graph, prefix = task.graph, "weighted " * bool(task.weights)
    if isinstance(graph, SparseGraph) and task.problem == MCP:
        return [f"{prefix}proof"]
    if not isinstance(graph, SparseGraph) and not has_few_conflicts(graph.n, task.conflicts):
        return [f"{prefix}proof", *["penalties"] * (not prefix)]
    if prefix:
        return ["splitting", "weighted proof", "weighted evolution", "dynamic program"]
    on_lists, on_matrix = ["evolution", "covers", "dynamic program"], ["forcing", "penalties"]
    if isinstance(graph, SparseGraph):  # it may have no component that is small enough for a matrix
        return ["splitting", *on_lists, "proof", *on_matrix, "transversal"]
    return ["splitting", "proof", *on_lists, *on_matrix, "transversal"]
