"""The ids of a table that are names and not numbers."""

import re
from collections.abc import Hashable

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.io.fields import SPREADSHEET_ERROR
from mcpls.io.files.source import Source
from mcpls.io.files.table.rows import Table
from mcpls.io.renumber import in_order, of_texts, spelling
from mcpls.support.machine import require_memory
from mcpls.support.text import shorten

AS_NAMES = "if the ids are names, say --format names"
_MEMORY_PER_BYTE = 12
# What programs write in place of a missing id.
_NO_ID = {"NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"}
_BRACKETS = ("()", "[]", "{}")
_NO_NAME = re.compile(r"[-=<>:?.*/\\]+|\{.*\}|\[.*,.*\]")


class Names:
    """Gives each name a number as it first appears, and keeps the offset of that row."""

    def __init__(self, table: Table) -> None:
        require_memory(_MEMORY_PER_BYTE * len(table.source.data), "reading it")
        table.refuse_binary(len(table.source.data))
        self.names: list[str] = []
        self.first_rows: list[int] = []
        self.numbers: dict[str, int] = {}  # by `spelling`

    def number(self, name: str, offset: int) -> int:
        """Return the position of `name`, which is added if it is new."""
        number = self.numbers.setdefault(
            name if name.isascii() else spelling(name), len(self.names)
        )
        if number == len(self.names):
            self.names.append(name)
            self.first_rows.append(offset)
        return number

    def refuse_non_names(self, source: Source) -> None:
        """Refuse the mark of a missing id, and a piece that a delimiter cut out of something."""
        for name, offset in zip(self.names, self.first_rows, strict=True):
            if name.isalnum() and name not in _NO_ID:
                continue
            if name in _NO_ID or SPREADSHEET_ERROR.fullmatch(name):
                raise source.error(f"'{name}' stands where an id belongs; {AS_NAMES}", offset)
            is_cut = any(
                name.count(left) != name.count(right) for left, right in map(tuple, _BRACKETS)
            )
            if is_cut or _NO_NAME.fullmatch(name):
                raise source.error(
                    f"'{shorten(name)}' looks like no whole name; remove brackets and arrows, and "
                    f"quote names that hold the delimiter, or {AS_NAMES}",
                    offset,
                )

    def labelled(self, ends: Array) -> tuple[list[Hashable], Array]:
        """Return the labels, and `ends` as positions among them. `007` stays apart from `7`."""
        labels, ends = of_texts(self.names, np.asarray(ends, np.int32).reshape(-1, 2))
        if all(isinstance(label, str) and label.isdecimal() for label in labels):
            keys = [(len(name.lstrip("0")), name.lstrip("0"), -len(name)) for name in labels]
            return in_order(labels, ends, keys)
        return labels, ends
