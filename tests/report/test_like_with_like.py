"""A filter changes no fact, and only like is compared with like."""

from pathlib import Path

import numpy as np
import pytest

from mcpls.report import figures, measures, plots, results
from mcpls.runs.folder import open_run
from tests.report.folders import row, store
from tests.report.test_any_folder import random_rows

LIMIT = {"time_limit": 10.0}


def curves(rows):
    """Return the heights of each labelled line, by the name of its plot and by its label."""
    comparison = measures.compare(results.gather([open_run(Path(store(rows)))]))
    drawn = {
        plot.name: figures.draw_figure(plot, comparison) for plot in plots.plots_for(comparison)
    }
    return {
        name: {
            line.get_label(): line.get_xydata()
            for line in figure.axes[0].lines
            if not line.get_label().startswith("_child")
        }
        for name, figure in drawn.items()
        if figure
    }


@pytest.mark.parametrize("seed", range(25))
def test_a_filter_changes_no_line_of_the_table_of_instances(report_json, seed):
    rows = random_rows(seed)
    every = report_json(store(rows), "--by", "instance")["rows"]
    for flag, key in [("-a", "algorithm"), ("--instance", "instance"), ("-p", "problem")]:
        name = getattr(rows[0], key)
        kept = report_json("run", "--by", "instance", flag, name)["rows"]
        expected = [line for line in every if line[key] == name]
        assert len(kept) == len(expected)
        assert all(a.items() <= b.items() for a, b in zip(kept, expected, strict=True))


@pytest.mark.parametrize("format", ["table", "markdown", "latex", "json", "html"])
def test_a_filter_is_named(cli, format):
    folder = store([row(graph, name, 3, 1.0) for graph in ("g1", "h") for name in "AB"])
    text = cli("report", folder, "--instance", "g?", "-a", "A", "--format", format).stdout
    assert "Filtered by graph g?; algorithm A." in " ".join(text.split())


@pytest.mark.parametrize("flags", [["--by", "suite"], ["--suite", "s"], ["-p", "mcp"]])
def test_the_papers_figures_stand_only_beside_the_whole(report_json, flags):
    result = report_json(store([row("g", "LD_BIN", 3, 1.0)]), "--paper", *flags)
    assert "R_P_paper" not in result["rows"][0] and "whole experiment" in result["notes"][0]


def test_the_best_of_three_runs_does_not_stand_beside_a_single_run(report):
    rows = [row("g", "A", size, 1.0, best_known=5, seed=size) for size in (3, 4, 5)]
    single = [row("g", "B", 5, 1.0, best_known=5)]
    assert report(rows + single, "--best-known", keys=["records_reached"])[0] == pytest.approx(
        [1 / 3, 1]
    )
    alike = [each._replace(algorithm="B") for each in rows]
    assert report(rows + alike, "--best-known", keys=["records_reached"])[0] == [1, 1]


def test_stalling_early_on_a_poor_set_does_not_pay(report_json):
    rows = [
        row(graph, name, size, 10.0, history=f"{size}@{found_at}", **LIMIT)
        for graph in "gh"
        for name, size, found_at in [("stalls", 3, 0.001), ("finds", 5, 2)]
    ]
    total = report_json(store(rows), "--wide")["rows"][-1]
    assert (total["stalls:seconds"], total["finds:seconds"]) == (20, 4)
    assert total["stalls:time_is_lower_bound"]
    profile = curves(rows)["profile-time"]
    assert not profile["stalls"][:, 1].any() and profile["finds"][:, 1].all()


def test_a_first_hit_is_not_set_against_the_end_of_a_run(cli):
    rows = [row("g", name, 5, 10.0, history="5@0.1", **LIMIT) for name in "AB"]
    rows += [row("g", "silent", 5, 10.0, **LIMIT), row("g", "LD_BIN", 5, 0.001)]
    assert set(curves(rows)["targets"]) == {"A", "B", "LD_BIN"}


@pytest.mark.parametrize(
    ("graphs", "sizes"),
    [
        ({"brock200_1": 200, "brock400_1": 400, "brock800_2": 800, "keller4": 171}, [200, 400]),
        ({"frb30-15-1": 450, "frb35-17-1": 595}, [450, 595]),
        ({"C250.9": 250, "C2000.5": 2000, "keller4": 171}, None),
    ],
)
def test_scaling_is_drawn_within_one_family(cli, graphs, sizes):
    drawn = curves([row(graph, name, 3, 1.0, n=n) for graph, n in graphs.items() for name in "AB"])
    assert (drawn["scaling"]["A"][:, 0].tolist() if "scaling" in drawn else None) == sizes


@pytest.mark.parametrize("seed", range(15))
def test_no_plot_has_one_curve_or_an_empty_entry(cli, seed):
    for lines in curves(random_rows(seed)).values():
        assert len(lines.keys() - {"Pareto front"}) > 1
        assert all(np.isfinite(points).all(axis=1).any() for points in lines.values())
