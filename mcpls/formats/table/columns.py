"""Which columns of an edge table hold the two ends, and which the value.

The ends are the columns whose headings name a pair, or else the first two. Two ends draw on one
set of ids, so the first two are doubted if other columns look more like that.
"""

import re
from itertools import combinations, pairwise
from operator import lt, ne
from typing import NamedTuple

from mcpls.formats.fields import (
    is_distinct,
    is_number,
    is_numeric,
    is_running_number,
    is_whole,
    is_word,
    value_of,
)
from mcpls.formats.source import Source
from mcpls.formats.table.header import ID_HEADING, Header, heading_columns, paired_headings
from mcpls.formats.table.rows import Row, Table, column_of, is_simple
from mcpls.support.errors import InputError, suggest
from mcpls.support.text import plural, shorten, some

_VALUE_HEADING = re.compile(r"(?i)weights?|values?")
_ROW_HEADING = re.compile(r"(?i)|unnamed: ?\d+|index|(edge|link|row)([ _.-]?(id|no|n[a-z]+))?")
_NO_END_HEADING = re.compile(
    r"(?i)weight|value|score|dist(ance)?|cost|count|time(stamp)?|date|year|type|interaction"
)
_MOST_COMPARED = 12
_MANY_ROWS = 20


class Columns(NamedTuple):
    """The positions of the two ends and of the value in a row, counted from 0."""

    first: int
    second: int
    value: int | None  # found only if there is a range


def choose_columns(source: Source, table: Table, header: Header) -> Columns:
    """Return the columns that `--columns` names, or that the headings and the rows suggest."""
    options, body = source.options, header.body
    headings = _aligned_headings(table, header)
    if options.columns:
        first, second, *value = (_resolve(table, body, headings, c) for c in options.columns)
        if first == second:
            raise InputError("--columns names one column for both ends", source.name)
    else:
        first, second = _find_ends(source, body, [] if header.may_be_prose else headings)
        value = []
    if not options.has_range:
        return Columns(first, second, None)
    column = value[0] if value else _find_value(source, body, headings, first, second)
    return Columns(first, second, column)


def _aligned_headings(table: Table, header: Header) -> list[str]:
    """Return the headings, with "" in front if R wrote none above its row names, or refuse."""
    source, body, headings = table.source, header.body, header.headings
    names = column_of(body, 0)
    if not headings or any(len(row.cells) != len(headings) + 1 for row in body):
        return headings
    if not (is_distinct(names) and all(map(is_whole, names)) and _could_be_ends(body, 1, 2)):
        return headings
    is_quoted = source.line_at(body[0].offset).lstrip().startswith(b'"')
    is_rising = all(float(a) < float(b) for a, b in pairwise(names))
    if is_quoted or not is_numeric(column_of(body, 1)) or (is_rising and heading_columns(table)):
        return ["", *headings]
    if is_rising and not (source.options.columns or source.options.format):
        why = "rows have one cell more than the header, perhaps a row name"
        raise _ask_for_columns(source, body, why, 1, 2)
    return headings


def _resolve(table: Table, body: list[Row], headings: list[str], column: int | str) -> int:
    """Return the position of an entry of `--columns`, which is a heading or a number from 1."""
    source = table.source
    if isinstance(column, str) and column.lstrip("#") in heading_columns(table):
        for known in (headings, [heading.lower() for heading in headings]):
            for name in (column.lstrip("#"), column.lstrip("#").lower()):
                if name in known:
                    return known.index(name)
        first = headings or next((row.filled for row in table.sample if len(row.filled) > 1), [])
        advice = "leave out --no-header" if source.options.header is False else None
        cause = f"no column is headed '{column}'; {advice or suggest(column, first[:40])}"
        raise InputError(cause, source.name)
    width = max(len(row.cells) for row in body)
    if not 1 <= int(column) <= width:
        cause = f"there is no column {column}: rows have {plural(width, 'cell')}, counted from 1"
        raise InputError(cause, source.name)
    return int(column) - 1


