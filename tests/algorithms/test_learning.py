"""Clause learning and the partition by structure, beside brute force."""

import random
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.algorithms.bounds.merging import merge_similar
from mcpls.algorithms.exact.learning import ClauseLearning
from mcpls.graph import induced
from tests import rules
from tests.helpers import (
    SHARED,
    finish,
    graph_of,
    graphs,
    needs_shared,
    neighbour_sets,
    subproblem_of,
)


def formula_graph(clauses):
    """Return a graph with a vertex for each occurrence of a literal, and each one's clause."""
    places = [(c, literal) for c, clause in enumerate(clauses) for literal in clause]
    pairs = combinations(enumerate(places), 2)
    edges = [(u, v) for (u, (c, x)), (v, (d, y)) in pairs if c == d or x == -y]
    return (len(places), edges), np.array([c for c, _ in places])


def settle(graph, cliques):
    subproblem, incumbent = subproblem_of(graph_of(*graph))
    subproblem.bound_by_partition(cliques)
    finish(ClauseLearning(most_missed_share=1).turns(subproblem, 1))
    found = incumbent.answer().vertices.tolist()
    assert not set(product(found, repeat=2)) & set(graph[1])
    return len(found), incumbent.upper_bound


@settings(max_examples=150)
@given(graphs(st.integers(1, 26)))
def test_merging_gives_cliques_and_cores_lead_from_them_to_the_optimum(graph):
    cliques, adjacent = finish(merge_similar(graph_of(*graph).lists())), neighbour_sets(*graph)
    assert all(
        v in adjacent[u] for u, v in combinations(range(graph[0]), 2) if cliques[u] == cliques[v]
    )
    best = rules.clique_number(neighbour_sets(*graph, "mis"))
    assert settle(graph, cliques) == (best, best)


@given(
    st.lists(
        st.lists(st.integers(-4, 4).filter(bool), min_size=1, max_size=3), min_size=1, max_size=25
    )
)
def test_it_satisfies_as_many_clauses_as_any_assignment(clauses):
    assignments = product(*((x, -x) for x in range(1, 5)))
    best = max(sum(bool(set(each) & set(true)) for each in clauses) for true in assignments)
    assert settle(*formula_graph(clauses)) == (best, best)


def test_merging_finds_the_clauses_in_any_order_of_the_vertices():
    chance = random.Random(1)
    clauses = [
        [x * chance.choice((1, -1)) for x in chance.sample(range(1, 16), chance.choice((2, 3)))]
        for _ in range(120)
    ]
    graph, _ = formula_graph(clauses)
    shuffled = induced(graph_of(*graph), np.random.default_rng(1).permutation(graph[0]))
    assert finish(merge_similar(shuffled.lists())).max() + 1 == len(clauses)


@needs_shared
@pytest.mark.parametrize(
    ("name", "problem", "size"),
    [
        ("sat-ssa2670-141.graph.xz", "mis", 2314),
        ("sat-3blocks.graph.xz", "mis", 9690),
        ("ehi-85-297-00-shuffled.clq.b.xz", "mcp", 296),
    ],
)
def test_graphs_of_formulas_and_constraints_are_proved(name, problem, size):
    found = mcpls.solve(SHARED / "further" / name, problem, "exact", time_limit=120, threads=1)
    assert (found.size, found.optimal) == (size, True)
