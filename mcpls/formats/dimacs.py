"""DIMACS text (`p edge N M`, `e U V`) and PACE (`p td N M`, `U V`).

The letter that starts a line is its *tag*. The line with the tag `p` is the *size line*.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import BinaryIO

from mcpls.compiling.jit import Array
from mcpls.formats.build import build
from mcpls.formats.fields import NUMBER, fields_of
from mcpls.formats.lines import write_pairs
from mcpls.formats.pairs import IGNORED_VALUES, Dialect, parse_size, read_numbered
from mcpls.formats.source import Source
from mcpls.formats.vertex_weights import Entry, by_id, offer_weights
from mcpls.graph import Graph, Labels
from mcpls.graph.weights import Weights
from mcpls.support.text import decode

_EDGE_TAGS = b"ea"  # the first letters of lines with an edge or an arc
_EXTRA_TAGS = b"nvfdxw"  # `n` and `v` give weights; the other lines hold nothing that mcpls uses
_NOT_GRAPHS = {
    **dict.fromkeys([b"cnf", b"wcnf"], "a SAT formula"),
    **dict.fromkeys([b"hs", b"htd"], "a hypergraph"),
}
_SIZE_LINE = re.compile(rb"(?i)p([\s,;]+[a-z][^\s,;]*)?[\s,;]+[-+]?\d")
_COMMENTED_SIZE = re.compile(rb"(?i)[c#%]+\s*p\s+[a-z]+\s+(\d+)\s+(\d+)\s*$")
# Words and two counts, such as `n e 7 14`. Lines that DIMACS gives a meaning are excluded.
_OTHER_SIZE_LINE = re.compile(
    rb"(?i)(?![cp]\s|[eanvfdxw]\s+\d)((?:[a-z#]+\s+){1,3})(\d{1,18})\s+(\d{1,18})\s*"
)
_LETTER_AND_EDGE = re.compile(rb"(?i)(?![c%b])([a-z])\s+\d+\s+\d+\s*" % _EXTRA_TAGS)
_TAGGED_EDGE = re.compile(rb"(?i)[ea][\s,;]+[-+]?\d+[\s,;]+[-+]?\d+")
_BARE_EDGE = re.compile(rb"\d+[\s,;]+\d+([\s,;]|$)")
_TAG = re.compile(rb"[cpnvfdxw]|[ea]\d*")
_FIRST_EDGE = re.compile(rb"(?i)[\r\n][ea][ \t]")
_HEAD_LINES = 20  # the most lines, comments aside, above the size line or the first edge


def recognise(source: Source) -> bool:
    """Tell whether the file starts with a size line, a tagged edge, or `c` lines and an edge."""
    is_told_table = source.options.columns or source.options.header is not None
    if not is_told_table and _other_size_line(source):
        return True
    others = 0
    has_comments = False
    for offset, line in source.lines():
        # Below other rows or above names, `p q 3` is a weighted edge between two names.
        is_size = _SIZE_LINE.match(line) and (
            len(fields_of(line)) > 3 or (not others and _is_above_edges(source, offset + len(line)))
        )
        if is_size or _COMMENTED_SIZE.match(line):
            return True
        if _TAGGED_EDGE.match(line):
            return _all_tagged(source)
        if _BARE_EDGE.match(line):
            return has_comments and not others
        has_comments |= line[:2].lower().strip() == b"c"
        if line[:1] not in b"cC#%":
            others += 1
        if others > _HEAD_LINES:
            break
    return False


def _other_size_line(source: Source) -> tuple[tuple[int, int], int] | None:
    """Return what `find_size` does, for a first line that has other words than `p edge`.

    Such a line counts only if its edges follow, once or in both directions, all with one tag.
    """
    lines = source.uncommented_lines()
    offset, first = next(lines, (0, b""))
    size = _OTHER_SIZE_LINE.fullmatch(first)
    edge = _LETTER_AND_EDGE.fullmatch(next(lines, (0, b""))[1]) if size else None
    if not size or not edge or size[1].strip() == edge[1]:
        return None
    start = offset + len(first)
    tagged = re.compile(rb"[\r\n][ \t]*%b[ \t]" % edge[1]).finditer(source.data, start)
    m = int(size[3])
    if m < 2 or sum(1 for _ in tagged) not in (m, 2 * m):
        return None
    return parse_size(source, offset, size[2], size[3]), start


def _is_above_edges(source: Source, start: int) -> bool:
    """Tell whether the next line from `start` on, if there is one, is data with numeric ids."""
    line = next((x for _, x in source.uncommented_lines(start) if x[:1] not in b"cC"), None)
    return line is None or bool(re.match(rb"(?i)([eanvfdxw][\s,;]+)?\d", line))


def _all_tagged(source: Source) -> bool:
    """Tell whether all rows at the top have tags of DIMACS.

    If they do not, `e 1 2` is a weighted edge between vertices that are named e and 1.
    """
    for _, line in Source("", source.data[:4096]).uncommented_lines():
        tag, *rest = fields_of(line.lower()) or [b"c"]
        is_row = len(tag) == 1 or any(map(NUMBER.fullmatch, rest[:1]))
        if (is_row and not _TAG.fullmatch(tag)) or line[:1] in b",;":
            return False
    return True


def parse(source: Source) -> Graph:
    """Read the vertices 1 to N, or 0 to N - 1 if a 0 occurs."""
    other = _other_size_line(source)
    size, start = other or find_size(source)
    if other:
        source.notices.append("took the first line for a size line, as if it began 'p edge'")
    dialect = Dialect(comments=b"c#%", edge_tags=_edge_tags(source, start), extra_tags=_EXTRA_TAGS)
    has_range = source.options.has_range
    labels, pairs = read_numbered(source, start, dialect, size, offsets=has_range)
    values = _edge_values(source, pairs.offsets) if has_range else None
    graph = build(source, labels, pairs.ends, size[1] if size else None, values)
    header_end = 0 if other else start  # a size line such as `n e 7 14` is no weight
    has_weights = find_weights(source, graph, len(source.data) if pairs.has_extras else header_end)
    if pairs.has_extras and not has_range and (not has_weights or _has_edge_values(source)):
        source.notices.append(IGNORED_VALUES)
    return graph


def _has_edge_values(source: Source) -> bool:
    """Tell whether the first tagged edge has a field behind its two ends."""
    first = _FIRST_EDGE.search(source.data)
    return bool(first and len(fields_of(source.line_at(first.end()))) > 2)


def find_weights(source: Source, graph: Graph, end: int) -> bool:
    """Offer `graph` the vertex weights before offset `end`, and tell whether there are any.

    They are lines `n ID WEIGHT`. Some writers use the tag `v`, which is also that of coordinates,
    so it counts only with exactly two fields.
    """
    text = source.data[:end]
    for tag in (rb"[nN]", rb"[vV](?=[ \t]+\S+[ \t]+\S+[ \t]*[\r\n])"):
        lines = re.compile(rb"""(?<![^\r\n])[ \t"']*%b[ \t,;|"']([^\r\n]*)""" % tag)
        if lines.search(text):
            read = partial(_read_weights, Source(source.name, text), lines, graph.labels)
            offer_weights(source, graph, read)
            return True
    return False


def _read_weights(source: Source, lines: re.Pattern[bytes], labels: Labels) -> Weights:
    """Return the weights in the matches of `lines`. A vertex without one weighs 1."""

    def entries() -> Iterator[Entry]:
        for line in lines.finditer(source.data):
            fields = fields_of(line[1].partition(b"#")[0])
            if len(fields) != 2:
                cause = f"{source.quote(line.start())} should read 'n VERTEX WEIGHT'"
                raise source.error(cause, line.start())
            yield line.start(), decode(fields[0]), decode(fields[1])

    return Weights.of([1 if x is None else x for x in by_id(source, labels, entries())])


def _edge_tags(source: Source, start: int) -> bytes:
    """Return the tags that mark an edge: the usual ones, and any other that the first edge has."""
    for _, line in islice(source.uncommented_lines(start), 10_000):
        tag = line[:1].lower()
        if tag not in b"c" + _EXTRA_TAGS:
            is_own = re.match(rb"(?i)[a-z][\s,;]+\d+[\s,;]+\d", line) and tag not in _EDGE_TAGS
            return _EDGE_TAGS + tag if is_own else _EDGE_TAGS
    return _EDGE_TAGS


def _edge_values(source: Source, offsets: Array) -> Array:
    """Return the number behind the two ends on each of the lines at `offsets`."""
    from mcpls.formats.values import read_column

    is_tagged = len(offsets) > 0 and source.line_at(offsets[0]).lstrip()[:1].isalpha()
    return read_column(source, offsets, " ", column=3 if is_tagged else 2)


def find_size(source: Source) -> tuple[tuple[int, int] | None, int]:
    """Return (n, m) from the size line, or None without one, and the offset of the edges."""
    commented = None
    for offset, line in source.lines():
        fields = fields_of(line)
        if fields and fields[0].lower() == b"p":
            return _parse_size_line(source, offset, fields), offset + len(line)
        if _TAGGED_EDGE.match(line) or _BARE_EDGE.match(line):
            return commented, offset
        match = _COMMENTED_SIZE.match(line)
        if match:
            commented = parse_size(source, offset, match[1], match[2])
    return commented, len(source.data)


def _parse_size_line(source: Source, offset: int, fields: list[bytes]) -> tuple[int, int]:
    kind = _NOT_GRAPHS.get(fields[1].lower()) if len(fields) > 1 else None
    if kind:
        raise source.error(f"this is {kind}, not a graph", offset)
    counts = fields[1:] if len(fields) > 1 and NUMBER.fullmatch(fields[1]) else fields[2:]
    if len(counts) < 2:
        raise source.error(f"{source.quote(offset)} should read 'p edge VERTICES EDGES'", offset)
    return parse_size(source, offset, counts[0], counts[1])


def preamble(graph: Graph, comment: str, weights: Weights | None, kind: str = "edge") -> bytes:
    """Return the lines above the edges: the comment, the size line and any weights."""
    lines = [f"c {line}\n" for line in comment.splitlines()]
    lines.append(f"p {kind} {graph.n} {graph.m}\n")
    lines += (f"n {v} {text}\n" for v, text in enumerate(weights.texts() if weights else (), 1))
    return "".join(lines).encode()


def write(graph: Graph, stream: BinaryIO, comment: str, weights: Weights | None = None) -> None:
    stream.write(preamble(graph, comment, weights))
    write_pairs(graph, stream, tag=b"e ")


def write_pace(graph: Graph, stream: BinaryIO, comment: str) -> None:
    stream.write(preamble(graph, comment, None, "td"))
    write_pairs(graph, stream)