def _find_ends(source: Source, body: list[Row], headings: list[str]) -> tuple[int, int]:
    """Return the columns of the ends, or refuse the table if they are in doubt.

    The *usual* ends are the first two columns that are not headed as row numbers. A pair that the
    headings name replaces them if it is headed as ids, or if the usual columns are unfit.
    """
    lead = 0
    while lead + 2 < len(headings) and _ROW_HEADING.fullmatch(headings[lead]):
        lead += 1
    usual, pairs = (lead, lead + 1), paired_headings(headings)
    are_headed_as_ids = len(pairs) == 1 and all(ID_HEADING.fullmatch(headings[c]) for c in pairs[0])
    if not are_headed_as_ids and pairs != [usual]:
        pairs = [pair for pair in pairs if _could_be_ends(body, *pair)]
    if usual in pairs:
        return usual
    if len(pairs) > 1:
        listed = some([f"{headings[i]},{headings[j]}" for i, j in pairs], 6)
        cause = f"several pairs of columns could be the ends ({listed}); choose one with --columns"
        raise source.error(cause, body[0].offset)
    if pairs:
        first, second = pairs[0]
        has_other_role = not {first, second, *_non_ends(headings)}.isdisjoint(usual)
        counts_rows = len(body) > 2 and _counts_rows(body, lead)
        if are_headed_as_ids or has_other_role or counts_rows or not _could_be_ends(body, *usual):
            names = f"'{shorten(headings[first])}' and '{shorten(headings[second])}'"
            source.notices.append(f"took the columns {names} for the ends")
            return first, second
    if not source.options.format and (len(body) > 1 or pairs):
        _doubt_usual_ends(source, body, headings, lead, pairs)
    return usual


def _non_ends(headings: list[str]) -> list[int]:
    """Return the columns whose headings, such as `weight`, are not those of an end."""
    return [c for c, heading in enumerate(headings) if _NO_END_HEADING.fullmatch(heading)]


def _doubt_usual_ends(
    source: Source, body: list[Row], headings: list[str], lead: int, pairs: list[tuple[int, int]]
) -> None:
    """Refuse the columns `lead` and `lead + 1` if others, such as `pairs`, are likelier ends."""
    usual, non_ends = (lead, lead + 1), _non_ends(headings)
    width = min(len(row.cells) for row in body)
    if width < lead + 3:
        return
    if not set(non_ends).isdisjoint(usual):
        others = [c for c in range(lead, width) if c not in non_ends]
        why = "a heading says that its column is no end"
        if len(others) < 2:
            raise source.error(f"{why}; name the two ends with --columns", body[0].offset)
        raise _ask_for_columns(source, body, why, *others[:2])
    if lead + 2 not in non_ends and _could_be_ends(body, lead + 1, lead + 2):
        _doubt_first_column(source, body, headings, lead)
    if not _shared_ids(body, *usual):  # the graph is bipartite, or these are not its ends
        for rival in [*pairs, *combinations(range(lead, min(width, _MOST_COMPARED)), 2)]:
            are_names = not any(is_numeric(column_of(body, column)) for column in rival)
            could_be_edges = rival[0] in usual or is_simple(body, *rival)
            if rival in pairs or (are_names and could_be_edges and _shared_ids(body, *rival)):
                raise _ask_for_columns(source, body, "other columns belong together", *rival)


def _doubt_first_column(source: Source, body: list[Row], headings: list[str], lead: int) -> None:
    """Refuse, or give a notice, if the column `lead` may be a tag, a row number or a time."""
    keys, later = column_of(body, lead), (lead + 1, lead + 2)
    are_numbers = is_numeric(column_of(body, lead + 1))
    if len(set(keys)) == 1 and is_word(keys[0]) and are_numbers:
        raise _ask_for_columns(source, body, f"every row starts with '{shorten(keys[0])}'", *later)
    what, is_sure = "", False
    if _counts_rows(body, lead):  # the first ends of a path or a tree count up too
        has_edges = is_simple(body, *later) and (bool(headings) or _look_like_edges(body, *later))
        what, is_sure = "a row number", has_edges or not are_numbers
    elif _is_time(body, lead):
        what, is_sure = "a time", len(body) > _MANY_ROWS and _look_like_edges(body, *later)
    if is_sure or (headings and headings[lead].lower() == "id" and is_distinct(keys)):
        raise _ask_for_columns(
            source, body, f"column {lead + 1} seems to be {what or 'a key'}", *later
        )
    if what and len(body) > 2:
        advice = f"say --columns {lead + 2},{lead + 3}"
        source.notices.append(f"if column {lead + 1} is {what} and no end, {advice}")


