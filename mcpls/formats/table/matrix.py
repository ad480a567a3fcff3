"""Adjacency matrices: bare or labelled, of numbers or of bits."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.build import as_labels, build_from_rows, note_encoding
from mcpls.formats.fields import (
    TOTALS,
    is_count,
    is_distinct,
    is_number,
    is_running_number,
    is_whole,
    is_word,
    value_of,
)
from mcpls.formats.source import Source
from mcpls.formats.table.claim import Claim, Verdict
from mcpls.formats.table.header import paired_headings
from mcpls.formats.table.rows import TITLE_ROWS, Row, Table, is_simple
from mcpls.graph import Graph, induced
from mcpls.support.errors import InputError
from mcpls.support.text import plural, shorten

_SMALL = 12  # up to so many rows, an edge table with values may be square by chance
_LABEL_BYTES = 500


@dataclass
class _Square:
    """One way to see a table as a square of values, with labels on no, one or both sides."""

    rows: list[Row]  # the sampled ones, below the column labels
    offsets: list[int]  # of all rows
    columns: list[str]  # their labels, if they have any
    has_labels: bool  # in front of the rows

    @property
    def is_framed(self) -> bool:
        """Whether both the rows and the columns have labels."""
        return self.has_labels and bool(self.columns)

    def sampled_values(self) -> Array | None:
        """Return the top left square that the sample covers, or None if a cell is no value."""
        side, skip = len(self.rows), int(self.has_labels)
        values = [[value_of(cell) for cell in row.cells[skip : skip + side]] for row in self.rows]
        if any(len(row) < side or None in row for row in values):
            return None
        return np.array(values, float)


def claim(table: Table) -> Claim | None:
    """Claim rows of bits, or a square whose labels or values suggest an adjacency matrix."""
    if _is_bits(table):
        return Claim(Verdict.CERTAIN, "matrix", "a matrix", partial(_read_bits, table))
    for square in _squares(table):
        verdict = _judge(table, square)
        if verdict is not Verdict.NO:
            return Claim(verdict, "matrix", "an adjacency matrix", partial(_read, table, square))
    return None


def parse(source: Source) -> Graph:
    """Read a matrix, for `--format matrix`."""
    table = Table(source)
    if _is_bits(table):
        return _read_bits(table, source)
    for square in _squares(table):
        return _read(table, square, source)
    cells = plural(len(table.sample[-1].cells) if table.sample else 0, "cell")
    rows = plural(sum(1 for _ in table.rows()), "row")
    raise InputError(f"{rows} of {cells} cannot be a square matrix", source.name)


def row_labels(table: Table, offsets: list[int]) -> list[str]:
    """Return the first cell of each row, without splitting the rest of it."""
    data = table.source.data
    return [table.cells(data[at : at + _LABEL_BYTES].splitlines()[0])[0] for at in offsets]


def build_matrix(
    source: Source,
    names: list[str],
    n: int,
    rows: Iterable[tuple[int | None, Array]],
    is_triangle: bool = False,
) -> Graph:
    """Return the graph of `n` rows, whose vertices are the `names`, or 1 to n without those."""
    if not names:
        source.notices.append(f"read as an adjacency matrix, whose rows are the vertices 1 to {n}")
        return build_from_rows(source, range(1, n + 1), rows, is_triangle)
    if not all(names):
        raise InputError("a label of the matrix is empty", source.name)
    if not is_distinct(names):
        raise InputError("the labels of the matrix are not all different", source.name)
    note_encoding(source, names)
    graph = build_from_rows(source, as_labels(source, names), rows, is_triangle)
    is_numbered = isinstance(graph.labels[0], int)
    if is_numbered and names != sorted(names, key=int):
        return induced(graph, np.argsort(np.array(graph.labels)))
    return graph


def _is_bits(table: Table) -> bool:
    """Tell whether the rows are equally long runs of 0 and 1.

    The first row may be their count instead, and the last may be cut short.
    """
    if len(table.sample) < 2 or any(len(row.cells) > 1 for row in table.sample):
        return False
    rows = [row.cells[0] for row in table.sample]
    below_count = rows[1:] if rows[0].isdecimal() else rows
    are_bits = all(re.fullmatch("[01]{2,}", row) for row in below_count)
    return are_bits and len(set(map(len, rows[1:-1] or rows))) == 1


def _read_bits(table: Table, source: Source) -> Graph:
    lines = [(offset, line.strip().strip(b'"')) for offset, line in source.uncommented_lines()]
    n = len(lines[1][1])
    if lines[0][1] == b"%d" % n and len(lines) > n:
        del lines[0]
    for offset, line in lines:
        if len(line) != n or line.strip(b"01"):
            raise source.error(f"{source.quote(offset)} is no row of {n:,} bits", offset)
    if len(lines) != n:
        cause = f"{plural(len(lines), 'row')} of {n:,} bits cannot be a square matrix"
        raise source.error(cause, lines[-1][0])
    rows = ((offset, np.frombuffer(line, np.uint8) & 1) for offset, line in lines)
    return build_matrix(source, [], n, rows)


def _squares(table: Table) -> Iterator[_Square]:
    """Yield the ways in which the rows below any titles are a square, with or without labels."""
    sample = table.sample
    width = len(sample[-1].cells) if sample else 0
    if not 0 < len(sample) <= width + TITLE_ROWS + 1:
        return
    top = 0
    while top < min(TITLE_ROWS, len(sample) - 1) and _is_title(sample[top], width):
        top += 1
    rows, offsets = sample[top:], table.row_offsets(top)
    yield from _squares_of_width(table, rows, offsets, width)
    if not any(row.cells[-1] for row in rows):  # a delimiter may close each row
        yield from _squares_of_width(table, rows, offsets, width - 1)


def _squares_of_width(
    table: Table, rows: list[Row], offsets: list[int], width: int
) -> Iterator[_Square]:
    """Yield the squares in the first `width` columns.

    One row too many labels the columns, and one column too many labels the rows. With equally
    many, there are labels on both sides or on neither.
    """
    wants_header, first, height = table.source.options.header, rows[0].cells, len(offsets)
    full_width = len(rows[-1].cells)
    labels = (first[:-1] if width < full_width else first)[-(height - 1) :]
    are_labels = height > 1 and _are_labels(labels)
    may_be_header = wants_header is not False and len(labels) == height - 1
    if height == width + 1:
        are_numbers = width > 2 and all(map(is_number, labels))  # `_refuse_weights` checks these
        if may_be_header and len(first) == full_width and (are_labels or are_numbers):
            yield _Square(rows[1:], offsets[1:], columns=labels, has_labels=False)
    elif height == width - 1:
        if not wants_header and _are_labels([row.cells[0] for row in rows]):
            yield _Square(rows, offsets, columns=[], has_labels=True)
    elif height == width:
        if may_be_header and are_labels and _are_labels([row.cells[0] for row in rows[1:]]):
            has_no_corner_value = len(first) < full_width or not first[0] or is_word(first[0])
            if has_no_corner_value or wants_header or _is_numbered_corner(table, rows):
                yield _Square(rows[1:], offsets[1:], columns=labels, has_labels=True)
        is_clear_header = not first[0] and are_labels and len(labels) > 2
        if wants_header is False or (wants_header is None and not is_clear_header):
            yield _Square(rows, offsets, columns=[], has_labels=False)


def _is_title(row: Row, width: int) -> bool:
    """Tell whether the row is text of another width than the matrix, or gives its size."""
    if is_number(row.filled[0]):
        sides = (str(width), str(width - 1))
        return len(row.cells) < min(width - 1, 3) and row.filled[0] in sides and width > 3
    is_text = value_of(row.filled[0]) is None and bool(row.cells[0])
    return is_text and (len(row.filled) == 1 < width - 1 or width - len(row.cells) not in (0, 1))


def _are_labels(cells: list[str]) -> bool:
    are_ids = all(is_whole(cell) for cell in cells if is_number(cell))
    is_data = all(value_of(cell) is not None and not is_number(cell) for cell in cells)
    return are_ids and all(cells) and is_distinct(cells) and not is_data


def _is_numbered_corner(table: Table, rows: list[Row]) -> bool:
    """Tell whether the first row and column count up alike. Refuse that unless the rest is bits."""
    frame = [row.cells[0] for row in rows[1:]]
    if len(frame) < 3 or not is_running_number(frame) or frame != rows[0].cells[1 : len(rows)]:
        return False
    if {cell for row in rows[1:] for cell in row.cells[1:]} <= {"0", "1"}:
        return True
    cause = "the first row and column could be labels or values; say --header or --no-header"
    raise table.source.error(cause, rows[0].offset)


def _judge(table: Table, square: _Square) -> Verdict:
    """Tell whether the square is an adjacency matrix, by its labels or else by its values."""
    n, first = len(square.offsets), table.sample[0].cells
    if n == 1 and first[0] and len(first) > 1:  # this is rather an edge, or a header above one
        return Verdict.NO
    heads = [row.cells[0] for row in square.rows]
    do_labels_match = square.is_framed and set(heads) <= set(square.columns)
    if do_labels_match and (n > 3 or any(map(is_word, heads))):  # a few numbers match by chance
        has_values = any(value_of(cell) is not None for cell in square.rows[0].cells[1:])
        return Verdict.CERTAIN if has_values else Verdict.NO
    sampled = square.sampled_values()
    return Verdict.NO if sampled is None else _judge_values(table, square, sampled)


def _judge_values(table: Table, square: _Square, sampled: Array) -> Verdict:
    """Weigh the signs of a matrix against those of an edge table that is square by chance."""
    n, values = len(square.offsets), np.nan_to_num(sampled)
    non_ids, could_be_edges = _try_as_edges(table, square)
    has_edge_header = n <= 3 and bool(paired_headings(square.columns))
    has_zero_diagonal, is_binary = not values.diagonal().any(), np.isin(values, (0, 1)).all()
    is_symmetric = (np.isclose(values, values.T) | np.isnan(sampled + sampled.T)).all()
    is_typical = is_symmetric and len(set(values.diagonal())) == 1

    # Headings such as `from,to` hold, unless the values look like those of a matrix.
    if has_edge_header and not is_typical and (non_ids or not has_zero_diagonal):
        return Verdict.NO
    # So small a square needs labels, or no edge at all, to be more than two rows of ids.
    if n <= 2 and not non_ids and (has_edge_header or not square.is_framed):
        is_labelled = square.has_labels or (square.columns and not has_edge_header)
        if not has_zero_diagonal or (values.any() and not is_labelled):
            return Verdict.NO
        return Verdict.CERTAIN if is_symmetric and not is_binary else Verdict.POSSIBLE
    # Strong signs: an edge table hardly has these by chance.
    if is_typical and n > 1 and (has_zero_diagonal or not could_be_edges):
        return Verdict.CERTAIN
    if not could_be_edges and n > 2 and (is_binary or (is_symmetric and n > 3) or n > _SMALL):
        return Verdict.CERTAIN
    # Weak signs: the file is refused if it also reads as an edge table.
    if n > _SMALL or (square.is_framed and not has_edge_header):
        return Verdict.POSSIBLE
    is_sparse = 3 * np.count_nonzero(values) <= 2 * values.size
    has_weak_sign = has_zero_diagonal or (n > 2 and (is_sparse or non_ids >= n))
    return Verdict.POSSIBLE if has_weak_sign and not could_be_edges else Verdict.NO


def _try_as_edges(table: Table, square: _Square) -> tuple[int, bool]:
    """Take the rows for edges, behind a row name if the square is framed.

    Return how many of the ends are no ids, and whether all are ids without a loop or a repeat.
    """
    rows, first = square.rows, int(square.is_framed)
    if square.columns and not square.is_framed and not any(map(is_word, square.columns)):
        rows = table.sample[-len(rows) - 1 :]  # the labels of the columns would be an edge too
    non_ids = sum(not _is_id(cell) for row in rows for cell in row.cells[first : first + 2])
    return non_ids, not non_ids and is_simple(rows, first, first + 1)


def _is_id(cell: str) -> bool:
    return value_of(cell) is None or (is_whole(cell) and cell[0] != "-")


def _read(table: Table, square: _Square, source: Source) -> Graph:
    from mcpls.formats.values import read_cells

    n, names = len(square.offsets), square.columns
    order: Array | slice = slice(None)
    if square.has_labels:
        names = row_labels(table, square.offsets)
        if set(square.columns) == set(names):
            places = {name: place for place, name in enumerate(square.columns)}
            order = np.array([places[name] for name in names])
        elif square.columns:
            _require_same_vertices(source, square, names)
    elif names and all(map(is_number, names)) and not source.options.header:
        _refuse_weights(source, table, square)
    if names and not source.options.format:
        _refuse_totals(source, square, names[-1])

    def rows() -> Iterator[tuple[int, Array]]:
        skip = table.margin + square.has_labels
        for offset in square.offsets:
            start = offset
            if table.delimiter == "\t" and source.data[offset] in b" \t":
                line = source.line_at(offset)
                if line.lstrip().count(b"\t") >= skip + n - 1:  # so the tabs in front only indent
                    start += len(line) - len(line.lstrip())
            cells = read_cells(source, np.array([start]), table.delimiter, skip, n)
            count = int(cells.counts[0])
            if count > n or cells.widths[0] < n:
                raise source.error(f"this row has {plural(count, 'value')}, not {n:,}", offset)
            yield offset, np.ma.masked_array(cells.values[0, order], cells.are_empty[0, order])

    return build_matrix(source, names, n, rows())


def _refuse_weights(source: Source, table: Table, square: _Square) -> None:
    """Refuse a row of numbers above unlabelled rows, since it may hold weights.

    Distinct ids pass if they are quoted, are consecutive, or rise with no count above them.
    """
    *titles, row = table.sample[: -len(square.rows)]
    cause = "this row of numbers above a matrix may hold weights; if so, move them to --weights"
    if not _are_labels(square.columns):
        raise source.error(cause, row.offset)
    if is_running_number(square.columns) or source.line_at(row.offset).startswith(b'"'):
        return
    rising = sorted(square.columns, key=float)
    has_count = any(is_count(title.filled[0]) for title in titles)
    if not is_running_number(rising) and (has_count or rising != square.columns):
        advice = "" if has_count else "; if they are labels, put them in front of the rows too"
        raise source.error(cause + advice, row.offset)
    source.notices.append(f"took {source.quote(row.offset)} for labels, not weights")


def _refuse_totals(source: Source, square: _Square, last: str) -> None:
    """Refuse a `last` label such as `Total`, if its column holds the sums of the rows."""
    if last.lower() not in (*TOTALS, "all") or len(square.offsets) < 3:
        return
    for row in square.rows:
        cells = row.cells[square.has_labels :][: len(square.offsets)]
        *values, total = np.nan_to_num([value_of(cell) or 0.0 for cell in cells])
        if not np.isclose(sum(values), total, rtol=1e-3):
            return
    raise source.error(f"the row and column '{last}' hold sums; remove them", square.offsets[-1])


def _require_same_vertices(source: Source, square: _Square, names: list[str]) -> None:
    """Refuse a row whose label no column has.

    It passes if the columns are numbered, if R respelt their labels, or if the matrix is symmetric.
    """
    digits = [re.sub(r"\D", "", column) for column in square.columns]
    is_numbered = is_running_number(digits) and re.fullmatch(r"[VX]?\d", square.columns[0])
    letters = [[re.sub(r"^X|[\W_]", "", name) for name in side] for side in (names, square.columns)]
    sampled = square.sampled_values()
    is_symmetric = sampled is not None and np.allclose(sampled, sampled.T, equal_nan=True)
    odd = sorted(set(names) - set(square.columns))
    if odd and not (is_numbered or letters[0] == letters[1] or (is_symmetric and len(names) > 3)):
        raise InputError(
            f"the row '{shorten(odd[0])}' has no column: an adjacency matrix has the same labels "
            "on both sides; for an edge table, name the ends with --columns",
            source.name,
        )
