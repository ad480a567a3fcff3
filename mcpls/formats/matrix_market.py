"""Matrix Market coordinate files. Every entry is an edge, whatever its value or direction."""

import re
from typing import BinaryIO

from mcpls.formats.lines import write_pairs
from mcpls.formats.pairs import NUMBER, fields_of, parse_size, read_numbered
from mcpls.formats.scan import byte_classes
from mcpls.formats.source import Source
from mcpls.graph import Graph

_CLASSES = byte_classes(comments=b"%#")
_BANNER = re.compile(rb"(?i)\s*%*\s*matrixmarket[^\r\n]*")
_COMMENTED_SIZE = re.compile(rb"[%#]+\s*(\d+)\s+\1\s+(\d+)\s*$")


def recognise(source: Source) -> bool:
    """By the banner, or else by a line `n n m` above entries without values."""
    if _BANNER.match(source.data):
        return True
    rows = (fields_of(line) for _, line in source.uncommented_lines())
    first, second = next(rows, []), next(rows, [])
    is_size = len(first) == 3 and first[0] == first[1] and all(f.isdigit() for f in first)
    return is_size and len(second) == 2


def parse(source: Source) -> Graph:
    banner = _BANNER.match(source.data)
    kinds = banner[0].lower().split() if banner else []
    if b"array" in kinds:
        raise source.error("a dense 'array' matrix is not read; save it as 'coordinate'", 0)
    size = None
    for offset, line in source.lines(banner.end() if banner else 0):
        fields = fields_of(line)
        if commented := _COMMENTED_SIZE.match(line):
            size = parse_size(source, offset, commented[1], commented[2])
        elif fields and NUMBER.fullmatch(fields[0]):
            if len(fields) == 3 and fields[0] == fields[1]:
                size = parse_size(source, offset, fields[0], fields[2])
                offset += len(line)
            elif len(fields) == 3 and size is None and _is_size_line(source, offset, fields):
                shape = b" x ".join(fields[:2]).decode(errors="replace")
                raise source.error(f"a matrix of {shape} is not square, so not a graph", offset)
            return read_numbered(source, offset, _CLASSES, size)
    return read_numbered(source, len(source.data), _CLASSES, size)


def _is_size_line(source: Source, offset: int, fields: list[bytes]) -> bool:
    """Tells `rows columns entries` from a first entry with a value."""
    below = [line for _, line in source.uncommented_lines(offset)][1:]
    return fields[2] == b"%d" % len(below) or not below or len(fields_of(below[0])) == 2


def write(graph: Graph, stream: BinaryIO, comment: str) -> None:
    head = ["%%MatrixMarket matrix coordinate pattern symmetric"]
    head += [f"% {line}" for line in comment.splitlines()]
    stream.write("\n".join([*head, f"{graph.n} {graph.n} {graph.m}\n"]).encode())
    write_pairs(graph, stream, lower=True)
