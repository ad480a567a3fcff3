"""Listing and counting, beside brute force and igraph."""

import math
import tracemalloc
from collections import Counter
from fractions import Fraction
from itertools import combinations, islice

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.algorithms.task import Task
from mcpls.api.listing import Listing, Wanted
from tests.helpers import graph_of, graphs, neighbour_sets, random_edges

SIZES = st.none() | st.integers(1, 7)
WEIGHTS = st.sampled_from([(1, 2), (-3, 0, 4), (Fraction(1, 3), 0.25, 7), (10**25, 10**25 + 1, 3)])


def brute_force(adjacent, min_size, max_size, size, include, exclude):
    allowed = [v for v in range(len(adjacent)) if v not in exclude]
    return [
        list(chosen)
        for k in range(min_size or 1, (max_size or len(allowed)) + 1)
        for chosen in combinations(allowed, k)
        if set(include) <= set(chosen)
        and all(v in adjacent[u] for u, v in combinations(chosen, 2))
        and (k == size if size else not any(adjacent[v].issuperset(chosen) for v in allowed))
    ]


@settings(max_examples=400)
@given(
    graphs(st.integers(0, 10)),
    st.sampled_from(["mcp", "mis"]),
    SIZES,
    SIZES,
    SIZES,
    SIZES,
    st.data(),
)
def test_every_combination_of_the_options(graph, problem, min_size, more, size, top, data):
    n, adjacent = graph[0], neighbour_sets(*graph, problem)
    some = st.lists(st.integers(0, n - 1), max_size=2, unique=True) if n else st.just([])
    include = data.draw(some.filter(lambda vs: len(vs) < 2 or vs[0] in adjacent[vs[1]]))
    exclude = [v for v in data.draw(some) if v not in include]
    weights = data.draw(
        st.none() | WEIGHTS.flatmap(lambda x: st.lists(st.sampled_from(x), min_size=n, max_size=n))
    )
    sizes = {"min_size": min_size, "max_size": more and (min_size or 1) + more - 1, "size": size}
    options = sizes | {"include": include, "exclude": exclude}
    expected, graph = brute_force(adjacent, **options), graph_of(*graph)

    listed = list(mcpls.maximal_sets(graph, problem, top=top, weights=weights, **options))
    if top:

        def value(chosen):
            return sum(Fraction(weights[v]) for v in chosen) if weights else len(chosen)

        assert list(map(value, listed)) == sorted(map(value, expected), reverse=True)[:top]
        assert all(each in expected and listed.count(each) == 1 for each in listed)
    else:
        assert sorted(listed) == sorted(expected)
    assert mcpls.count_sets(graph, problem, weights=weights, **options) == Counter(
        map(len, expected)
    )
    limits = (np.array(sorted(each), np.int64) for each in (include, exclude))
    own = [[len(each) for each in expected if v in each] for v in range(n)]
    assert Listing(Task(graph, problem), Wanted(**sizes), *limits).by_vertex() == (
        list(map(len, own)),
        [max(each, default=0) for each in own],
    )


def with_dense_part(n, density, size):
    """Return a random graph with a nearly complete part, which makes rows of several words."""
    missing = {(2 * i, 2 * i + 1) for i in range(5)}
    return n, sorted(
        (set(random_edges(n, density, 1)) | set(combinations(range(size), 2))) - missing
    )


@pytest.mark.parametrize(
    "graph",
    [with_dense_part(*x) for x in [(90, 0.5, 0), (400, 0.1, 100), (250, 0.15, 150), (6000, 0, 20)]],
)
def test_larger_graphs_against_igraph(graph):
    expected = sorted(map(sorted, igraph.Graph(*graph).maximal_cliques()))
    graph = graph_of(*graph)
    listed = list(mcpls.maximal_sets(graph, threads=1))
    assert sorted(listed) == expected and list(mcpls.maximal_sets(graph, threads=3)) == listed
    assert mcpls.count_sets(graph, threads=3) == Counter(map(len, expected))
    large = list(mcpls.maximal_sets(graph, min_size=7, threads=1))
    assert sorted(large) == [each for each in expected if len(each) >= 7]
    assert list(mcpls.maximal_sets(graph, min_size=7, threads=3)) == large
    weights = np.arange(graph.n) % 17 + 1
    best = [weights[each].sum() for each in mcpls.maximal_sets(graph, top=50, weights=weights)]
    assert best == sorted((weights[each].sum() for each in expected), reverse=True)[:50]


@pytest.mark.parametrize("size", [3, 4, 7])
def test_cliques_of_one_size_against_igraph(size):
    graph = (150, random_edges(150, 0.55, 2)) if size < 7 else (50, random_edges(50, 0.7, 2))
    expected = len(igraph.Graph(*graph).cliques(size, size))
    assert mcpls.count_sets(graph_of(*graph), size=size) == {size: expected}
    assert sum(1 for _ in mcpls.maximal_sets(graph_of(*graph), size=size)) == expected


def test_a_count_beyond_64_bits_is_exact():
    graph = graph_of(200, list(combinations(range(200), 2))[1:])
    expected = math.comb(200, 100) - math.comb(198, 98)
    assert mcpls.count_sets(graph, size=100) == {100: expected}
    counts, _ = Listing(Task(graph, "mcp"), Wanted(size=100)).by_vertex()
    assert counts[0] == math.comb(198, 99) and sum(counts) == 100 * expected


@pytest.mark.parametrize("threads", [1, 2])
def test_the_first_of_countless_sets_come_in_little_memory(threads):
    graph = graph_of(300, [(2 * i, 2 * i + 1) for i in range(150)])
    next(mcpls.maximal_sets(graph, "mis"))  # compiles
    tracemalloc.start()
    sizes = {
        len(each) for each in islice(mcpls.maximal_sets(graph, "mis", threads=threads), 20_000)
    }
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert sizes == {150} and peak < 20e6
    assert [len(each) for each in mcpls.maximal_sets(graph, "mis", top=3)] == [150] * 3


def test_huge_hubs():
    edges = [(hub, v) for hub in range(3) for v in range(hub + 1, 200_000)]
    assert mcpls.count_sets(graph_of(200_000, edges)) == {4: 200_000 - 3}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"problem": "mis"}, "too many independent sets"),
        ({"problem": "cover"}, "use mis"),
        ({"size": 0}, "size must be a whole number"),
        ({"min_size": 3, "max_size": 2}, "no size is"),
        ({"include": [0, 2]}, "not adjacent"),
    ],
)
def test_errors_come_at_the_call(arguments, cause):
    with pytest.raises(mcpls.InputError, match=cause):
        mcpls.maximal_sets(nx.path_graph(6000), **arguments)
