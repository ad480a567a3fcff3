"""A table apart from its format: columns, cells with their marks, and a legend.

A table has two kinds of reader. *Programs* get CSV or JSON, with keys and plain values. *People*
get any other format, with headings, rounded numbers and marks.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mcpls.support.amounts import int_if_whole

AT_LEAST = "\u2265"
PROOF = "*"


class Cell(NamedTuple):
    """A value for CSV and JSON, and the text in which people read it."""

    value: Any
    text: str
    is_bold: bool = False
    is_proved: bool = False


Escape: TypeAlias = Callable[[str], str]  # makes a text safe in some format
Mark: TypeAlias = Callable[[str, Cell], str]  # adds a cell's bold type and proof to its safe text


@dataclass(frozen=True)
class Column:
    key: str  # in CSV and JSON
    show: Callable[[Any], str] = str  # writes a value for people
    title: str = ""  # for people, if not the key
    _: KW_ONLY
    group: str = ""  # a heading that neighbouring columns share
    is_shown: bool = True  # otherwise only CSV and JSON have the column

    @property
    def heading(self) -> str:
        """The title, or else the key with spaces for its underscores, except in R_P and R_T."""
        return self.title or self.key.replace("_", " ").replace("R ", "R_")

    @property
    def is_exact(self) -> bool:
        """Whether the column holds sizes or weights, which CSV must not round."""
        return self.show is show_amount

    @property
    def is_text(self) -> bool:
        return self.show is str

    def text(self, value: Any) -> str:
        """Return a plain value or a cell as people read it, without bold type or a proof's mark."""
        if type(value) is Cell:
            return value.text
        return "-" if value is None else self.show(value)


@dataclass
class Table:
    """The content of a table.

    Attributes:
        rows: Each item of a row is a plain value, a `Cell`, or None for no value.
        section_columns: The number of leading columns that a terminal shows as a section's heading.
        legend: Sentences on what the figures cover, and on what the marks mean.
        setting: Sentences on the limits, repeats, CPU and filters, for a caption.
        facts: Further entries of the table's JSON.
        bold_means: What bold type stands for. If this is empty, no cell is bold or marked proved.
        naming_columns: The number of shown columns after those that tell the rows apart. They are
            repeated if the table is too wide and continues in another *block* below.
        summary_rows: The number of rows at the end that sum up the others.
        name: The name in its LaTeX label.
    """

    title: str
    columns: list[Column]
    rows: list[list[Any]]
    _: KW_ONLY
    section_columns: int = 0
    legend: list[str] = field(default_factory=list)
    setting: str = ""
    facts: dict[str, Any] = field(default_factory=dict)
    bold_means: str = ""
    naming_columns: int = 1
    summary_rows: int = 0
    name: str = "mcpls"

    @property
    def has_groups(self) -> bool:
        return any(column.group for column in self.columns)

    def for_people(self) -> "Table":
        """Return the table without the columns that are only for programs."""
        kept = [i for i, column in enumerate(self.columns) if column.is_shown]
        if len(kept) == len(self.columns):
            return self
        rows = [[row[i] for i in kept] for row in self.rows]
        return replace(self, columns=[self.columns[i] for i in kept], rows=rows)

    def full_legend(self, bold_is: str = "Bold") -> list[str]:
        """Return the setting, a sentence that calls the bold cells `bold_is`, and the legend."""
        on_bold = self.bold_means and f"{bold_is}: {self.bold_means}."
        return list(filter(None, [self.setting, on_bold, *self.legend]))

    def values(self) -> Iterator[list[Any]]:
        """Yield each row as programs read it."""
        for row in self.rows:
            yield [value.value if type(value) is Cell else value for value in row]

    def written_columns(self, escape: Escape, mark: Mark | None = None) -> list[list[str]]:
        """Return the texts of each column, as `escape` and `mark` write them in some format."""
        columns = []
        for column, values in zip(self.columns, self._by_column(), strict=True):
            # Most values repeat, so each distinct one is written only once.
            texts = {value: escape(column.text(value)) for value in set(values)}
            if mark and self.bold_means:
                texts |= {v: mark(text, v) for v, text in texts.items() if type(v) is Cell}
            columns.append(list(map(texts.__getitem__, values)))
        return columns

    def written_rows(self, escape: Escape, mark: Mark) -> list[tuple[str, ...]]:
        """Return the texts of `written_columns` row by row."""
        return list(zip(*self.written_columns(escape, mark), strict=True))

    def _by_column(self) -> list[tuple[Any, ...]]:
        if not self.rows:
            return [() for _ in self.columns]
        return list(zip(*self.rows, strict=True))


def spans(columns: Sequence[Column]) -> list[tuple[str, list[int]]]:
    """Return each group's heading and the positions of its columns, from left to right.

    A column that is in no group comes as a group of its own, with an empty heading.
    """
    found = []
    for group, members in groupby(range(len(columns)), lambda i: columns[i].group):
        if group:
            found.append((group, list(members)))
        else:
            found += [("", [i]) for i in members]
    return found


def plain(value: Any) -> Any:
    """Turn a number of NumPy's into one of Python's, and NaN into None."""
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and math.isnan(value) else value


def plain_amount(value: float) -> float | None:
    """Return a whole size or weight as an int, and NaN as None."""
    value = plain(value)
    return None if value is None else int_if_whole(value)


def printable(text: str) -> str:
    """Replace line breaks and control characters, which a name may hold, by spaces."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " for c in text)


def show_ratio(value: float) -> str:
    return f"{value:.3f}"


def show_count(value: float) -> str:
    """Write a count, or a mean of counts with one decimal if it is not whole."""
    return f"{value:.0f}" if value == int(value) else f"{value:.1f}"


def show_amount(value: float) -> str:
    """Write a size or a weight: an int in full, and a float with up to 12 digits."""
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def show_number(value: float) -> str:
    """Write a number of any magnitude with at least four significant digits."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def show_p_value(value: float) -> str:
    if value < 1e-300:
        return "<1e-300"
    return show_ratio(value) if value >= 0.00095 else f"{value:.1e}"


def split_into_blocks(
    columns: Sequence[Column], widths: Sequence[float], naming: int, room: float
) -> list[list[int]]:
    """Return the indices of the columns in each block, so that a block's `widths` fit in `room`.

    The first `naming` columns are in all blocks, and no group is split, even if it is too wide.
    """
    blocks = [list(range(naming))]
    for _, members in spans(columns)[naming:]:
        if sum(widths[i] for i in blocks[-1] + members) > room and len(blocks[-1]) > naming:
            blocks.append(list(range(naming)))
        blocks[-1] += members
    return blocks
