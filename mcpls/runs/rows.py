"""One row for each run, and its form in rows.csv."""

import csv
import gc
import gzip
import io
import json
import math
import re
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mcpls.errors import InputError
from mcpls.runs.cells import csv_text, unguard
from mcpls.text import decode, narrow, shorten

OK = "ok"
UNREADABLE = "unreadable"
TOO_LARGE = "too_large"
CRASHED = "crashed"
TIMEOUT = "timeout"
OUT_OF_MEMORY = "memory"
INVALID = "invalid"
ID_LENGTH = 17  # a letter, so that no spreadsheet takes it for a number, and 16 hex digits


class Row(NamedTuple):
    suite: str = ""
    instance: str = ""
    n: int | None = None
    m: int | None = None
    problem: str = ""
    algorithm: str = ""
    seed: int | None = None
    size: int | None = None
    seconds: float | None = None
    best_known: int | None = None
    status: str = OK
    vertices: str = ""
    optimal: bool = False
    upper_bound: int | None = None
    time_limit: float | None = None
    time_to_best: float | None = None
    history: str = ""  # size@seconds for each improvement
    steps: int | None = None
    error: str = ""
    host: str = ""
    cpu: str = ""
    graph_id: str = ""
    algorithm_id: str = ""
    run_id: str = ""  # last and of fixed length, which shows whether a line is whole

    def improvements(self) -> list[tuple[float, int]]:
        """The seconds and the size of each improvement; at least the final one."""
        steps = re.findall(r"(\d+)@(\d[\d.]*(?:e-?\d+)?)", self.history)
        final = self.seconds if self.time_to_best is None else self.time_to_best
        return [(float(t), int(size)) for size, t in steps] or [(final or 0.0, self.size or 0)]


HEADER = csv_text([Row._fields])
_REQUIRED = ("instance", "problem", "algorithm", "size", "seconds")


def format_vertices(labels: Sequence[Any]) -> str:
    """Separated by spaces; a name that holds one is quoted as in JSON."""
    return " ".join(
        json.dumps(label, ensure_ascii=False)
        if isinstance(label, str) and re.search(r'[\s"]', label)
        else str(label)
        for label in labels
    )


def format_history(history: Iterable[tuple[float, int]]) -> str:
    return " ".join(f"{size}@{seconds:.4g}" for seconds, size in history)


def read_rows(path: Path) -> list[Row]:
    """Also reads what a spreadsheet saved. A torn last line is left out."""
    gc.disable()  # millions of new objects and no cycles: collecting would double the time
    try:
        return _parse(path, _read_text(path))
    except csv.Error as error:
        raise InputError(f"this is no CSV file ({error})", path) from None
    finally:
        gc.enable()


def _read_text(path: Path) -> str:
    data = path.read_bytes()
    if path.suffix == ".gz":
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the archive is damaged ({error})", path) from None
    data = narrow(data, path)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        is_torn = error.end == len(data)
        return data[: error.start].decode() if is_torn else decode(data)


def _parse(path: Path, text: str) -> list[Row]:
    heading = re.search(r"(?i)(?<![^\r\n])[^\r\n]*algorithm[^\r\n]*", text[:10_000])
    if not heading:
        if text.count("\n") == 0 and HEADER.startswith(text):
            return []
        raise InputError("no header row with the column 'algorithm'", path, 1)
    csv.field_size_limit(2**31 - 1)
    delimiter = max(",;\t|", key=heading[0].count)
    reader = csv.reader(
        io.StringIO(text[heading.start() :], newline=""),
        delimiter=delimiter,
        skipinitialspace=f"{delimiter} " in heading[0],
    )
    above = text.count("\n", 0, heading.start())
    header = [name.strip().lower() for name in next(reader)]
    records = [(reader.line_num + above, cells) for cells in reader if any(map(str.strip, cells))]
    if missing := [name for name in _REQUIRED if name not in header]:
        if not records:
            return []
        raise InputError(f"the column '{missing[0]}' is missing", path, above + 1)
    if records and _is_torn(records[-1][1], header):
        records.pop()
    for line, cells in records:
        if len(cells) < len(header) or any(cells[len(header) :]):
            raise InputError(f"{len(cells)} cells under a header of {len(header)}", path, line)
    lines = [line for line, _ in records]
    columns = dict(zip(header, zip(*(cells for _, cells in records), strict=False), strict=False))
    values = [
        _convert(path, lines, name, columns[name]) if name in columns else [default] * len(lines)
        for name, default in Row._field_defaults.items()
    ]
    rows = list(map(Row._make, zip(*values, strict=True)))
    for line, row in zip(lines, rows, strict=True):
        if row.status == OK and (row.size is None or row.seconds is None):
            raise InputError("a row with the status ok needs a size and seconds", path, line)
    return rows


def _is_torn(cells: list[str], header: list[str]) -> bool:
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


def _flag(cell: str) -> bool:
    return cell.strip().lower() in ("true", "1", "yes", "wahr", "vrai", "verdadero", "vero")


def _keyword(cell: str) -> str:
    return cell.strip().lower()


_CONVERTERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["n", "m", "seed", "size", "best_known", "upper_bound", "steps"], _whole),
    **dict.fromkeys(["seconds", "time_limit", "time_to_best"], _real),
    **dict.fromkeys(["problem", "status", "graph_id", "algorithm_id", "run_id"], _keyword),
    "optimal": _flag,
}


def _convert(path: Path, lines: list[int], name: str, cells: Sequence[str]) -> list[Any]:
    converter = _CONVERTERS.get(name, unguard)
    values = dict.fromkeys(cells)
    for cell in values:
        try:
            values[cell] = converter(cell)
        except ValueError:
            cause = f"'{shorten(cell)}' is no valid number for the column '{name}'"
            raise InputError(cause, path, lines[cells.index(cell)]) from None
    return list(map(values.__getitem__, cells))
