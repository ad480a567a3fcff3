import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import mcpls
from mcpls.graph import induced
from tests.helpers import edge_set, graph_of, graphs, sparse_graph_of

forms = st.sampled_from([graph_of, sparse_graph_of])
PAW = [(0, 1), (1, 2), (1, 3), (2, 3)]  # the triangle 1, 2, 3 with a pendant vertex


@given(st.lists(st.tuples(*[st.sampled_from([0, 1, 63, 64, 4095, 4096, 8999])] * 2)))
def test_loops_and_repeats_are_dropped(edges):
    assert edge_set(graph_of(9000, edges)) == {frozenset(e) for e in edges if e[0] != e[1]}


@given(graphs(st.integers(0, 70)), forms, st.randoms())
def test_renumbering_keeps_the_labelled_graph(graph, form, random):
    n, edges = graph
    order = np.array(random.sample(range(n), n), np.int64)
    assert edge_set(induced(form(n, edges), order)) == set(map(frozenset, edges))


def upper_triangle():
    matrix = np.eye(4)
    matrix[tuple(zip(*PAW, strict=True))] = 2.5
    return matrix


def rustworkx_with_a_hole():
    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list([(u + 1, v + 1) for u, v in PAW])
    graph.remove_node(0)
    return graph


@pytest.mark.parametrize(
    ("graph", "clique"),
    [
        (
            nx.MultiDiGraph([((u, "x"), (v, "x")) for u, v in PAW * 2]),
            [(1, "x"), (2, "x"), (3, "x")],
        ),
        (igraph.Graph(PAW), [1, 2, 3]),
        (igraph.Graph(PAW, vertex_attrs={"name": list("abcd")}), ["b", "c", "d"]),
        (upper_triangle(), [1, 2, 3]),
        (scipy.sparse.csr_array(upper_triangle()), [1, 2, 3]),
        (
            np.ma.masked_array(np.ones((4, 4)), (upper_triangle() + upper_triangle().T) == 0),
            [1, 2, 3],
        ),
        (pd.DataFrame(upper_triangle(), list("abcd"), list("abcd"))[list("dcab")], ["b", "c", "d"]),
        (pd.DataFrame(upper_triangle() > 0, columns=list("abcd")), ["b", "c", "d"]),
        (rustworkx_with_a_hole(), [2, 3, 4]),
        (PAW[::-1], [1, 2, 3]),
        ({("x", "y")}, ["x", "y"]),
        (nx.Graph(), []),
        (igraph.Graph(), []),
    ],
)
@pytest.mark.filterwarnings("ignore::mcpls.InputWarning")
def test_other_libraries_get_their_own_labels(graph, clique):
    assert mcpls.solve(graph).vertices == clique


def test_what_is_no_graph():
    with pytest.raises(mcpls.InputError, match="square"):
        mcpls.solve(np.zeros((3, 2)))
    with pytest.raises(mcpls.InputError, match="as numpy"):
        mcpls.solve([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    with pytest.raises(TypeError, match=r"mcpls\.read"):
        mcpls.solve(42)
