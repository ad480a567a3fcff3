import json
import shutil
from pathlib import Path

import pytest

from mcpls.bench import marks
from mcpls.io.files import formats
from tests.bench.entries import PAW
from tests.helpers import read_csv

SHELL = "#!/bin/sh\necho {}\n"


@pytest.mark.parametrize(
    ("entry", "file", "text"),
    [
        ({"command": ["./solver"]}, "solver", SHELL),
        ({"command": ["timeout", "60", "sh", "solver"]}, "solver", SHELL),
        ({"command": ["sh", "-c", "echo >> calls; ./solver"]}, "solver", SHELL),
        ({"command": ["lib/wrapper"]}, "solver", SHELL),
        ({"command": ["sh", "outer.sh"]}, "solver", SHELL),
        ({"command": ["sh", "-c", "cat ${0#*=}", "--data={here}/data"]}, "data", "{}"),
        ({"command": ["sh", "-c", "cat lib/d*"], "sources": "lib"}, "lib/data", "{}"),
        ({"command": ["{python}", "-B", "-m", "mine"]}, "mine.py", "print({!r})"),
        ({"function": "mine:f"}, "mine.py", "f = lambda _: [int(v) - 1 for v in {!r}.split()]"),
        ({"function": "front:f"}, "back.py", "f = lambda _: [int(v) - 1 for v in {!r}.split()]"),
    ],
)
def test_changed_code_is_run_again(bench, entry, file, text):
    def run_with(answer):
        Path(file).write_text(text.format(answer))
        Path(file).chmod(0o755)
        said = bench.run(algorithms=["LD_BIN", {"name": "mine", "solves": "mcp", **entry}], **PAW)
        assert bench.rows()[1]["vertices"] == answer
        return said.stderr

    Path("lib").mkdir()
    Path("lib/wrapper").write_text('#!/bin/sh\nexec "$(dirname "$0")/../solver"\n')
    Path("lib/wrapper").chmod(0o755)
    Path("outer.sh").write_text("echo >> ./calls; lib/wrapper\n")
    Path("front.py").write_text("from back import f\n")
    run_with("1 2")
    said = run_with("2 3")
    assert f"mine: {file.partition('/')[0]} changed" in said and "1 run done, 1 to go" in said
    assert [row["vertices"] for row in bench.rows("superseded.csv")] == ["1 2"]
    assert "0 to go" in run_with("1 2")


def test_the_searches_are_run_again_by_other_code_and_the_papers_are_not(bench, monkeypatch):
    bench.run(algorithms=["LD_BIN", "exact"], **PAW)
    monkeypatch.setattr(marks, "hash_of_folders", lambda *_: "newer")
    said = bench.run().stderr
    assert "exact: mcpls changed" in said and "1 run done, 1 to go" in said


def test_redo_keeps_the_old_rows_and_never_takes_them_back(bench):
    bench.run(**PAW)
    for count in (1, 2):
        assert "1 run done, 1 to go" in bench.run("--redo", "ld_bin").stderr
        assert len(bench.rows("superseded.csv")) == count
    Path("results/run/rows.csv").unlink()
    assert "resuming" not in bench.run().stderr
    assert "did you mean 'LD_BIN'" in bench.run("--redo", "LD_BINN", status=2).stderr


def test_a_folder_of_format_1_opens_reports_and_resumes(cli):
    shutil.copytree(Path(__file__).with_name("format1"), ".", dirs_exist_ok=True)
    before = read_csv("stored/rows.csv")
    report = json.loads(cli("report", "stored", "--format", "json").stdout)
    assert {row["algorithm"]: row["R_T"] for row in report["rows"]}["first"] == 1
    assert "resolution of 1 ms" in " ".join(report["notes"])

    Path("first.sh").write_text("echo v 2; echo took 0")
    assert "8 runs done, 0 to go" in cli("bench", "run.yaml", "-o", "stored").stderr
    added = {"notices": "", "code_id": ""}
    after = read_csv("stored/rows.csv")
    assert all(new.items() >= (old | added).items() for old, new in zip(before, after, strict=True))
    assert json.loads(Path("stored/run.json").read_text())["format_version"] == 4

    cli("bench", "run.yaml", "-o", "stored", "--redo", "first")
    assert read_csv("stored/rows.csv")[2]["vertices"] == "2"
    assert len(read_csv("stored/superseded.csv")) == 2


