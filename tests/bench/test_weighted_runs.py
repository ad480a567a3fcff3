import csv
import json
from pathlib import Path

import pytest

BIG = 2**60
PAW = "p edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"


def weighted(bench, lines, **keys):
    Path("w.clq").write_text(PAW + lines)
    bench.config |= {"instances": [{"files": "w.clq", "weighted": True, **keys}], "problems": "mcp"}


def test_weights_are_stored_whole_and_compared(bench):
    weighted(bench, f"n 1 {BIG}\nn 4 {BIG + 2}\n")
    bench.run(algorithms=["exact", bench.script("print(1, 2, 3)", optimal=True)])
    assert [(row["size"], int(row["weight"])) for row in bench.rows()] == [
        ("2", BIG + 3),
        ("3", BIG + 2),
    ]
    report = json.loads(bench.cli("report", "--by", "instance", "--format", "json").stdout)
    assert [(row["best_size"], row["success_rate"]) for row in report["rows"]] == [
        (BIG + 3, 1),
        (BIG + 2, 0),
    ]
    assert "script claims an optimum that is beaten" in report["notes"][0]


def test_r_p_is_taken_on_decimal_weights_that_survive_a_second_run(bench):
    weighted(bench, "n 1 0.001\nn 2 0.001\nn 3 0.615\nn 4 0.619\n", renumber=False)
    for _ in range(2):
        bench.run(algorithms=["anytime", bench.script("print(1, 2, 3)")], best_known={"w": 1.234})
        first = bench.rows()[0]
        assert first["weight"] == first["upper_bound"] == first["best_known"] == "1.234"
    table = bench.cli("report", "--best-known", "--format", "csv").stdout.splitlines()
    assert [(row["R_P"], row["records_reached"]) for row in csv.DictReader(table)] == [
        ("1", "1"),
        ("0.5", "0"),
    ]
    bench.cli("report", "-o", "page.html")
    assert "1.234" in Path("page.html").read_text()


def test_the_usual_rule_follows_the_vertices_and_shows_no_unweighted_record(bench):
    entry = {"collection": "1tc.8", "problems": "mis"}
    rule = entry | {"weighted": "mod200"}
    bench.run(instances=[entry, rule, rule | {"renumber": True}], algorithms=["exact"])
    plain, *rows = bench.rows()
    assert (plain["best_known"], plain["weight"]) == ("4", "")
    for row in rows:
        assert row["instance"].startswith("1tc.8~mod200") and row["best_known"] == ""
        assert (
            row["weight"]
            == rows[0]["weight"]
            == str(sum(int(v) + 1 for v in row["vertices"].split()))
        )


@pytest.mark.parametrize(("format", "line"), [("dimacs", "n 4 -7"), ("metis", "7 3")])
def test_a_command_gets_the_weights(bench, format, line):
    weighted(bench, "n 4 7\n" if format == "metis" else "n 4 -7\n")
    code = f"assert '{line}' in open(sys.argv[1]).read().splitlines(); print(3)"
    bench.run(algorithms=[bench.script(code, format=format)])
    assert bench.rows()[0]["weight"] == "1"


@pytest.mark.parametrize(
    ("input", "weights"),
    [
        ("edges", "graph.weights"),
        ("matrix", "weights"),
        ("igraph", "graph.vs['weight']"),
        ("networkx", "[x for _, x in graph.nodes('weight')]"),
    ],
)
def test_a_function_gets_the_weights(bench, input, weights):
    weighted(bench, "n 4 7\n")
    Path("mine.py").write_text(f"def solve(graph, weights):\n return [{weights}.index(7)]")
    bench.run(algorithms=[{"name": "f", "function": "mine:solve", "input": input, "solves": "mcp"}])
    assert bench.rows()[0]["weight"] == "7"


def test_what_cannot_take_weights_is_refused_before_any_run(bench):
    weighted(bench, "n 4 7\n")
    assert "no weighted form" in bench.run(status=2).stderr
    assert (
        "no vertex weights"
        in bench.run(algorithms=[bench.script("", format="pace")], status=2).stderr
    )
    del bench.config["algorithms"]
    bench.run()
    assert [(row["algorithm"], row["weight"]) for row in bench.rows()] == [("anytime", "8")]


def test_a_file_without_weights_fails(bench):
    weighted(bench, "")
    bench.run(algorithms=["exact"], status=1)
    assert "no vertex weights" in bench.rows()[0]["error"]
