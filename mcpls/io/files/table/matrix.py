"""A square of numbers, of `TRUE` and `FALSE`, of bits or of one mark, with or without labels."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.io.fields import TOTALS, is_distinct, is_number, is_running_number, is_word, value_of
from mcpls.io.files.source import Source
from mcpls.io.files.table.header import has_siblings
from mcpls.io.files.table.rows import TITLE_ROWS, Row, Table
from mcpls.io.headings import paired_headings
from mcpls.io.raw import RawGraph, Rows
from mcpls.io.renumber import of_texts, spelling
from mcpls.support.errors import InputError
from mcpls.support.text import shorten

_CELLS_PER_BLOCK = 1 << 16
_BITS = re.compile("[01]{2,}")
_PREFIX = re.compile("^[VX]")  # R's, before the number of a column


class _Square(NamedTuple):
    top: int  # the position of its first row of cells in the sample
    n: int
    headings: list[str]  # the labels of its columns, if it has any
    has_heads: bool  # whether each row starts with a label


def parse(source: Source) -> RawGraph:
    """Read a matrix for `--format matrix`, which need not be symmetric."""
    table = Table(source)
    raw = read_if_square(table, is_told=True)
    if not raw:
        first = table.sample[0].offset if table.sample else 0
        raise source.error("the rows and columns of this table make no square matrix", first)
    return raw


def read_if_square(table: Table, is_told: bool = False) -> RawGraph | None:
    """Return the matrix that a table holds below any titles and counts, or None."""
    rows, header = table.sample, table.source.options.header
    if not rows or (not table.is_whole and max(map(_width, rows)) < len(rows) - TITLE_ROWS - 1):
        return None
    offsets = table.row_offsets(0)
    for top, row in enumerate(rows[: TITLE_ROWS + 1]):
        for square in _shapes(table, top, len(offsets) - top, header):
            fits_counts = all(above.counts[:1] in ([], [square.n]) for above in rows[:top])
            if fits_counts and _is_matrix(table, square, is_told):
                return _read(table, square, offsets[square.top :])
        is_title = len(row.filled) == 1 or (table.delimiter == " " and is_word(row.cells[0]))
        if not is_title and not (row.counts and row.width < _width(rows[-1])):
            break
    return None


def _width(row: Row) -> int:
    return len(row.cells[0]) if len(row.cells) == 1 and _BITS.fullmatch(row.cells[0]) else row.width


def _shapes(table: Table, top: int, height: int, header: bool | None) -> Iterator[_Square]:
    """Yield each way in which the `height` rows from the position `top` on could be a square."""
    rows = table.sample[top:]
    has_corner = not rows[0].cells[0]
    for has_header in (has_corner, not has_corner) if header is None else (header,):
        n, body = height - has_header, rows[has_header:]
        for has_heads in (False, True):
            headings = rows[0].cells[: rows[0].width] if has_header else []
            if has_header and len(headings) not in (n, n + has_heads):
                continue
            # Below labels with a corner, a delimiter lets the empty cells at the end be left out.
            may_be_short = len(headings) > n and table.delimiter != " "
            fewest = 1 if may_be_short else n + has_heads
            if body and all(
                _width(row) <= n + has_heads and max(len(row.cells), _width(row)) >= fewest
                for row in body
            ):
                yield _Square(top + has_header, n, headings[-n:], has_heads)


def _is_matrix(table: Table, square: _Square, is_told: bool) -> bool:
    """Tell whether its labels or its cells show that a square is a matrix and no edge table."""
    _, n, headings, has_heads = square
    body = table.sample[square.top :]
    heads = [row.cells[0] for row in body] if has_heads else []
    # Two rows of numbers are too few to tell labels from edges.
    has_corner = bool(headings) and not table.sample[square.top - 1].cells[0]
    are_few_numbers = n <= 2 and any(map(is_number, [*headings, *heads]))
    if (
        not is_distinct(headings)
        or not is_distinct(heads)
        or (are_few_numbers and not has_corner and not is_told)
    ):
        return False
    has_same_labels = heads and set(map(spelling, heads)) <= set(map(spelling, headings))
    if has_same_labels and headings != ["0", "1"]:  # which may number two columns of ends
        return n > 1 or is_told
    for labels, is_known in ((headings, is_told or table.source.options.header), (heads, is_told)):
        if not (is_known or all(map(is_word, labels)) or is_running_number(labels)):
            return False
    if is_told:
        return True
    names_ends = (
        n <= 3 and paired_headings(headings) and not has_siblings(headings[:2], {*headings[2:]})
    )
    if n < 2 or names_ends:
        return False
    cells = [[value_of(cell) for cell in _cells(row, square)[: len(body)]] for row in body]
    if any(None in row for row in cells):
        return False
    corner = np.array(cells)  # the top left one, if the sample lacks rows
    is_bare = not heads and not headings
    if np.isin(corner, (0, 1)).all():
        return not (is_bare and cells == [[0, 1], [1, 0]])  # that is one edge, listed both ways
    is_symmetric = np.allclose(corner, corner.T, equal_nan=True)
    if not is_symmetric and (n == 2 or corner.diagonal().any()):
        return False
    source = table.source
    if is_bare and n > 3 and source.options.header is None and is_running_number(body[0].cells[1:]):
        cause = "the first row and column could be labels (--header) or values (--no-header)"
        raise source.error(f"{cause}; say which", body[0].offset)
    could_be_edges = (
        (not heads or are_few_numbers) and n <= 3 and (corner[:, 0] == np.floor(corner[:, 0])).all()
    )
    if could_be_edges and n == 3 and (len(set(corner.diagonal())) > 1 or not is_symmetric):
        cause = "this could be a matrix (--format matrix) or three edges (--format edges)"
        raise source.error(f"{cause}; say which", body[0].offset)
    return n > 2 or not could_be_edges


def _cells(row: Row, square: _Square) -> list[str]:
    """Return the n cells of a row of the matrix."""
    cells = row.cells[square.has_heads :]
    if len(cells) == 1 < square.n and _BITS.fullmatch(cells[0]):
        cells = list(cells[0])
    return cells + [""] * (square.n - len(cells))


def _read(table: Table, square: _Square, offsets: list[int]) -> RawGraph:
    source, n = table.source, square.n
    labels, column_order = _labels(table, square, offsets)
    body = table.sample[square.top :]
    has_words = any(value_of(cell) is None for row in body[:8] for cell in _cells(row, square))
    is_plain = not has_words and len(body[0].cells) > 1 and any(body[0].filled[square.has_heads :])
    read_blocks = _blocks_of_numbers if is_plain else _blocks_of_marks
    blocks = read_blocks(table, square, offsets)
    if column_order != list(range(n)):
        blocks = (block[:, column_order] for block in blocks)
    return source.raw_graph(labels, Rows(blocks, lambda v: source.line_number(offsets[v])))


def _labels(table: Table, square: _Square, offsets: list[int]) -> tuple[list[object], list[int]]:
    """Return the labels of the rows, and for each row the column with the same label."""
    source, n, headings = table.source, square.n, square.headings
    heads = []
    if square.has_heads:
        heads = [table.cells(source.data[at : at + 2000].splitlines()[0])[0] for at in offsets]
    order = list(range(n))
    places = {spelling(heading): place for place, heading in enumerate(headings)}
    if heads and places.keys() == set(map(spelling, heads)):
        order = [places[spelling(head)] for head in heads]
    elif is_running_number(heads) and not is_running_number([_PREFIX.sub("", x) for x in headings]):
        heads = headings or heads
    elif heads and headings and not is_running_number([_PREFIX.sub("", x) for x in headings]):
        odd = next((i for i, head in enumerate(heads) if spelling(head) not in places), n - 1)
        cause = f"the row '{shorten(heads[odd])}' has no column of its own with that label"
        raise source.error(f"{cause}; give rows and columns the same labels", offsets[odd])
    names = heads or headings or [str(v) for v in range(1, n + 1)]
    if not is_distinct(names) or names[-1].lower() in TOTALS:
        cause = f"a label is repeated, or '{shorten(names[-1])}' is a row of sums; remove it"
        raise source.error(cause, offsets[-1])
    labels, places_of = of_texts(names, np.arange(n))
    return [labels[place] for place in places_of], order


def _blocks_of_numbers(table: Table, square: _Square, offsets: list[int]) -> Iterator[Array]:
    from mcpls.io.files.values import read_cells

    n, skip = square.n, table.margin + square.has_heads
    height = max(1, _CELLS_PER_BLOCK // n)
    may_be_short = square.has_heads and bool(square.headings) and table.delimiter != " "
    for top in range(0, n, height):
        part = np.array(offsets[top : top + height], np.int64)
        cells = read_cells(table.source, part, table.delimiter, skip, n)
        is_odd = (cells.counts > n) | ((cells.widths < n) & (not may_be_short))
        if is_odd.any():
            raise _wrong_width(table.source, int(part[is_odd][0]), n)
        yield np.ma.masked_array(cells.values, cells.are_empty)


def _blocks_of_marks(table: Table, square: _Square, offsets: list[int]) -> Iterator[Array]:
    """Yield each row. One word may stand for an edge, if the other cells are empty or zero."""
    source, n = table.source, square.n
    body = table.sample[square.top :]
    has_gaps = any(cell in ("", "0") for row in body for cell in _cells(row, square)[:n])
    values: dict[str, float] = {"": 0}
    mark = None
    for v, row in enumerate(table.rows(offsets[0])):
        cells = _cells(row, square)
        if any(cells[n:]) or (len(row.cells) == 1 and not square.has_heads and not cells[-1]):
            raise _wrong_width(source, row.offset, n)
        cells[v] = ""
        for cell in sorted(set(cells) - values.keys()):
            value = value_of(cell)
            if value is None and (mark not in (None, cell.lower()) or not has_gaps):
                raise source.error(
                    f"'{shorten(cell)}' is no number; write 1 for an edge and 0 for none, or one "
                    "mark among empty cells",
                    row.offset,
                )
            mark = cell.lower() if value is None else mark
            values[cell] = 1 if value is None else value
        is_empty = [not cell for cell in cells[:n]]
        yield np.ma.masked_array([[values[cell] for cell in cells[:n]]], [is_empty], float)


def _wrong_width(source: Source, offset: int, n: int) -> InputError:
    return source.error(f"this row of the matrix does not have its {n:,} cells", offset)
