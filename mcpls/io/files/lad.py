"""LAD: the number of vertices, then for each vertex a line with its degree and its neighbours."""

from itertools import islice

import numpy as np

from mcpls.io.fields import fields_of
from mcpls.io.files import metis
from mcpls.io.files.edge_lines import parse_size
from mcpls.io.files.source import Source
from mcpls.io.raw import Pairs, RawGraph, lists_both_ways
from mcpls.support.errors import InputError
from mcpls.support.text import plural


def parse(source: Source) -> RawGraph:
    """Read the vertices 0 to N - 1, or 1 to N if the lists show that they count from 1."""
    offset, line = next(source.uncommented_lines(), (0, b""))
    fields = fields_of(line)
    if not 1 <= len(fields) <= 2:
        raise source.error(f"{source.quote(offset)} should be the number of vertices", offset)
    n = parse_size(source, offset, fields[0], b"0")[0]
    body = offset + len(line)

    def error(cause: str, row: int) -> InputError:
        return source.error(cause, next(islice(source.uncommented_lines(body), row, None))[0])

    degrees, widths, arcs, stop = metis.scan_rows(source.data, body)
    if stop < len(source.data):
        raise source.error(f"{source.quote(stop)} is no degree or vertex", stop)
    for row in np.flatnonzero(degrees != widths - 1).tolist():
        listed = plural(int(widths[row]) - 1, "neighbour")
        raise error(f"this line gives the degree {degrees[row]}, but lists {listed}", row)
    if len(degrees) > n:
        raise error(f"more lines than the header's {plural(n, 'vertex')}", n)
    if len(degrees) < n:
        source.cut_short(f"{plural(n, 'vertex')} need as many lines, not {len(degrees):,}")
    neighbours = arcs[:, 1]
    first = 0
    if len(arcs) and neighbours.min() > 0:
        shifted = arcs - [0, 1]
        is_mirrored = lists_both_ways(shifted) and (shifted[:, 0] != shifted[:, 1]).all()
        first = int(neighbours.max() == n or is_mirrored)
    for row, vertex in arcs[neighbours >= n + first].tolist():
        raise error(f"vertex {vertex} is out of range: the ids are 0 to {n - 1}", row)
    neighbours -= first
    return source.raw_graph(range(first, first + n), Pairs(arcs, are_lists=True))
