"""Tests of each reduction against brute force, on graphs that are built to trigger it."""

import random
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.algorithms.reduce import editable as edit
from mcpls.algorithms.reduce.crown import find_crowns
from mcpls.algorithms.reduce.lifting import reduction_of
from mcpls.algorithms.reduce.low_degree import reduce_low_degree
from mcpls.algorithms.reduce.reducer import Reducer
from mcpls.algorithms.reduce.struction import struction
from mcpls.algorithms.reduce.unconfined import remove_dominator, remove_unconfined
from mcpls.compiling.jit import hot_kernel
from mcpls.graph import SparseGraph
from tests import rules
from tests.helpers import finish, graph_of, graphs, neighbour_sets, random_edges, sparse_graph_of

LOW_DEGREE, DOMINATOR, UNCONFINED, STRUCTION = range(4)
backgrounds = graphs(st.integers(8, 20), (0.1, 0.2, 0.3, 0.5))
thin_graphs = graphs(st.integers(1, 36), (0, 0.06, 0.1, 0.13, 0.16, 0.2, 0.3, 0.6))


@hot_kernel
def apply_alone(graph, rule, v, undo):
    """Apply one rule at v on trial, and return whether it applied."""
    edit.begin_trial(graph)
    if rule == LOW_DEGREE:
        has_applied = reduce_low_degree(graph, v)
    elif rule == DOMINATOR:
        has_applied = remove_dominator(graph, None, v)
    elif rule == UNCONFINED:
        has_applied = remove_unconfined(graph, v)
    else:
        has_applied = struction(graph, v, 30, v)
    edit.end_trial(graph, not undo)
    return has_applied


def check_reduction(graph, reduction):
    """Check that the optimum is kept, and that sets lift to valid ones of the right size."""
    left = SparseGraph(reduction.graph)
    edges = left.edges().tolist()
    assert len(edges) == len(set(map(tuple, edges))) == left.m
    compatible, whole = neighbour_sets(left.n, edges, "mis"), neighbour_sets(*graph, "mis")
    best = nx.max_weight_clique(nx.Graph(dict(enumerate(map(list, compatible)))), None)[0]
    assert reduction.offset + len(best) == rules.clique_number(whole)
    for some in (best, best[::2], sorted(rules.ld_bin(compatible))):
        lifted = reduction.lift(np.array(some, int)).tolist()
        assert len(lifted) == len(some) + reduction.offset and rules.is_clique(whole, lifted)


def check_alone(graph, rule, v):
    """Check that a rule applies at v, that it can be undone, and that it keeps the optimum."""
    lists = sparse_graph_of(*graph).lists()
    editable = edit.editable(lists)
    assert apply_alone(editable, rule, v, True)
    assert SparseGraph(edit.remaining(editable)[0]).m == len(set(map(frozenset, graph[1])))
    assert apply_alone(editable, rule, v, False)
    reduction = reduction_of(editable, None, lists)
    assert editable.state[0]["m"] == SparseGraph(reduction.graph).m
    check_reduction(graph, reduction)


@given(backgrounds, st.integers(0, 2))
def test_low_degree(graph, degree):
    n, edges = graph
    check_alone((n + 1, edges + [(u, n) for u in range(degree)]), LOW_DEGREE, n)


@given(backgrounds, st.randoms())
def test_domination(graph, chance):
    n, edges = graph
    shared = [u for u in neighbour_sets(n, edges)[0] if chance.random() < 0.7]
    check_alone((n + 1, edges + [(u, n) for u in [0, *shared]]), DOMINATOR, n)


@given(backgrounds)
def test_unconfined(graph):
    # With v in the set, u forces w in, and then x can replace w.
    n, edges = graph
    v, u, w, x = range(n, n + 4)
    around = [(v, 0), (v, 1), (v, 2), (w, 3), (w, 4), (x, 0), (x, 3), (x, 1)]
    # Vertices 0 to 2 get two neighbours outside N[v], so that u is the only way on.
    far = [(near, n + 4 + i) for near in range(3) for i in range(2)]
    check_alone((n + 6, edges + around + far + [(v, u), (u, w), (w, x)]), UNCONFINED, v)


@given(backgrounds, st.integers(0, 7))
def test_struction(graph, degree):
    n, edges = graph
    check_alone((n + 1, edges + [(u, n) for u in range(degree)]), STRUCTION, n)


@given(backgrounds, st.integers(1, 4), st.integers(0, 2), st.randoms())
def test_crowns(graph, head, surplus, chance):
    n, edges = graph
    crown = range(n, n + head + surplus)
    edges = edges + [
        (u, v) for v in crown for u in range(head) if v - n == u or chance.random() < 0.6
    ]
    whole = neighbour_sets(crown.stop, edges, "mis")
    bounds = []
    taken = finish(find_crowns(sparse_graph_of(crown.stop, edges).lists()), bounds).tolist()
    rest = [v for v in range(crown.stop) if all(v in whole[u] for u in taken)]
    left = [{rest.index(u) for u in whole[v] if u in rest} for v in rest]
    assert taken and rules.is_clique(whole, taken)
    assert len(taken) + rules.clique_number(left) == rules.clique_number(whole) <= min(bounds)


@settings(max_examples=300)
@given(thin_graphs, st.none() | st.integers(1, 5))
def test_all_rules_together_wherever_they_are_cut_short(graph, turns):
    reducer = Reducer(sparse_graph_of(*graph).lists())
    finish(islice(reducer.run(), turns))
    check_reduction(graph, reducer.result())
    assert reducer.bound >= rules.clique_number(neighbour_sets(*graph, "mis"))


@given(thin_graphs)
def test_a_graph_without_room_is_enlarged(graph):
    reducer = Reducer(sparse_graph_of(*graph).lists())
    n, edges = graph
    roomy = reducer._graph
    reducer._graph = roomy._replace(
        vertices=roomy.vertices[: n + 1],
        entries=roomy.entries[: 2 * len(edges) + 1],
        queues=roomy.queues[:, : n + 1].copy(),
        in_queues=roomy.in_queues[: n + 1],
        log=roomy.log[: n + 1],
        saved=roomy.saved[: n + 1],
    )
    finish(reducer.run())
    assert len(reducer._graph.vertices) > n + 1
    check_reduction(graph, reducer.result())


@pytest.mark.parametrize(("side", "density"), [(40, 0.1), (400, 0.4), (4000, 0.001)])
def test_a_bipartite_graph_is_proved_without_a_step(side, density):
    chance = np.random.default_rng(side)
    ids = chance.permutation(2 * side)
    edges = ids[np.argwhere(chance.random((side, side)) < density) + np.array([0, side])]
    graph = nx.empty_graph(2 * side)
    graph.add_edges_from(edges.tolist())
    matched = len(nx.bipartite.hopcroft_karp_matching(graph, ids[:side].tolist())) // 2
    found = mcpls.solve(graph, "mis", "exact", steps=0)
    assert (found.size, found.optimal) == (2 * side - matched, True)


@given(st.integers(20, 120), st.sampled_from([0.03, 0.06, 0.1, 0.4]), st.integers(0, 999))
def test_the_bound_is_never_above_the_matching_bound(n, density, seed):
    # Most edges join an odd vertex to an even one, so the graph is nearly bipartite.
    edges = [
        e
        for e in random_edges(n, density, seed)
        if sum(e) % 2 or random.Random(sum(e)).random() < 0.1
    ]
    found = mcpls.solve(graph_of(n, edges), "mis", "exact", steps=0)
    assert found.upper_bound <= n - len(nx.max_weight_matching(nx.Graph(edges)))
