"""Pajek.

networkx takes all that follows a heading of edges for edges, needs a line for every vertex, and
merges vertices of one label. So it gets one section at a time.
"""

import re
from collections.abc import Iterator
from typing import Any

import networkx as nx

from mcpls.formats.networkx_readers import convert, parsing, several_graphs
from mcpls.formats.source import Source
from mcpls.graph import Graph
from mcpls.machine import require_memory
from mcpls.text import decode, shorten

_BYTES_PER_VERTEX = 1000
_VERTEX_DATA = ("*network", "*partition", "*vector", "*permutation", "*cluster")


def parse(source: Source) -> Graph:
    sections = list(_sections(source))
    if (networks := sum(heading[0] == "*network" for _, heading, _ in sections)) > 1:
        raise several_graphs(source, networks)
    whole: Any = None
    names: list[str] = []
    with parsing(source, "Pajek"):
        for offset, heading, lines in sections:
            if heading[0] == "*vertices" and whole is None:
                names = _names(source, offset, heading, lines)
                whole = nx.empty_graph(map(str, range(1, len(names) + 1)), nx.MultiGraph)
            elif heading[0] not in ("*vertices", *_VERTEX_DATA):
                if whole is None:
                    break
                part = _edges(source, offset, heading[0], lines, len(names))
                if unknown := [node for node in part if node not in whole]:
                    cause = f"'{shorten(unknown[0])}' in this section is not among the vertices"
                    raise source.error(f"{cause} 1 to {len(names)}", offset)
                whole.add_edges_from(part.edges(data=True))
    if whole is None:
        raise source.error("a Pajek file lists its '*Vertices' first", 0)
    return convert(source, whole, names)


def _sections(source: Source) -> Iterator[tuple[int, list[str], list[str]]]:
    starts = [offset for offset, line in source.lines() if line.startswith(b"*")]
    for start, end in zip(starts, [*starts[1:], len(source.data)], strict=False):
        part = Source("", source.data[start:end])
        heading, *lines = (decode(line) for _, line in part.uncommented_lines())
        yield start, heading.lower().split(), lines


def _names(source: Source, offset: int, heading: list[str], lines: list[str]) -> list[str]:
    if len(heading) < 2 or not heading[1].isdecimal():
        raise source.error(f"{source.quote(offset)} should read '*Vertices N'", offset)
    n = int(heading[1])
    require_memory(_BYTES_PER_VERTEX * n, f"a graph of {n:,} vertices")
    # An apostrophe in a bare label would open a quote for networkx.
    lines = [re.sub(r"""^(\S+\s+)([^\s"]+)""", r'\1"\2"', line) for line in lines]
    labelled = [line for line in lines if len(line.split()) > 1]
    listed = nx.parse_pajek([f"*vertices {len(labelled)}", *labelled])
    by_id = {data["id"]: label for label, data in listed.nodes(data=True)}
    numbers = [str(v) for v in range(1, n + 1)]
    if not {line.split()[0] for line in lines} <= set(numbers):
        raise source.error(f"this section lists vertices other than 1 to {n}", offset)
    names = [by_id.get(number, number) for number in numbers]
    if len(by_id) == len(labelled) and len(set(names)) == n:
        return names
    source.notices.append("labels are repeated, so vertices go by their numbers")
    return numbers


def _edges(source: Source, offset: int, heading: str, lines: list[str], n: int) -> Any:
    if heading in ("*edgeslist", "*arcslist"):
        return nx.parse_adjlist(lines)
    if heading in ("*edges", "*arcs") and all(len(line.split()) > 1 for line in lines):
        return nx.parse_pajek(["*vertices 0", "*edges", *lines])
    if heading == "*matrix" and [len(line.split()) for line in lines] == [n] * n:
        cells = (
            (u, v, x) for u, line in enumerate(lines, 1) for v, x in enumerate(line.split(), 1)
        )
        return nx.parse_pajek(
            ["*vertices 0", "*edges", *(f"{u} {v} {x}" for u, v, x in cells if float(x))]
        )
    is_known = heading in ("*edges", "*arcs", "*matrix")
    fault = "has a row of the wrong length" if is_known else "is of an unknown kind"
    raise source.error(f"the section {source.quote(offset)} {fault}", offset)
