import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcpls
from mcpls.suites.generated import find_recipes
from tests import rules
from tests.helpers import SHARED, graph_of, graphs, needs_shared, neighbour_sets, read_csv

problems = st.sampled_from(["mcp", "mis"])


def generated(name):
    return find_recipes(name, 1)[0].build()


@given(graphs(st.integers(0, 36)), problems, st.sampled_from(["exact", "anytime"]))
def test_proofs_agree_with_exhaustive_search(any_route, graph, problem, algorithm):
    found = mcpls.solve(graph_of(*graph), problem, algorithm, time_limit=60)
    assert (found.optimal, found.stopped_by) == (True, "proof")
    assert found.size == rules.clique_number(neighbour_sets(*graph, problem))


@given(graphs(st.integers(0, 30)), st.sampled_from([None, "exact"]))
def test_a_cover_is_all_but_an_independent_set(graph, algorithm):
    cover, independent = (
        mcpls.solve(graph_of(*graph), p, algorithm, threads=1) for p in ("VC", "mis")
    )
    assert sorted(cover.vertices + independent.vertices) == list(range(graph[0]))
    assert (cover.problem, cover.optimal, cover.upper_bound) == ("mvc", independent.optimal, None)
    assert cover.lower_bound == (None if algorithm == "LD_BIN" else cover.size)


@given(graphs(st.integers(0, 150)), problems, st.integers(0, 300))
def test_never_worse_than_its_start_and_within_the_steps(any_route, graph, problem, steps):
    found = mcpls.solve(graph_of(*graph), problem, steps=steps)
    assert found.algorithm == "anytime"
    assert found.steps <= steps
    assert found.size >= mcpls.solve(graph_of(*graph), problem, "LS_1_k_LD_BIN").size


def test_the_same_seed_and_steps_give_the_same_set():
    graph = generated("genrn_n600_d0.9_r1")
    first, again, other = (mcpls.solve(graph, steps=300_000, seed=seed) for seed in (5, 5, 6))
    assert first.vertices == again.vertices != other.vertices
    assert (first.steps, first.stopped_by) == (300_000, "steps")


@pytest.mark.parametrize("threads", [1, 2])
def test_reaches_a_target_and_records_each_improvement(threads):
    found = mcpls.solve(
        generated("planted-rb30-15-1"), "mis", target=30, steps=10**9, threads=threads
    )
    times, sizes = np.array(found.history).T
    assert found.size == sizes[-1] == 30
    assert (np.diff(sizes) > 0).all() and (np.diff(times) >= 0).all()
    assert found.time_to_best == times[-1] <= found.seconds


@pytest.mark.parametrize("algorithm", ["anytime", "exact"])
def test_a_stopped_search_claims_no_proof(algorithm):
    found = mcpls.solve(generated("genrn_n600_d0.9_r1"), "mcp", algorithm, time_limit=0.05)
    assert (found.optimal, found.stopped_by) == (False, "time_limit")
    assert found.upper_bound > found.size


@pytest.mark.parametrize(
    "options", [{"time_limit": -1}, {"time_limit": float("nan")}, {"steps": 1.5}, {"threads": 0}]
)
def test_bad_options(options):
    with pytest.raises(mcpls.InputError):
        mcpls.solve(graph_of(2, []), **options)


@needs_shared
def test_proofs_and_bounds_agree_with_the_catalog():
    proved = 0
    for entry in read_csv(SHARED / "catalog.csv"):
        if entry["proven"] == "yes" and int(entry["n"]) <= 512:
            graph = mcpls.read(SHARED / entry["file"])
            found = mcpls.solve(graph, entry["problem"], "exact", steps=250_000)
            assert found.size <= int(entry["best_known"]) <= found.upper_bound, entry["name"]
            proved += found.optimal
    assert proved >= 40
