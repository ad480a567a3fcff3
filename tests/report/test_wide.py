"""The table with a row for each graph."""

import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.report.folders import row, store, time_out

LIMIT = {"time_limit": 10.0}
ROWS = [
    row("g", "mine", 8, 10.0, best_known=10, time_to_best=1.0, **LIMIT),
    row("g", "mine", 10, 10.0, best_known=10, time_to_best=2.0, seed=2, **LIMIT),
    row("g", "exact", 10, 4.0, best_known=10, time_to_best=0.1, optimal=True, **LIMIT),
    row("h", "mine", 5, 10.0, time_to_best=0.002, **LIMIT),
    time_out("h", "mine", 10.0, seed=2),
    row("h", "exact", 4, 10.0, time_to_best=0.1, **LIMIT),
]


def test_the_figures(report_json):
    g, h, *sums = report_json(store(ROWS), "--by", "instance", "--wide")["rows"]
    keys = ["best", "mean", "sd", "successes", "runs", "seconds", "time_is_lower_bound"]
    assert (g["n"], g["density"], g["best_known"]) == (10, pytest.approx(20 / 45), 10)
    assert [g[f"mine:{key}"] for key in keys] == pytest.approx([10, 9, 2**0.5, 1, 2, 1.5, False])
    assert [h[f"mine:{key}"] for key in keys] == [5, 5, None, 1, 2, pytest.approx(5.001), True]
    assert [line["exact:seconds"] for line in (g, h)] == [4, 10]
    assert [(line["instance"], line["mine:best"], line["exact:best"]) for line in sums[:3]] == [
        ("best on", 1, 1),  # the repeats differ, so these count an average run
        ("records", 0.5, 1),
        ("proved", None, 1),
    ]
    assert sums[3]["is_summary"] and (sums[3]["mine:successes"], sums[3]["mine:runs"]) == (2, 4)


@pytest.mark.parametrize(
    ("format", "proved_best", "unproved_time"),
    [
        ("table", "[10*]", ">=10.000"),
        ("markdown", r"**10**\*", "\u226510.000"),
        ("latex", r"\textbf{10}\rlap{$^*$}", r"$\geq$10.000"),
        ("html", '<b class="best">10</b><span class="mark">*', "\u226510.000"),
    ],
)
def test_the_marks(cli, format, proved_best, unproved_time):
    text = cli("report", store(ROWS), "--by", "instance", "--wide", "--format", format).stdout
    assert all(part in text for part in (proved_best, unproved_time, "1/2", "(5.0)", "to proof"))


@pytest.mark.parametrize(("other", "shown"), [(1.25, "0.010"), (1.2345678, "<0.001")])
def test_no_set_is_found_in_no_time(cli, other, shown):
    """A time to best of 0 counts as a tick, though mcpls timed the whole run with a fine clock."""
    rows = [
        row("g", "mine", 5, 2.3456789, time_to_best=0.0),
        row("h", "mine", 5, 2.3456789, time_to_best=other),
    ]
    lines = cli("report", store(rows), "--wide").stdout.splitlines()
    assert [line.split()[-1] for line in lines if line.startswith("g ")] == [shown]


def test_wide_goes_with_instances_only(cli):
    assert "--by instance" in cli("report", store(ROWS), "--wide", "--by", "n", status=2).stderr


def experiment(algorithm_count, graph_count=80):
    """Make rows like those of a paper, with ten repeats, an exact solver and some time-outs."""
    rng = random.Random(1)
    names = ["exact", "mine \u03b1=0.1", "NuMVC", "LS_1_k_SD_ext_WON", *"ABCDE", "caf\xe9 \u56fe"]
    rows = []
    for index in range(graph_count):
        n, record = rng.randint(100, 4000), rng.choice([11, 34, 126, 1100])
        graph = rng.choice(["p_hat1500-", "C2000.", "gen400_p0.9_", "MANN_a"]) + str(index)
        about = {"n": n, "m": int(rng.random() * n * n / 2), "best_known": record}
        for name in names[:algorithm_count]:
            for seed in range(1 if name == "exact" else 10):
                size, seconds = record - rng.choice([0, 0, index % 4]), 60 * rng.random() ** 6
                run = row(graph, name, size, seconds, seed=seed, time_limit=60.0, **about)
                run = run._replace(time_to_best=seconds, optimal=name == "exact" and size == record)
                if rng.random() < 0.02:
                    run = time_out(graph, name, 60.0, seed=seed, **about)
                rows.append(run)
    return rows


