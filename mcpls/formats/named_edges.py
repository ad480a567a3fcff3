"""Edge lists whose ids are names. Vertices are numbered as they first appear."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from mcpls.formats.pairs import NUMBER, fields_of, reconcile
from mcpls.formats.source import Source
from mcpls.graph import Graph, from_edges
from mcpls.machine import require_memory
from mcpls.text import LEGACY_ENCODING, decode

_COLUMN_NAME = re.compile(
    r"(?i)(source|target|from|to|src|dst|dest|destination|head|tail|start|end|u|v|"
    r"node|vertex|id|name|user|gene|protein)([ _.-]?(node|vertex|id|name))*[ _.-]?[012ab]?"
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INDEX_COLUMN = re.compile(rb'("")?([,;\t])"?[A-Za-z][^\r\n]*\2"?[A-Za-z]')
_MEMORY_PER_BYTE = 12
_SAMPLE_LINES = 1000


def is_header(row: list[str]) -> bool:
    return len(row) >= 2 and all(_COLUMN_NAME.fullmatch(cell) for cell in row[:2])


def has_index_column(source: Source) -> bool:
    """pandas and R write row numbers first, under an empty heading."""
    return bool(_INDEX_COLUMN.match(source.data))


def has_many_names(source: Source, start: int) -> bool:
    """Tells a list of names, some of them numbers, from a list of numbers with a slip."""
    lines = islice(source.lines(start), _SAMPLE_LINES)
    rows = [fields_of(line)[:2] for _, line in lines if line[:1] not in b"#%"]
    named = sum(not all(map(NUMBER.fullmatch, row)) for row in rows)
    return named > max(1, len(rows) // 4)


def parse(source: Source) -> Graph:
    require_memory(_MEMORY_PER_BYTE * len(source.data), "reading it")
    if control := _CONTROL.search(source.data):
        raise source.error("this is binary data, not a graph in a known format", control.start())
    numbers: dict[str, int] = {}
    ends: list[int] = []
    width = 0
    for offset, row in _rows(source):
        if len(row) < 2 or not row[0] or not row[1]:
            raise source.error(f"{source.quote(offset)} is no edge: it needs two ids", offset)
        if not width:
            width = len(row)
            if is_header(row):
                source.notices.append(f"took {source.quote(offset)} for a header")
                continue
        ends += (numbers.setdefault(name, len(numbers)) for name in row[:2])
    if not ends:
        raise source.error("found no edge", 0)
    if width > 2:
        source.notices.append("ignored weights or other extra values")
    names = list(numbers)
    if any(not name.isascii() for name in names) and decode(source.data).encode() != source.data:
        source.notices.append(f"not UTF-8; read the names as {LEGACY_ENCODING}")
    are_numbers = all(re.fullmatch(r"0|[1-9][0-9]{0,17}", name) for name in names)
    edges = np.array(ends, np.int64).reshape(-1, 2)
    graph = from_edges(len(names), edges, list(map(int, names)) if are_numbers else names)
    reconcile(source, graph, len(edges), int((edges[:, 0] == edges[:, 1]).sum()), None)
    return graph


def _rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    lines = [(o, line) for o, line in source.lines() if line[:1] not in b"#%\x1a"]
    if lines and lines[0][1].lower().startswith(b"sep="):
        del lines[0]
    delimiter = _find_delimiter([line for _, line in lines[:_SAMPLE_LINES]])
    skip = has_index_column(source)
    width = None
    for offset, line in lines:
        text = decode(line).strip()
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except (csv.Error, StopIteration):
            raise source.error(f"{source.quote(offset)} is no edge", offset) from None
        row = [cell.strip() for cell in cells]
        if delimiter == " " and '"' not in text:
            row = text.split()
            # Without a delimiter, only the shape tells extra columns from a sentence.
            has_words = any(cell[0].isalpha() for cell in row[2:3])
            if has_words and (len(row) > 4 or len(lines) == 1 or len(row) != (width or len(row))):
                raise source.error(f"{source.quote(offset)} is no edge", offset)
        if any(row):
            yield offset, row[1:] if skip and (width or not row[0]) else row
            width = width or len(row)


def _find_delimiter(lines: list[bytes]) -> str:
    unquoted = [re.sub(rb'"[^"]*"|\{.*\}', b"_", line).strip() for line in lines]
    for delimiter in "\t;,":
        if 2 * sum(delimiter.encode() in line for line in unquoted) > len(lines):
            return delimiter
    return " "
