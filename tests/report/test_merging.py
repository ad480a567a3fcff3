"""Matching graphs across folders, and keeping the versions of a solver apart."""

import pytest

from mcpls.runs.rows import CHANGING, REDONE
from tests.report.folders import row, store


def scores(result):
    """Return each algorithm's R_P in a parsed JSON report, in the order of the names."""
    return dict(sorted((line["algorithm"], line["R_P"]) for line in result["rows"]))


@pytest.mark.parametrize(
    ("first", "second"),
    [(("g1", ""), ("g1", "")), (("g1", "c1"), ("g2", "c1")), (("g1", ""), ("g1", "c1"))],
)
def test_graphs_match_by_content_whatever_their_names(report_json, first, second):
    store([row("g", "A", 2, 1.0, graph_id=first[0], content_id=first[1])], "a")
    store([row("h", "B", 4, 1.0, suite="t", graph_id=second[0], content_id=second[1])], "b")
    for flags in [("a", "b"), ("b", "a"), ("a", "b", "--suite", "t")]:
        assert scores(report_json(*flags)) == {"A": 0.5, "B": 1}


def test_a_third_folder_links_an_old_one_to_other_files(report_json):
    ids = {"a": ("g1", ""), "b": ("g2", "c1"), "c": ("g1", "c1")}
    for name, (graph_id, content_id) in ids.items():
        store([row(name, name, 1, 1.0, graph_id=graph_id, content_id=content_id)], name)
    assert scores(report_json(*ids)) == dict.fromkeys(ids, 1)


def test_no_common_pair_is_an_error(cli):
    store([row("g", "A", 2, 1.0, graph_id="g1", content_id="c1")], "a")
    store([row("g", "B", 4, 1.0, graph_id="g1", content_id="c2")], "b")
    result = cli("report", "a", "b", status=2)
    assert "no (graph, problem) pair has rows for all" in result.stderr and not result.stdout


def test_a_graph_that_is_listed_twice_stays_two(report_json):
    store([row(name, "A", 2, 1.0, graph_id="g1") for name in "gh"], "a")
    store([row(name, "B", 2, 1.0, graph_id="g1") for name in "xg"], "b")
    assert "over 2 " in report_json("a", "b")["title"]


def mine(size, code_id, graph="g", **more):
    """Return a row of the solver "mine", made by the code `code_id`."""
    return row(graph, "mine", size, 1.0, code_id=code_id, **{"algorithm_id": "a1"} | more)


def test_other_code_under_one_label_is_never_pooled(report_json):
    store([mine(2, "c1"), mine(4, "c2", seed=2), mine(8, CHANGING, seed=3)])
    result = report_json("run")
    assert scores(result) == {"mine (code c1)": 0.5, "mine (code c2)": 1}
    assert "left out 1 run of mine, during which its code changed" in result["notes"][0]
    store([mine(2, "c1")], "a")
    store([mine(4, "c2")], "b")
    store([mine(4, "", seed=2)], "old")  # as in format 1, which has no code_id
    assert scores(report_json("a", "b", "-a", "mine")) == {"mine (a)": 0.5, "mine (b)": 1}
    assert scores(report_json("a", "old")) == {"mine": 0.75}


def test_earlier_versions_stand_beside_the_present_one(cli, report_json):
    superseded = [
        mine(1, "c1")._replace(algorithm="its old name"),
        mine(9, CHANGING),
        mine(2, "c2"),
        mine(9, "c2", graph="no longer in the config"),
        mine(3, "c3", algorithm_id="other options"),
        row("g", "removed", 9, 1.0, algorithm_id="a9"),
    ]
    store([mine(4, "c3"), row("g", "other", 4, 1.0)], superseded=superseded)
    assert list(scores(report_json("run"))) == ["mine", "other"]
    assert list(scores(report_json("run", "--earlier")).items()) == [
        ("mine", 1),
        ("mine (earlier 1)", 0.25),
        ("mine (earlier 2)", 0.5),
        ("mine (earlier 3)", 0.75),
        ("other", 1),
    ]
    assert len(scores(report_json("run", "--earlier", "-a", "mine"))) == 4
    assert len(scores(report_json("run", "--earlier", "-a", "mine,mine (earlier 2)"))) == 2
    store([mine(4, "c3")], "unedited")
    assert "no earlier version" in cli("report", "unedited", "--earlier", status=2).stderr


def test_a_name_selects_all_entries_of_its_sweep(report_json):
    labels = ["mine(alpha=1,k=2)", "mine(alpha=2,k=2)", "miner", "other", "other(k=2)"]
    store([row("g", label, 1, 1.0) for label in labels])
    assert list(scores(report_json("run", "-a", "Mine"))) == labels[:2]
    assert list(scores(report_json("run", "-a", labels[1], "-a", "other"))) == labels[1::2]


def test_each_round_of_redo_is_a_version(report_json):
    store([mine(4, "c1")], superseded=[mine(1, REDONE), mine(2, REDONE)])
    assert list(scores(report_json("run", "--earlier")).values()) == [1, 0.25, 0.5]