def test_a_terminal_keeps_each_group_whole(cli):
    lines = cli("report", store(experiment(4, 3)), "--wide").stdout.splitlines()
    headers = [line for line in lines if line.startswith("graph")]
    assert max(map(len, lines)) <= 80 and len(headers) > 1
    assert all(header.endswith("(s)") for header in headers)


needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def assert_fits(body, options=""):
    """Compile a document with the packages that its tables ask for. Nothing may overflow."""
    tables = [Path(f"{name}.tex") for name in re.findall(r"\\input\{(\w+)\}", body)]
    packages = {re.search(r"% Needs (.*)", path.read_text(encoding="utf-8"))[1] for path in tables}
    Path("paper.tex").write_text(
        rf"\documentclass[{options}]{{article}}{''.join(packages)}"
        rf"\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    assert "Output written" in log, log
    assert "Overfull" not in log and "too large" not in log


@pytest.mark.slow
@needs_pdflatex
@pytest.mark.parametrize(("algorithms", "options"), [(2, ""), (4, "twocolumn"), (10, "")])
def test_the_latex_compiles_and_fits_the_page(cli, algorithms, options):
    cli("report", store(experiment(algorithms)), "--by", "instance", "--wide", "-o", "table.tex")
    assert_fits(r"See Table~\ref{tab:table}.\input{table}", options)
    assert r"\newlabel{tab:table}" in Path("paper.aux").read_text()


@pytest.mark.slow
@needs_pdflatex
@pytest.mark.parametrize("algorithms", [2, 10])
def test_the_other_tables_fit_the_page_too(cli, algorithms):
    folder = store(experiment(algorithms, 8))
    kinds = [
        "",
        "--ci --best-known --paper",
        "--by size",
        "--by instance",
        "--pairwise",
        "--numbers",
    ]
    for number, flags in enumerate(kinds):
        cli("report", folder, *flags.split(), "-o", f"table{number}.tex")
    assert_fits("".join(rf"\noindent\input{{table{i}}}\clearpage" for i in range(len(kinds))))


@pytest.mark.slow
@needs_pdflatex
@pytest.mark.parametrize("flags", ["", "--best-known", "--paper"])
def test_a_summary_fits_one_column_of_two(cli, flags):
    cli("report", store(experiment(10, 8)), *flags.split(), "-o", "summary.tex")
    assert_fits(r"\begin{table}\centering\input{summary}\end{table}", "twocolumn")


def test_columns_are_chosen_in_every_format(cli, report_json):
    lines = cli("report", store(ROWS), "--columns", "time,mean", "-a", "mine").stdout.splitlines()
    header = next(line for line in lines if line.startswith("graph"))
    assert header.split()[4:] == ["to", "best", "(s)", "mean"]
    keys = report_json("run", "--wide", "--columns", "best")["rows"][0].keys()
    assert "mine:best" in keys and not keys & {"mine:mean", "mine:seconds"}
    assert "did you mean 'best'" in cli("report", "run", "--columns", "bets", status=2).stderr


def test_the_caption_states_the_limit_the_stop_rule_the_repeats_and_the_cpu(cli):
    entries = {"mine": {"function": "m:f", "target": "best_known"}, "exact": {"name": "exact"}}
    folder = store([each._replace(cpu="Z80") for each in ROWS], entries=entries)
    caption = re.search(r"\\caption.*", cli("report", folder, "--wide", "--format", "latex").stdout)
    assert (
        "Time limit: 10 s. A run stops at its limit or at the record for mine; at its limit or at "
        "a proof for exact. Repeats: 2 for mine; 1 for exact. CPU: Z80."
    ) in caption[0]
