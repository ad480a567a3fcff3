"""No command destroys what is not its own."""

import json
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT

GRAPH = "a b\nb c\n"
CONFIG = "algorithms: [LD_BIN, FV_BIO]\ninstances: [{files: g.txt}]\n"


@pytest.fixture(autouse=True)
def inputs(cli):
    for name, text in [("g.txt", GRAPH), ("w.txt", "a 1\nb 1\nc 1\n"), ("in.txt", "a\n")]:
        Path(name).write_text(text)
    Path("c.yaml").write_text(CONFIG)
    Path("link.txt").symlink_to("g.txt")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "solve g.txt -o g.txt",
        "solve g.txt -o link.txt",
        "solve g.txt --weights w.txt -o w.txt",
        "solve g.txt --include in.txt -o in.txt",
        "convert link.txt g.txt --to dimacs",
        "report out -o out/rows.csv",
        "report out/rows.csv -o out/run.json",
    ],
)
def test_no_output_replaces_an_input(cli, command):
    if command.startswith("report"):
        cli("bench", "c.yaml", "-o", "out")
    before = contents()
    assert "would overwrite" in cli(*command.split(), status=2).stderr
    assert contents() == before


@pytest.mark.parametrize(
    ("command", "file", "text"),
    [
        ("bench c.yaml -o out", "out/summary.csv", "my,notes\n"),
        ("bench c.yaml -o out", "out/run.json", '{"mine": 1}'),
        ("bench c.yaml -o out", "out/rows.csv", "algorithm\n"),
        ("bench c.yaml -o out", "out/superseded.csv", "mine\n"),
        ("gen hamming6-4 -o out", "out/hamming6-4.clq", "p edge 1 0\n"),
        ("init out", "out/my_command.py", "mine\n"),
    ],
)
def test_a_name_that_mcpls_chooses_replaces_no_strangers_file(cli, command, file, text):
    Path("out").mkdir()
    Path(file).write_text(text)
    before = contents()
    assert file in cli(*command.split(), status=2).stderr
    assert contents() == before


def test_a_command_may_replace_its_own_files(cli):
    for command in ("gen hamming6-4", "bench c.yaml -o out", "report out --plots plots"):
        cli(*command.split())
        cli(*command.split())
    plot = next(Path("plots").iterdir())
    plot.write_text("<svg>my drawing</svg>")
    assert str(plot) in cli("report", "out", "--plots", "plots", status=2).stderr
    assert plot.read_text() == "<svg>my drawing</svg>"


@pytest.mark.parametrize("format", ["pdf", "png"])
def test_plots_of_every_format_are_known_as_its_own(cli, format):
    cli("bench", "c.yaml", "-o", "out")
    for _ in range(2):
        assert "wrote" in cli("report", "out", "--plots", "plots", "--plot-format", format).stderr


def test_bench_deletes_only_its_own_scratch_files(cli):
    Path("out").mkdir()
    for name in (".thesis.part", ".notes.txt.7.part", ".rows.csv.7.part"):
        Path("out", name).write_text("half")
    cli("bench", "c.yaml", "-o", "out")
    assert {path.name for path in Path("out").glob(".*.part")} == {
        ".thesis.part",
        ".notes.txt.7.part",
    }


@pytest.mark.parametrize("command", ["solve g.txt -o", "convert g.txt --to dimacs"])
def test_a_replaced_file_keeps_its_mode(cli, command):
    Path("private").write_text("old")
    Path("private").chmod(0o600)
    cli(*command.split(), "private")
    assert Path("private").read_text() != "old"
    assert stat.S_IMODE(Path("private").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("arguments", "written"),
    [
        ("solve g.txt -o /dev/stdout >> job.log", "s cqu 2"),
        ("convert g.txt /dev/fd/3 --to dimacs 3>> job.log", "p edge 3 2"),
    ],
)
def test_a_redirected_stream_is_added_to(arguments, written, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    Path("job.log").write_text("earlier\n")
    subprocess.run(f"{sys.executable} -m mcpls {arguments}", shell=True, check=True)
    log = Path("job.log").read_text()
    assert log.startswith("earlier\n") and written in log


@pytest.mark.parametrize("suffix", ["csv", "json", "sol", "csv.gz"])
@pytest.mark.parametrize(("problem", "size"), [("clique", 2), ("independent-set", 3), ("cover", 2)])
def test_a_set_is_saved_in_the_format_of_its_suffix_and_read_back(cli, suffix, problem, size):
    Path("g.csv").write_text('from,to\n=1+1,"a, b"\n"a, b",007\nclique,clique\n')
    file = f"set.{suffix}"
    found = json.loads(cli("solve", "g.csv", "-p", problem, "-o", file, "--json").stdout)
    assert found["size"] == size
    assert f"of size {size}, m" in cli("verify", "g.csv", file).stdout
    for option in ("--start", "--include"):
        assert f"size {size}" in cli("solve", "g.csv", "-p", problem, option, file).stdout
    if suffix == "json":
        assert json.loads(Path(file).read_text()) == found
    if (suffix, problem) == ("csv", "independent-set"):
        assert Path(file).read_text() == "independent set\n'=1+1\n007\nclique\n"
