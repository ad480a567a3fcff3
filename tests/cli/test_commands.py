import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mcpls
from mcpls.algorithms.search.incumbent import Incumbent
from tests.helpers import SHARED, needs_shared

PAW = "p edge 5 4\ne 1 2\ne 2 3\ne 2 4\ne 3 4\n"  # a triangle, a pendant and a lone vertex


@pytest.fixture
def paw(cli):
    Path("paw.clq").write_text(PAW)
    return "paw.clq"


def test_json_has_a_line_for_each_of_the_papers_ten_algorithms(cli):
    lines = cli("solve", "-", "-a", "ALL", "--json", stdin=PAW).stdout.splitlines()
    assert len(lines) == 10
    expected = {"instance": "stdin", "n": 5, "m": 4, "problem": "mcp", "algorithm": "LS_1_k_LD_BIN"}
    expected |= {"size": 3, "vertices": [2, 3, 4], "best_known": None, "optimal": False}
    assert json.loads(lines[-1]).items() >= expected.items()


def test_proved_known_and_found_are_kept_apart(cli):
    cli("gen", "1dc.256", "-o", ".")
    quick = cli("solve", "1dc.256.clq", "-p", "mis", "-a", "LD_BIN")
    assert "best found, not proved" in quick.stdout
    longer = cli("solve", "1dc.256.clq", "-p", "mis", "--target", 30)
    assert "equals the best known, not proved" in longer.stdout
    clique = cli("solve", "1dc.256.clq", "-a", "exact")
    assert "proved optimal" in clique.stdout and "is for MIS (30)" in clique.stderr


@pytest.mark.parametrize("problem", ["mcp", "mis"])
def test_a_saved_solution_verifies(cli, paw, problem):
    cli("solve", paw, "-p", problem, "-o", "out.sol")
    assert "\ns cqu 3\nv " in Path("out.sol").read_text()
    assert cli("verify", paw, "out.sol").stdout.endswith("of size 3, maximal\n")


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_and_saves_the_best_set(cli, monkeypatch, signal_number):
    cli("gen", "genrn_n500_d0.9_r1", "-o", ".")
    monkeypatch.setattr(Incumbent, "report", lambda _: os.kill(os.getpid(), signal_number))
    file = "genrn_n500_d0.9_r1_s1.clq"
    stopped = cli("solve", file, "--time-limit", 600, "--json", "-o", "out.sol", status=130)
    assert json.loads(stopped.stdout)["stopped_by"] == "interrupt"
    assert f"size {json.loads(stopped.stdout)['size']}" in cli("verify", file, "out.sol").stdout


@pytest.mark.parametrize(
    ("solution", "status", "said"),
    [
        ("2 3 4", 0, "valid clique of size 3, maximal"),
        ("[2, 3]", 0, "not maximal: 4 can be added"),
        ("0\n1\n1\n1\n0\n", 0, "size 3"),
        ("s cqu 2\nv 0\nv 1\n", 0, "from 0"),
        ("s cqu 3\nv 1\nv 2\nv 3\n", 0, "from 0"),
        ("1 2 3", 1, "1 and 3 are not adjacent"),
        ("2\n9\n", 2, "line 2: '9' is no vertex"),
        ("2 3 2", 2, "twice"),
        ("s cqu 3\nv 2\n", 2, "says 3 vertices"),
    ],
)
def test_verify(cli, paw, solution, status, said):
    Path("s.txt").write_text(solution)
    assert said in cli("verify", paw, "s.txt", status=status).output


@needs_shared
@pytest.mark.parametrize("name", ["c-fat200-1", "hamming6-4", "keller4"])
def test_the_challenges_own_solutions(cli, name):
    result = cli("verify", SHARED / f"dimacs/{name}.clq.b", SHARED / f"solutions/{name}.sol")
    assert result.stdout.startswith("valid") and "from 0" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("solve missing.clq", "missing.clq: no such file"),
        ("solve paw.clq -a LD_BINN", "did you mean 'LD_BIN'"),
        ("solve paw.clq --format metiss", "did you mean 'metis'"),
        ("solve paw.clq -o paw.clq", "would overwrite"),
        ("solve paw.clq -o paw.clq/x", "no folder"),
        ("gen slone", "did you mean 'sloane'"),
        ("gen 1dc.100", "power of two"),
        ("gen collection --density 2", "between 0 and 1"),
        ("gen collection --n 9:0:20", "steps of 0"),
        ("gen collection --n 100000000", "the disk has"),
        ("report", "no run under results"),
    ],
)
def test_bad_usage(cli, paw, arguments, said):
    assert said in cli(*arguments.split(), status=2).stderr


@pytest.mark.parametrize("flags", [[], ["--binary"]])
def test_gen_matches_its_dry_run_and_makes_any_graph_alone(cli, flags):
    ranges = ["--n", "100:50:200", "--density", "0.1:0.4:0.9"]
    grid = ["gen", "collection", "--repeats", 2, *ranges, *flags]
    promised = cli(*grid, "--dry-run").stdout
    assert promised.startswith("18 graphs") and not Path("graphs").exists()
    cli(*grid)
    size = sum(path.stat().st_size for path in Path("graphs").iterdir())
    assert int(promised.split("(")[1].split()[0].replace(",", "")) == pytest.approx(size, rel=0.02)
    Path("one.yaml").write_text("instances: [{genrn: {n: 150, density: 0.50}}]")
    alone = Path(cli("gen", "one.yaml", "-o", "alone", *flags).stdout.strip())
    assert alone.read_bytes() == (Path("graphs") / alone.name).read_bytes()
    assert mcpls.read(alone).n == 150


def test_help_and_report_do_without_numba():
    code = "import sys, mcpls.cli, mcpls.report.page; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_a_cover_is_saved_and_verified_in_paces_form(cli, paw):
    found = json.loads(cli("solve", paw, "-p", "vc", "-a", "exact", "--json", "-o", "out").stdout)
    assert (found["size"], found["lower_bound"], found["upper_bound"]) == (2, 2, None)
    assert Path("out").read_text().startswith("s vc 5 2\n2\n")
    assert cli("verify", paw, "out").stdout == "valid vertex cover of size 2, minimal\n"
    assert "3 can be left out" in cli("verify", paw, "-", "-p", "mvc", stdin="2 3 4").stdout
    assert "3 and 4 are adjacent" in cli("verify", paw, "-", stdin="s vc 5 1\n2", status=1).stdout
    assert "for 6 vertices" in cli("verify", paw, "-", stdin="s vc 6 1\n2", status=2).stderr


def test_the_target_and_the_record_of_a_cover_are_sizes_of_covers(cli):
    cli("gen", "1dc.256", "-o", ".")
    shown = cli("solve", "1dc.256.clq", "-p", "mvc", "--target", 226).stdout
    assert "size 226, equals the best known" in shown and "lower bound" in shown
