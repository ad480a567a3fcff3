"""Tests of the search for small graphs, which get no plan."""

import threading
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.algorithms.exact.small import solve_small
from mcpls.algorithms.paper import variants
from mcpls.graph.check import check_answer
from mcpls.support.errors import InvalidAnswerError
from tests import rules
from tests.helpers import (
    graph_of,
    graphs,
    heaviest_clique,
    neighbour_sets,
    random_edges,
    sparse_graph_of,
    with_weights,
)

small_graphs = graphs(st.integers(0, 32)) | graphs(
    st.sampled_from([63, 64, 65, 127, 128]), (0, 0.1, 0.3)
)


@settings(max_examples=200)
@given(with_weights(small_graphs), st.booleans())
def test_the_kernel_agrees_with_networkx(graph, is_weighted):
    n, edges, weights = graph
    adjacent = neighbour_sets(n, edges)
    weights = np.array(weights if is_weighted else [1] * n, int)
    found = solve_small(graph_of(n, edges).matrix(), weights if is_weighted else None, margin=0)
    assert rules.is_clique(adjacent, found.tolist()) and len(set(found)) == len(found)
    assert weights[found].sum() == heaviest_clique(adjacent, weights)[1]


@pytest.mark.parametrize("n", [64, 128])
def test_the_deepest_tree_fits(n):
    complete = graph_of(n, random_edges(n, 1, 1)).matrix()
    assert len(solve_small(complete, np.arange(1, n + 1), margin=0)) == n


def test_a_lead_within_the_margin_is_no_answer():
    matrix, weights = graph_of(3, []).matrix(), np.array([90, 100, 95])
    assert solve_small(matrix, weights, margin=5).tolist() == [1]
    assert solve_small(matrix, weights, margin=6) is None


@pytest.mark.parametrize("heavier", [0, 1])
def test_weights_that_round_alike_are_told_apart(heavier):
    weights = [Fraction(10**30 + (v == heavier), 7) for v in range(2)]
    found = mcpls.solve(np.zeros((2, 2)), weights=weights)
    assert (found.vertices, found.optimal, found.notices) == ([heavier], True, ())


def test_a_hard_small_graph_gets_a_plan_after_all():
    graph = graph_of(128, random_edges(128, 0.9, 1))
    assert solve_small(graph.matrix(), None, 0) is None
    assert mcpls.solve(graph, algorithm="exact").optimal


@pytest.mark.parametrize(
    "keywords", [{}, {"algorithm": "exact"}, {"time_limit": 1}, {"weights": range(20)}]
)
def test_a_call_starts_no_thread_and_repeats_nothing(monkeypatch, keywords):
    monkeypatch.delattr(threading.Thread, "start")
    monkeypatch.delattr(variants, "time_carefully")
    found = mcpls.solve(np.ones((20, 20)), **keywords)
    assert found.size >= 19 and found.seconds > 0


@given(graphs(st.integers(1, 70), (0.03, 0.97)), st.sampled_from(["mcp", "mis", "mvc"]), st.data())
def test_an_answer_is_judged_alike_on_a_matrix_and_on_lists(graph, problem, data):
    chosen = np.array(sorted(data.draw(st.lists(st.integers(-1, graph[0]), max_size=5))), int)
    chosen = np.setxor1d(chosen, range(graph[0])) if problem == "mvc" else chosen

    def fault(form):
        try:
            return check_answer(form(*graph), problem, chosen)
        except InvalidAnswerError as error:
            return str(error)

    assert fault(graph_of) == fault(sparse_graph_of)
