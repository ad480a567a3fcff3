"""The graphs of networkx, igraph and rustworkx."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import Labels, OtherIds
from mcpls.graph.notices import Kind, Notice
from mcpls.io.build.weights import have_weights, of_attribute
from mcpls.io.objects.pairs import edge_values, number_pairs
from mcpls.io.raw import Pairs, RawGraph


def from_networkx(graph: Any) -> RawGraph:
    """Return the edges between the graph's nodes."""
    return _raw_graph(
        *number_pairs(graph.edges(), graph),
        nodes=list(graph.nodes.values()),
        payloads=lambda: (data for _, _, data in graph.edges(data=True)),
        is_directed=graph.is_directed(),
    )


def from_rustworkx(graph: Any) -> RawGraph:
    """Return the edges between the graph's node indices."""
    return _raw_graph(
        *number_pairs(graph.edge_list(), graph.node_indices()),
        nodes=graph.nodes(),
        payloads=graph.edges,
        is_directed=hasattr(graph, "in_degree"),
    )


def from_igraph(graph: Any) -> RawGraph:
    """Return the edges between the graph's names if those are distinct strings, else indices."""
    n = graph.vcount()
    columns = {name: graph.vs[name] for name in graph.vertex_attributes()}
    names = columns.get("name", [])
    is_named = all(isinstance(name, str) for name in names) and len(set(names)) == n
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64).reshape(-1, 2)
    return _raw_graph(
        names if is_named else range(n),
        ends,
        nodes=[dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        payloads=(lambda: graph.es["weight"]) if "weight" in graph.edge_attributes() else None,
        is_directed=graph.is_directed(),
    )


def _raw_graph(
    ids: Labels,
    ends: Array,
    *,
    nodes: Sequence[Any],
    payloads: Callable[[], Iterable[Any]] | None,
    is_directed: bool,
) -> RawGraph:
    """`nodes` has the attributes of each vertex, and `payloads` returns what each edge carries."""
    read_values = (lambda: edge_values(payloads())) if payloads else None
    return RawGraph(
        ids,
        Pairs(ends, read_values, are_lists=is_directed),
        OtherIds.UNUSED,
        read_weights=partial(of_attribute, nodes, labels=ids),
        has_weights=have_weights(nodes),
        notices=[Notice(Kind.DIRECTION)] if is_directed and len(ends) else [],
    )
