"""METIS: a line `N M [FMT [NCON]]`, then for each vertex a line with its neighbours."""

import re
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO, NamedTuple

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline
from mcpls.graph import MAX_VERTICES, Graph, from_edges
from mcpls.graph.weights import Exact, Weights
from mcpls.io.fields import NUMBER, fields_of
from mcpls.io.files.edge_lines import parse_size
from mcpls.io.files.scan import (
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
from mcpls.io.files.source import Source, is_comment, text_of
from mcpls.io.files.vertex_weights import offer_weights, parse_weight
from mcpls.io.raw import Pairs, RawGraph, lists_both_ways
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import plural

_CLASSES = byte_classes(comments=b"%#")
_LINE = re.compile(rb"([^\r\n]*)(?:\r\r\n|\r\n?|\n|\Z)")
_SPACE = ord(" ")
_AS_EDGES = "if each line is an edge, say --format edges"


@dataclass
class Header:
    """What the first line says about the others."""

    n: int
    m: int
    vertex_values: int  # how many sizes and weights stand before a vertex's neighbours
    weight_fields: range  # the positions of the weights among those
    edge_weights: bool  # whether a weight follows each neighbour
    body: int  # the offset of the first vertex's line


def parse(source: Source) -> RawGraph:
    """Read METIS for its suffix or `--format`. An edge may be listed at one end only."""
    header = read_header(source)
    ids, arcs, lines = _read_lists(source, header)
    if len(arcs) != 2 * header.m or arcs[:, 0].sum() != arcs[:, 1].sum():
        _check_edge_count(source, header, arcs, lines)
    return _raw_graph(source, header, ids, arcs)


def parse_if_exact(source: Source) -> RawGraph | None:
    """Return the graph if the text is METIS with counts that fit exactly, and else None."""
    try:
        header = read_header(source)
        if header.n + header.m > len(source.data) + 1:
            return None
        ids, arcs, lines = _read_lists(source, header)
    except InputError:
        return None
    width = 0 if header.vertex_values else _common_width(arcs)  # of rows that could be edges
    is_mirrored = lists_both_ways(arcs) if width else arcs[:, 0].sum() == arcs[:, 1].sum()
    if len(arcs) != 2 * header.m or not is_mirrored:
        has_all_lines = lines >= header.n - 1
        if width or not has_all_lines or header.m not in _edge_counts(header, arcs):
            return None
    if not header.m and lines < header.n - 1:  # as the single edge `3 0`
        return None
    if width == 2 and not header.edge_weights:
        raise source.error(
            "this could be METIS (--format metis) or edges below their counts (--header); "
            "say which",
            header.body - 1,
        )
    return _raw_graph(source, header, ids, arcs)


def _common_width(arcs: Array) -> int:
    """Return the length that all lists have, but for empty ones at the end, or else 0."""
    lists = int(arcs[-1, 0]) + 1 if len(arcs) else 1
    width = len(arcs) // lists
    is_even = width and len(arcs) == width * lists
    return (
        width if is_even and (np.arange(lists) == arcs[:, 0].reshape(lists, width).T).all() else 0
    )


def _read_lists(source: Source, header: Header) -> tuple[range, Array, int]:
    """Return the ids, a row (vertex, neighbour) for each neighbour, and the number of lines."""
    arcs, lines = _read_arcs(source, header)
    first = 0 if len(arcs) and arcs.min() == -1 else 1
    if first == 0:
        arcs[:, 1] += 1
        if arcs[:, 1].max() == header.n:
            _read_arcs(source, header, lowest=1)  # 0 and N both occur; this refuses the 0
    return range(first, first + header.n), arcs, lines


def _edge_counts(header: Header, arcs: Array) -> range:
    """Return the numbers of distinct edges, from that without loops to that with them."""
    m = from_edges(header.n, arcs).m
    return range(m, m + int(np.count_nonzero(arcs[:, 0] == arcs[:, 1])) + 1)


def _check_edge_count(source: Source, header: Header, arcs: Array, lines: int) -> None:
    """Refuse lists that do not hold the stated edges. The header may count each of them twice."""
    counts = _edge_counts(header, arcs)
    m = counts[0]
    # Editors drop the empty lines of isolated vertices at the end; then the lists still agree.
    is_whole = lines >= header.n - 1 or len(arcs) == header.m or lists_both_ways(arcs)
    if is_whole and (header.m in counts or len(arcs) == header.m == m + counts[-1]):
        return
    cause = (
        f"the header promises {plural(header.n, 'vertex')} and {plural(header.m, 'edge')}, but "
        f"{plural(lines, 'line')} hold {plural(m, 'edge')}"
    )
    if m <= header.m:
        source.cut_short(cause)
    elif not lists_both_ways(arcs):
        raise source.error(f"{cause}; {_AS_EDGES}", header.body - 1)


def _raw_graph(source: Source, header: Header, ids: range, arcs: Array) -> RawGraph:
    pairs = Pairs(arcs, are_lists=True)
    if header.edge_weights:
        source.note_values()
        pairs.read_values = partial(_edge_weights, source, header, len(arcs))
    raw = source.raw_graph(ids, pairs)
    if header.weight_fields:
        offer_weights(raw, partial(_vertex_weights, source, header))
    return raw


def read_header(source: Source) -> Header:
    """Parse the first line. FMT has three flags: vertex sizes, vertex weights, edge weights."""
    offset, line = next(source.uncommented_lines(), (0, b""))
    fields = fields_of(line)
    flags = fields[2].zfill(3) if len(fields) > 2 else b"000"
    if not 2 <= len(fields) <= 4 or len(flags) != 3 or flags.strip(b"01"):
        raise source.error(
            f"{source.quote(offset)} should read 'VERTICES EDGES [FMT]'; {_AS_EDGES}", offset
        )
    n, m = parse_size(source, offset, fields[0], fields[1])
    has_size, has_weights, edge_weights = (flag == ord("1") for flag in flags)
    weights = source.whole_number(fields[3], offset, "weight count") if len(fields) == 4 else 1
    end = offset + len(line)
    line_end = next((x for x in (b"\r\r\n", b"\r\n") if source.data.startswith(x, end)), b"\n")
    body = end + len(line_end)
    first_weight = 1 if has_size else 0
    values = first_weight + max(1, weights) if has_weights else first_weight
    return Header(
        n=n,
        m=m,
        vertex_values=values,
        weight_fields=range(first_weight, values),
        edge_weights=edge_weights,
        body=body,
    )


class _Layout(NamedTuple):
    """What `_scan_lists` may find. It takes these fields as arguments, in this order."""

    vertex_values: int = 0
    edge_weights: bool = False
    lowest: int = 0  # the smallest id
    n: int = MAX_VERTICES  # the largest id, and the most lines


def _scan(text: Array, start: int, layout: _Layout, room: int) -> tuple[Array, int, int]:
    """Read lists of numbers from offset `start` on, with `room` for so many at the first try.

    Return a row (line, number - 1) for each, the count of lines, and the offset where they end.
    """
    arcs = np.empty((room, 2), np.int32)
    at, lines, count = _scan_lists(text, start, _CLASSES, *layout, arcs)
    if count > room:
        require_memory(8 * count, f"reading {count:,} neighbours")
        return _scan(text, start, layout, count)
    return arcs[:count], lines, at


def scan_rows(data: bytes, start: int) -> tuple[Array, Array, Array, int]:
    """Read lines of whole numbers, leaving out empty ones.

    Returns the first number of each, their counts of numbers, rows (position of the line, number)
    for all further numbers, and the offset at which such lines end.
    """
    text = np.frombuffer(data, np.uint8)
    cells, _, at = _scan(text, start, _Layout(), room=(len(data) - start) // 3)
    cells[:, 1] += 1
    firsts = np.flatnonzero(np.diff(cells[:, 0], prepend=-1))
    widths = np.diff(firsts, append=len(cells))
    cells[:, 0] = np.repeat(np.arange(len(firsts), dtype=np.int32), widths)
    # Rows are deleted far sooner if each is seen as one 64-bit number.
    further = np.delete(cells.view(np.int64), firsts).view(np.int32).reshape(-1, 2)
    return cells[firsts, 1], widths, further, at


def _read_arcs(source: Source, header: Header, lowest: int = 0) -> tuple[Array, int]:
    """Return a row (vertex, neighbour - 1) for each neighbour, and the number of lines.

    A neighbour below `lowest` or above N is refused.
    """
    text = np.frombuffer(source.data, np.uint8)
    layout = _Layout(header.vertex_values, header.edge_weights, lowest, header.n)
    arcs, lines, at = _scan(text, header.body, layout, min(2 * header.m, len(text) // 2 + 1))
    if lines < header.n and at < len(text):
        field = next(iter(fields_of(source.line_at(at))), b"")
        v = source.whole_number(field, at)
        if lowest <= v <= header.n:
            raise source.error(f"write vertex {v} in plain digits, not {source.quote(at)}", at)
        raise source.error(
            f"vertex {v} is out of range: the ids are 1 to {header.n}; {_AS_EDGES}", at
        )
    for offset, line in source.uncommented_lines(at):
        if any(map(NUMBER.fullmatch, fields_of(line)[:1])):
            cause = f"more lines than the header's {plural(header.n, 'vertex')}; {_AS_EDGES}"
            raise source.error(cause, offset)
    return arcs, lines


def _vertex_weights(source: Source, header: Header) -> Weights:
    count = len(header.weight_fields)
    if count > 1:
        cause = f"each vertex has {count} weights; give the one to use in a table (--weights)"
        raise source.error(cause, header.body - 1)
    values: list[Exact] = []
    offset, place = header.body, header.weight_fields[0]
    for line in _LINE.finditer(source.data, header.body):
        if len(values) < header.n and not is_comment(line[1].lstrip() or b" "):
            offset, fields = line.start(), fields_of(line[1][:200])
            values.append(
                parse_weight(source, text_of(b"".join(fields[place : place + 1])), offset)
            )
    if len(values) < header.n:
        raise source.error(f"the weights end after {plural(len(values), 'vertex')}", offset)
    return Weights.of(values)


def _edge_weights(source: Source, header: Header, count: int) -> Array:
    """Return the weight behind each of the `count` neighbours, in the order of the file."""
    weights = []
    for offset, line in source.uncommented_lines(header.body):
        fields = text_of(line).replace(",", " ").split()[header.vertex_values :]
        if NUMBER.match(line):
            if len(fields) % 2:  # the last weight is missing
                fields.append("")
            weights += [source.value(field, offset) for field in fields[1::2]]
    if len(weights) != count:
        raise source.error("neighbours and weights must be plain numbers", header.body)
    return np.array(weights)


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
    """Fill `arcs` with rows (line, number - 1), from offset `at` up to anything unexpected.

    Return the offset at which it stopped, the count of lines, and the count of numbers, which
    includes those for which `arcs` had no room.
    """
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


def write(graph: Graph, stream: BinaryIO, comment: str, weights: Weights | None = None) -> None:
    stream.write("".join(f"% {line}\n" for line in comment.splitlines()).encode())
    stream.write(b"%d %d%b\n" % (graph.n, graph.m, b" 10" if weights else b""))
    texts = weights.texts() if weights else []
    for v in range(graph.n):
        fields = [*texts[v : v + 1], *map(str, np.sort(graph.neighbours(v) + 1).tolist())]
        stream.write(" ".join(fields).encode() + b"\n")
