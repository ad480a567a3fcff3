"""The command `mcpls list`."""

import json
import signal
from pathlib import Path

import pytest

from tests.helpers import start_mcpls


@pytest.fixture
def files(cli):
    Path("g.csv").write_text('from,to\nAnn Lee,=Bo\n=Bo,"C,y"\nAnn Lee,"C,y"\n"C,y",Di\n')
    Path("pairs.txt").write_text("".join(f"{2 * i + 1} {2 * i + 2}\n" for i in range(60)))


def test_each_format_keeps_the_ids(cli, files):
    assert sorted(cli("list", "g.csv").stdout.splitlines()) == ['"Ann Lee" =Bo C,y', "C,y Di"]
    assert "wrote 1 set to" in cli("list", "g.csv", "--top", 1, "-o", "top.csv").stderr
    assert Path("top.csv").read_text() == 'Ann Lee,\'=Bo,"C,y"\n'
    cli("list", "g.csv", "--max-size", 2, "-o", "small.jsonl")
    assert json.loads(Path("small.jsonl").read_text()) == ["C,y", "Di"]
    assert "would overwrite" in cli("list", "g.csv", "-o", "g.csv", status=2).stderr


def test_the_tables(cli, files):
    assert (
        cli("list", "g.csv", "--count").stdout
        == "size   sets\n2         1\n3         1\ntotal     2\n"
    )
    cli("list", "g.csv", "--by-vertex", "-o", "vertices.csv")
    assert Path("vertices.csv").read_text().splitlines()[::3] == [
        "vertex,sets,largest",
        '"C,y",2,3',
    ]
    cli("list", "g.csv", "--size", 2, "--count", "-o", "edges.json")
    assert json.loads(Path("edges.json").read_text()) == {"size": 2, "sets": 4}


def test_a_part_never_passes_for_the_whole(cli, files):
    endless = ["list", "pairs.txt", "-p", "mis", "--time-limit", 0.05]
    said = cli(*endless, "-o", "part.txt", status=1).stderr
    lines = Path("part.txt").read_text().splitlines()
    assert "incomplete" in said and f"only {len(lines):,} set" in said
    assert all(len(line.split()) == 60 for line in lines)
    counting = cli(*endless, "--count", status=1)
    assert "incomplete" in counting.stderr and not counting.stdout


@pytest.mark.slow
def test_a_closed_pipe_ends_it_quietly_and_ctrl_c_does_not(files):
    with start_mcpls("list", "pairs.txt", "-p", "mis") as piped:
        assert len(piped.stdout.readline().split()) == 60
        piped.stdout.close()
        assert "rror" not in piped.stderr.read()
    with start_mcpls("list", "pairs.txt", "-p", "mis") as stopped:
        stopped.stdout.readline()
        stopped.send_signal(signal.SIGINT)
        assert stopped.stdout.read().endswith("\n") and "incomplete" in stopped.stderr.read()
    assert stopped.returncode == 130
