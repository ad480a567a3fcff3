"""Reading rows.csv: as bench wrote it, cut off by a crash, or saved again by a spreadsheet.

A run can have hundreds of thousands of rows. For speed they are converted in batches, one column
at a time.
"""

import csv
import gzip
import io
import math
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, repeat
from operator import getitem
from pathlib import Path
from typing import Any

from mcpls.runs.rows import HEADER, ID_LENGTH, OK, Amount, Row, as_amount
from mcpls.support.cells import unguard
from mcpls.support.decoding import decode
from mcpls.support.errors import InputError
from mcpls.support.text import plural, shorten

_REQUIRED = ("instance", "problem", "algorithm", "size", "seconds")
_IN_WEIGHT = ("best_known", "upper_bound")  # these are weights in the rows of a weighted instance
_OLD_GRACE = re.compile(r"no valid answer within \S+ s and a grace of ([-+.\de]+) s")
_BATCH = 200  # rows that are converted together, column by column, while they are in the cache
Record = tuple[int, list[str]]  # a line's number and its cells


def read_rows(path: Path) -> list[Row]:
    """Return the rows of a CSV file, which may be gzipped, without a last line that is cut off.

    Any other fault is an `InputError` that names the line.
    """
    try:
        return _parse(path, _read_text(path))
    except csv.Error as error:
        raise InputError(f"this is no CSV file ({error})", path) from None


def _read_text(path: Path) -> str:
    data = path.read_bytes()
    if path.suffix == ".gz":
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the archive is damaged ({error})", path) from None
    return decode(data, path, errors="replace")  # a crash may have cut the last letter in two


def _parse(path: Path, text: str) -> list[Row]:
    # The header is the first line with the word "algorithm". There may be a title above it.
    heading = re.search(r"(?i)(?<![^\r\n])[^\r\n]*algorithm[^\r\n]*", text[:10_000])
    if not heading:
        if HEADER.startswith(text):  # the header itself was cut off
            return []
        raise InputError("no header row with the column 'algorithm'", path, 1)
    records = _split(text, heading)
    line, header = next(records)
    header = [name.strip().lower() for name in header]
    batch = list(islice(records, _BATCH))
    missing = [name for name in _REQUIRED if name not in header]
    if batch and missing:
        raise InputError(f"the column '{missing[0]}' is missing", path, line)
    converters = {name: _Converter(name) for name in Row._fields if name in header}
    rows: list[Row] = []
    while batch:
        following = list(islice(records, _BATCH))
        if not following and _is_torn(batch[-1][1], header):
            batch.pop()
        if batch:
            rows += _convert(path, header, converters, batch)
        batch = following
    return rows if "grace" in header else list(map(_with_grace, rows))


def _with_grace(row: Row) -> Row:
    """Migrate a row of the formats 1 to 3, which gave the grace only in the error."""
    stated = row.error and _OLD_GRACE.fullmatch(row.error)
    return row._replace(grace=float(stated[1])) if stated else row


def _split(text: str, heading: re.Match[str]) -> Iterator[Record]:
    """Split the text into records from the header `heading` on, and leave out the blank ones."""
    delimiter = max(",;\t|", key=heading[0].count)
    is_spaced = f"{delimiter} " in heading[0]
    above, text = text.count("\n", 0, heading.start()), text[heading.start() :]
    records: Iterator[Record]
    if is_spaced or '"' in text or "\r" in text:
        csv.field_size_limit(2**31 - 1)
        stream = io.StringIO(text, newline="")
        reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=is_spaced)
        records = ((above + reader.line_num, cells) for cells in reader)
    else:  # the same, three times as fast
        records = enumerate(map(str.split, text.split("\n"), repeat(delimiter)), above + 1)
    # A look at the first cell nearly always spares joining them all.
    return (
        (line, cells)
        for line, cells in records
        if cells and (cells[0].strip() or "".join(cells).strip())
    )


def _is_torn(cells: list[str], header: list[str]) -> bool:
    """Tell whether a line was cut off, so that it lacks cells or the end of its run_id."""
    if len(cells) != len(header):
        return len(cells) < len(header)
    return header[-1] == "run_id" and len(cells[-1].strip("\0\x1a ")) < ID_LENGTH


