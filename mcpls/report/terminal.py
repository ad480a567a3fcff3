"""A table as plain aligned text. Nothing is cut off: what is too wide goes to a second block.

Rich's tables shorten cells to fit, and take minutes for a row for each run of a large experiment.
"""

import textwrap
from functools import cache
from itertools import groupby

from rich.cells import cell_len

from mcpls.report.tables import Column, Table

_GAP = "  "
_NAMED_BY_VALUE = ("suite", "instance", "problem", "algorithm")


def to_terminal(table: Table, width: int) -> str:
    lead = table.section_columns
    columns = table.columns[lead:]
    printable = cache(lambda text: "".join(c if c.isprintable() else " " for c in text))
    rows = [list(map(printable, row)) for row in table.shown()]
    measure = cache(cell_len)
    widths = [
        max(map(measure, {column.heading, *(row[lead + i] for row in rows)}))
        for i, column in enumerate(columns)
    ]

    @cache
    def pad(i: int, text: str) -> str:
        space = " " * (widths[i] - measure(text))
        return text + space if columns[i].is_text else space + text

    lines = textwrap.wrap(table.title, width)
    for block in _blocks(widths, width):
        header = _GAP.join([pad(i, columns[i].heading) for i in block]).rstrip()
        rule = _GAP.join("-" * widths[i] for i in block)
        for section, members in groupby(rows, key=lambda row: row[:lead]):
            lines += ["", *_heading(table.columns[:lead], section, width), header, rule]
            lines += [_GAP.join([pad(i, row[lead + i]) for i in block]).rstrip() for row in members]
    return "\n".join(lines) + "\n"


def _heading(columns: list[Column], values: list[str], width: int) -> list[str]:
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


def _blocks(widths: list[int], width: int) -> list[list[int]]:
    """The columns of each block. The first column is in all."""
    blocks = [[0]]
    for i in range(1, len(widths)):
        used = sum(widths[j] + len(_GAP) for j in blocks[-1])
        if used + widths[i] > width and len(blocks[-1]) > 1:
            blocks.append([0])
        blocks[-1].append(i)
    return blocks
