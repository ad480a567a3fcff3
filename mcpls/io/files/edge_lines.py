"""Lines that each hold one edge, below a size line: the body of DIMACS, PACE and Matrix Market.

The compiled `scan_pairs` reads the routine lines, and stops at any other, which is called *odd*.
Python reads that line or refuses it, and then the scanner goes on. A *field* is a run of text
between separators of any kind.
"""

from dataclasses import dataclass

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import MAX_VERTICES, require_room
from mcpls.graph.notices import Kind, Notice
from mcpls.io.fields import NUMBER, fields_of
from mcpls.io.files.scan import byte_classes, count_line_ends, scan_pairs
from mcpls.io.files.source import Source, is_comment
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import plural


@dataclass(frozen=True)
class Dialect:
    """The letters with which one format starts its lines."""

    comments: bytes = b""  # those of a comment
    edge_tags: bytes = b""  # those that may stand before an edge
    extra_tags: bytes = b""  # those of other data, which is skipped


@dataclass
class EdgeLines:
    ids: range
    ends: Array
    offsets: Array  # of each edge's line, if they were asked for
    has_values: bool = False  # some edge has a field behind its ends
    may_hold_zero: bool = False  # one of those may be zero
    has_extra_lines: bool = False


def read_edge_lines(
    source: Source, start: int, dialect: Dialect, size: tuple[int, int] | None, offsets: bool
) -> EdgeLines:
    """Read edges on the ids 1 to n, or on 0 to n - 1 if a 0 occurs, from offset `start` on.

    `size` is the header's (n, m). Without one, the largest id gives n.
    """
    lines = _scan(source, start, dialect, size, offsets)
    ends = lines.ends
    first = 0 if len(ends) and ends.min() == 0 else 1
    if size:
        n = size[0]
        if first == 0 and ends.max() == n:
            raise _zero_and_n_error(source, _scan(source, start, dialect, size, True), n)
    elif len(ends):
        n = int(ends.max()) + 1 - first
        require_room(n, len(ends))
    else:
        raise source.error("found neither a size line nor an edge", 0)
    ends -= first
    lines.ids = range(first, first + n)
    return lines


def _scan(
    source: Source, start: int, dialect: Dialect, size: tuple[int, int] | None, offsets: bool
) -> EdgeLines:
    """Return the ids as they stand. Free text may follow the last of the stated edges."""
    text = np.frombuffer(source.data, np.uint8)
    classes = byte_classes(dialect.comments, dialect.edge_tags, dialect.extra_tags)
    highest = size[0] if size else MAX_VERTICES
    capacity = count_line_ends(text)
    require_memory((8 + 8 * offsets) * capacity, f"reading {capacity:,} lines")
    ends = np.empty((capacity, 2), np.int32)
    lines = EdgeLines(range(0), ends, np.empty(capacity if offsets else 0, np.int64))
    count, prose, count_at_prose = 0, None, 0
    while start < len(text):
        start, count, has_values, may_hold_zero, has_extra_lines = scan_pairs(
            text, start, classes, highest, ends, lines.offsets, count
        )
        lines.has_values |= has_values
        lines.may_hold_zero |= may_hold_zero
        lines.has_extra_lines |= has_extra_lines
        line = source.line_at(start)
        fields = _edge_fields(line, dialect)
        edge = _parse_odd_edge(source, start, fields, highest) if fields is not None else None
        if fields and edge:
            ends[count] = edge
            lines.offsets[count : count + 1] = start
            count += 1
            if len(fields) > 2:
                lines.has_values = lines.may_hold_zero = True
        elif fields is None and prose is None and not is_comment(b"".join(fields_of(line)[:1])):
            prose, count_at_prose = start, count
        start += len(line) + 1
    if prose is not None:
        has_ids = sum(field.isdigit() for field in fields_of(source.line_at(prose))) > 1
        may_be_edge = not size or (count < size[1] and (has_ids or not count))
        if count > count_at_prose or may_be_edge:
            raise source.error(f"{source.quote(prose)} is no edge", prose)
    if size and size[1] and not count and lines.has_extra_lines:
        raise source.error("no line below the size line is an edge", len(text) - 1)
    lines.ends, lines.offsets = ends[:count], lines.offsets[:count]
    return lines


def _edge_fields(line: bytes, dialect: Dialect) -> list[bytes] | None:
    """Return the fields behind the tag of a line that is meant as an edge, and else None."""
    fields = fields_of(line)
    if not fields:
        return None
    tag, attached = fields[0][:1].lower(), fields[0][1:]
    if tag in dialect.edge_tags and (not attached or attached.isdigit()):
        rest = [field for field in (attached, *fields[1:]) if field]
        return rest if len(rest) <= 2 or NUMBER.fullmatch(rest[0]) else None
    numbers = [bool(NUMBER.fullmatch(field)) for field in fields[:2]]
    return fields if all(numbers) or (len(fields) == 2 and any(numbers)) else None


def _parse_odd_edge(
    source: Source, offset: int, fields: list[bytes], highest: int
) -> tuple[int, int] | None:
    """Return the ends on the line at `offset`, or None for half a last line that is let pass."""
    if len(fields) < 2:
        cause = f"half a line: {source.quote(offset)} lacks a vertex"
        is_last = not source.data[offset + len(source.line_at(offset)) :].strip()
        if not (is_last and source.options.allow_truncated):
            raise source.error(cause, offset)
        source.notices.append(Notice(Kind.TRUNCATED, detail=cause))
        return None
    u, v = (source.whole_number(field, offset) for field in fields[:2])
    if max(u, v) > highest:
        raise source.error(f"vertex {max(u, v)} is out of range: the last is {highest}", offset)
    return u, v


def _zero_and_n_error(source: Source, lines: EdgeLines, n: int) -> InputError:
    """Return the error for ids from 0 to `n`. It blames the rarer of those two."""
    culprit = 0 if (lines.ends == 0).sum() <= (lines.ends == n).sum() else n
    return source.error(
        f"vertex {culprit} is out of range: with {plural(n, 'vertex')}, "
        f"the ids 0 and {n} cannot both occur",
        int(lines.offsets[(lines.ends == culprit).any(axis=1)][0]),
    )


def parse_size(source: Source, offset: int, n_field: bytes, m_field: bytes) -> tuple[int, int]:
    """Return the n and m of the header at `offset`, or refuse a graph that cannot fit."""
    n = source.whole_number(n_field, offset, "vertex count")
    m = source.whole_number(m_field, offset, "edge count")
    try:
        require_room(n, min(m, len(source.data) // 4))
    except InputError as error:
        raise type(error)(str(error), source.name, source.line_number(offset)) from None
    return n, m
