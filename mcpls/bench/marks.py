"""The *mark* of a solver's code: a hash of all its files, which a row stores as its `code_id`.

A solver can be edited or rebuilt while `bench` runs. So the worker looks at its files before and
after each run, and does not rely on the hashes that were taken for the plan.
"""

import socket
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from hashlib import file_digest, sha256
from pathlib import Path
from time import time_ns

from mcpls.bench.ids import make_id
from mcpls.compiling.source_hash import hash_of_folders

Stamp = tuple[tuple[int, ...], ...]  # changes whenever a file does, and is quick to take
_digests: dict["Part", tuple[Stamp, str]] = {}  # a part is hashed again if its stamp changes


@dataclass(frozen=True)
class Part:
    """A file of a solver's code, or those files in a folder that have one of `suffixes`."""

    path: Path
    suffixes: tuple[str, ...] = ("",)

    def files(self) -> list[Path]:
        if not self.path.is_dir():
            return [self.path]
        return [file for file in sorted(self.path.rglob("*")) if self._counts(file)]

    def stamp(self) -> Stamp:
        """Return the time of the last change, the size and the inode of each file."""
        stamps = []
        for file in self.files():
            with suppress(OSError):
                status = file.stat()
                stamps.append((status.st_ctime_ns, status.st_size, status.st_ino))
        return tuple(stamps)

    def digest(self) -> str:
        """Return a hash of the files' bytes."""
        digest = sha256()
        for file in self.files():
            with suppress(OSError), file.open("rb") as stream:
                digest.update(file_digest(stream, "sha256").digest())
        return digest.hexdigest()[:16]

    def _counts(self, file: Path) -> bool:
        inner = file.relative_to(self.path).parts
        is_hidden = any(part.startswith((".", "__pycache__")) for part in inner)
        return file.name.endswith(self.suffixes) and not is_hidden and file.is_file()


@dataclass(frozen=True)
class State:
    """A solver's code at one moment. Two states are equal if no file was touched between them."""

    mark: str
    stamps: tuple[Stamp, ...] = ()


class Code:
    """The code behind an entrant, as it was when the benchmark was planned."""

    def __init__(self, parts: dict[str, Part], is_own_search: bool = False) -> None:
        """Hash `parts`, which are given by names that do not depend on the machine.

        `is_own_search` is for `anytime` and `exact`, whose code is that of mcpls.
        """
        self._parts = parts
        self._is_own_search = is_own_search
        self._host, self._planned_at = socket.gethostname(), time_ns()
        self.hashes = {name: part.digest() for name, part in parts.items()}
        if is_own_search:
            self.hashes = {"mcpls": _hash_of_searches()}
        self.mark = _mark(self.hashes.values()) if self.hashes else ""

    def state(self) -> State:
        """Return the mark and the stamps of the code as it is now."""
        if self._is_own_search:  # a process keeps the code that it has imported
            return State(_mark([_hash_of_searches()]))
        if not self._parts:
            return State(self.mark)
        stamps = {name: part.stamp() for name, part in self._parts.items()}
        digests = [self._digest_now(name, stamp) for name, stamp in stamps.items()]
        return State(_mark(digests), tuple(stamps.values()))

    def _digest_now(self, name: str, stamp: Stamp) -> str:
        # Another machine may have its own build at this path, or none. Only an edit counts there.
        is_edited = any(changed_at > self._planned_at for changed_at, *_ in stamp)
        if socket.gethostname() != self._host and not is_edited:
            return self.hashes[name]
        part = self._parts[name]
        if part not in _digests or _digests[part][0] != stamp:
            _digests[part] = stamp, part.digest()
        return _digests[part][1]


def _hash_of_searches() -> str:
    return hash_of_folders("algorithms", "compiling", "graph", "kernels")


def _mark(digests: Iterable[str]) -> str:
    return make_id("c", *sorted(digests))
