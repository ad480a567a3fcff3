"""Edge lists whose ids are numbers, with or without gaps."""

import re
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from mcpls.formats import named_edges
from mcpls.formats.columns import (
    TITLE_LINES,
    Layout,
    find_layout,
    is_comment,
    reject_grouped_digits,
)
from mcpls.formats.lines import write_pairs
from mcpls.formats.pairs import NUMBER, NotAnId, fields_of, read_pairs, reconcile
from mcpls.formats.renumber import close_gaps
from mcpls.formats.scan import byte_classes
from mcpls.formats.source import Source
from mcpls.graph import Graph, from_edges
from mcpls.kernels.jit import Array

_CLASSES = byte_classes(comments=b"#%")
_SNAP_SIZE = re.compile(rb"(?im)^#\s*nodes:\s*\d+\s+edges:\s*(\d{1,18})")


def parse(source: Source, may_have_size_line: bool = False) -> Graph:
    """An edge list of numbers or of names, whichever it is."""
    layout = find_layout(source)
    start = _first_numbers(source, layout)
    if start is None or layout.id_columns != (0, 1):
        return named_edges.parse(source)
    try:
        return _parse_numbers(source, layout, start, may_have_size_line and not layout.body)
    except NotAnId as error:
        if not named_edges.has_many_names(source, start):
            raise NotAnId(f"{error} (if the ids are names, use --format names)") from None
    source.notices.clear()
    return named_edges.parse(source)


def has_numbers(source: Source) -> bool:
    return _first_numbers(replace(source, notices=[]), find_layout(source)) is not None


def _first_numbers(source: Source, layout: Layout) -> int | None:
    """The offset of the first row of numbers, if only a title and a header row come before it."""
    above: list[tuple[int, list[bytes]]] = []
    for offset, line in source.lines(layout.body):
        fields = fields_of(line)
        if not fields or is_comment(line.lstrip(b'"')):
            continue
        if all(map(NUMBER.fullmatch, fields[:2])):
            alike = [row for _, row in above if len(row) == len(fields)]
            if len(alike) > 1 or any(NUMBER.fullmatch(f) for row in alike for f in row[:2]):
                return None
            if above:
                source.notices.append(f"took {source.quote(above[-1][0])} for a header")
            return offset
        above.append((offset, fields))
        if len(above) > TITLE_LINES:
            break
    return None


def _parse_numbers(source: Source, layout: Layout, start: int, may_have_size_line: bool) -> Graph:
    reject_grouped_digits(source, start, layout.delimiter)
    pairs = read_pairs(source, start, _CLASSES)
    ends = pairs.ends
    if not len(ends):
        raise source.error("found no edge", 0)
    if may_have_size_line and _starts_with_size(ends):
        n, m = ends[0].tolist()
        source.notices.append(
            f"took '{n} {m}' for a size line; --format edges takes it for an edge"
        )
        first = min(1, int(ends[1:].min()))
        graph = from_edges(n, ends[1:] - first, range(first, first + n))
        reconcile(source, graph, m, pairs.loops - (n == m), m)
        return graph
    labels = close_gaps(ends)
    graph = from_edges(len(labels), ends, labels)
    promised = _SNAP_SIZE.search(source.data, 0, start)
    reconcile(source, graph, len(ends), pairs.loops, int(promised[1]) if promised else None)
    return graph


def _starts_with_size(ends: Array) -> bool:
    """Whether the first row is `n m`: it fits the rest exactly, and hardly by chance."""
    (n, m), rest = ends[0].tolist(), ends[1:]
    if m != len(rest) or not m or rest.max() - min(1, rest.min()) >= n:
        return False
    return m > rest.max() or (m > 8 and not np.array_equal(rest[0], ends[0] - 1))


def write(graph: Graph, stream: BinaryIO, comment: str) -> None:
    stream.write("".join(f"# {line}\n" for line in comment.splitlines()).encode())
    write_pairs(graph, stream)
