"""Lines that each hold one edge: the body of DIMACS, PACE, Matrix Market and edge-list files."""

import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from mcpls.errors import InputError
from mcpls.formats.scan import MAX_DIGITS, count_line_ends, scan_pairs
from mcpls.formats.source import Source
from mcpls.graph import Graph, from_edges, require_room
from mcpls.kernels.jit import Array
from mcpls.machine import require_memory
from mcpls.text import decode, plural, shorten

LARGEST_ID = 10**MAX_DIGITS - 1
NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?")
_FIELD = re.compile(rb"""[^\s,;"'\x1a]+""")
_TAGGED = re.compile(rb"(?i)[ea]\d*")


class NotAnId(InputError):
    """A line holds a word where an id belongs."""


@dataclass
class Pairs:
    ends: Array
    loops: int


def fields_of(line: bytes) -> list[bytes]:
    """The first few fields of a line."""
    return _FIELD.findall(line[:2000].replace(b"\xc2\xa0", b" ").replace(b"\xa0", b" "))


def parse_id(source: Source, field: bytes, offset: int, what: str = "vertex id") -> int:
    """A whole number in any spelling, `1.0e+03` included."""
    shown = shorten(decode(field))
    if not NUMBER.fullmatch(field):
        raise NotAnId(f"'{shown}' is no {what}", source.name, source.line_number(offset))
    value = Decimal(field.decode())
    if value < 0:
        raise source.error(f"{what} {shown} is negative", offset)
    if value > LARGEST_ID:
        raise source.error(f"{what} {shown} is too large: over {MAX_DIGITS} digits", offset)
    if value != int(value):
        raise source.error(f"{what} {shown} is no whole number", offset)
    return int(value)


def read_pairs(
    source: Source, start: int, classes: Array, highest: int = LARGEST_ID, tagged: bool = False
) -> Pairs:
    """The edges from offset `start` on. `tagged` lines may begin with `e` or `a`."""
    text = np.frombuffer(source.data, np.uint8)
    capacity = count_line_ends(text)
    require_memory(8 * capacity, f"reading {capacity:,} lines")
    ends = np.empty((capacity, 2), np.int32)
    count = loops = 0
    extras = False
    prose: list[int] = []  # the offsets of free text, which may only close the file
    while True:
        before = count
        start, count, more_loops, more_extras = scan_pairs(
            text, start, classes, 0, min(highest, np.iinfo(ends.dtype).max), ends, count
        )
        loops, extras = loops + more_loops, extras or more_extras
        line = source.line_at(start)
        fields = fields_of(line)
        is_edge = _looks_like_edge(fields, tagged)
        if prose and (count > before or is_edge):
            cause = f"{source.quote(prose[0])} is no edge"
            raise NotAnId(cause, source.name, source.line_number(prose[0]))
        if start >= len(text):
            break
        if is_edge:
            if edge := _parse_odd_edge(source, start, fields, highest):
                if max(edge) > np.iinfo(ends.dtype).max:
                    ends = ends.astype(np.int64)
                ends[count] = edge
                count, loops = count + 1, loops + (edge[0] == edge[1])
        elif fields and not prose:
            prose.append(start)
        start += len(line) + 1
    if extras:
        source.notices.append("ignored weights or other extra values")
    if prose:
        number = source.line_number(prose[0])
        source.notices.append(f"ignored the text from line {number}: {source.quote(prose[0])}")
    return Pairs(ends[:count], loops)


def _looks_like_edge(fields: list[bytes], tagged: bool) -> bool:
    if not fields:
        return False
    if tagged and _TAGGED.fullmatch(fields[0]):
        return len(fields) <= 3 or bool(NUMBER.fullmatch(fields[1]))
    numbers = [bool(NUMBER.fullmatch(field)) for field in fields[:2]]
    return all(numbers) or (len(fields) == 2 and numbers[0])


def _parse_odd_edge(
    source: Source, offset: int, fields: list[bytes], highest: int
) -> tuple[int, int] | None:
    if _TAGGED.fullmatch(fields[0]):
        fields = [field for field in (fields[0][1:], *fields[1:]) if field]
    if len(fields) < 2:
        if (
            source.allow_truncated
            and not source.data[offset + len(source.line_at(offset)) :].strip()
        ):
            source.notices.append("ignored half a line at the end")
            return None
        raise source.error(f"half a line: {source.quote(offset)} lacks a vertex", offset)
    u, v = (parse_id(source, field, offset) for field in fields[:2])
    if max(u, v) > highest:
        raise source.error(f"vertex {max(u, v)} is out of range: the last is {highest}", offset)
    return u, v


def read_numbered(
    source: Source, start: int, classes: Array, size: tuple[int, int] | None, tagged: bool = False
) -> Graph:
    """A graph on 1 to n, or on 0 to n - 1 if a 0 occurs. `size` is the header's n and m."""
    pairs = read_pairs(source, start, classes, size[0] if size else LARGEST_ID, tagged)
    ends = pairs.ends
    first = 0 if len(ends) and ends.min() == 0 else 1
    if size:
        n = size[0]
        if first == 0 and ends.max() == n:
            raise _zero_and_n_error(source, start, classes, pairs, n)
    elif len(ends):
        n = int(ends.max()) + 1 - first
        source.notices.append(f"no size line; the largest id gives {n} vertices")
    else:
        raise source.error("found neither a size line nor an edge", 0)
    if first == 0:
        source.notices.append("vertices are numbered from 0")
    ends -= first
    graph = from_edges(n, ends, range(first, first + n))
    reconcile(source, graph, len(ends), pairs.loops, size[1] if size else None)
    return graph


def _zero_and_n_error(
    source: Source, start: int, classes: Array, pairs: Pairs, n: int
) -> Exception:
    text = np.frombuffer(source.data, np.uint8)
    zero_is_rarer = (pairs.ends == 0).sum() <= (pairs.ends == n).sum()
    allowed = (1, n) if zero_is_rarer else (0, n - 1)
    offset = scan_pairs(text, start, classes, *allowed, np.empty_like(pairs.ends), 0)[0]
    return source.error(
        f"vertex {0 if zero_is_rarer else n} is out of range: "
        f"with {n} vertices, the ids 0 and {n} cannot both occur",
        offset,
    )


def parse_size(source: Source, offset: int, n_field: bytes, m_field: bytes) -> tuple[int, int]:
    """A header's n and m, refused at once if the graph cannot fit."""
    n = parse_id(source, n_field, offset, "vertex count")
    m = parse_id(source, m_field, offset, "edge count")
    try:
        require_room(n, min(m, len(source.data) // 4))
    except InputError as error:
        raise type(error)(str(error), source.name, source.line_number(offset)) from None
    return n, m


def reconcile(source: Source, graph: Graph, listed: int, loops: int, promised: int | None) -> None:
    """Compare the edges listed with the header's count, and say what was dropped."""
    if promised is not None:
        # A header may count each edge twice, and the lines may hold each edge twice.
        explained = promised in (listed, listed - loops, graph.m, 2 * listed, 2 * listed - loops)
        if listed < promised and not explained:
            source.cut_short(f"the header promises {promised:,} edges, but {listed:,} are listed")
        elif not explained and listed != 2 * promised:
            source.notices.append(f"the header says {promised:,} edges, but {listed:,} are listed")
    dropped = [(loops, "loop"), (listed - loops - graph.m, "repeated edge")]
    if parts := [plural(count, noun) for count, noun in dropped if count]:
        source.notices.append("ignored " + " and ".join(parts))
