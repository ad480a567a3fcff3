"""Which columns of an edge table hold the two ends, and which the value."""

import re
from itertools import combinations, pairwise
from operator import eq
from typing import NamedTuple

from mcpls.errors import InputError, suggest
from mcpls.formats.fields import is_number, is_running_number, is_whole, is_word, value_of
from mcpls.formats.source import Source
from mcpls.formats.table.header import (
    ID_HEADING,
    Header,
    column_of,
    heading_columns,
    is_numeric,
    paired_headings,
)
from mcpls.formats.table.rows import Row, Table
from mcpls.text import plural, shorten, some

_VALUE_HEADING = re.compile(r"(?i)weights?|values?")
_ROW_HEADING = re.compile(r"(?i)|unnamed: ?\d+|index|(edge|link|row)([ _.-]?(id|no|n[a-z]+))?")
_NO_END_HEADING = re.compile(
    r"(?i)weight|value|score|dist(ance)?|cost|count|time(stamp)?|date|year|type|interaction"
)
_MOST_COMPARED = 12
_MANY_ROWS = 20


class Columns(NamedTuple):
    first: int
    second: int
    value: int | None  # found only if there is a range


def choose_columns(source: Source, table: Table, header: Header) -> Columns:
    options = table.source.options
    headings = _aligned_headings(table, header)
    if options.columns:
        first, second, *value = (_resolve(table, header, headings, c) for c in options.columns)
        if first == second:
            raise InputError("--columns names one column for both ends", table.source.name)
    else:
        is_trusted = not header.is_commented or table.delimiter != " " or _is_tight(table)
        first, second = _find_ends(source, table, header.body, headings if is_trusted else [])
        value = []
    if not options.has_range:
        return Columns(first, second, None)
    return Columns(first, second, *(value or [_find_value(table, header, headings, first, second)]))


def _is_tight(table: Table) -> bool:
    """`#ID1 ID2` is a header, where `# from here to there` need not be."""
    return bool(re.match(rb"#\S", b"".join(table.comments_above(table.sample[0].offset)[-1:])))


def _aligned_headings(table: Table, header: Header) -> list[str]:
    """R writes no heading above its row names."""
    body, headings = header.body, header.headings
    if not headings or not body or any(len(row.cells) != len(headings) + 1 for row in body):
        return headings
    names = column_of(body, 0)
    if len(set(names)) < len(body):
        return headings
    options = table.source.options
    is_quoted = table.source.line_at(body[0].offset).lstrip().startswith(b'"')
    if not all(map(is_whole, names)) or not _could_be_ends(body, 1, 2):
        return headings
    if is_quoted or not is_numeric(column_of(body, 1)):
        return ["", *headings]
    if not all(float(a) < float(b) for a, b in pairwise(names)):
        return headings
    if options.columns and not heading_columns(table):
        return headings
    if options.columns or options.format:
        return ["", *headings] if options.columns else headings
    raise _ambiguous(
        table, body, "rows have one cell more than the header, perhaps a row name", 1, 2
    )


def _resolve(table: Table, header: Header, headings: list[str], column: int | str) -> int:
    source = table.source
    if isinstance(column, str) and column.lstrip("#") in heading_columns(table):
        for known in (headings, [heading.lower() for heading in headings]):
            for name in (column.lstrip("#"), column.lstrip("#").lower()):
                if name in known:
                    return known.index(name)
        first = headings or next((row.filled for row in table.sample if len(row.filled) > 1), [])
        advice = "leave out --no-header" if source.options.header is False else None
        raise InputError(
            f"no column is headed '{column}'; {advice or suggest(column, first[:40])}", source.name
        )
    width = max((len(row.cells) for row in header.body), default=0)
    if not 1 <= int(column) <= width:
        cause = f"there is no column {column}: rows have {plural(width, 'cell')}, counted from 1"
        raise InputError(cause, source.name)
    return int(column) - 1


