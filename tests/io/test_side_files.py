"""Weights and solutions in the forms that users have reported."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT

DIMACS_PAW = "p edge 4 4\n1 2\n1 3\n2 3\n3 4\n"


def weighed(cli, graph, table, status=0):
    """Run `solve` for an independent set on files with these texts of a graph and its weights."""
    Path("g").write_text(graph)
    Path("w").write_text(table, encoding="utf-8")
    return cli("solve", "g", "--weights", "w", "-p", "mis", "--json", status=status)


@pytest.mark.parametrize(
    ("graph", "table", "vertices"),
    [
        ("a,b\n", "id,weight\nc,1\na,2\nb,1\n", ["a", "c"]),
        ("5 9\n", "9,1\n5,2\n3,1\n", [3, 5]),
        ("07 9\n", "007,1\n07,2\n9,1\n", ["07", "007"]),
        ("# Nodes: 3\na b\n", "a,2\nb,1\nc,1\n", ["a", "c"]),
        ("a,b\n", "Scores of 2020\n\nname,weight\na,2\n#old,5\nb,1\nc,1\n", ["a", "c"]),
        ("1 2\n", "Weights of the vertices\n1 2\n2 1\n3 1\n", [1, 3]),
        ("1 2\n", "\uff11,\uff12\uff0e\uff15\n\uff12,\uff11\n\uff13,\uff11\n", [1, 3]),
    ],
)
def test_ids_that_only_the_weights_have_are_isolated_vertices(cli, graph, table, vertices):
    answer = json.loads(weighed(cli, graph, table).stdout)
    assert (answer["n"], answer["vertices"]) == (3, vertices)
    assert answer["notices"] == []


@pytest.mark.parametrize(
    ("graph", "table", "cause"),
    [
        ("p edge 2 1\ne 1 2\n", "1,1\n2,1\n3,1\n", "line 3: 3 has a weight, but is no vertex"),
        ("a,b\n", "a,1\nb,1\nc,1\nTotal,2\n", "line 4: 'Total' has a weight, but"),
        ("1 2\n", "1,1\n2,1\nmean,1\n", "line 3: 'mean' has a weight, but"),
        ("a,b\n", "A,1\nb,1\n", "the weight of vertex a is missing"),
    ],
)
def test_what_the_weights_may_not_add(cli, graph, table, cause):
    assert cause in weighed(cli, graph, table, status=2).stderr


@pytest.mark.parametrize(
    ("solution", "problem", "said", "status"),
    [
        ("3\n1,2,3\n", "mcp", "size 3, maximal", 0),
        ("3\n1\n2\n3\n", "mcp", "size 3, maximal", 0),
        ("2\n3\n4\n", "mcp", "size 2, maximal", 0),
        ("2\n1\n3\n", "mvc", "size 2, minimal", 0),
        ("2\n1 0 0 1\n", "mis", "size 2, maximal", 0),
        ("2\n1\n3\n", "mcp", "size 3, maximal", 0),
        ("1\n4\n", "mcp", "1 and 4 are not adjacent", 1),
    ],
)
def test_verify_takes_a_first_line_for_the_size(cli, solution, problem, said, status):
    Path("g").write_text(DIMACS_PAW)
    assert said in cli("verify", "g", "-", "-p", problem, stdin=solution, status=status).stdout


def test_a_name_that_the_output_cannot_encode_is_escaped(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-m", "mcpls", "solve", "-"]
    done = subprocess.run(command, input="\u674e,b\n".encode(), capture_output=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    assert rb"\u674e" in done.stdout
