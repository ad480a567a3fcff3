"""Splitting text into rows of cells, with its delimiter, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from mcpls.formats.fields import NUMBER, SPREADSHEET_ERROR, fields_of
from mcpls.formats.source import Source, is_comment
from mcpls.support.machine import require_memory
from mcpls.support.text import decode, shorten

MEMORY_PER_BYTE = 12  # the bytes that Python needs to split one byte of text into cells
TITLE_ROWS = 5  # the most rows that may stand above a header
_SAMPLE_ROWS, _FEWEST_ROWS, _SAMPLE_BYTES = 200, 8, 1 << 20
_KNOWN_ROWS = 5000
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

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Table:
    """A text with its delimiter. Layouts judge by the `sample` of its first rows."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.refuse_binary(1 << 14)
        lines = self._first_lines()
        self.delimiter = _find_delimiter(lines)
        tabs = Counter(line.count(b"\t") for line in lines if self.delimiter == "\t")
        self._tabs = tabs.most_common(1)[0][0] if tabs else 0
        self.margin = self._find_margin(lines)  # empty columns on the left, which `cells` drops
        self.marked_widths = range(0)  # a line like `#tag,other` of such a width is a row
        self.doubtful_row: Row | None = None  # one that may be a comment after all
        self._take_sample()
        if self._marks_start_names():
            self._take_sample()

    @property
    def sample_below_told_header(self) -> list[Row]:
        return self.sample[1:] if self.source.options.header else self.sample

    def refuse_binary(self, end: int) -> None:
        """Refuse a control character before offset `end`."""
        control = _CONTROL.search(self.source.data, 0, end)
        if control:
            cause = f"the byte {control[0][0]:#04x} is no text; is this a binary file?"
            raise self.source.error(cause, control.start())

    def rows(self, start: int = 0) -> Iterator[Row]:
        """Yield the rows from offset `start` on, without comments and rows of empty cells."""
        data = self.source.data
        for match in _ROW.finditer(data, start):
            offset, line = match.start(), match[0]
            is_remark = is_comment(line.lstrip()) and not self._is_marked_row(line.lstrip())
            if is_remark or offset < start:  # the line is then inside a quoted cell
                continue
            start = match.end()
            if line.count(b'"') & 1:
                start = self.row_end(offset)
                line = data[offset:start]
            cells = self.cells(line)
            if any(cells):
                yield Row(offset, start, cells)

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

    def row_end(self, offset: int) -> int:
        """Return where a row ends. A quoted cell may hold line breaks, if its quote is closed."""
        data, gap = self.source.data, re.escape(self.delimiter.encode())
        end = offset + len(self.source.line_at(offset))
        if data.count(b'"', offset, end) & 1:
            cell = rb'(?: *"(?:[^"]|"")*+"|[^"%b\r\n][^%b\r\n]*+|)' % (gap, gap)
            row = re.compile(rb"(?:%b *?%b)*+%b *(?![^\r\n\x1a])" % (cell, gap, cell))
            match = row.match(data, offset)
            end = max(end, match.end()) if match else end
        return end

    def cells(self, line: bytes) -> list[str]:
        """Split a row, and strip its cells of quotes and blanks."""
        if len(line) > _SAMPLE_BYTES:
            require_memory(4 * MEMORY_PER_BYTE * len(line), "reading a line")
        text = decode(line).rstrip("\x1a")
        if self.delimiter == " ":
            text = text.strip().replace("\t", " ")
        elif self.delimiter != "\t" or text.lstrip().count("\t") >= self._tabs:
            text = text.lstrip()  # a tab in front is indentation, unless the row needs the cell
        tail: list[str] = []
        brace = text.find(self.delimiter + "{") if text.endswith("}") else 0
        if brace > 0:
            text, tail = text[:brace], [text[brace + 1 :]]  # the data of an edge, from networkx
        if '"' in text:
            try:
                cells = next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True))
            except csv.Error:
                cells = [text]
        elif self.delimiter == " ":
            return text.split() + tail
        else:
            cells = text.split(self.delimiter)
        first = 0 if cells[0] else self.margin
        return [cell.strip() for cell in cells[first:]] + tail

    def starts_with_numbers(self, row: Row) -> bool:
        """Tell whether the row is one number or starts with two, whatever separates them."""
        fields = fields_of(self.source.data[row.offset : min(row.end, row.offset + 200)])
        return bool(fields) and all(map(NUMBER.fullmatch, fields[:2]))

    def comments_above(self, end: int | None) -> list[bytes]:
        """Return the comments before offset `end`, or all of them."""
        return [line for _, line in Source("", self.source.data[:end]).lines() if is_comment(line)]

    def _take_sample(self) -> None:
        self.sample: list[Row] = []
        self.is_whole = True  # the sample has all rows
        for row in self.rows():
            count = len(self.sample)
            if count == _SAMPLE_ROWS or (count >= _FEWEST_ROWS and row.offset > _SAMPLE_BYTES):
                self.is_whole = False
                break
            self.sample.append(row)

    def _first_lines(self) -> list[bytes]:
        head = Source("", self.source.data[: 4 * _SAMPLE_BYTES])
        lines = [line for _, line in islice(head.uncommented_lines(), _SAMPLE_ROWS)]
        return (
            lines
            or [line for _, line in islice(self.source.uncommented_lines(), 9)]
            or [line for _, line in islice(head.lines(), _SAMPLE_ROWS) if _MARKED.match(line)]
        )

    def _find_margin(self, lines: list[bytes]) -> int:
        gap = self.delimiter.encode()
        return min((len(x) - len(x.lstrip(gap)) for x in lines if x.strip(gap)), default=0)

    def _is_marked_row(self, line: bytes) -> bool:
        if not _MARKED.match(line):
            return False
        cells = self.cells(line)
        return len(cells) in self.marked_widths or bool(SPREADSHEET_ERROR.fullmatch(cells[0]))

    def _marks_start_names(self) -> bool:
        """Tell whether lines such as `#tag,other` are rows, and if so set `marked_widths`.

        They are if a name with the mark # or % also occurs inside a row. Otherwise they are if
        `other` occurs in a row and `tag` does not, and the first such line is the `doubtful_row`.
        """
        source, sample = self.source, self.sample
        has_marks = b"#" in source.data or b"%" in source.data
        if not has_marks or (sample and all(map(self.starts_with_numbers, sample[-3:]))):
            return False
        widths = [len(row.cells) for row in sample[-_SAMPLE_ROWS // 2 :]] or [2, 9]
        allowed = range(max(2, min(widths)), max(widths) + 1)
        lines = [(at, line) for at, line in source.lines() if _MARKED.match(line)]
        marked = [Row(at, at + len(line), self.cells(line)) for at, line in lines]
        marked = [row for row in marked if len(row.cells) in allowed]
        if not marked:
            return False
        known = {cell for row in islice(self.rows(), _KNOWN_ROWS) for cell in row.cells}
        seconds = [x for x in column_of(sample + marked, 1) if not SPREADSHEET_ERROR.fullmatch(x)]
        has_marked_end = any(_MARKED.match(cell.encode()) for cell in seconds)
        if not has_marked_end and known.isdisjoint(column_of(marked, 0)):
            marked = [x for x in marked if x.cells[0][1:] not in known and x.cells[1] in known]
            if not marked:
                return False
            self.doubtful_row = marked[0]
        self.marked_widths = allowed
        source.notices.append(f"took '{shorten(marked[-1].cells[0])}' for a name, not a comment")
        return True


def column_of(rows: list[Row], column: int) -> list[str]:
    """Return the cells of a column that are not empty."""
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def is_simple(rows: list[Row], first: int, second: int) -> bool:
    """Tell whether two columns are full, and hold no loop and no ordered pair twice."""
    pairs = {(*column_of([row], first), *column_of([row], second)) for row in rows}
    return len(pairs) == len(rows) and all(len(set(pair)) == 2 for pair in pairs)


def _find_delimiter(lines: list[bytes]) -> str:
    """Return the first of tab, semicolon and comma that most lines have.

    Otherwise return `|` or `:` if all lines of several cells are split by it, or else a space.
    """
    bare = [_ENCLOSED.sub(b"_", line[:2000]).strip() for line in lines]
    bare = [_DECIMAL_COMMA.sub(b"0", line) if len(line.split()) > 2 else line for line in bare]
    bare = [line for line in bare if re.search(rb"[\s;,|:]", line)]
    for delimiter in "\t;,":
        if 2 * sum(delimiter.encode() in line for line in bare) > len(bare):
            return delimiter
    for delimiter in "|:":  # these also occur inside names
        counts = [line.count(delimiter.encode()) for line in bare]
        words = {len(line.split()) for line in bare}
        if not counts or min(counts) == 0:
            continue
        is_table = len(set(counts)) == 1 and (len(words) > 1 or words != {2} or counts[0] == 1)
        if words == {1} or (delimiter == "|" and is_table):
            return delimiter
    return " "
