"""Tests of each bound against brute force, and of the branch and bound at every pause."""

import random
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.algorithms.bounds.colouring import find_classes
from mcpls.algorithms.bounds.partition import count_parts, improve_partition
from mcpls.algorithms.exact.brancher import Brancher, root_node
from mcpls.algorithms.exact.start import find_start
from mcpls.algorithms.weights import weigh
from tests import rules
from tests.helpers import (
    SHARED,
    finish,
    graph_of,
    graphs,
    heaviest_clique,
    needs_shared,
    neighbour_sets,
    random_edges,
    read_csv,
    subproblem_of,
    with_weights,
)


def root_branches(graph, k):
    """Return the branches of the root, in a search for a clique of more than k vertices."""
    n = graph[0]
    brancher = Brancher(graph_of(*graph).matrix(), None, n, may_sort=True)
    brancher.start(root_node(n))
    brancher.advance(k, most_nodes=0, most_work=10**9)
    return brancher._tree.branches[: brancher._tree.levels[0]["end"]].tolist()


def without(adjacent, vertices):
    """Return the neighbour sets of the graph without these vertices, numbered from 0."""
    rest = [v for v in range(len(adjacent)) if v not in vertices]
    return [{rest.index(u) for u in adjacent[v] if u in rest} for v in rest]


@settings(max_examples=400)
@given(graphs(st.integers(1, 34), (0.3, 0.5, 0.7, 0.8, 0.9)), st.integers(0, 3))
def test_every_larger_clique_meets_the_branches(graph, slack):
    adjacent = neighbour_sets(*graph)
    k = max(0, rules.clique_number(adjacent) - slack)
    assert rules.clique_number(without(adjacent, root_branches(graph, k))) <= k


