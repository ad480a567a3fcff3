"""The compiled fast path of the text readers. It stops at any line that is not routine.

`text` is a file as an array of bytes, `at` is an offset in it, and `classes` comes from
`byte_classes`. Indices are cast to unsigned, which spares Numba's check for negative ones.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mcpls.compiling.cache import numba_setting
from mcpls.compiling.jit import Array, as_int, hot_kernel, inline
from mcpls.io.fields import MAX_DIGITS
from mcpls.kernels.bits import lowest_bit
from mcpls.kernels.vector_ir import vector_at

# The classes of bytes. The kernels rely on this order. An odd byte is one of no other class.
ODD, BLANK, LINE_END, DIGIT, COMMENT, EDGE_TAG, EXTRA_TAG = range(7)
NO_NUMBER = -1
_LF, _CR, _ZERO, _PLUS, _HASH = b"\n\r0+#"


def byte_classes(comments: bytes, edge_tags: bytes = b"", extra_tags: bytes = b"") -> Array:
    """Return the class of each of the 256 bytes. Separators and quotes count as blanks."""
    classes = np.full(256, ODD, np.uint8)
    for members, meaning in [
        (b" \t\v\f\x1a,;|\"'", BLANK),
        (b"\r\n", LINE_END),
        (b"0123456789", DIGIT),
        (comments, COMMENT),
        (edge_tags, EDGE_TAG),
        (extra_tags, EXTRA_TAG),
    ]:
        classes[list(members + members.upper())] = meaning
    return classes


@inline
def class_at(text: Array, at: int, classes: Array) -> int:
    return classes[text[np.uint64(at)]] if at < len(text) else LINE_END


@inline
def skip_blanks(text: Array, at: int, classes: Array) -> int:
    while class_at(text, at, classes) == BLANK:
        at += 1
    return at


@inline
def skip_line(text: Array, at: int) -> int:
    """Return the offset at which the next line starts."""
    while at < len(text) and text[np.uint64(at)] != _LF and text[np.uint64(at)] != _CR:
        at += 1
    if at + 1 < len(text) and text[at] == _CR:
        if text[at + 1] == _LF:
            return at + 2
        if at + 2 < len(text) and text[at + 1] == _CR and text[at + 2] == _LF:
            return at + 3  # CRLF, converted to CRLF once more
    return at + 1


@intrinsic
def _eight_bytes(typing: Any, text: Any, at: Any) -> Any:
    """Load the eight bytes from `at` on as one number, with the first in its lowest byte."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if numba_setting("BOUNDSCHECK"):
            last = builder.add(args[1], args[1].type(7))
            size = context.make_array(text)(context, builder, args[0]).nitems
            cgutils.do_boundscheck(context, builder, last, size)
        pointer = vector_at(context, builder, text, args[0], args[1], ir.IntType(64))
        return builder.load(pointer, align=1)

    return types.uint64(text, types.int64), emit


@inline
def leading_digits(text: Array, at: int) -> tuple[int, int]:
    """Return the value and the count of the digits at `at`, up to eight, without a branch.

    Eight bytes must be there to read. The value means nothing if the count is 0.
    """
    digits = _eight_bytes(text, at) ^ np.uint64(0x3030303030303030)
    over_nine = (digits + np.uint64(0x7676767676767676) | digits) & np.uint64(0x8080808080808080)
    length = lowest_bit(over_nine) >> 3
    digits <<= np.uint64(64 - 8 * length & 63)
    # Neighbouring digits merge into numbers of two, four and eight.
    digits = (digits * np.uint64(10) + (digits >> np.uint64(8))) & np.uint64(0x00FF00FF00FF00FF)
    digits = (digits * np.uint64(100) + (digits >> np.uint64(16))) & np.uint64(0x0000FFFF0000FFFF)
    digits = (digits * np.uint64(10000) + (digits >> np.uint64(32))) & np.uint64(0xFFFFFFFF)
    return as_int(digits), length


