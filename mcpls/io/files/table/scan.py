"""The compiled fast path for the rows of an edge table whose ids are plain numbers."""

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.io.files.scan import NO_NUMBER, leading_digits, skip_line
from mcpls.io.files.values import byte_at, ends_cell, skip_padding

_LF, _CR, _TAB, _SPACE, _QUOTE, _ZERO, _HASH, _BRACE = b'\n\r\t "0#{'
_TOO_LARGE = 10**17  # before its last digit


@inline
def _read_id(text: Array, at: int, delimiter: int) -> tuple[int, int]:
    """Return the id in the cell at `at`, and the cell's end. It has no leading zero."""
    is_quoted = byte_at(text, at) == _QUOTE
    first = at = at + is_quoted
    value = 0
    if at + 8 < len(text):
        value, length = leading_digits(text, at)
        at += length
    while 0 <= byte_at(text, at) - _ZERO <= 9 and value < _TOO_LARGE:
        value, at = 10 * value + byte_at(text, at) - _ZERO, at + 1
    is_plain = at == first + 1 or (at > first and byte_at(text, first) != _ZERO)
    if is_quoted:
        is_plain, at = is_plain and byte_at(text, at) == _QUOTE, at + 1
    if delimiter != _SPACE and byte_at(text, at) != delimiter:
        at = skip_padding(text, at, delimiter)
    return (value if is_plain and ends_cell(byte_at(text, at), delimiter) else NO_NUMBER), at


@inline
def _skip_cell(text: Array, at: int, delimiter: int) -> int:
    """Return the end of the cell at `at`, or -1 if a quote stays open in its line."""
    if byte_at(text, at) == _BRACE:  # the data of an edge, from networkx, ends the row
        delimiter = _LF
    is_quoted = byte_at(text, at) == _QUOTE
    quotes = 0
    while not ends_cell(byte_at(text, at), _LF if quotes & 1 else delimiter):
        quotes += is_quoted and byte_at(text, at) == _QUOTE
        at += 1
    return -1 if quotes & 1 else at


@inline
def _read_row(
    text: Array, at: int, delimiter: int, first: int, second: int
) -> tuple[int, int, int, int]:
    """Return the ids in the columns `first` and `second`, the row's width, and its end."""
    u = v = NO_NUMBER
    column = width = 0
    while True:
        at = start = skip_padding(text, at, delimiter)
        if column == first or column == second:  # noqa: SIM109
            id, at = _read_id(text, at, delimiter)
            u, v = (id, v) if column == first else (u, id)
            if id < 0:
                return NO_NUMBER, NO_NUMBER, 0, at
        elif byte_at(text, at) == _HASH and (delimiter == _SPACE or not column):
            return u, v, width, at
        else:
            at = _skip_cell(text, at, delimiter)
            if at < 0:
                return NO_NUMBER, NO_NUMBER, 0, start
        column += 1
        width = column if at > start else width
        if ends_cell(byte_at(text, at), _LF):
            return u, v, width, at
        at += 1


@inline
def _read_bare_row(text: Array, at: int, delimiter: int) -> tuple[int, int, int]:
    """Return the ids of a row of just two short ones, and the offset of the next row."""
    if at + 24 < len(text):
        u, u_length = leading_digits(text, at)
        gap = at + u_length
        v, v_length = leading_digits(text, gap + 1)
        end = gap + 1 + v_length
        is_padded = (text[np.uint64(at)] == _ZERO) & (u_length > 1)
        is_padded |= (text[np.uint64(gap + 1)] == _ZERO) & (v_length > 1)
        between = text[np.uint64(gap)]
        is_split = (between == delimiter) | ((between == _TAB) & (delimiter == _SPACE))
        if u_length and v_length and is_split and not is_padded:
            if text[np.uint64(end)] == _LF:
                return u, v, end + 1
            if text[np.uint64(end)] == _CR and text[np.uint64(end + 1)] == _LF:
                return u, v, end + 2
    return NO_NUMBER, NO_NUMBER, at


@hot_kernel
def scan_rows(
    text: Array,
    line: int,
    delimiter: int,
    columns: tuple[int, int],
    widths: tuple[int, int],
    highest: int,
    ends: Array,
    offsets: Array,
    count: int,
) -> tuple[int, int]:
    """Read the ids in two `columns` of each row from offset `line` on, up to any other row.

    A row must have from `widths[0]` to `widths[1]` cells, and no id above `highest`. It goes into
    `ends`, behind the `count` that are there, and its offset into `offsets` unless that is empty.
    Return the offset at which it stopped, and the new count.
    """
    first, second = columns
    may_be_bare = first == 0 and second == 1 and widths[0] <= 2 <= widths[1]
    while line < len(text) and count < len(ends):
        u, v, end = NO_NUMBER, NO_NUMBER, line
        if may_be_bare:
            u, v, end = _read_bare_row(text, line, delimiter)
        if u < 0:
            if ends_cell(byte_at(text, line), _LF):
                line += 1
                continue
            u, v, width, end = _read_row(text, line, delimiter, first, second)
            if min(u, v) < 0 or not widths[0] <= width <= widths[1]:
                break
            end = skip_line(text, end)
        if max(u, v) > highest:
            break
        ends[np.uint64(count), 0], ends[np.uint64(count), 1] = u, v
        if count < len(offsets):
            offsets[np.uint64(count)] = line
        line, count = end, count + 1
    return line, count
