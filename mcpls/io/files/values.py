"""Reading real numbers from rows of text: the values of edges, and the cells of a matrix.

A compiled scanner reads the usual spellings. It marks any other cell with NaN, and Python parses
that one.
"""

import math
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.io.files.scan import leading_digits
from mcpls.io.files.source import Source, text_of

_LF, _CR, _TAB, _SPACE, _QUOTE, _ZERO, _POINT, _PLUS, _MINUS, _E = b'\n\r\t "0.+-e'
_TRUE, _FALSE = (np.frombuffer(word, np.uint8) for word in (b"true", b"false"))
_LOWER_CASE = 32
_POWERS = np.array([float(f"1e{power}") for power in range(290)])
_TENS = 10 ** np.arange(9)
_EXACT_POWER, _EXACT_DIGITS = 22, 1 << 53  # up to these, one operation rounds as float() does
_ROWS_AT_A_TIME = 1 << 16


class Cells(NamedTuple):
    """The result of `read_cells`, indexed by row and column. An absent or empty cell is NaN."""

    values: Array
    spans: Array  # the start and the end of each cell that the scanner leaves to Python
    are_empty: Array
    counts: Array  # of the row's cells behind those skipped, up to its last that is not empty
    widths: Array  # the same with empty ones, unless blanks are the delimiter


def read_cells(source: Source, offsets: Array, delimiter: str, skip: int, width: int) -> Cells:
    """Read `width` cells behind the first `skip` of each of the rows at `offsets`.

    A space as the delimiter stands for any run of blanks.
    """
    rows = len(offsets)
    cells = Cells(
        values=np.empty((rows, width)),
        spans=np.empty((rows, width, 2), np.int64),
        are_empty=np.zeros((rows, width), bool),
        counts=np.empty(rows, np.int64),
        widths=np.empty(rows, np.int64),
    )
    text, options = np.frombuffer(source.data, np.uint8), source.options
    if _scan_cells(text, offsets, ord(delimiter), skip, options.low, options.high, cells):
        for row, column in np.argwhere(np.isnan(cells.values) & ~cells.are_empty).tolist():
            start, end = cells.spans[row, column].tolist()
            cell = text_of(source.data[start:end]).strip().strip('"')
            cells.values[row, column] = source.value(cell, start)
    return cells


def read_column(source: Source, offsets: Array, delimiter: str, column: int) -> Array:
    """Return the number in `column`, counted from 0, of each of the rows at `offsets`."""
    values = np.empty(len(offsets))
    for first in range(0, len(offsets), _ROWS_AT_A_TIME):
        part = slice(first, first + _ROWS_AT_A_TIME)
        values[part] = read_cells(source, offsets[part], delimiter, column, 1).values[:, 0]
    return values


@inline
def byte_at(text: Array, at: int) -> int:
    return as_int(text[np.uint64(at)]) if at < len(text) else _LF


@inline
def ends_cell(byte: int, delimiter: int) -> bool:
    is_line_end = (byte == _LF) | (byte == _CR)
    return (byte == delimiter) | is_line_end | ((byte == _TAB) & (delimiter == _SPACE))


@inline
def skip_padding(text: Array, at: int, delimiter: int) -> int:
    while byte_at(text, at) == _SPACE or (byte_at(text, at) == _TAB and delimiter != _TAB):
        at += 1
    return at


@inline
def _cell_end(text: Array, at: int, delimiter: int) -> int:
    is_quoted = False
    while at < len(text) and (is_quoted or not ends_cell(byte_at(text, at), delimiter)):
        is_quoted ^= byte_at(text, at) == _QUOTE
        at += 1
    return at


@inline
def _spells(text: Array, at: int, word: Array) -> bool:
    """Tell whether the text at `at` starts with the lower-case `word`, in any letter case."""
    for i in range(len(word)):
        if byte_at(text, at + i) | _LOWER_CASE != word[i]:
            return False
    return True


