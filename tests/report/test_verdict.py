"""The order of merit, the tests, and the results of other papers."""

from pathlib import Path

import numpy as np
import pytest
import scipy.stats

from mcpls.report import statistics
from tests.report.folders import row, store

SWEEP = [row(f"g{g}", f"s{s}", 10 + s + g * s % 3, 1.0) for g in range(6) for s in range(12)]
QUOTED = "algorithm,instance,best,mean,successes,runs,seconds,time_scale\n"


def test_the_best_comes_first_except_in_the_papers_table(report_json):
    scores = [line["R_P"] for line in report_json(store(SWEEP))["rows"]]
    assert scores == sorted(scores, reverse=True)
    assert report_json("run", "--paper")["rows"][0]["algorithm"] == "s0"


@pytest.mark.parametrize("columns", [3, 4, 7, 12])
def test_friedmans_test_and_the_ranks_equal_scipys(columns):
    scores = np.random.default_rng(columns).integers(1, 5, (20, columns)) / 4
    test, expected = statistics.friedman_test(scores), scipy.stats.friedmanchisquare(*scores.T)
    assert (test.statistic, test.p) == pytest.approx((expected.statistic, expected.pvalue))
    ranks = scipy.stats.rankdata(-scores, axis=1).mean(axis=0)
    assert statistics.mean_ranks(scores) == pytest.approx(ranks)


def test_twelve_settings_make_eleven_tests(report_json):
    result = report_json(store(SWEEP), "--pairwise", "--against", "S11")
    assert [line["algorithm"] for line in result["rows"]] == ["s11"] * 11
    least = min(result["rows"], key=lambda line: line["p"])
    assert least["p_holm"] == pytest.approx(11 * least["p"]) and result["friedman"]["p"] < 0.01


def test_on_one_graph_the_seeds_are_tested_and_plotted(cli, report_json):
    times = {"A": [0.1, 0.2, 0.3, 0.4, 0.7], "B": [0.5, 0.6, 0.8, 0.9, 1.0]}
    rows = [
        row(graph, name, 5, 2.0, seed=seed, time_to_best=time)
        for graph in "gh"
        for name, own in times.items()
        for seed, time in enumerate(own)
    ]
    (line,) = report_json(store(rows), "--instance", "g", "--pairwise", "--plots", "plots")["rows"]
    assert (line["wins"], line["losses"]) == (23, 2)
    assert line["p"] == pytest.approx(scipy.stats.mannwhitneyu(*times.values()).pvalue)
    assert "Over the runs on g." in Path("plots/targets.svg").read_text(encoding="utf-8")


def test_quoted_results_stand_beside_the_others_and_change_none(cli, report_json):
    Path("q.csv").write_text(QUOTED + "Old,G1.clq,99,98.5,7,10,30,0.5\nOld,absent,1,,,,,\n")
    folder = store(SWEEP)
    for flags in [[], ["--pairwise"], ["--best-known"]]:
        assert (
            report_json(folder, *flags, "--quoted", "q.csv")["rows"]
            == report_json(folder, *flags)["rows"]
        )
    result = report_json(folder, "--wide", "--quoted", "q.csv")
    keys = ("best", "mean", "successes", "runs", "seconds")
    assert [result["rows"][1][f"Old (quoted):{key}"] for key in keys] == [99, 98.5, 7, 10, 15]
    assert result["rows"][1].items() >= report_json(folder, "--wide")["rows"][1].items()
    assert "absent" in result["notes"][0] and "multiplied by 0.5" in result["legend"][-1]
    for format in ("table", "csv", "markdown", "latex", "html"):
        for table in ("--wide", "--by=instance"):
            shown = cli("report", folder, table, "--quoted", "q.csv", "--format", format).stdout
            assert "Old (quoted)" in shown


def test_quoted_results_from_a_european_spreadsheet(report_json):
    Path("q.csv").write_bytes(
        "Algorithm;Instance;Best;Seconds\r\nOld;g0;12;0,25\r\n".encode("utf-16")
    )
    line = report_json(store(SWEEP), "--wide", "--quoted", "q.csv")["rows"][0]
    assert line["Old (quoted):seconds"] == 0.25


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Old,g0,1.100", "line 2: '1.100' is no plain number"),
        ('Old,g0,5,"1,100"', "line 2: '1,100' is no plain number"),
        ("Old,g0,5,5,11,10", "line 2: runs must be"),
        ("Old,g0,5\nOld,g0,6", "line 3: this algorithm has a result"),
        ("Old,g1,5", "line 2: g1 was run for several problems"),
        ("Old,absent,5", "none of its graphs"),
    ],
)
def test_doubtful_quotes_are_refused(cli, line, cause):
    Path("q.csv").write_text(QUOTED + line)
    folder = store(
        [row("g0", "A", 1, 1.0), row("g1", "A", 1, 1.0), row("g1", "A", 1, 1.0, problem="mis")]
    )
    assert cause in cli("report", folder, "--wide", "--quoted", "q.csv", status=2).stderr
