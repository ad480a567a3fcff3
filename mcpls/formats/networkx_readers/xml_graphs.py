"""GraphML and GEXF."""

import io
import re
from collections import Counter
from typing import Any
from xml.parsers import expat

import networkx as nx

from mcpls.formats.networkx_readers import convert, parsing, several_graphs
from mcpls.formats.source import Source
from mcpls.graph import Graph
from mcpls.text import plural, shorten

_DEEPEST = 200
_WIDE_DECLARATION = re.compile(rb"""(?i)\A(<\?xml[^>]*?)\s+encoding=["']utf-(16|32)[a-z-]*["']""")


def parse_graphml(source: Source) -> Graph:
    return _parse(source, "GraphML", lambda stream: nx.read_graphml(stream, force_multigraph=True))


def parse_gexf(source: Source) -> Graph:
    return _parse(source, "GEXF", nx.read_gexf)


def _parse(source: Source, format: str, read: Any) -> Graph:
    data = _WIDE_DECLARATION.sub(rb"\1", source.data.lstrip())  # it is UTF-8 by now
    with parsing(source, format):
        counts = _survey(source, data, format)
        if counts["graph"] > 1:
            raise several_graphs(source, counts["graph"])
        parsed = read(io.BytesIO(data))
    if len(parsed) != counts["node"] or parsed.number_of_edges() < counts["edge"]:
        raise source.error(
            f"the file lists {plural(counts['node'], 'node')} and {plural(counts['edge'], 'edge')}"
            f", but its graph has {len(parsed):,} and {parsed.number_of_edges():,}: an id is "
            "missing or used twice, or graphs are nested; save it as one flat graph",
            0,
        )
    return convert(source, parsed)


def _survey(source: Source, data: bytes, format: str) -> Counter[str]:
    """Count what networkx must find, and refuse entities before any parser expands them."""
    parser = expat.ParserCreate()
    counts: Counter[str] = Counter()
    path: list[str] = []

    def fail(cause: str) -> None:
        raise source.error(cause, len(source.data) - len(data) + parser.CurrentByteIndex)

    def enter(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if len(path) > _DEEPEST:
            fail(f"the {format} is nested too deeply")
        if "data" not in path and (tag != "graph" or len(path) == 1):
            counts[tag] += 1
            for key in {"node": ["id"], "edge": ["source", "target"]}.get(tag, []):
                if key not in attributes:
                    fail(f"this {tag} has no {key}")
        path.append(tag)

    def refuse_entity(name: str, *_: object) -> None:
        fail(f"the XML entity '{shorten(name)}' is not expanded, for safety; write its text out")

    parser.StartElementHandler = enter
    parser.EndElementHandler = lambda _: path.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        fail(f"broken {format}: {expat.ErrorString(error.code)}")
    return counts
