"""A table as plain aligned text. Nothing is cut off: what is too wide goes to a second block.

Rich's tables shorten cells to fit, and take minutes for a row for each run of a large experiment.
"""

import textwrap
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len

from mcpls.report.tables import Column, Table

_GAP = "  "
_NAMED_BY_VALUE = ("suite", "instance", "problem", "algorithm")


def to_terminal(table: Table, width: int) -> str:
    lead, shown = table.section_columns, table.shown_columns()
    sections = list(zip(*shown[:lead], strict=True)) or [()] * len(table.rows)
    columns = list(map(_padded, table.columns[lead:], shown[lead:]))
    widths = [cell_len(column[0]) for column in columns]
    lines = textwrap.wrap(table.title, width)
    for block in _blocks(widths, width):
        header, *body = map(_GAP.join, zip(*(columns[i] for i in block), strict=True))
        rule = _GAP.join("-" * widths[i] for i in block)
        for section, members in groupby(zip(sections, body, strict=True), itemgetter(0)):
            lines += ["", *_heading(table.columns[:lead], section, width), header, rule]
            lines += map(itemgetter(1), members)
    return "\n".join(lines) + "\n"


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _padded(column: Column, texts: list[str]) -> list[str]:
    """The heading and the cells, all of one width."""
    cells = {text: _printable(text) for text in {column.heading, *texts}}
    width = max(map(cell_len, cells.values()))
    for text, cell in cells.items():
        space = " " * (width - cell_len(cell))
        cells[text] = cell + space if column.is_text else space + cell
    return [cells[column.heading], *map(cells.__getitem__, texts)]


def _heading(columns: list[Column], values: tuple[str, ...], width: int) -> list[str]:
    lines: list[str] = []
    for column, value in zip(columns, values, strict=True):
        part = _printable(value) if column.key in _NAMED_BY_VALUE else f"{column.heading} {value}"
        if value == "-" and len(columns) > 1:
            continue
        if lines and len(lines[-1] + _GAP + part) <= width:
            lines[-1] += _GAP + part
        else:
            lines.append(part)
    return lines


def _blocks(widths: list[int], width: int) -> list[list[int]]:
    """The columns of each block. The first column is in all."""
    blocks = [[0]]
    for i in range(1, len(widths)):
        used = sum(widths[j] + len(_GAP) for j in blocks[-1])
        if used + widths[i] > width and len(blocks[-1]) > 1:
            blocks.append([0])
        blocks[-1].append(i)
    return blocks
