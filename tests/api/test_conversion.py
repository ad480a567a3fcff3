"""What `solve` and `as_graph` make of data in memory, and what they say about it."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse

import mcpls
from tests.helpers import SHARED, described, edge_set, needs_shared

pytestmark = pytest.mark.filterwarnings("error::mcpls.InputWarning")

SCORES = np.array(
    [[1, 0.9, -0.97, 0.1], [0.9, 1, 0.2, 0.3], [-0.97, 0.2, 1, 0.85], [0.1, 0.3, 0.85, 1]]
)
TRIPLES = [(u, v, SCORES[u, v]) for u in range(4) for v in range(u)]
PAW = [(0, 1), (1, 2), (1, 3), (2, 3)]


def pairs_of(graph):
    return sorted(tuple(sorted(edge)) for edge in edge_set(graph))


def rustworkx_of(triples):
    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list(triples)
    return graph


WITH_VALUES = [
    SCORES,
    SCORES.astype(np.float32),
    pd.DataFrame(SCORES),
    pd.DataFrame(SCORES).to_dict(),
    scipy.sparse.csr_array(SCORES),
    scipy.sparse.coo_matrix(SCORES),
    nx.from_numpy_array(SCORES),
    igraph.Graph([row[:2] for row in TRIPLES], edge_attrs={"weight": [x for *_, x in TRIPLES]}),
    rustworkx_of(TRIPLES),
    TRIPLES,
    np.array(TRIPLES),
    pd.DataFrame(TRIPLES, columns=["u", "v", "score"]),
]


@pytest.mark.parametrize("data", WITH_VALUES)
def test_raw_scores_are_refused_with_advice_that_works(data):
    with pytest.raises(mcpls.InputError, match="min_value=1e-300, absolute=True takes all"):
        mcpls.solve(data, "mis")
    assert mcpls.as_graph(data, min_value=1e-300, absolute=True).m == 6


@pytest.mark.parametrize("data", WITH_VALUES)
def test_a_range_chooses_the_edges(data):
    assert pairs_of(mcpls.as_graph(data, min_value=0.8, absolute=True)) == [(0, 1), (0, 2), (2, 3)]
    assert pairs_of(mcpls.as_graph(data, min_value=0.8, absolute=False)) == [(0, 1), (2, 3)]
    lone = mcpls.as_graph(data, min_value=0.15, max_value=0.2, absolute=True)
    assert (lone.n, pairs_of(lone)) == (4, [(1, 2)])
    assert pairs_of(mcpls.as_graph(data, min_value=0.8)) == [(0, 1), (2, 3)]


@pytest.mark.parametrize(
    "data",
    [
        np.array(PAW),
        np.array(PAW).T,
        np.array(PAW, float),
        pd.DataFrame(PAW),
        nx.to_pandas_edgelist(nx.Graph(PAW)),
        np.array(PAW, object),
        {0: [1], 1: {2, 3}, 2: (3,)},
        nx.to_dict_of_lists(nx.Graph(PAW)),
        nx.to_dict_of_dicts(nx.Graph(PAW)),
        nx.Graph(PAW).adj,
        nx.Graph(PAW).edges,
        nx.to_pandas_adjacency(nx.Graph(PAW)).to_dict(),
        nx.to_scipy_sparse_array(nx.Graph(PAW)),
        nx.to_numpy_array(nx.Graph(PAW)),
        zip(*zip(*PAW, strict=True), strict=True),
    ],
)
def test_plain_data_needs_no_notice(data):
    graph = mcpls.as_graph(data)
    assert (graph.n, pairs_of(graph), graph.notices) == (4, PAW, [])
    assert [type(v) for v in mcpls.solve(graph).vertices] == [int] * 3


def test_arrays_of_ids():
    assert mcpls.solve(np.array([[70, 9], [9, 800], [800, 70]])).vertices == [9, 70, 800]
    assert mcpls.solve(np.array([["a", "b"], ["b", "c"]]), "mis").vertices == ["a", "c"]
    assert mcpls.as_graph(np.empty((0, 2), int), vertices=range(3)).n == 3
    two = np.array([[0, 1], [1, 4]])
    assert pairs_of(mcpls.as_graph(two, vertices=range(5))) == [(0, 1), (1, 4)]
    with pytest.raises(mcpls.InputError, match=r"vertices=range\(2\).*columns=\(1, 2\)"):
        mcpls.as_graph(two)
    assert mcpls.as_graph(two, vertices=range(2)).n == 2
    assert mcpls.as_graph(two, columns=(1, 2)).n == 3
    three = np.array([[0, 1, 5], [1, 2, 1], [3, 4, 5]])
    assert pairs_of(mcpls.as_graph(three, vertices=range(5), min_value=2)) == [(0, 1), (3, 4)]


def test_vertices_name_the_isolated_ones():
    def order(data, vertices):
        return list(mcpls.as_graph(data, vertices=vertices).labels)

    assert order([("a", "b")], ["c", "b", "a"]) == ["c", "b", "a"]
    assert order([("a", "b")], ["c"]) == ["a", "b", "c"]
    assert order({"a": ["b"], "c": []}, None) == ["a", "c", "b"]
    assert order(mcpls.as_graph(PAW), np.arange(5)) == [0, 1, 2, 3, 4]
    assert order(np.zeros((2, 2)), ["x", "y", "z"]) == ["x", "y", "z"]
    assert pairs_of(mcpls.as_graph(PAW, vertices=range(5, -1, -1))) == PAW
    for mistaken in (range(1, 5), ["0", "1", "2", "3"]):
        with pytest.raises(mcpls.InputError, match="`vertices` lacks"):
            order(PAW, mistaken)


def test_a_converted_graph_keeps_its_attributes():
    original = nx.Graph([("a", "b")])
    nx.set_node_attributes(original, {"a": 1, "b": 2}, "area")
    graph = pickle.loads(pickle.dumps(mcpls.as_graph(original, vertices=["b", "a"])))
    assert mcpls.solve(graph, "mis", weights="area").vertices == ["b"]


def test_weights_of_ids_in_no_pair():
    weights = {"a": 1, "b": 2, "c": 5}
    assert mcpls.solve([("a", "b")], "mis", weights=weights).weight == 7
    with pytest.warns(mcpls.InputWarning, match="1 id that the graph lacks, such as 'c'") as caught:
        assert mcpls.solve(nx.Graph([("a", "b")]), "mis", weights=weights).weight == 2
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(mcpls.InputError, match="2 has a weight, but is no vertex"):
        mcpls.solve(np.eye(2), weights={0: 1, 1: 1, 2: 1})


def test_a_listed_loop_is_covered_and_a_diagonal_is_no_loop():
    looped = [(0, 1), (2, 2)]
    for data in (looped, nx.Graph(looped), {0: [1], 2: [2]}, igraph.Graph(looped)):
        assert mcpls.solve(data, "mis").notices == ("ignored 1 loop",)
        cover = mcpls.solve(data, "mvc")
        assert (cover.size, cover.vertices[-1], cover.optimal, cover.notices) == (2, 2, True, ())
    matrix = nx.to_scipy_sparse_array(nx.Graph(looped))
    for data in (matrix, matrix.toarray()):
        cover = mcpls.solve(data, "mvc")
        assert (cover.size, cover.notices) == (1, ())
    with pytest.raises(mcpls.InputError, match="2 has a loop, so no cover can exclude it"):
        mcpls.solve(looped, "mvc", exclude=[2])
    with pytest.raises(mcpls.InputError, match="the start is no vertex cover: 2 has a loop"):
        mcpls.solve(looped, "mvc", start=[0])


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_direction_and_the_weights_of_edges_are_dropped_with_a_notice(form):
    assert mcpls.solve(form(np.triu(np.ones((3, 3)), 1))).notices == ()
    directed = np.array([[0, 1, 1], [1, 0, 0], [0, 0, 0]])
    assert mcpls.solve(form(directed)).notices == ("ignored the direction of edges",)
    karate = mcpls.as_graph(form(nx.to_numpy_array(nx.karate_club_graph())))
    assert (karate.m, karate.notices) == (78, ["ignored the values of edges"])


def test_a_missing_value_warns_at_the_line_of_the_call():
    distances = np.array([[0, 5, 1], [5, 0, np.nan], [1, np.nan, 0]])
    with pytest.warns(mcpls.InputWarning, match="2 pairs without a value") as caught:
        assert pairs_of(mcpls.as_graph(distances, max_value=2)) == [(0, 2)]
    assert [warning.filename for warning in caught] == [__file__]


def test_a_frame_of_edges_or_of_marks():
    table = pd.DataFrame({"year": [1, 2], "who": ["a", "b"], "whom": ["b", "c"], "r": [0.9, 0.1]})
    with pytest.raises(mcpls.InputError, match="'year' hardly holds"):
        mcpls.as_graph(table)
    graph = mcpls.as_graph(table, columns=("who", "whom", "r"), min_value=0.5)
    assert (described(graph), graph.notices) == ("a-b c", [])
    assert described(mcpls.as_graph(pd.DataFrame([(7, 8, 9)] * 2), columns=(1, 2))) == "8-9"
    marks = pd.DataFrame([[None, "x", None], ["x", None, None], [None] * 3], [*"abc"], [*"abc"])
    assert described(mcpls.as_graph(marks)) == "a-b c"


def test_repeated_entries_add_up_and_the_matrix_stays_as_it_is():
    rows, columns = [0, 0, 1, 1, 2], [1, 1, 2, 2, 3]
    matrix = scipy.sparse.coo_array(([1, 1, 1, -1, 1], (rows, columns)), (4, 4))
    assert pairs_of(mcpls.as_graph(matrix, min_value=2)) == [(0, 1)]
    assert pairs_of(mcpls.as_graph(matrix)) == [(0, 1), (2, 3)]
    assert matrix.nnz == 5
    unsummed = scipy.sparse.csr_array(([1, 1], [1, 1], [0, 2, 2]), (2, 2))
    assert mcpls.as_graph(unsummed, min_value=2).m == 1 and unsummed.nnz == 2


@needs_shared
def test_the_reported_matrices():
    counts = mcpls.as_graph(scipy.sparse.load_npz(SHARED / "reports/counts-a.npz"), min_value=2)
    assert (counts.n, counts.m) == (7, 9)
    frame = pd.read_csv(SHARED / "reports/negcorr-a.csv", index_col=0)
    alike = mcpls.as_graph(frame, min_value=0.8, absolute=True)
    assert (alike.n, alike.m, mcpls.solve(alike, "mis", "exact").size) == (6, 2, 4)


@pytest.mark.parametrize(
    ("data", "arguments", "message"),
    [
        (np.array([[0.5, 1], [2, 3], [4, 5]]), {}, "coordinates"),
        ([(0.5, 1.25), (2.0, 3.5)], {}, "coordinates"),
        (np.array([[0, 1, 2], [1, 2, 3]]), {}, "transpose"),
        (np.tril(np.full((3, 3), 5)), {"max_value": 2, "vertices": range(3)}, "mirror the other"),
        (PAW, {"min_value": 1}, "no values"),
        (np.array(PAW), {"min_value": 1}, "no values"),
        (SCORES[:3, :3].tolist(), {"min_value": 0.5}, "numpy.array"),
        (nx.Graph(PAW), {"min_value": 1}, "no values"),
        (mcpls.as_graph(PAW), {"min_value": 1}, "has no values"),
        (SCORES, {"min_value": 2, "max_value": 1}, "^min_value 2 is above max_value"),
        (SCORES, {"absolute": True}, "^absolute"),
        (np.eye(3), {"vertices": ["a", "b"]}, "names its 3 rows"),
        (PAW, {"vertices": 5}, "range"),
        (PAW, {"vertices": [None]}, "cannot be a vertex"),
        ({("a", "b"): 0.5}, {}, "must be a collection"),
        ({"a": "bc"}, {}, "must be a collection"),
        ({0: [0, 1, 1], 1: [1, 0, 0], 2: [1, 0, 0]}, {}, "rows of a matrix"),
    ],
)
def test_what_is_refused(data, arguments, message):
    with pytest.raises(mcpls.InputError, match=message):
        mcpls.as_graph(data, **arguments)
