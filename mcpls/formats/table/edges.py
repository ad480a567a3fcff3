"""Edge tables: a row for each edge, with two ids and perhaps further cells."""

from functools import partial
from itertools import islice

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.fields import PADDED_ID, NotAnId, fields_of, is_name, is_number, is_word
from mcpls.formats.pairs import IGNORED_VALUES, Dialect, Pairs, read_pairs, refuse_grouped_digits
from mcpls.formats.scan import MAX_DIGITS
from mcpls.formats.source import Source
from mcpls.formats.stated_size import build_sized, size_in_words
from mcpls.formats.table import shape, sizes
from mcpls.formats.table.claim import Claim, Verdict
from mcpls.formats.table.columns import Columns, choose_columns
from mcpls.formats.table.header import Header, find_header
from mcpls.formats.table.names import read_cell_by_cell
from mcpls.formats.table.rows import Table, column_of
from mcpls.graph import Graph
from mcpls.support.text import decode, plural, shorten, some

_SAMPLE_LINES = 1000


def claim(table: Table) -> Claim:
    """Claim any table as possible. Reading it applies the rules of `shape`."""
    suffixes = (".edges", ".edgelist")
    return Claim(Verdict.POSSIBLE, "edges", "an edge list", partial(_read, table), suffixes)


def parse(source: Source) -> Graph:
    """Read an edge table, for `--format edges` and `--format names`."""
    return _read(Table(source), source)


def _read(table: Table, source: Source) -> Graph:
    """Return the graph of an edge table. Its shape is checked unless an option vouches for it."""
    header, options = find_header(table), source.options
    comments = table.comments_above(header.body[0].offset if header.body else None)
    size = size_in_words(comments, [" ".join(row.filled) for row in header.above])
    if not header.body:
        if size.m != 0:
            raise source.error("found no edge", 0)
        return build_sized(source, Pairs(np.empty((0, 2), np.int32)), size)
    is_told = options.format == "edges" or options.columns
    if not is_told:
        if not options.format:
            shape.require_edge_shape(source, table, header)
        shape.require_like_rows(source, table, header)
    columns = choose_columns(source, table, header)
    if header.above and not options.header:
        source.notices.append(f"took {source.quote(header.above[-1].offset)} for a header")
    pairs = _list_edges(source, table, header, columns)
    if not is_told and pairs.widest > header.body[-1].offset:  # it lies beyond the sample
        widest = next(table.rows(pairs.widest))
        shape.require_like_rows(source, table, header._replace(body=[*header.body, widest]))
    size = sizes.size_in_counts(source, table, header, pairs) or size
    is_first_row_in_doubt = not (header.above or options.header is False or size.m)
    has_more_rows = len(pairs.ends) > 1 or pairs.isolated
    if is_first_row_in_doubt and has_more_rows and len(header.body[0].filled) > 1:
        may_be_size = not options.format and columns[:2] == (0, 1) and len(pairs.ends) > 1
        found = sizes.size_in_first_row(source, header.body, pairs) if may_be_size else None
        if not found and options.format != "edges" and _is_first_row_unlike(table, pairs):
            first = source.quote(header.body[0].offset)
            source.notices.append(f"took {first} for an edge; if it is a header, say --header")
        size = found or size
    if pairs.has_extras and pairs.values is None:
        source.notices.append(IGNORED_VALUES)
    if pairs.isolated:
        count, names = len(pairs.isolated), some([shorten(str(x)) for x in pairs.isolated])
        source.notices.append(f"kept {plural(count, 'vertex')} with no second end: {names}")
    graph = build_sized(source, pairs, size)
    shape.note_doubts(source, header, columns, graph)
    return graph


def _list_edges(source: Source, table: Table, header: Header, columns: Columns) -> Pairs:
    """Return the table's edges, from the compiled scanner if rows start with two numbers."""
    body = header.body
    ids = column_of(body, 0) + column_of(body, 1)
    are_barcodes = any(map(PADDED_ID.match, ids)) and max(map(len, ids)) > MAX_DIGITS
    has_plain_values = columns.value is None or all(map(is_number, column_of(body, columns.value)))
    can_scan = columns[:2] == (0, 1) and has_plain_values and table.starts_with_numbers(body[0])
    if can_scan and not are_barcodes and source.options.format != "names":
        notices = list(source.notices)
        try:
            return _scan(source, table, header, columns)
        except NotAnId as error:
            if not _has_many_names(source, body[0].offset):
                raise NotAnId(f"{error} (if the ids are names, use --format names)") from None
        source.notices[:] = notices
    return read_cell_by_cell(source, table, body[0].offset, columns)


def _has_many_names(source: Source, start: int) -> bool:
    """Tell whether too many lines have a word as an end for those to be typos among numbers."""
    lines = islice(source.uncommented_lines(start), _SAMPLE_LINES)
    are_named = [any(is_word(decode(field)) for field in fields_of(line)[:2]) for _, line in lines]
    return sum(are_named) > max(1, len(are_named) // 4)


def _scan(source: Source, table: Table, header: Header, columns: Columns) -> Pairs:
    body = header.body
    refuse_grouped_digits(source, body[0].offset, table.delimiter)
    # An id that is left out moves a further cell into its place, which the scanner must notice.
    is_wide = table.delimiter != " " and any(len(row.filled) > 2 for row in body)
    is_indented = table.margin or (table.delimiter == "\t" and not body[0].cells[0])
    is_aligned = table.delimiter == "\t" and "" in body[0].cells[:2] and len(body[0].filled) > 1
    dialect = Dialect(
        separator=table.delimiter.strip(" "),
        cells=table.cells if is_wide and not (is_indented or is_aligned) else None,
        row_end=table.row_end if b'"' in source.data else None,
        is_table=True,
    )
    pairs = read_pairs(source, body[0].offset, dialect, offsets=columns.value is not None)
    if not len(pairs.ends):
        raise source.error("found no edge", 0)
    pairs.has_extras &= any(row.filled[2:] != ["{}"] for row in body)
    if columns.value is not None:
        from mcpls.formats.values import read_column

        offsets, column = pairs.offsets, table.margin + columns.value
        if table.delimiter == "\t":  # the scanner takes tabs in front of a row for indentation
            offsets, column = _past_indentation(source, offsets), columns.value
        pairs.values = read_column(source, offsets, table.delimiter, column)
    return pairs


def _past_indentation(source: Source, offsets: Array) -> Array:
    """Return the offset of the first byte of each row that is neither a tab nor a space."""
    text = np.frombuffer(source.data, np.uint8)
    offsets = offsets.copy()
    indented = np.arange(len(offsets))
    while len(indented):
        first_bytes = text[offsets[indented]]
        indented = indented[(first_bytes == ord("\t")) | (first_bytes == ord(" "))]
        offsets[indented] += 1
    return offsets


def _is_first_row_unlike(table: Table, pairs: Pairs) -> bool:
    """Tell whether the first row may be a header.

    It may if its names never recur, if no other row has words, or if it is pandas's `0,1`.
    """
    if pairs.names:
        return not np.isin(pairs.ends[1:], pairs.ends[0]).any()
    first = table.sample[0]
    counts_columns = first.filled == [str(i) for i in range(len(first.filled))] and not first.offset
    has_words, *others = (any(map(is_name, row.cells[2:50])) for row in table.sample)
    is_only_text = has_words and len(others) > 1 and not any(others)
    return is_only_text or (counts_columns and table.delimiter != " ")
