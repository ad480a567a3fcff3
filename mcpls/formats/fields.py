"""What the text of one cell can mean.

A cell is a *number*, a *missing* value such as `NA` or nothing, or else a *word*. A *value* is what
a range can apply to: a number, a missing value, or a word such as `true`.
"""

import math
import re
from decimal import Decimal

from mcpls.formats.scan import MAX_DIGITS
from mcpls.formats.source import Source
from mcpls.support.errors import InputError
from mcpls.support.text import decode, shorten

LARGEST_ID = 10**MAX_DIGITS - 1
NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?")
SPREADSHEET_ERROR = re.compile(
    r"(?i)#(n/[av]|nv|(ref|value|div/0|num|null|spill|calc|bezug|wert|valeur)!|name\?)|err:\d+"
)
TOTALS = ("total", "totals", "grand total", "sum")
PADDED_ID = re.compile(r"0[0-9]+$")
_MISSING = re.compile(r"(?i)[-+]?nan|n/?a|n\.a\.|<na>|null|none|nil|missing|\\N|[-?.]|--|")
_NUMBER = re.compile(NUMBER.pattern.decode(), re.ASCII)
_DECIMAL_COMMA = re.compile(r"(?![-+]?[1-9]\d{0,2},\d{3}$)[-+]?\d+,\d+([eE][-+]?\d+)?")
_WEIGHT_ENTRY = re.compile(r"""\{.*['"]weight['"]: *(?:np\.\w+\()?([^,)}]+).*""")
_WORD_VALUES = {"true": 1.0, "false": 0.0, "inf": math.inf, "-inf": -math.inf}
_FIELD = re.compile(rb"""[^\s,;|"'\x1a]+""")


class NotAnId(InputError):
    """A line holds a word where an id belongs."""


def fields_of(line: bytes) -> list[bytes]:
    """Return the fields in the first 2,000 bytes of a line, between separators of any kind."""
    return _FIELD.findall(line[:2000].replace(b"\xc2\xa0", b" ").replace(b"\xa0", b" "))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _DECIMAL_COMMA.fullmatch(cell))


def is_whole(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) and float(cell).is_integer()


def is_count(cell: str) -> bool:
    """Tell whether the cell is plain digits that fit 64 bits."""
    return cell.isascii() and cell.isdecimal() and len(cell) <= MAX_DIGITS


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell) or SPREADSHEET_ERROR.fullmatch(cell))


def is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def is_name(cell: str) -> bool:
    """Tell whether the cell starts with a letter, and is no value such as `NA` or `true`."""
    return cell[:1].isalpha() and value_of(cell) is None


def is_numeric(cells: list[str]) -> bool:
    """Tell whether the cells are numbers, but for gaps and a few words that may be slips."""
    return 4 * sum(map(is_word, cells)) < len(cells) and any(map(is_number, cells))


def is_distinct(cells: list[str]) -> bool:
    """Tell whether no cell occurs twice."""
    return len(set(cells)) == len(cells)


def is_running_number(cells: list[str]) -> bool:
    """Tell whether the cells are 0, 1, 2 and so on, or 1, 2, 3 and so on."""
    return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))


def value_of(cell: str) -> float | None:
    """Return the cell's value, which is NaN if it is missing, or None if it is no value."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    entry = _WEIGHT_ENTRY.fullmatch(cell)  # as networkx writes an edge's data
    if entry:
        return value_of(entry[1].strip())
    return math.nan if is_missing(cell) or cell == "{}" else _WORD_VALUES.get(cell.lower())


def parse_value(source: Source, cell: str, offset: int) -> float:
    """Return the value of a cell on the line at `offset`, or refuse it."""
    value = value_of(cell)
    if value is None:
        raise source.error(f"'{shorten(cell)}' is no plain number", offset)
    return value


def parse_id(source: Source, field: bytes, offset: int, what: str = "vertex id") -> int:
    """Return the whole number in `field`, in any spelling such as `1.0e+03`.

    Anything else is refused, with the line at `offset` and with `what` the field should be.
    """
    if field.isdigit() and len(field) <= MAX_DIGITS:
        return int(field)
    shown = shorten(decode(field))
    if not NUMBER.fullmatch(field):
        if is_missing(shown):
            raise missing_id(source, shown, offset, what)
        raise NotAnId(f"'{shown}' is no {what}", source.name, source.line_number(offset))
    value = Decimal(field.decode())
    if value < 0:
        raise source.error(f"{what} {shown} is negative", offset)
    if value > LARGEST_ID:
        raise source.error(f"{what} {shown} is too large: over {MAX_DIGITS} digits", offset)
    if value != int(value):
        raise source.error(f"{what} {shown} is no whole number", offset)
    return int(value)


def missing_id(source: Source, cell: str, offset: int, what: str = "vertex id") -> InputError:
    """Return the error for a cell that is empty or holds a missing value in place of an id."""
    found = f"'{cell}' stands" if cell else "a cell is empty"
    return source.error(f"{found} where a {what} belongs; correct the row or remove it", offset)
