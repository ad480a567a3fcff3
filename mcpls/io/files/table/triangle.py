"""The lower or the upper triangle of a matrix, as PLINK and PHYLIP write it.

It may have the number of vertices above it, and a name before each row.
"""

from collections.abc import Iterator

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.io.fields import is_distinct, is_running_number, value_of
from mcpls.io.files.source import Source
from mcpls.io.files.table import matrix
from mcpls.io.files.table.rows import Table
from mcpls.io.files.values import read_cells
from mcpls.io.raw import RawGraph, Rows
from mcpls.support.text import plural


def parse(source: Source) -> RawGraph:
    """Read a triangle with its diagonal."""
    return _read(Table(source), gap=0)


def parse_strict(source: Source) -> RawGraph:
    """Read a triangle without its diagonal."""
    return _read(Table(source), gap=1)


def _read(table: Table, gap: int) -> RawGraph:
    """`gap` is the distance from the diagonal to the nearest value."""
    source, rows = table.source, table.sample
    if not rows:
        raise source.error("found no row of a triangle", 0)
    if len(rows) > 2 and len({row.width for row in rows[1:]}) == 1:  # PLINK can write either
        return matrix.parse(source)
    has_names = value_of(rows[-1].cells[0]) is None
    continues_lower = [row.width for row in rows[:3]] == [1, 2, 3][: len(rows)] and not has_names
    has_count = len(rows[0].counts) == 1 and not continues_lower
    top = int(has_count or bool(source.options.header))
    body, offsets = rows[top:], table.row_offsets(top)
    heads = [row.cells[0] for row in body]
    if len(body) > 2 and is_running_number(heads) and source.options.header is not False:
        raise source.error(
            "the first column could be labels (put a letter before each) or values (--no-header)",
            offsets[0],
        )
    n = len(offsets) + (0 if has_names else gap)
    if has_count and rows[0].counts != [n]:
        cause = f"the triangle has {plural(n, 'vertex')}, not {rows[0].counts[0]:,}"
        raise source.error(
            f"{cause}; has it its diagonal (--format triangle) or not (--format strict-triangle)?",
            rows[0].offset,
        )
    names = []
    if has_names:
        names = [table.cells(source.data[at : at + 2000].splitlines()[0])[0] for at in offsets]
    if not is_distinct(names):
        raise source.error("a label is repeated", offsets[0])
    is_lower = len(body) < 2 or body[0].width < body[1].width
    first = n - len(offsets) if is_lower else 0  # the vertex of the first row

    def blocks() -> Iterator[Array]:
        for v in range(n):
            left, right = (0, v + 1 - gap) if is_lower else (v + gap, n)
            row = np.ma.masked_array(np.zeros((1, n)), True)
            if 0 <= v - first < len(offsets):
                at = np.array([offsets[v - first]], np.int64)
                cells = read_cells(source, at, table.delimiter, int(has_names), right - left)
                if cells.counts[0] != right - left:
                    cause = f"this row of the triangle should have {plural(right - left, 'value')}"
                    raise source.error(cause, offsets[v - first])
                row[:, left:right] = np.ma.masked_array(cells.values, cells.are_empty)
            yield row

    rows_of_cells = Rows(blocks(), lambda v: source.line_number(offsets[v - first]))
    return source.raw_graph(names or range(1, n + 1), rows_of_cells)
