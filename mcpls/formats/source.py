"""The bytes of an input, unpacked and decoded, and messages that point into them.

An *offset* is a position in these bytes. Readers keep offsets, and line numbers are counted only
for a message.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mcpls.formats.archives import MEMORY_PER_BYTE, read_all, unpack
from mcpls.formats.options import ReadOptions
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.naming import graph_suffix
from mcpls.support.text import decode, narrow, shorten

_LINE = re.compile(rb"[^\r\n]*")
_FILLED_LINE = re.compile(rb"\S[^\r\n]*")
_WIDE_DIGITS = str.maketrans({chr(0xFF10 + digit): str(digit) for digit in range(10)})
_WIDE_MARKS = str.maketrans("\u3000\uff0c\uff0e\uff0d\uff0b\u2212", " ,.-+-")
# A cell that holds only numbers, in digits of any script, and full-width separators.
_WIDE_NUMBERS = re.compile(
    r"""(?x) (?<![^\s,;|"'])
    (?: [-+\uff0d\uff0b\u2212]? \d++ (?:[.\uff0e]\d++)? (?:[eE][-+]?\d++)? | [\u3000\uff0c] )++
    (?![^\s,;|"'])"""
)


def is_comment(line: bytes) -> bool:
    """Tell whether a line is a comment in every text format.

    That includes Excel's line `sep=`, and the Ctrl-Z with which old editors close a file.
    """
    return line[:1] in b"#%\x1a" or line[:4].lower() == b"sep="


@dataclass
class Source:
    """An input, how to read it, and what its reader has to say beside the graph."""

    name: str
    data: bytes
    options: ReadOptions = field(default_factory=ReadOptions)
    notices: list[str] = field(default_factory=list)
    # Set for a list of edges, which may lack isolated vertices: how many vertices it gave ids to.
    named_vertices: int | None = None

    @property
    def suffix(self) -> str:
        return graph_suffix(self.name)

    def line_number(self, offset: int) -> int:
        ends = self.data.count(b"\n", 0, offset) + self.data.count(b"\r", 0, offset)
        # CR LF ends one line, and so does CR CR LF, which a second conversion makes of it.
        doubled = self.data.count(b"\r\n", 0, offset) + self.data.count(b"\r\r\n", 0, offset)
        return ends - doubled + 1

    def line_at(self, offset: int) -> bytes:
        """Return the bytes from `offset` to the end of its line."""
        line = _LINE.match(self.data, offset)
        return line[0] if line else b""

    def quote(self, offset: int) -> str:
        """Return the line from `offset` on, shortened and in quotes, for a message."""
        return f"'{shorten(decode(self.line_at(offset)[:400]))}'"

    def lines(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        """Yield the offset and the text, without indentation, of each line that is not blank."""
        for line in _FILLED_LINE.finditer(self.data, start):
            yield line.start(), line[0]

    def uncommented_lines(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        return ((offset, line) for offset, line in self.lines(start) if not is_comment(line))

    def error(self, cause: str, offset: int) -> InputError:
        """Return an `InputError` that names this input and the line at `offset`."""
        return InputError(cause, self.name, self.line_number(offset))

    def cut_short(self, cause: str, guess: str = "the file is probably cut short") -> None:
        """Refuse a file that lacks something, or only give a notice with `--allow-truncated`."""
        if not self.options.allow_truncated:
            raise self.error(
                f"{cause}; {guess} (--allow-truncated reads what is there)",
                max(0, len(self.data.rstrip()) - 1),
            )
        self.notices.append(f"{cause}; going on with what is there")

    def refuse_range(self, what: str) -> None:
        """Refuse a range, if one was given, because `what` has no values."""
        if self.options.has_range:
            cause = f"{what} has no values that --min-value or --max-value could apply to"
            raise InputError(cause, self.name)

    def narrow_digits(self) -> None:
        """Turn numbers in full-width digits into plain ones. Names stay as they are."""
        if not self.data.isascii() and re.search(rb"\xef\xbc[\x90-\x99]", self.data):
            text = self.data.decode(errors="surrogateescape")
            text = _WIDE_NUMBERS.sub(lambda run: run[0].translate(_WIDE_DIGITS | _WIDE_MARKS), text)
            self.data = text.encode(errors="surrogateescape")


def load_bytes(path: str | Path) -> bytes:
    """Return the content of a file, or of standard input for `-`."""
    try:
        if str(path) == "-":
            return read_all(sys.stdin.buffer)
        require_memory(MEMORY_PER_BYTE * Path(path).stat().st_size, "reading it")
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), path) from None


def open_source(name: str, data: bytes, options: ReadOptions | None = None) -> Source:
    """Return the `Source` of a file's content, unpacked, and as UTF-8 if it was UTF-16 or -32."""
    name, data = unpack(name, data)
    data = narrow(data, name)
    if not _FILLED_LINE.search(data[:4096]) and not data.strip():
        raise InputError("the file is empty", name, 1)
    return Source(name, data, options or ReadOptions())
