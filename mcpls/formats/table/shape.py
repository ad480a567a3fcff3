"""The rules that tell an edge table from other tables whose rows also start with two ids.

1. Its headings do not say that it is something else.
2. It is one table, with no list of vertices or of their weights in it.
3. It has a row for each edge, so it is neither a few long rows nor a part of a matrix.
4. Its rows are alike: they have equally many values, but for one that may be missing.

`--format edges` and `--columns` waive all four rules, and `--format names` waives the first three.
"""

import re
from collections import Counter
from itertools import pairwise, takewhile

from mcpls.formats import unsupported
from mcpls.formats.fields import (
    is_count,
    is_distinct,
    is_name,
    is_number,
    is_numeric,
    is_running_number,
    is_whole,
    is_word,
    value_of,
)
from mcpls.formats.source import Source
from mcpls.formats.table.columns import Columns
from mcpls.formats.table.header import Header, paired_headings
from mcpls.formats.table.rows import Row, Table, column_of, is_simple
from mcpls.graph import Graph
from mcpls.support.errors import InputError

_WIDE = 7  # a row of so many cells is unusual for an edge
_SPARE_LINES = 1000  # the comments and blank lines that a count of the lines allows for
_FEWEST_PAIRED = 4  # from so many vertices on, a row for every pair is no chance
_VERTEX_HEADINGS = re.compile(
    r"(?i)(id|name|label|coords|(node|vertex|point)([ _.-]?(id|name))?),"
    r"(label|name|weight|values?|degree|colou?r|group|class|type|cluster|community|score|size|x)"
)
_PLACE_HEADING = re.compile(r"(?i)(\w+[ _.-]|decimal)?(lat|lon|lng|long|l(at|ong)itude)([\W_].*)?")
_AXIS_HEADING = re.compile(
    r"(?i)((pos|coord|point|pixel)\w*?[ _.-]?)?p?[xy]\d?([ _.-]?(pos|coord)\w*|\W+[a-z]{1,2}\W)?"
    r"|easting|northing"
)


def require_edge_shape(source: Source, table: Table, header: Header) -> None:
    """Refuse a table whose first rows break one of the rules 1 to 3."""
    unsupported.refuse_vertex_lines(source, header.body[0].offset)
    checks = (
        _other_headings,
        _vertex_weights,
        _labelled_part,
        _matrix_part,
        _long_row,
        _transposed,
    )
    for check in checks:
        cause = check(table, header)
        if cause:
            raise _refusal(source, cause, header.body[0])


def require_like_rows(source: Source, table: Table, header: Header) -> None:
    """Refuse a table that breaks rule 4. If names follow the ends, not even one may be missing."""
    rows = [row for row in _below_size_line(header.body) if len(row.filled) > 1]
    if is_numeric(column_of(rows, 0) + column_of(rows, 1)):  # words are remarks
        rows, names = list(filter(table.starts_with_numbers, rows)), set()
    else:  # if spaces are the delimiter, any later word could be a name too
        known = 50 if table.delimiter == " " else 2
        names = {cell for row in rows for cell in row.filled[:known] if is_name(cell)}
    if len({len(row.filled) for row in rows}) < 2:
        return

    def further(row: Row) -> list[str]:  # the values and names behind the two ends
        return list(takewhile(lambda x: x in names or value_of(x) is not None, row.filled[2:]))

    counts = Counter(len(further(row)) for row in rows)
    has_names = any(names.intersection(further(row)[:1]) for row in rows)
    are_ids = all(x in names if names else is_count(x) for row in rows for x in further(row))
    may_hold_spaces = has_names and table.delimiter == " "
    has_columns = not may_hold_spaces and _has_columns(header, rows, are_ids and len(counts) > 2)
    if has_columns or max(counts) - min(counts) <= (0 if has_names else 1):
        return
    odd, *_, usual = sorted(rows, key=lambda row: counts[len(further(row))])
    cause = f"{source.quote(odd.offset)} is unlike the row {source.quote(usual.offset)}"
    if may_hold_spaces:
        cause += "; quote names that hold spaces"
    are_lists = is_distinct(column_of(rows, 0)) and all(is_distinct(row.filled) for row in rows)
    is_only_odd_row = len(rows) - 1 == max(counts.values()) > 1
    if are_lists and are_ids and not is_only_odd_row and rows[0] == header.body[0]:
        cause += "; if each row is a vertex and its neighbours, say --format adjlist"
    raise _refusal(source, cause, odd)


