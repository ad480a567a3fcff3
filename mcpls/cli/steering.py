"""The files of `--include`, `--exclude` and `--start`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from mcpls.cli.reading import show_notices

if TYPE_CHECKING:
    from mcpls.algorithms.task import Task
    from mcpls.compiling.jit import Array


@dataclass(frozen=True)
class Steering:
    """The path that each of the three options was given, or None."""

    include: str | None
    exclude: str | None
    start: str | None

    def check(self, files: tuple[str, ...], weights: str | None) -> None:
        """Refuse to read standard input twice."""
        own = [self.include, self.exclude, self.start]
        if "-" in own and ([*own, *files, weights].count("-") > 1 or len(files) > 1):
            raise click.UsageError("standard input can be read only once, and for one FILE")

    def read(self, task: "Task", encoding: str | None) -> "list[Array | None]":
        """Return the vertices to include, those to exclude, and the start."""
        from mcpls.io.solutions import open_solution, read_solution, read_vertex_list

        sets: list[Array | None] = []
        readers = (read_vertex_list, read_vertex_list, read_solution)
        for path, read in zip((self.include, self.exclude, self.start), readers, strict=True):
            file = None if path is None else open_solution(path, encoding)
            sets.append(read(file, task.graph, task.problem) if file else None)
            if file:
                show_notices(file.name, file.remarks)
        return sets
