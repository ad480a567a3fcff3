"""Reading rows.csv. Each cell is read as `bench` writes it, or else the file is refused.

A run can have hundreds of thousands of rows. For speed they are converted in batches, one column
at a time.
"""

import csv
import gzip
import io
import math
import re
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice, repeat
from operator import getitem
from pathlib import Path
from typing import Any

from mcpls.runs.rows import HEADER, ID_LENGTH, OK, STATUSES, Amount, Row, as_amount
from mcpls.support.cells import unguard
from mcpls.support.decoding import decode
from mcpls.support.errors import InputError
from mcpls.support.problems import ALL_PROBLEMS
from mcpls.support.text import plural, shorten

_REQUIRED = ("instance", "problem", "algorithm", "size", "seconds")
# These are weights in the rows of a weighted instance.
_IN_WEIGHT = ("best_known", "upper_bound", "lower_bound")
_OLD_GRACE = re.compile(r"no valid answer within \S+ s and a grace of ([-+.\de]+) s")
_BATCH = 200  # rows that are converted together, column by column, while they are in the cache
_RESTORE = "if a spreadsheet has saved the file, restore the one that bench wrote"
Record = tuple[int, list[str]]  # a line's number and its cells


def read_rows(path: Path, notes: list[str] | None = None) -> list[Row]:
    """Return the rows of a CSV file, which may be gzipped.

    A last line that a crash has cut off is left out, which a sentence in `notes` then says. Any
    other fault is an `InputError` that names the line.
    """
    try:
        return _parse(path, _read_text(path), [] if notes is None else notes)
    except csv.Error as error:
        raise InputError(f"this is no CSV file ({error})", path) from None


def _read_text(path: Path) -> str:
    data = path.read_bytes()
    if path.suffix == ".gz":
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the archive is damaged ({error})", path) from None
    try:
        # A crash may have cut the last letter in two.
        return decode(data.rstrip(bytes([0, *range(0x80, 0x100)])), path, "utf-8")
    except InputError as error:
        raise InputError(f"this is no UTF-8 text; {_RESTORE}", path, error.line) from None


def _parse(path: Path, text: str, notes: list[str]) -> list[Row]:
    if HEADER.startswith(text):  # there are no rows yet, or the header itself was cut off
        return []
    records = _split(text)
    line, header = next(records, (1, []))
    for name in _REQUIRED:
        if header.count(name) != 1:
            cause = f"the header must have the column '{name}' once, with commas between columns"
            raise InputError(f"{cause}; {_RESTORE}", path, line)
    converters = {name: _Converter(name) for name in Row._fields if name in header}
    rows: list[Row] = []
    batch = list(islice(records, _BATCH))
    while batch:
        following = list(islice(records, _BATCH))
        if not following and not text.endswith("\n") and _is_cut_off(batch[-1][1], header):
            line, _ = batch.pop()
            notes.append(f"{path}, line {line}: the last row is cut off, and is left out")
        if batch:
            rows += _convert(path, header, converters, batch)
        batch = following
    return rows if "grace" in header else list(map(_with_grace, rows))


def _with_grace(row: Row) -> Row:
    """Migrate a row of the formats 1 to 3, which gave the grace only in the error."""
    stated = row.error and _OLD_GRACE.fullmatch(row.error)
    return row._replace(grace=float(stated[1])) if stated else row


def _split(text: str) -> Iterator[Record]:
    """Split the text into records, and leave out the blank ones."""
    records: Iterator[Record]
    if '"' in text or "\r" in text:
        csv.field_size_limit(2**31 - 1)
        reader = csv.reader(io.StringIO(text, newline=""))
        records = ((reader.line_num, cells) for cells in reader)
    else:  # the same, three times as fast
        records = enumerate(map(str.split, text.split("\n"), repeat(",")), 1)
    return ((line, cells) for line, cells in records if any(cells))


def _is_cut_off(cells: list[str], header: list[str]) -> bool:
    """Tell whether a line without a line break lacks cells, or the end of its run_id."""
    if len(cells) != len(header):
        return len(cells) < len(header)
    return header[-1] == "run_id" and 0 < len(cells[-1]) < ID_LENGTH


def _real(cell: str) -> float | None:
    value = float(cell) if cell else None
    if value is not None and not 0 <= value < math.inf:
        raise ValueError(cell)
    return value


def _whole(cell: str) -> int | None:
    """Read digits. pandas writes 30 as 30.0 in a column with gaps, but 30.000 may be 30,000."""
    if cell and not cell.removesuffix(".0").isdecimal():
        raise ValueError(cell)
    return int(cell.removesuffix(".0")) if cell else None


def _weight(cell: str) -> Amount | None:
    value = as_amount(cell) if cell else None
    if value is not None and not abs(value) < math.inf:
        raise ValueError(cell)
    return value


def _one_of(words: Collection[str], cell: str) -> str:
    if cell.lower() not in words:
        raise ValueError(cell)
    return cell.lower()


def _flag(cell: str) -> bool:
    return _one_of(("true", "false", ""), cell) == "true"


_CONVERTERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["n", "m", "seed", "size", "steps", *_IN_WEIGHT], _whole),
    **dict.fromkeys(["seconds", "time_limit", "grace", "time_to_best"], _real),
    **dict.fromkeys(["optimal", "weighted", "late"], _flag),
    "problem": partial(_one_of, ALL_PROBLEMS),
    "status": partial(_one_of, STATUSES),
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
        if len(cells) != width:
            raise InputError(f"{plural(len(cells), 'cell')} under a header of {width}", path, line)
    flat = [*chain.from_iterable(cells for _, cells in batch)]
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
            cause = f"'{shorten(columns[name][bad])}' is no valid value for the column '{name}'"
            raise InputError(f"{cause}; {_RESTORE}", path, batch[bad][0]) from None
    # This is Row(*cells) for each row, without the cost of a call in Python.
    rows = list(map(tuple.__new__, repeat(Row), zip(*values.values(), strict=False)))
    for (line, _), row in zip(batch, rows, strict=True):
        has_value = row.size is not None or row.weight is not None
        if row.status == OK and not (has_value and row.seconds is not None):
            raise InputError("a row with the status ok needs a size and seconds", path, line)
    return rows
