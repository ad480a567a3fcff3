"""Splitting text into rows of cells, with its delimiter, quotes and comments."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from mcpls.io.fields import NUMBER, SPREADSHEET_ERROR, is_count
from mcpls.io.files.source import Source, is_comment, text_of
from mcpls.support.machine import require_memory

TITLE_ROWS = 5  # the most rows that may stand above a header
_MEMORY_PER_BYTE = 48  # that Python needs to split a line into cells
_SAMPLE_ROWS, _FEWEST_ROWS, _SAMPLE_BYTES = 200, 8, 1 << 20
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_ROW = re.compile(rb"[ \t]*+\S[^\r\n]*")
_FILLED = re.compile(rb"[ \t]*+\S")
_MARKED = re.compile(rb"[#%][^\s#%=*!-]")  # starts a comment, or else a name such as `#tag`
_ENCLOSED = re.compile(rb'"[^"]*"|\{.*\}')
_DECIMAL_COMMA = re.compile(rb"(?<!\S)-?\d+,\d+(?!\S)")


class Row(NamedTuple):
    """The cells of a row, and where it starts and ends in the file."""

    offset: int
    end: int
    cells: list[str]
    is_marked: bool = False  # it starts as `#tag` does, and may be a comment

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        width = len(self.cells)
        while not self.cells[width - 1]:
            width -= 1
        return width

    @property
    def counts(self) -> list[int]:
        """Its numbers, if it has nothing but one to three that could be counts."""
        filled = self.filled
        return list(map(int, filled)) if len(filled) <= 3 and all(map(is_count, filled)) else []


class Table:
    """A text with its delimiter, and a `sample` of its first rows."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.refuse_binary(1 << 14)
        lines = self._first_lines()
        self.delimiter = source.delimiter or _find_delimiter(lines)
        gap = self.delimiter.encode()
        indents = [len(line) - len(line.lstrip(gap)) for line in lines if line.strip(gap)]
        # The empty columns on the left, which `cells` drops.
        self.margin = min(indents, default=0) if self.delimiter != " " else 0
        self.sample: list[Row] = []
        self.is_whole = True  # the sample has all rows
        for row in self.rows():
            count = len(self.sample)
            if count == _SAMPLE_ROWS or (count >= _FEWEST_ROWS and row.offset > _SAMPLE_BYTES):
                self.is_whole = False
                break
            self.sample.append(row)

    def refuse_binary(self, end: int) -> None:
        """Refuse a control character before offset `end`."""
        control = _CONTROL.search(self.source.data, 0, end)
        if control:
            cause = f"the byte {control[0][0]:#04x} is no text; is this a binary file?"
            raise self.source.error(cause, control.start())

    def rows(self, start: int = 0, with_marked: bool = False) -> Iterator[Row]:
        """Yield the rows from offset `start` on, without comments and rows of empty cells."""
        for match in _ROW.finditer(self.source.data, start):
            if match.start() >= start:  # else the line is inside a quoted cell
                row = self.row_at(match.start(), match[0])
                start = row.end
                if any(row.cells) and (with_marked or not row.is_marked):
                    yield row

    def row_at(self, offset: int, line: bytes) -> Row:
        """Return the row that starts with `line`. A comment has no cells."""
        end, bare = offset + len(line), line.lstrip()
        if is_comment(bare):
            cells = self.cells(line) if _MARKED.match(bare) else []
            return Row(offset, end, cells, not SPREADSHEET_ERROR.fullmatch("".join(cells[:1])))
        if line.count(b'"') & 1:
            end = self._end_of_quoted_row(offset, end)
            line = self.source.data[offset:end]
        return Row(offset, end, self.cells(line))

    def row_offsets(self, top: int) -> list[int]:
        """Return the offsets of all rows but the first `top`, without splitting long rows."""
        data, start = self.source.data, self.sample[-1].end
        offsets = [row.offset for row in self.sample[top:]]
        line_end = b"\n" if b"\n" in data[start : start + 3] else b"\r"
        row = None if self.is_whole else _FILLED.search(data, start)
        while row:
            head, end = data[row.end() - 1 : row.end() + 3], data.find(line_end, row.end())
            may_be_none = head[:1] == self.delimiter.encode() or is_comment(head)
            if not may_be_none or next(self.rows(row.start()), [None])[0] == row.start():
                offsets.append(row.start())
            row = _FILLED.search(data, end) if end >= 0 else None
        return offsets

    def cells(self, line: bytes) -> list[str]:
        """Split a row, and strip its cells of quotes and blanks."""
        if len(line) > _SAMPLE_BYTES:
            require_memory(_MEMORY_PER_BYTE * len(line), "reading a line")
        text, delimiter = text_of(line), self.delimiter
        if delimiter == " ":
            text = text.replace("\t", " ").partition(" # ")[0].strip()
        tail: list[str] = []
        brace = text.find(delimiter + "{") if text.endswith("}") else 0
        if brace > 0:
            text, tail = text[:brace], [text[brace + 1 :]]  # the data of an edge, from networkx
        if '"' in text:
            try:
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                cells = [text]
        elif delimiter == " ":
            return text.split() + tail
        else:
            cells = text.split(delimiter)
        first = 0 if any(cells[: self.margin]) else self.margin
        return [cell.strip() for cell in cells[first:]] + tail

    def comments_above(self, end: int | None) -> list[bytes]:
        """Return the comments before offset `end`, or all of them."""
        return [line for _, line in Source("", self.source.data[:end]).lines() if is_comment(line)]

    def _end_of_quoted_row(self, offset: int, line_end: int) -> int:
        """Return where a row ends. A quoted cell may hold line breaks, if its quote is closed."""
        gap = re.escape(self.delimiter.encode())
        cell = rb'(?: *"(?>(?:[^"]|"")*)"|[^"%b\r\n][^%b\r\n]*+|)' % (gap, gap)
        row = re.compile(rb"(?>(?:%b *?%b)*)%b *(?![^\r\n])" % (cell, gap, cell))
        match = row.match(self.source.data, offset)
        return max(line_end, match.end()) if match else line_end

    def _first_lines(self) -> list[bytes]:
        lines = (match[0] for match in _ROW.finditer(self.source.data))
        uncommented = (line[:2000] for line in lines if not is_comment(line.lstrip()))
        marked = (line[:2000] for _, line in self.source.lines() if _MARKED.match(line))
        most = _SAMPLE_ROWS if len(self.source.line_at(0)) < 2000 else _FEWEST_ROWS
        return list(islice(uncommented, most)) or list(islice(marked, most))


def _find_delimiter(lines: list[bytes]) -> str:
    """Return the first of tab, semicolon, comma and bar that most lines have, or else a space.

    A space stands for any run of blanks. Numbers that blanks split evenly need no other delimiter.
    """
    bare = [_ENCLOSED.sub(b"_", line).strip() for line in lines]
    bare = [_DECIMAL_COMMA.sub(b"0", line) if len(line.split()) > 2 else line for line in bare]
    bare = [line for line in bare if re.search(rb"[\s;,|]", line)]
    is_even = len({len(line.split()) for line in bare}) == 1
    if is_even and all(NUMBER.fullmatch(field) for line in bare[-2:] for field in line.split()):
        return " "
    for delimiter in "\t;,":
        if 2 * sum(delimiter.encode() in line for line in bare) > len(bare):
            return delimiter
    # Bars also occur inside the names of proteins, as in `sp|P1 sp|P2`.
    bars = {line.count(b"|") for line in bare}
    is_inside_names = all(b"|" in field and field != b"|" for x in bare for field in x.split()[:2])
    has_blanks = any(len(line.split()) > 1 for line in bare)
    return "|" if bars and 0 not in bars and not (has_blanks and is_inside_names) else " "
