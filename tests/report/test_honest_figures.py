"""Times that depend on no other solver, late answers, and doubtful claims."""

import pytest

from tests.helpers import ROOT
from tests.report.folders import row, store, time_out

QUICK = [
    row(graph, name, 5, seconds * factor, time_limit=2.0, optimal=graph == "g")
    for graph, seconds in [("g", 0.01), ("h", 1.0)]
    for name, factor in [("A", 1), ("B", 1.5)]
]
SLOW = [row("g", "C", 5, 1.0, time_limit=100.0, optimal=True), time_out("h", "C", 100.0)]


@pytest.mark.parametrize("flags", [[], ["--by", "n"], ["--by", "instance"], ["--wide"]])
def test_another_solver_changes_no_time(report_json, flags):
    def times(rows):
        lines = report_json(store(rows), *flags)["rows"]
        return [
            (key, value)
            for line in lines
            for key, value in line.items()
            if "seconds" in key and line.get("algorithm") != "C" and not key.startswith("C:")
        ]

    assert times(QUICK) and times(QUICK + SLOW) == times(QUICK)


def test_a_time_out_counts_as_its_limit(report):
    keys = ("geometric_mean_seconds", "time_is_lower_bound", "par2_seconds")
    values, notes = report(QUICK + SLOW, keys=keys)
    assert values[:3] == pytest.approx([0.1, False, (0.01 + 4) / 2])
    assert values[6:] == pytest.approx([10, True, (1 + 200) / 2])
    assert "the time limits differ" in notes


@pytest.mark.parametrize(
    ("format", "mark"),
    [("table", ">="), ("markdown", "\u2265"), ("latex", r"$\geq$"), ("html", "\u2265")],
)
def test_every_format_marks_and_explains_a_lower_bound(cli, format, mark):
    text = cli("report", store(QUICK + SLOW), "--format", format).stdout
    assert f"{mark}10 s" in text and f"{mark}: a run without an answer counts" in text
    assert "geometric mean over all these pairs" in text
    if format == "html":
        assert "C (time \u2265)" in text and "Over 2 (graph, problem) pairs." in text


def test_a_failure_without_a_limit_leaves_a_partial_time(cli, report):
    rows = [*QUICK, row("g", "C", 5, 0.5), row("h", "C", None, None, status="crashed")]
    keys = ("geometric_mean_seconds", "timed_pairs", "time_is_partial")
    assert report(rows, keys=keys)[0][6:] == [0.5, 1, True]
    assert "(500 ms)" in cli("report", "run").stdout


def test_a_late_answer_in_a_stored_folder_of_format_2(report_json):
    result = report_json(ROOT / "tests/bench/format2/stored", "-a", "tardy")
    assert [result["rows"][0][key] for key in ("R_P", "timed_out", "late")] == [0, 2, 2]
    assert "2 runs late" in result["notes"][0] and "5% of the limit" in result["notes"][0]


@pytest.mark.parametrize("weighted", [False, True])
def test_lateness_goes_by_the_own_clock(report, weighted):
    late = {"time_limit": 1.0, "weighted": weighted, "weight": 9 if weighted else None}
    rows = [
        row("g", "history", 9, 3.0, history="4@0.5 9@2.9", **late),
        row("g", "no clock", 9, 3.0, **late),
        row("g", "barely", 9, 1.09, optimal=True, **late),
    ]
    entries = {"history": {}, "no clock": {"command": ["solve"]}, "barely": {}}
    keys = ("best_size", "late", "proved")
    values, notes = report(rows, "--by", "instance", keys=keys, entries=entries)
    assert values == [4, 1, 0, 9, 0, 0, 9, 0, 1]
    assert "1 counted with the best found by the limit" in notes


def test_an_unknown_clock_gets_a_warning(report):
    values, notes = report([row("g", "A", 9, 3.0, time_limit=1.0)])
    assert values == [1, 1] and "warning: A took longer than its limit in 1 run" in notes


def test_stored_warnings_are_summed_up(report):
    rows = [
        row(graph, "A", 1, 1.0, notices=f"ignored 1 loop | warning: own time of {time} is too long")
        for graph, time in [("g", "2.5 s"), ("h", "70 ms")]
    ]
    expected = "warning: A on g mcp: own time of 2.5 s is too long (likewise 1 other run, on h)"
    assert report(rows)[1] == expected


def test_a_refuted_bound_is_named_and_left_out(report):
    rows = [row("g", "A", 3, 1.0, upper_bound=4), row("g", "B", 5, 1.0, upper_bound=10)]
    values, notes = report(rows, "--by", "instance", keys=("upper_bound", "gap"))
    assert values == [None, None, 10, 0.5]
    assert "A reports a bound that is refuted" in notes and "(4, but B has 5)" in notes


def test_reported_numbers_are_in_tables(report):
    reported = {"history": "2@0.1 5@0.25", "upper_bound": 10, "extras": '{"Restarts": 3}'}
    rows = [row("g", "A", 5, 1.0, seed=seed, steps=100 * seed, **reported) for seed in (1, 2)]
    rows.append(row("g", "B", 5, 1.0))
    keys = ("seconds_to_best", "steps", "gap", "extra_Restarts")
    assert report(rows, "--by", "instance", keys=keys)[0] == [0.25, 150, 0.5, 3, *[None] * 4]
    assert report(rows, "--numbers", keys=("number", "mean"))[0][2:4] == ["steps", 150]


def test_a_solver_that_can_prove_has_par_2_without_any_proof(report):
    entries = {"cpsat": {"peer": "cpsat", "can_prove": True}}
    rows = [row("g", "cpsat", 3, 1.0, time_limit=1.0)]
    assert report(rows, keys=("proved", "par2_seconds"), entries=entries)[0] == [0, 2]
