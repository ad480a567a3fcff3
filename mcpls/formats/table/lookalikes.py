"""Rows that start with two ids, and still are no edges."""

import re
from itertools import islice, pairwise

from mcpls.errors import InputError
from mcpls.formats.fields import is_number, is_whole, is_word, value_of
from mcpls.formats.source import Source
from mcpls.formats.table.adjacency import is_from_networkx
from mcpls.formats.table.columns import Columns, is_simple
from mcpls.formats.table.header import Header, column_of, paired_headings
from mcpls.formats.table.rows import Row, Table
from mcpls.graph import Graph
from mcpls.text import plural

_WIDE = 7  # cells: more numbers than an edge usually has
_FEWEST_PAIRED = 4  # vertices, among which a row for every pair is no chance
_VERTEX_HEADING = re.compile(r"(?i)id|name|label|coords|(node|vertex)([ _.-]?(id|name))?")
_ATTRIBUTE_HEADING = re.compile(
    r"(?i)label|name|weight|values?|degree|colou?r|group|class|type|cluster|community|score|size"
)
_VERTEX_COMMENT = re.compile(rb"# (\S+)\s*")


def refuse_lookalikes(table: Table, header: Header) -> None:
    checks = [
        _non_square_matrix,
        _damaged_matrix,
        _transposed_edges,
        _ragged_lists,
        _sections,
        _vertex_table,
        _multiline_lists,
    ]
    for check in checks if header.body else []:
        if cause := check(table, header):
            raise _refusal(table, cause)


def check_long_matrix(
    source: Source, table: Table, header: Header, columns: Columns, graph: Graph
) -> None:
    """A matrix with a row for each cell makes a complete graph."""
    if graph.n < _FEWEST_PAIRED or graph.complement_m or source.options.has_range:
        return
    body, (first, second) = header.body, columns[:2]
    cells = (column_of(body, c) for c in range(max(first, second) + 1, len(body[-1].cells)))
    values = [{value_of(cell) for cell in column} for column in cells]
    if not (values := [each for each in values if len(each) > 1 and None not in each]):
        return
    cause = "the table has a value for every pair; choose the edges with --min-value or --max-value"
    has_loops = any(column_of([row], first) == column_of([row], second) for row in body)
    is_matrix = has_loops or (header.above and any(0 in each for each in values))
    if is_matrix and not (source.options.format or source.options.columns):
        raise _refusal(table, cause)
    source.notices.append(cause)


def _refusal(table: Table, cause: str) -> InputError:
    return InputError(f"{cause}; if each row is an edge, say --format edges", table.source.name)


def _numbers(rows: list[Row]) -> bool:
    return all(is_number(cell) for row in rows for cell in row.filled[:50])


def _non_square_matrix(table: Table, header: Header) -> str | None:
    body = header.body
    cells = [row.cells[1:50] for row in body]
    if len(body) < 2 or len(cells[0]) < 2:
        return None
    if not all(is_number(cell) for row in cells for cell in row):
        return None
    values = [[float(cell.replace(",", ".")) for cell in row] for row in cells]
    is_binary = all(value in (0, 1) for row in values for value in row)
    starts = [row.cells[0] for row in body]
    if all(is_number(cell) and cell.strip("0.e+") in ("", "1") for cell in starts):
        is_matrix = is_binary and (len(body) > 2 or len(cells[0]) >= _WIDE - 1)
    else:  # rows with names
        is_matrix = is_binary and len(cells[0]) >= _WIDE - 3 and len(set(starts)) == len(body)
        is_matrix &= any(len(set(row[1:])) > 1 for row in values)
    zeros = sum(row.count(0) for row in values)
    if len(cells[0]) >= _WIDE - 1 and 3 * zeros > len(body) * len(cells[0]):
        is_matrix = is_matrix or not is_simple(body, 0, 1) or not _numbers(body)
    if not is_matrix:
        return None
    return (
        f"this looks like a matrix with rows of {plural(len(body[0].cells), 'cell')}, but "
        "it is not "
        "square, so no adjacency matrix (is it cut short, or an incidence matrix?)"
    )


def _damaged_matrix(table: Table, header: Header) -> str | None:
    """Rows that are labelled like the columns."""
    top, *rows = [row.filled for row in header.above[-1:] + header.body]
    labels = {cell for cell in top if is_word(cell)}
    labelled = [row for row in rows if len(labels.intersection(row)) == 1]
    cells = [cell for row in labelled for cell in row[:50]]
    if len(labelled) < max(3, len(rows) / 2) or len(labels) < 3:
        return None
    if 3 * sum(map(is_number, cells)) < 2 * len(cells):
        return None
    return (
        "this looks like a labelled matrix, but it needs one row for each column, "
        "with its label in front, and no other cells"
    )


