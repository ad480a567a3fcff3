"""Reading the rows of an edge table whose ids are whole numbers."""

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.io.fields import LARGEST_ID, is_number
from mcpls.io.files.scan import count_line_ends
from mcpls.io.files.table.body import Body, Edges
from mcpls.io.files.table.scan import scan_rows
from mcpls.support.machine import require_memory


def read_numbered_rows(body: Body, value_column: int | None) -> Edges | None:
    """Return the edges, or None at an id with a leading zero, which is a name.

    The compiled scanner reads the routine rows. Text that is no edge may follow the last of them.
    """
    table, source = body.table, body.table.source
    text = np.frombuffer(source.data, np.uint8)
    capacity = count_line_ends(text)
    require_memory((8 if value_column is None else 24) * capacity, f"reading {capacity:,} lines")
    edges = Edges(np.empty((capacity, 2), np.int32))
    offsets = np.empty(0 if value_column is None else capacity, np.int64)
    margin, (first, second), (fewest, most) = table.margin, body.columns, body.widths
    columns, widths = (margin + first, margin + second), (margin + fewest, margin + most)
    line, count, count_at_text = body.start, 0, 0
    while line < len(text):
        highest = min(LARGEST_ID, np.iinfo(edges.ends.dtype).max)
        line, count = scan_rows(
            text,
            line,
            ord(table.delimiter),
            columns,
            widths,
            highest,
            edges.ends,
            offsets,
            count,
        )
        row = table.row_at(line, source.line_at(line))
        line = row.end + 1
        if row.is_marked or not any(row.cells):
            continue
        if not any(map(is_number, body.ends(row))) and not body.is_edge(row):
            if edges.closing_text is None:
                edges.closing_text, count_at_text = row.offset, count
            continue
        ids = body.ids(row)
        if any(len(id) > 1 and id[0] == "0" and id.isdecimal() for id in ids):
            return None
        numbers = [body.number(id, row) for id in ids]
        if len(numbers) == 1:
            edges.isolated += numbers
            continue
        if max(numbers) > highest:
            edges.ends = edges.ends.astype(np.int64)
        edges.ends[count], offsets[count : count + 1] = numbers, row.offset
        count += 1
    if edges.closing_text is not None and count > count_at_text:
        raise body.unlike(next(table.rows(edges.closing_text)))
    edges.ends = edges.ends[:count]
    if value_column is not None:
        edges.values = _values_at(body, offsets[:count], value_column)
    return edges


def _values_at(body: Body, offsets: Array, column: int) -> Array:
    from mcpls.io.files.values import read_column

    table, source = body.table, body.table.source
    if not body.usual.cells[-1].startswith("{"):
        return read_column(source, offsets, table.delimiter, table.margin + column)
    rows = (table.row_at(offset, source.line_at(offset)) for offset in offsets.tolist())
    return np.array([body.value(row, column) for row in rows])
