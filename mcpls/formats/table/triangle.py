"""The lower or upper triangle of a symmetric matrix, as PLINK and PHYLIP write it.

Each row has one value more than the row before it, or one less. The *side* is the number of
vertices. It is the length of the longest row, or one more if the diagonal is left out. A count or
labels tell which, or else the *outer* values do: the one of each row nearest to the diagonal.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.fields import is_count, is_distinct, is_number, is_running_number, value_of
from mcpls.formats.source import Source
from mcpls.formats.table import matrix
from mcpls.formats.table.claim import Claim, Verdict
from mcpls.formats.table.rows import TITLE_ROWS, Row, Table
from mcpls.graph import Graph

_UNLIKELY = 0.02  # below this probability, a diagonal of zeros is taken to be no chance


class _Triangle(NamedTuple):
    top: int  # the number of rows above it
    offsets: list[int]  # of all rows
    is_lower: bool
    has_labels: bool
    longest: int  # the number of values in the longest row


def claim(table: Table) -> Claim | None:
    """Claim rows of values that grow or shrink by one, unless they may be lists of neighbours."""
    triangle = _find(table)
    if not triangle:
        return None
    above, sample = table.sample[: triangle.top], table.sample[triangle.top :]
    rows, heads = [row.filled for row in sample], [row.filled[0] for row in sample]
    is_small = len(rows) <= 3 and not _has_fractions([row[:2] for row in rows])
    are_lists = is_distinct(heads) and all(_are_ids(row[1:]) for row in rows)
    if (is_small and len(rows) < 3) or (are_lists and not table.source.options.has_range):
        return None
    # Where empty cells fill up a square, its side tells labels from values best.
    may_have_labels = _are_ids(heads) or any(row.filled[1:] for row in above)
    if may_have_labels and _is_padded(sample) and matrix.claim(table):
        return None
    verdict = Verdict.POSSIBLE if is_small else Verdict.CERTAIN  # a count and two edges fit too
    return Claim(verdict, "triangle", "a matrix's triangle", partial(_read, table, triangle))


def parse(source: Source) -> Graph:
    """Read a triangle, for `--format triangle` and `--format strict-triangle`."""
    table = Table(source)
    triangle = _find(table)
    if not triangle:
        raise source.error("each row of a triangle has one value more, or less, than the last", 0)
    return _read(table, triangle, source)


def _find(table: Table) -> _Triangle | None:
    """Find the rows of the triangle, below any title, count and labels of its columns."""
    for top in range(min(TITLE_ROWS + 1, len(table.sample) - 1)):
        above = table.sample[top - 1].filled if top else []
        if len(above) > 1 and value_of(above[-1]) is not None and not _are_ids(above):
            break
        first, *rest = rows = [row.filled for row in table.sample[top:]]
        steps = set(np.diff([len(row) for row in rows]).tolist())
        if steps not in ({1}, {-1}) or any(None in map(value_of, row[1:50]) for row in rows):
            continue
        offsets, is_lower = table.row_offsets(top), steps == {1}
        # A count or a title above labelled rows would pass for a row, as would numbered columns.
        has_diagonal = len({row[-1] for row in rest}) == 1 < len(rest) and _has_fractions(rest)
        is_title = first == [str(len(offsets) - 1)] or (len(first) == 1 and has_diagonal)
        is_counted = above == [str(len(offsets))]  # so the first row is one of the triangle's
        if (is_title and not is_counted and _has_labels(rest)) or _are_labels(first, rest):
            continue
        has_labels = _has_labels(rows)
        widest = len(first) + len(offsets) - 1 if is_lower else len(first)
        longest = widest - 1 if has_labels else widest
        if len(offsets) in (longest, widest):  # one row may be a label without values
            return _Triangle(top, offsets, is_lower, has_labels, longest)
    return None


def _are_ids(cells: list[str]) -> bool:
    return all(map(is_count, cells)) and is_distinct(cells)


def _has_fractions(rows: list[list[str]]) -> bool:
    return any(is_number(cell) and not is_count(cell) for row in rows for cell in row[:50])


def _are_labels(cells: list[str], values: list[list[str]]) -> bool:
    """Tell whether `cells` are distinct ids that count up, or that stand beside fractions."""
    is_unlike_values = _has_fractions(values) or is_running_number(cells)
    return len(cells) > 2 and _are_ids(cells) and is_unlike_values


def _has_labels(rows: list[list[str]]) -> bool:
    heads = [row[0] for row in rows]
    return None in map(value_of, heads) or _are_labels(heads, rows)


def _labels(table: Table, triangle: _Triangle) -> tuple[list[str], int | None]:
    """Return the labels and the side of the matrix, as far as the file gives them."""
    labels = matrix.row_labels(table, triangle.offsets) if triangle.has_labels else []
    sides = {triangle.longest, triangle.longest + 1}
    for row in table.sample[: triangle.top]:
        cells, is_text = row.filled, not is_number(row.filled[0])
        if len(cells) == 1:
            if is_count(cells[0]):
                sides &= {int(cells[0])}
        elif labels and cells[1:] == labels[:-1]:  # R's `dist` has no row for the first vertex
            labels = cells[:1] + labels
        elif not labels and len(cells) in sides and (is_text or is_running_number(cells)):
            labels = cells
        elif cells[-len(labels) :] != labels and (not is_text or cells[-1] in labels):
            sides = set()
    if labels:
        sides &= {len(labels)}
    if not sides:
        cause = "these rows are a matrix's triangle, which the count or the labels do not fit"
        raise table.source.error(cause, triangle.offsets[0])
    return labels, sides.pop() if len(sides) == 1 else None


def _refuse_possible_labels(table: Table, triangle: _Triangle) -> None:
    """Refuse distinct whole numbers in the first column or row, which may be labels or values."""
    sample = table.sample[triangle.top :]
    rows = [row.filled for row in sample]
    has_zero_diagonal = all(row[-1 if triangle.is_lower else 0] == "0" for row in rows)
    if has_zero_diagonal or _is_padded(sample) or table.source.options.header is False:
        return
    heads = [row[0] for row in rows]
    if rows[0] == [str(len(rows) - 1)] and len(rows) > 3:  # it may count the labelled rows
        del heads[0]
    for place, cells in [("column", heads), ("row", rows[0])]:
        if len(cells) > 2 and _are_ids(cells):
            raise table.source.error(
                f"the first {place} of this triangle could be labels or values; if they are "
                "values, say --no-header, and if they are labels, put a letter in front of each",
                triangle.offsets[0],
            )


def _is_padded(rows: list[Row]) -> bool:
    """Tell whether empty cells fill the rows up to one width."""
    return len({len(row.cells) for row in rows}) == 1


def _has_diagonal(table: Table, triangle: _Triangle) -> bool:
    """Tell whether the rows have the diagonal, by format, suffix or outer values, or refuse."""
    source, sample = table.source, table.sample[triangle.top :]
    if source.options.format or source.suffix in (".king", ".rel"):
        return (source.options.format or source.suffix) in ("triangle", ".rel")
    side = -1 if triangle.is_lower else 0
    rows = [np.nan_to_num(np.array(list(map(value_of, row.filled)), float)) for row in sample]
    low, high = min(row[side] for row in rows), max(row[side] for row in rows)
    inner = np.concatenate([np.delete(row, side) for row in rows])
    stands_out = low > np.quantile(inner, 0.9)
    # A vertex is at distance 0 from itself, or as similar to itself as can be, or about 1.
    is_most = low == high in (0.5, 1) and inner.max() <= low and not np.isin(inner, (0, 1)).all()
    # Three rows may be another layout too. A refusal here would let that one win without a word.
    may_be_chance = len(rows) > 3 and np.mean(inner == 0) ** len(rows) >= _UNLIKELY
    has_zero_diagonal = low == high == 0 and not may_be_chance
    if has_zero_diagonal or is_most or (stands_out and low > 0.7 and 1 < high < 1.5):
        return True
    if low < high and not stands_out:
        return False
    if _is_padded(sample) and not table.margin:  # an empty column on the left may be the matrix's
        return len(sample[0].cells) == triangle.longest
    raise source.error(
        "this is a matrix's triangle, and its outer values could be the diagonal; if they are, "
        "say --format triangle, and if not, --format strict-triangle",
        triangle.offsets[0],
    )


def _read(table: Table, triangle: _Triangle, source: Source) -> Graph:
    from mcpls.formats.values import read_cells

    labels, side = _labels(table, triangle)
    lacks_a_row = side is not None and side > len(triangle.offsets)  # which a label would have
    if not labels and not lacks_a_row:
        _refuse_possible_labels(table, triangle)
    n = side or triangle.longest
    if not side and not _has_diagonal(table, triangle):
        n += 1
    gap = n - triangle.longest  # from the diagonal to a row's nearest value
    rowless = [None] * (n - len(triangle.offsets))
    offsets = [*rowless, *triangle.offsets] if triangle.is_lower else [*triangle.offsets, *rowless]

    def rows() -> Iterator[tuple[int | None, Array]]:
        for v, offset in enumerate(offsets):
            row = np.ma.masked_all(n)
            part = row[: v + 1 - gap] if triangle.is_lower else row[v + gap :]
            if offset is not None:
                line = source.line_at(offset)
                start = np.array([offset + len(line) - len(line.lstrip(b" \t,;|"))])
                cells = read_cells(source, start, table.delimiter, int(triangle.has_labels), n)
                values = cells.values[~cells.are_empty]
                if len(values) != len(part) or cells.counts[0] > n:
                    raise source.error(f"this row of a triangle needs {len(part)} values", offset)
                part[:] = values
            yield offset, row

    half = "the lower" if triangle.is_lower else "the upper"
    diagonal = "without the diagonal" if gap else "with the diagonal"
    other = "triangle" if gap else "strict-triangle"
    advice = "" if side else f" (else say --format {other})"
    source.notices.append(f"read as {half} triangle {diagonal}{advice}")
    return matrix.build_matrix(source, labels, n, rows(), is_triangle=True)