@pytest.mark.parametrize("cycles", [1, 2, 9, 30])
def test_unit_propagation_sees_through_odd_cycles(cycles):
    """Each cycle of five takes three colours, but its largest clique has two vertices."""
    n = 5 * cycles
    edges = [(u, v) for v in range(n) for u in range(v) if u // 5 != v // 5 or v - u in (1, 4)]
    assert root_branches((n, edges), 3 * cycles - 1) == []
    assert root_branches((n, edges), 2 * cycles - 1) != []


def formula(variables, clauses):
    """Return the graph of a formula whose literals are pairs of a variable and a sign.

    It has a clique with a vertex for each variable and each clause just if the formula has a model.
    """
    items = [(v, sign, v) for v in range(variables) for sign in (0, 1)]
    items += [(*literal, variables + i) for i, clause in enumerate(clauses) for literal in clause]
    return len(items), [
        (i, j)
        for j, (v, sign, part) in enumerate(items)
        for i, (u, other, own) in enumerate(items[:j])
        if own != part and (u != v or sign == other)
    ]


@given(graphs(st.integers(1, 80)), st.integers(1, 80))
def test_classes_are_a_colouring_of_no_more_than_were_allowed(graph, most):
    parts = finish(find_classes(graph_of(*graph).matrix(), most))
    assert parts is not None or most < graph[0]
    if parts is not None:
        assert parts.min() == 0 and count_parts(parts) <= most
        assert all(parts[u] != parts[v] for u, v in graph[1])


def test_the_variables_of_a_shuffled_constraint_problem_are_found_and_branched_on():
    chance = random.Random(1)
    n = 14 * 30
    variable = chance.sample([v % 14 for v in range(n)], n)
    edges = [(u, v) for u, v in random_edges(n, 0.55, 1) if variable[u] != variable[v]]
    subproblem, incumbent = subproblem_of(graph_of(n, edges), "mcp")
    incumbent.accept(12, None)
    start = finish(find_start(subproblem))
    assert start.is_tight and incumbent.upper_bound == 14
    assert len(list(groupby(variable[v] for v in start.order))) == 14


def test_a_failed_literal_refutes_what_propagation_cannot():
    n, edges = formula(3, [[(0, a), (1, b)] for a in (0, 1) for b in (0, 1)])
    with_a_free_vertex = (n + 1, edges + [(v, n) for v in range(n)])
    assert root_branches(with_a_free_vertex, 7) == []
    assert root_branches(with_a_free_vertex, 6) != []


def check_shared_search(graph, weights, branchers, nodes, optimum, best=0):
    """Let the branchers share one search in a random way, pausing after every few nodes."""
    adjacent = neighbour_sets(*graph)
    chance = random.Random(graph[0])
    waiting = [root_node(graph[0])]
    while waiting or any(each.is_busy for each in branchers):
        brancher = chance.choice(branchers)
        # A high value makes every node renumber its candidates.
        brancher._tree.levels["usual_work"] = chance.choice([0, 10**9])
        if brancher.is_busy:
            _, found = brancher.advance(best, nodes, most_work=10**9)
            if found is not None:
                value = weigh(weights, np.unique(found))
                assert value > best and rules.is_clique(adjacent, found.tolist())
                best = value
            given = brancher.split() if chance.random() < 0.3 else None
            if given:
                waiting.append(given)
        elif waiting:
            brancher.start(waiting.pop())
        bounds = [each.bound() for each in branchers] + [node.bound(weights) for node in waiting]
        assert max(best, *bounds) >= optimum
    assert best == optimum


@given(
    graphs(st.integers(1, 90), (0.1, 0.3, 0.5, 0.6)),
    st.integers(1, 9),
    st.booleans(),
    st.booleans(),
)
def test_trees_that_share_their_nodes_keep_a_valid_bound(graph, nodes, may_sort, thins):
    matrix = graph_of(*graph).matrix()
    branchers = [Brancher(matrix, None, graph[0], may_sort=may_sort, thins=thins) for _ in range(3)]
    optimum = rules.clique_number(neighbour_sets(*graph))
    check_shared_search(graph, None, branchers, nodes, optimum)


@settings(max_examples=200)
@given(
    with_weights(graphs(st.integers(1, 50), (0.3, 0.5, 0.7, 0.8))), st.integers(1, 9), st.booleans()
)
def test_weighted_trees_that_share_their_nodes_keep_a_valid_bound(graph, nodes, starts_close):
    n, edges, weights = graph
    matrix, weights = graph_of(n, edges).matrix(), np.array(weights)
    branchers = [Brancher(matrix, weights, n, may_sort=True, thins=x) for x in (False, True)]
    _, optimum = heaviest_clique(neighbour_sets(n, edges), weights)
    best = optimum - 1 if starts_close else 0
    check_shared_search((n, edges), weights, branchers, nodes, optimum, best)


@given(graphs(st.integers(0, 90), (0, 0.03, 0.1, 0.3, 0.6, 1)))
def test_each_partition_is_into_cliques_and_better_than_the_last(graph):
    adjacent = neighbour_sets(*graph)
    counts = []
    for parts in improve_partition(graph_of(*graph).lists()):
        if parts is not None:
            counts.append(count_parts(parts))
            cliques = [np.flatnonzero(parts == part).tolist() for part in range(counts[-1])]
            assert sum(map(len, cliques)) == graph[0] and all(cliques)
            assert all(rules.is_clique(adjacent, clique) for clique in cliques)
    assert counts == sorted(set(counts), reverse=True)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("seed", range(6))
def test_shuffled_formulas_under_a_tight_colouring(seed, threads):
    chance = random.Random(seed)
    clauses = [[(v, chance.randrange(2)) for v in chance.sample(range(8), 3)] for _ in range(44)]
    n, edges = formula(8, clauses)
    most = max(sum(any(bits >> v & 1 == s for v, s in c) for c in clauses) for bits in range(256))
    shuffled = np.array(chance.sample(range(n), n))[np.array(edges)]
    found = mcpls.solve(graph_of(n, shuffled), "mcp", "exact", threads=threads)
    assert (found.size, found.optimal) == (8 + most, True)


@needs_shared
def test_proofs_and_bounds_agree_with_paces_known_values():
    proved = 0
    for row in read_csv(SHARED.parent / "peers/pace.csv")[::2]:
        graph = mcpls.read(SHARED / f"pace/{row['graph']}.gr.gz")
        found = mcpls.solve(graph, "mis", "exact", steps=700_000)
        assert found.upper_bound >= int(row["best_known_mis"]), row["graph"]
        assert found.size <= int(row["best_known_mis"]) or not row["WeGotYouCovered"]
        proved += found.optimal
    assert proved >= 20
