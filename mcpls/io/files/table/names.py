"""The ids of a table that are names and not numbers."""

import re
from collections.abc import Hashable

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.io.fields import SPREADSHEET_ERROR
from mcpls.io.files.table.rows import Row, Table
from mcpls.io.renumber import in_order, of_texts, spelling
from mcpls.support.machine import require_memory
from mcpls.support.text import shorten

AS_NAMES = "if the ids are names, say --format names"
_MEMORY_PER_BYTE = 12
# What programs write in place of a missing id.
_NO_ID = {"NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"}
_BRACKETS = [("(", ")"), ("[", "]"), ("{", "}")]
_NO_NAME = re.compile(r"[-=<>:?.*/\\]+|\{.*\}|\[.*,.*\]")


class Names(dict[str, int]):
    """Maps each name to its position in `names`, and adds a name when it is first looked up."""

    def __init__(self, table: Table) -> None:
        require_memory(_MEMORY_PER_BYTE * len(table.source.data), "reading it")
        table.refuse_binary(len(table.source.data))
        self.names: list[str] = []
        self._table = table

    def __missing__(self, name: str) -> int:
        number = self[name] = self.setdefault(spelling(name), len(self.names))
        if number == len(self.names):
            self.names.append(name)
        return number

    def first_row(self, name: str, start: int = 0) -> Row:
        """Return the first row from offset `start` on that has `name`, for a message."""
        return next(row for row in self._table.rows(start, with_marked=True) if name in row.cells)

    def refuse_non_names(self) -> None:
        """Refuse the mark of a missing id, and a piece that a delimiter cut out of something."""
        for name in self.names:
            if name.isalnum() and name not in _NO_ID:
                continue
            is_cut = any(name.count(left) != name.count(right) for left, right in _BRACKETS)
            if name in _NO_ID or SPREADSHEET_ERROR.fullmatch(name):
                cause = f"'{name}' stands where an id belongs; {AS_NAMES}"
            elif is_cut or _NO_NAME.fullmatch(name):
                cause = (
                    f"'{shorten(name)}' looks like no whole name; remove brackets and arrows, and "
                    f"quote names that hold the delimiter, or {AS_NAMES}"
                )
            else:
                continue
            raise self._table.source.error(cause, self.first_row(name).offset)

    def labelled(self, ends: Array) -> tuple[list[Hashable], Array]:
        """Return the labels, and `ends` as positions among them. `007` stays apart from `7`."""
        labels, ends = of_texts(self.names, np.asarray(ends, np.int32).reshape(-1, 2))
        if all(isinstance(label, str) and label.isdecimal() for label in labels):
            keys = [(len(name.lstrip("0")), name.lstrip("0"), -len(name)) for name in labels]
            return in_order(labels, ends, keys)
        return labels, ends
