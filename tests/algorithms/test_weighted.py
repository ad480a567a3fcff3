"""Tests of the weighted reductions and searches, against brute force and networkx."""

import random
from itertools import combinations, islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.algorithms.local import annealing_moves
from mcpls.algorithms.local.annealing import Annealer
from mcpls.algorithms.local.push import SEARCHES
from mcpls.algorithms.local.recombination import recombine
from mcpls.algorithms.reduce import editable as edit
from mcpls.algorithms.reduce.lifting import reduction_of
from mcpls.algorithms.reduce.reducer import Reducer
from mcpls.algorithms.reduce.unconfined import remove_dominator
from mcpls.algorithms.reduce.weighted import fold_leaf, take_heavy, weighted_struction
from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.task import Options
from mcpls.compiling.jit import hot_kernel
from mcpls.graph import SparseGraph
from tests import rules
from tests.helpers import (
    SHARED,
    finish,
    graph_of,
    graphs,
    heaviest_clique,
    needs_shared,
    neighbour_sets,
    read_csv,
    sparse_graph_of,
    subproblem_of,
    with_weights,
)

HEAVY, LEAF, DOMINATOR, STRUCTION = range(4)
backgrounds = with_weights(graphs(st.integers(8, 18), (0.1, 0.2, 0.3, 0.5)))


def weigh(weights, vertices):
    return sum(int(weights[v]) for v in vertices)


def check_reduction(n, edges, weights, reduction):
    """Check that the optimum is kept, and that sets lift to valid ones of the right weight."""
    left, whole = SparseGraph(reduction.graph), neighbour_sets(n, edges, "mis")
    compatible = neighbour_sets(left.n, left.edges().tolist(), "mis")
    best, weight = heaviest_clique(compatible, reduction.weights)
    assert reduction.offset + weight == heaviest_clique(whole, weights)[1]
    assert (reduction.weights > 0).all() and weigh(reduction.weights, range(left.n)) <= 2**62
    for some in (best, best[::2], sorted(rules.ld_bin(compatible))):
        lifted = reduction.lift(np.array(some, int)).tolist()
        assert weigh(weights, lifted) == weigh(reduction.weights, some) + reduction.offset
        assert rules.is_clique(whole, lifted)


@hot_kernel
def apply_alone(graph, weights, rule, v):
    if rule == HEAVY:
        return take_heavy(graph, weights, v)
    if rule == LEAF:
        return fold_leaf(graph, weights, v)
    if rule == DOMINATOR:
        return remove_dominator(graph, weights, v)
    return weighted_struction(graph, weights, v, 30)


def check_alone(graph, rule, neighbours, weight):
    """Add a vertex with these neighbours and this weight, and check a rule that applies at it."""
    n, edges, weights = graph
    edges, weights = edges + [(u, n) for u in neighbours], [*weights, weight]
    lists = sparse_graph_of(n + 1, edges).lists()
    editable = edit.editable(lists)
    editable.state[0]["spare_weight"] = 2**62 - sum(weights)
    own = np.resize(weights, len(editable.vertices))
    assert apply_alone(editable, own, rule, n)
    check_reduction(n + 1, edges, weights, reduction_of(editable, own, lists))


def with_small_weights(graph):
    return *graph[:2], [2 + weight % 1000 for weight in graph[2]]


@given(backgrounds.map(with_small_weights), st.integers(0, 5), st.integers(0, 1))
def test_neighbourhood_removal(graph, degree, surplus):
    check_alone(graph, HEAVY, range(degree), max(1, sum(graph[2][:degree]) + surplus))


@given(backgrounds.map(with_small_weights), st.randoms())
def test_a_light_leaf_is_folded(graph, chance):
    check_alone(graph, LEAF, [0], chance.randrange(1, graph[2][0]))


@given(backgrounds.map(with_small_weights), st.randoms())
def test_weighted_domination(graph, chance):
    shared = [u for u in neighbour_sets(*graph[:2])[0] if chance.random() < 0.7]
    check_alone(graph, DOMINATOR, [0, *shared], graph[2][0] + chance.randrange(2))


