"""Edge tables that Python reads cell by cell: those with names, or with ends in other columns."""

import re
from typing import Any
from unicodedata import normalize

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.build import as_labels, in_order, note_encoding
from mcpls.formats.fields import (
    SPREADSHEET_ERROR,
    TOTALS,
    is_missing,
    is_number,
    is_word,
    missing_id,
    parse_id,
    parse_value,
)
from mcpls.formats.pairs import Pairs
from mcpls.formats.source import Source
from mcpls.formats.table.columns import Columns
from mcpls.formats.table.rows import MEMORY_PER_BYTE, Row, Table
from mcpls.support.machine import require_memory
from mcpls.support.text import decode, shorten

_BRACKETS = [("(", ")"), ("[", "]"), ("{", "}")]
_NO_NAME = re.compile(r"\{.*\}|\[.*,.*\]|[-=<>:]{2,}")
_WHOLE_ID = re.compile(r"(0|[1-9][0-9]{0,17})(\.0*)?|[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}")


class Names:
    """Gives each name a number as it first appears, and keeps the offset of that row."""

    def __init__(self, table: Table) -> None:
        require_memory(MEMORY_PER_BYTE * len(table.source.data), "reading it")
        table.refuse_binary(len(table.source.data))
        self.names: list[str] = []
        self.first_rows: list[int] = []
        self._numbers: dict[str, int] = {}

    def number(self, name: str, row: Row) -> int:
        """Return the position of `name`, which is added if it is new."""
        key = name if name.isascii() else normalize("NFC", name)  # accents are stored in two ways
        number = self._numbers.setdefault(key, len(self.names))
        if number == len(self.names):
            self.names.append(name)
            self.first_rows.append(row.offset)
        return number

    def to_labels(self, source: Source, ends: Array, is_told: bool) -> tuple[list[Any], Array]:
        """Return the labels, and `ends` as positions in them. `is_told` lets fragments pass."""
        self.require_ids(source)
        if not is_told:
            self.refuse_fragments(source)
        note_encoding(source, self.names)
        return in_order(as_labels(source, self.names), ends)

    def require_ids(self, source: Source, among: Array | None = None) -> None:
        """Refuse a missing value or a fraction, if no name at the positions `among` is a word."""
        places = range(len(self.names)) if among is None else among.tolist()
        cells = [(self.names[v], self.first_rows[v]) for v in places]
        if any(is_word(cell) for cell, _ in cells):
            return
        for cell, offset in cells:
            if is_missing(cell) and any(is_number(other) for other, _ in cells):
                raise missing_id(source, cell, offset)
            if is_number(cell) and not float(cell.replace(",", ".")).is_integer():
                cause = f"vertex id {shorten(cell)} is no whole number"
                raise source.error(f"{cause}; name the columns of the ends with --columns", offset)

    def refuse_fragments(self, source: Source) -> None:
        """Refuse a spreadsheet's error, and a piece that a delimiter cut out of brackets."""
        for name, offset in zip(self.names, self.first_rows, strict=True):
            if name.isalnum():
                continue
            if SPREADSHEET_ERROR.fullmatch(name):
                raise missing_id(source, name, offset)
            unmatched = [pair for pair in _BRACKETS if name.count(pair[0]) != name.count(pair[1])]
            line = decode(source.line_at(offset)) if unmatched else ""
            is_cut = any(line.count(left) == line.count(right) for left, right in unmatched)
            if is_cut or _NO_NAME.fullmatch(name):
                raise source.error(
                    f"'{shorten(name)}' looks like no whole name: remove brackets around a row, "
                    "and separate names that hold spaces or commas with tabs",
                    offset,
                )


def read_cell_by_cell(source: Source, table: Table, start: int, columns: Columns) -> Pairs:
    """Return the edges from offset `start` on. If all ids are whole numbers, they become ints."""
    names, ends, values = Names(table), list[int](), list[float]()
    lone = []  # the rows with one id
    first, second, value = columns
    left, right = sorted((first, second))
    widest, has_extras = next(table.rows(start)), False
    for row in table.rows(start):
        cells = row.cells
        if left and cells[0].lower() in TOTALS and not next(table.rows(row.end), None):
            source.notices.append(f"ignored the last row: {source.quote(row.offset)}")
        elif len(cells) > right and cells[first] and cells[second]:
            ends += (names.number(cells[first], row), names.number(cells[second], row))
            widest = row if len(cells) > len(widest.cells) else widest
            has_extras = has_extras or any(cell not in ("", "{}") for cell in cells[right + 1 :])
            if value is not None:
                values.append(parse_value(source, "".join(cells[value : value + 1]), row.offset))
        elif len(cells) > left + 1 and cells[left] and not any(cells[left + 1 :]):
            lone.append(row)
        else:
            raise _no_edge(source, row)
    if not ends:
        raise source.error("found no edge", start)
    has_spaces = any(" " in name for name in names.names)
    for row in lone:  # a spreadsheet pads a title or a remark in the same way
        if row.cells[left].lower() in TOTALS or (" " in row.cells[left] and not has_spaces):
            raise _no_edge(source, row)
    isolated = [names.number(row.cells[left], row) for row in lone]
    note_encoding(source, names.names)
    rows = np.array(ends, np.int32).reshape(-1, 2)
    if source.options.format != "names":
        _refuse_false_names(source, table, names, rows)
    ids: list[Any] = names.names
    if all(map(_WHOLE_ID.fullmatch, ids)):
        ids = [
            parse_id(source, x.encode(), at) for x, at in zip(ids, names.first_rows, strict=True)
        ]
        rows, names.names = np.array(ids)[rows], []
    lone_ids = [ids[v] for v in isolated]
    found = None if value is None else np.array(values)
    return Pairs(rows, names.names, lone_ids, found, has_extras=has_extras, widest=widest.offset)


def _no_edge(source: Source, row: Row) -> Exception:
    return source.error(f"{source.quote(row.offset)} is no edge: it needs two ids", row.offset)


def _refuse_false_names(source: Source, table: Table, names: Names, ends: Array) -> None:
    """Refuse fragments of cells, and fractions, missing values or rare words among numeric ids."""
    names.refuse_fragments(source)
    for column in ends.T:
        names.require_ids(source, np.unique(column))
    words = np.array([is_word(name) for name in names.names], bool)
    uses = np.bincount(ends.ravel(), minlength=len(words))[words]
    rows_with_words = words[ends].any(axis=1).sum()
    if 0 < 4 * rows_with_words <= len(ends) and (uses <= 1).all():  # slips among numeric ids
        odd = int(np.argmax(words))
        advice = "if the ids are names, use --format names"
        if names.first_rows[odd] == table.sample[0].offset and not words[ends[1:]].any():
            advice = "skip a title with --header"
        cause = f"'{shorten(names.names[odd])}' is no vertex id; {advice}"
        raise source.error(cause, names.first_rows[odd])
    doubtful = [name for name in names.names if is_missing(name) and name[0] in "N<"]
    if doubtful:
        source.notices.append(f"took '{doubtful[0]}' for a name, not for a missing id")
