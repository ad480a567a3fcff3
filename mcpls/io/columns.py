"""Which columns of an edge table hold the two ends and the value, in a file or in a DataFrame."""

import re
from collections.abc import Callable
from typing import NamedTuple

from mcpls.io.fields import is_number, is_running_number, is_whole, is_word, value_of
from mcpls.io.headings import ID_HEADING, OTHER_HEADING, paired_headings
from mcpls.io.options import ReadOptions
from mcpls.support.errors import InputError, suggest
from mcpls.support.text import plural, shorten, some

_VALUE_HEADING = re.compile(r"(?i)weights?|values?")
_ROW_HEADING = re.compile(r"(?i)|unnamed: ?\d+|index|(edge|link|row)([ _.-]?(id|no|n[a-z]+))?")
_MOST_UNNAMED = 3  # columns; two ends and a value are the only arrangement that is a convention


class Sample(NamedTuple):
    """The top of a table, as text."""

    headings: list[str]  # empty if it has none
    rows: list[list[str]]
    options: ReadOptions
    error: Callable[[str], InputError]  # adds the place to a cause

    @property
    def width(self) -> int:
        return max(map(len, [self.headings, *self.rows]))

    def column(self, position: int) -> list[str]:
        """Return the cells of a column that are not empty."""
        return [row[position] for row in self.rows if position < len(row) and row[position]]

    def title(self, position: int) -> str:
        """Return the heading of a column, or else its number from 1."""
        return "".join(self.headings[position : position + 1]) or str(position + 1)

    def ask_for_columns(self, why: str, *likely: int) -> InputError:
        chosen = [self.title(c) if self.options.is_for_object else c + 1 for c in likely]
        example = f", such as {self.options.spell('columns', tuple(chosen))}"
        advice = example if likely else f" with {self.options.spell('columns')}"
        return self.error(f"{why}; name the columns of the two ends{advice}")


def find_ends(sample: Sample, is_edge_table: bool = False) -> tuple[tuple[int, int], bool]:
    """Return the columns of the two ends, and whether headings or options have named them.

    `is_edge_table` says that the first two are the ends, unless headings name others.
    """
    if sample.options.columns:
        first, second = (_resolve(sample, column) for column in sample.options.columns[:2])
        if first == second:
            raise sample.error(f"{sample.options.spell('columns')} names one column for both ends")
        return (first, second), True
    headings = sample.headings
    lead = 0
    while lead + 2 < len(headings) and _ROW_HEADING.fullmatch(headings[lead]):
        lead += 1
    usual, pairs = (lead, lead + 1), paired_headings(headings)
    if usual in pairs:
        return usual, True
    if len(pairs) == 1 and all(ID_HEADING.fullmatch(headings[c]) for c in pairs[0]):
        return pairs[0], True
    if pairs and not is_edge_table:
        listed = some([f"{headings[i]},{headings[j]}" for i, j in pairs], 6)
        raise sample.ask_for_columns(f"the headings {listed} may or may not be the ends", *pairs[0])
    for heading in headings[lead : lead + 2]:
        if OTHER_HEADING.fullmatch(heading) and not is_edge_table:
            raise sample.ask_for_columns(f"a column '{heading}' hardly holds the ends of edges")
    return usual, is_edge_table


def check_unnamed_ends(sample: Sample, first: int, share_an_id: Callable[[], bool]) -> None:
    """Refuse the column `first` and the next as the ends, if they do not look like ends.

    Two ends hold the same kind of id, and usually some of the same ids. `share_an_id` tells whether
    these two do so anywhere in the table.
    """
    second, third = first + 1, first + 2
    width = len(unused_columns(sample))
    if (
        width > _MOST_UNNAMED
        and abs(width - len(sample.rows)) <= 1
        and not sample.options.is_for_object
    ):
        cause = "this could be a matrix (--format matrix) or a table of edges (--format edges)"
        raise sample.error(f"{cause}; say which")
    if width > max(_MOST_UNNAMED, len(sample.rows)) and not sample.headings:
        raise sample.error(
            f"this has {width} columns and {plural(len(sample.rows), 'row')}; put each edge in a "
            "row of its own, or if it has that, name its two ends with "
            + sample.options.spell("columns")
        )
    if width > _MOST_UNNAMED:
        raise sample.ask_for_columns(f"nothing says what the {width} columns hold", first, second)
    left, right = sample.column(first), sample.column(second)
    rivals = [pair for pair in [(second, third), (first, third)] if _look_like_ends(sample, *pair)]
    are_numbers = all(map(is_number, left))
    if are_numbers != all(map(is_number, right)) and set(left).isdisjoint(right):
        why = f"only one of the columns {first + 1} and {second + 1} holds numbers"
        raise sample.ask_for_columns(why, *(rivals or [(first, second)])[0])
    if sample.column(third) and _has_two_ids(sample, first):
        raise sample.ask_for_columns("its two kinds of cell look more like a matrix than like ids")
    # The first column may number the rows, or each row may be a vertex with two neighbours.
    has_other_role = (second, third) in rivals or set(sample.column(third)) <= set(left)
    counts_rows = has_other_role and len(left) > 2 and is_running_number(left)
    if rivals and (counts_rows or not are_numbers or not share_an_id()):
        why = f"column {third + 1} could hold ends too"
        raise sample.ask_for_columns(why, *rivals[0])


