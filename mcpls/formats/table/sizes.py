"""Bare numbers above an edge table, which are its size if they fit its rows."""

import re

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.build import lists_both_ways
from mcpls.formats.fields import is_count
from mcpls.formats.pairs import Pairs
from mcpls.formats.source import Source
from mcpls.formats.stated_size import Size, ids_fit
from mcpls.formats.table.header import Header
from mcpls.formats.table.rows import Row, Table

_BARE_SIZE = re.compile(rb"[#%]+\s*(\d{1,18})[\s,;]+(\d{1,18})[\s,;]*")
_SMALL_COUNT = 8  # up to this, a number may equal the count of the edges by chance


def size_in_counts(source: Source, table: Table, header: Header, pairs: Pairs) -> Size | None:
    """Return the size in bare counts above the edges or in a comment `#N M`, if those fit.

    A count in a row of its own that does not clearly fit is refused, unless `--header` skips it.
    """
    ends = pairs.ends
    rows = [row for row in header.above if all(map(is_count, row.filled))]
    counts = [int(cell) for row in rows for cell in row.filled]
    if not counts or counts[:2] == [0, 1]:  # pandas heads unnamed columns so
        comments = table.comments_above(header.body[0].offset)
        for match in filter(None, map(_BARE_SIZE.fullmatch, comments)):
            n, m = int(match[1]), int(match[2])
            if _vertices_fit(pairs, n, m) and _count_fits(ends, m):
                source.notices.append(f"took '#{n} {m}' for a size line")
                return Size(n, m, is_range=True)
        return None
    fits = _vertices_fit(pairs, *counts[:2])
    if fits and len(counts) == 2 and (len(rows) == 2 or _count_fits(ends, counts[1])):
        return Size(counts[0], counts[1], is_range=True)
    if len(counts) == 1 and _count_fits(ends, counts[0]):
        if not fits or counts[0] == len(np.unique(ends)):
            return Size(m=counts[0])
    elif len(counts) == 1 and fits:
        return Size(counts[0], is_range=True)
    if (len(counts) == 1 or len(rows) == 2) and not source.options.header:
        may_be_vertex = len(counts) == 1 and rows[0].cells[1:2] == [""]  # as in `7,`
        raise source.error(
            f"{source.quote(rows[0].offset)} alone is no edge, nor clearly the number of "
            "vertices; write that as '# Nodes: N', or skip it with --header"
            + ("; if it is an isolated vertex, say --no-header" if may_be_vertex else ""),
            rows[0].offset,
        )
    return None


def size_in_first_row(source: Source, body: list[Row], pairs: Pairs) -> Size | None:
    """Return the size in a first row `N M` that fits the others, and remove it from `pairs`.

    A row that could also be an edge stays one, with a notice if it resembles a size.
    """
    if not all(map(is_count, body[0].filled)) or len(body[0].filled) > 3:
        return None
    counts, rest = [int(cell) for cell in body[0].filled], pairs.without_first_row()
    has_own_width = len(body) > 2 and all(len(row.filled) != len(counts) for row in body[1:])
    is_valued_edge = len(counts) == 3 and counts[0] != counts[1] and not has_own_width
    recurs_as_name = rest.names and len(rest.names) + len(set(counts[:2])) > len(pairs.names)
    n, m = _vertices_and_edges(counts, rest)
    if is_valued_edge or recurs_as_name or not _vertices_fit(rest, n, m):
        return None
    line, count_fits = " ".join(body[0].filled), _count_fits(rest.ends, m)
    largest = _largest_id(rest)
    is_cut_short = m > max(largest, len(rest.ends))  # M is no id, and more edges than are listed
    is_size = count_fits and (has_own_width or not _fits_by_chance(counts, m, pairs, rest))
    if is_size or (has_own_width and is_cut_short):
        source.notices.append(f"took '{line}' for a size line; --no-header takes it for an edge")
        pairs.ends, pairs.names, pairs.values = rest.ends, rest.names, rest.values
        return Size(n, m, is_range=True)
    if count_fits or has_own_width or (m > largest + 1 and len(counts) == 2):
        source.notices.append(f"took '{line}' for an edge; --header takes it for a size line")
    return None


def _vertices_and_edges(counts: list[int], rest: Pairs) -> tuple[int, int]:
    """Return N and M of a line `N M`, of Matrix Market's `N N M`, or of a line that is `M N`."""
    n = counts[0]
    m = counts[-1] if counts[1] == n else counts[1]
    counts_edges_first = n == len(rest.ends) > max(_largest_id(rest) + 1, _SMALL_COUNT)
    return (m, n) if len(counts) == 2 and counts_edges_first and m < n else (n, m)


def _fits_by_chance(counts: list[int], m: int, pairs: Pairs, rest: Pairs) -> bool:
    """Tell whether the first of `pairs` may be an edge, although its `m` counts the `rest`."""
    first = pairs.ends[0]
    if len(rest.ends) != m:  # edges are listed both ways, so it is one only if its reverse occurs
        return not rest.names and bool((rest.ends == first[::-1]).all(axis=1).any())
    could_be_id = m <= _largest_id(rest)
    if m <= _SMALL_COUNT:
        return could_be_id or len(counts) == 3
    return could_be_id and np.array_equal(rest.ends[0], first - 1)  # as in a descending path


def _largest_id(pairs: Pairs) -> int:
    """Return the largest end, or -1 if the ends are names."""
    return -1 if pairs.names else int(pairs.ends.max())


def _vertices_fit(pairs: Pairs, n: int, m: int = 0) -> bool:
    """Tell whether `n` vertices have room for the ids, or both counts are exact and not small."""
    if pairs.names:
        return len(pairs.names) <= n
    is_exact = m == len(pairs.ends) > _SMALL_COUNT and n == len(np.unique(pairs.ends))
    return is_exact or (ids_fit(pairs.ends, n) and max(pairs.isolated, default=0) <= n)


def _count_fits(ends: Array, m: int) -> bool:
    """Tell whether there is a row for each of `m` edges, or one for each direction."""
    return len(ends) == m or (len(ends) == 2 * m and lists_both_ways(ends))