def _has_columns(header: Header, rows: list[Row], could_be_lists: bool) -> bool:
    """Tell whether the rows are fixed columns with empty cells, and not lists of neighbours."""
    widths = {len(row.cells) for row in rows}
    has_gaps = any("" in row.cells[: len(row.filled)] for row in rows)
    if could_be_lists:
        return len(widths) == 1 and (has_gaps or bool(paired_headings(header.headings[:2])))
    return len(widths) == 1 or max(widths) <= len(header.headings)


def _below_size_line(body: list[Row]) -> list[Row]:
    """Return the rows without a first one of two counts, if all others are wider."""
    first, *rest = body
    is_size = len(first.filled) == 2 and all(map(is_count, first.filled))
    return rest if is_size and rest and all(len(row.filled) > 2 for row in rest) else body


def note_doubts(source: Source, header: Header, columns: Columns, graph: Graph) -> None:
    """Give a notice if the only row is long, the ends are coordinates, or every pair has a value.

    In the last case, refuse the table if loops or zeros suggest a matrix, unless `--format` or
    `--columns` was given.
    """
    body, ends = header.body, columns[:2]
    is_told = source.options.format or source.options.columns
    if len(body) == 1 and len(body[0].filled) > 3 and not (header.headings or is_told):
        source.notices.append("took the only row for one edge; each edge needs a row of its own")
    axes = {c: name for c, name in enumerate(header.headings) if _AXIS_HEADING.fullmatch(name)}
    if len(axes) > 1 and any(c in axes and is_numeric(column_of(body, c)) for c in ends):
        source.notices.append(f"{', '.join(axes.values())} may be coordinates, and not ids")
    if graph.n < _FEWEST_PAIRED or graph.complement_m or source.options.has_range:
        return
    cells = (column_of(body, column) for column in range(max(ends) + 1, len(body[-1].cells)))
    values = [{value_of(cell) for cell in column} for column in cells]
    values = [each for each in values if len(each) > 1 and None not in each]
    cause = "the table has a value for every pair; choose the edges with --min-value or --max-value"
    has_loops = any(column_of([row], ends[0]) == column_of([row], ends[1]) for row in body)
    is_matrix = has_loops or (header.above and any(0 in each for each in values))
    if values and is_matrix and not is_told:
        raise _refusal(source, cause, body[0])
    if values:
        source.notices.append(cause)


def _refusal(source: Source, cause: str, row: Row) -> InputError:
    advice = "if each row is an edge after all, name its two ends with --columns"
    return source.error(f"{cause}; {advice}", row.offset)


def _other_headings(table: Table, header: Header) -> str | None:
    """Return a cause for refusal if the headings are not those of edges, and else None."""
    headings, heads = [x for x in header.headings if x], column_of(header.body, 0)
    if sum(bool(_PLACE_HEADING.fullmatch(heading)) for heading in headings[:3]) > 1:
        return "the headings are those of coordinates, not of ids"
    is_keyed = is_distinct(heads) and not paired_headings(headings)
    if is_keyed and _VERTEX_HEADINGS.fullmatch(",".join(headings[:2])):
        return f"the headings '{headings[0]}' and '{headings[1]}' are those of a table of vertices"
    is_wide = header.above and len(heads) < len(header.body[0].cells) and all(map(is_word, heads))
    if is_wide and any(re.fullmatch("[a-z]+", heads[i]) for i, _ in paired_headings(heads)):
        return "the rows are headed like the ends of an edge; transpose the table"
    return None


def _vertex_weights(table: Table, header: Header) -> str | None:
    """Return a cause for refusal if the size N is followed by N weights, in a row or in N rows."""
    counts, *rows = [row.filled for row in table.sample if is_number(row.filled[0])] or [[]]
    if len(rows) < 2 or len(counts) > 2 or not all(map(is_count, counts)) or int(counts[0]) < 3:
        return None
    n, later = int(counts[0]), {cell for row in rows[1:] for cell in row}
    is_row = len(rows[0]) == n > max(map(len, rows[1:])) and (n > 3 or later <= set("0123"))
    if is_row or (len(counts) == 2 and _has_numbered_rows(table, n, int(counts[1]))):
        return f"{n:,} weights seem to stand among the edges; move them to --weights"
    return None


