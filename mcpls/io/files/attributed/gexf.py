"""GEXF of any version. Directed and undirected edges may be mixed."""

from typing import Any

import networkx as nx

from mcpls.io.files.attributed import convert, parsing
from mcpls.io.files.attributed.xml_tree import (
    Element,
    add_edge,
    add_node,
    only_graph,
    parse_tree,
    required,
    typed,
)
from mcpls.io.files.source import Source
from mcpls.io.raw import RawGraph
from mcpls.support.text import shorten

# Gephi writes a weight that changes with time under this id, and does not declare it.
_BUILT_IN = {"weight": Element("attribute", {"id": "weight", "type": "double"}, 0)}


def parse(source: Source) -> RawGraph:
    """Read the nodes by their ids. An edge without a weight weighs 1."""
    with parsing(source, "GEXF"):
        graph = only_graph(source, parse_tree(source, "GEXF"))
        of_nodes = _declared(source, graph, "node")
        of_edges = _BUILT_IN | _declared(source, graph, "edge")
        parsed = nx.MultiGraph(node_default=_defaults(of_nodes), edge_default=_defaults(of_edges))
        nodes = _nodes(graph)
        for node in nodes:
            label = {"label": node.attributes.get("label")}
            add_node(source, parsed, node, _data(source, of_nodes, node) | label)
        for edge in (edge for owner in [graph, *nodes] for edge in owner.find("edges", "edge")):
            data = _data(source, of_edges, edge)
            if "weight" in edge.attributes:
                data["weight"] = typed(edge.attributes["weight"], "double")
            add_edge(source, parsed, edge, data)
    return convert(source, parsed, has_unit_weights=True)


def _nodes(owner: Element) -> list[Element]:
    """Return the nodes of a hierarchy, each behind those inside it."""
    return [each for node in owner.find("nodes", "node") for each in [*_nodes(node), node]]


def _declared(source: Source, graph: Element, owner: str) -> dict[str, Element]:
    """Return the attributes for an `owner`, which is `node` or `edge`, by their ids."""
    return {
        required(source, attribute, "id"): attribute
        for group in graph.find("attributes")
        if group.attributes.get("class") == owner
        for attribute in group.find("attribute")
    }


def _title(attribute: Element) -> str:
    return attribute.attributes.get("title", attribute.attributes["id"])


def _defaults(declared: dict[str, Element]) -> dict[str, Any]:
    return {
        _title(attribute): typed(default.text, attribute.attributes.get("type"))
        for attribute in declared.values()
        for default in attribute.find("default")
    }


def _data(source: Source, declared: dict[str, Element], owner: Element) -> dict[str, Any]:
    """Return the values of a node or an edge. One that changes with time is None."""
    values: dict[str, Any] = {}
    for entry in owner.find("attvalues", "attvalue"):
        id = entry.attributes.get("id") or required(source, entry, "for")  # `id` up to version 1.0
        if id not in declared:
            raise source.error(f"the attribute '{shorten(id)}' is not declared", entry.offset)
        title = _title(declared[id])
        value = typed(required(source, entry, "value"), declared[id].attributes.get("type"))
        values[title] = value if values.get(title, value) == value else None
    return values
