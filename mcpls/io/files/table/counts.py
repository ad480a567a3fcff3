"""The numbers of vertices and edges that an edge table states, in words or as bare counts."""

import re
from typing import NamedTuple

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.io.build.isolated import ids_fit
from mcpls.io.files.source import Source, text_of
from mcpls.io.files.table.rows import Row
from mcpls.io.raw import lists_both_ways

_NOUN = r"(?:(?:number|num|no\.?|#) ?(?:of )?|n_?|num_)?(nodes|vertices|edges|links|arcs)"
_COUNTS = [
    re.compile(rf"(?i){_NOUN}\s*[:=]?\s*(\d{{1,18}})\b"),
    re.compile(rf"(?i)\b(\d{{1,18}})\s+{_NOUN}"),
]
_FILLER = re.compile(r"(?i)(\W|and|with|(un)?directed|graph)*")
_KONECT = re.compile(rb"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(rb"%\s*(\d{1,18})(?:\s+(\d{1,18})\s+(\d{1,18}))?\s*")
_BARE_SIZE = re.compile(rb"[#%]+\s*(\d{1,18})[\s,;]+(\d{1,18})[\s,;]*")


class Size(NamedTuple):
    n: int | None = None
    m: int | None = None
    sides: tuple[int, int] | None = None  # of a bipartite graph whose columns number apart


class Listed(NamedTuple):
    """The rows that counts must fit: their ids, or positions among so many names."""

    ends: Array
    names: int = 0

    def fit_vertices(self, n: int) -> bool:
        return self.names <= n if self.names else ids_fit(self.ends, n)

    def fit_edges(self, m: int) -> bool:
        """Tell whether there is a row for each of `m` edges, or one for each direction."""
        return len(self.ends) == m or (len(self.ends) == 2 * m and lists_both_ways(self.ends))

    def size(self, counts: list[int]) -> Size | None:
        """Return the size if `counts` are `N M`, `N N M` or `M N`, and fit exactly."""
        n, m = counts[0], counts[-1]
        if len(counts) == 1 or (len(counts) == 3 and counts[1] != n):
            return None
        if n > m + 1 and len(self.ends) == n and len(counts) == 2:
            n, m = m, n
        if self.fit_edges(m) and (self.fit_vertices(n) or n == len(np.unique(self.ends))):
            return Size(n, m)
        return None


def is_konect(comments: list[bytes]) -> bool:
    return bool(_KONECT.match(b"".join(comments[:1])))


def size_in_words(comments: list[bytes], titles: list[Row]) -> Size:
    """Return the size in KONECT's header, or in counts with nouns such as `# Nodes: 5 Edges: 4`."""
    if is_konect(comments):
        counts = _KONECT_SIZE.fullmatch(b"".join(comments[1:2]))
        m, left, right = map(int, counts.groups(b"0")) if counts else (0, 0, 0)
        if b"bip" in comments[0]:
            return Size(m=m or None, sides=(left, right))
        return Size(left if left == right > 0 else None, m or None)
    stated = {}
    for line in [*map(text_of, comments[:1000]), *(" ".join(row.filled) for row in titles)]:
        for pattern in _COUNTS:
            if _FILLER.fullmatch(pattern.sub("", line[:200])):  # not a sentence about another graph
                for found in pattern.findall(line):
                    noun, count = sorted(found, key=str.isdecimal)
                    stated["n" if noun[0] in "nNvV" else "m"] = int(count)
    return Size(stated["n"], stated.get("m")) if "n" in stated else Size()


def size_in_comment(comments: list[bytes], listed: Listed) -> Size | None:
    """Return the size in a comment `#N M`, if it fits."""
    matches = filter(None, map(_BARE_SIZE.fullmatch, comments))
    return next(filter(None, (listed.size([int(x[1]), int(x[2])]) for x in matches)), None)


def size_above(source: Source, rows: list[Row], listed: Listed) -> Size:
    """Return the size in `rows` of counts that cannot be edges. Refuse counts that do not fit."""
    counts = [count for row in rows for count in row.counts]
    n, m = counts[0], counts[-1]
    size = listed.size(counts) if len(rows) == 1 or len(counts) == 2 else None
    if size:
        return size
    is_told = source.options.header
    if len(counts) == 1 and listed.fit_vertices(n) and (is_told or len(listed.ends) != n):
        return Size(n)
    if len(counts) == 1 and not listed.fit_vertices(n) and listed.fit_edges(m):
        return Size(m=m)
    if len(counts) == 2 and listed.fit_vertices(n) and (is_told or m > len(listed.ends)):
        return Size(n, m)  # `build` decides whether the file is cut short
    if is_told:
        return Size()
    raise source.error(
        f"{source.quote(rows[0].offset)} is no edge like the rows below, and as counts it does not "
        "clearly fit them; --header takes it for counts all the same, and --format names another "
        "layout: metis, lad, adjlist, matrix, triangle or strict-triangle",
        rows[0].offset,
    )


def size_in_first_row(source: Source, first: Row, rest: Listed) -> Size | None:
    """Return the size in a `first` row that has the shape of an edge, or None if it is an edge.

    It could be either if the counts fit and both could be ids. So it could if only N fits, and M is
    far from any id.
    """
    size, counts = rest.size(first.counts), first.counts
    largest = max(int(rest.ends.max()), min(counts[:2]))
    is_beyond_ids = max(counts) > largest + 1
    if size and (is_beyond_ids or len(counts) == 3):
        return size
    if len(counts) == 2 and _has_row_for_each_vertex(rest.ends, *counts):
        raise source.error(
            f"as counts, {source.quote(first.offset)} fits a row for each vertex beside the edges; "
            "move those rows to a table for --weights, or if all are edges, say --no-header",
            first.offset,
        )
    is_miscounted = len(counts) == 2 and counts[1] > largest + 1 and rest.fit_vertices(counts[0])
    if size or is_miscounted:
        raise source.error(
            f"{source.quote(first.offset)} could be the numbers of vertices and edges (--header) "
            "or an edge (--no-header); say which",
            first.offset,
        )
    return None


def _has_row_for_each_vertex(ends: Array, n: int, m: int) -> bool:
    """Tell whether there are n + m rows, of which the first or the last n count the vertices."""
    blocks = (ends[:n, 0], ends[m:, 0]) if len(ends) == n + m and n > 2 else ()
    return any(block[0] <= 1 and (np.diff(block) == 1).all() for block in blocks)