@given(backgrounds.map(with_small_weights), st.integers(0, 5), st.randoms())
def test_weighted_struction(graph, degree, chance):
    check_alone(graph, STRUCTION, range(degree), chance.randint(1, 1 + sum(graph[2][:degree])))


@settings(max_examples=300)
@given(
    with_weights(graphs(st.integers(1, 34), (0.06, 0.1, 0.15, 0.2, 0.3, 0.6))),
    st.none() | st.integers(1, 3),
)
def test_all_rules_together_wherever_they_are_cut_short(graph, turns):
    reducer = Reducer(sparse_graph_of(*graph[:2]).lists(), np.array(graph[2]))
    finish(islice(reducer.run(), turns))
    check_reduction(*graph, reducer.result())


def random_set(compatible, chance):
    """Return a random maximal set as a mask."""
    chosen = []
    for v in chance.sample(range(len(compatible)), len(compatible)):
        if compatible[v].issuperset(chosen):
            chosen.append(v)
    return np.isin(np.arange(len(compatible)), chosen)


@given(with_weights(graphs(st.integers(1, 60), (0.05, 0.1, 0.3))), st.integers(0, 999))
def test_a_cut_finds_the_heaviest_set_in_the_union_of_two(graph, seed):
    compatible = neighbour_sets(*graph[:2], "mis")
    weights = np.array(graph[2])
    chance = random.Random(seed)
    old, new = random_set(compatible, chance), random_set(compatible, chance)
    best = finish(recombine(sparse_graph_of(*graph[:2]).lists(), weights, old, new))
    union = np.flatnonzero(old | new).tolist()
    inside = [{i for i, u in enumerate(union) if u in compatible[v]} for v in union]
    assert (
        rules.is_clique(compatible, np.flatnonzero(best).tolist())
        and not (best & ~old & ~new).any()
    )
    assert weights[best].sum() == heaviest_clique(inside, weights[union])[1]


@pytest.mark.parametrize("refills", [False, True])
@given(with_weights(graphs(st.integers(1, 70), (0.05, 0.2, 0.5))), st.integers(0, 999))
def test_annealing_keeps_a_set_and_the_gain_of_each_push(refills, graph, seed):
    adjacent, weights = neighbour_sets(*graph[:2]), np.array(graph[2])
    annealer = Annealer(sparse_graph_of(*graph[:2]).lists(), weights, Budget(Options()), seed)
    found = finish(annealer.anneal(np.zeros(graph[0], bool), 0.1, 16, refills))
    members = set(np.flatnonzero(found))
    assert members and not any(adjacent[v] & members for v in members)
    for v in set(range(graph[0])) - members:
        assert annealer._state.cells[v] == weights[v] - weigh(weights, adjacent[v] & members)


@given(with_weights(graphs(st.integers(1, 50), (0.05, 0.2, 0.5))), st.integers(0, 999))
def test_pushes_that_refill_follow_the_plain_rule(graph, seed):
    n, weights, heat = graph[0], np.array(graph[2]), 0.3
    lists, adjacent = sparse_graph_of(*graph[:2]).lists(), neighbour_sets(*graph[:2])
    annealer = Annealer(lists, weights, Budget(Options()), seed)
    finish(annealer._sweep(5 * n, heat, refills=True))

    def listed(v):
        return lists.targets[lists.starts[v] : lists.starts[v + 1]].tolist()

    chosen, state, thresholds = set(), seed, annealer._thresholds(heat)
    for v in list(range(n)) * 5:
        state = (state * int(annealing_moves.MULTIPLIER) + int(annealing_moves.INCREMENT)) % 2**64
        evicted = [u for u in listed(v) if u in chosen]
        after = chosen - set(evicted) | {v}
        for u in evicted:
            for other in listed(u):
                if not adjacent[other] & after:
                    after.add(other)
        if weigh(weights, after) - weigh(weights, chosen) >= thresholds[state >> 54]:
            chosen = after
    assert set(np.flatnonzero(annealer.members())) == chosen