def _real(cell: str) -> float | None:
    if not cell.strip():
        return None
    value = float(cell.replace(",", "."))
    if not 0 <= value < math.inf:
        raise ValueError(cell)
    return value


def _whole(cell: str) -> int | None:
    if cell.isdecimal():
        return int(cell)
    if re.fullmatch(r"\s*[1-9]\d{0,2}([,.'\s]\d{3})+\s*", cell):  # with thousands separators
        return int(re.sub(r"\D", "", cell))
    value = _real(cell)
    if value is not None and value != int(value):
        raise ValueError(cell)
    return None if value is None else int(value)


def _weight(cell: str) -> Amount | None:
    """Read a weight. Here 1.234 is a decimal, whereas in a size the point separates thousands."""
    value = as_amount(cell) if cell.strip() else None
    if value is not None and not abs(value) < math.inf:
        raise ValueError(cell)
    return value


def _flag(cell: str) -> bool:
    """Read a truth value, which a spreadsheet may have saved in its own language."""
    return cell.strip().lower() in ("true", "1", "yes", "wahr", "vrai", "verdadero", "vero")


def _keyword(cell: str) -> str:
    return cell.strip().lower()


_CONVERTERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["n", "m", "seed", "size", "best_known", "upper_bound", "steps"], _whole),
    **dict.fromkeys(["seconds", "time_limit", "grace", "time_to_best"], _real),
    **dict.fromkeys(["problem", "status"], _keyword),
    **dict.fromkeys(["optimal", "weighted", "late"], _flag),
    "weight": _weight,
}


class _Converter(dict[str, Any]):
    """Maps the cells of one column to their values, or raises a ValueError.

    It converts each distinct cell only once, since most columns repeat a few values.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    def __missing__(self, cell: str) -> Any:
        value = _CONVERTERS.get(self.name, unguard)(cell)
        self[cell] = value
        return value

    def column(self, cells: Sequence[str]) -> Sequence[Any]:
        """Return the values of `cells`."""
        if cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):
            return [self[cells[0]]] * len(cells)
        # The cells of these columns rarely repeat, so remembering them would not pay.
        if self.name in ("vertices", "run_id") and "'" not in "".join(cells):
            return cells
        if self.name == "seconds":
            with suppress(ValueError):
                values = list(map(float, cells))
                if min(values) >= 0 and sum(values) < math.inf:
                    return values
        return list(map(self.__getitem__, cells))


def _convert(
    path: Path, header: list[str], converters: dict[str, _Converter], batch: list[Record]
) -> list[Row]:
    """Return the rows of a batch. Columns that the file lacks get their defaults."""
    width = len(header)
    for line, cells in batch:
        # A spreadsheet may add empty cells at the end of a line.
        if len(cells) != width and (len(cells) < width or any(cells[width:])):
            raise InputError(f"{plural(len(cells), 'cell')} under a header of {width}", path, line)
    flat = [*chain.from_iterable(cells[:width] for _, cells in batch)]
    columns = {name: flat[i::width] for i, name in enumerate(header)}
    values: dict[str, Any] = {
        name: repeat(default) for name, default in Row._field_defaults.items()
    }
    weighted = converters["weighted"].column(columns["weighted"]) if "weighted" in columns else ()
    for name, converter in converters.items():
        by_row = [converter] * len(batch)
        try:
            if name in _IN_WEIGHT and any(weighted):
                in_weight = _Converter("weight")
                by_row = [in_weight if is_weighted else converter for is_weighted in weighted]
                values[name] = list(map(getitem, by_row, columns[name]))
            else:
                values[name] = converter.column(columns[name])
        except ValueError:
            # The bad cell is the first one for which its converter remembers no value.
            bad = next(i for i, cell in enumerate(columns[name]) if cell not in by_row[i])
            cause = f"'{shorten(columns[name][bad])}' is no valid number for the column '{name}'"
            raise InputError(cause, path, batch[bad][0]) from None
    # This is Row(*cells) for each row, without the cost of a call in Python.
    rows = list(map(tuple.__new__, repeat(Row), zip(*values.values(), strict=False)))
    for (line, _), row in zip(batch, rows, strict=True):
        has_value = row.size is not None or row.weight is not None
        if row.status == OK and not (has_value and row.seconds is not None):
            raise InputError("a row with the status ok needs a size and seconds", path, line)
    return rows
