"""LAD: the number of vertices, then for each vertex a line with its degree and its neighbours."""

from itertools import islice

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats import metis
from mcpls.formats.build import build_from_arcs, count_loops, lists_both_ways
from mcpls.formats.fields import fields_of
from mcpls.formats.pairs import parse_size
from mcpls.formats.source import Source
from mcpls.graph import Graph
from mcpls.support.text import plural


def parse(source: Source) -> Graph:
    """Read the vertices 0 to N - 1, or 1 to N if the lists show that they count from 1."""
    source.refuse_range("LAD")
    offset, line = next(source.uncommented_lines(), (0, b""))
    fields = fields_of(line)
    if not 1 <= len(fields) <= 2:
        raise source.error(f"{source.quote(offset)} should be the number of vertices", offset)
    n = parse_size(source, offset, fields[0], b"0")[0]
    body = offset + len(line)
    arcs = _read_arcs(source, body, n)
    neighbours = arcs[:, 1]
    first = 0
    if len(arcs) and neighbours.min() > 0:
        shifted = arcs - [0, 1]
        is_mirrored = lists_both_ways(shifted) and not count_loops(shifted)
        first = int(neighbours.max() == n or is_mirrored)
    neighbours -= first
    outside = np.flatnonzero(neighbours >= n)
    if len(outside):
        row, vertex = arcs[outside[0]].tolist()
        cause = f"vertex {vertex + first} is out of range: the ids are 0 to {n - 1}"
        raise source.error(cause, _row_offset(source, body, row))
    source.notices.append(
        f"read as LAD: each line is a degree and neighbours, for the vertices from {first} on"
    )
    return build_from_arcs(source, range(first, first + n), arcs)


def _read_arcs(source: Source, body: int, n: int) -> Array:
    """Return rows (position of a list, neighbour) for the `n` lists from offset `body` on."""
    degrees, widths, arcs, stop = metis.scan_rows(source.data, body, len(source.data))
    if stop < len(source.data):
        raise source.error(f"{source.quote(stop)} is no degree or vertex", stop)
    wrong = np.flatnonzero(degrees != widths - 1)
    if len(wrong):
        row = int(wrong[0])
        listed = plural(int(widths[row]) - 1, "neighbour")
        cause = f"this line gives the degree {degrees[row]}, but lists {listed}"
        raise source.error(cause, _row_offset(source, body, row))
    if len(degrees) > n:
        cause = f"more lines than the header's {plural(n, 'vertex')}"
        raise source.error(cause, _row_offset(source, body, n))
    if len(degrees) < n:
        source.cut_short(f"{plural(n, 'vertex')} need as many lines, not {len(degrees):,}")
    return arcs


def _row_offset(source: Source, body: int, row: int) -> int:
    """Return the offset of the list at position `row`, counted from offset `body`."""
    return next(islice(source.uncommented_lines(body), row, None), (body, b""))[0]
