"""What networkx calls. Signatures, results and errors are those of its functions of these names."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from mcpls.api.solver import solve
from mcpls.foreign.edges import number_pairs
from mcpls.graph import Graph, from_edges
from mcpls.networkx_backend import STEPS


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
    found = solve(graph, "mcp", "exact", weights=weights, threads=1)
    if not found.optimal:  # networkx then goes on to the next backend, if there is one
        raise NotImplementedError("these weights need more than 62 bits")
    return found.vertices, found.size if found.weight is None else int(found.weight)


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
    found = solve(graph, "mvc", steps=STEPS, weights=weights, include=looped, start=start)
    cover = set(found.vertices)
    for node in found.vertices:  # mcpls takes every node of weight 0, needed or not
        is_free = costs[node] == 0 and node not in looped
        if is_free and cover.issuperset(nx.all_neighbors(G, node)):
            cover.remove(node)
    return cover


def _convert(G: nx.Graph) -> Graph:
    """Return the graph without its loops. networkx says what they mean, so they get no notice."""
    # networkx has cached what `convert_from_nx` returned, and would warn at the next call that this
    # may be stale. If it keeps its cache in another way, that warning is the only harm.
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("mcpls", None)
    edges = number_pairs(G.edges(), G)
    return from_edges(len(edges.labels), edges.ends, edges.labels)


def _whole_weight(node: Hashable, data: dict[Hashable, Any], name: Hashable) -> int:
    if name not in data:
        raise KeyError(f"node {node!r} has no attribute {name!r}")
    if not isinstance(data[name], int):
        raise ValueError(f"the attribute {name!r} of node {node!r} is not an integer")
    return data[name]