@inline
def read_number(text: Array, at: int, classes: Array) -> tuple[int, int]:
    """Return the whole number at `at`, or NO_NUMBER, and the offset behind it."""
    start, value = at, 0
    if at + 8 < len(text):
        value, length = leading_digits(text, at)
        at += length
        if length and BLANK <= classes[text[np.uint64(at)]] <= LINE_END:
            return value, at
    while at < len(text) and at - start < MAX_DIGITS:
        digit = text[np.uint64(at)] - _ZERO
        if not 0 <= digit <= 9:
            break
        value = 10 * value + as_int(digit)
        at += 1
    if at == start or not BLANK <= class_at(text, at, classes) <= LINE_END:
        return NO_NUMBER, at
    return value, at


@inline
def _read_plain_line(text: Array, at: int, classes: Array) -> tuple[int, int, int]:
    """Return the ids of a line `[TAG ]U V` and the offset of the next line.

    The ids are NO_NUMBER for a line of any other form.
    """
    if at + 24 < len(text):
        if classes[text[np.uint64(at)]] == EDGE_TAG and classes[text[np.uint64(at + 1)]] == BLANK:
            at += 2
        u, u_length = leading_digits(text, at)
        gap = at + u_length
        v, v_length = leading_digits(text, gap + 1)
        end = gap + 1 + v_length
        if u_length and v_length and classes[text[np.uint64(gap)]] == BLANK:
            if text[np.uint64(end)] == _LF:
                return u, v, end + 1
            if text[np.uint64(end)] == _CR and text[np.uint64(end + 1)] == _LF:
                return u, v, end + 2
    return NO_NUMBER, NO_NUMBER, at


@hot_kernel
def count_line_ends(text: Array) -> int:
    """Return an upper bound on the number of lines, whichever way they end."""
    total = 1
    for at in range(1, len(text)):
        total += (text[at] == _CR) | ((text[at] == _LF) & (text[at - 1] != _CR))
    return total


@inline
def _may_be_zero(text: Array, at: int) -> bool:
    """Tell whether the field at `at` may be zero: no digit 1 to 9 follows its sign and zeros."""
    while at < len(text) and _PLUS <= text[np.uint64(at)] <= _ZERO:  # signs, points and zeros
        at += 1
    return at == len(text) or not _ZERO < text[np.uint64(at)] <= _ZERO + 9


@hot_kernel
def scan_pairs(
    text: Array, line: int, classes: Array, highest: int, pairs: Array, offsets: Array, count: int
) -> tuple[int, int, bool, bool, bool]:
    """Read the two ids that start each line, from offset `line` up to the first odd line.

    Args:
        highest: A line with a larger id is odd.
        pairs: Gets a row for each edge, behind the `count` that it already has.
        offsets: Gets the offset of each edge's line, unless it is empty.

    Returns:
        The offset of the odd line or one past the text, the new count, whether an edge had a value,
            whether one of those may be a zero, and whether a line had a tag of other data.
    """
    has_values = may_hold_zero = has_extra_lines = False
    while line < len(text):
        u, v, end = _read_plain_line(text, line, classes)
        if not (0 <= u <= highest and 0 <= v <= highest):
            at = skip_blanks(text, line, classes)
            kind = class_at(text, at, classes)
            if kind >= EDGE_TAG:
                if class_at(text, at + 1, classes) != BLANK:
                    break
                at = skip_blanks(text, at + 1, classes)
            if kind != DIGIT and kind != EDGE_TAG:
                if kind == ODD:
                    break
                has_extra_lines |= kind == EXTRA_TAG
                line = skip_line(text, at)
                continue
            u, at = read_number(text, at, classes)
            v, at = read_number(text, skip_blanks(text, at, classes), classes)
            if min(u, v) < 0 or max(u, v) > highest:
                break
            at = skip_blanks(text, at, classes)
            end = skip_line(text, at)
            if class_at(text, at, classes) != LINE_END and text[np.uint64(at)] != _HASH:
                has_values, may_hold_zero = True, may_hold_zero or _may_be_zero(text, at)
        if count == len(pairs):
            break
        pairs[np.uint64(count), 0], pairs[np.uint64(count), 1] = u, v
        if count < len(offsets):
            offsets[np.uint64(count)] = line
        line, count = end, count + 1
    return line, count, has_values, may_hold_zero, has_extra_lines
