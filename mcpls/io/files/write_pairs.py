"""Writing one line for each edge, with vertices numbered from 1."""

from typing import BinaryIO

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.graph import Graph

_SPACE, _LF, _ZERO = b" \n0"


def write_pairs(graph: Graph, stream: BinaryIO, tag: bytes = b"", lower: bool = False) -> None:
    """Write a line `U V` behind `tag` for each edge. With `lower`, the larger end is first."""
    longest = len(tag) + 2 * len(str(graph.n)) + 2
    for edges in graph.edge_blocks():
        text = np.empty(longest * len(edges), np.uint8)
        ids = np.ascontiguousarray(edges[:, ::-1] if lower else edges, np.int64) + 1
        stream.write(text[: _format_lines(ids, np.frombuffer(tag, np.uint8), text)].data)


@inline
def _put_number(number: int, then: int, text: Array, at: int) -> int:
    """Write the digits of `number` and the byte `then` at `at`, and return the next position."""
    end, rest = at + 1, number // 10
    while rest:
        end, rest = end + 1, rest // 10
    for place in range(end - 1, at - 1, -1):
        text[place] = _ZERO + number % 10
        number //= 10
    text[end] = then
    return end + 1


@hot_kernel
def _format_lines(ids: Array, tag: Array, text: Array) -> int:
    """Write a line for each row of `ids` into `text`, and return the length of them all."""
    at = 0
    for i in range(len(ids)):
        for byte in tag:
            text[at] = byte
            at += 1
        at = _put_number(ids[i, 0], _SPACE, text, at)
        at = _put_number(ids[i, 1], _LF, text, at)
    return at