def _could_be_ends(body: list[Row], first: int, second: int) -> bool:
    """Tell whether both columns hold whole numbers, or both names."""
    ends = [column_of(body, column) for column in (first, second)]
    if all(map(is_numeric, ends)):
        return all(is_whole(c) and c[0] != "-" for cells in ends for c in cells if is_number(c))
    return all(ends) and not any(map(is_numeric, ends))


def _shared_ids(body: list[Row], first: int, second: int) -> set[str]:
    return set(column_of(body, first)) & set(column_of(body, second))


def _counts_rows(body: list[Row], column: int) -> bool:
    cells = column_of(body, column)
    return len(cells) == len(body) and is_running_number(cells)


def _whole_numbers(body: list[Row], column: int) -> list[float]:
    """Return the numbers in a column if every row has a whole one there, and else no numbers."""
    numbers = [float(cell) for cell in column_of(body, column) if is_whole(cell)]
    return numbers if len(numbers) == len(body) else []


def _is_time(body: list[Row], column: int) -> bool:
    """Tell whether the column ascends and hardly shares ids, while the next two look like ends."""
    times, starts, stops = (_whole_numbers(body, column + i) for i in range(3))
    if not (starts and stops and len(set(times)) > 1 and times == sorted(times)):
        return False
    is_apart = 10 * len(set(times) & set(starts)) <= len(set(times))
    low, high = sorted([max(starts), max(stops)])
    are_ends = high <= 2 * low and not set(starts).isdisjoint(stops) and all(map(ne, starts, stops))
    return is_apart and are_ends


def _look_like_edges(body: list[Row], first: int, second: int) -> bool:
    """Tell whether two columns look like the ends of edges.

    One sign is that they have no more ids than rows, and another that they are sorted. A short
    table must show both.
    """
    starts, stops = _whole_numbers(body, first), _whole_numbers(body, second)
    if not stops or not 1 < len(set(starts)) < len(body):
        return False
    has_cycle = len({*starts, *stops}) <= len(body)
    is_sorted = starts == sorted(starts) and len(set(map(lt, starts, stops))) == 1
    is_sorted &= bool(set(starts) & set(stops))
    if len(body) > _MANY_ROWS:
        return has_cycle or is_sorted
    return has_cycle and is_sorted


def _ask_for_columns(
    source: Source, body: list[Row], why: str, first: int, second: int
) -> InputError:
    """Return an error that says `why` the ends are in doubt, and suggests two columns."""
    columns = f"{first + 1},{second + 1}"
    cause = f"{why}; name the columns of the two ends, which seem to be --columns {columns}"
    return source.error(cause, body[0].offset)


def _find_value(source: Source, body: list[Row], headings: list[str], *ends: int) -> int:
    """Return the column headed `weight`, or else the only other column of values."""
    found = {
        column: headings[column] if column < len(headings) else str(column + 1)
        for column in range(max(len(row.cells) for row in body))
        if column not in ends and any(value_of(x) is not None for x in column_of(body, column))
    }
    found = {column: name for column, name in found.items() if not _ROW_HEADING.fullmatch(name)}
    named = [column for column, name in found.items() if _VALUE_HEADING.fullmatch(name)]
    if not found:
        source.refuse_range("this table")
    if len(named or found) > 1:
        raise InputError(
            f"the value could be in any of the columns {some(list(found.values()), 20)}; "
            f"name it behind the ends, as in --columns {ends[0] + 1},{ends[1] + 1},VALUE",
            source.name,
        )
    return next(iter(named or found))
