"""The files of `--include`, `--exclude` and `--start`."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mcpls.cli.output import notice
from mcpls.support.errors import InputError

if TYPE_CHECKING:
    from mcpls.algorithms.task import Task
    from mcpls.api.constraints import Restriction
    from mcpls.compiling.jit import Array

_SOLUTION_LINE = re.compile(r"s\s+(cqu|vc\s+\d+)\s+\d+")  # of DIMACS or of PACE
_ID = re.compile(r'"([^"]*)"|([^\s,;]+)')


@dataclass(frozen=True)
class Steering:
    """The path that each of the three options was given, or None."""

    include: str | None
    exclude: str | None
    start: str | None

    def __bool__(self) -> bool:
        return (self.include, self.exclude, self.start) != (None, None, None)

    def check(self, files: tuple[str, ...], weights: str | None, output: Path | None) -> None:
        """Refuse to read standard input twice, or to overwrite a list other than the start."""
        own = [self.include, self.exclude, self.start]
        if "-" in own and ([*own, *files, weights].count("-") > 1 or len(files) > 1):
            raise click.UsageError("standard input can be read only once, and for one FILE")
        for path in (self.include, self.exclude):
            if (
                path
                and output
                and output.exists()
                and Path(path).exists()
                and output.samefile(path)
            ):
                raise InputError("the solution would overwrite this list of vertices", output)

    def read(self, task: "Task") -> tuple["Restriction | None", "Array | None"]:
        """Return the restriction and the start that the files describe for this task."""
        from mcpls.api.constraints import restrict

        include = None if self.include is None else _read_list(self.include, task)
        exclude = None if self.exclude is None else _read_list(self.exclude, task)
        start = None if self.start is None else _read_solution(self.start, task)
        return restrict(task, include, exclude), start


def _read_list(path: str, task: "Task") -> "Array":
    """Return the vertices of a saved solution, or of a list of ids that is taken as it stands.

    The reader of solutions settles doubts, such as whether a first number is the size, by what
    makes a valid set. These lists need not be one.
    """
    import numpy as np

    from mcpls.formats.build import index_by_id
    from mcpls.formats.source import load_bytes
    from mcpls.support.text import decode, narrow, shorten

    lines = [line.strip() for line in decode(narrow(load_bytes(path), path)).splitlines()]
    if path != "-" and any(map(_SOLUTION_LINE.fullmatch, lines)):
        return _read_solution(path, task)
    index, words = index_by_id(task.graph.labels), []
    for number, line in enumerate(lines, 1):
        if line in index:  # a name may hold spaces or commas
            words.append(line)
        elif not line.startswith(("#", "%")):
            for quoted, bare in _ID.findall(line):
                words.append(quoted or bare)
                if words[-1] not in index:
                    cause = f"'{shorten(words[-1])}' is no vertex of {task.graph.name}"
                    raise InputError(cause, path, number)
    if len(words) > 2 and set(words) <= {"0", "1"}:
        raise InputError("list the ids of the vertices, not a 0 or 1 for each", path)
    return np.array(sorted({index[word] for word in words}), np.int64)


def _read_solution(path: str, task: "Task") -> "Array":
    from mcpls.formats.solutions import read_solution

    given = read_solution(path, task.graph, task.problem)
    for text in given.notices:
        notice(f"{path}: {text}")
    return given.vertices
