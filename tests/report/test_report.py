"""The measures, the statistics and the formats of `mcpls report`."""

import csv
import io
import itertools
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from mcpls.report import statistics
from mcpls.report.plots import pareto_front
from mcpls.runs.reader import read_rows
from tests.helpers import ROOT, read_csv
from tests.report.folders import row, store

# R_P: A (1 + 1/2) / 2, B (4/5 + 1) / 2.   R_T: A (1/4 + 1) / 2, B (1 + 1/2) / 2.
ROWS = [
    row("g", "A", 10, 4.0, best_known=20),
    row("g", "B", 8, 1.0, best_known=20),
    row("h", "A", 2, 0.5, best_known=4, suite="t"),
    row("h", "B", 4, 1.0, best_known=4, suite="t"),
]


def test_the_measures(report):
    assert report(ROWS) == (pytest.approx([0.75, 0.625, 0.9, 0.75]), "")
    assert report(ROWS, "--by", "suite")[0] == pytest.approx([1, 0.25, 0.8, 1, 0.5, 1, 1, 0.5])
    assert report(ROWS, "-a", "b")[0] == [1, 1]
    assert report(ROWS, "--suite", "T")[0] == [0.5, 1, 1, 0.5]
    against_records = report(ROWS, "--best-known", keys=("R_P", "records_reached"))[0]
    assert against_records == pytest.approx([0.5, 0, 0.7, 1])


def test_a_failure_scores_nothing(report):
    values, notes = report([*ROWS[:2], ROWS[2]._replace(status="crashed"), ROWS[3]])
    assert values == pytest.approx([0.5, 0.125, 0.9, 1])
    assert "A: 1 failed run (crashed)" in notes


def test_only_common_graphs_count(report):
    broken = [row("bad", name, None, None, status="unreadable") for name in "AB"]
    values, notes = report([*ROWS, row("extra", "A", 1, 1.0), *broken])
    assert values == report(ROWS)[0]
    assert "lack rows for B: extra mcp" in notes and "unreadable: bad mcp" in notes
    assert report(broken)[0] == [None] * 4


def test_repeats_are_scored_one_by_one_and_averaged(report):
    rows = [*ROWS, row("h", "A", 4, 1.5, best_known=4, suite="t", seed=2)]
    assert report(rows)[0][:2] == pytest.approx([(1 + 3 / 4) / 2, (1 / 4 + 2 / 3) / 2])
    keys = ("best_size", "mean_size", "success_rate", "seconds")
    assert report(rows, "--by", "instance", keys=keys)[0][8:12] == [4, 3, 0.5, 1]


def test_namesakes_in_two_folders_stay_apart_and_mixed_cpus_get_a_warning(cli):
    first = store([r._replace(cpu="old", algorithm_id="a1") for r in ROWS[::2]], "one")
    second = store(
        [r._replace(cpu="new", algorithm_id="a2", algorithm="A") for r in ROWS[1::2]], "two"
    )
    result = cli("report", first, second)
    assert re.search(r"A \(one\) +0.750 +0.625", result.stdout)
    assert "different CPUs" in result.stderr


def test_confidence_interval():
    # Mean 0.5, standard deviation 0.1, and t(0.975, 2) = 4.3027.
    low, high = statistics.confidence_interval(np.array([[0.4], [0.5], [0.6]]))
    assert (low[0], high[0]) == pytest.approx((0.2516, 0.7484), abs=1e-4)


def test_paired_tests_with_holms_correction():
    # Six wins of six have p = 2 / 2**6; as the smallest of three it is tripled.
    worse = 1 - np.arange(1, 7) / 10
    tests = statistics.paired_tests(
        np.column_stack((np.ones(6), worse, np.ones(6))), [(0, 1), (0, 2), (1, 2)]
    )
    assert [(t.wins, t.ties, t.losses) for t in tests] == [(6, 0, 0), (0, 6, 0), (0, 0, 6)]
    assert [(t.p, t.p_holm) for t in tests] == [(1 / 32, 3 / 32), (1, 1), (1 / 32, 3 / 32)]


@given(st.lists(st.integers(-4, 4).filter(bool), max_size=10))
def test_the_p_value_equals_a_count_over_all_choices_of_signs(differences):
    ranks = scipy.stats.rankdata(np.abs(differences))
    observed = abs(ranks @ np.sign(differences))
    all_signs = itertools.product((-1, 1), repeat=len(differences))
    expected = np.mean([abs(ranks @ signs) >= observed for signs in all_signs])
    assert statistics.signed_rank_p(np.array(differences)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("wins", "losses", "error"), [(12, 4, 1e-9), (33, 17, 1e-9), (2600, 2400, 0.06)]
)
def test_differences_of_one_size_make_a_sign_test(wins, losses, error):
    p = statistics.signed_rank_p(np.array([0.1] * wins + [-0.1] * losses))
    assert p == pytest.approx(scipy.stats.binomtest(wins, wins + losses).pvalue, rel=error)


