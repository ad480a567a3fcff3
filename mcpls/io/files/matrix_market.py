"""Matrix Market files. An entry is an edge, whatever its direction, unless its value is zero."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import Graph
from mcpls.io.build import repeats_a_cell
from mcpls.io.fields import NUMBER, fields_of
from mcpls.io.files.edge_lines import Dialect, parse_size, read_edge_lines
from mcpls.io.files.source import Source
from mcpls.io.files.write_pairs import write_pairs
from mcpls.io.raw import Entries, RawGraph, Rows
from mcpls.support.text import plural

_DIALECT = Dialect(comments=b"%#")
_SAMPLE = 1000  # entries, which show whether the values say more than a pattern would
_ZERO_OR_ONE = re.compile(rb"[01](\.0*)?([eE][-+]?0+)?")
_BANNER = re.compile(rb"(?i)\s*%*\s*matrixmarket[^\r\n]*")
_COMMENTED_SIZE = re.compile(rb"[%#]+\s*(\d+)\s+\1\s+(\d+)\s*$")


def parse(source: Source) -> RawGraph:
    """Read the vertices 1 to N. The banner and the size line may be missing."""
    banner = _BANNER.match(source.data)
    kinds = fields_of(banner[0].lower()) if banner else []  # such as `real` and `symmetric`
    start = banner.end() if banner else 0
    if b"vector" in kinds:
        raise source.error("this is a vector, not a matrix, so not a graph", 0)
    if b"array" in kinds:
        return _parse_array(source, start, kinds)
    size, start = _find_size(source, start, bool(banner))
    lines = read_edge_lines(source, start, _DIALECT, size, offsets=b"pattern" not in kinds)
    entries = Entries(lines.ends, may_hold_zero=False)
    if lines.has_values and len(lines.offsets):
        sample = (fields_of(source.line_at(offset))[2:] for offset in lines.offsets[:_SAMPLE])
        if any(not _ZERO_OR_ONE.fullmatch(field) for fields in sample for field in fields):
            source.note_values()
        entries.read_values = lambda: _entry_values(source, lines.offsets, kinds)
        may_cancel = source.data.find(b"-", start) >= 0 and repeats_a_cell(lines.ends)
        entries.may_hold_zero = lines.may_hold_zero or may_cancel
    return source.raw_graph(lines.ids, entries, stated_m=size[1] if size else None)


def _entry_values(source: Source, offsets: Array, kinds: list[bytes]) -> Array:
    return _deciding_values(source, _values(source, offsets, 2, kinds), kinds)


def _deciding_values(source: Source, values: Array, kinds: list[bytes]) -> Array:
    """Return for each entry its value or that of its mirror image, whichever is in the range.

    The two differ only in a skew-symmetric matrix, where they have opposite signs.
    """
    if b"skew-symmetric" not in kinds or b"complex" in kinds or not source.options.has_range:
        return values
    sizes = np.abs(values)
    return np.where(source.options.in_range(sizes), sizes, -sizes)


def _find_size(source: Source, start: int, has_banner: bool) -> tuple[tuple[int, int] | None, int]:
    """Return (n, m) from the size line, or None without one, and the offset of the entries.

    The size line may be commented out. A row of three numbers is the first entry if it contradicts
    such a comment.
    """
    size = None
    for offset, line in source.lines(start):
        fields = fields_of(line)
        commented = _COMMENTED_SIZE.match(line)
        if commented:
            size = parse_size(source, offset, commented[1], commented[2])
        elif fields and NUMBER.fullmatch(fields[0]):
            if len(fields) != 3 or not fields[2].isdigit():
                return size, offset
            below = source.uncommented_lines(offset + len(line))
            if size and size[1] != int(fields[2][:20]):
                return size, offset
            if fields[0] == fields[1]:
                return parse_size(source, offset, fields[0], fields[2]), offset + len(line)
            if not size and (has_banner or fields[2] == b"%d" % sum(1 for _ in below)):
                raise _not_square(source, offset, fields)
            return size, offset
    return size, len(source.data)


def _not_square(source: Source, offset: int, fields: list[bytes]) -> Exception:
    shape = b" x ".join(fields[:2]).decode(errors="replace")
    return source.error(f"a matrix of {shape} is not square, so not a graph", offset)


def _values(source: Source, offsets: Array, column: int, kinds: list[bytes]) -> Array:
    """Return the number in `column` of each line at `offsets`, or its modulus if complex."""
    from mcpls.io.files.values import read_column

    first = source.line_at(offsets[0]) if len(offsets) else b""
    delimiter = next((mark for mark in ";," if first.count(mark.encode()) >= max(column, 2)), " ")
    values = read_column(source, offsets, delimiter, column)
    if b"complex" in kinds:
        return np.hypot(values, read_column(source, offsets, delimiter, column + 1))
    return values


def _parse_array(source: Source, start: int, kinds: list[bytes]) -> RawGraph:
    """Read a dense matrix: a value a line, column by column.

    A symmetric one has only its lower triangle, and a skew-symmetric one lacks the diagonal too.
    """
    lines = source.uncommented_lines(start)
    offset, line = next(lines, (start, b""))
    fields = fields_of(line)
    if len(fields) != 2:
        raise source.error(f"{source.quote(offset)} should read 'ROWS COLUMNS'", offset)
    n = parse_size(source, offset, fields[0], b"0")[0]
    if source.whole_number(fields[1], offset, "column count") != n:
        raise _not_square(source, offset, fields)
    is_triangle = b"general" not in kinds and len(kinds) > 4
    gap = 1 if b"skew-symmetric" in kinds else 0  # from the diagonal to a column's first value
    total = n * (n + 1) // 2 - n * gap if is_triangle else n * n
    if 2 * total > len(source.data):
        raise source.error(f"the file is too short for {plural(total, 'value')}", offset)

    def columns() -> Iterator[Array]:
        for v in range(n):
            top = v + gap if is_triangle else 0
            listed = list(islice(lines, n - top))
            if len(listed) < n - top:
                cause = f"the file is cut short: it needs {plural(total, 'value')}, one a line"
                raise source.error(cause, len(source.data.rstrip()) - 1)
            column = np.ma.masked_array(np.zeros(n), True)
            values = _values(source, np.array([o for o, _ in listed], np.int64), 0, kinds)
            column[top:] = _deciding_values(source, values, kinds)
            yield column[np.newaxis]
        extra = next(lines, None)
        if extra:
            raise source.error(f"more than the {plural(total, 'value')} of the matrix", extra[0])

    return source.raw_graph(range(1, n + 1), Rows(columns()))


def write(graph: Graph, stream: BinaryIO, comment: str) -> None:
    head = ["%%MatrixMarket matrix coordinate pattern symmetric"]
    head += [f"% {line}" for line in comment.splitlines()]
    stream.write("\n".join([*head, f"{graph.n} {graph.n} {graph.m}\n"]).encode())
    write_pairs(graph, stream, lower=True)
