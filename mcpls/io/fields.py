"""What the text of one cell can mean.

A cell is a *number*, a *missing* value such as `NA` or nothing, or else a *word*. A *value* is what
a range can apply to: a number, a missing value, or a word such as `true`.
"""

import math
import re
from decimal import Decimal

from mcpls.support.text import shorten

MAX_DIGITS = 18  # of an id, so that it fits an int64
LARGEST_ID = 10**MAX_DIGITS - 1
NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?")
SPREADSHEET_ERROR = re.compile(
    r"(?i)#(n/[av]|nv|(ref|value|div/0|num|null|spill|calc|bezug|wert|valeur)!|name\?)|err:\d+"
)
TOTALS = ("total", "totals", "grand total", "sum")
PLAIN_ID = re.compile(r"0|[1-9][0-9]{0,17}")
_MISSING = re.compile(r"(?i)[-+]?nan|n/?a|n\.a\.|<na>|null|none|nil|missing|\\N|[-?.]|--|")
_NUMBER = re.compile(NUMBER.pattern.decode(), re.ASCII)
_DECIMAL_COMMA = re.compile(r"(?![-+]?[1-9]\d{0,2},\d{3}$)[-+]?\d+,\d+([eE][-+]?\d+)?")
_WEIGHT_ENTRY = re.compile(r"""\{.*['"]weight['"]: *(?:np\.\w+\()?([^,)}]+).*""")
_WORD_VALUES = {"true": 1.0, "false": 0.0, "inf": math.inf, "-inf": -math.inf}
_FIELD = re.compile(rb"""[^\s,;|"'\x1a]+""")


def fields_of(line: bytes) -> list[bytes]:
    """Return the fields in the first 2,000 bytes of a line, between separators of any kind."""
    return _FIELD.findall(line[:2000])


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _DECIMAL_COMMA.fullmatch(cell))


def is_whole(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) and float(cell).is_integer()


def is_count(cell: str) -> bool:
    """Tell whether the cell is plain digits that fit 64 bits, without a leading zero."""
    return bool(PLAIN_ID.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell) or SPREADSHEET_ERROR.fullmatch(cell))


def is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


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


def whole_number(cell: str, what: str = "vertex id") -> int:
    """Return the number from 0 up in a cell, in any spelling such as `1.0e+03`.

    Otherwise raise a `ValueError` whose message says why the cell is not `what` it should be.
    """
    if cell.isdecimal() and len(cell) <= MAX_DIGITS:
        return int(cell)
    shown = shorten(cell)
    if is_missing(cell):
        found = f"'{shown}' stands" if cell else "a cell is empty"
        raise ValueError(f"{found} where a {what} belongs; correct the row or remove it")
    if not _NUMBER.fullmatch(cell):
        raise ValueError(f"'{shown}' is no {what}")
    value = Decimal(cell)
    if value < 0:
        raise ValueError(f"{what} {shown} is negative")
    if value > LARGEST_ID:
        raise ValueError(f"{what} {shown} is too large: over {MAX_DIGITS} digits")
    if value != int(value):
        raise ValueError(f"{what} {shown} is no whole number")
    return int(value)