@pytest.mark.parametrize(
    ("entry", "r_t"),
    [
        ({"time": "(.*)", "time_unit": 0.001}, [0.75, 1]),
        ({"time": "(.*)", "time_unit": 1.0}, [0.75, 1]),
        ({"time_resolution": 0.01}, [1, 1]),
    ],
)
def test_times_below_the_coarsest_clock_are_ties(report, entry, r_t):
    times = {("g", "A"): 0.0, ("g", "B"): 1e-4, ("h", "A"): 0.002, ("h", "B"): 5e-4}
    rows = [row(*key, 1, time) for key, time in times.items()]
    description = {"config": {"algorithms": [{"label": "A", **entry}]}}
    Path(store(rows), "run.json").write_text(json.dumps(description))
    values, notes = report(rows, keys=["R_T"])
    assert values == pytest.approx(r_t) and "the clock of A" in notes
    alone = report(rows, "-a", "B", keys=["geometric_mean_seconds"])
    assert alone == ([pytest.approx(5e-8**0.5)], "")


def test_runs_that_last_their_limit_suggest_no_coarse_clock(report):
    rows = [row("g", "A", 1, 10.0, time_limit=10.0), row("g", "B", 1, 0.01, time_limit=10.0)]
    description = {"config": {"algorithms": [{"label": "A", "time": "(.*)"}]}}
    Path(store(rows), "run.json").write_text(json.dumps(description))
    assert report(rows, keys=["geometric_mean_seconds"]) == (pytest.approx([10, 0.01]), "")


def test_proofs_and_par_2(report):
    rows = [r._replace(time_limit=3.0, optimal=r.algorithm == "A", best_known=None) for r in ROWS]
    rows += [row("i", name, 1, 1.0, time_limit=3.0, optimal=name == "A") for name in "AB"]
    values, notes = report(rows, keys=("proved", "par2_seconds"))
    assert values == [1, pytest.approx((6 + 6 + 1) / 3), None, None]  # g is late, and h is refuted
    assert "h mcp (2, but B has 4)" in notes


def test_pareto_front():
    assert pareto_front(np.array([3, 1, 2, 2, 9]), np.array([0.9, 0.5, 0.4, 0.7, 0.9])) == [1, 3, 0]


def test_names_stay_text(cli):
    names = ["=1+1", "a<b>", "p_hat_1%", "[red]", "$x$", "_x|y", "</script>"]
    folder = store([row(graph, name, 3, 1.0, time_limit=1.0) for graph in names for name in names])

    def shown(format):
        return cli("report", folder, "--by", "instance", "--format", format).stdout

    assert [r.algorithm for r in read_rows(Path(folder, "rows.csv"))[: len(names)]] == names
    assert list(csv.reader(io.StringIO(shown("csv"))))[1][1] == "'=1+1"
    assert all(name in shown("table") for name in names)
    assert r"p\_hat\_1\% &" in shown("latex") and r"\$x\$" in shown("latex")
    assert r"| \_x\|y |" in shown("markdown") and "a&lt;b&gt;" in shown("markdown")
    page = shown("html")
    assert "a<b>" not in page and page.count("</script>") == 1
    assert ">$x$</text>" in page and ">_x|y</text>" in page and page.count("<svg") == 3
    assert not re.search(r'(src|href)="(?!#)', page)


def test_a_narrow_terminal_cuts_nothing(cli):
    name = "an-algorithm-with-a-name-that-goes-on-and-on"
    folder = store([r._replace(algorithm=name + r.algorithm) for r in ROWS])
    lines = cli("report", folder, "--ci", "--paper").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert sum(len(line.split()) - 1 for line in lines if line.startswith(name + "A")) == 11


@pytest.mark.slow
@pytest.mark.parametrize(
    ("format", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")]
)
def test_saved_plots(cli, format, start):
    names = {"A": "LD_BIN", "B": "LS_1_k_LD_BIN"}
    folder = store(
        [r._replace(algorithm=names[r.algorithm], history="2@0.1") for r in ROWS[:3]]
        + [ROWS[3]._replace(algorithm="LS_1_k_LD_BIN", optimal=True)]
    )
    cli("report", folder, "--plots", "plots", "--plot-format", format)
    assert [path.read_bytes()[: len(start)] for path in Path("plots").iterdir()] == [start] * 5


def test_a_missing_extra_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.special", None)
    assert "pip install '.[report]'" in cli("report", store(ROWS), "--ci", status=2).stderr


def test_the_reference_run_opens_whole_and_matches_the_paper(cli):
    folder = ROOT / "results/reference"
    result = json.loads(cli("report", folder, "--paper", "--format", "json").stdout)
    assert "13,474" in result["title"] and result["notes"] == []
    for line, stored in zip(result["rows"], read_csv(folder / "summary.csv"), strict=True):
        assert line["R_P"] == pytest.approx(float(stored["R_P"]), abs=1e-6)
        assert line["R_P"] == pytest.approx(line["R_P_paper"], abs=0.02)
