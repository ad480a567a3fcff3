"""Leaving workers and stages out of the plan."""

import logging

import numpy as np
import pytest

import mcpls
from mcpls.algorithms.search.plan import names_in_plans
from tests.helpers import graph_of, heaviest_clique, neighbour_sets, random_edges


@pytest.mark.parametrize("name", names_in_plans())
def test_the_answer_is_right_without_any_one(caplog, name):
    caplog.set_level(logging.INFO, "mcpls")
    for density, weights in [(0.1, None), (0.5, None), (0.9, None), (0.15, np.arange(40) % 7 + 1)]:
        graph = (40, random_edges(40, density, 1))
        found = mcpls.solve(graph_of(*graph), "mis", weights=weights, steps=20_000, without=name)
        _, best = heaviest_clique(
            neighbour_sets(*graph, "mis"), np.ones(40) if weights is None else weights
        )
        assert (found.weight or found.size) == best <= found.upper_bound
    named = {
        part.strip()
        for line in caplog.messages
        for part in line.replace(" so ", ",").replace("workers:", ",").split(",")
    }
    assert name not in named and named & set(names_in_plans())


def test_names_are_checked_in_the_command_and_in_a_sweep(cli, tmp_path):
    assert (
        "did you mean 'evolution'"
        in cli("solve", "1dc.64", "--without", "evolutio", status=2).stderr
    )
    (tmp_path / "run.yaml").write_text(
        "instances: [{collection: 1dc.64}]\nproblems: mis\n"
        "algorithms: [{name: exact, sweep: {without: [none, [Reductions, penalty-search]]}}]\n"
    )
    assert "1 graph, 2 runs" in cli("bench", "run.yaml", "--dry-run").stdout


@pytest.mark.parametrize("hub_weight", [1, 10**6])
def test_twins_beside_hubs_are_merged(hub_weight):
    leaves = 20_000
    edges = [(hub, v) for hub in range(3) for v in range(3, 3 + leaves)]
    found = mcpls.solve(
        graph_of(3 + leaves, edges), "mis", weights=[hub_weight] * 3 + [2] * leaves, steps=100
    )
    assert found.optimal and found.weight == max(3 * hub_weight, 2 * leaves)
