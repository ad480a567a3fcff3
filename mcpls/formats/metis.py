"""METIS: a line `N M [FMT [NCON]]`, then for each vertex a line with its neighbours."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import BinaryIO

import numpy as np

from mcpls.errors import InputError
from mcpls.formats.pairs import NUMBER, fields_of, parse_id, parse_size, reconcile
from mcpls.formats.scan import (
    BLANK,
    COMMENT,
    LINE_END,
    byte_classes,
    class_at,
    leading_digits,
    read_number,
    skip_blanks,
    skip_line,
)
from mcpls.formats.source import Source
from mcpls.graph import Graph, from_edges
from mcpls.kernels.jit import Array, hot_kernel, inline
from mcpls.machine import require_memory

_CLASSES = byte_classes(comments=b"%#")
_SPACE = ord(" ")
_SAMPLE_LINES = 200
_SAMPLE_BYTES = 1 << 16


@dataclass
class _Header:
    n: int
    m: int
    vertex_values: int  # sizes and weights before the neighbours
    edge_weights: bool
    body: int


def recognise(source: Source) -> bool:
    """An edge list looks alike, so the lines must be ragged or add up exactly."""
    sample = Source("", source.data[:_SAMPLE_BYTES])
    rows = [fields_of(line) for _, line in islice(sample.uncommented_lines(), _SAMPLE_LINES)]
    if not rows or not 2 <= len(rows[0]) <= 4:
        return False
    numeric = [row for row in rows if all(field.isdigit() for field in row)]
    if not numeric or numeric[0] is not rows[0]:
        return False
    widths = {len(row) for row in numeric[1:]}
    if len(widths) >= 3 and max(widths) >= 4:
        return True
    with suppress(InputError):
        header = _read_header(source)
        if header.n + 2 * header.m <= len(source.data) + 1:
            trial = replace(source, allow_truncated=False, notices=[])
            arcs = _read_arcs(trial, header)
            return len(arcs) == 2 * header.m and arcs[:, 0].sum() == arcs[:, 1].sum()
    return False


def could_be(source: Source) -> bool:
    """Whether to trust the suffix: some people call an edge list .graph."""
    rows = [fields_of(line) for _, line in islice(source.lines(), _SAMPLE_LINES)]
    return len({len(row) for row in rows if row and row[0].isdigit()}) > 1


def parse(source: Source) -> Graph:
    header = _read_header(source)
    arcs = _read_arcs(source, header)
    if header.vertex_values or header.edge_weights:
        source.notices.append("ignored weights")
    first = 0 if len(arcs) and arcs.min() == -1 else 1
    if first == 0:
        arcs[:, 1] += 1
        if arcs[:, 1].max() == header.n:
            _read_arcs(source, header, lowest=1)
        source.notices.append("vertices are numbered from 0")
    loops = int(np.count_nonzero(arcs[:, 0] == arcs[:, 1]))
    graph = from_edges(header.n, arcs, range(first, first + header.n))
    listed = max(graph.m, (len(arcs) - loops + 1) // 2) + loops
    reconcile(source, graph, listed, loops, None)
    return graph


def _read_header(source: Source) -> _Header:
    offset, line = next(source.uncommented_lines(), (0, b""))
    fields = fields_of(line)
    flags = fields[2].zfill(3) if len(fields) > 2 else b"000"
    if not 2 <= len(fields) <= 4 or len(flags) != 3 or flags.strip(b"01"):
        raise source.error(f"{source.quote(offset)} should read 'VERTICES EDGES [FMT]'", offset)
    n, m = parse_size(source, offset, fields[0], fields[1])
    has_size, has_weights, edge_weights = (flag == ord("1") for flag in flags)
    weights = parse_id(source, fields[3], offset, "weight count") if len(fields) == 4 else 1
    end = offset + len(line)
    body = end + next((len(x) for x in (b"\r\r\n", b"\r\n") if source.data.startswith(x, end)), 1)
    return _Header(n, m, has_size + has_weights * weights, edge_weights, body)


def _read_arcs(source: Source, header: _Header, lowest: int = 0) -> Array:
    """Rows (vertex, neighbour - 1)."""
    text = np.frombuffer(source.data, np.uint8)
    layout = (header.vertex_values, header.edge_weights, lowest, header.n)
    arcs = np.empty((min(2 * header.m, len(text) // 2 + 1), 2), np.int32)
    at, vertices, count = _scan_lists(text, header.body, _CLASSES, *layout, arcs)
    if count > len(arcs):
        require_memory(8 * count, f"reading {count:,} neighbours")
        arcs = np.empty((count, 2), np.int32)
        _scan_lists(text, header.body, _CLASSES, *layout, arcs)
    rest = next(((o, x) for o, x in source.lines(at) if x[:1] not in b"%#\x1a"), None)
    if vertices < header.n and at < len(text):
        field = next(iter(fields_of(source.line_at(at))), b"")
        v = parse_id(source, field, at)
        if lowest <= v <= header.n:
            raise source.error(f"write vertex {v} in plain digits, not {source.quote(at)}", at)
        raise source.error(f"vertex {v} is out of range: the ids are 1 to {header.n}", at)
    if rest and NUMBER.fullmatch(rest[1].split()[0]):
        raise source.error(f"more lines than the {header.n} vertices of the header", rest[0])
    if rest:
        source.notices.append(f"ignored the text from line {source.line_number(rest[0])}")
    # Editors drop the empty lines of isolated vertices at the end; then no neighbour is missing.
    if count < 2 * header.m and (vertices < header.n or count != header.m):
        source.cut_short(f"{header.m:,} edges take {2 * header.m:,} entries, not {count:,}")
    return arcs[:count]


@inline
def _skip_field(text: Array, at: int, classes: Array) -> int:
    while not BLANK <= class_at(text, at, classes) <= LINE_END:
        at += 1
    return skip_blanks(text, at, classes)


@hot_kernel
def _scan_lists(
    text: Array,
    at: int,
    classes: Array,
    vertex_values: int,
    edge_weights: bool,
    lowest: int,
    n: int,
    arcs: Array,
) -> tuple[int, int, int]:
    """Returns where it stopped, and the numbers of vertices and arcs, kept or not, until there."""
    v = count = 0
    while v < n and at < len(text):
        at = skip_blanks(text, at, classes)
        if class_at(text, at, classes) != COMMENT:
            skipped = 0
            while skipped < vertex_values and class_at(text, at, classes) != LINE_END:
                at, skipped = _skip_field(text, at, classes), skipped + 1
            while not edge_weights and at + 8 < len(text) and count < len(arcs):
                u, length = leading_digits(text, at)  # the usual case: digits and one space
                if not (length and text[np.uint64(at + length)] == _SPACE and lowest <= u <= n):
                    break
                arcs[np.uint64(count), 0], arcs[np.uint64(count), 1] = v, u - 1
                at, count = at + length + 1, count + 1
            at = skip_blanks(text, at, classes)
            while class_at(text, at, classes) != LINE_END:
                u, end = read_number(text, at, classes)
                if not lowest <= u <= n:
                    return at, v, count
                if count < len(arcs):
                    arcs[np.uint64(count), 0], arcs[np.uint64(count), 1] = v, u - 1
                count += 1
                at = skip_blanks(text, end, classes)
                if edge_weights:
                    at = _skip_field(text, at, classes)
            v += 1
        at = skip_line(text, at)
    return at, v, count


def write(graph: Graph, stream: BinaryIO, comment: str) -> None:
    stream.write("".join(f"% {line}\n" for line in comment.splitlines()).encode())
    stream.write(b"%d %d\n" % (graph.n, graph.m))
    for v in range(graph.n):
        stream.write(" ".join(map(str, np.sort(graph.neighbours(v) + 1).tolist())).encode() + b"\n")
