"""Decoding the text of files, and wording numbers and lists for messages.

Text may have a byte-order mark, and be in UTF-8, UTF-16, UTF-32 or a legacy code page.
"""

import codecs
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mcpls.support.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
LEGACY_ENCODING = "cp1252"
# Latin-1 fills the five gaps of the code page, so that distinct names stay distinct.
_LEGACY_LETTERS = [bytes([b]).decode(LEGACY_ENCODING, "ignore") or chr(b) for b in range(256)]


def narrow(data: bytes, file: object) -> bytes:
    """Return `data` without a byte-order mark, and as UTF-8 if it was UTF-16 or UTF-32.

    The result is in an encoding that extends ASCII. `file` is named in an error.
    """
    encoding = _wide_encoding(data)
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(f"broken {encoding.upper()} text; is it cut short?", file) from error
    while data.startswith(codecs.BOM_UTF8):
        data = data[len(codecs.BOM_UTF8) :]
    return data


def decode(data: bytes) -> str:
    """Decode the result of `narrow` as UTF-8 or, failing that, as Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1").translate(_LEGACY_LETTERS)


def read_text(path: Path) -> str:
    return decode(narrow(path.read_bytes(), path))


def shorten(text: str, width: int = 40) -> str:
    """Return `text` as one printable line of at most `width` characters, to quote in a message."""
    printable = "".join(c if c.isprintable() or c.isspace() else "?" for c in text[:400])
    words = " ".join(printable.split())
    return words if len(words) <= width else words[: width - 3] + "..."


def _wide_encoding(data: bytes) -> str | None:
    """Return the encoding of `data` if that is UTF-16 or UTF-32, and else None."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each ASCII letter.
    is_zero = [byte == 0 for byte in data[:4]]
    if is_zero == [False, True, False, True]:
        return "utf-16-le"
    if is_zero == [True, False, True, False]:
        return "utf-16-be"
    return None


def format_seconds(seconds: float) -> str:
    """Return a time with about three digits and a unit that suits it, such as "12.3 ms"."""
    for unit, scale in [("s", 1.0), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)]:
        value = seconds * scale
        if value >= 0.9995:  # which rounds to 1
            return f"{value:.3g} {unit}" if value < 999.5 else f"{value:,.0f} s"
    return "0 s"


def format_gap(value: Any, bound: Any) -> str:
    """Return the distance from a value to its bound in percent of the larger. Only 0 is 0%."""
    larger = max(abs(value), abs(bound))
    percent = float(100 * abs(bound - value) / larger) if larger else 0.0
    return f"{percent:.3g}%" if percent >= 0.001 or not percent else "under 0.001%"


def plural(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 edge" or "1,200 vertices"."""
    nouns = (noun + "s").replace("vertexs", "vertices")
    return f"{count:,} {noun if count == 1 else nouns}"


def some(names: Sequence[str], most: int = 3) -> str:
    """Return the first `most` names and the number of the others, as in "a, b, c and 2 more"."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")
