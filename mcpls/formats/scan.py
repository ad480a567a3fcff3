"""The compiled fast path of the text readers. It stops at any line that is not routine."""

import numpy as np

from mcpls.kernels.jit import Array, as_int, hot_kernel, inline

MAX_DIGITS = 18  # fits in an int64
ODD, BLANK, LINE_END, DIGIT, COMMENT, EDGE_TAG, EXTRA_TAG = range(7)
NO_NUMBER = -1
_LF, _CR, _ZERO = 10, 13, 48


def byte_classes(comments: bytes, edge_tags: bytes = b"", extra_tags: bytes = b"") -> Array:
    """What each byte means at the start of a line. Separators and quotes count as blanks."""
    classes = np.full(256, ODD, np.uint8)
    for members, meaning in [
        (b" \t\v\f\x1a,;\"'", BLANK),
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
    """The start of the next line."""
    while at < len(text) and text[np.uint64(at)] != _LF and text[np.uint64(at)] != _CR:
        at += 1
    if at + 1 < len(text) and text[at] == _CR:
        if text[at + 1] == _LF:
            return at + 2
        if at + 2 < len(text) and text[at + 1] == _CR and text[at + 2] == _LF:
            return at + 3  # CRLF, converted to CRLF once more
    return at + 1


@inline
def read_number(text: Array, at: int, classes: Array) -> tuple[int, int]:
    """The whole number at `at`, or NO_NUMBER, and the position behind it."""
    start, value = at, 0
    while at < len(text) and at - start < MAX_DIGITS:
        digit = text[np.uint64(at)] - _ZERO
        if not 0 <= digit <= 9:
            break
        value = 10 * value + as_int(digit)
        at += 1
    if at == start or not BLANK <= class_at(text, at, classes) <= LINE_END:
        return NO_NUMBER, at
    return value, at


@hot_kernel
def count_line_ends(text: Array) -> int:
    total = 1
    for at in range(1, len(text)):
        total += (text[at] == _CR) | ((text[at] == _LF) & (text[at - 1] != _CR))
    return total


@hot_kernel
def scan_pairs(
    text: Array, line: int, classes: Array, lowest: int, highest: int, pairs: Array, count: int
) -> tuple[int, int, int, bool]:
    """Append the two ids that start each line to `pairs[:count]`.

    Returns the offset of the first odd line (or past the end), the new count, the number of loops,
    and whether any line had extras.
    """
    loops, extras = 0, False
    while line < len(text):
        at = skip_blanks(text, line, classes)
        kind = class_at(text, at, classes)
        if kind >= EDGE_TAG:
            if class_at(text, at + 1, classes) != BLANK:
                break
            at = skip_blanks(text, at + 1, classes)
        if kind == DIGIT or kind == EDGE_TAG:  # noqa: SIM109
            u, at = read_number(text, at, classes)
            v, at = read_number(text, skip_blanks(text, at, classes), classes)
            if min(u, v) < lowest or max(u, v) > highest or count == len(pairs):
                break
            pairs[count, 0], pairs[count, 1] = u, v
            count += 1
            loops += u == v
            at = skip_blanks(text, at, classes)
            extras |= class_at(text, at, classes) != LINE_END
        elif kind == EXTRA_TAG and class_at(text, at, classes) == DIGIT:
            extras = True
        elif kind != LINE_END and kind != COMMENT:
            break
        line = skip_line(text, at)
    return line, count, loops, extras
