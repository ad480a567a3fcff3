"""Pajek's networks, also those of two modes and the one in a project file (`.paj`).

networkx takes all that follows a heading of edges for edges, needs a line for every vertex, and
merges vertices of one label. So it parses only the labels.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import networkx as nx

from mcpls.io.fields import value_of
from mcpls.io.files.attributed import convert, parsing, several_graphs
from mcpls.io.files.source import Source, text_of
from mcpls.io.raw import RawGraph
from mcpls.support.machine import require_memory
from mcpls.support.text import shorten

_BYTES_PER_VERTEX = 1000
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_Edge = tuple[int, str, str, dict[str, Any]]  # the offset of its line, its ends and its data


class _Section(NamedTuple):
    offset: int
    heading: list[str]  # its words, in lower case
    lines: list[tuple[int, str]]  # each with its offset


def parse(source: Source) -> RawGraph:
    """Read the vertices by their labels, if all differ. An edge without a weight weighs 1."""
    sections = list(_network_sections(source))
    networks = sum(section.heading[0] == "*vertices" for section in sections)
    if networks > 1:
        raise several_graphs(source, networks)
    if not sections or sections[0].heading[0] != "*vertices":
        raise source.error("a Pajek network lists its '*Vertices' first", 0)
    with parsing(source, "Pajek"):
        names = _names(source, sections[0])
        parsed = nx.empty_graph(map(str, range(1, len(names) + 1)), nx.MultiGraph)
        for section in sections[1:]:
            for offset, u, v, data in _edges(source, section, sections[0]):
                unknown = [end for end in (u, v) if end not in parsed]
                if unknown:
                    raise source.error(
                        f"'{shorten(unknown[0])}' in this section, on line "
                        f"{source.line_number(offset)}, is no vertex from 1 to {len(names)}",
                        section.offset,
                    )
                parsed.add_edge(u, v, **data)
    return convert(source, parsed, names, has_unit_weights=True)


def _network_sections(source: Source) -> Iterator[_Section]:
    """Yield the sections of networks. A project's other objects list '*Vertices' of their own."""
    starts = [offset for offset, line in source.lines() if line.startswith(b"*")]
    previous = ""
    for start, end in zip(starts, [*starts[1:], len(source.data)], strict=False):
        part = Source("", source.data[start:end])
        first, *lines = ((start + at, text_of(line)) for at, line in part.uncommented_lines())
        heading = first[1].lower().split()
        is_foreign = heading[0] == "*vertices" and previous in _OTHER_OBJECTS
        if heading[0] not in ("*network", *_OTHER_OBJECTS) and not is_foreign:
            yield _Section(start, heading, lines)
        previous = heading[0]


def _names(source: Source, vertices: _Section) -> list[str]:
    """Return the label of each vertex, or its number if it has none or if labels repeat."""
    offset, heading, _ = vertices
    if len(heading) < 2 or not heading[1].isdecimal():
        raise source.error(f"{source.quote(offset)} should read '*Vertices N'", offset)
    n = int(heading[1])
    require_memory(_BYTES_PER_VERTEX * n, f"a graph of {n:,} vertices")
    # An apostrophe in a bare label would open a quote for networkx.
    lines = [re.sub(r"""^(\S+\s+)([^\s"]+)""", r'\1"\2"', line) for _, line in vertices.lines]
    labelled = [line for line in lines if len(line.split()) > 1]
    listed = nx.parse_pajek([f"*vertices {len(labelled)}", *labelled])
    by_id = {data["id"]: label for label, data in listed.nodes(data=True)}
    numbers = [str(v) for v in range(1, n + 1)]
    if not {line.split()[0] for line in lines} <= set(numbers):
        raise source.error(f"this section lists vertices other than 1 to {n}", offset)
    names = [by_id.get(number, number) for number in numbers]
    if len(by_id) == len(labelled) and len(set(names)) == n:
        return names
    return numbers


def _edges(source: Source, section: _Section, vertices: _Section) -> Iterator[_Edge]:
    """Yield the edges of a section, which lists pairs, neighbours or the rows of a matrix."""
    kind = section.heading[0]
    if kind == "*matrix":
        yield from _matrix_edges(source, section, vertices)
        return
    if kind not in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
        cause = f"the section {source.quote(section.offset)} is of an unknown kind"
        raise source.error(cause, section.offset)
    for offset, line in section.lines:
        first, *rest = (word.strip("\"'") for word in line.partition("#")[0].split())
        if kind.endswith("list"):
            yield from ((offset, first, other, {}) for other in rest)
        elif not rest:
            raise source.error(f"half a line: {source.quote(offset)} lacks a vertex", offset)
        elif len(rest) > 1 and value_of(rest[1]) is not None:
            yield offset, first, rest[0], {"weight": value_of(rest[1])}
        elif len(rest) > 1 and source.options.has_range and not rest[1].isalpha():
            raise source.error(f"'{shorten(rest[1])}' is no plain number", offset)
        else:  # what follows the ends is the edge's style, such as `c Blue`
            yield offset, first, rest[0], {}


def _matrix_edges(source: Source, matrix: _Section, vertices: _Section) -> Iterator[_Edge]:
    """Yield the cells that are not zero.

    Below `*Vertices N K`, the rows may be the first K vertices, and the columns the others.
    """
    n = int(vertices.heading[1])
    first_mode = "".join(vertices.heading[2:3])
    is_two_mode = first_mode.isdecimal() and len(matrix.lines) != n
    height = int(first_mode) if is_two_mode else n
    left = height if is_two_mode else 0
    if [len(line.split()) for _, line in matrix.lines] != [n - left] * height:
        cause = f"this matrix should have {height:,} rows of {n - left:,} numbers"
        raise source.error(cause, matrix.offset)
    for u, (offset, line) in enumerate(matrix.lines, 1):
        for v, cell in enumerate(line.split(), left + 1):
            weight = source.value(cell, offset)
            if weight:
                yield offset, str(u), str(v), {"weight": weight}
