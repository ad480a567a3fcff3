"""The bytes of an input, unpacked and decoded, and messages that point into them."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcpls.errors import InputError
from mcpls.machine import require_memory
from mcpls.text import decode, narrow, shorten

_ARCHIVES: dict[bytes, tuple[str, Callable[[Any], Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    **{b"BZh%d" % level: ("bzip2", bz2.open) for level in range(1, 10)},
    b"\xfd7zXZ\x00": ("xz", lzma.open),
}
_NOT_GRAPHS = {
    rb"\s*\Z": "the file is empty",
    rb"(?i)\s*<(!doctype|html|head|body|\?xml|title|h1|!--|graphml)": (
        "this is an HTML or XML page, not a graph in a known format; did a download fail?"
    ),
    rb"version https://git-lfs": "this is a Git LFS pointer, not a graph; run `git lfs pull`",
    rb"PK\x03\x04": "this is a zip archive; unpack it first",
    rb"(?s).{257}ustar": "this is a tar archive; unpack it first",
    rb"\x28\xb5\x2f\xfd": "this is a zstd archive; unpack it first",
    rb"(?i)\s*(40[0-9]|50[0-9]):? (not found|forbidden|unauthorized|bad|internal|service)": (
        "this is an error page, not a graph; did a download fail?"
    ),
}
_CHUNK = 1 << 24
_MEMORY_PER_BYTE = 3  # the text, and the edges parsed from it
_LINE = re.compile(rb"[^\r\n]*")
_FILLED_LINE = re.compile(rb"\S[^\r\n]*")


@dataclass
class Source:
    name: str
    data: bytes
    allow_truncated: bool = False
    notices: list[str] = field(default_factory=list)

    def line_number(self, offset: int) -> int:
        ends = self.data.count(b"\n", 0, offset) + self.data.count(b"\r", 0, offset)
        doubled = self.data.count(b"\r\n", 0, offset) + self.data.count(b"\r\r\n", 0, offset)
        return ends - doubled + 1

    def line_at(self, offset: int) -> bytes:
        """From `offset` to the end of its line."""
        line = _LINE.match(self.data, offset)
        return line[0] if line else b""

    def quote(self, offset: int) -> str:
        return f"'{shorten(decode(self.line_at(offset)[:400]))}'"

    def lines(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        """The offset and the text, without indentation, of each line that is not blank."""
        for line in _FILLED_LINE.finditer(self.data, start):
            yield line.start(), line[0]

    def uncommented_lines(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        """Like `lines`, without those that start with % or #."""
        return ((offset, line) for offset, line in self.lines(start) if line[:1] not in b"%#")

    def error(self, cause: str, offset: int) -> InputError:
        return InputError(cause, self.name, self.line_number(offset))

    def cut_short(self, cause: str) -> None:
        """Report that something is missing: an error, unless the user chose to go on."""
        if not self.allow_truncated:
            raise self.error(
                f"{cause}; the file is probably cut short (--allow-truncated reads what is there)",
                max(0, len(self.data.rstrip()) - 1),
            )
        self.notices.append(f"{cause}; going on with what is there")


def load_bytes(path: str | Path) -> bytes:
    """The content of a file, or of standard input for `-`."""
    try:
        if str(path) == "-":
            return _read_all(sys.stdin.buffer)
        require_memory(_MEMORY_PER_BYTE * Path(path).stat().st_size, "reading it")
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), path) from None


def open_source(name: str, data: bytes, allow_truncated: bool = False) -> Source:
    data = narrow(_unpack(name, data), name)
    for pattern, cause in _NOT_GRAPHS.items():
        if re.match(pattern, data):
            raise InputError(cause, name, 1)
    return Source(name, data, allow_truncated)


def _unpack(name: str, data: bytes) -> bytes:
    for magic, (kind, opener) in _ARCHIVES.items():
        if data.startswith(magic):
            try:
                return _read_all(opener(io.BytesIO(data)))
            except EOFError:
                raise InputError(f"the {kind} archive is cut short", name) from None
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"the {kind} archive is damaged ({error})", name) from None
    return data


def _read_all(stream: Any) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        require_memory((_MEMORY_PER_BYTE - 1) * content.tell(), "reading it")
    return content.getvalue()
