"""The plain call: what it finds, how it prints, and how it behaves inside another program."""

import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import mcpls
from mcpls.algorithms.registry import Algorithm
from mcpls.algorithms.search import threads
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.api.solver import run
from mcpls.support.errors import InvalidAnswerError
from tests.helpers import ROOT, SHARED, graph_of, needs_shared, random_edges, read_csv


@pytest.mark.parametrize("n", [20, 140])
@pytest.mark.parametrize(
    ("name", "problem"), [("clique", "mcp"), ("independent-set", "mis"), ("cover", "mvc")]
)
def test_it_searches_until_it_has_a_proof(n, name, problem):
    found = mcpls.solve(graph_of(n, random_edges(n, 0.5, 1)), name)
    assert (found.algorithm, found.problem, found.stopped_by) == ("anytime", problem, "proof")


def test_it_stops_at_the_default_limit(monkeypatch):
    monkeypatch.setattr("mcpls.algorithms.task.DEFAULT_TIME_LIMIT", 0.05)
    found = mcpls.solve("genrn_n300_d0.9_r1")
    assert (found.stopped_by, found.optimal) == ("time_limit", False)
    assert "not proved" in repr(found) and f"upper bound: {found.upper_bound}" in repr(found)


def test_the_command_says_why_it_waits_only_once_it_does(cli, monkeypatch):
    monkeypatch.setattr("mcpls.algorithms.task.DEFAULT_TIME_LIMIT", 0.05)
    assert "searching" not in cli("solve", "genrn_n150_d0.3_r1").stderr
    monkeypatch.setattr("mcpls.api.waiting.NOTICEABLE_SECONDS", 0)
    assert "up to 0.05 s (--time-limit)" in cli("solve", "genrn_n300_d0.9_r1").stderr


def test_a_short_search_gives_the_same_set_on_any_number_of_threads(monkeypatch):
    solo = threads.run_schedulers
    monkeypatch.setattr(
        "mcpls.algorithms.search.driver.run_schedulers",
        # A slow machine must not decide whether the search is short.
        lambda schedulers, incumbent, seconds: solo(schedulers, incumbent, 1000 * seconds),
    )
    runs = [mcpls.solve("genrn_n200_d0.6_r1", threads=count) for count in (1, 2, 2, 5)]
    assert runs[0].optimal and len({(*each.vertices, each.steps) for each in runs}) == 1


def test_it_takes_a_path_and_uses_the_weights_there(tmp_path):
    path = tmp_path / "g.clq"
    path.write_text("p edge 4 4\nn 4 7\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n")
    assert mcpls.solve(path).weight == mcpls.solve(str(path)).weight == 8
    assert mcpls.solve(path, weights=False).vertices == [1, 2, 3]
    assert mcpls.solve(path, algorithm="LD_BIN").weight is None
    with pytest.raises(mcpls.InputError, match="no such file"):
        mcpls.solve(tmp_path / "absent.clq")


def test_it_uses_the_weights_of_nodes_as_networkx_does():
    graph = nx.gnp_random_graph(30, 0.5, 1)
    nx.set_node_attributes(graph, {v: 1 + 37 * v % 101 for v in graph}, "weight")
    assert mcpls.solve(graph).weight == nx.max_weight_clique(graph)[1]
    graph.add_node("unweighed")
    with pytest.raises(mcpls.InputError, match=r"unweighed is missing; .*weights=False"):
        mcpls.solve(graph)


def test_verify_wants_a_loop_covered(cli):
    Path("g").write_text("a b\nc c\n")
    assert "a c" in cli("solve", "g", "-p", "cover").stdout
    assert "c has a loop" in cli("verify", "g", "-", "-p", "cover", stdin="a", status=1).stdout
    assert "size 2, minimal" in cli("verify", "g", "-", "-p", "cover", stdin="a c").stdout


def test_a_large_solution_prints_in_a_few_lines():
    found = mcpls.solve([(v, v + 1) for v in range(20_000)], "mis", weights=[2] * 20_001)
    assert str(found) == repr(found) and len(repr(found)) < 300
    assert "size 10001 and weight 20002, proved optimal\n  upper bound: 20002" in repr(found)


@pytest.mark.parametrize(
    ("problem", "answer", "include", "cause"),
    [
        ("mis", Answer(np.array([0, 2]), 0, upper_bound=1), None, "better than its own bound"),
        ("mvc", Answer(np.array([0, 2]), 0, upper_bound=1), None, "better than its own bound"),
        ("mis", Answer(np.array([0, 2]), 0), np.array([1]), "lacks an included vertex"),
    ],
)
def test_a_wrong_answer_never_reaches_the_user(monkeypatch, problem, answer, include, cause):
    monkeypatch.setattr("mcpls.api.solver.solve_part", lambda *_: answer)
    faulty = Algorithm("faulty", lambda task, options: answer)
    with pytest.raises(InvalidAnswerError, match=cause):
        run(Task(graph_of(3, [(0, 1), (1, 2)]), problem), faulty, Options(), include)


# Branch and cut starts on this graph, since its prices come close to its optimum.
GRID = """
import networkx as nx, numpy as np, mcpls
grid = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(24, 48))
weights = np.random.default_rng(1).integers(80, 120, len(grid))
def solve():
    return mcpls.solve(grid, "mis", "exact", weights=weights, threads=1, time_limit=1)
"""
INSIDE_HIGHS = """
import highspy
from mcpls.algorithms.linear.simplex import Simplex
from mcpls.support.pausable import finish
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("threads", THREADS)
highs.setOptionValue("presolve", "off")
rng = np.random.default_rng(1)
items = highs.addBinaries(25)
for _ in range(5):
    highs.addConstr(sum(int(w) * x for w, x in zip(rng.integers(10, 99, 25), items)) <= 500)
calls = []
def call_back(event):
    simplex = Simplex(np.ones(3, np.int64))
    finish(simplex.solve())
    simplex.close()
    calls.append(simplex.fractions.sum())
highs.cbMipImprovingSolution.subscribe(call_back)
highs.maximize(sum(int(w) * x for w, x in zip(rng.integers(10, 99, 25), items)))
print(set(map(float, calls)), highs.modelStatusToString(highs.getModelStatus()))
"""


def output_of(code):
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_the_linear_program_runs_inside_a_callback_of_the_users_own_highs(threads):
    code = "import numpy as np" + INSIDE_HIGHS.replace("THREADS", str(threads))
    assert output_of(code) == "{3.0} Optimal\n"


@pytest.mark.slow
def test_a_missing_highspy_is_not_passed_over_in_silence():
    code = f"import sys; sys.modules['highspy'] = None{GRID}print(solve().notices)"
    assert "without branch and cut, since highspy cannot be imported" in output_of(code)


@needs_shared
def test_the_plain_call_proves_each_network():
    rows = read_csv(SHARED.parent / "peers/applications.csv")
    networks = [row for row in rows if row["family"].endswith(("network", "network-mcp"))]
    assert len(networks) == 6
    for row in networks:
        found = mcpls.solve(SHARED / "applications" / row["file"])
        assert (found.size, found.optimal) == (int(row["peer_value"]), True)