@given(with_weights(graphs(st.integers(1, 20), (0.3, 0.6, 0.9))), st.sampled_from(SEARCHES))
def test_pushing_finds_the_heaviest_clique_of_a_small_graph(graph, search):
    adjacent, weights = neighbour_sets(*graph[:2]), np.array(graph[2])
    subproblem, incumbent = subproblem_of(graph_of(*graph[:2]), "mcp", weights, steps=100_000)
    turns = search.turns(subproblem, graph[0])
    while not incumbent.reason_to_stop():
        next(turns)
    found = incumbent.answer().vertices.tolist()
    assert rules.is_clique(adjacent, found)
    assert weigh(weights, found) == incumbent.to_beat == heaviest_clique(adjacent, weights)[1]


@pytest.mark.parametrize("problem", ["mcp", "mis"])
@given(
    graph=with_weights(graphs(st.integers(0, 40))), algorithm=st.sampled_from(["exact", "anytime"])
)
def test_the_searches_agree_with_networkx(any_route, problem, graph, algorithm):
    found = mcpls.solve(graph_of(*graph[:2]), problem, algorithm, weights=graph[2])
    expected = heaviest_clique(neighbour_sets(*graph[:2], problem), graph[2])[1]
    assert found.weight == found.upper_bound == weigh(graph[2], found.vertices) == expected


@given(
    graph=graphs(st.integers(0, 9)), problem=st.sampled_from(["mcp", "mis", "mvc"]), data=st.data()
)
def test_weights_of_any_sign_against_brute_force(any_route, graph, problem, data):
    n, adjacent = graph[0], neighbour_sets(*graph, problem)
    quarters = data.draw(st.lists(st.integers(-9, 20), min_size=n, max_size=n))
    sets = (some for size in range(n + 1) for some in combinations(range(n), size))
    best = max(weigh(quarters, some) for some in sets if rules.is_clique(adjacent, some))
    found = mcpls.solve(graph_of(*graph), problem, weights=[x / 4 for x in quarters])
    expected = sum(quarters) - best if problem == "mvc" else best
    assert found.optimal and 4 * found.weight == expected


@settings(max_examples=25)
@given(graphs(st.integers(130, 160), (0.03, 0.2, 0.5)), st.integers(1, 3))
def test_with_all_weights_one_the_optimum_is_the_unweighted_one(graph, threads):
    problem = "mis" if len(graph[1]) < 3 * graph[0] else "mcp"
    found = mcpls.solve(graph_of(*graph), problem, "exact", weights=[1] * graph[0], threads=threads)
    assert found.optimal and found.weight == mcpls.solve(graph_of(*graph), problem, "exact").size


@needs_shared
def test_known_optima_are_proved_and_no_bound_is_below_a_peer():
    proved = 0
    for row in read_csv(SHARED.parent / "peers/weighted.csv"):
        for path in (SHARED / "weighted").glob(f"{row['graph']}.*"):
            found = mcpls.solve(mcpls.read(path), "mcp", "exact", weights=True, steps=200_000)
            known = int(row["optimum"] or row["MN/TS"])
            assert found.upper_bound >= known and (found.weight <= known or not row["optimum"])
            proved += found.optimal
    assert proved >= 10


@needs_shared
def test_the_weights_of_graphical_models_are_held_exactly_or_rounded_with_a_notice():
    def solve(name):
        graph = mcpls.read(SHARED / f"weighted/{name}.mwvc.gz")
        return mcpls.solve(graph, "mis", "exact", weights=True, steps=10**7)

    held, rounded = solve("Segmentation_13"), solve("Promedas_70")
    assert (held.weight, held.optimal, held.notices) == (1617.76941, True, ())
    assert rounded.weight < rounded.upper_bound and "rounded" in rounded.notices[0]