@inline
def _read_decimal(text: Array, at: int) -> tuple[int, int, bool, int]:
    """Read a number without a sign, as an integer times a power of ten.

    Return that integer, the exponent, whether no digit was lost, and the offset behind the number.
    """
    digits = power = 0
    is_lossless, in_fraction = True, False
    while True:
        if at + 8 < len(text) and digits < 10**9:
            value, length = leading_digits(text, at)
            digits = digits * _TENS[length] + value * (length > 0)
            power, at = power - length * in_fraction, at + length
        digit = byte_at(text, at) - _ZERO
        if 0 <= digit <= 9:
            if digits < 10**17:
                digits, power = 10 * digits + digit, power - in_fraction
            else:
                is_lossless, power = is_lossless and digit == 0, power + (not in_fraction)
        elif digit == _POINT - _ZERO and not in_fraction:
            in_fraction = True
        else:
            break
        at += 1
    sign = byte_at(text, at + 1)
    first = at + 1 + (sign == _PLUS or sign == _MINUS)  # noqa: SIM109
    if byte_at(text, at) | _LOWER_CASE == _E and 0 <= byte_at(text, first) - _ZERO <= 9:
        exponent, at = 0, first
        while 0 <= byte_at(text, at) - _ZERO <= 9 and exponent < 1000:
            exponent, at = 10 * exponent + byte_at(text, at) - _ZERO, at + 1
        power += -exponent if sign == _MINUS else exponent
    return digits, power, is_lossless, at


@inline
def _read_real(text: Array, at: int, low: float, high: float) -> tuple[float, int]:
    """Return the number at `at` and the offset behind it, or NaN to leave it to Python.

    A long number may be off in its last bits here. It is left to Python if those could decide
    whether it is in the range from `low` to `high`.
    """
    is_negative = byte_at(text, at) == _MINUS
    if not 0 <= byte_at(text, at + is_negative) - _ZERO <= 9:
        if _spells(text, at, _FALSE):
            return 0.0, at + len(_FALSE)
        return (1.0, at + len(_TRUE)) if _spells(text, at, _TRUE) else (math.nan, at)
    digits, power, is_lossless, at = _read_decimal(text, at + is_negative)
    while digits > _EXACT_DIGITS and digits % 10 == 0:
        digits, power = digits // 10, power + 1
    if abs(power) >= len(_POWERS):
        return math.nan, at
    value = digits * _POWERS[power] if power >= 0 else digits / _POWERS[-power]
    value *= 1 - 2 * is_negative
    is_exact = is_lossless and digits <= _EXACT_DIGITS and abs(power) <= _EXACT_POWER
    size = abs(value)  # the range may apply to the value without its sign
    if not is_exact and min(abs(size - abs(low)), abs(size - abs(high))) <= 1e-14 * size:
        return math.nan, at
    return value, at


@inline
def _read_short_cells(
    text: Array, at: int, delimiter: int, row: Array, column: int
) -> tuple[int, int]:
    """Fill `row` from `column` on, for as long as the cells are short, such as 1 or -0.25.

    Their values are always exact. Return the offset and the column of the first other cell.
    """
    while column < len(row) and at + 24 < len(text):
        is_negative = text[np.uint64(at)] == _MINUS
        digits, length = leading_digits(text, at + is_negative)
        end, places = at + is_negative + length, 0
        if text[np.uint64(end)] == _POINT:
            fraction, places = leading_digits(text, end + 1)
            digits = digits * _TENS[np.uint64(places)] + fraction * (places > 0)
            end += 1 + places
        if not 0 < length < 8 or text[np.uint64(end)] != delimiter:
            break
        row[np.uint64(column)] = digits * (1 - 2 * is_negative) / _POWERS[np.uint64(places)]
        at, column = end + 1, column + 1
    return at, column


@hot_kernel
def _scan_cells(
    text: Array, offsets: Array, delimiter: int, skip: int, low: float, high: float, cells: Cells
) -> bool:
    """Fill `cells` as `read_cells` describes, and tell whether any is left to Python."""
    values, spans, are_empty, counts, widths = cells
    width, has_odd = values.shape[1], False
    for row in range(len(offsets)):
        at, column, count = offsets[row], -skip, 0
        while True:
            if column >= 0:
                at, behind = _read_short_cells(text, at, delimiter, values[row], column)
                if behind > column:
                    count = behind
                column = behind
            start = skip_padding(text, at, delimiter)
            value, at = math.nan, start
            if 0 <= column < width:
                value, at = _read_real(text, start, low, high)
            if not ends_cell(byte_at(text, at), delimiter):
                value, at = math.nan, _cell_end(text, start, delimiter)
            if 0 <= column < width:
                values[row, column] = value
                if value != value:
                    spans[row, column, 0], spans[row, column, 1] = start, at
                    are_empty[row, column] = at == start
                    has_odd |= at > start
            column += 1
            count = column if at > start else count
            if byte_at(text, at) == _LF or byte_at(text, at) == _CR:
                break
            at += 1
        for absent in range(max(column, 0), width):
            values[row, absent], are_empty[row, absent] = math.nan, True
        counts[row] = count
        widths[row] = count if delimiter == _SPACE else column
    return has_odd
