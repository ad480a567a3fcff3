"""DIMACS text (`p edge N M`, `e U V`) and PACE (`p td N M`, `U V`)."""

import re
from typing import BinaryIO

from mcpls.formats.lines import write_pairs
from mcpls.formats.pairs import NUMBER, fields_of, parse_size, read_numbered
from mcpls.formats.scan import byte_classes
from mcpls.formats.source import Source
from mcpls.graph import Graph

_CLASSES = byte_classes(comments=b"c#%", edge_tags=b"ea", extra_tags=b"nvfdxw")
_SIZE_LINE = re.compile(rb"(?i)p([\s,;]+[a-z][^\s,;]*)?[\s,;]+[-+]?\d")
_COMMENTED_SIZE = re.compile(rb"(?i)[c#%]+\s*p\s+[a-z]+\s+(\d+)\s+(\d+)\s*$")
_TAGGED_EDGE = re.compile(rb"(?i)[ea][\s,;]+[-+]?\d+[\s,;]+[-+]?\d+")
_BARE_EDGE = re.compile(rb"\d+[\s,;]+\d+([\s,;]|$)")
_HEAD_LINES = 20  # other than comments


def recognise(source: Source) -> bool:
    others = 0
    has_comments = False
    for _, line in source.lines():
        # Below other rows, `p q 3` is a weighted edge between two names.
        is_size = _SIZE_LINE.match(line) and len(fields_of(line)) > (3 if others else 2)
        if is_size or _COMMENTED_SIZE.match(line):
            return True
        if _TAGGED_EDGE.match(line):
            return _all_tagged(source)
        if _BARE_EDGE.match(line):
            return has_comments and not others
        has_comments |= line[:2].lower().strip() == b"c"
        others += line[:1] not in b"cC#%"
        if others > _HEAD_LINES:
            break
    return False


def _all_tagged(source: Source) -> bool:
    """Tells `e 1 2` from a weighted edge between vertices that are named e and 1."""
    tags = {line[:2].lower() for _, line in Source("", source.data[:4096]).lines()}
    return all(tag[:1] in b"ceanvfdxwp#%" or tag[1:].strip() for tag in tags)


def parse(source: Source) -> Graph:
    size, start = find_size(source)
    return read_numbered(source, start, _CLASSES, size, tagged=True)


def find_size(source: Source) -> tuple[tuple[int, int] | None, int]:
    """The n and m of the size line, if there is one, and the offset of the edges."""
    commented = None
    for offset, line in source.lines():
        fields = fields_of(line)
        if fields and fields[0].lower() == b"p":
            return _parse_size_line(source, offset, fields), offset + len(line)
        if _TAGGED_EDGE.match(line) or _BARE_EDGE.match(line):
            return commented, offset
        if match := _COMMENTED_SIZE.match(line):
            commented = parse_size(source, offset, match[1], match[2])
    return commented, len(source.data)


def _parse_size_line(source: Source, offset: int, fields: list[bytes]) -> tuple[int, int]:
    if len(fields) > 1 and fields[1].lower() in (b"cnf", b"wcnf"):
        raise source.error("this is a SAT formula, not a graph", offset)
    counts = fields[1:] if len(fields) > 1 and NUMBER.fullmatch(fields[1]) else fields[2:]
    if len(counts) < 2:
        raise source.error(f"{source.quote(offset)} should read 'p edge VERTICES EDGES'", offset)
    return parse_size(source, offset, counts[0], counts[1])


def preamble(graph: Graph, comment: str, kind: str = "edge") -> bytes:
    lines = [f"c {line}\n" for line in comment.splitlines()]
    return "".join([*lines, f"p {kind} {graph.n} {graph.m}\n"]).encode()


def write(graph: Graph, stream: BinaryIO, comment: str) -> None:
    stream.write(preamble(graph, comment))
    write_pairs(graph, stream, tag=b"e ")


def write_pace(graph: Graph, stream: BinaryIO, comment: str) -> None:
    stream.write(preamble(graph, comment, "td"))
    write_pairs(graph, stream)
