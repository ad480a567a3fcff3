"""Edge tables: a row for each edge, with two ids and perhaps further cells."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import Labels, OtherIds, require_room
from mcpls.graph.notices import Kind, Notice
from mcpls.io import columns
from mcpls.io.fields import is_number, value_of
from mcpls.io.files.source import Source
from mcpls.io.files.table import counts
from mcpls.io.files.table.body import ANY_WIDTH, Body, Edges
from mcpls.io.files.table.header import Top, divide, has_siblings, headings_in_comment, usual_row
from mcpls.io.files.table.named_rows import read_named_rows
from mcpls.io.files.table.numbered_rows import read_numbered_rows
from mcpls.io.files.table.rows import Row, Table
from mcpls.io.raw import Pairs, RawGraph
from mcpls.io.renumber import close_gaps
from mcpls.support.errors import InputError
from mcpls.support.text import some

_SUFFIXES = (".edges", ".edgelist")


def parse(source: Source) -> RawGraph:
    """Read an edge table, for `--format edges` and `--format names`."""
    return read(Table(source))


def read(table: Table) -> RawGraph:
    source, options, top = table.source, table.source.options, divide(table)
    rows = top.body or list(table.rows(top.end, with_marked=True))
    rows = [row for row in rows if not row.is_marked or row.width > 1]
    comments = table.comments_above(rows[0].offset if rows else None)
    size = counts.size_in_words(comments, [*top.above, *filter(None, [top.header])])
    if not rows:
        if size.m != 0:
            raise source.error("found no edge", 0)
        return source.raw_graph([], Pairs(np.empty((0, 2), np.int32)), stated_n=size.n)

    usual = usual_row(rows)
    headings = top.header.cells[: top.header.width] if top.header else []
    start = top.end
    if not headings:
        headings = headings_in_comment(table, rows, usual)
        start = rows[0].offset if headings else start
    sample = columns.Sample(
        headings,
        [row.cells[: row.width] for row in rows if row.width >= min(2, usual.width)],
        options,
        partial(source.error, offset=rows[0].offset),
    )
    says_edges = source.suffix in _SUFFIXES or counts.is_konect(comments)
    ends, are_named = columns.find_ends(sample, bool(options.format) or says_edges)
    body = Body(table, start, ends, _widths(table, top, usual, ends), usual, top.header)
    candidates = columns.value_columns(sample, ends)
    choose_value = partial(columns.only_value_column, sample, ends, candidates)
    edges = _read_rows(body, choose_value() if candidates and options.has_range else None)
    if not len(edges.ends):
        raise source.error("found no edge; --format names the layout, if it is another", top.end)

    if not are_named:
        columns.check_unnamed_ends(sample, ends[0], partial(_share_an_id, edges.ends))
    size, skipped = _settle_top(table, top, edges, size, comments, bool(headings))
    edges.ends = edges.ends[skipped:]
    if edges.closing_text is not None:
        source.notices.append(Notice(Kind.CLOSING_TEXT, detail=source.quote(edges.closing_text)))
    unused = columns.unused_columns(sample, *ends, *(candidates if options.has_range else []))
    if unused and not options.columns:
        titles = some([sample.title(column) for column in unused])
        source.notices.append(Notice(Kind.COLUMNS, len(unused), titles))

    def read_values() -> Array:
        values = edges.values if options.has_range else _read_rows(body, choose_value()).values
        assert values is not None
        return values[skipped:]

    return _raw_graph(source, edges, size, read_values if candidates else None)


def _read_rows(body: Body, value_column: int | None) -> Edges:
    """Return the edges, with the values in `value_column` if one is given."""
    has_numbers = body.is_edge(body.usual) and all(map(is_number, body.ends(body.usual)))
    may_scan = has_numbers and body.table.source.options.format != "names"
    edges = read_numbered_rows(body, value_column) if may_scan else None
    return edges or read_named_rows(body, value_column)


def _widths(table: Table, top: Top, usual: Row, ends: tuple[int, int]) -> tuple[int, int]:
    """Return the fewest and the most cells that a row may have."""
    options, needed = table.source.options, max(ends) + 1
    if options.columns or options.format == "edges":
        is_shifted = top.header and top.header.width < usual.width
        if not (is_shifted and columns.headings_among(options)):
            return needed, ANY_WIDTH
    if top.header:  # only a delimiter can show which cell is empty
        fewest = top.header.width if table.delimiter == " " else 0
        return max(needed, fewest), len(top.header.cells)
    return max(needed, usual.width), max(needed, usual.width)


def _settle_top(
    table: Table,
    top: Top,
    edges: Edges,
    size: counts.Size,
    comments: list[bytes],
    has_headings: bool,
) -> tuple[counts.Size, int]:
    """Return the size that the table states, and 1 if that was read as the first edge, else 0."""
    source = table.source
    listed = counts.Listed(edges.ends, len(edges.names.names) if edges.names else 0)
    rows_of_counts = [row for row in top.above if row.counts]
    if rows_of_counts and not top.header:
        return counts.size_above(source, rows_of_counts, listed), 0
    size = (
        size
        if size.n is not None or size.sides
        else counts.size_in_comment(comments, listed) or size
    )
    is_settled = has_headings or source.options.header is not None or size.m == len(edges.ends)
    if is_settled or not top.body:
        return size, 0
    first = top.body[0]
    if edges.names:
        _require_first_edge(source, first, edges)
    elif _may_number_columns(table, first, edges.ends):
        raise _header_or_data(source, first)
    elif len(first.counts) > 1 and len(edges.ends) > 1 and not source.options.columns:
        stated = counts.size_in_first_row(source, first, counts.Listed(edges.ends[1:]))
        return (stated, 1) if stated else (size, 0)
    return size, 0


def _require_first_edge(source: Source, first: Row, edges: Edges) -> None:
    """Refuse a `first` row of names, unless something shows that it is no header and no title."""
    assert edges.names
    names = edges.names
    own = [names[cell] for cell in first.cells if cell in names]
    uses = np.bincount(np.append(edges.ends, edges.isolated).astype(int))
    is_alone = len(edges.ends) == 1 and first.width > 1
    has_value = any(value_of(cell) is not None for cell in first.filled[2:])
    is_like_others = not first.counts and has_siblings(
        first.filled[:2], set(names.names) - set(first.cells)
    )
    may_count_rows = len(edges.ends) - 1 in first.counts
    are_numbers = all(map(is_number, first.filled)) and not may_count_rows
    if not ((uses[own] > 1).any() or is_alone or has_value or is_like_others or are_numbers):
        raise _header_or_data(source, first)


def _may_number_columns(table: Table, first: Row, ends: Array) -> bool:
    """Tell whether the `first` row is `0,1`, as pandas heads a table, and those ids never recur."""
    is_numbering = table.delimiter != " " and first.counts in ([0, 1], [0, 1, 2])
    return is_numbering and len(ends) > 1 and ends[1:].min() > 1


def _header_or_data(source: Source, first: Row) -> InputError:
    return source.error(
        f"{source.quote(first.offset)} could be a header (--header) or data (--no-header), since "
        "none of its ids occurs again; say which",
        first.offset,
    )


def _share_an_id(ends: Array) -> bool:
    return any(np.isin(part[:, 0], part[:, 1]).any() for part in (ends[:1000], ends))


def _raw_graph(
    source: Source, edges: Edges, size: counts.Size, read_values: Callable[[], Array] | None
) -> RawGraph:
    ids: Labels
    ends = edges.ends
    if edges.names:
        ids, ends = edges.names.labelled(ends)
    elif size.sides:
        ids, ends = _number_sides_apart(source, ends, size.sides)
    else:
        if edges.isolated:  # these are numbered along with the edges, as if they were loops
            ends = np.concatenate([ends, np.array([(v, v) for v in edges.isolated], np.int64)])
        ids, ends = close_gaps(ends), ends[: len(edges.ends)]
    return source.raw_graph(
        ids,
        Pairs(ends, read_values),
        other_ids=OtherIds.ISOLATED,
        stated_n=len(ids) if size.sides else size.n,
        stated_m=size.m,
    )


def _number_sides_apart(source: Source, ends: Array, sides: tuple[int, int]) -> tuple[range, Array]:
    """Put the second side of a bipartite graph behind the first. Each counts from 1 in the file."""
    left, right = np.maximum(sides, ends.max(axis=0)).tolist()
    if ends.min() == 0:
        raise source.error("KONECT's bipartite graphs number each side from 1, but a 0 occurs", 0)
    require_room(left + right, len(ends))
    return range(1, left + right + 1), ends + np.array([-1, left - 1])
