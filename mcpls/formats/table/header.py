"""The one definition of a header row, and of the title that may stand above it."""

import re
from dataclasses import dataclass
from itertools import combinations

from mcpls.formats.fields import is_missing, is_number, is_whole, is_word, value_of
from mcpls.formats.table.rows import Row, Table

_TITLE_ROWS = 5
_PLAIN_PAIRS = [("source", "target"), ("from", "to"), ("src", "dst")]
_OTHER_ROLES = """
    u/v src/dest src/trg src/tgt source/destination source/dest source/sink start/end
    origin/destination origin/dest head/tail left/right first/second one/two parent/child
    sender/receiver sender/recipient follower/followee follower/followed citing/cited caller/callee
    winner/loser bait/prey ego/alter regulator/target tf/target predecessor/successor row/col
    row/column i/j node/neighbor node/neighbour
"""
_ROLES = [*_PLAIN_PAIRS, *(tuple(pair.split("/")) for pair in _OTHER_ROLES.split())]
_MARKS = [("0", "1"), ("1", "2"), ("a", "b"), ("i", "j"), ("x", "y")]  # these need a stem
_TOKEN = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
ID_HEADING = re.compile(
    r"(?i)(source|target|from|to|src|dst|dest|destination|head|tail|start|end|u|v|"
    r"node|vertex|id|name|user|gene|protein)([ _.-]?(node|vertex|id|name))*[ _.-]?[012ab]?"
)


@dataclass
class Header:
    above: list[Row]  # titles, counts and the header row
    body: list[Row]  # the rest of the sample
    headings: list[str]
    is_commented: bool = False


def find_header(table: Table) -> Header:
    rows, options = table.sample, table.source.options
    named = [column.lower() for column in heading_columns(table)]
    if options.header is not False:
        first, second = (_position(table, side) for side in (0, 1))
        for i, row in enumerate(rows[: _TITLE_ROWS + 1]):
            below = rows[i + 1 :]
            if named:
                is_header = {cell.lower().lstrip("#") for cell in row.cells}.issuperset(named)
            else:
                is_header = _is_header(row, below, first, second)
            if is_header and (named or all(_is_title(r, below, row) for r in rows[:i])):
                return Header(rows[: i + 1], below, [cell.lstrip("#") for cell in row.cells])
        count = _count_titles(table, first, second)
        if options.header:
            return Header(rows[: max(count, 1)], rows[max(count, 1) :], [])
        if count:
            return Header(rows[:count], rows[count:], [])
    return Header([], rows, _commented_headings(table), True)


def heading_columns(table: Table) -> list[str]:
    """The headings among --columns. Digits count from 1, unless a 0 shows them to be headings."""
    names = [column for column in table.source.options.columns or () if isinstance(column, str)]
    return [name.lstrip("#") for name in names if "0" in names or not name.isdecimal()]


def paired_headings(headings: list[str]) -> list[tuple[int, int]]:
    """The columns whose headings name the two ends of something, such as gene1 and gene2."""
    words = [[word.lower() for word in _TOKEN.findall(heading)] for heading in headings[:60]]
    for pair in _PLAIN_PAIRS:
        if all([word] in words for word in pair):
            low, high = sorted(words.index([word]) for word in pair)
            return [(low, high)]
    return [(i, j) for i, j in combinations(range(len(words)), 2) if _are_pair(words[i], words[j])]


def _are_pair(first: list[str], second: list[str]) -> bool:
    if len(first) != len(second):
        return False
    differing = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
    if len(differing) != 1:
        return False
    pair = differing[0]
    return (
        pair in _ROLES or pair[::-1] in _ROLES or (len(first) > 1 and tuple(sorted(pair)) in _MARKS)
    )


def _position(table: Table, side: int) -> int:
    columns = table.source.options.columns
    if columns and str(columns[side]).isdecimal() and not heading_columns(table):
        return max(0, int(columns[side]) - 1)
    return side


def column_of(rows: list[Row], column: int) -> list[str]:
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def is_numeric(cells: list[str]) -> bool:
    """Allowing for gaps and a few slips, which the reader will name."""
    return 4 * sum(map(is_word, cells)) < len(cells) and any(map(is_number, cells))


