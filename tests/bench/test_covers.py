"""Vertex covers in `bench` and `report`."""

import json
from pathlib import Path

import pytest

from tests.bench.entries import shell

# A path a-b-c-d whose end a has a loop. Its least cover is {a, c}, and its lightest {a, b, d}.
GRAPH = "p edge 4 4\nn 1 0.1\nn 2 0.2\nn 3 5\nn 4 0.3\ne 1 1\ne 1 2\ne 2 3\ne 3 4\n"


@pytest.mark.parametrize("renumber", [False, True])
@pytest.mark.parametrize(
    ("weighted", "cover", "value"), [(False, "1 3", "2"), (True, "1 2 4", "0.6")]
)
def test_every_kind_of_solver_gives_the_cover(bench, renumber, weighted, cover, value):
    Path("g.clq").write_text(GRAPH)
    instances = [{"files": "g.clq", "weighted": weighted, "renumber": renumber}]
    bench.run(instances=instances, algorithms=["exact", "highs"], problems=["mis", "cover"])
    for row in bench.rows()[2:]:
        assert " ".join(sorted(row["vertices"].split())) == cover
        assert (row["weight"] or row["size"], row["lower_bound"]) == (value, value)
        assert (row["optimal"], row["upper_bound"]) == ("true", "")
        assert row["history"].split()[-1].startswith(f"{value}@") and "loop" not in row["notices"]
    assert "4 sets: 0 differences" in bench.cli("verify", "results/run").stdout


def test_the_record_follows_from_that_of_the_independent_set_and_smaller_is_better(bench):
    anytime = {"name": "anytime", "target": "best_known", "time_limit": 60}
    algorithms = [shell("poor", "echo 1", solves="mis"), anytime]
    bench.run(instances=[{"collection": "1dc.256"}], algorithms=algorithms, problems="mvc")
    assert [(row["size"], row["best_known"]) for row in bench.rows()] == [
        ("255", "226"),
        ("226", "226"),
    ]

    def rows(*flags):
        return json.loads(bench.cli("report", "-p", "mvc", *flags, "--format", "json").stdout)[
            "rows"
        ]

    summary = [
        (row["algorithm"], row["R_P"], row["records_reached"]) for row in rows("--best-known")
    ]
    assert summary == [("anytime", 1, 1), ("poor", 226 / 255, 0)]
    wide = rows("--wide")[0]
    assert (wide["anytime:is_best"], wide["poor:is_best"], wide["poor:successes"]) == (
        True,
        False,
        0,
    )
