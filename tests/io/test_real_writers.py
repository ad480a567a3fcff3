"""Random graphs through other libraries' own writers come back equal, or are refused."""

import json
import random
import warnings
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import mcpls
from tests.helpers import edge_set, random_edges

WORDS = "ash birch cedar elm fir hazel larch maple oak pine rowan teak yew".split()  # noqa: SIM905
NAMINGS = [
    lambda v: v,
    lambda v: v + 1,
    lambda v: 7 * v + 100,
    lambda v: f"{WORDS[v % len(WORDS)]}{v // len(WORDS) or ''}",
    lambda v: f"n{v}",
]
# What a writer keeps: all names, the names that have an edge, or only the order of the vertices.
NAMES, ENDS, ORDER, ORDER_OF_ENDS = range(4)


def as_igraph(graph):
    converted = igraph.Graph.from_networkx(graph)
    converted.vs["name"] = list(map(str, converted.vs["_nx_name"]))
    del converted.vs["_nx_name"]
    return converted


def dense(graph):
    return nx.to_numpy_array(graph)


def sparse(graph, format="csr"):
    return scipy.sparse.coo_array(dense(graph)).asformat(format)


def edge_frame(graph, *columns):
    return pd.DataFrame(list(graph.edges), columns=list(columns))


def to_stream(write):
    def save(graph, path):
        with open(path, "wb") as stream:
            write(graph, stream)

    return save


def write_json(graph, path, edges):
    with open(path, "w") as stream:
        json.dump(nx.node_link_data(graph, edges=edges), stream)


