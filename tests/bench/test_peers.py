import shutil
from pathlib import Path

import networkx as nx
import pytest

from tests.helpers import random_edges

N, EDGES = 24, random_edges(24, 0.5, 3)
# CHILS uses up its time. On a busy machine it may end late, which keeps what it had at the limit.
LIBRARIES = ["cpsat", "highs", "networkx", {"name": "chils", "time_limit": 0.5, "grace": 100}]
CLIQUER = ["cliquer"] if shutil.which("cliquer") else []


def write_graph(weights=()):
    lines = [f"p edge {N} {len(EDGES)}", *(f"e {u + 1} {v + 1}" for u, v in EDGES)]
    lines += [f"n {v + 1} {weight}" for v, weight in enumerate(weights)]
    Path("g.clq").write_text("\n".join(lines))


@pytest.mark.slow
def test_each_peer_finds_the_optimum_and_the_exact_ones_prove_it(bench):
    write_graph()
    algorithms = [*LIBRARIES, "igraph", *CLIQUER]
    bench.run(instances=[{"files": "g.clq"}], algorithms=algorithms, time_limit=100)
    graph = nx.Graph(EDGES)
    graphs = {"mcp": graph, "mis": nx.complement(graph)}
    for row in bench.rows():
        assert int(row["size"]) == nx.max_weight_clique(graphs[row["problem"]], None)[1]
        assert row["upper_bound"] == ("" if row["algorithm"] == "chils" else row["size"])
        assert row["history"] or row["algorithm"] not in ("cpsat", "highs", "chils")
        assert not row["notices"]


@pytest.mark.slow
def test_peers_get_decimal_and_negative_weights(bench):
    write_graph([f"{(7 * v) % 11 - 2}.25" for v in range(N)])
    instances = [{"files": "g.clq", "weighted": True}]
    bench.run(instances=instances, algorithms=["exact", *LIBRARIES], problems="mcp", time_limit=100)
    assert len({row["weight"] for row in bench.rows()}) == 1
    assert [row["optimal"] for row in bench.rows()] == ["true"] * 4 + ["false"]
    assert not any(row["notices"] for row in bench.rows())
    assert "takes no vertex weights" in bench.run(algorithms=["igraph"], status=2).stderr


@pytest.mark.skipif(not CLIQUER, reason="cliquer is not installed")
def test_cliquer_gets_no_weights_that_it_would_misread(bench):
    write_graph([2**40] * N)
    bench.run(instances=[{"files": "g.clq", "weighted": True}], algorithms=CLIQUER, status=1)
    assert {row["status"] for row in bench.rows()} == {"too_large"}


def test_missing_peers_say_how_to_install_them_before_any_work(bench, monkeypatch):
    monkeypatch.setenv("PATH", "")
    Path("ortools.py").write_text("raise ModuleNotFoundError(\"No module named 'ortools'\")")
    said = bench.run(algorithms=["LD_BIN", "cpsat", "cliquer"], status=2).stderr
    assert "pip install ortools" in said and "apt install cliquer" in said
    assert not Path("results").exists()


def test_an_entry_with_a_command_keeps_its_meaning_whatever_its_name(bench):
    bench.run(algorithms=[bench.script("print(1)", name="cpsat")])
    assert {row["size"] for row in bench.rows()} == {"1"}


@pytest.mark.slow
def test_a_gap_limit_proves_nothing(bench):
    algorithms = [
        {"name": "cpsat", "options": {"relative_gap_limit": 10}},
        {"name": "highs", "options": {"mip_rel_gap": 10}},
    ]
    bench.run(instances=[{"collection": "1dc.256"}], problems="mis", algorithms=algorithms)
    for row in bench.rows():
        assert row["optimal"] == "false" and int(row["upper_bound"]) >= 30


@pytest.mark.slow
def test_networkx_runs_itself_whatever_backend_is_preferred(bench, monkeypatch):
    monkeypatch.setenv("NETWORKX_BACKEND_PRIORITY", "mcpls")
    Path("spy.py").write_text(
        "import sys, networkx\n"
        "def solve(graph):\n"
        "    clique, _ = networkx.max_weight_clique(graph, None)\n"
        "    return {'vertices': clique, 'ran_mcpls': int('mcpls.api.solver' in sys.modules)}\n"
    )
    entry = {"name": "spy", "function": "spy:solve", "input": "networkx", "solves": "mcp"}
    bench.run(algorithms=[entry], problems="mcp")
    assert {row["extras"] for row in bench.rows()} == {'{"ran_mcpls": 0}'}


@pytest.mark.slow
def test_chils_is_not_timed_while_it_builds_its_graph(bench):
    instances = [{"genrn": {"n": 1500, "density": 0.5}}]
    chils = {"name": "chils", "time_limit": 0.01, "grace": 100}
    bench.run(instances=instances, algorithms=[chils], problems="mis")
    (row,) = bench.rows()
    assert float(row["seconds"]) <= max(0.01, float(row["time_to_best"] or "inf")) * 1.001


@pytest.mark.slow
def test_the_options_of_a_peer_are_checked_beforehand(bench):
    wrong = [
        {"name": "cpsat", "options": {"num_wokers": 1}},
        {"name": "highs", "options": {"x": 1}},
    ]
    said = bench.run(algorithms=wrong, status=2).stderr
    assert "did you mean 'num_workers'" in said and "option 'x'" in said and "pip" not in said
    assert not Path("results").exists()
    options = {"search_branching": "FIXED_SEARCH", "ignore_subsolvers": ["core"]}
    bench.run(algorithms=[{"name": "cpsat", "options": options}], problems="mcp")
    assert [row["optimal"] for row in bench.rows()] == ["true", "true"]
