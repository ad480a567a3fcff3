"""Turning the bytes of any file into text."""

from collections.abc import Sequence
from pathlib import Path

from mcpls.support.errors import InputError


def decode(data: bytes, file: object, encoding: str | None = None, errors: str = "strict") -> str:
    """Return the text of `file`, whose content is `data`. By default its encoding is detected."""
    encoding = encoding or detect_encoding(data, file)
    try:
        return data.decode(encoding, errors).lstrip("\ufeff")
    except LookupError:
        raise InputError(f"unknown encoding '{encoding}'; use a name such as cp1252") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"this is no {encoding} text; name its encoding with --encoding"
        raise InputError(cause, file, line) from None


def detect_encoding(data: bytes, file: object, among: Sequence[str] | None = None) -> str:
    """Return the encoding of `data` as chardet finds it, by default among all that it knows."""
    if is_plain(data):
        return "ascii"
    import chardet

    try:
        found = chardet.detect(
            data, max_bytes=len(data), include_encodings=among, prefer_superset=True
        )
    except ValueError as error:
        raise InputError(f"unknown encoding: {error}") from None
    if not found["encoding"]:
        cause = f"this is no text but {found['mime_type']}; if it is text, name its --encoding"
        raise InputError(cause, file)
    return found["encoding"]


def is_plain(data: bytes) -> bool:
    """Tell whether `data` is ASCII text, which needs no decoding.

    Most graphs are, and chardet would take longer to load than they take to read.
    """
    return data.isascii() and b"\0" not in data[:1024]  # as UTF-16 would have


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode(path.read_bytes(), path, encoding)