def _transposed_edges(table: Table, header: Header) -> str | None:
    body = header.body
    if header.above and len(body) < len(body[0].cells) and _are_headings(column_of(body, 0)):
        return "the rows are headed like the ends of an edge; transpose the table"
    if not 2 <= len(body) <= 3 or len(body[0].cells) != len(body[1].cells):
        return None
    if len(body[0].cells) < 3 or not all(map(is_whole, body[0].cells + body[1].cells)):
        return None
    starts, stops = ([float(cell) for cell in row.cells] for row in body[:2])
    if len(starts) < _WIDE:
        pairs = list(zip(starts, stops, strict=True))
        is_sorted = all(a < b for a, b in pairwise(pairs)) and all(u != v for u, v in pairs)
        is_dense = len(starts) > 3 and all(u < v < 2 * len(pairs) for u, v in pairs)
        if len(body) > 2 or not is_sorted or not (starts[0] == starts[1] or is_dense):
            return None
    return (
        f"these {len(body)} rows of {len(starts):,} numbers seem to hold an edge in each column; "
        "transpose them, or save the array as .npy"
    )


def _are_headings(cells: list[str]) -> bool:
    return not any(map(is_number, cells)) and any(
        cells[first].isalpha() and cells[first].islower() for first, _ in paired_headings(cells)
    )


def _vertex_table(table: Table, header: Header) -> str | None:
    headings, ids = [x for x in header.headings if x], column_of(header.body, 0)
    if len(headings) < 2 or paired_headings(headings) or len(set(ids)) < len(ids):
        return None
    if not (_VERTEX_HEADING.fullmatch(headings[0]) and _ATTRIBUTE_HEADING.fullmatch(headings[1])):
        return None
    return f"the headings '{headings[0]}' and '{headings[1]}' are those of a table of vertices"


def _ragged_lists(table: Table, header: Header) -> str | None:
    body = header.body
    widths = {len(row.filled) for row in body if len(row.filled) > 1}
    if len(widths) < 3 or not all(is_whole(cell) for row in body for cell in row.filled[:50]):
        return None
    has_heads = len({row.filled[0] for row in body}) == len(body)
    if len({len(row.filled) for row in body[1:]}) < 3 and not has_heads:
        return None
    advice = "if each starts with its vertex, say --format adjlist"
    return f"rows of {min(widths)} to {max(widths)} numbers look like lists of neighbours: " + (
        advice if has_heads else "those need a vertex of their own in front, or METIS's size line"
    )


def _sections(table: Table, header: Header) -> str | None:
    """Vertices with their labels, and then edges between those, as in TGF."""
    source, first = table.source, header.body[0]
    if not is_whole(first.cells[0]) or len({row.cells[0] for row in header.body[:2]}) < 2:
        return None
    has_labels = len(first.filled) > 1 and not is_number(first.filled[1])
    mark = source.data.find(b"#", first.offset)
    if not has_labels and (mark < 0 or source.line_at(mark).strip() != b"#"):
        return None
    listed: set[str] = set()
    rows = table.rows(first.offset)
    for row in rows:
        if 0 <= mark < row.offset or row.cells[0] in listed:
            ends = [cell for edge in [row, *islice(rows, 20)] for cell in edge.cells[:2]]
            break
        listed.add(row.cells[0])
    else:
        ends = [] if mark > first.offset and source.line_at(mark).strip() == b"#" else [""]
    is_numbered = has_labels or listed == {str(v + 1) for v in range(len(listed))}
    if not is_numbered or not listed.issuperset(ends):
        return None
    return "a list of vertices stands above the edges, as in TGF; keep the edges alone"


def _multiline_lists(table: Table, header: Header) -> str | None:
    """A line names a vertex, and each neighbour has a line below it."""
    if is_from_networkx(table):
        return "this is networkx's multiline adjacency list; save it with write_adjlist"
    lines = [line for _, line in islice(table.source.lines(), 200)]
    marks = [_VERTEX_COMMENT.fullmatch(line) for line in lines if line.startswith(b"#")]
    if not lines[0].startswith(b"#") or not all(marks) or header.above:
        return None
    heads = [mark[1].decode(errors="replace") for mark in marks if mark]
    body, weights = header.body, column_of(header.body, 1)
    if max(len(row.cells) for row in body) > 2 or not all(map(is_number, weights)):
        return None
    if len({is_number(name) for name in heads + column_of(body, 0)}) > 1:
        return None
    blocks = re.split(rb"(?m)^#.*", b"\n".join(lines))
    listed = [[line.split()[0] for line in block.splitlines() if line] for block in blocks]
    if any(len(set(names)) < len(names) for names in listed):
        return None
    counts = {str(len(body)), str(len({cell for row in body for cell in row.cells}))}
    if weights and counts.intersection(heads) and len(heads) == 1 < len(body):
        return None if table.source.suffix != ".lgl" else _LGL
    return _LGL


_LGL = "each comment seems to name a vertex above its neighbours, as in LGL; export an edge list"
