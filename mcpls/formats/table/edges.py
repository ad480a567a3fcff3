"""Edge tables: a row for each edge, with two ids and perhaps further cells."""

import re
from functools import partial
from itertools import islice

import numpy as np

from mcpls.formats.build import as_labels
from mcpls.formats.fields import NotAnId, fields_of, is_number, is_word, parse_id
from mcpls.formats.pairs import IGNORED_VALUES, Dialect, read_pairs
from mcpls.formats.source import Source
from mcpls.formats.table import sizes
from mcpls.formats.table.claim import Claim
from mcpls.formats.table.columns import Columns, choose_columns
from mcpls.formats.table.header import Header, column_of, find_header
from mcpls.formats.table.lookalikes import check_long_matrix, refuse_lookalikes
from mcpls.formats.table.names import read_named
from mcpls.formats.table.rows import Row, Table
from mcpls.graph import Graph
from mcpls.text import decode

_SAMPLE_LINES = 1000
_WHOLE_ID = re.compile(r"(0|[1-9][0-9]{0,17})(\.0*)?|[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}")


def claim(table: Table) -> Claim:
    return Claim("edges", "an edge list", partial(read, table), suffixes=(".edges", ".edgelist"))


def parse(source: Source) -> Graph:
    return read(Table(source), source)


def read(table: Table, source: Source) -> Graph:
    header, options = find_header(table), source.options
    if not (options.format or options.columns):
        refuse_lookalikes(table, header)
    columns = choose_columns(source, table, header) if header.body else Columns(0, 1, None)
    size = sizes.size_in_comments(table, header)
    if not header.body:
        if size.m != 0:
            raise source.error("found no edge", 0)
        return sizes.build_numbered(source, np.empty((0, 2), np.int32), size, None)
    if header.above and not options.header:
        source.notices.append(f"took {source.quote(header.above[-1].offset)} for a header")
    graph = _read_body(source, table, header, columns, size)
    check_long_matrix(source, table, header, columns, graph)
    return graph


def _read_body(
    source: Source, table: Table, header: Header, columns: Columns, size: sizes.Size
) -> Graph:
    if _can_scan(table, header, columns):
        notices = list(source.notices)
        try:
            return _read_numbers(source, table, header, columns, size)
        except NotAnId as error:
            if not _has_many_names(source, header.body[0].offset):
                raise NotAnId(f"{error} (if the ids are names, use --format names)") from None
        source.notices[:] = notices
    return _read_cells(source, table, header, columns, size)


def _can_scan(table: Table, header: Header, columns: Columns) -> bool:
    """Whether the compiled scanner will do: it takes the two numbers that start a line."""
    if table.source.options.format == "names" or columns[:2] != (0, 1):
        return False
    if columns.value is not None and not all(map(is_number, column_of(header.body, columns.value))):
        return False
    return table.starts_with_numbers(header.body[0])


def _has_many_names(source: Source, start: int) -> bool:
    """Tells a list of names, some of them numbers, from a list of numbers with a slip."""
    rows = [
        fields_of(line)[:2] for _, line in islice(source.uncommented_lines(start), _SAMPLE_LINES)
    ]
    named = sum(any(is_word(decode(field)) for field in row) for row in rows)
    return named > max(1, len(rows) // 4)


def _read_numbers(
    source: Source, table: Table, header: Header, columns: Columns, size: sizes.Size
) -> Graph:
    body, options = header.body, source.options
    _reject_grouped_digits(source, body[0].offset, table.delimiter)
    # An id that is left out moves a further cell into its place, which the scanner must notice.
    is_wide = table.delimiter != " " and any(len(row.filled) > 2 for row in body)
    is_padded = table.margin or (table.delimiter == "\t" and "" in body[0].cells[:2])
    dialect = Dialect(
        separator=table.delimiter.strip(" "),
        cells=table.cells if is_wide and not is_padded else None,
        row_end=table.row_end if b'"' in source.data else None,
    )
    pairs = read_pairs(source, body[0].offset, dialect, offsets=columns.value is not None)
    ends, offsets = pairs.ends, pairs.offsets
    if not len(ends):
        raise source.error("found no edge", 0)
    size = sizes.size_in_rows(source, header, ends) or size
    if not (header.above or options.header is False or options.format or size.m):
        if found := sizes.size_in_first_row(source, body, ends):
            size, ends, offsets = found, ends[1:], offsets[1:]
        elif _could_count_columns(table, ends) or _has_words_alone(body):
            _note_first_row(source, header)
    values = None
    if columns.value is not None:
        from mcpls.formats.values import read_column

        values = read_column(source, offsets, table.delimiter, table.margin + columns.value)
    elif pairs.has_extras and any(row.filled[2:] != ["{}"] for row in body):
        source.notices.append(IGNORED_VALUES)
    return sizes.build_numbered(source, ends, size, values)


def _could_count_columns(table: Table, ends: np.ndarray) -> bool:
    """pandas heads unnamed columns 0, 1, 2."""
    first = table.sample[0]
    if first.filled != [str(i) for i in range(len(first.filled))] or first.offset:
        return False
    return table.delimiter != " " or bool(ends[1:].all() and (ends[1:] == 1).sum() > 1)


def _has_words_alone(body: list[Row]) -> bool:
    """The first row may be a program's line of counts and names."""
    first, *rest = (any(cell[:1].isalpha() for cell in row.cells[2:50]) for row in body)
    return first and len(rest) > 1 and not any(rest)


def _note_first_row(source: Source, header: Header) -> None:
    first = source.quote(header.body[0].offset)
    source.notices.append(f"took {first} for an edge; if it is a header, say --header")


def _read_cells(
    source: Source, table: Table, header: Header, columns: Columns, size: sizes.Size
) -> Graph:
    found = read_named(source, table, header.body[0].offset, columns)
    names, ends = found.names.names, found.ends
    if found.has_extras and found.values is None:
        source.notices.append(IGNORED_VALUES)
    if all(map(_WHOLE_ID.fullmatch, names)):
        places = zip(names, found.names.first_rows, strict=True)
        ends = np.array([parse_id(source, name.encode(), at) for name, at in places])[ends]
        size = sizes.size_in_rows(source, header, ends) or size
        return sizes.build_numbered(source, ends, size, found.values)
    is_alone = len(ends) > 1 and not np.isin(ends[1:], ends[0]).any()
    if is_alone and not header.above and source.options.header is None:
        _note_first_row(source, header)
    size = sizes.size_in_rows(source, header, ends, len(names)) or size
    as_labels(source, names)
    return sizes.build_named(source, names, ends, size, found.values)


def _reject_grouped_digits(source: Source, start: int, delimiter: str) -> None:
    """The scanner takes any separator for the delimiter, and would read "1,400" as two ids."""
    groupers = {",": b'" \xa0', "\t": b",'\xa0", " ": b""}.get(delimiter, b", '\xa0")
    if any(source.data.find(byte, start) >= 0 for byte in groupers):
        mark = re.escape(delimiter.encode())
        gap = rb"(?:[ ']|\xc2?\xa0%b)" % (b"" if delimiter == "," else b"|,")
        cell = rb'("\d+,[\d,]+"|"?\d{1,3}%b\d+)' % gap
        first_cell = rb"(?:[^%b\r\n]*%b *)?" % (mark, mark)
        if delimiter == "\t":
            cell = cell.replace(b"[ ']", b"'")
        if match := re.compile(rb"(?m)^(?=[\d\"])" + first_cell + cell).search(source.data, start):
            cause = f"the id {decode(match[1])} holds a separator; write ids in plain digits"
            raise source.error(cause, match.start())
