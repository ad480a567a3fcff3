"""Writing a table as aligned text. Columns that do not fit continue in another block below.

Rich's tables are not used. They shorten cells to fit, and take minutes for a large experiment.
"""

import textwrap
from functools import partial
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len

from mcpls.report.grid import (
    AT_LEAST,
    PROOF,
    Cell,
    Column,
    Table,
    printable,
    spans,
    split_into_blocks,
)

_GAP = "  "
# In a section's heading, the values of these columns need no name before them.
_NAMED_BY_VALUE = ("suite", "instance", "problem", "algorithm", "number")
_BOLD, _NORMAL = "\x1b[1m", "\x1b[0m"


def to_terminal(table: Table, width: int, has_bold: bool = False) -> str:
    """Lay a table out in lines of `width`. Without `has_bold`, brackets stand in for bold type."""
    table = table.for_people()
    texts = table.written_columns(_printable, partial(_marked, has_bold))
    leading = table.section_columns
    sections = _section_of_each_row(table, texts)
    columns = table.columns[leading:]
    padded = _padded_columns(columns, texts[leading:])
    widths = [_width(column[0]) for column in padded]

    lines = textwrap.wrap(table.title, width)
    with_gaps = [each + len(_GAP) for each in widths]
    for block in split_into_blocks(columns, with_gaps, table.naming_columns, width + len(_GAP)):
        header, *body = map(_GAP.join, zip(*(padded[i] for i in block), strict=True))
        rule = _GAP.join("-" * widths[i] for i in block)
        headers = [header, rule]
        has_groups = any(columns[i].group for i in block)
        if has_groups:
            headers.insert(0, _group_line([columns[i] for i in block], [widths[i] for i in block]))
        if table.summary_rows:
            body = [line.rstrip() for line in body]
            first_summary = len(body) - table.summary_rows
            lines += ["", *headers, *body[:first_summary]]
            if has_groups:  # a block that only describes the graphs has nothing to sum up
                lines += [rule, *body[first_summary:]]
        else:
            for section, members in groupby(zip(sections, body, strict=True), itemgetter(0)):
                lines += ["", *_section_heading(table.columns[:leading], section, width), *headers]
                lines += [line for _, line in members]
    lines += _legend_lines(table, width, has_bold)
    return "\n".join(lines) + "\n"


def _section_of_each_row(table: Table, texts: list[list[str]]) -> list[tuple[str, ...]]:
    """Return each row's texts in the section columns. `texts` has those of all columns."""
    if not table.section_columns:
        return [() for _ in table.rows]
    return list(zip(*texts[: table.section_columns], strict=True))


def _legend_lines(table: Table, width: int, has_bold: bool) -> list[str]:
    legend = table.full_legend("Bold" if has_bold else "[In brackets]")
    if not legend or not table.rows:
        return []
    lines = [""]
    for sentence in legend:
        lines += textwrap.wrap(_printable(sentence), width, subsequent_indent=_GAP)
    return lines


def _printable(text: str) -> str:
    """Make a text printable, with the table's own marks in ASCII, which every locale can show."""
    return printable(text.replace(AT_LEAST, ">="))


def _marked(has_bold: bool, text: str, cell: Cell) -> str:
    if cell.is_proved:
        text += PROOF
    if cell.is_bold:
        return _BOLD + text + _NORMAL if has_bold else f"[{text}]"
    return text


def _width(text: str) -> int:
    """Return how many places a text takes on the screen. Some characters take two."""
    if text.isascii() and text.isprintable():
        return len(text)
    return cell_len(text.removeprefix(_BOLD).removesuffix(_NORMAL))


def _padded_columns(columns: list[Column], texts: list[list[str]]) -> list[list[str]]:
    """Return each column's heading and cells at one width, with room for its group's heading."""
    padded = list(map(_padded, columns, texts))
    for group, members in spans(columns):
        room = sum(_width(padded[i][0]) for i in members) + len(_GAP) * (len(members) - 1)
        lacking = _width(_printable(group)) - room
        if lacking > 0:
            padded[members[0]] = [" " * lacking + text for text in padded[members[0]]]
    return padded


def _padded(column: Column, texts: list[str]) -> list[str]:
    """Return a column's heading and then its cells, padded to one width."""
    heading = _printable(column.heading)
    widths = {text: _width(text) for text in {heading, *texts}}
    widest = max(widths.values())
    cells = {}
    for text, width in widths.items():
        space = " " * (widest - width)
        cells[text] = text + space if column.is_text else space + text
    return [cells[heading], *map(cells.__getitem__, texts)]


def _group_line(columns: list[Column], widths: list[int]) -> str:
    """Centre each group's heading in a line as wide as its columns."""
    parts = []
    for group, members in spans(columns):
        room = sum(widths[i] for i in members) + len(_GAP) * (len(members) - 1)
        name = _printable(group)
        if name and _width(name) + 2 <= room:
            name = f" {name} "
        filler = "-" if group else " "
        spare = room - _width(name)
        parts.append(filler * (spare // 2) + name + filler * (spare - spare // 2))
    return _GAP.join(parts).rstrip()


def _section_heading(columns: list[Column], values: tuple[str, ...], width: int) -> list[str]:
    """Return the lines that show a section's `values` in the section `columns`."""
    lines: list[str] = []
    for column, value in zip(columns, values, strict=True):
        part = value if column.key in _NAMED_BY_VALUE else f"{column.heading} {value}"
        if value == "-" and len(columns) > 1:
            continue
        if lines and len(lines[-1] + _GAP + part) <= width:
            lines[-1] += _GAP + part
        else:
            lines.append(part)
    return lines
