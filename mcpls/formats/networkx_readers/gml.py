"""GML."""

import re

import networkx as nx

from mcpls.formats.networkx_readers import convert, parsing, several_graphs
from mcpls.formats.source import Source
from mcpls.graph import Graph
from mcpls.text import decode

_GRAPH = re.compile(r'"[^"]*"|#[^\n]*|\b(graph\s*\[)')


def parse(source: Source) -> Graph:
    text = decode(source.data).replace("\r\n", "\n").replace("\r", "\n")
    starts = [match.end() for match in _GRAPH.finditer(text) if match[1]]
    if len(starts) > 1:
        raise several_graphs(source, len(starts))
    if starts and not re.search(r"\bmultigraph\s+1", text):  # else a repeated edge is an error
        text = f"{text[: starts[0]]} multigraph 1 {text[starts[0] :]}"
    with parsing(source, "GML"):
        parsed = nx.parse_gml(text, label=None)
    labels = [data.get("label") for _, data in parsed.nodes(data=True)]
    is_named = all(isinstance(label, str | int) and label != "" for label in labels)
    if is_named and len(set(map(str, labels))) == len(labels):
        return convert(source, parsed, [str(label) for label in labels])
    if any(labels):
        source.notices.append("labels are missing or repeated, so vertices go by their ids")
    return convert(source, parsed)
