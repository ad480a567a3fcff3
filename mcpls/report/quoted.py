"""Results that other papers have published, for `report --quoted`.

They were not measured here. So they stand beside the tables' own figures, and change none of them.
"""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcpls.runs.rows import Amount, Row, as_amount
from mcpls.support.decoding import read_text
from mcpls.support.errors import InputError, suggest
from mcpls.support.naming import graph_name
from mcpls.support.problems import ALL_PROBLEMS, parse_problem
from mcpls.support.text import shorten, some

MARK = "(quoted)"
_REQUIRED = ("algorithm", "instance", "best")
_NUMBERS = ("best", "mean", "successes", "runs", "seconds", "time_scale")
_COLUMNS = ("algorithm", "instance", "problem", *_NUMBERS)
_NO_VALUE = ("", "-", "\u2013", "\u2014", "na", "n/a")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?")


@dataclass(frozen=True)
class Quote:
    """One algorithm's published result on one pair."""

    best: Amount | None
    mean: Amount | None
    successes: int | None
    runs: int | None
    seconds: float | None  # already multiplied by `time_scale`
    time_scale: float


Quotes = dict[str, dict[int, Quote]]  # by the algorithm's marked name, and then by the pair's index


def read_quotes(files: list[Path], pairs: list[Row], notes: list[str]) -> Quotes:
    """Return the results in CSV files that belong to one of the `pairs`, and note the others."""
    by_name = defaultdict(list)
    for index, pair in enumerate(pairs):
        by_name[_spelling(pair.instance)].append(index)
    quotes: Quotes = defaultdict(dict)
    for file in files:
        unmatched, count = [], 0
        for line, cells in _records(file):
            count += 1
            try:
                matches = _pairs_meant(cells, pairs, by_name)
                quote = _quote(cells, is_weighted=all(pairs[i].weighted for i in matches))
                for index in matches:
                    if quotes[f"{cells['algorithm']} {MARK}"].setdefault(index, quote) is not quote:
                        raise InputError("this algorithm has a result for this graph already")
            except InputError as error:
                raise InputError(error.cause, file, line) from None
            if not matches:
                unmatched.append(cells["instance"])
        names = some(list(dict.fromkeys(unmatched)))
        if len(unmatched) == count:
            raise InputError(
                f"none of its graphs is in this report; it has {names or 'none'}", file
            )
        if unmatched:
            notes.append(f"{file}: left out the results on graphs that the report lacks: {names}")
    return dict(quotes)


def quotes_legend(quotes: Quotes) -> list[str]:
    """Return the sentences that explain the mark, and state how each source's times are scaled."""
    if not quotes:
        return []
    legend = [f"{MARK}: published elsewhere and not measured here; it changes no other figure."]
    for name, by_pair in quotes.items():
        scales = sorted({each.time_scale for each in by_pair.values() if each.seconds is not None})
        if scales == [1]:
            legend.append(f"The times of {name} are as published, from another machine.")
        elif scales:
            factors = " or ".join(f"{scale:g}" for scale in scales)
            legend.append(f"The times of {name} are the published ones multiplied by {factors}.")
    return legend


def _records(file: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the number and the cells of each line below the header, by their columns."""
    try:
        text = read_text(file)
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), file) from None
    first_line = text.lstrip().partition("\n")[0]
    delimiter = max(",;\t", key=first_line.count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = ([cell.strip() for cell in cells] for cells in reader if "".join(cells).strip())
    header = [name.lower().replace(" ", "_") for name in next(rows, [])]
    for name in filter(None, header):
        if name not in _COLUMNS or header.count(name) > 1:
            cause = (
                f"the column '{shorten(name)}' is unknown or repeated; {suggest(name, _COLUMNS)}"
            )
            raise InputError(cause, file, reader.line_num)
    for name in _REQUIRED:
        if name not in header:
            raise InputError(f"the column '{name}' is missing", file, reader.line_num)
    for cells in rows:
        named = defaultdict(str, zip(header, cells, strict=False))
        if any(cells[len(header) :]) or not (named["algorithm"] and named["instance"]):
            raise InputError("this row does not fit the header", file, reader.line_num)
        yield reader.line_num, named


def _spelling(name: str) -> str:
    """Return a form of a graph's name to compare. Papers write C125.9 as c125-9, for example."""
    return re.sub(r"[._ ]", "-", name.lower())


def _pairs_meant(
    cells: dict[str, str], pairs: list[Row], by_name: dict[str, list[int]]
) -> list[int]:
    name = cells["instance"]
    matches = by_name.get(_spelling(name)) or by_name.get(_spelling(graph_name(name)), [])
    matches = [i for i in matches if pairs[i].instance == name] or matches
    if cells["problem"]:
        problem = parse_problem(cells["problem"], ALL_PROBLEMS)
        return [i for i in matches if pairs[i].problem == problem]
    if len({pairs[i].problem for i in matches}) > 1:
        raise InputError(f"{name} was run for several problems; add a column 'problem', or use -p")
    return matches


def _quote(cells: dict[str, str], is_weighted: bool) -> Quote:
    whole = ("successes", "runs") if is_weighted else ("successes", "runs", "best")
    numbers: dict[str, Any] = {name: _number(name, cells[name], name in whole) for name in _NUMBERS}
    if numbers["runs"] == 0 or (numbers["successes"] or 0) > (numbers["runs"] or float("inf")):
        raise InputError("runs must be positive, and at least the successes")
    if numbers["time_scale"] == 0:
        raise InputError("time_scale must be positive")
    numbers["time_scale"] = numbers["time_scale"] or 1
    if numbers["seconds"] is not None:
        numbers["seconds"] = float(numbers["seconds"] * numbers["time_scale"])
    return Quote(**numbers)


def _number(column: str, cell: str, is_whole: bool) -> Amount | None:
    """Read a number. A comma is a decimal point, unless it could separate thousands."""
    if cell.lower() in _NO_VALUE:
        return None
    could_be_thousands = re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)
    text = cell.lower().replace(",", ".").removesuffix(".0")
    if could_be_thousands or not (text.isdecimal() if is_whole else _NUMBER.fullmatch(text)):
        example = "1250" if is_whole else "1250 or 1.25"
        raise InputError(f"'{shorten(cell)}' is no plain number for '{column}', such as {example}")
    return as_amount(text)
