"""Node-link JSON, as networkx and D3 write it."""

import json

import networkx as nx

from mcpls.formats.networkx_readers import convert, parsing
from mcpls.formats.source import Source
from mcpls.graph import Graph
from mcpls.support.errors import InputError
from mcpls.support.text import decode, shorten


def parse(source: Source) -> Graph:
    """Read the nodes by the first of the keys `id`, `name` and `key` that all of them have."""
    with parsing(source, "JSON"):
        try:
            data = json.loads(decode(source.data).rstrip("\x1a"))
        except json.JSONDecodeError as error:
            raise InputError(f"broken JSON: {error.msg}", source.name, error.lineno) from None
        keys = [key for key in ("edges", "links") if isinstance(data, dict) and key in data]
        if len(keys) != 1 or "nodes" not in data:
            raise source.error(
                "this JSON is not in node-link form, an object with 'nodes' and either 'edges' or "
                "'links'; networkx writes that with node_link_data",
                0,
            )
        nodes, links = data["nodes"], data[keys[0]]
        ends = [link[end] for link in links for end in ("source", "target")]
        name = next((key for key in ("id", "name", "key") if all(key in n for n in nodes)), "id")
        parsed = nx.node_link_graph({"nodes": nodes, "edges": []}, name=name, edges="edges")
        ids = list(parsed)
        if len(ids) != len(nodes):
            raise source.error("two nodes have the same id", 0)
        # D3's older form gives the ends as positions in the list of nodes.
        if all(isinstance(id, str) for id in ids) and all(type(end) is int for end in ends):
            if ends and all(map(str.isdecimal, ids)) and ids != list(map(str, range(len(ids)))):
                raise source.error("the links' numbers could be ids or positions; quote ids", 0)
            places = dict(enumerate(ids))
            for link in links:
                link |= {end: places.get(link[end], link[end]) for end in ("source", "target")}
        links = [link | {"key": None} for link in links]  # or equal keys would merge edges
        parsed = nx.node_link_graph({"nodes": nodes, "edges": links}, name=name, edges="edges")
    unknown = list(parsed)[len(ids) :]
    if unknown:
        raise source.error(f"an edge ends at {shorten(repr(unknown[0]))}, which is no node", 0)
    return convert(source, parsed)
