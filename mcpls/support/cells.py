"""CSV in which text stays text: a spreadsheet must not run the name `=1+1` as a formula."""

import csv
import io
from collections.abc import Iterable

_RISKY_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def csv_text(records: Iterable[Iterable[object]]) -> str:
    """Return a line of CSV for each record. Text that looks like a formula gets a ' in front."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, record) for record in records)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return "'" + value if value.startswith(_RISKY_STARTS) else value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):  # a weight needs all its digits, and times come rounded
        short = f"{value:.6g}"
        return short if float(short) == value else repr(value)
    return value


def unguard(cell: str) -> str:
    """Remove the ' that `csv_text` put in front of a cell."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_RISKY_STARTS) else cell