WRITERS = {
    "nx adjlist": (NAMES, nx.write_adjlist),
    "nx adjlist, commas": (NAMES, partial(nx.write_adjlist, delimiter=",")),
    "nx adjlist, directed": (NAMES, lambda g, p: nx.write_adjlist(g.to_directed(), p)),
    "nx multiline": (NAMES, nx.write_multiline_adjlist),
    "nx edgelist": (ENDS, nx.write_edgelist),
    "nx edgelist, commas": (ENDS, partial(nx.write_edgelist, delimiter=",")),
    "nx edgelist, bare": (ENDS, partial(nx.write_edgelist, data=False)),
    "nx weighted": (ENDS, partial(nx.write_weighted_edgelist, delimiter="\t")),
    "nx graphml": (NAMES, nx.write_graphml),
    "nx gexf": (NAMES, nx.write_gexf),
    "nx gml": (NAMES, nx.write_gml),
    "nx pajek": (NAMES, nx.write_pajek),
    "nx graph6": (ORDER, lambda g, p: nx.write_graph6(nx.convert_node_labels_to_integers(g), p)),
    "nx sparse6": (
        ORDER,
        lambda g, p: nx.write_sparse6(nx.convert_node_labels_to_integers(g), p, header=False),
    ),
    "nx json": (NAMES, partial(write_json, edges="edges")),
    "nx json, links": (NAMES, partial(write_json, edges="links")),
    "igraph edgelist": (ORDER_OF_ENDS, lambda g, p: as_igraph(g).write_edgelist(p)),
    "igraph ncol": (ENDS, lambda g, p: as_igraph(g).write_ncol(p)),
    "igraph lgl": (NAMES, lambda g, p: as_igraph(g).write_lgl(p)),
    "igraph adjacency": (ORDER, lambda g, p: as_igraph(g).write_adjacency(p)),
    "igraph dimacs": (ORDER, lambda g, p: as_igraph(g).write_dimacs(p, 0, 1, [1] * len(g.edges))),
    "igraph dot": (ORDER, lambda g, p: as_igraph(g).write_dot(p)),
    "igraph leda": (ORDER, lambda g, p: as_igraph(g).write_leda(p)),
    "igraph gml": (ORDER, lambda g, p: as_igraph(g).write_gml(p)),
    "igraph graphmlz": (ORDER, lambda g, p: as_igraph(g).write_graphmlz(p)),
    "igraph pajek": (ORDER, lambda g, p: as_igraph(g).write_pajek(p)),
    "igraph pickle": (ORDER, lambda g, p: as_igraph(g).write_pickle(p)),
    "pandas edges": (ENDS, lambda g, p: nx.to_pandas_edgelist(g).to_csv(p)),
    "pandas edges, tabs": (ENDS, lambda g, p: nx.to_pandas_edgelist(g).to_csv(p, sep="\t")),
    "pandas edges, spaces": (ENDS, lambda g, p: nx.to_pandas_edgelist(g).to_csv(p, sep=" ")),
    "pandas edges, German": (
        ENDS,
        lambda g, p: nx.to_pandas_edgelist(g).to_csv(p, sep=";", decimal=",", index=False),
    ),
    "pandas edges, bare": (
        ENDS,
        lambda g, p: nx.to_pandas_edgelist(g).to_csv(p, index=False, header=False),
    ),
    "pandas pairs": (ENDS, lambda g, p: edge_frame(g, 0, 1).to_csv(p)),
    "pandas pairs, named": (
        ENDS,
        lambda g, p: edge_frame(g, "gene_a", "gene_b").to_csv(p, quoting=1),
    ),
    "pandas pairs, keyed": (ENDS, lambda g, p: edge_frame(g, "u", "v").to_csv(p, index_label="id")),
    "pandas matrix": (NAMES, lambda g, p: nx.to_pandas_adjacency(g).to_csv(p)),
    "pandas matrix, tabs": (NAMES, lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, sep="\t")),
    "pandas matrix, spaces": (NAMES, lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, sep=" ")),
    "pandas matrix, as R": (
        NAMES,
        lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, sep=" ", index_label=False, quoting=2),
    ),
    "pandas matrix, no index": (
        NAMES,
        lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, index=False),
    ),
    "pandas matrix, no header": (
        NAMES,
        lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, header=False),
    ),
    "pandas matrix, flags": (NAMES, lambda g, p: (nx.to_pandas_adjacency(g) > 0).to_csv(p)),
    "pandas matrix, German": (
        NAMES,
        lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, sep=";", decimal=",", index_label="name"),
    ),
    "numpy text": (ORDER, lambda g, p: np.savetxt(p, dense(g))),
    "numpy text, short": (ORDER, lambda g, p: np.savetxt(p, dense(g), "%g", ",", header="graph")),
    "numpy text, bars": (ORDER, lambda g, p: np.savetxt(p, dense(g) > 0, "%d", "|")),
    "numpy text, triangle": (ORDER, lambda g, p: np.savetxt(p, np.triu(dense(g)), "%g", "\t")),
    "numpy bits": (ORDER, lambda g, p: np.savetxt(p, dense(g) > 0, "%d", "")),
    "numpy edges": (ORDER_OF_ENDS, lambda g, p: np.savetxt(p, np.argwhere(np.triu(dense(g))))),
    "npy": (ORDER, to_stream(lambda g, s: np.save(s, dense(g)))),
    "npy, edges": (ORDER_OF_ENDS, to_stream(lambda g, s: np.save(s, np.argwhere(dense(g))))),
    "npy, edge index": (ORDER_OF_ENDS, to_stream(lambda g, s: np.save(s, np.argwhere(dense(g)).T))),
    "npz": (ORDER, to_stream(lambda g, s: np.savez_compressed(s, adjacency=dense(g) > 0))),
    "mmwrite": (ORDER, to_stream(lambda g, s: scipy.io.mmwrite(s, sparse(g)))),
    "mmwrite, dense": (ORDER, to_stream(lambda g, s: scipy.io.mmwrite(s, dense(g)))),
    "mmwrite, general": (
        ORDER,
        to_stream(lambda g, s: scipy.io.mmwrite(s, dense(g), symmetry="general")),
    ),
    **{
        f"scipy {kind}": (
            ORDER,
            to_stream(lambda g, s, k=kind: scipy.sparse.save_npz(s, sparse(g, k))),
        )
        for kind in ("csr", "csc", "coo", "bsr", "dia")
    },
}
ALWAYS_REFUSED = {"nx multiline", "igraph lgl", "igraph dot", "igraph leda", "igraph pickle"}
# Without their suffix, or where row numbers or numeric labels could be data.
OFTEN_REFUSED = {
    *("nx adjlist", "nx adjlist, commas", "nx adjlist, directed", "nx sparse6"),
    *("pandas edges, spaces", "pandas matrix, no index", "pandas matrix, no header"),
}


