"""`include`, `exclude`, `start` and `callback`, against brute force and against each other."""

import logging
import random
import threading
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import mcpls
from mcpls.algorithms import search
from mcpls.graph import SparseGraph
from tests.helpers import graph_of, random_edges, sparse_graph_of

PROBLEMS = ["mcp", "mis", "mvc"]
PATH = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
WEIGHTS = {
    "none": lambda chance: None,
    "positive": lambda chance: chance.randint(1, 4),
    "any sign": lambda chance: chance.randint(-2, 4),
    "quarters": lambda chance: chance.randint(-1, 9) / 4,
    "rounded": lambda chance: chance.randint(0, 2) * 10**30 + chance.randint(1, 3),
}


def valid_sets(n, edges, problem):
    """Yield every clique, independent set or vertex cover of a small graph."""
    adjacent = set(edges)
    for size in range(n + 1):
        for chosen in combinations(range(n), size):
            if all((pair in adjacent) == (problem == "mcp") for pair in combinations(chosen, 2)):
                yield set(range(n)) - set(chosen) if problem == "mvc" else set(chosen)


def merit(problem, weights, vertices):
    """Return the value of a set, negated for a cover, so that higher is always better."""
    value = sum(weights[v] for v in vertices) if weights else len(vertices)
    return -value if problem == "mvc" else value


def check_against_brute_force(problem, kind, seed):
    chance = random.Random(seed)
    n = chance.randint(1, 9)
    edges = random_edges(n, chance.random(), seed)
    graph = chance.choice([graph_of, sparse_graph_of])(n, edges)
    weights = None if kind == "none" else [WEIGHTS[kind](chance) for _ in range(n)]
    include, exclude = ({v for v in range(n) if chance.random() < 0.15} for _ in range(2))
    allowed = [s for s in valid_sets(n, edges, problem) if include <= s and not exclude & s]
    arguments = {"weights": weights, "include": include, "exclude": exclude, "threads": 1}
    if not allowed:
        with pytest.raises(mcpls.InputError, match="both"):
            mcpls.solve(graph, problem, **arguments)
        return

    best = max(merit(problem, weights, each) for each in allowed)
    optima = [each for each in allowed if merit(problem, weights, each) == best]
    seen = []
    start = chance.choice([None, chance.choice(allowed)])
    found = mcpls.solve(graph, problem, start=start, callback=seen.append, **arguments)
    assert set(found.vertices) in optima and found.optimal and found.algorithm == "anytime"
    assert seen[-1].vertices == found.vertices
    assert all(set(each.vertices) in allowed for each in seen)

    listed = mcpls.solve(graph, problem, start=start, all_optima=True, **arguments)
    # A free vertex of weight 0 is listed in every cover, and in no other set.
    idle = {v for v in range(n) if weights and weights[v] == 0} - include - exclude
    if problem == "mvc":
        expected = [each for each in optima if idle <= each]
    else:
        expected = [each for each in optima if not idle & each]
    assert sorted(listed.optima) == sorted(map(sorted, expected)) and listed.all_found


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_small_graphs_against_brute_force(problem, kind, monkeypatch):
    for seed in range(40):
        if seed == 25:  # the rest take the way of a large graph
            monkeypatch.setattr(search, "MOST_VERTICES", -1)
        check_against_brute_force(problem, kind, seed)


@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_large_sparse_graph_against_brute_force_on_its_components(problem, is_weighted):
    chance = random.Random(1)
    size = 6  # vertices in each part
    count = 2000  # parts
    shapes = [random_edges(size, 0.5, seed) for seed in range(8)]
    sets_of = [list(valid_sets(size, shape, problem)) for shape in shapes]
    weights = [chance.randint(-1, 5) for _ in range(size * count)] if is_weighted else None
    edges, merits = [], []
    include, exclude, start = set(), set(), set()
    for part in range(count):
        first = size * part
        edges += [(first + u, first + v) for u, v in shapes[part % 8]]
        sets = [{first + v for v in each} for each in sets_of[part % 8]]
        # The lists are drawn so that this set obeys them. A clique lies in one part, here part 7.
        model = chance.choice(sets) if problem != "mcp" or part == 7 else set()
        inside = {v for v in model if chance.random() < 0.3 or v == min(model)}
        outside = {v for v in range(first, first + size) if chance.random() < 0.2} - model
        allowed = [each for each in sets if inside <= each and not outside & each]
        merits.append(max(merit(problem, weights, each) for each in allowed))
        include |= inside
        exclude |= outside
        start |= model
    graph = graph_of(size * count, edges)
    seen = []
    arguments = {"include": include, "exclude": exclude, "start": start, "callback": seen.append}
    found = mcpls.solve(graph, problem, "exact", weights=weights, threads=1, **arguments)
    assert isinstance(graph, SparseGraph) and found.optimal
    assert problem != "mcp" or include
    best = merits[7] if problem == "mcp" else sum(merits)
    assert merit(problem, weights, found.vertices) == best
    assert seen[-1].vertices == found.vertices


