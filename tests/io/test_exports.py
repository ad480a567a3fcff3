"""One small file of each kind that other programs export, with values from networkx and igraph."""

import gzip
import json
from pathlib import Path

import pytest

from tests.helpers import read_csv

EXPORTS = Path(__file__).with_name("exports")
EXPECTED = {row["file"]: row for row in read_csv(EXPORTS / "expected.csv")}
REFUSED = {
    "spacedname-a.edgelist": "line 1: '(0' looks like no whole name",
    "brackets-a.txt": "remove brackets",
    "edgeindex-a.txt": "an edge in each column",
    "nodesection-a.tgf": "TGF",
    "dot-a.dot": "DOT",
    "missingid-a.csv": "line 7: 'NaN'",
}


def values(cli, file, *options, stdin=None):
    """Return the n, m, clique number and independence number that `solve` finds for a file."""
    found = [
        json.loads(
            cli("solve", file, "-p", p, "-a", "exact", "--json", *options, stdin=stdin).stdout
        )
        for p in ("mcp", "mis")
    ]
    return [found[0]["n"], found[0]["m"], found[0]["size"], found[1]["size"]]


def expected(file):
    return [int(EXPECTED[file][key]) for key in ("n", "m", "clique", "mis")]


@pytest.mark.parametrize("file", [file for file in EXPECTED if file not in REFUSED])
def test_read_by_name_and_compressed_from_stdin(cli, file):
    assert values(cli, EXPORTS / file) == expected(file)
    assert values(cli, "-", stdin=gzip.compress((EXPORTS / file).read_bytes())) == expected(file)


@pytest.mark.parametrize("file", REFUSED)
@pytest.mark.parametrize("options", [[], ["--allow-truncated"]])
def test_refused_with_the_cause(cli, file, options):
    assert EXPECTED[file]["may_refuse"] == "yes"
    assert REFUSED[file] in cli("solve", EXPORTS / file, *options, status=2).stderr


def test_columns_still_choose_the_ends_of_tagged_rows(cli):
    file = "lettertag-a.txt"
    assert values(cli, EXPORTS / file, "--columns", "2,3") == expected(file)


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
