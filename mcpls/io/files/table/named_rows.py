"""Reading the rows of an edge table whose ids are names."""

import re
from array import array
from collections.abc import Iterator
from itertools import chain

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.io.fields import TOTALS, is_number, is_whole
from mcpls.io.files.table.body import Body, Edges
from mcpls.io.files.table.names import AS_NAMES, Names
from mcpls.io.files.table.rows import Row

_BYTES_PER_BLOCK = 1 << 18
_NOT_ROUTINE = re.compile(rb'["#%{]')


def read_named_rows(body: Body, value_column: int | None, takes_marked: bool = False) -> Edges:
    """Return the edges. `takes_marked` says that rows such as `#tag,other` are no comments."""
    names, ends, values = Names(body.table), array("i"), array("d")
    lone: list[Row] = []
    marked: list[Row] = []
    start = body.start
    if value_column is None:
        for start, ids in _routine_blocks(body):  # noqa: B007
            ends.extend(map(names.__getitem__, ids))
    for row in body.table.rows(start, with_marked=True):
        if row.is_marked and (not body.is_edge(row) or is_number(row.cells[0][1:])):
            continue
        if row.is_marked and not takes_marked:
            marked.append(row)
            continue
        ids = body.ids(row)
        if len(ids) == 1:
            lone.append(row)
            continue
        ends.extend((names[ids[0]], names[ids[1]]))
        if value_column is not None:
            values.append(body.value(row, value_column))
    if marked and _are_edges(body, marked, names):
        return read_named_rows(body, value_column, takes_marked=True)
    edges = Edges(np.array(ends, np.int32).reshape(-1, 2), _isolated(body, lone, names), names)
    edges.values = None if value_column is None else np.array(values)
    if body.table.source.options.format != "names":
        _refuse_doubtful_names(body, names, edges.ends)
    return edges


def _routine_blocks(body: Body) -> Iterator[tuple[int, list[str]]]:
    """Yield the end and the ids of each block of rows, for as long as a plain split will do."""
    table, data, start = body.table, body.table.source.data, body.start
    first, second = (table.margin + column for column in body.columns)
    delimiter = None if table.delimiter == " " else table.delimiter
    while start < len(data):
        end = data.find(b"\n", start + _BYTES_PER_BLOCK) + 1 or len(data)
        if _NOT_ROUTINE.search(data, start, end):
            return
        lines = data[start:end].decode().replace("\r", "\n").split("\n")
        rows = [line.split(delimiter) for line in lines if line]
        widths = {len(row) - table.margin for row in rows}
        if not all(body.widths[0] <= width <= body.widths[1] for width in widths):
            return
        ids = list(map(str.strip, chain.from_iterable((row[first], row[second]) for row in rows)))
        if "" in ids or not all(row[table.margin + body.widths[0] - 1].strip() for row in rows):
            return
        yield end, ids
        start = end


def _isolated(body: Body, rows: list[Row], names: Names) -> list[int]:
    """Return the vertices of rows such as `ann,`. A spreadsheet pads a remark in the same way."""
    has_spaces = bool(rows) and any(" " in name for name in names.names)
    for row in rows:
        (name,) = body.ids(row)
        if name.lower() in TOTALS or (" " in name and not has_spaces):
            raise body.unlike(row)
    return [names[body.ids(row)[0]] for row in rows]


def _are_edges(body: Body, marked: list[Row], names: Names) -> bool:
    """Tell whether rows such as `#tag,other` are edges or comments, or else refuse them."""
    source = body.table.source
    others = [*names.names, *(cell for row in marked for cell in row.cells[1:])]
    if source.options.format == "names" or any(name[:1] in ("#", "%") for name in others):
        return True
    unknown = [row for row in marked if row.cells[0][1:] not in names]
    # A program that writes a header hardly puts comments among the rows.
    if not unknown or (body.header and len(unknown) == len(marked)):
        return bool(unknown)
    raise source.error(
        f"{source.quote(unknown[0].offset)} could be a comment or an edge; put a space after the "
        f"{unknown[0].cells[0][0]} of a comment, or {AS_NAMES}",
        unknown[0].offset,
    )


def _refuse_doubtful_names(body: Body, names: Names, ends: Array) -> None:
    """Refuse a repeated header, words among numeric ids, and a column of fractions."""
    names.refuse_non_names()
    headings = body.ends(body.header) if body.header else []
    if headings and (ends == [names.get(each, -1) for each in headings]).all(axis=1).any():
        row = names.first_row(headings[0], body.start)
        raise body.table.source.error("the header is repeated here", row.offset)
    is_numeric = np.array(
        [name.isdecimal() or (not name[0].isalpha() and is_number(name)) for name in names.names],
        bool,
    )
    suspects = []
    if is_numeric[ends].all(axis=1).any():
        suspects += [names.names[v] for v in np.flatnonzero(~is_numeric)[:1]]
    if len(ends) and is_numeric[ends].all(axis=0).any():
        numbers = (names.names[v] for v in np.flatnonzero(is_numeric).tolist())
        suspects += [name for name in numbers if not name.isdecimal()]
    for name in suspects:
        if not is_whole(name) or name.startswith("-"):
            body.number(name, names.first_row(name, body.start))  # this says what is wrong
