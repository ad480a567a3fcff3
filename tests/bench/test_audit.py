"""`mcpls verify` on the folder of a run."""

import csv
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def edit(bench):
    """Run a benchmark, and return a function that changes cells in the row of the weighted paw."""
    instances = [{"files": "graphs/path.edges"}, {"files": "graphs/paw.clq", "weighted": "mod200"}]
    bench.run(instances=instances, algorithms=["exact"], problems="mcp")

    def change(**cells):
        rows = bench.rows()
        rows[-1] |= cells
        with open("results/run/rows.csv", "w", newline="") as stream:
            writer = csv.DictWriter(stream, rows[0])
            writer.writeheader()
            writer.writerows(rows)

    return change


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ({"size": "5"}, "the size is given as 5"),
        ({"weight": "13"}, "the weight is given as 13"),
        ({"vertices": "1 3 4"}, "no clique"),
        ({"vertices": "2 3 3"}, "twice"),
        ({"vertices": "2 3 9"}, "9 is no vertex"),
        ({"vertices": ""}, "the set has 0"),
        ({"history": "14@0.1"}, "history ends at 14"),
        ({"upper_bound": "11"}, "beyond its own bound"),
        ({"upper_bound": "13"}, "called optimal"),
        ({"m": "5"}, "another graph"),
    ],
)
def test_each_difference_is_named(bench, edit, cells, fault):
    edit(**cells)
    first, last = bench.cli("verify", "results/run", status=1).stdout.splitlines()
    assert first.startswith("paw~mod200 mcp, exact, seed 1: ") and fault in first
    assert last == "checked 2 sets: 1 difference"


def test_no_report_shows_a_size_that_its_set_refutes(bench, edit):
    edit(size="5")
    assert "has the size 5, but a set of 3" in bench.cli("report", status=2).stderr


def test_a_packed_experiment_is_checked_from_anywhere_and_a_changed_graph_shows(bench, edit):
    Path("pack").mkdir()
    for name in ("graphs", "results"):
        shutil.move(name, "pack")
    assert "0 differences" in bench.cli("verify", "pack/results/run").stdout
    Path("pack/graphs/path.edges").write_text("10 20\n10 30\n")
    assert "another graph" in bench.cli("verify", "pack/results/run", status=1).stdout
    Path("pack/graphs/path.edges").unlink()
    assert "no file matches" in bench.cli("verify", "pack/results/run", status=2).stderr
