"""Binary DIMACS: the preamble's length, a text preamble, then the lower triangle as bits.

Row v takes v // 8 + 1 bytes, with the first vertex of a byte in its highest bit.
"""

import re
from typing import BinaryIO

import numpy as np

from mcpls.graph import Graph
from mcpls.graph.matrix import empty_matrix, mirror_lower_triangle
from mcpls.graph.weights import Weights
from mcpls.io.files.dimacs import find_size, find_weights, preamble
from mcpls.io.files.source import Source
from mcpls.io.raw import Bits, RawGraph
from mcpls.support.text import plural

_LENGTH_LINE = re.compile(rb" *(\d{1,9}) *\r?\n")
_SIZE_LINE = re.compile(rb"(?i)[\r\n][c#% \t]*p[ \t]+[a-z]*[ \t]*\d+[ \t]+\d")
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def triangle_bytes(n: int) -> int:
    """Return the number of bytes that the first `n` rows take."""
    groups, rest = divmod(n, 8)
    return 4 * groups * (groups + 1) + rest * (groups + 1)


def recognise(source: Source) -> bool:
    """Tell whether a number stands above a preamble, and not above names that start with c."""
    length = _LENGTH_LINE.match(source.data)
    if not length:
        return False
    start = length.end()
    text = source.data[start : start + int(length[1])]
    return text.lstrip()[:1].lower() in (b"c", b"p") and bool(_SIZE_LINE.search(b"\n" + text))


def parse(source: Source) -> RawGraph:
    """Read the vertices 1 to N. A file of any other length than its size demands is refused."""
    length = _LENGTH_LINE.match(source.data)
    if not length:
        raise source.error("a binary DIMACS file starts with the length of its preamble", 0)
    start = length.end() + int(length[1])
    if start > len(source.data):
        raise source.error(
            f"the file is cut short inside its preamble of {plural(int(length[1]), 'byte')}", 0
        )
    size, size_end = find_size(Source(source.name, source.data[:start]))
    if size is None:
        raise source.error("the preamble has no line 'p edge VERTICES EDGES'", 0)
    n, promised = size
    needed, present = triangle_bytes(n), len(source.data) - start
    if present < needed or source.data[start + needed :].strip():
        fault = "is cut short" if present < needed else "is damaged (was it copied as text?)"
        sizes = f"{plural(present, 'byte')} for {plural(n, 'vertex')}, not {needed:,}"
        cause = f"the file {fault}: it has {sizes}"
        raise source.error(cause, size_end - 1)
    bits = _unpack(source.data[start : start + needed], n)
    raw = source.raw_graph(range(1, n + 1), bits, stated_m=promised)
    find_weights(source, raw, start)
    return raw


def _unpack(triangle: bytes, n: int) -> Bits:
    """Return the graph of a lower triangle. The diagonal holds the loops of the text form."""
    cells = np.frombuffer(triangle.translate(_REVERSED_BITS), np.uint8)
    matrix = empty_matrix(n)
    rows = matrix.view(np.uint8)
    for top in range(0, n, 8):  # eight rows in turn have the same length
        group = rows[top : top + 8, : top // 8 + 1]
        group[:] = cells[triangle_bytes(top) :][: group.size].reshape(group.shape)
    v = np.arange(n)
    loops = np.flatnonzero(rows[v, v >> 3] >> (v & 7) & 1)
    rows[v, v >> 3] &= ((1 << (v & 7)) - 1).astype(np.uint8)
    mirror_lower_triangle(matrix)
    return Bits(matrix, loops)


def write(graph: Graph, stream: BinaryIO, comment: str, weights: Weights | None = None) -> None:
    head = preamble(graph, comment, weights)
    stream.write(b"%d\n" % len(head) + head)
    rows = graph.matrix().view(np.uint8)
    below_diagonal = ((1 << np.arange(8)) - 1).astype(np.uint8)
    for top in range(0, graph.n, 8):
        group = rows[top : top + 8, : top // 8 + 1].copy()
        group[:, -1] &= below_diagonal[: len(group)]
        stream.write(group.tobytes().translate(_REVERSED_BITS))
