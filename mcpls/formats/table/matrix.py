"""Adjacency matrices: bare or labelled, of numbers or of bits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from mcpls.errors import InputError
from mcpls.formats.build import as_labels, build_from_rows
from mcpls.formats.fields import (
    is_missing,
    is_number,
    is_running_number,
    is_whole,
    is_word,
    value_of,
)
from mcpls.formats.source import Source, is_comment
from mcpls.formats.table.claim import Claim
from mcpls.formats.table.columns import is_simple
from mcpls.formats.table.header import paired_headings
from mcpls.formats.table.names import TOTALS
from mcpls.formats.table.rows import Row, Table
from mcpls.graph import Graph, Labels, induced
from mcpls.kernels.jit import Array
from mcpls.text import plural, shorten

_SMALL = 12  # up to this side, an edge list with further numbers is a square by chance
_TITLE_ROWS = 5
_LABEL_BYTES = 500
_FILLED = re.compile(rb"[ \t]*+\S")


@dataclass
class _Shape:
    rows: list[Row]  # the sampled ones, below the column labels
    offsets: list[int]  # of all rows
    columns: list[str] | None
    has_labels: bool

    def corner(self) -> Array | None:
        """The top left values, with NaN on the diagonal as 0. None if one is no value."""
        side, skip = len(self.rows), self.has_labels
        values = [[value_of(cell) for cell in row.cells[skip : skip + side]] for row in self.rows]
        if any(len(row) < side or None in row for row in values):
            return None
        return np.array(values, float)


def claim(table: Table) -> Claim | None:
    if _is_bits(table):
        return Claim("matrix", "a matrix", partial(_read_bits, table), is_certain=True)
    for shape in _shapes(table):
        if (is_certain := _judge(table, shape)) is not None:
            return Claim("matrix", "an adjacency matrix", partial(_read, table, shape), is_certain)
    return None


def parse(source: Source) -> Graph:
    table = Table(source)
    if _is_bits(table):
        return _read_bits(table, source)
    shapes = list(_shapes(table))
    if not shapes:
        width = len(table.sample[-1].cells) if table.sample else 0
        rows = plural(sum(1 for _ in table.rows()), "row")
        raise InputError(
            f"{rows} of {plural(width, 'cell')} cannot be a square matrix", source.name
        )
    return _read(table, shapes[0], source)


def _is_bits(table: Table) -> bool:
    rows = [row.cells for row in table.sample]
    if len(rows) < 2 or any(len(cells) > 1 for cells in rows):
        return False
    return all(re.fullmatch("[01]{2,}", cells[0]) for cells in rows[rows[0][0].isdecimal() :]) and (
        len({len(cells[0]) for cells in rows[1:-1] or rows}) == 1
    )


def _read_bits(table: Table, source: Source) -> Graph:
    lines = [(offset, line.strip().strip(b'"')) for offset, line in source.uncommented_lines()]
    n = len(lines[1][1])
    lines = lines[lines[0][1] == b"%d" % n and len(lines) > n :]
    for offset, line in lines:
        if len(line) != n or line.strip(b"01"):
            raise source.error(f"{source.quote(offset)} is no row of {n:,} bits", offset)
    if len(lines) != n:
        cause = f"{plural(len(lines), 'row')} of {n:,} bits cannot be a square matrix"
        raise source.error(cause, lines[-1][0])
    rows = ((offset, np.frombuffer(line, np.uint8) & 1) for offset, line in lines)
    return build_from_rows(source, _row_numbers(source, n), rows)


def _row_numbers(source: Source, n: int) -> range:
    source.notices.append(f"read as an adjacency matrix, whose rows are the vertices 1 to {n}")
    return range(1, n + 1)


def _shapes(table: Table) -> Iterator[_Shape]:
    """The ways in which the table is a square, with or without labels."""
    sample, wants_header = table.sample, table.source.options.header
    width = len(sample[-1].cells) if sample else 0
    if len(sample) > width + _TITLE_ROWS + 1:
        return
    top = 0
    while top < min(_TITLE_ROWS, len(sample) - 1) and _is_title(sample[top], width):
        top += 1
    rows = sample[top:]
    if not rows:
        return
    offsets = [row.offset for row in rows]
    offsets += [] if table.is_whole else _row_offsets(table, rows[-1].end)
    first = rows[0].cells
    is_padded = not any(row.cells[-1] for row in rows)
    for cells in [width, width - 1][: 1 + is_padded]:
        labels = (first[:-1] if cells < width else first)[-(len(offsets) - 1) :]
        are_names = len(offsets) > 1 and _are_labels(labels)
        if are_names and wants_header is not False and len(labels) == len(offsets) - 1:
            has_labels = len(offsets) == cells and _are_labels([row.cells[0] for row in rows[1:]])
            is_corner = len(first) < width or not first[0] or is_word(first[0]) or wants_header
            if has_labels and (is_corner or _is_numbered_corner(table, rows)):
                yield _Shape(rows[1:], offsets[1:], labels, True)
            elif len(offsets) == cells + 1 and len(first) == width:
                yield _Shape(rows[1:], offsets[1:], labels, False)
        if not wants_header:
            is_framed = not first[0] and are_names and len(labels) > 2
            if len(offsets) == cells and not (is_framed and wants_header is None):
                yield _Shape(rows, offsets, None, False)
            elif len(offsets) == cells - 1 and _are_labels([row.cells[0] for row in rows]):
                yield _Shape(rows, offsets, None, True)


def _is_title(row: Row, width: int) -> bool:
    """Text, or a line that gives the side."""
    if is_number(row.filled[0]):
        sides = (str(width), str(width - 1))
        return len(row.cells) < min(width - 1, 3) and row.filled[0] in sides and width > 3
    is_text = value_of(row.filled[0]) is None and bool(row.cells[0])
    return is_text and (
        (len(row.filled) == 1 < width - 1) or len(row.cells) not in (width, width - 1)
    )


def _row_offsets(table: Table, start: int) -> list[int]:
    """A search for the line end alone is many times as fast as splitting long rows."""
    data, offsets = table.source.data, []
    line_end = b"\n" if b"\n" in data[start : start + 3] else b"\r"
    while start >= 0 and (row := _FILLED.search(data, start)):
        head = data[row.end() - 1 : row.end() + 3]
        start = data.find(line_end, row.end())
        if head[:1] == table.delimiter.encode() or is_comment(head):
            following = next(table.rows(row.start()), None)
            if following is None or following.offset != row.start():
                continue
        offsets.append(row.start())
    return offsets


def _are_labels(cells: list[str]) -> bool:
    are_ids = all(is_whole(cell) for cell in cells if is_number(cell))
    is_data = all(value_of(cell) is not None and not is_number(cell) for cell in cells)
    return are_ids and all(cells) and len(set(cells)) == len(cells) and not is_data


def _is_numbered_corner(table: Table, rows: list[Row]) -> bool:
    """A frame of 1, 2, 3 with a number in the corner could be weights as well."""
    frame = [row.cells[0] for row in rows[1:]]
    if len(frame) < 3 or not is_running_number(frame) or frame != rows[0].cells[1 : len(rows)]:
        return False
    if {cell for row in rows[1:] for cell in row.cells[1:]} <= {"0", "1"}:
        return True
    raise table.source.error(
        "the first row and column could be labels or values; say --header or --no-header",
        rows[0].offset,
    )


def _judge(table: Table, shape: _Shape) -> bool | None:
    """True if the square is a matrix for certain, False if it may be one, None if not."""
    n, rows = len(shape.offsets), shape.rows
    names = [row.cells[0] for row in rows] if shape.has_labels else []
    is_framed = bool(names and shape.columns)
    if n == 1 and is_framed and table.sample[0].cells[0]:
        return None
    if is_framed and set(names) <= set(shape.columns or ()) and (n > 3 or any(map(is_word, names))):
        return True if any(value_of(cell) is not None for cell in rows[0].cells[1:]) else None
    if (corner := shape.corner()) is None:
        return None
    values = np.nan_to_num(corner)
    diagonal = set(values.diagonal().tolist())
    is_binary = bool(np.isin(values, (0, 1)).all())
    is_symmetric = bool((np.isclose(values, values.T) | np.isnan(corner + corner.T)).all())
    is_plain = is_symmetric and len(diagonal) == 1
    edges = rows if is_framed or shape.columns is None else table.sample[-len(rows) - 1 :]
    edges = rows if shape.columns and any(map(is_word, shape.columns)) else edges
    ends = (1, 2) if is_framed else (0, 1)
    ids = [row.cells[c] for row in edges for c in ends if c < len(row.cells)]
    odd_ids = sum(is_missing(c) or (is_number(c) and (not is_whole(c) or c[0] == "-")) for c in ids)
    odd_ids += sum(cell.lower() in ("true", "false") for cell in ids)
    are_edges = not odd_ids and is_simple(edges, *ends)
    has_edge_headings = bool(shape.columns and paired_headings(shape.columns)) and n <= 3
    if has_edge_headings and odd_ids and not is_plain:
        return None
    if n == 1:
        return False if diagonal == {0} and (is_framed or len(table.sample[0].cells) == 1) else None
    if n == 2:
        if odd_ids or (is_framed and not has_edge_headings):
            return True if is_plain else False if is_framed or diagonal == {0} else None
        is_bare = not names and shape.columns is None
        if diagonal != {0} or (values.any() and (is_bare or (has_edge_headings and not is_framed))):
            return None
        return is_symmetric and not is_binary
    is_plain &= diagonal == {0} or not are_edges
    if is_plain or (not are_edges and (is_binary or (is_symmetric and n > 3))):
        return True
    if n > _SMALL:
        return not are_edges
    if are_edges or (has_edge_headings and diagonal != {0}):
        return False if is_framed and not has_edge_headings else None
    is_sparse = 3 * np.count_nonzero(values == 0) >= values.size
    return False if diagonal == {0} or is_sparse or odd_ids >= n else None


def _read(table: Table, shape: _Shape, source: Source) -> Graph:
    from mcpls.formats.values import read_cells

    n, names = len(shape.offsets), shape.columns
    order: Array | slice = slice(None)
    if shape.has_labels:
        starts = (source.data[at : at + _LABEL_BYTES].splitlines()[0] for at in shape.offsets)
        names = [table.cells(start)[0] for start in starts]
        if not all(names) or len(set(names)) < n:
            raise InputError("the labels of the rows are not all different", source.name)
        if shape.columns and set(shape.columns) == set(names):
            places = {name: place for place, name in enumerate(shape.columns)}
            order = np.array([places[name] for name in names])
        elif shape.columns:
            _require_same_vertices(source, shape, names)

    if names and not source.options.format:
        _refuse_totals(source, shape, names[-1])

    def rows() -> Iterator[tuple[int, Array]]:
        skip = table.margin + shape.has_labels
        for offset in shape.offsets:
            start = offset + _indentation(table, offset, skip + n)
            cells = read_cells(source, np.array([start]), table.delimiter, skip, n)
            is_short = cells.counts[0] < n and _cell_count(table, offset) < n + shape.has_labels
            if cells.counts[0] > n or is_short:
                cause = f"this row has {plural(int(cells.counts[0]), 'value')}, not {n:,}"
                raise source.error(cause, offset)
            yield offset, np.ma.masked_array(cells.values[0, order], cells.are_empty[0, order])

    labels: Labels = as_labels(source, names) if names else _row_numbers(source, n)
    graph = build_from_rows(source, labels, rows())
    if names and isinstance(labels[0], int) and list(labels) != sorted(labels):  # type: ignore[type-var]
        return induced(graph, np.argsort(np.array(labels)))
    return graph


def _refuse_totals(source: Source, shape: _Shape, last: str) -> None:
    if last.lower() not in (*TOTALS, "all") or len(shape.offsets) < 3:
        return
    for row in shape.rows:
        cells = row.cells[shape.has_labels :][: len(shape.offsets)]
        *values, total = np.nan_to_num([value_of(cell) or 0.0 for cell in cells])
        if not np.isclose(sum(values), total, rtol=1e-3):
            return
    raise source.error(
        f"the row and column '{last}' hold sums; remove them, or for a vertex say --format matrix",
        shape.offsets[-1],
    )


def _cell_count(table: Table, offset: int) -> int:
    line = table.source.line_at(offset)
    return len(line.split()) if table.delimiter == " " else line.count(table.delimiter.encode()) + 1


def _indentation(table: Table, offset: int, width: int) -> int:
    if table.delimiter != "\t" or table.source.data[offset] not in b" \t":
        return 0
    line = table.source.line_at(offset)
    return len(line) - len(line.lstrip()) if line.lstrip().count(b"\t") >= width - 1 else 0


def _require_same_vertices(source: Source, shape: _Shape, names: list[str]) -> None:
    """Columns may be merely numbered, or spelt as R mends names; else the square may be chance."""
    assert shape.columns
    digits = [re.sub(r"\D", "", column) for column in shape.columns]
    is_numbered = is_running_number(digits)
    is_numbered &= bool(re.fullmatch(r"[VX]?\d", shape.columns[0]))
    letters = [[re.sub(r"^X|[\W_]", "", name) for name in side] for side in (names, shape.columns)]
    corner = shape.corner()
    is_symmetric = corner is not None and np.allclose(corner, corner.T, equal_nan=True)
    if not (is_numbered or letters[0] == letters[1] or (is_symmetric and len(names) > 3)):
        odd = next(name for name in names if name not in set(shape.columns))
        raise InputError(
            f"the row '{shorten(odd)}' has no column: an adjacency matrix has the same labels on "
            "both sides; for an edge table, name the ends with --columns",
            source.name,
        )
