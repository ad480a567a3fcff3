"""GraphML. Directed and undirected edges may be mixed, and yEd's groups are dissolved."""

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


def parse(source: Source) -> RawGraph:
    """Read the nodes by their ids, with the data of nodes and edges by the names of their keys."""
    with parsing(source, "GraphML"):
        root = parse_tree(source, "GraphML")
        keys = {required(source, key, "id"): key for key in root.find("key")}
        parsed = nx.MultiGraph(
            node_default=_defaults(keys, "node"), edge_default=_defaults(keys, "edge")
        )
        members = _flatten(source, only_graph(source, root))
        groups = {member.attributes.get("id") for member in members if _is_group(member)}
        for member in members:
            if member.tag == "node" and not _is_group(member):
                add_node(source, parsed, member, _data(source, keys, member))
        for member in members:
            if member.tag == "edge":
                _refuse_end_at_group(source, member, groups)
                add_edge(source, parsed, member, _data(source, keys, member))
    return convert(source, parsed)


def _is_group(element: Element) -> bool:
    return element.tag == "node" and "yfiles.foldertype" in element.attributes


def _flatten(source: Source, graph: Element) -> list[Element]:
    """Return the elements in `graph`, each group followed by those inside it."""
    members = []
    for member in graph.children:
        if member.tag == "hyperedge":
            raise source.error("this is a hypergraph, not a graph", member.offset)
        members.append(member)
        for inner in member.find("graph") if member.tag in ("node", "edge") else []:
            if _is_group(member):
                members += _flatten(source, inner)
            elif inner.find("node") or inner.find("edge"):
                cause = f"a graph is nested in this {member.tag}; save it as one flat graph"
                raise source.error(cause, member.offset)
    return members


def _refuse_end_at_group(source: Source, edge: Element, groups: set[str | None]) -> None:
    for end in (required(source, edge, "source"), required(source, edge, "target")):
        if end in groups:
            cause = f"an edge ends at the group '{shorten(end)}'; connect it to a node instead"
            raise source.error(cause, edge.offset)


def _name(key: Element) -> str:
    return key.attributes.get("attr.name", key.attributes["id"])


def _defaults(keys: dict[str, Element], owner: str) -> dict[str, Any]:
    """Return the default values for an `owner`, which is `node` or `edge`."""
    return {
        _name(key): typed(default.text, key.attributes.get("attr.type"))
        for key in keys.values()
        if key.attributes.get("for", "all") in (owner, "all")
        for default in key.find("default")
    }


def _data(source: Source, keys: dict[str, Element], owner: Element) -> dict[str, Any]:
    """Return the values of a node or an edge. Those that hold further XML are drawings."""
    values = {}
    for data in owner.find("data"):
        id = required(source, data, "key")
        if id not in keys:
            raise source.error(f"the key '{shorten(id)}' is not declared", data.offset)
        if not data.children:
            values[_name(keys[id])] = typed(data.text, keys[id].attributes.get("attr.type"))
    return values
