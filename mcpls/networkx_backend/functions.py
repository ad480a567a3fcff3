"""What networkx calls. Signatures, results and errors are those of its functions of these names."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from mcpls.algorithms.task import Task
from mcpls.api.listing import Listing, Wanted, maximal_sets
from mcpls.api.solver import solve
from mcpls.graph import Graph
from mcpls.io.build import build
from mcpls.io.objects.pairs import number_pairs
from mcpls.io.options import ReadOptions
from mcpls.io.raw import Pairs, RawGraph
from mcpls.networkx_backend import STEPS
from mcpls.support.errors import InputError


def convert_from_nx(G: nx.Graph, **_: Any) -> nx.Graph:
    """Return the graph as it is. Each function converts it anew, so no copy can grow stale."""
    return G


def convert_to_nx(result: Any, **_: Any) -> Any:
    """Return a result as it is, since all have networkx's own types."""
    return result


def max_weight_clique(G: nx.Graph, weight: Hashable = "weight") -> tuple[list[Any], int]:
    """Return a heaviest clique and its weight. `weight` names a node attribute, or is None."""
    graph = _convert(G)
    weights = None
    if weight is not None:
        weights = [_whole_weight(node, data, weight) for node, data in G.nodes(data=True)]
    with suppress(InputError):
        found = solve(graph, "mcp", "exact", weights=weights, threads=1)
        if found.optimal:
            return found.vertices, found.size if found.weight is None else int(found.weight)
    # Only networkx can add up weights as large as these.
    return nx.max_weight_clique(G, weight, backend="networkx")


def find_cliques(G: nx.Graph, nodes: Any = None) -> Iterator[list[Any]]:
    """Yield the maximal cliques, or only those that hold all of `nodes`."""
    if not len(G):
        return
    try:
        if nodes is not None and len(set(nodes)) < len(nodes):
            raise InputError("a node is given twice")
        cliques = maximal_sets(_convert(G), include=nodes)
    except InputError:
        raise ValueError(f"the nodes {nodes} do not form a clique") from None
    yield from cliques


def node_clique_number(
    G: nx.Graph, nodes: Any = None, cliques: Any = None, separate_nodes: bool = False
) -> Any:
    """Return the size of the largest maximal clique of one node, or a dict of that for several."""
    if cliques is not None or G.is_directed():  # there is nothing to search, or it is an error
        return nx.node_clique_number(G, nodes, cliques, separate_nodes, backend="networkx")
    if nodes is None:
        return defaultdict(int, _by_node(G)[1])
    if nodes in G:
        return solve(_convert(G.subgraph([nodes, *G[nodes]])), "mcp", "exact", threads=1).size
    return {node: node_clique_number(G, _known(G, node)) for node in nodes}


def number_of_cliques(G: nx.Graph, nodes: Any = None, cliques: Any = None) -> Any:
    """Return the number of maximal cliques of one node, or a dict of that for a list of nodes.

    networkx does not dispatch its function of this name, but that gets its cliques from here.
    """
    if cliques is not None or G.is_directed():
        return nx.number_of_cliques(G, nodes, cliques)
    counts, _ = _by_node(G)
    if nodes is None:
        return counts
    return {v: counts.get(v, 0) for v in nodes} if isinstance(nodes, list) else counts.get(nodes, 0)


def _known(G: nx.Graph, node: Hashable) -> Hashable:
    if node not in G:
        raise nx.NodeNotFound(f"the node {node} is not in the graph")
    return node


def _by_node(G: nx.Graph) -> list[dict[Any, int]]:
    """Return each node's number of maximal cliques, and the size of its largest."""
    graph = _convert(G)
    columns = Listing(Task(graph, "mcp"), Wanted()).by_vertex()
    return [dict(zip(graph.labels_of(np.arange(graph.n)), each, strict=True)) for each in columns]


def max_clique(G: nx.Graph) -> set[Any]:
    """Return a large clique."""
    return set(solve(_convert(G), "mcp", steps=STEPS).vertices)


def large_clique_size(G: nx.Graph) -> int:
    """Return the size of a large clique."""
    return len(max_clique(G))


def maximum_independent_set(G: nx.Graph) -> set[Any]:
    """Return a large independent set."""
    return set(solve(_convert(G), "mis", steps=STEPS).vertices)


def min_weighted_vertex_cover(G: nx.Graph, weight: Hashable = None) -> set[Any]:
    """Return a light cover of all edges and loops. A node without the attribute `weight` weighs 1.

    The search starts from networkx's own cover, and so keeps its promise of at most twice the
    optimum.
    """
    graph = _convert(G)
    costs = dict(G.nodes(data=weight, default=1))
    looped = set(nx.nodes_with_selfloops(G))
    start = nx.approximation.min_weighted_vertex_cover(G, weight, backend="networkx")
    weights = None if weight is None else costs
    try:
        found = solve(graph, "mvc", steps=STEPS, weights=weights, start=start)
    except InputError:  # networkx takes weights that mcpls does not, such as infinity
        return start
    cover = set(found.vertices)
    for node in found.vertices:  # mcpls takes every node of weight 0, needed or not
        is_free = costs[node] == 0 and node not in looped
        if is_free and cover.issuperset(nx.all_neighbors(G, node)):
            cover.remove(node)
    return cover


def _convert(G: nx.Graph) -> Graph:
    """Return the graph without its attributes, since each function says which weights count."""
    # networkx has cached what `convert_from_nx` returned, and would warn at the next call that this
    # may be stale. If it keeps its cache in another way, that warning is the only harm.
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("mcpls", None)
    ids, ends = number_pairs(G.edges(), G)
    return build(RawGraph(ids, Pairs(ends)), ReadOptions())


def _whole_weight(node: Hashable, data: dict[Hashable, Any], name: Hashable) -> int:
    if name not in data:
        raise KeyError(f"node {node!r} has no attribute {name!r}")
    if not isinstance(data[name], int):
        raise ValueError(f"the attribute {name!r} of node {node!r} is not an integer")
    return data[name]