def _find_ends(
    source: Source, table: Table, body: list[Row], headings: list[str]
) -> tuple[int, int]:
    lead = 0
    while lead + 2 < len(headings) and _ROW_HEADING.fullmatch(headings[lead]):
        lead += 1
    usual = (lead, lead + 1)
    pairs = paired_headings(headings)
    if len(pairs) > 1 or (pairs and usual not in pairs and not _are_named_ends(headings, pairs)):
        pairs = [pair for pair in pairs if _could_be_ends(body, *pair)]
    if len(pairs) > 1 and usual not in pairs:
        listed = some([f"{headings[i]},{headings[j]}" for i, j in pairs], 6)
        raise InputError(
            f"several pairs of columns could be the ends ({listed}); choose one with --columns",
            table.source.name,
        )
    if pairs and usual not in pairs:
        ((first, second),) = pairs
        is_displaced = {first, second} & set(usual) or not _could_be_ends(body, *usual)
        if _are_named_ends(headings, pairs) or is_displaced or _is_no_end(headings, body, usual):
            names = f"'{shorten(headings[first])}' and '{shorten(headings[second])}'"
            source.notices.append(f"took the columns {names} for the ends")
            return first, second
        if not _overlap(body, *usual) and not table.source.options.format:
            raise _ambiguous(table, body, "the headings suggest other ends", first, second)
    if usual not in pairs and not table.source.options.format:
        _refuse_rivals(source, table, body, headings, usual)
    return usual


def _are_named_ends(headings: list[str], pairs: list[tuple[int, int]]) -> bool:
    return len(pairs) == 1 and all(ID_HEADING.fullmatch(headings[c]) for c in pairs[0])


def _is_no_end(headings: list[str], body: list[Row], columns: tuple[int, int]) -> bool:
    return any(_NO_END_HEADING.fullmatch(headings[c]) for c in columns) or (
        len(body) > 2 and _counts_rows(body, columns[0])
    )


def _could_be_ends(body: list[Row], first: int, second: int) -> bool:
    """Whether both hold whole numbers, or both names."""
    ends = [column_of(body, column) for column in (first, second)]
    if all(map(is_numeric, ends)):
        return all(is_whole(c) and c[0] != "-" for cells in ends for c in cells if is_number(c))
    return all(ends) and not any(map(is_numeric, ends))


def _overlap(body: list[Row], first: int, second: int) -> bool:
    return not set(column_of(body, first)).isdisjoint(column_of(body, second))


def _counts_rows(body: list[Row], column: int) -> bool:
    cells = column_of(body, column)
    return len(cells) == len(body) and is_running_number(cells)


def is_simple(body: list[Row], first: int, second: int) -> bool:
    """Whether these columns have neither a loop nor a repeated row."""
    pairs = {(*column_of([row], first), *column_of([row], second)) for row in body}
    return len(pairs) == len(body) and all(len(set(pair)) == 2 for pair in pairs)


def _refuse_rivals(
    source: Source, table: Table, body: list[Row], headings: list[str], usual: tuple[int, int]
) -> None:
    """The two ends draw on one set of ids. Refuse if other columns look more like that."""
    lead, width = usual[0], min((len(row.cells) for row in body), default=0)
    if width < lead + 3 or len(body) < 2:
        return
    later = (lead + 1, lead + 2)
    if headings and any(_NO_END_HEADING.fullmatch(h) for h in headings[lead : lead + 2]):
        ends = [c for c, h in enumerate(headings) if c >= lead and not _NO_END_HEADING.fullmatch(h)]
        raise _ambiguous(
            table, body, "a heading says that its column is no end", *[*ends, 1, 2][:2]
        )
    has_value_heading = any(_NO_END_HEADING.fullmatch(h) for h in headings[lead + 2 : lead + 3])
    if _could_be_ends(body, *later) and not has_value_heading:
        keys = column_of(body, lead)
        if len(set(keys)) == 1 and is_word(keys[0]) and is_numeric(column_of(body, lead + 1)):
            raise _ambiguous(table, body, f"every row starts with '{shorten(keys[0])}'", *later)
        is_key = len(set(keys)) == len(body) and bool(headings) and headings[lead].lower() == "id"
        if is_key or (_counts_rows(body, lead) and _are_edges(body, *later, bool(headings))):
            raise _ambiguous(table, body, f"column {lead + 1} seems to number the rows", *later)
        if _counts_rows(body, lead) and len(body) > 2:
            source.notices.append(
                f"column {lead + 1} counts the rows; if it is no end, "
                f"say --columns {later[0] + 1},{later[1] + 1}"
            )
    if not has_value_heading and _starts_with_times(body, lead):
        if len(body) > _MANY_ROWS and not is_simple(body, *later):  # a contact lasts
            raise _ambiguous(table, body, f"column {lead + 1} seems to be a time", *later)
        source.notices.append(
            f"if column {lead + 1} is a time and no end, say --columns {lead + 2},{lead + 3}"
        )
    if not _overlap(body, *usual):
        for first, second in combinations(range(lead, min(width, _MOST_COMPARED)), 2):
            is_rival = first in usual or is_simple(body, first, second)
            are_names = not any(map(is_numeric, (column_of(body, c) for c in (first, second))))
            if is_rival and are_names and _overlap(body, first, second):
                raise _ambiguous(table, body, "other columns share their names", first, second)


