"""Each example runs, and its answer is right by a check of its own."""

import re
import runpy
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.filterwarnings("error::mcpls.InputWarning")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs an example in an empty folder, and returns its variables."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    return lambda name: runpy.run_path(str(ROOT / "examples" / f"{name}.py"))


def test_unrelated_people(run):
    example = run("unrelated_people")
    kept = set(example["kept"].vertices)
    assert example["kept"].optimal and {"P008", "P598"} <= kept and "P599" not in kept
    assert all(kinship < 0.0884 for a, b, kinship in example["table"] if {a, b} <= kept)


def test_uncorrelated_features(run):
    chosen = run("uncorrelated_features")["chosen"].vertices
    assert [int(name.removeprefix("sensor")) // 5 for name in chosen] == list(range(6))


def test_thin_points(run):
    example = run("thin_points")
    assert example["nearest"] > 2 and example["kept"].size > 1000


def test_map_labels(run, tmp_path):
    labels = run("map_labels")["placed"].vertices
    assert len({label.town for label in labels}) == len(labels) > 100
    assert not any(a.overlaps(b) for a, b in combinations(labels, 2))
    assert (tmp_path / "map_labels.png").read_bytes().startswith(b"\x89PNG")


def test_match_point_clouds(run):
    example = run("match_point_clouds")
    assert np.allclose(example["fitted"], example["rotation"], atol=0.01)


def test_column_generation(run):
    # Each of Mycielski's steps adds the reciprocal: 2, 5/2, 29/10, 941/290.
    assert run("column_generation")["bound"] == pytest.approx(941 / 290)


def test_overlapping_communities(run):
    example = run("overlapping_communities")
    assert set(example["communities"]) == set(nx.community.k_clique_communities(example["club"], 4))


def test_every_example_is_tested_and_in_the_docs():
    names = {path.stem for path in (ROOT / "examples").glob("*.py")}
    page = (ROOT / "docs/examples.md").read_text()
    assert names == set(re.findall(r"\.\./examples/(\w+)\.py", page))
    assert all(f"test_{name}" in globals() for name in names)
