"""The one rule for writing: no command destroys what is not its own.

- A file that the user names may be replaced, unless the command reads it. See `check_output`.
- A file whose name mcpls chooses is replaced only if mcpls wrote it. See `require_own`.
- A file is replaced whole or not at all, and keeps its permissions. A stream, such as standard
  output, is added to. See `replacing`.
"""

import filecmp
import os
import re
import shutil
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from mcpls.support.errors import InputError

STANDARD_STREAM = "-"  # as a path, it is standard input or standard output
_SCRATCH = re.compile(r"\.(.+)\.\d+\.part")


def check_output(path: Path, inputs: Iterable[str | Path | None] = ()) -> None:
    """Raise an `InputError` if `path` is one of the command's `inputs`, or cannot be written.

    Commands call this first, so that a long search does not end in a result that cannot be saved.
    """
    if str(path) == STANDARD_STREAM:
        return
    for source in filter(None, inputs):
        if path.is_file() and _is_same_file(path, 0 if source == STANDARD_STREAM else source):
            raise InputError("the output would overwrite this input; name another file", path)
    if _descriptor_of(path) is not None:
        return
    existing = nearest_existing(path)
    if existing == path and existing.is_dir():
        raise InputError("is a folder", path)
    if existing != path and not existing.is_dir():
        raise InputError(f"{existing} is no folder", path)
    if not os.access(existing, os.W_OK):
        raise InputError("permission denied", path)


def require_own(path: Path, is_own: Callable[[Path], bool] = lambda _: False) -> None:
    """Raise an `InputError` if something is at `path` that `is_own` does not vouch for."""
    if os.path.lexists(path) and not (path.is_file() and is_own(path)):
        raise InputError(
            "this exists already, and would be overwritten; move it, or name another folder", path
        )


def set_aside(path: Path) -> Path:
    """Give a file that is in the way a name that is free, and return that."""
    names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))


@contextmanager
def replacing(path: Path, only_if_equal: bool = False) -> Iterator[BinaryIO]:
    """Open a scratch file that becomes `path` only if the block ends without an error.

    With `only_if_equal`, a file at `path` counts as mcpls's own only if it has the new content.
    """
    if str(path) == STANDARD_STREAM:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.flush()
        return
    descriptor = _descriptor_of(path)
    if descriptor is not None or (path.exists() and not path.is_file()):
        sys.stdout.flush()
        # Opening the path again would empty the file that the shell has redirected a stream to.
        with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
            yield stream
        return
    real = path.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    scratch = real.with_name(f".{real.name}.{os.getpid()}.part")
    try:
        with scratch.open("wb") as stream:
            if real.exists():  # before any content is written, since the file may be private
                _copy_permissions(real, scratch)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if only_if_equal:
            require_own(path, lambda old: filecmp.cmp(old, scratch, shallow=False))
        scratch.replace(real)
    except OSError as error:
        if error.errno and error.filename in (None, str(scratch)):
            error.filename = str(path)
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write `text` to `path` as UTF-8, whole or not at all."""
    with replacing(path) as stream:
        stream.write(text.encode(errors="replace"))


def remove_scratch(folder: Path, names: Collection[str]) -> None:
    """Delete the scratch files that a killed process left while it wrote files of these `names`."""
    for path in folder.iterdir():
        scratch = _SCRATCH.fullmatch(path.name)
        if scratch and scratch[1] in names:
            path.unlink()


def nearest_existing(path: Path) -> Path:
    """Return `path` if it exists, and else the closest folder above it that does."""
    return next(place for place in (path, *path.absolute().parents) if place.exists())


def _descriptor_of(path: Path) -> int | None:
    """Return the open descriptor that `path` leads to, as /dev/stdout and /dev/fd/3 do, or None."""
    if path.name.isdecimal() and _is_same_file(path.parent, "/dev/fd"):
        return int(path.name)
    return next((descriptor for descriptor in (1, 2) if _is_same_file(path, descriptor)), None)


def _is_same_file(path: Path, other: str | Path | int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.stat(other))
    except OSError:
        return False


def _copy_permissions(source: Path, target: Path) -> None:
    if hasattr(os, "chown"):
        status = source.stat()
        with suppress(OSError):  # only some users may choose the group, and only root the owner
            os.chown(target, -1, status.st_gid)
            os.chown(target, status.st_uid, -1)
    with suppress(OSError):  # some file systems have no modes
        shutil.copymode(source, target)
