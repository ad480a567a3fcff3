"""Sweeps, labels, the config's time limit, and graphs and configs by name."""

import os
import sys
from pathlib import Path

import pytest

from mcpls.bench.config import load_config
from tests.bench.entries import PAW
from tests.helpers import SHARED, needs_shared


def entrants(bench, **keys):
    bench.write(**keys)
    return {each.label: each for each in load_config(Path("run.yaml")).entrants}


def test_a_sweep_gives_keywords_and_fills_placeholders(bench):
    Path("mine.py").write_text(
        "def f(graph, k, time_limit): return {'vertices': [1, 2, 3][:k], 'limit': time_limit}"
    )
    function = {"name": "f", "function": "mine:f", "solves": "mcp"}
    command = {"name": "c", "command": ["echo", "{first}"], "solves": "mcp"}
    algorithms = [
        function | {"sweep": {"k": [1, 2], "time_limit": [5, 7]}},
        command | {"sweep": {"first": [3, 4]}},
        {"name": "anytime", "sweep": {"steps": [10, 20]}},
    ]
    bench.run(algorithms=algorithms, **PAW)
    assert [(row["algorithm"], row["vertices"], row["time_limit"]) for row in bench.rows()] == [
        ("f(k=1,time_limit=5)", "2", "5"),
        ("f(k=1,time_limit=7)", "2", "7"),
        ("f(k=2,time_limit=5)", "2 3", "5"),
        ("f(k=2,time_limit=7)", "2 3", "7"),
        ("c(first=3)", "3", ""),
        ("c(first=4)", "4", ""),
        ("anytime(steps=10)", "2 3 4", ""),
        ("anytime(steps=20)", "2 3 4", ""),
    ]
    algorithms[1]["sweep"]["first"].append(1)
    assert "8 runs done, 1 to go" in bench.run(algorithms=algorithms).stderr
    assert "6 runs done, 3 to go" in bench.run("--redo", "c").stderr


def test_entries_are_told_apart_by_whatever_differs(bench):
    function = {"name": "f", "function": "mine:f", "solves": "mcp"}
    command = {"name": "c", "solves": "mcp"}
    algorithms = [
        function | {"options": {"alpha": 0.1, "k": 3}},
        function | {"options": {"alpha": 0.5, "k": 3}},
        command | {"command": ["run", "{graph}", "--fast"]},
        command | {"command": ["run", "{graph}", "--slow"]},
        {"name": "exact", "time_limit": 1},
        {"name": "exact", "time_limit": 2, "threads": 2},
    ]
    assert list(entrants(bench, algorithms=algorithms)) == [
        *("f(alpha=0.1)", "f(alpha=0.5)", "c(--fast)", "c(--slow)"),
        *("exact(time_limit=1)", "exact(time_limit=2,threads=2)"),
    ]


def test_no_entry_is_dropped_that_differs_only_in_repeats_grace_or_memory(bench):
    function = {"function": "mine:f", "solves": "mcp", "time_limit": 1}
    algorithms = [
        *({"name": "exact", "repeats": repeats} for repeats in (1, 5, 5)),
        {"name": "exact", "threads": 2},
        *(function | {"name": "f", "grace": grace} for grace in (1, 30)),
        *(function | {"name": "g", "memory_limit": limit} for limit in ("500M", "2G")),
    ]
    assert list(entrants(bench, algorithms=algorithms)) == [
        *("exact(threads=1,repeats=1)", "exact(threads=1,repeats=5)", "exact(threads=2)"),
        *("f(grace=1)", "f(grace=30)", "g(memory_limit=500M)", "g(memory_limit=2048M)"),
    ]


def test_the_time_limit_of_a_config_is_the_default_of_those_that_take_one(bench):
    command = {"name": "c", "command": ["run", "{time_limit}"], "solves": "mcp"}
    own = {"name": "exact", "label": "own", "time_limit": 1}
    free = {"name": "exact", "label": "free", "time_limit": "none"}
    algorithms = ["LD_BIN", "anytime", "exact", "cpsat", command, own, free]
    found = entrants(bench, algorithms=algorithms, time_limit=3)
    assert [each.time_limit for each in found.values()] == [None, 3, 3, 3, 3, 1, None]


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ("{name: anytime, sweep: {step: [1, 2]}}", "did you mean 'steps'"),
        ("{name: LD_BIN, sweep: {steps: [1, 2]}}", "takes no such option"),
        ("{name: anytime, sweep: {seed: [1, 2]}}", "'repeats: N'"),
        ("{name: anytime, sweep: {time_limit: []}}", "the list is empty"),
        ("{name: x, solves: mcp, command: [echo], sweep: {a: [1]}}", "does not use it"),
        ("{name: x, solves: mcp, function: 'json:loads', sweep: {s: [1]}}", "argument 's'"),
        ("{name: x, solves: mcp, command: [echo], history: '(.*)'}", "two groups"),
        ("cpsta", "did you mean 'cpsat'"),
        ("{name: igraph, threads: 2}", "takes no such option"),
    ],
)
def test_errors_in_entries_come_before_any_work(cli, entry, said):
    Path("c.yaml").write_text(f"instances: [{{collection: 1tc.8}}]\nalgorithms: [{entry}]\n")
    assert said in cli("bench", "c.yaml", status=2).stderr
    assert not Path("results").exists()


def test_a_shipped_config_runs_by_name_unless_a_file_has_that_name(cli):
    assert "graphs" in cli("bench", "quick", "--dry-run").stdout
    assert "did you mean 'quick'" in cli("bench", "quik", status=2).stderr
    Path("quick").write_text("instances: [{collection: 1tc.8}]")
    assert cli("bench", "quick", "--dry-run").stdout.startswith("1 graph,")


@needs_shared
def test_public_graphs_by_name_and_by_pattern(cli):
    Path("c.yaml").write_text("instances: [{collection: [C125.9, 'brock200*', '1zc.1*']}]")
    assert [(each.suite, each.name) for each in load_config(Path("c.yaml"), SHARED).instances] == [
        ("dimacs", "C125.9"),
        *[("dimacs", f"brock200_{i}") for i in (1, 2, 3, 4)],
        ("generated", "1zc.128"),
        ("generated", "1zc.1024"),
    ]
    assert "mcpls fetch dimacs" in cli("bench", "c.yaml", status=2).stderr
    Path("c.yaml").write_text("instances: [{collection: brock200_9}]")
    assert "did you mean 'brock200_" in cli("bench", "c.yaml", status=2).stderr


def test_a_record_of_the_other_problem_gets_a_warning(bench):
    keys = {"instances": [{"collection": "1tc.8"}], "algorithms": ["LD_BIN"]}
    warning = "the record of 1tc.8 is for MIS (4), not MCP"
    assert warning in bench.run(problems="mcp", **keys).stderr
    assert warning not in bench.run(problems=["mcp", "mis"]).stderr


def test_a_system_that_is_not_posix_is_refused(bench, monkeypatch):
    monkeypatch.setattr(sys.modules["mcpls.cli.bench"], "os", type("os", (), {"name": "nt"}))
    assert "needs a POSIX system" in bench.run(status=2).stderr


def test_init_overwrites_nothing(cli):
    cli("init", "new")
    assert len(os.listdir("new")) == 3
    Path("new/experiment.yaml").unlink()
    Path("new/my_command.py").write_text("mine")
    assert "exists already" in cli("init", "new", status=2).stderr
    assert Path("new/my_command.py").read_text() == "mine"
    assert not Path("new/experiment.yaml").exists()
