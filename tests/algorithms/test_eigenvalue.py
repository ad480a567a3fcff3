"""The eigenvalue bound, beside brute force and with matrices that are spoiled on purpose."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from threadpoolctl import threadpool_info, threadpool_limits

from mcpls.algorithms.bounds.eigenvalue import Eigenvalue, is_bound, square_roots
from tests.helpers import (
    finish,
    graph_of,
    graphs,
    heaviest_clique,
    neighbour_sets,
    random_edges,
    subproblem_of,
    with_weights,
)

AT_ONCE = Eigenvalue(fewest_vertices=1, calls_before_start=0, calls_before_steps=0)


def bound_of(n, edges, weights=None, **options):
    subproblem, incumbent = subproblem_of(graph_of(n, edges), weights=weights, **options)
    finish(AT_ONCE.turns(subproblem, 1))
    return incumbent.upper_bound


def joined(items, is_conflict):
    items = list(items)
    pairs = combinations(range(len(items)), 2)
    return len(items), [(u, v) for u, v in pairs if is_conflict(items[u], items[v])]


@settings(max_examples=150)
@given(with_weights(graphs(st.integers(1, 22))), st.booleans())
def test_no_set_exceeds_the_bound(graph, is_weighted):
    n, edges, weights = graph
    weights = np.array(weights) if is_weighted else np.ones(n, np.int64)
    _, best = heaviest_clique(neighbour_sets(n, edges, "mis"), weights)
    assert best <= bound_of(n, edges, weights if is_weighted else None)


@pytest.mark.parametrize(
    ("graph", "optimum"),
    [
        (joined(combinations(range(8), 3), lambda a, b: not set(a) & set(b)), 21),  # Kneser
        (
            joined(
                product(range(5), repeat=2),
                lambda a, b: all((x - y) % 5 in (0, 1, 4) for x, y in zip(a, b, strict=True)),
            ),
            5,
        ),
        (joined(product(range(6), repeat=2), lambda a, b: a[0] == b[0] or a[1] == b[1]), 6),
    ],
)
def test_it_meets_the_optimum_where_theta_does(graph, optimum):
    assert bound_of(*graph) == optimum
    assert bound_of(*graph, np.full(graph[0], 1000)) in range(1000 * optimum, 1050 * optimum)


@settings(max_examples=300)
@given(
    with_weights(graphs(st.integers(1, 12))),
    st.integers(0, 10**6),
    st.sampled_from([0, 1e-9, 1, 1e9]),
)
def test_no_matrix_proves_a_value_that_a_set_reaches_beyond(graph, seed, noise):
    n, edges, weights = graph
    _, best = heaviest_clique(neighbour_sets(n, edges, "mis"), weights)
    is_conflict = np.zeros((n, n), bool)
    for u, v in edges:
        is_conflict[u, v] = is_conflict[v, u] = True
    roots, rng = square_roots(np.array(weights)), np.random.default_rng(seed)
    fair = np.outer(roots, roots) * np.where(is_conflict, -rng.random(), 1)
    spoiled = [
        fair + noise * rng.normal(size=(n, n)),
        0 * fair,
        -np.eye(n),
        np.triu(fair),
        np.nan * fair,
    ]
    assert not any(is_bound(matrix, is_conflict, roots, best * (1 - 1e-15)) for matrix in spoiled)
    assert is_bound(fair, is_conflict, roots, 1.001 * np.linalg.eigvalsh(fair)[-1])


def test_it_uses_one_thread_and_leaves_the_setting_as_it_was(monkeypatch):
    def threads():
        return {each["num_threads"] for each in threadpool_info() if "numpy" in each["filepath"]}

    seen, eigh = set(), np.linalg.eigh
    monkeypatch.setattr(np.linalg, "eigh", lambda matrix: seen.update(threads()) or eigh(matrix))
    with threadpool_limits(2, "blas"):
        before = threads()
        bound_of(30, random_edges(30, 0.5, 1))
        assert seen == {1} and threads() == before


def test_it_does_not_start_where_one_call_would_take_much_of_the_limit():
    assert bound_of(800, random_edges(800, 0.5, 1), time_limit=1) == 800