def test_a_folder_of_format_2_opens_reports_and_resumes(cli):
    shutil.copytree(Path(__file__).with_name("format2"), ".", dirs_exist_ok=True)
    before = read_csv("stored/rows.csv")
    report = json.loads(cli("report", "stored", "--format", "json").stdout)
    assert [row["algorithm"] for row in report["rows"]] == ["LD_BIN", "first", "tardy", "slow"]
    assert report["rows"][2]["R_P"] == 0  # it answered at 1.5 s, under a limit of 0.1 s

    assert "8 runs done, 0 to go" in cli("bench", "run.yaml", "-o", "stored").stderr
    after = read_csv("stored/rows.csv")
    assert all(new.items() >= old.items() for old, new in zip(before, after, strict=True))
    assert json.loads(Path("stored/run.json").read_text())["format_version"] == 4


def test_no_row_has_the_mark_of_code_that_did_not_make_it(bench):
    Path("solver.sh").write_text("echo 1; [ $1 = 1 ] || sh edit\n")
    Path("edit").write_text("echo 'echo 2 3' > new; mv new solver.sh\n")
    entry = {"name": "mine", "solves": "mcp", "command": ["sh", "solver.sh", "{seed}"]}
    said = bench.run(algorithms=[entry], repeats=4, status=1, **PAW).stderr
    assert "the code of mine changed while bench was running, so 2 rows moved" in said
    first, during = bench.rows("superseded.csv")
    assert (first["vertices"], during["code_id"]) == ("1", "changing")
    assert {row["vertices"] for row in bench.rows()} == {"2 3"}
    assert first["code_id"] not in {row["code_id"] for row in bench.rows()}

    assert "2 runs done, 2 to go" in bench.run().stderr
    assert len({(row["code_id"], row["vertices"]) for row in bench.rows()}) == 1


def test_a_solver_that_writes_to_its_own_argument_keeps_its_rows(bench):
    Path("log").touch()
    entry = {"name": "mine", "solves": "mcp", "command": ["sh", "-c", "echo 1 | tee -a $0", "log"]}
    assert "changed while bench was running" in bench.run(algorithms=[entry], **PAW).stderr
    assert [row["size"] for row in bench.rows()] == ["1"]


def test_a_solver_that_vanishes_midway_fails_only_the_later_runs(bench):
    solver = Path("solver.sh")
    solver.write_text('#!/bin/sh\necho v 1\n[ -e ran ] && rm "$0"\ntouch ran\n')
    solver.chmod(0o755)
    entry = {"name": "mine", "command": ["./solver.sh", "{graph}"], "solves": "mcp"}
    assert "2 of 4 runs failed" in bench.run(algorithms=[entry], status=1).stderr
    assert [row["status"] for row in bench.rows("superseded.csv")] == ["ok", "ok"]


def test_a_folder_of_format_3_opens_reports_verifies_and_resumes(cli):
    shutil.copytree(Path(__file__).with_name("format3"), ".", dirs_exist_ok=True)
    before = read_csv("stored/rows.csv")
    report = json.loads(cli("report", "stored", "--format", "json").stdout)
    assert [row["algorithm"] for row in report["rows"]] == ["edge", "first"]
    assert cli("verify", "stored").stdout == "checked 8 sets: 0 differences\n"

    assert "8 runs done, 0 to go" in cli("bench", "run.yaml", "-o", "stored").stderr
    after = read_csv("stored/rows.csv")
    assert all(new.items() >= old.items() for old, new in zip(before, after, strict=True))


def test_no_row_is_reused_for_a_file_that_is_now_read_as_another_graph(bench, monkeypatch):
    load = formats.load
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(formats, "load", lambda *given: load(*given).complement())
        bench.run(**PAW)
    assert "no longer read as the same graph" in bench.run().stderr
    assert {row["m"] for row in bench.rows()} == {"4"}
    assert {row["m"] for row in bench.rows("superseded.csv")} == {"2"}
    assert "0 to go" in bench.run().stderr