def random_graph(chance):
    n = chance.choice([3, 3, 4, 4, 5, 6, 8, 13, 20, 40])
    name, weight = chance.choice(NAMINGS), chance.choice([None, None, int, float])
    graph = nx.empty_graph(map(name, range(n)))
    for u, v in random_edges(n, chance.choice([0.1, 0.3, 0.5, 0.8]), chance.random()):
        data = {"weight": weight(round(chance.uniform(1, 9), 2))} if weight else {}
        graph.add_edge(name(u), name(v), **data)
    return graph


def is_equal(read, graph, kept):
    """Tell whether the graph `read` equals networkx's `graph` in all that its writer `kept`."""
    names = {node: str(node if kept in (NAMES, ENDS) else v) for v, node in enumerate(graph)}
    nodes = {names[node] for node in graph if kept in (NAMES, ORDER) or graph.degree[node]}
    edges = {frozenset(names[end] for end in edge) for edge in graph.edges}
    if kept == ORDER:
        return (read.n, edges) == (len(nodes), {frozenset(map(str, e)) for e in read.edges()})
    found = {frozenset(map(str, edge)) for edge in edge_set(read)}
    return (set(map(str, read.labels)), found) == (nodes, edges)


@pytest.mark.parametrize("writer", WRITERS)
def test_equal_or_refused(tmp_path, writer, rounds=60):
    kept, write = WRITERS[writer]
    chance, path, refused = random.Random(writer), tmp_path / "graph", 0
    for _ in range(rounds):
        graph = random_graph(chance)
        if kept == ENDS and not graph.edges:
            continue
        with warnings.catch_warnings(action="ignore"):
            write(graph, str(path))
        try:
            assert is_equal(mcpls.read(path), graph, kept), path.read_bytes()
        except mcpls.InputError:
            is_plain = len(graph) > 8 and len(graph.edges) < len(graph) * (len(graph) - 1) / 2
            if is_plain and len(graph.edges) > 3:
                refused += 1
    assert not refused or writer in ALWAYS_REFUSED | OFTEN_REFUSED


VALUE_WRITERS = [
    *("nx edgelist", "nx weighted", "nx graphml", "nx gexf", "nx gml", "nx pajek", "nx json"),
    *("igraph ncol", "igraph gml", "igraph graphmlz", "igraph pajek"),
    *("pandas edges", "pandas edges, German", "pandas matrix", "pandas matrix, German"),
    *("numpy text", "npy", "mmwrite", "mmwrite, dense", "scipy coo", "scipy csr"),
]
WEIGHT_WRITERS = ["nx graphml", "nx gexf", "nx gml", "nx json", "igraph gml", "igraph graphmlz"]


def of_any_magnitude(chance):
    """Return a number of few digits, so that no writer rounds it."""
    exponent = chance.choice([-200, -30, -10, -5, -4, -1, 0, 0, 3, 6, 15, 16, 22, 200])
    return float(f"{chance.choice([1, 1, 2.5, -1, -3.75])}e{exponent}")


@pytest.mark.parametrize("writer", VALUE_WRITERS)
def test_values_of_every_magnitude(tmp_path, writer):
    kept, write = WRITERS[writer]
    chance, path, graph = random.Random(writer), tmp_path / "graph", nx.cycle_graph(14)
    graph.add_edges_from(random_edges(14, 0.4, 1))
    for *_, data in graph.edges(data=True):
        data["weight"] = of_any_magnitude(chance)
    write(graph, str(path))
    for low, high in [(1e-250, 2e-5), (2e-10, 2), (2e15, 1e250), (-2e-4, -1e-250), (-1e250, -2)]:
        chosen = nx.create_empty_copy(graph)
        chosen.add_edges_from(e for e in graph.edges if low <= graph.edges[e]["weight"] <= high)
        read = mcpls.read(path, min_value=low, max_value=high)
        assert is_equal(read, chosen, ORDER if kept == ORDER else NAMES), (low, high)


@pytest.mark.parametrize("writer", WEIGHT_WRITERS)
def test_weights_of_every_magnitude(tmp_path, writer):
    chance, graph = random.Random(writer), nx.path_graph(60)
    weights = [of_any_magnitude(chance) for _ in graph]
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    WRITERS[writer][1](graph, str(tmp_path / "graph"))
    read = mcpls.read(tmp_path / "graph")
    assert read.read_weights("weight").values() == weights
