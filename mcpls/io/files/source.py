"""The content of a file, unpacked and decoded, and messages that point into it.

Text is held as UTF-8, which compiled code can scan. An *offset* is a position in these bytes.
Readers keep offsets, and line numbers are counted only for a message.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcpls.graph import Labels
from mcpls.graph.notices import Kind, Notice
from mcpls.io.fields import value_of, whole_number
from mcpls.io.files.archives import MEMORY_PER_BYTE, read_all, unpack
from mcpls.io.files.workbooks import is_workbook, sheet_as_text
from mcpls.io.options import ReadOptions
from mcpls.io.raw import Bits, Pairs, RawGraph, Rows
from mcpls.support.decoding import decode, is_plain
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.naming import graph_suffix
from mcpls.support.text import shorten

_LINE = re.compile(rb"[^\r\n]*")
_FILLED_LINE = re.compile(rb"\S[^\r\n]*")
_NO_BREAK_SPACES = "\u00a0\u2007\u202f"
_WIDE_DIGITS = [chr(0xFF10 + digit) for digit in range(10)]
_NARROW = {ord(wide): str(digit) for digit, wide in enumerate(_WIDE_DIGITS)}
_NARROW |= str.maketrans("\u3000\uff0c\uff0e\uff0d\uff0b\u2212", " ,.-+-")  # type: ignore[arg-type]
# A cell that holds only numbers, in digits of any script, and full-width separators.
_WIDE_NUMBERS = re.compile(
    r"""(?x) (?<![^\s,;|"'])
    (?>(?: [-+\uff0d\uff0b\u2212]? \d++ (?:[.\uff0e]\d++)? (?:[eE][-+]?\d++)? | [\u3000\uff0c] )+)
    (?![^\s,;|"'])"""
)


def is_comment(line: bytes) -> bool:
    """Tell whether a line is a comment in every text format. Excel's line `sep=` is one."""
    return line[:1] in b"#%" or line[:4].lower() == b"sep="


def text_of(data: bytes) -> str:
    """Return a part of a source's data as a string. It may have been cut inside a letter."""
    return data.decode(errors="ignore")


@dataclass
class Source:
    """An input, how to read it, and what its reader has dropped."""

    name: str
    data: bytes
    options: ReadOptions = field(default_factory=ReadOptions)
    notices: list[Notice] = field(default_factory=list)
    delimiter: str | None = None  # of a table, if that is known

    @property
    def suffix(self) -> str:
        return graph_suffix(self.name)

    def decode(self) -> None:
        """Turn the data into UTF-8 with plain spaces and digits. A workbook becomes a table."""
        if is_workbook(self.data):
            self.data = sheet_as_text(self.name, self.data, self.options.sheet)
            self.delimiter, encoding = "\t", "utf-8"
        elif self.options.sheet is not None:
            raise InputError("--sheet is for workbooks, and this is none", self.name)
        else:
            encoding = self.options.encoding or ""
        if encoding or not is_plain(self.data):
            text = decode(self.data, self.name, encoding)
            self.data = b""  # a large file is not held three times
            self.data = _with_plain_signs(text).encode()
        self.data = self.data.rstrip(b"\x1a")  # old editors close a file with Ctrl-Z
        if not _FILLED_LINE.search(self.data[:4096]) and not self.data.strip():
            raise InputError("the file is empty", self.name, 1)

    def line_number(self, offset: int) -> int:
        ends = self.data.count(b"\n", 0, offset) + self.data.count(b"\r", 0, offset)
        # CR LF ends one line, and so does CR CR LF, which a second conversion makes of it.
        doubled = self.data.count(b"\r\n", 0, offset) + self.data.count(b"\r\r\n", 0, offset)
        return ends - doubled + 1

    def last_line(self) -> int:
        return self.line_number(max(0, len(self.data.rstrip()) - 1))

    def line_at(self, offset: int) -> bytes:
        """Return the bytes from `offset` to the end of its line."""
        line = _LINE.match(self.data, offset)
        return line[0] if line else b""

    def quote(self, offset: int) -> str:
        """Return the line from `offset` on, shortened and in quotes, for a message."""
        return f"'{shorten(text_of(self.line_at(offset)[:400]))}'"

    def lines(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        """Yield the offset and the text, without indentation, of each line that is not blank."""
        for line in _FILLED_LINE.finditer(self.data, start):
            yield line.start(), line[0]

    def uncommented_lines(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        return ((offset, line) for offset, line in self.lines(start) if not is_comment(line))

    def whole_number(self, cell: str | bytes, offset: int, what: str = "vertex id") -> int:
        """Return the number from 0 up in a cell on the line at `offset`, or refuse the cell."""
        try:
            return whole_number(text_of(cell) if isinstance(cell, bytes) else cell, what)
        except ValueError as fault:
            raise self.error(str(fault), offset) from None

    def value(self, cell: str, offset: int) -> float:
        """Return the value of a cell on the line at `offset`, or refuse the cell."""
        value = value_of(cell)
        if value is None:
            raise self.error(f"'{shorten(cell)}' is no plain number", offset)
        return value

    def error(self, cause: str, offset: int) -> InputError:
        """Return an `InputError` that names this input and the line at `offset`."""
        return InputError(cause, self.name, self.line_number(offset))

    def cut_short(self, cause: str) -> None:
        """Refuse a file that lacks something, unless the options allow that."""
        self.notices.append(self.options.excuse_truncation(cause, self.name, self.last_line()))

    def note_values(self) -> None:
        """Note that the edges have values, unless a range makes use of them."""
        if not self.options.has_range:
            self.notices.append(Notice(Kind.EDGE_VALUES))

    def raw_graph(self, ids: Labels, edges: Pairs | Rows | Bits, **stated: Any) -> RawGraph:
        """Return the raw graph of this file. `stated` has its further fields."""
        return RawGraph(
            ids, edges, notices=self.notices, file=self.name, last_line=self.last_line, **stated
        )


def _with_plain_signs(text: str) -> str:
    """Turn no-break spaces into spaces, and numbers in full-width digits into plain ones."""
    for space in _NO_BREAK_SPACES:
        text = text.replace(space, " ")
    if any(digit in text for digit in _WIDE_DIGITS):
        return _WIDE_NUMBERS.sub(lambda run: run[0].translate(_NARROW), text)
    return text


def open_source(path: str | Path, options: ReadOptions, data: bytes | None = None) -> Source:
    """Return the unpacked content of a file, or of standard input for `-`, not yet decoded.

    `data` is the file's content, if that is already at hand.
    """
    is_stdin = str(path) == "-"
    try:
        if data is None and is_stdin:
            data = read_all(sys.stdin.buffer)
        elif data is None:
            require_memory(MEMORY_PER_BYTE * Path(path).stat().st_size, "reading it")
            data = Path(path).read_bytes()
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), path) from None
    return Source(*unpack("stdin" if is_stdin else str(path), data), options)
