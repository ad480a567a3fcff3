"""The table around an edge list: its delimiter, its header row, and which columns hold the ids."""

import csv
import re
from dataclasses import dataclass
from itertools import islice

from mcpls.formats.source import Source
from mcpls.text import decode

_ID_HEADING = re.compile(
    r"(?i)(source|target|from|to|src|dst|dest|destination|head|tail|start|end|u|v|"
    r"node|vertex|id|name|user|gene|protein)([ _.-]?(node|vertex|id|name))*[ _.-]?[012ab]?"
)
_TELLING_HEADINGS = [("source", "target"), ("from", "to"), ("src", "dst")]
_SAMPLE_LINES = 200
TITLE_LINES = 5


@dataclass
class Layout:
    delimiter: str
    body: int  # the offset after a header that was recognised by its words; else 0
    id_columns: tuple[int, int] = (0, 1)

    def cells(self, line: bytes) -> list[str]:
        text = decode(line).strip()
        if self.delimiter == " " and '"' not in text:
            return text.split()
        try:
            row = next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True), [])
        except csv.Error:
            return [text]
        return [cell.strip() for cell in row]


def is_comment(line: bytes) -> bool:
    return line[:1] in b"#%\x1a" or line[:4].lower() == b"sep="


def find_layout(source: Source) -> Layout:
    lines = list(islice(((o, x) for o, x in source.lines() if not is_comment(x)), _SAMPLE_LINES))
    layout = Layout(_find_delimiter([line for _, line in lines]), 0)
    for number, (offset, line) in enumerate(lines[:TITLE_LINES]):
        headings = [cell.lower() for cell in layout.cells(line)]
        if layout.delimiter == "\t" and source.data[:offset] == b"\t" and len(headings) == 2:
            headings.insert(0, "")
        for first, second in _TELLING_HEADINGS:
            if first in headings and second in headings:
                low, high = sorted((headings.index(first), headings.index(second)))
                return Layout(layout.delimiter, offset + len(line), (low, high))
        # pandas and R write row numbers first, under an empty heading.
        if number == 0 and len(headings) > 2 and not headings[0] and all(headings[1:3]):
            return Layout(layout.delimiter, offset + len(line), (1, 2))
        if number == 0 and len(headings) > 1 and all(map(_ID_HEADING.fullmatch, headings[:2])):
            later = {cell.lower() for _, x in lines[1:] for cell in layout.cells(x)[:2]}
            if later.isdisjoint(headings[:2]):  # else they are vertices called u and v
                return Layout(layout.delimiter, offset + len(line))
    return layout


def _find_delimiter(lines: list[bytes]) -> str:
    unquoted = [re.sub(rb'"[^"]*"|\{.*\}', b"_", line[:2000]).strip() for line in lines]
    for delimiter in "\t;,":
        if 2 * sum(delimiter.encode() in line for line in unquoted) > len(lines):
            return delimiter
    return " "


def reject_grouped_digits(source: Source, start: int, delimiter: str) -> None:
    """The scanner takes any separator for the delimiter, and would read "1,400" as two ids."""
    groupers = {",": b'" \xa0', ";": b", '\xa0", "\t": b",'\xa0", " ": b""}[delimiter]
    if any(source.data.find(byte, start) >= 0 for byte in groupers):
        gap = rb"(?:[ ']|\xc2?\xa0%b)" % (b"" if delimiter == "," else b"|,")
        cell = rb'("\d+,[\d,]+"|"?\d{1,3}%b\d+)' % gap
        first_cell = rb"(?:[^%b\r\n]*%b *)?" % (delimiter.encode(), delimiter.encode())
        if delimiter == "\t":
            cell = cell.replace(b"[ ']", b"'")
        if match := re.compile(rb"(?m)^(?=[\d\"])" + first_cell + cell).search(source.data, start):
            cause = f"the id {decode(match[1])} holds a separator; write ids in plain digits"
            raise source.error(cause, match.start())
