import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.algorithms.exact import neighbourhoods
from mcpls.graph.cores import earlier_neighbours, peel
from tests import rules
from tests.helpers import (
    SHARED,
    graph_of,
    graphs,
    heaviest_clique,
    needs_shared,
    neighbour_sets,
    random_edges,
    sparse_graph_of,
)

thin_graphs = graphs(st.integers(1, 34), (0, 0.06, 0.1, 0.13, 0.16, 0.2, 0.3, 0.6))


@given(thin_graphs, st.sampled_from(["mcp", "mis"]))
def test_proofs_from_lists_agree_with_exhaustive_search(any_route, graph, problem):
    found = mcpls.solve(sparse_graph_of(*graph), problem, "exact")
    assert found.optimal
    assert found.size == rules.clique_number(neighbour_sets(*graph, problem))


@given(thin_graphs)
def test_core_numbers(graph):
    lists = sparse_graph_of(*graph).lists()
    order, cores = peel(lists)
    earlier = earlier_neighbours(lists, order[::-1].copy())
    reference = nx.empty_graph(graph[0])
    reference.add_edges_from(graph[1])
    assert dict(enumerate(cores.tolist())) == nx.core_number(reference)
    assert (np.diff(cores[order]) >= 0).all()
    assert (np.diff(earlier.starts)[::-1] <= cores[order]).all()
    assert len(earlier.targets) == len(graph[1])


def test_on_lists_too_a_search_is_never_worse_than_the_papers_best():
    graph = graph_of(6000, np.random.default_rng(1).integers(0, 6000, (60_000, 2)))
    assert (
        mcpls.solve(graph, "mis", steps=1).size >= mcpls.solve(graph, "mis", "LS_1_k_LD_BIN").size
    )


@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("largest_easy", [4, 1024])
@settings(max_examples=5)
@given(st.integers(0, 999))
def test_neighbourhoods_outside_the_inner_matrix(monkeypatch, is_weighted, largest_easy, seed):
    """With a low `largest_easy`, more hard regions are left than are worked on at a time."""
    monkeypatch.setattr(neighbourhoods, "SMALL_GRAPH", 20)
    monkeypatch.setattr("mcpls.algorithms.exact.sweep._LARGEST_EASY", largest_easy)
    n = 40 * 18
    blocks = [random_edges(18, 0.6, seed + i) for i in range(40)]
    edges = [(u + 18 * i, v + 18 * i) for i, block in enumerate(blocks) for u, v in block]
    weights = [1 + v * seed % 7 if is_weighted else 1 for v in range(n)]
    given_weights = weights if is_weighted else None
    found = mcpls.solve(graph_of(n, edges), "mcp", "exact", weights=given_weights, threads=2)
    assert found.upper_bound == heaviest_clique(neighbour_sets(n, edges), weights)[1]
    assert found.optimal


def test_a_network_is_proved_without_a_step_with_or_without_isolated_vertices():
    network = nx.powerlaw_cluster_graph(1500, 25, 0.8, 1)
    largest = len(max(nx.find_cliques(network), key=len))
    for n in (1500, 9000):
        found = mcpls.solve(graph_of(n, list(network.edges)), "mcp", "exact", steps=0)
        assert (found.size, found.optimal) == (largest, True)


def test_components_are_proved_apart():
    petersen = list(nx.petersen_graph().edges)
    edges = [(u + first, v + first) for first in range(0, 6000, 10) for u, v in petersen]
    found = mcpls.solve(graph_of(6000, edges), "mis", time_limit=60)
    assert (found.size, found.optimal) == (2400, True)


def test_a_long_cycle_is_proved_without_a_matrix_or_a_step():
    n = 2_000_001
    cycle = graph_of(n, np.column_stack((np.arange(n), (np.arange(n) + 1) % n)))
    found = mcpls.solve(cycle, "mis")
    assert (found.algorithm, found.size, found.optimal, found.steps) == ("anytime", n // 2, True, 0)
    with pytest.raises(mcpls.InputError, match="'anytime' or 'exact'"):
        mcpls.solve(cycle, "mis", "LD_BIN")


@given(graphs(st.integers(0, 70)), st.sampled_from(["mcp", "mis"]))
def test_the_papers_answers_do_not_depend_on_the_form(graph, problem):
    answers = [mcpls.solve(form(*graph), problem).vertices for form in (graph_of, sparse_graph_of)]
    assert answers[0] == answers[1]


@needs_shared
@pytest.mark.parametrize(
    ("file", "n", "m", "clique_number", "independent"),
    [
        ("wiki-Vote.txt.gz", 7115, 100762, 17, 4866),
        ("hep-th.graph", 8361, 15751, 24, 4435),
        ("vc-exact_001.gr", 6160, 40207, 28, 3574),
        ("soc-douban.mtx.gz", 154908, 327162, 11, 146223),
        ("NY.gr.bz2", 264346, 365050, 4, 131394),
    ],
)
def test_real_networks(file, n, m, clique_number, independent):
    graph = mcpls.read(SHARED / "sparse" / file)
    clique = mcpls.solve(graph, "mcp", "exact")
    assert (graph.n, graph.m, clique.size, clique.optimal) == (n, m, clique_number, True)
    assert mcpls.solve(graph, "mis", steps=10**8, target=independent).size >= independent