def _starts_with_times(body: list[Row], lead: int) -> bool:
    """A rising column of other numbers, before two that share ids and are never equal."""
    cells = [column_of(body, lead + column) for column in range(3)]
    if not all(len(column) == len(body) and all(map(is_whole, column)) for column in cells):
        return False
    times, starts, stops = ([float(cell) for cell in column] for column in cells)
    if times != sorted(times) or not 1 < len(set(times)) < len(times):
        return False
    if 10 * len(set(times) & set(starts)) > len(set(times)) or any(map(eq, starts, stops)):
        return False
    fewer, more = sorted([len(set(starts)), len(set(stops))])
    low, high = sorted([max(starts), max(stops)])
    return _overlap(body, lead + 1, lead + 2) and 4 < more <= 2 * fewer and high <= 2 * low


def _are_edges(body: list[Row], first: int, second: int, has_header: bool) -> bool:
    """Beside a running number. Otherwise they are the parents and weights of a tree or a path."""
    starts, stops = column_of(body, first), column_of(body, second)
    if not is_numeric(starts) or (has_header and is_simple(body, first, second)):
        return True
    if not all(map(is_whole, starts + stops)) or not 1 < len(set(starts)) < len(body):
        return False
    is_sorted = len({float(u) < float(v) for u, v in zip(starts, stops, strict=False)}) == 1
    has_cycle = len({*starts, *stops}) <= len(body)
    is_sorted &= _overlap(body, first, second) and starts == sorted(starts, key=float)
    is_likely = (has_cycle or is_sorted) if len(body) > _MANY_ROWS else has_cycle and is_sorted
    return is_simple(body, first, second) and is_likely


def _ambiguous(table: Table, body: list[Row], why: str, first: int, second: int) -> InputError:
    return table.source.error(
        f"{why}, so the ends could be the columns {first + 1} and {second + 1}; "
        f"say --columns {first + 1},{second + 1}, or --columns 1,2 for the first two",
        body[0].offset,
    )


def _find_value(table: Table, header: Header, headings: list[str], *ends: int) -> int:
    width = max((len(row.cells) for row in header.body), default=0)
    found = [
        column
        for column in range(width)
        if column not in ends
        and not (column < len(headings) and _ROW_HEADING.fullmatch(headings[column]))
        and any(value_of(cell) is not None for cell in column_of(header.body, column))
    ]
    named = [c for c in found if c < len(headings) and _VALUE_HEADING.fullmatch(headings[c])]
    if not found:
        table.source.refuse_range("this table")
    if len(named or found) > 1:
        choices = [headings[c] if c < len(headings) else str(c + 1) for c in found]
        raise InputError(
            f"the value could be in any of the columns {some(choices, 20)}; name it, as in "
            f"--columns {ends[0] + 1},{ends[1] + 1},{choices[-1]}",
            table.source.name,
        )
    return (named or found)[0]
