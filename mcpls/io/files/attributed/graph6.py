"""The formats graph6 and sparse6 of nauty, which hold a graph in one line of letters."""

import re

import networkx as nx

from mcpls.io.files.attributed import convert, parsing, several_graphs
from mcpls.io.files.source import Source
from mcpls.io.raw import RawGraph
from mcpls.support.machine import require_memory

_BYTES_PER_VERTEX, _BYTES_PER_EDGE = 600, 500


def parse(source: Source) -> RawGraph:
    lines = re.sub(rb">>(graph|sparse)6<<", b"", source.data).split()
    if len(lines) > 1:
        raise several_graphs(source, len(lines))
    with parsing(source, "graph6"):
        is_sparse, digits = lines[0][:1] == b":", lines[0].removeprefix(b":")
        if not re.fullmatch(rb"[?-~]+", digits):
            raise ValueError("it holds characters other than ? to ~")
        n = nx.readwrite.graph6.data_to_n([byte - 63 for byte in digits[:8]])[0]
        edges = len(digits) if is_sparse else 6 * (len(digits) - digits.count(b"?"))
        require_memory(_BYTES_PER_VERTEX * n + _BYTES_PER_EDGE * edges, f"{n:,} vertices")
        parsed = nx.from_sparse6_bytes(lines[0]) if is_sparse else nx.from_graph6_bytes(lines[0])
    return convert(source, parsed)