def _holds_values(cells: list[str]) -> bool:
    return is_numeric(cells) or {cell.lower() for cell in cells} == {"true", "false"}


def _is_header(row: Row, below: list[Row], first: int, second: int) -> bool:
    cells, filled = row.cells, row.filled
    if len(filled) < 2:
        return False
    if any({cell.lower().lstrip("#") for cell in cells}.issuperset(pair) for pair in _PLAIN_PAIRS):
        return True
    counts_columns = filled == [str(i) for i in range(len(filled))]
    if not cells[0] and len(cells) > 2 and (not below or below[0].cells[0]):  # above row numbers
        return counts_columns or all(map(is_word, filled))
    if max(first, second) >= len(cells):
        return False
    if not below:
        return all(map(ID_HEADING.fullmatch, filled))
    ends = [cells[first], cells[second]]
    later = {cell for other in below for cell in other.cells[: max(first, second, 1) + 2]}
    if all(map(is_number, filled)):
        wordy = [not any(map(is_number, column_of(below, c))) for c in (first, second)]
        if not any(len(other.filled) > 1 for other in below):
            return False
        return any(wordy) if counts_columns else all(wordy) and len(below) > 2
    if not all(map(is_word, ends)) or not later.isdisjoint(ends):
        return False
    numeric = [c for c in range(min(len(cells), 60)) if _holds_values(column_of(below, c))]
    if first in numeric and second in numeric:
        is_like_rows = len(below[0].filled) - 1 <= len(filled) <= len(below[0].cells)
        return is_like_rows and not any(map(is_word, below[0].cells[first : first + 1]))
    is_telling = len(below) > 2 or (len(below) > 1 and max(numeric, default=0) > max(first, second))
    if is_telling and any(value_of(cells[c]) is None for c in numeric):
        return True
    pairs = paired_headings(cells) or [(first, second)] * all(map(ID_HEADING.fullmatch, ends))
    return any(not _has_siblings(cells[i], later) for i, _ in pairs)


def _has_siblings(heading: str, names: set[str]) -> bool:
    """node1 is a vertex where node3 is one too."""
    stem = re.sub(r"\d+$|(?<=[\W_a-z])[A-Z]$|(?<=[\W_])[a-z]$|^\w$", "", heading)
    ending = r"\d+" if heading[-1].isdigit() else r"[^\W\d]"
    return stem != heading and any(re.fullmatch(re.escape(stem) + ending, name) for name in names)


def _is_title(row: Row, body: list[Row], header: Row | None = None) -> bool:
    if len(row.filled) == 1:
        return True
    if all(is_number(cell) or is_missing(cell) for cell in row.filled[:2]):
        return False
    if not body or len(row.filled) != len(body[0].filled):
        return True
    is_named = header is not None and bool(paired_headings(header.cells))
    return is_named and all(map(is_number, body[0].filled[:2]))


def _count_titles(table: Table, first: int, second: int) -> int:
    """The rows of text or of single counts above the first two numeric ids."""
    rows = table.sample
    for i, row in enumerate(rows[: _TITLE_ROWS + 1]):
        ids = column_of([row], first) + column_of([row], second)
        has_ids = len(ids) == 2 and all(map(is_number, ids))
        if has_ids or (
            first + second == 1
            and table.starts_with_numbers(row)
            and len(ids) == 1
            and " " in ids[0]
        ):
            is_forced = table.source.options.header
            if i and not is_numeric(column_of(rows[i:], first) + column_of(rows[i:], second)):
                return 0
            return i if is_forced or all(_is_title(r, rows[i:]) for r in rows[:i]) else 0
    counts = [row for row in rows[:2] if len(row.filled) == 1 and is_whole(row.filled[0])]
    return len(counts) if counts == rows[: len(counts)] else 0


def _commented_headings(table: Table) -> list[str]:
    """PLINK and NumPy write their header as a comment."""
    if not table.sample or not (comments := table.comments_above(table.sample[0].offset)):
        return []
    headings = table.cells(comments[-1].lstrip(b"#% "))
    return headings if len(headings) == len(table.sample[0].cells) else []