def _look_like_ends(sample: Sample, first: int, second: int) -> bool:
    """Tell whether two columns hold ids, some of them the same, and no loop."""
    left, right = sample.column(first), sample.column(second)
    are_ids = all(is_whole(cell) or is_word(cell) for cell in left + right)
    has_loop = any(u == v for u, v in zip(left, right, strict=False))
    return are_ids and not has_loop and not set(left).isdisjoint(right)


def _has_two_ids(sample: Sample, first: int) -> bool:
    """Tell whether three or more rows have only two ids. A further first row may be labels."""
    rows = sample.rows[1:] if len(sample.rows) > 3 else sample.rows
    return len(rows) > 2 and len({cell for row in rows for cell in row[first : first + 2]}) <= 2


def value_columns(sample: Sample, ends: tuple[int, int]) -> list[int]:
    """Return the columns that may hold the value: the one that is named, or all with numbers."""
    if sample.options.columns and len(sample.options.columns) > 2:
        return [_resolve(sample, sample.options.columns[2])]
    if sample.options.columns and not sample.options.has_range:
        return []
    found = [
        column
        for column in unused_columns(sample, *ends)
        if any(value_of(cell) is not None for cell in sample.column(column))
    ]
    return [column for column in found if _VALUE_HEADING.fullmatch(sample.title(column))] or found


def only_value_column(sample: Sample, ends: tuple[int, int], candidates: list[int]) -> int:
    if len(candidates) > 1:
        listed = some([shorten(sample.title(column)) for column in candidates], 20)
        why = f"the value could be in any of the columns {listed}"
        example = sample.ask_for_columns(why, *ends, candidates[0])
        raise example.advising("the third is that of the value")
    return candidates[0]


def unused_columns(sample: Sample, *used: int) -> list[int]:
    """Return the other columns that hold data. Row numbers and networkx's `{}` are none."""
    others = (c for c in range(sample.width) if c not in used and not _is_row_number(sample, c))
    return [column for column in others if set(sample.column(column)) - {"{}"}]


def _is_row_number(sample: Sample, column: int) -> bool:
    return column == 0 < len(sample.headings) and bool(
        _ROW_HEADING.fullmatch(sample.headings[column])
    )


def headings_among(options: ReadOptions) -> list[str]:
    """Return the entries of `columns` that are headings. Digits are headings only if one is "0"."""
    names = [column for column in options.columns or () if isinstance(column, str)]
    are_all_headings = "0" in names or options.is_for_object
    return [name.lstrip("#") for name in names if are_all_headings or not name.isdecimal()]


def _resolve(sample: Sample, column: int | str) -> int:
    """Return the position of an entry of `columns`, which is a heading or a number from 1."""
    if isinstance(column, str) and column.lstrip("#") in headings_among(sample.options):
        name = column.lstrip("#")
        for matches in (str.__eq__, lambda one, other: one.lower() == other.lower()):
            for position, heading in enumerate(sample.headings):
                if matches(heading.lstrip("#"), name):
                    return position
        advice = suggest(column, (sample.headings or sample.rows[0])[:40])
        if sample.options.header is False:
            advice = "leave out --no-header"
        raise sample.error(f"no column is headed '{column}'; {advice}")
    if not 1 <= int(column) <= sample.width:
        cells = plural(sample.width, "cell")
        raise sample.error(f"there is no column {column}: rows have {cells}, counted from 1")
    return int(column) - 1