def _has_numbered_rows(table: Table, n: int, m: int) -> bool:
    """Tell whether `n` + `m` rows follow the first, and the first or last `n` are numbered."""
    data = table.source.data
    lines = max(data.count(b"\n"), data.count(b"\r"))
    if not m or not n + m <= lines <= n + m + _SPARE_LINES:  # which saves splitting a long file
        return False
    heads = [row.filled[0] for row in table.rows()][1:]
    return len(heads) == n + m and (is_running_number(heads[:n]) or is_running_number(heads[m:]))


def _labelled_part(table: Table, header: Header) -> str | None:
    """Return a cause for refusal if the words of the top row recur in rows of numbers."""
    top, *rows = [row.filled[:50] for row in header.above[-1:] + header.body]
    labels = set(filter(is_word, top))
    numeric = [row for row in rows if 2 * sum(map(is_number, row)) > len(row)]
    recurring = {cell for row in numeric for cell in labels.intersection(row)}
    if len(labels) > 2 and len(recurring) > 1 and not any(map(is_number, top)):
        return "this looks like a labelled matrix, but it needs one row for each column"
    return None


def _matrix_part(table: Table, header: Header) -> str | None:
    """Return a cause for refusal if rows of numbers look like a matrix that is not square."""
    body = header.body
    height, width, heads = len(body), len(body[0].cells), column_of(body, 0)
    if height < 2 or width < 3 or not all(is_number(x) for row in body for x in row.cells[1:50]):
        return None
    cause = "this looks like a matrix that is not square: cut short, or an incidence matrix"
    values = [list(map(value_of, row.cells[:50])) for row in body]
    rows_of_bits = sum(set(row) <= {0, 1} for row in values)
    if rows_of_bits >= max(3, height - 1):
        return cause
    are_labelled_bits = is_distinct(heads) and all(set(row[1:]) <= {0, 1} for row in values)
    if are_labelled_bits and width > 4 and any(len(set(row[2:])) > 1 for row in values):
        return cause
    # Other values are a sign only in wide rows that do not start like edges.
    if width < _WIDE or (is_simple(body, 0, 1) and all(map(is_number, heads))):
        return None
    has_many_zeros = 3 * sum(row[1:].count(0) for row in values) > height * min(width - 1, 49)
    is_nearly_square = width / 2 < height < width and not header.headings
    return cause if has_many_zeros or is_nearly_square else None


def _long_row(table: Table, header: Header) -> str | None:
    """Return a cause for refusal if the first row is a sentence, or holds many edges or names."""
    first, *rest = (row.filled for row in _below_size_line(header.body))
    has_words = any(map(is_word, first[:2])) and any(map(is_name, first[2:3]))
    is_sentence = has_words and table.delimiter == " " and (len(first) > 4 or not rest)
    # A single row holds many edges if a size line says so, or if further ids follow the first two.
    has_size_line = len(header.body) == 2 and not rest
    are_more_promised = has_size_line and header.body[0].filled[1] != "1" and len(first) > 3
    has_pairs = all(map(is_count, first[:4] + list(filter(is_number, first))))
    has_triples = all(map(is_count, first[3:5] + first[6:8]))
    has_more_ids = len(first) > _WIDE and (has_pairs or has_triples)
    holds_edges = are_more_promised or (has_more_ids and not rest)
    holds_names = len(first) > _WIDE and len(rest) <= 2 and all(map(is_word, first))
    if (is_sentence or holds_edges or holds_names) and not header.headings:
        return f"a row of {len(first):,} such cells is no edge; give each edge a row of its own"
    return None


def _transposed(table: Table, header: Header) -> str | None:
    """Return a cause for refusal if two rows hold the ends, and perhaps a third the values."""
    rows = [row.filled for row in _below_size_line(header.body)]
    if len(rows) not in (2, 3) or not 2 < len(rows[0]) == len(rows[1]):
        return None
    starts, stops = rows[:2]
    if not all(map(is_whole, starts + stops)):
        return None
    pairs = [(float(u), float(v)) for u, v in zip(starts, stops, strict=True)]
    # Short rows may be two edges with values, unless their columns are in the order of edges.
    is_sorted = all(a < b for a, b in pairwise(pairs)) and all(u != v for u, v in pairs)
    has_small_ids = len(pairs) > 3 and all(u < v < 2 * len(pairs) for u, v in pairs)
    is_like_edges = len(rows) == 2 and is_sorted and (starts[0] == starts[1] or has_small_ids)
    if len(pairs) >= _WIDE or is_like_edges:
        return "these rows seem to hold an edge in each column; transpose them"
    return None
