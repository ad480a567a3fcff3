"""Lines that each hold one edge: the body of DIMACS, PACE, Matrix Market and edge-list files.

The compiled `scan_pairs` reads the routine lines, and stops at any other, which is called *odd*.
Python reads that line or refuses it, and then the scanner goes on. *Extras* are whatever a file has
beside the two ends of its edges, and *prose* is a line of free text. A *field* is a run of text
between any separators, whereas a table's cells are split at its one delimiter.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.fields import (
    LARGEST_ID,
    NUMBER,
    SPREADSHEET_ERROR,
    NotAnId,
    fields_of,
    is_missing,
    is_word,
    missing_id,
    parse_id,
)
from mcpls.formats.scan import byte_classes, count_line_ends, scan_pairs
from mcpls.formats.source import Source, is_comment
from mcpls.formats.spelling import count_leading_zeros, number_by_spelling
from mcpls.graph import require_room
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import decode, plural

IGNORED_VALUES = "ignored weights or other extra values"
_SUMMARY = re.compile(
    rb"(?i)(grand )?(totals?|sum|count|mean|average|end|rows|edges|time)\b|\w+:\s"
)
_PADDED = re.compile(rb"0\d+")
_MEMORY_PER_SPELT_EDGE = 150
_NO_OFFSETS = np.empty(0, np.int64)


@dataclass(frozen=True)
class Dialect:
    """How one format writes its lines of edges."""

    comments: bytes = b""  # the letters that start a comment, beyond those of every format
    edge_tags: bytes = b""  # the letters that may stand before an edge
    extra_tags: bytes = b""  # the letters that start a line of other data, which is skipped
    separator: str = ""  # a table's delimiter, unless that is a space
    cells: Callable[[bytes], list[str]] | None = None  # splits rows in which a cell may be empty
    row_end: Callable[[int], int] | None = None  # finds the end of a row that may span lines
    is_table: bool = False  # ids keep their spelling, and `7,` is an isolated vertex

    def classes(self) -> Array:
        return byte_classes(self.comments, self.edge_tags, self.extra_tags)


@dataclass
class Pairs:
    """The edges of a file as it lists them, and what else their lines hold."""

    ends: Array  # positions among the names or, if there are none, the ids themselves
    names: list[str] = field(default_factory=list)
    isolated: list[Any] = field(default_factory=list)  # the ids in rows without a second end
    values: Array | None = None
    has_extras: bool = False
    widest: int = 0  # the offset of a table's widest row, or 0 if none was noted
    offsets: Array = field(default_factory=_NO_OFFSETS.copy)  # of each edge's line, if asked for
    may_have_zeros: bool = False  # the value of some edge may be zero

    def without_first_row(self) -> "Pairs":
        """Return the other rows, without the names that only the first row has."""
        values = None if self.values is None else self.values[1:]
        rest = replace(self, ends=self.ends[1:], values=values)
        if self.names:
            is_kept = np.ones(len(self.names), bool)
            is_kept[np.setdiff1d(self.ends[0], rest.ends)] = False
            rest.names = [self.names[v] for v in np.flatnonzero(is_kept)]
            rest.ends = (np.cumsum(is_kept) - 1)[rest.ends]
        return rest


def read_pairs(
    source: Source, start: int, dialect: Dialect, highest: int = LARGEST_ID, offsets: bool = False
) -> Pairs:
    """Return the edges from offset `start` on. Free text may follow them, but no other data.

    An id above `highest` is refused. With `offsets`, the result has the offset of each edge's line.
    """
    text, classes = np.frombuffer(source.data, np.uint8), dialect.classes()
    capacity = count_line_ends(text)
    require_memory((8 + 8 * offsets) * capacity, f"reading {capacity:,} lines")
    ends = np.empty((capacity, 2), np.int32)
    places = np.empty(capacity, np.int64) if offsets else _NO_OFFSETS
    separator = ord(dialect.separator) if dialect.cells else 0
    first_line, count = start, 0
    extras = zeros = is_padded = False
    widest = np.zeros(2 if dialect.is_table else 0, np.int64)  # as `scan_pairs` keeps it
    prose: list[int] = []  # the offsets of such lines
    isolated: dict[int, int] = {}  # ids, by the offsets of their lines
    while True:
        before, largest = count, min(highest, np.iinfo(ends.dtype).max)
        start, count, more_extras, more_zeros, more_padded = scan_pairs(
            text,
            line=start,
            classes=classes,
            separator=separator,
            has_quotes=dialect.row_end is not None,
            highest=largest,
            pairs=ends,
            offsets=places,
            count=count,
            widest=widest,
        )
        line = source.line_at(start)
        fields = _fields_of_row(line)
        is_edge = _looks_like_edge(fields, dialect)
        if prose and (count > before or is_edge):
            raise _no_edge(source, prose[0])
        has_more = is_edge and len(fields) > (3 if dialect.edge_tags else 2)
        extras |= more_extras or has_more
        zeros |= more_zeros or has_more
        is_padded |= more_padded or (is_edge and any(map(_PADDED.fullmatch, fields[:2])))
        if start >= len(text):
            break
        numbers = len(list(takewhile(NUMBER.fullmatch, fields[2:])))
        if is_edge and len(widest) and numbers > widest[0]:
            widest[:] = numbers, start
        if is_edge and _is_isolated(source, start, fields, dialect, bool(isolated)):
            isolated[start] = parse_id(source, fields[0], start)
        elif is_edge:
            edge = _parse_odd_edge(source, start, fields, dialect, highest)
            if edge:
                if max(edge) > largest:
                    ends = ends.astype(np.int64)
                ends[count] = edge
                if offsets:
                    places[count] = start
                count += 1
        elif fields:
            prose.append(start)
        start = 1 + (dialect.row_end(start) if is_edge and dialect.row_end else start + len(line))
    if prose and not count:
        raise _no_edge(source, prose[0])
    is_spelt = dialect.is_table and is_padded
    if is_spelt and not offsets:  # leading zeros are rare, so only now are the offsets needed
        return read_pairs(source, first_line, dialect, highest, offsets=True)
    check_closing_text(source, prose, dialect.separator)
    pairs = Pairs(ends[:count], has_extras=extras, offsets=places[:count], may_have_zeros=zeros)
    pairs.widest = int(widest[1]) if dialect.is_table else 0
    pairs.isolated = list(isolated.values())
    if is_spelt and count:
        _keep_spelling(source, pairs, list(isolated))
    return pairs


def _is_isolated(
    source: Source, offset: int, fields: list[bytes], dialect: Dialect, has_others: bool
) -> bool:
    """Tell whether the line is an id and a delimiter, and so an isolated vertex.

    At the very end of a file it may be half an edge, unless the file `has_others` like it.
    """
    line = source.line_at(offset)
    if len(fields) > 1 or not dialect.is_table or not dialect.separator:
        return False
    before, separator, _ = line.partition(dialect.separator.encode())
    is_whole = has_others or offset + len(line) < len(source.data)
    return bool(separator) and fields[0] in before and is_whole


def _keep_spelling(source: Source, pairs: Pairs, isolated: list[int]) -> None:
    """Turn the ids into names with their leading zeros.

    `isolated` has the offsets of the lines with one id.
    """
    require_memory(_MEMORY_PER_SPELT_EDGE * len(pairs.ends), "reading it")
    m = len(pairs.ends)
    loops = np.array(pairs.isolated, np.int64).repeat(2).reshape(-1, 2)
    zeros = count_leading_zeros(source.data, np.append(pairs.offsets, isolated).astype(np.int64))
    zeros[m:, 1] = zeros[m:, 0]
    pairs.names, ends = number_by_spelling(np.concatenate([pairs.ends, loops]), zeros)
    pairs.ends, pairs.isolated = ends[:m], [pairs.names[v] for v in ends[m:, 0]]


def refuse_grouped_digits(source: Source, start: int, delimiter: str) -> None:
    """Refuse an id such as "1,400", which the scanner would take for two."""
    groupers = {",": b'" \xa0', "\t": b",'\xa0", " ": b""}.get(delimiter, b", '\xa0")
    if not any(source.data.find(byte, start) >= 0 for byte in groupers):
        return  # this spares most files the far slower search below
    mark = re.escape(delimiter.encode())
    gap = rb"(?:[ ']|\xc2?\xa0%b)" % (b"" if delimiter == "," else b"|,")
    cell = rb'("\d+,[\d,]+"|"?\d{1,3}%b\d+)' % gap
    first_cell = rb"(?:[^%b\r\n]*%b *)?" % (mark, mark)
    if delimiter == "\t":
        cell = cell.replace(b"[ ']", b"'")
    match = re.compile(rb"(?m)^(?=[\d\"])" + first_cell + cell).search(source.data, start)
    if match:
        cause = f"the id {decode(match[1])} holds a separator; write ids in plain digits"
        raise source.error(cause, match.start())


def _fields_of_row(line: bytes) -> list[bytes]:
    """Return the fields of a line, or none for a comment. `#REF!` starts no comment."""
    fields = fields_of(line)
    if fields and is_comment(fields[0]) and not SPREADSHEET_ERROR.fullmatch(decode(fields[0])):
        return []
    return fields


def _is_tag(field: bytes, dialect: Dialect) -> bool:
    return field[:1].lower() in dialect.edge_tags and (len(field) == 1 or field[1:].isdigit())


def _looks_like_edge(fields: list[bytes], dialect: Dialect) -> bool:
    """Tell whether an odd line is meant as an edge, perhaps a faulty one, and is no prose."""
    if not fields:
        return False
    if _is_tag(fields[0], dialect):
        return len(fields) <= 3 or bool(NUMBER.fullmatch(fields[1]))
    numbers = [bool(NUMBER.fullmatch(field)) for field in fields[:2]]
    if len(fields) > 1 and not any(is_word(decode(field)) for field in fields[:2]):
        return any(numbers) or any(len(field) > 2 for field in fields[:2])
    return all(numbers) or (len(fields) == 2 and numbers[0])


def _parse_odd_edge(
    source: Source, offset: int, fields: list[bytes], dialect: Dialect, highest: int
) -> tuple[int, int] | None:
    """Return the ends on the line at `offset`, or None for half a last line that is let pass."""
    line = source.line_at(offset)
    if _is_tag(fields[0], dialect):
        fields = [field for field in (fields[0][1:], *fields[1:]) if field]
    if len(fields) < 2 and not source.data[offset + len(line) :].strip():
        if source.options.allow_truncated:
            source.notices.append("ignored half a line at the end")
            return None
    elif dialect.cells and not all(dialect.cells(line)[:2]):
        raise missing_id(source, "", offset)
    if len(fields) < 2:
        raise source.error(f"half a line: {source.quote(offset)} lacks a vertex", offset)
    u, v = (parse_id(source, field, offset) for field in fields[:2])
    if max(u, v) > highest:
        raise source.error(f"vertex {max(u, v)} is out of range: the last is {highest}", offset)
    return u, v


def _no_edge(source: Source, offset: int) -> NotAnId:
    return NotAnId(f"{source.quote(offset)} is no edge", source.name, source.line_number(offset))


def check_closing_text(source: Source, prose: list[int], separator: str = "") -> None:
    """Refuse, or give a notice of, the lines below the last edge, whose offsets are `prose`.

    Only a remark or a summary may be ignored. Lines in the shape of data are refused: one with two
    ids or mostly numbers, or several with two or three words.
    """
    pairs_of_words = 0
    for offset in prose:
        line = source.line_at(offset)
        if _SUMMARY.match(line.lstrip(b'" \t')):
            continue
        cells = [decode(field).strip("()[]{}<>") for field in fields_of(line)]
        cells = [cell for cell in cells if any(map(str.isalnum, cell))]
        words = sum(map(is_word, cells))
        has_ids = not all(map(is_missing, cells)) and words < len(cells)
        if len(cells) == 2 or (len(cells) == 3 and words < 3):
            is_row = bool(separator) and separator in decode(line)
            pairs_of_words += 2 if has_ids or is_row else 1
        is_pair = re.fullmatch(rb"\W*\d+\W\W?\d+\W*", line)
        if pairs_of_words > 1 or is_pair or (words <= 2 <= len(cells) - words):
            raise _no_edge(source, offset)
    if prose:
        number = source.line_number(prose[0])
        source.notices.append(f"ignored the text from line {number}: {source.quote(prose[0])}")


def read_numbered(
    source: Source, start: int, dialect: Dialect, size: tuple[int, int] | None, offsets: bool
) -> tuple[range, Pairs]:
    """Read edges on the ids 1 to n, or on 0 to n - 1 if a 0 occurs.

    `size` is the header's (n, m), if there is one. Return the ids, and the edges as positions among
    those.
    """
    pairs = read_pairs(source, start, dialect, size[0] if size else LARGEST_ID, offsets)
    ends = pairs.ends
    first = 0 if len(ends) and ends.min() == 0 else 1
    if size:
        n = size[0]
        if first == 0 and ends.max() == n:
            raise _zero_and_n_error(source, start, dialect, n)
        if size[1] and not len(ends) and pairs.has_extras:
            raise source.error("no line below the size line is an edge", start)
    elif len(ends):
        n = int(ends.max()) + 1 - first
        require_room(n, len(ends))
        source.notices.append(f"no size line; the largest id gives {plural(n, 'vertex')}")
    else:
        raise source.error("found neither a size line nor an edge", 0)
    if first == 0:
        source.notices.append("vertices are numbered from 0")
    ends -= first
    return range(first, first + n), pairs


def _zero_and_n_error(source: Source, start: int, dialect: Dialect, n: int) -> Exception:
    """Return the error for ids from 0 to `n`. It blames the rarer of those two."""
    pairs = read_pairs(source, start, dialect, n, offsets=True)
    culprit = 0 if (pairs.ends == 0).sum() <= (pairs.ends == n).sum() else n
    return source.error(
        f"vertex {culprit} is out of range: with {plural(n, 'vertex')}, "
        f"the ids 0 and {n} cannot both occur",
        int(pairs.offsets[(pairs.ends == culprit).any(axis=1)][0]),
    )


def parse_size(source: Source, offset: int, n_field: bytes, m_field: bytes) -> tuple[int, int]:
    """Return the n and m of the header at `offset`, or refuse a graph that cannot fit."""
    n = parse_id(source, n_field, offset, "vertex count")
    m = parse_id(source, m_field, offset, "edge count")
    try:
        require_room(n, min(m, len(source.data) // 4))
    except InputError as error:
        raise type(error)(str(error), source.name, source.line_number(offset)) from None
    return n, m
