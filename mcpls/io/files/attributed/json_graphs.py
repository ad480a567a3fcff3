"""JSON: the node-link form of networkx and D3, an object of neighbours, or a list of pairs."""

import json
from collections import Counter
from functools import partial
from typing import Any

import networkx as nx

from mcpls.io.files.attributed import convert, parsing
from mcpls.io.files.source import Source
from mcpls.io.objects.pairs import from_neighbours, from_rows
from mcpls.io.raw import Pairs, RawGraph
from mcpls.io.renumber import of_texts
from mcpls.support.errors import InputError
from mcpls.support.text import shorten


def parse(source: Source) -> RawGraph:
    with parsing(source, "JSON"):
        try:
            data = json.loads(source.data, object_pairs_hook=partial(_object, source))
        except json.JSONDecodeError as error:
            raise InputError(f"broken JSON: {error.msg}", source.name, error.lineno) from None
    if isinstance(data, dict) and not data.keys().isdisjoint(("nodes", "edges", "links")):
        return _from_node_link(source, data)
    if not isinstance(data, dict | list):
        raise source.error("this JSON is neither an object nor a list", 0)
    try:
        raw = from_neighbours(_as_texts(data)) if isinstance(data, dict) else from_rows(data)
    except InputError as error:
        raise source.error(str(error), 0) from None
    assert isinstance(raw.edges, Pairs)
    raw.ids, raw.edges.ends = of_texts(raw.ids, raw.edges.ends)
    raw.file = source.name
    return raw


def _object(source: Source, items: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object. Python would keep only the last value of a repeated key."""
    counts = Counter(key for key, _ in items)
    if len(counts) < len(items):
        raise source.error(f"the key '{shorten(counts.most_common(1)[0][0])}' is repeated", 0)
    return dict(items)


def _as_texts(neighbours: dict[str, Any]) -> dict[str, Any]:
    """Spell the numbers in lists of neighbours as the keys are spelt, which are always strings."""
    return {
        vertex: [str(v) if type(v) is int else v for v in others]
        if isinstance(others, list)
        else others
        for vertex, others in neighbours.items()
    }


def _from_node_link(source: Source, data: dict[str, Any]) -> RawGraph:
    """Read the nodes by the first of the keys `id`, `name` and `key` that all of them have."""
    with parsing(source, "JSON"):
        keys = [key for key in ("edges", "links") if key in data]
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
