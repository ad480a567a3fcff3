"""GML, the Graph Modelling Language."""

import re

import networkx as nx

from mcpls.io.files.attributed import convert, parsing, several_graphs
from mcpls.io.files.source import Source, text_of
from mcpls.io.raw import RawGraph

_GRAPH = re.compile(r'"[^"]*"|#[^\n]*|\b(graph\s*\[)')
# Strings and comments are matched only to be skipped.
_ODD_REAL = re.compile(
    r"""(?ix) "[^"]*" | \#[^\n]* | \b (?P<key>[a-z]\w*\s+)
    (?: (?P<digits>[-+]?\d+) (?P<exponent>e[-+]?\d+) | (?P<word>[-+]?inf|nan) ) \b"""
)


def parse(source: Source) -> RawGraph:
    """Read the nodes by their labels if all differ, and else by their ids."""
    text = text_of(source.data).replace("\r\n", "\n").replace("\r", "\n")
    text = _ODD_REAL.sub(_respell_real, text)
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
    return convert(source, parsed)


def _respell_real(match: re.Match[str]) -> str:
    """Spell a number as networkx needs it, which would take `1e-05` for 1 and a key `e`."""
    if match["exponent"]:
        return f"{match['key']}{match['digits']}.0{match['exponent']}"
    if match["word"] and match["key"].strip() not in ("id", "label", "source", "target"):
        return match["key"] + match["word"].upper()
    return match[0]
