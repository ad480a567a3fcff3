"""`--include`, `--exclude` and `--start`, and the text of an answer without a proof."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from mcpls.cli import commands

HARD = "genrn_n300_d0.9_r1"


@pytest.fixture
def solve(cli):
    """Return a function that solves MIS on a path of seven vertices.

    A keyword such as `include` is saved to a file, which is passed to the option of that name.
    """
    Path("path").write_text("p edge 7 6\n" + "".join(f"e {v} {v + 1}\n" for v in range(1, 7)))

    def run(*arguments, status=0, **lists):
        for name, text in lists.items():
            Path(name).write_text(text)
            arguments += (f"--{name}", name)
        return cli("solve", "path", "-p", "mis", *arguments, status=status)

    return run


def test_the_lists_restrict_the_answer(solve):
    found = json.loads(solve("--json", include="2\n", exclude="# not these\n5, 7\n").stdout)
    assert (found["vertices"], found["optimal"], found["algorithm"]) == ([2, 4, 6], True, "anytime")
    assert "1 included, 0 excluded" in solve(include="2", exclude="").stdout


def test_a_list_is_taken_as_it_stands(solve):
    assert json.loads(solve("--json", exclude="2\n1\n3\n").stdout)["size"] == 2
    assert "exclude, line 2: '0' is no vertex" in solve(exclude="1\n0\n", status=2).stderr
    assert "2 and 3 are adjacent" in solve(include="2\n3\n6\n", status=2).stderr


def test_a_saved_solution_is_a_list_and_a_start(solve):
    solve("-a", "exact", "-o", "best")
    assert json.loads(solve("--json", "--exclude", "best").stdout)["vertices"] == [2, 4, 6]
    assert "size 4" in solve("--start", "best", "-o", "best").stdout
    assert "overwrite" in solve("--exclude", "best", "-o", "best", status=2).stderr
    assert "start is no independent set: 4 and 5" in solve(start="4 5", status=2).stderr
    assert "only once" in solve("--start", "-", "--include", "-", status=2).stderr


def test_a_search_resumes_from_its_saved_set(cli):
    good = json.loads(cli("solve", HARD, "--steps", 50_000, "-o", "best", "--json").stdout)
    again = cli("solve", HARD, "--steps", 0, "--start", "best", "--json", "-v")
    assert json.loads(again.stdout)["vertices"] == good["vertices"]
    assert "by the start" in again.stderr


def test_a_restricted_problem_has_no_record(cli):
    assert "best known" not in cli("solve", "hamming6-4", "--exclude", "-", stdin="1").stdout
    assert "best known" in cli("solve", "hamming6-4", "--start", "-", stdin="1").stdout


def test_a_greedy_algorithm_says_that_it_is_one_quick_pass(cli):
    for files in ([HARD], [HARD, HARD]):
        text = cli("solve", *files, "-a", "LD_BIN").stdout
        assert "one quick pass" in text and "-a exact" in text
    assert "-a anytime" in cli("solve", HARD, "-a", "FV_BIO").stdout
    assert "quick" not in cli("solve", HARD, "--steps", 10).stdout


@pytest.mark.parametrize("problem", ["mcp", "mvc"])
def test_the_gap_is_shown_in_percent(cli, problem):
    graph = HARD if problem == "mcp" else "genrn_n300_d0.1_r1"
    text = cli("solve", graph, "-p", problem, "--steps", 10).stdout
    size, bound, gap = re.search(r"size (\d+).*bound +(\d+)\ngap +(.*?)%", text, re.S).groups()
    small, large = sorted([int(size), int(bound)])
    assert float(gap) == pytest.approx(100 * (large - small) / large, abs=0.05)
    assert f"gap {gap}%" in cli("solve", graph, graph, "-p", problem, "--steps", 10).stdout


def test_a_name_that_the_encoding_lacks_is_escaped(tmp_path):
    (tmp_path / "g.csv").write_text("source,target\nZoë,李\n", encoding="utf-8")
    result = CliRunner(charset="cp1252").invoke(commands, ["solve", str(tmp_path / "g.csv")])
    assert result.exit_code == 0 and r"Zoë \u674e" in result.stdout
