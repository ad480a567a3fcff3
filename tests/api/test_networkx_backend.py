"""The networkx backend: its functions here, and its entry points in a new process."""

import os
import random
import re
import subprocess
import sys
import tomllib

import networkx as nx
import pytest

from mcpls.networkx_backend import describe, functions
from tests.helpers import ROOT

USE = """
import sys, warnings
warnings.simplefilter("error")
import networkx as nx
assert "numba" not in sys.modules and "mcpls" in nx.max_weight_clique.__doc__
G = nx.karate_club_graph()
for _ in range(2):
    print(nx.max_weight_clique(G, weight=None, backend="mcpls")[1])
nx.config.backend_priority = ["mcpls"]
print(len(nx.approximation.min_weighted_vertex_cover(G)), nx.number_connected_components(G))
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Return a function that runs Python with the entry points of pyproject.toml.

    The installed ones may be older.
    """
    folder = tmp_path_factory.mktemp("site")
    groups = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
    record = folder / "mcpls-0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: mcpls\nVersion: 0\n")
    (record / "entry_points.txt").write_text(
        "".join(f"[{group}]\nmcpls = {points['mcpls']}\n" for group, points in groups.items())
    )

    def run(*arguments, **variables):
        environment = os.environ | variables | {"PYTHONPATH": f"{folder}{os.pathsep}{ROOT}"}
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def test_networkx_finds_the_backend_without_loading_numba(python):
    assert python("-c", USE).split() == ["5", "5", "14", "1"]


def test_the_tests_of_networkx_pass(python):
    modules = [
        "networkx.algorithms.tests.test_clique",
        "networkx.algorithms.tests.test_max_weight_clique",
        "networkx.algorithms.approximation.tests.test_clique",
        "networkx.algorithms.approximation.tests.test_vertex_cover",
    ]
    printed = python(
        *["-m", "pytest", "-q", "-k", "not CliqueRemoval", "-p", "no:cacheprovider"],
        *["-o", "log_level=DEBUG", "-rP", "--pyargs", *modules],
        NETWORKX_TEST_BACKEND="mcpls",
        NETWORKX_FALLBACK_TO_NX="True",
    )
    for name in describe()["functions"]:
        assert re.search(rf"Using backend 'mcpls' for call to .{name}\b", printed)


@pytest.mark.parametrize("seed", range(20))
def test_the_results_are_as_good_as_networkx_s_and_of_its_types(seed):
    chance = random.Random(seed)
    graph = nx.gnp_random_graph(seed, chance.random(), seed)
    graph.add_edges_from((v, v) for v in list(graph) if chance.random() < 0.1)
    nx.set_node_attributes(graph, {v: chance.randint(0, 5) for v in graph}, "weight")

    def weigh(nodes):
        return sum(graph.nodes[v]["weight"] for v in nodes)

    clique, weight = functions.max_weight_clique(graph)
    assert (type(clique), type(weight)) == (list, int)
    assert weigh(clique) == weight == nx.max_weight_clique(graph)[1]
    for name in ("max_clique", "maximum_independent_set"):
        found = getattr(functions, name)(graph)
        assert type(found) is set and len(found) >= len(getattr(nx.approximation, name)(graph))
    cover = functions.min_weighted_vertex_cover(graph, "weight")
    assert all(u in cover or v in cover for u, v in graph.edges)
    assert weigh(cover) <= weigh(nx.approximation.min_weighted_vertex_cover(graph, "weight"))
    assert not cover & set(nx.isolates(graph))


def test_networkx_takes_over_where_mcpls_refuses_the_weights():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 1, 1: float("inf"), 2: 1}, "cost")
    assert nx.approximation.min_weighted_vertex_cover(graph, "cost", backend="mcpls") == {0, 2}
    nx.set_node_attributes(graph, {0: 10**400, 1: 1, 2: 1}, "weight")
    assert nx.max_weight_clique(graph, backend="mcpls")[1] == 10**400 + 1


@pytest.mark.parametrize("seed", range(10))
def test_cliques_are_listed_and_counted_as_by_networkx(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(3 + 2 * seed, 0.5, seed), str)
    graph.add_edge("0", "0")
    for nodes in (None, ["1"]):
        expected = sorted(map(sorted, nx.find_cliques(graph, nodes)))
        assert sorted(map(sorted, functions.find_cliques(graph, nodes))) == expected
    for nodes in (None, "0", ["2", "1"]):
        assert functions.node_clique_number(graph, nodes) == nx.node_clique_number(graph, nodes)
        assert functions.number_of_cliques(graph, nodes) == nx.number_of_cliques(graph, nodes)
