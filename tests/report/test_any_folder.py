"""Any valid run folder gives every table, plot and page."""

import csv
import io
import itertools
import json
import random
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from mcpls.report import figures, measures, plots, results
from mcpls.runs.folder import open_run
from mcpls.support.problems import ALL_PROBLEMS
from tests.report.folders import row, store, time_out

pytestmark = pytest.mark.filterwarnings(
    "error::RuntimeWarning", "error::UserWarning", "ignore::DeprecationWarning"
)

NAMES = ["exact", "LD_BIN", "LS_1_k_LD_BIN", "=1", "$x^$", "_a|b", "</p>", "\u56fe \u03b1", "a\nb"]
STATUSES = ["ok", "ok", "ok", "timeout", "crashed", "invalid", "memory"]
EXTRAS = ["", "", '{"a/../b": 0, "$x^$": -2.5}', '{"steps": 1e308, "nodes": NaN}', "broken"]
TABLES = [
    [],
    ["--ci", "--paper", "--best-known"],
    ["--by", "suite", "--ci"],
    ["--by", "n", "--best-known"],
    ["--by", "density"],
    ["--by", "instance"],
    ["--by", "instance", "--wide"],
    ["--pairwise"],
    ["--numbers"],
    ["--columns", "sd,time"],
]
EDGE_CASES = {
    "no rows": [],
    "one row": [row("g", "A", 1, 1.0)],
    "empty sets": [row("g", "A", 0, 0.1), row("g", "B", 30, 0.1), row("h", "A", 0, 0.0)],
    "only zeros": [row("g", "A", 0, 0.0, n=0, m=0, optimal=True, upper_bound=0, steps=0)],
    "only time-outs": [time_out(graph, name, 1.0) for graph in "gh" for name in "AB"],
    "only failures": [row("g", "A", None, None, status="crashed", n=None, m=None)],
    "only unreadable": [row("g", "A", None, None, status="unreadable", n=None, m=None)],
    "nothing in common": [row("g", "A", 1, 1.0), row("h", "B", 1, 1.0)],
}


def random_rows(seed):
    """Return the rows of a small folder with odd names, extreme values and all kinds of failure."""
    rng = random.Random(seed)

    def few(choices):
        """Draw from a small subset, so that folders with only one kind of value are common."""
        return rng.sample(choices, rng.randint(1, 3))

    statuses = few(STATUSES)
    times = few([0.0, 1e-9, 0.01, 0.0101, 2.0, 1e5])
    limits = {name: rng.choice([None, 0.01, 5.0]) for name in few(NAMES)}
    rows = []
    for graph in few(NAMES):
        n = rng.choice([0, 1, 50, 10**7])
        weighted = rng.random() < 0.4
        values = few([0, 0.001, -3, 7.25, 2**70] if weighted else [0, 1, 2, 40])
        about = {"n": n, "m": n // 2, "weighted": weighted, "problem": rng.choice(ALL_PROBLEMS)}
        about["best_known"] = rng.choice([None, abs(values[0])])
        for (name, limit), repeat in itertools.product(limits.items(), range(rng.randint(1, 3))):
            run = row(graph, name, None, None, seed=repeat, time_limit=limit, **about)
            run = run._replace(status=rng.choice(statuses))
            if run.status == "ok":
                value = rng.choice(values)
                run = run._replace(
                    size=rng.choice([None, 1]) if weighted else value,
                    weight=value if weighted else None,
                    seconds=rng.choice(times),
                    optimal=rng.random() < 0.3,
                    upper_bound=rng.choice([None, 0, value, max(values)]),
                    lower_bound=rng.choice([None, 0, value, max(values)]),
                    history=rng.choice(["", f"{value}@{min(times):g}"]),
                    steps=rng.choice([None, 0, 10**12]),
                    extras=rng.choice(EXTRAS),
                    late=rng.random() < 0.1,
                )
            rows.append(run)
    return rows


def check_tables(cli, folder):
    """Make every table in every format, and check that none shows a NaN or an infinity."""
    for flags in TABLES:
        texts = {
            format: cli("report", folder, *flags, "--format", format).stdout
            for format in ("table", "csv", "json", "markdown", "latex")
        }
        lines = json.loads(texts["json"])["rows"]
        assert len(list(csv.DictReader(io.StringIO(texts["csv"])))) == len(lines)
        for text in texts.values():
            assert not re.search(r"(?i)\b(nan|inf|infinity)\b|np\.", text), text


def check_page(cli, folder):
    """Check that the page and its pictures are well formed. They are all of the plots."""
    page = cli("report", folder, "--format", "html").stdout
    page = re.sub(r'data-file="[^"]*"', "", page)
    assert 'id="graphs"' in page and not re.search(r"\bnan\b|NaN", page)
    for picture in re.findall(r"(?s)<svg.*?</svg>", page):
        assert ElementTree.fromstring(picture).tag.endswith("svg")


@pytest.mark.parametrize("case", EDGE_CASES)
def test_edge_cases(cli, case):
    folder = store(EDGE_CASES[case])
    check_tables(cli, folder)
    check_page(cli, folder)


@pytest.mark.parametrize("seed", range(25))
def test_random_folders(cli, seed):
    folder = store(random_rows(seed), entries={name: {} for name in NAMES[::2]})
    check_tables(cli, folder)
    if seed < 8:  # plots take most of the time
        check_page(cli, folder)


def test_a_folder_without_rows_says_so(cli):
    assert "no rows yet" in cli("report", store([]), "--plots", "plots").stderr


@pytest.mark.parametrize("factor", [1, 1.001, 1.3, 4, 9, 25, 200, 1e7])
def test_labels_on_log_axes_do_not_overlap(cli, factor):
    rows = [row("g", "A", 1, 0.00012, n=1200), row("g", "B", 2, 0.00012 * factor, n=1200)]
    rows += [each._replace(instance="h", n=int(1200 * factor)) for each in rows]
    comparison = measures.compare(results.gather([open_run(Path(store(rows)))]))
    for plot in plots.plots_for(comparison):
        figure = figures.draw_figure(plot, comparison)
        if figure is None or figure.axes[0].get_xscale() != "log":
            continue
        FigureCanvasAgg(figure).draw()
        axes = figure.axes[0]
        low, high = axes.get_xlim()
        labels = [
            label
            for label in axes.get_xticklabels(which="both")
            if label.get_text() and low <= label.get_position()[0] <= high
        ]
        assert len({label.get_text() for label in labels}) == len(labels) >= 2
        boxes = [label.get_window_extent() for label in labels]
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
