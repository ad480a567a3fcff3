"""DIMACS text (`p edge N M`, `e U V`) and PACE (`p td N M`, `U V`).

The letter that starts a line is its *tag*. The line with the tag `p` is the *size line*.
"""

import re
from functools import partial
from itertools import islice
from typing import BinaryIO

from mcpls.compiling.jit import Array
from mcpls.graph import Graph
from mcpls.graph.weights import Exact, Weights
from mcpls.io.fields import NUMBER, fields_of
from mcpls.io.files.edge_lines import Dialect, parse_size, read_edge_lines
from mcpls.io.files.source import Source, text_of
from mcpls.io.files.vertex_weights import offer_weights, parse_weight
from mcpls.io.files.write_pairs import write_pairs
from mcpls.io.raw import Pairs, RawGraph

_EDGE_TAGS = b"ea"  # the first letters of lines with an edge or an arc
_EXTRA_TAGS = b"nvfdxw"  # `n` and `v` give weights; the other lines hold nothing that mcpls uses
_NOT_GRAPHS = {
    **dict.fromkeys([b"cnf", b"wcnf"], "a SAT formula"),
    **dict.fromkeys([b"hs", b"htd"], "a hypergraph"),
}
_SIZE_LINE = re.compile(rb"(?i)p([\s,;]+[a-z][^\s,;]*)?[\s,;]+[-+]?\d")
_COMMENTED_SIZE = re.compile(rb"(?i)[c#%]+\s*p\s+[a-z]+\s+(\d+)\s+(\d+)\s*$")
# Other words and two counts, such as `n e 7 14`, above an edge with some tag.
_OTHER_SIZE_LINE = re.compile(
    rb"(?i)\s*(?![cpeanvfdxw]\s+\d|[cp]\s)(?:[a-z#]+[ \t]+){2,3}(\d{1,18})[ \t]+(\d{1,18})"
    rb"(?=\s+(?![c%b])([a-z])[ \t]+\d+[ \t]+\d)" % _EXTRA_TAGS
)
_TAGGED_EDGE = re.compile(rb"(?i)[ea][\s,;]+[-+]?\d+[\s,;]+[-+]?\d+")
_BARE_EDGE = re.compile(rb"\d+[\s,;]+\d+([\s,;]|$)")
_TAG = re.compile(rb"[cpnvfdxw]|[ea]\d*")
_HEAD_LINES = 20  # the most lines, comments aside, above the size line or the first edge


def recognise(source: Source) -> bool:
    """Tell whether the file starts with a size line, a tagged edge, or `c` lines and an edge."""
    if not source.options.columns and _other_size_line(source):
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


def _other_size_line(source: Source) -> re.Match[bytes] | None:
    """Return a first line with other words than `p edge`, if exactly its edges follow."""
    size = _OTHER_SIZE_LINE.match(source.data[:4096])
    if not size:
        return None
    tagged = len(re.findall(rb"[\r\n][ \t]*%b[ \t]" % size[3], source.data))
    return size if tagged in (int(size[2]), 2 * int(size[2])) else None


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


def parse(source: Source) -> RawGraph:
    """Read the vertices 1 to N, or 0 to N - 1 if a 0 occurs."""
    other = _other_size_line(source)
    size, start = (
        (parse_size(source, 0, other[1], other[2]), other.end()) if other else find_size(source)
    )
    dialect = Dialect(comments=b"c#%", edge_tags=_edge_tags(source, start), extra_tags=_EXTRA_TAGS)
    read = partial(read_edge_lines, source, start, dialect, size)
    lines = read(offsets=source.options.has_range)
    pairs = Pairs(lines.ends)
    if lines.has_values:
        source.note_values()
        pairs.read_values = lambda: _edge_values(
            source, lines.offsets if len(lines.offsets) else read(offsets=True).offsets
        )
    raw = source.raw_graph(lines.ids, pairs, stated_m=size[1] if size else None)
    if not other:  # whose line may start as that of a weight does
        find_weights(source, raw, len(source.data) if lines.has_extra_lines else start)
    return raw


def find_weights(source: Source, raw: RawGraph, end: int) -> None:
    """Offer the vertex weights before offset `end`, if there are any.

    They are lines `n ID WEIGHT`. Some writers use the tag `v`, which is also that of coordinates,
    so it counts only with exactly two fields.
    """
    text = source.data[:end]
    for tag in (rb"[nN]", rb"[vV](?=[ \t]+\S+[ \t]+\S+[ \t]*[\r\n])"):
        lines = re.compile(rb"""(?<![^\r\n])[ \t"']*%b[ \t,;|"']([^\r\n]*)""" % tag)
        if lines.search(text):
            assert isinstance(raw.ids, range)
            offer_weights(raw, partial(_read_weights, Source(source.name, text), lines, raw.ids))
            return


def _read_weights(source: Source, lines: re.Pattern[bytes], ids: range) -> Weights:
    """Return the weights in the matches of `lines`. A vertex without one weighs 1."""
    weights: dict[int, Exact] = {}
    for line in lines.finditer(source.data):
        offset, fields = line.start(), fields_of(line[1].partition(b"#")[0])
        if len(fields) != 2:
            raise source.error(f"{source.quote(offset)} should read 'n VERTEX WEIGHT'", offset)
        id = source.whole_number(fields[0], offset)
        if id not in ids:
            raise source.error(f"{id} has a weight, but is no vertex", offset)
        if id in weights:
            raise source.error(f"vertex {id} is given a weight twice", offset)
        weights[id] = parse_weight(source, text_of(fields[1]), offset)
    return Weights.of([weights.get(id, 1) for id in ids])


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
    from mcpls.io.files.values import read_column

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
