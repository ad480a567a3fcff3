"""What an edge list says about its own size. Only that can tell of isolated vertices."""

import re
from dataclasses import dataclass

import numpy as np

from mcpls.formats.build import build, lists_both_ways
from mcpls.formats.renumber import close_gaps
from mcpls.formats.source import Source
from mcpls.formats.table.header import Header
from mcpls.formats.table.rows import Row, Table
from mcpls.graph import Graph, Labels, require_room
from mcpls.kernels.jit import Array
from mcpls.text import decode, plural

_NOUN = r"(?:(?:number|num|no\.?|#) ?(?:of )?|n_?|num_)?(nodes|vertices|edges|links|arcs)"
_COUNTS = [
    re.compile(rf"(?i){_NOUN}\s*[:=]?\s*(\d{{1,18}})\b"),
    re.compile(rf"(?i)\b(\d{{1,18}})\s+{_NOUN}"),
]
_FILLER = re.compile(r"(?i)(\W|and|with|(un)?directed|graph)*")
_KONECT = re.compile(rb"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(rb"%\s*(\d{1,18})(?:\s+(\d{1,18})\s+(\d{1,18}))?\s*")
_SMALL_COUNT = 8


@dataclass
class Size:
    n: int | None = None
    m: int | None = None
    sides: tuple[int, int] | None = None  # of a bipartite graph whose columns number apart
    is_range: bool = False  # the ids are known to be 1 to n, or 0 to n - 1


def size_in_comments(table: Table, header: Header) -> Size:
    end = header.body[0].offset if header.body else len(table.source.data)
    comments = table.comments_above(end)
    if comments and (kind := _KONECT.match(comments[0])):
        counts = _KONECT_SIZE.fullmatch(b"".join(comments[1:2]))
        m, left, right = (int(count or 0) for count in counts.groups()) if counts else (0, 0, 0)
        if kind[1] == b"bip":
            return Size(m=m or None, sides=(left, right))
        return Size(left if left == right > 0 else None, m or None)
    size = Size()
    for line in [*map(decode, comments[:1000]), *(" ".join(row.filled) for row in header.above)]:
        for pattern in _COUNTS:
            if _FILLER.fullmatch(pattern.sub("", line[:200])):  # not a sentence about another graph
                for found in pattern.findall(line):
                    noun, count = sorted(found, key=str.isdecimal)
                    setattr(size, "n" if noun[0] in "nNvV" else "m", int(count))
    if size.n is None:
        size.m = None
    return size


def size_in_rows(source: Source, header: Header, ends: Array, n: int | None = None) -> Size | None:
    """From rows of counts above the body. `n` is the number of names, if the ids are names."""
    rows = [row for row in header.above if all(map(_is_count, row.filled))]
    counts = [int(cell) for row in rows for cell in row.filled]
    if not counts or counts[:2] == [0, 1]:
        return None
    fits = counts[0] >= n if n is not None else _ids_fit(ends, counts[0])
    if fits and len(counts) == 2 and (len(rows) == 2 or _count_fits(ends, counts[1])):
        return Size(counts[0], counts[1], is_range=True)
    if len(counts) == 1 or len(rows) == 2:
        occurring = len(np.unique(ends))
        if len(counts) == 1 and _count_fits(ends, counts[0]):
            if not fits or counts[0] == occurring:
                return Size(m=counts[0])
        elif fits and len(counts) == 1:
            return Size(counts[0], is_range=True)
        if not source.options.header:
            raise source.error(
                f"{source.quote(rows[0].offset)} alone is no edge, nor clearly the number of "
                "vertices; write that as '# Nodes: N', or skip it with --header",
                rows[0].offset,
            )
    return None


def size_in_first_row(source: Source, body: list[Row], ends: Array) -> Size | None:
    """`N M` looks like an edge. It is a size line if it fits the rest, and hardly by chance."""
    if len(ends) < 2 or not all(map(_is_count, body[0].filled)) or len(body[0].filled) > 3:
        return None
    counts, rest = [int(cell) for cell in body[0].filled], ends[1:]
    n, m = counts[0], counts[-1] if counts[0] == counts[1] else counts[1]
    is_odd = len(body) > 2 and all(len(row.filled) != len(counts) for row in body[1:])
    largest = int(rest.max())
    if len(counts) == 2 and n == len(rest) > max(largest + 1, _SMALL_COUNT) and m < n:
        n, m = m, n
    elif len(counts) == 3 and counts[0] != counts[1] and not is_odd:
        return None
    if not _ids_fit(rest, n):
        return None
    line, count_fits = " ".join(body[0].filled), _count_fits(rest, m)
    if len(rest) == m:
        is_chance = m <= largest and (m <= _SMALL_COUNT or np.array_equal(rest[0], ends[0] - 1))
        is_chance |= len(counts) == 3 and m <= _SMALL_COUNT
    else:
        is_chance = not count_fits or bool((rest == ends[0][::-1]).all(axis=1).any())
    if not is_chance or (is_odd and (count_fits or m > max(largest, len(rest)))):
        source.notices.append(f"took '{line}' for a size line; --no-header takes it for an edge")
        return Size(n, m, is_range=True)
    if count_fits or is_odd or (m > largest + 1 and len(counts) == 2):
        source.notices.append(f"took '{line}' for an edge; --header takes it for a size line")
    return None


def _is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdecimal() and len(cell) < 19


def _ids_fit(ends: Array, n: int) -> bool:
    return not len(ends) or int(ends.max()) - min(1, int(ends.min())) < n


def _count_fits(ends: Array, m: int) -> bool:
    """There is a row for each edge, or one for each direction."""
    if len(ends) != 2 * m:
        return len(ends) == m
    return lists_both_ways(ends)


def build_numbered(source: Source, ends: Array, size: Size, values: Array | None) -> Graph:
    if size.sides and len(ends):
        return _build_bipartite(source, ends, size, values)
    require_room(size.n or 0, len(ends))
    ids = close_gaps(ends) if len(ends) else np.empty(0, np.int64)
    labels: Labels = ids
    if size.n is not None and size.n > len(ids):
        absent = plural(size.n - len(ids), "isolated vertex")
        if _ids_fit(ids, size.n):
            first = int(0 not in ids[:1])
            labels, ends = range(first, first + size.n), (ids - first).astype(np.int32)[ends]
            if not size.is_range or (first and size.n not in ids[-1:]):
                source.notices.append(f"kept {absent}, taking the ids for {first} to {labels[-1]}")
        else:
            labels = np.append(ids, ids[-1] + np.arange(1, size.n - len(ids) + 1))
            source.notices.append(f"kept {absent}, numbered from {ids[-1] + 1} for lack of ids")
    _note_surplus(source, size, len(ids))
    return build(source, labels, ends, size.m, values)


def build_named(
    source: Source, names: list[str], ends: Array, size: Size, values: Array | None
) -> Graph:
    _note_surplus(source, size, len(names))
    if size.n is not None and size.n > len(names):
        require_room(10 * size.n, len(ends))  # a name takes ten times the room of a number
        taken, absent = set(names), size.n - len(names)
        fresh = (name for i in range(size.n) if (name := f"isolated{i + 1}") not in taken)
        names = names + [next(fresh) for _ in range(absent)]
        source.notices.append(
            f"kept {plural(absent, 'isolated vertex')}, named from '{names[-absent]}' on"
        )
    return build(source, names, ends, size.m, values)


def _note_surplus(source: Source, size: Size, occurring: int) -> None:
    if size.n is not None and size.n < occurring:
        source.notices.append(
            f"the header says {plural(size.n, 'vertex')}, but {occurring:,} occur"
        )


def _build_bipartite(source: Source, ends: Array, size: Size, values: Array | None) -> Graph:
    assert size.sides
    left, right = np.maximum(size.sides, ends.max(axis=0)).tolist()
    if ends.min() == 0:
        raise source.error("KONECT's bipartite graphs number each side from 1, but a 0 occurs", 0)
    require_room(left + right, len(ends))
    source.notices.append(
        f"bipartite: the second side's 1 to {right} are the vertices {left + 1} to {left + right}"
    )
    ends = ends + np.array([-1, left - 1])
    return build(source, range(1, left + right + 1), ends, size.m, values)
