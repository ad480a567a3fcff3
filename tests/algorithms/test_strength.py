"""A check on counts, not times: fixed seeds reach known optima within stated steps.

Each limit is about three times what the slowest of the seeds needs. A change that needs more has
made a search clearly weaker.
"""

import pytest

import mcpls


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize(
    ("name", "optimum", "steps"),
    [
        ("1dc.1024", 94, 200_000_000),
        ("1et.1024", 171, 20_000_000),
        ("planted-rb35-17-1_s1", 35, 4_000_000),
    ],
)
def test_anytime_reaches_the_best_known_set(name, optimum, steps, seed):
    assert mcpls.solve(name, "mis", seed=seed, steps=steps, target=optimum).size == optimum


@pytest.mark.parametrize(
    ("name", "problem", "steps"),
    [("genrn_n150_d0.8_r1_s1", "mcp", 2_000_000), ("planted-rb30-15-1_s1", "mis", 70_000)],
)
def test_exact_ends_its_proof(name, problem, steps):
    assert mcpls.solve(name, problem, "exact", steps=steps).optimal