@pytest.mark.parametrize(
    ("problem", "arguments", "message"),
    [
        ("mcp", {"include": ["a", "c"]}, "a and c are not adjacent, so no clique can include"),
        ("mis", {"include": ["e", "a", "b"]}, "a and b are adjacent"),
        ("mvc", {"exclude": ["c", "d"]}, "c and d are adjacent, so no vertex cover can exclude"),
        ("mis", {"include": ["a"], "exclude": ["a"]}, "vertex a is both"),
        ("mis", {"exclude": ["z"]}, "exclude holds 'z', which is no vertex"),
        ("mis", {"include": "a"}, r"such as \['a'\]"),
        ("mis", {"include": 3}, "takes a collection"),
        ("mis", {"include": [["a"]]}, "no vertex"),
        ("mis", {"start": {"a": 1, "c": 0}}, "not a mapping"),
        ("mis", {"start": ["a", "b"]}, "start is no independent set: a and b"),
        ("mvc", {"start": ["b"]}, "start is no vertex cover: c and d"),
        ("mis", {"start": ["a"], "exclude": ["a"]}, "a is in the start, but excluded"),
        ("mis", {"start": ["a"], "include": ["b"]}, "together: a and b"),
        ("mvc", {"start": ["b", "d"], "include": ["a"]}, "a is included, but not in the start"),
        ("mis", {"callback": 3}, "must be a function"),
    ],
)
def test_a_contradiction_names_its_vertices(problem, arguments, message):
    with pytest.raises(mcpls.InputError, match=message):
        mcpls.solve(PATH, problem, **arguments)


@pytest.mark.parametrize("mask", [np.array([True, False, False, False]), [0, 1, 0, 0]])
def test_a_mask_is_not_taken_for_vertices(mask):
    with pytest.raises(mcpls.InputError, match="flatnonzero"):
        mcpls.solve(np.zeros((4, 4)), "mis", exclude=mask)


def test_any_collection_of_vertices_will_do():
    for exclude in (np.array([0, 2]), [np.int64(0), 2.0], iter([0, 2, 2]), range(0, 3, 2)):
        assert mcpls.solve(np.zeros((4, 4)), "mis", exclude=exclude).vertices == [1, 3]
    grid = nx.grid_2d_graph(3, 3)
    assert mcpls.solve(grid, "mis", include=[(0, 1)], start=[(2, 1)]).size == 4


@pytest.fixture(scope="module")
def hard():
    """Return a graph for each problem on which a short search improves the first set."""
    graph = graph_of(300, random_edges(300, 0.1, 1))
    return {"mcp": graph.complement(), "mis": graph, "mvc": graph}


@pytest.mark.parametrize("algorithm", ["anytime", "exact", "FV_BIO"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_answer_is_never_worse_than_the_start(hard, problem, algorithm):
    graph = hard[problem]
    good = mcpls.solve(graph, problem, steps=50_000)
    plain = mcpls.solve(graph, problem, algorithm, steps=0)
    started = mcpls.solve(graph, problem, algorithm, steps=0, start=good.vertices)
    assert plain.size != good.size and started.vertices == good.vertices


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_target_the_history_and_the_log_count_the_whole_set(hard, problem, caplog):
    graph = hard[problem]
    arguments = {"include": [5], "exclude": [9], "steps": 50_000}
    with caplog.at_level(logging.INFO, "mcpls"):
        good = mcpls.solve(graph, problem, **arguments)
    assert good.history[-1][1] == good.size
    assert f"best {good.size} " in [line for line in caplog.messages if "better set" in line][-1]
    again = mcpls.solve(graph, problem, target=good.size, **arguments)
    assert (again.size, again.stopped_by) == (good.size, "target")
    quick = mcpls.solve(graph, problem, "LD_BIN", include=[5], exclude=[9])
    assert 5 in quick.vertices and 9 not in quick.vertices


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_callback_sees_better_sets_and_can_stop(hard, problem, threads):
    seen, callers = [], set()

    def note(solution):
        seen.append(solution)
        callers.add(threading.get_ident())

    found = mcpls.solve(hard[problem], problem, steps=50_000, threads=threads, callback=note)
    merits = [merit(problem, None, each.vertices) for each in seen]
    assert len(seen) > 1 and all(a < b for a, b in pairwise(merits))
    assert seen[-1].vertices == found.vertices and callers == {threading.get_ident()}
    assert seen[0].stopped_by is None and found.stopped_by == "steps"

    calls = []

    def stop_at_second_call(solution):
        calls.append(solution)
        return len(calls) >= 2

    stopped = mcpls.solve(hard[problem], problem, threads=threads, callback=stop_at_second_call)
    assert (len(calls), stopped.stopped_by) == (2, "callback")
    assert stopped.vertices == calls[-1].vertices and stopped.history[-1][1] == stopped.size


def test_a_callback_changes_no_answer(hard):
    plain = mcpls.solve(hard["mis"], "mis", steps=50_000)
    watched = mcpls.solve(hard["mis"], "mis", steps=50_000, callback=lambda _: None)
    assert (watched.vertices, watched.steps) == (plain.vertices, plain.steps)


def test_a_callback_can_forestall_the_listing_of_optima():
    matching = [(2 * v, 2 * v + 1) for v in range(10)]
    found = mcpls.solve(matching, "mis", all_optima=True, callback=lambda _: True)
    assert found.stopped_by == "callback"
    assert (found.optima, found.all_found) == ([found.vertices], False)


@pytest.mark.parametrize(("error", "raised"), [(KeyError, KeyError), (StopIteration, RuntimeError)])
def test_an_error_in_a_callback_reaches_the_caller(hard, error, raised):
    def fail(_):
        raise error

    with pytest.raises(raised):
        mcpls.solve(hard["mis"], "mis", callback=fail)
