"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a scratch file that becomes `path` only if the block ends without an error."""
    if path.exists() and not path.is_file():  # /dev/stdout or a pipe must not be replaced
        with path.open("wb") as stream:
            yield stream
        return
    real = path.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    scratch = real.with_name(f".{real.name}.{os.getpid()}.part")
    try:
        with scratch.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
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


def nearest_existing(path: Path) -> Path:
    """Return `path` if it exists, and else the closest folder above it that does."""
    return next(place for place in (path, *path.absolute().parents) if place.exists())
