"""One small file of each kind that users bring, with values from networkx and igraph."""

import gzip
import json
import shlex
from pathlib import Path

import pytest

from tests.helpers import SHARED, needs_shared, read_csv

EXPORTS = Path(__file__).with_name("exports")
# A part of each refusal. If it is an option, the file is then read with that.
REFUSED = {
    "spacedname-a.edgelist": "line 1: '(0' looks like no whole name",
    "brackets-a.txt": "remove brackets",
    "edgeindex-a.txt": "put each edge in a row of its own",
    "nodesection-a.tgf": "export the graph as GraphML",
    "dot-a.dot": "export the graph as GraphML",
    "missingid-a.csv": "line 7: 'NaN'",
    "rownames-a.txt": "--columns 2,3",
    "flatline-a.txt": "put each edge in a row of its own",
    "points-a.csv": "hardly holds the ends",
    "weightblock-a.txt": "line 2: '84 72",
    "weightrow-a.txt": "could be a matrix",
    "localheader-a.csv": "--header",
    "smallsize-a.txt": "--header",
    "degrees-a.txt": "is unlike the row",
    "localtruth-a.csv": "write 1 for an edge",
    "minizinc-a.dzn": "is unlike the row",
    "dashes-a.txt": "lacks two ids",
    "barelists-a.txt": "is unlike the row",
}
BY_SUFFIX = (".adjlist", ".sif", ".g6", ".lad", ".king")


def values(cli, file, *options, stdin=None):
    """Return the n, m, clique number and independence number that `solve` finds for a file."""
    printed = (cli("solve", file, "-p", p, "--json", *options, stdin=stdin) for p in ("mcp", "mis"))
    found = [json.loads(each.stdout) for each in printed]
    return [found[0]["n"], found[0]["m"], found[0]["size"], found[1]["size"]]


@pytest.mark.parametrize(
    "folder",
    [EXPORTS, *(pytest.param(SHARED / x, marks=needs_shared) for x in ("reports", "ordinary"))],
    ids=lambda folder: folder.name,
)
def test_each_file_is_read_right_or_refused_with_a_way_out(cli, monkeypatch, folder):
    monkeypatch.chdir(folder)
    for row in read_csv("expected.csv"):
        file, options = row["file"], shlex.split(row.get("flags", ""))
        if file in REFUSED:
            assert row["may_refuse"] != "no"
            assert REFUSED[file] in cli("solve", file, *options, status=2).stderr
            if not REFUSED[file].startswith("--"):
                continue
            options += REFUSED[file].split()
        expected = [int(row[key]) for key in ("n", "m", "clique", "mis")]
        if "--weights" not in options:
            assert values(cli, file, *options) == expected, file
        if "--weights" not in options and not file.endswith(BY_SUFFIX):
            packed = gzip.compress(Path(file).read_bytes())
            assert values(cli, "-", *options, stdin=packed) == expected, file


@needs_shared
def test_the_reported_weights_and_solution(cli, monkeypatch):
    monkeypatch.chdir(SHARED / "reports")
    found = values(cli, "extraweights-a.tsv", "--weights", "extraweights-a.weights.csv")
    assert found == [8, 3, 2, 6]
    verdict = cli("verify", "countsolution-a.clq", "countsolution-a.sol", "-p", "mvc").stdout
    assert verdict == "valid vertex cover of size 5, minimal\n"


@pytest.mark.parametrize(
    "solution",
    [
        (EXPORTS / "mipsolution-a.sol").read_text(),
        "objective value: 3\nx[1]   1 (obj:1)\nx[3]   0.9999999 (obj:1)\nx[5]   1 (obj:1)\n",
        "Optimal - objective value 3\n  0 x_0 0 1\n  1 x_1 1 1\n  3 x_3 1 1\n  5 x_5 1 1\n",
        "x1 -0\nx2 1\nx4 1.0\nx6 1\n",
    ],
)
def test_a_mip_solvers_variables(cli, solution):
    Path("mip.sol").write_text(solution)
    verdict = cli("verify", EXPORTS / "mipsolution-a.clq", "mip.sol", "-p", "mis").stdout
    assert verdict == "valid independent set of size 3, maximal\n"


def test_a_fractional_solution_is_refused(cli):
    Path("lp.sol").write_text("x#1 1\nx#2 0.5\n")
    refusal = cli("verify", EXPORTS / "mipsolution-a.clq", "lp.sol", status=2)
    assert "line 2: x#2 is 0.5, neither 0 nor 1" in refusal.stderr
