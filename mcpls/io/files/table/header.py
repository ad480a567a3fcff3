"""What stands above the edges of a table: titles, counts and the header."""

import re
from collections import Counter
from typing import NamedTuple

from mcpls.io.columns import headings_among
from mcpls.io.fields import TOTALS, is_number, is_word, value_of
from mcpls.io.files.table.rows import TITLE_ROWS, Row, Table
from mcpls.io.headings import ID_HEADING, OTHER_HEADING, PLAIN_PAIRS, paired_headings

_ENDING = re.compile(r"\d+$|(?<=[\W_a-z])[A-Z]$|(?<=[\W_])[a-z]$|^[a-zA-Z]$")


class Top(NamedTuple):
    """The sampled rows of a table, divided at its first row of data."""

    above: list[Row]  # titles and counts
    header: Row | None
    body: list[Row]

    @property
    def end(self) -> int:
        """The offset behind the header, or behind the titles and counts."""
        rows = [*self.above, self.header] if self.header else self.above
        return rows[-1].end if rows else 0


def divide(table: Table) -> Top:
    """Find the header. If there is none, the first row of the body may still be in doubt."""
    rows, options = table.sample, table.source.options
    if options.header is False or not rows:
        return Top([], None, rows)
    usual = usual_row(rows)
    named = {heading.lower() for heading in headings_among(options)}
    for i, row in enumerate(rows[: TITLE_ROWS + 1]):
        if named:
            is_header = named <= {cell.lstrip("#").lower() for cell in row.cells}
        else:
            is_header = _is_header(table, row, rows[i + 1 :], usual)
        if is_header:
            return Top(rows[:i], row, rows[i + 1 :])
        is_text = is_word(row.cells[0]) and _starts_with_numbers(usual)
        if not (named or is_text or _is_title(row, usual) or _is_counts(row, usual)):
            break
    # Among names, only a header shows that the text above it is no edge or isolated vertex.
    top = 0
    while top < min(TITLE_ROWS, len(rows) - 1) and (
        (_is_counts(rows[top], usual) and sum(len(x.counts) for x in rows[: top + 1]) <= 3)
        or (_is_title(rows[top], usual) and (options.header or _starts_with_numbers(usual)))
    ):
        top += 1
    if options.header and not _starts_with_numbers(usual) and not any(x.counts for x in rows[:top]):
        return Top(rows[:top], rows[top], rows[top + 1 :])
    if options.header and not top:
        is_size = len(rows[0].counts) == 2
        return Top(rows[:1], None, rows[1:]) if is_size else Top([], rows[0], rows[1:])
    return Top(rows[:top], None, rows[top:])


def usual_row(rows: list[Row]) -> Row:
    """Return a row of the most frequent width, with numbers if any has them."""
    wide = [row for row in rows if row.width > 1 and row.cells[0].lower() not in TOTALS] or rows
    width = Counter(row.width for row in reversed(wide)).most_common(1)[0][0]
    alike = [row for row in wide if row.width == width]
    numeric = [row for row in alike if row is not rows[0] and _starts_with_numbers(row)]
    return (numeric or alike)[len(numeric or alike) // 2]


def _starts_with_numbers(row: Row) -> bool:
    return all(map(is_number, row.filled[:2]))


def _is_title(row: Row, usual: Row) -> bool:
    """Tell whether a row is text that cannot be an edge like the `usual` one."""
    if _starts_with_numbers(row):
        return False
    is_text_above_numbers = _starts_with_numbers(usual) and not any(map(is_number, row.filled[:2]))
    return row.width != usual.width or is_text_above_numbers


def _is_counts(row: Row, usual: Row) -> bool:
    """Tell whether a row is bare counts that cannot be an edge like the `usual` one."""
    is_isolated_vertex = row.width == 1 < len(row.cells)  # as in `7,`
    has_other_shape = row.width != usual.width or not any(map(is_number, usual.cells[:2]))
    return bool(row.counts) and has_other_shape and not is_isolated_vertex


def _is_header(table: Table, row: Row, below: list[Row], usual: Row) -> bool:
    """Tell whether a row has known headings, or words above numbers."""
    cells, filled = row.cells, row.filled
    if any({cell.lower() for cell in cells}.issuperset(pair) for pair in PLAIN_PAIRS):
        is_sentence = table.delimiter == " " and row.width > usual.width
        return not is_sentence
    # Between blanks, text of another width is a title, unless R has quoted it.
    is_quoted = b'"' in table.source.line_at(row.offset)
    if len(filled) < 2 or (table.delimiter == " " and row.width != usual.width and not is_quoted):
        return False
    later = {cell for other in below for cell in other.cells}
    if filled == [str(i) for i in range(len(filled))]:  # as pandas heads unnamed columns
        return bool(below) and (not cells[0] or not any(map(is_number, usual.cells[:2])))
    if any(map(is_number, cells[:2])):
        return False
    if not cells[0] or _has_word_above_numbers(row, below):
        return True
    ends = [cells[c] for pair in paired_headings(cells)[:1] for c in pair]
    if not ends and all(ID_HEADING.fullmatch(x) or OTHER_HEADING.fullmatch(x) for x in filled[:2]):
        ends = filled[:2]
    return bool(ends) and later.isdisjoint(ends) and not has_siblings(ends, later)


def _has_word_above_numbers(row: Row, below: list[Row]) -> bool:
    data = [other for other in below if other.width > 1 and other.cells[0].lower() not in TOTALS]
    for column, heading in enumerate(row.cells[:60]):
        cells = [other.cells[column] for other in data if column < other.width]
        values = [value_of(cell) for cell in cells]
        has_number = any(value == value for value in values)  # a missing one is NaN
        if is_word(heading) and value_of(heading) is None and has_number and None not in values:
            return True
    return False


def has_siblings(ends: list[str], names: set[str]) -> bool:
    """Tell whether the `ends` are numbered or lettered as one of `names` is: n1, n2 and n3."""
    stems = {_stem(end) for end in ends}
    return len(stems) == 1 and None not in stems and any(_stem(name) in stems for name in names)


def _stem(name: str) -> str | None:
    """Return a name with a placeholder for its last number or letter, or None if it has neither."""
    ending = _ENDING.search(name)
    if not ending:
        return None
    return name[: ending.start()] + ("0" if ending[0].isdigit() else "aA"[ending[0].isupper()])


def headings_in_comment(table: Table, body: list[Row], usual: Row) -> list[str]:
    """Return the headings that PLINK or NumPy has written as a comment above the `body`."""
    comment = b"".join(table.comments_above(body[0].offset)[-1:])
    row = Row(0, 0, table.cells(comment.lstrip(b"#% ")))
    if len(row.filled) < 2 or len(row.cells) != len(body[0].cells):
        return []
    # `# from here to there` names no columns, but `# x y` does.
    may_be_prose = table.delimiter == " " and not re.match(rb"#\S", comment)
    are_known = all(ID_HEADING.fullmatch(x) or OTHER_HEADING.fullmatch(x) for x in row.cells)
    is_header = (are_known or not may_be_prose) and _is_header(table, row, body, usual)
    return row.cells if is_header or headings_among(table.source.options) else []
