from decimal import Decimal
from fractions import Fraction
from hashlib import sha256

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcpls
from mcpls.suites.catalog import entries, find_record
from mcpls.suites.generated import find_recipes
from mcpls.suites.genrn import parse_densities
from mcpls.suites.random_graph import random_graph
from mcpls.support.seeds import derive_seed
from tests.helpers import SHARED, needs_shared, read_csv

GAMMA = 0x9E3779B97F4A7C15


def mix(z):
    """Return the output of SplitMix64 for the state z."""
    z %= 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def is_edge(key, density, u, v):
    """Tell whether u < v are adjacent, by the rule in docs/suites.md."""
    state = mix(key + v * GAMMA) + 64 * (u // 64) * GAMMA
    digit = next((d for d in range(64) if mix(state + d * GAMMA) >> u % 64 & 1), None)
    return digit is not None and int(density * 2**64) >> 63 - digit & 1


@settings(max_examples=25)
@given(st.integers(0, 140), st.decimals(0, "0.999", places=3), st.integers(0, 99))
def test_random_graphs_follow_the_plain_rule(n, density, seed):
    key = derive_seed("genrn", seed, n, Fraction(density), 1)
    expected = [
        [u, v] for u in range(n) for v in range(u + 1, n) if is_edge(key, Fraction(density), u, v)
    ]
    assert random_graph(n, density, 1, seed).edges().tolist() == expected


@pytest.mark.parametrize("density", ["0.001", "0.3", "0.9", "1"])
def test_random_graphs_are_symmetric_with_binomial_degrees(density):
    n, p = 1500, float(density)
    rows = random_graph(n, Decimal(density), 1, 1).matrix().view(np.uint8)
    cells = np.unpackbits(rows, axis=1, bitorder="little")[:, :n]
    assert (cells == cells.T).all() and not cells.diagonal().any()
    assert cells.sum(axis=0).mean() == pytest.approx((n - 1) * p, abs=5 * (2 * p * (1 - p)) ** 0.5)
    assert cells.sum(axis=0).var() == pytest.approx((n - 1) * p * (1 - p), rel=0.2)


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("genrn_n250_d0.3_r2_s1", "c6a6b69327a13160"),
        ("iovanella-standin_n128_d0.9_s7", "a9c891145b8b2f94"),
        ("planted-rb30-15-1_s1", "d20203f0bb678663"),
    ],
)
def test_a_seed_keeps_giving_the_same_graph(name, digest):
    matrix = find_recipes(name, 99)[0].build().matrix()
    assert sha256(matrix.tobytes()).hexdigest()[:16] == digest


def test_collection_sizes():
    sizes = {"C1": 1500, "c2": 4500, "C3": 450, "sloane": 32, "iovanella": 16, "planted": 40}
    assert {name: len({r.name for r in find_recipes(name, 1)}) for name in sizes} == sizes


def test_densities_step_without_drift():
    assert list(map(str, parse_densities("0.1:0.1:0.3"))) == ["0.1", "0.2", "0.3"]


def test_the_planted_set_is_the_optimum():
    found = mcpls.solve(find_recipes("planted-rb14-8-1", 3)[0].build(), "mis", "exact")
    assert (found.size, found.optimal) == (14, True)


def test_records_need_name_and_size_and_know_the_complement():
    record = find_record("frb30-15-1", 450, 17827)
    assert (record.problem, record.size) == ("mis", 30)
    assert find_record("frb30-15-1", 450, 83198).problem == "mcp"
    assert find_record("frb30-15-1", 450, 17826) is find_record("mine", 450, 17827) is None
    assert sum(entry.record is not None for entry in entries()) == 153


@needs_shared
def test_code_graphs_equal_the_originals():
    files = {row["name"]: row["file"] for row in read_csv(SHARED / "catalog.csv")}
    recipes = [r for name in ("sloane", "hamming", "johnson") for r in find_recipes(name, 1)]
    assert len(recipes) == 42
    for recipe in recipes:
        original = mcpls.read(SHARED / files[recipe.name])
        assert np.array_equal(recipe.build().matrix(), original.matrix()), recipe.name
