"""What all commands share: exit statuses, and notices and progress on standard error."""

import os
import sys
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mcpls.errors import InputError
from mcpls.files import nearest_existing
from mcpls.problems import PROBLEMS

if TYPE_CHECKING:
    from mcpls.graph import Graph

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
PATH = click.Path(path_type=Path)
PROBLEM = click.Choice(PROBLEMS, case_sensitive=False)

format_option = click.option(
    "--format",
    metavar="F",
    help="dimacs, dimacs-binary, pace, metis, mtx, edges or names.  [default: by content]",
)
truncated_option = click.option(
    "--allow-truncated", is_flag=True, help="Go on if the file has fewer edges than it promises."
)


def notice(text: str) -> None:
    print(text, file=sys.stderr)  # not click.echo: a progress bar may have redirected the stream


@cache
def announce_compiling() -> None:
    notice("compiling for this CPU, once for each part of mcpls that you use")


def watch_for_compiling() -> None:
    from mcpls.kernels.jit import on_first_compile

    on_first_compile(announce_compiling)


def read_graph(file: str, format: str | None, allow_truncated: bool) -> "Graph":
    from mcpls.formats import read

    watch_for_compiling()
    graph = read(file, format, allow_truncated=allow_truncated)
    if graph.notices:
        notice(f"{graph.name}: {'; '.join(graph.notices)}")
    return graph


def check_writable(path: Path) -> None:
    """Find out before a long search, not after it."""
    existing = nearest_existing(path)
    if existing.is_dir() == (existing == path):
        raise InputError("is a folder" if existing == path else f"{existing} is no folder", path)
    if not os.access(existing, os.W_OK):
        raise InputError("permission denied", path)
