import errno
import json
import os
import signal
from functools import partial
from pathlib import Path

import psutil
import pytest

from mcpls.bench import journal
from tests.helpers import ROOT, is_gone, start_mcpls, wait_until

ROWS = Path("results/run/rows.csv")


def untimed(rows):
    return [row | {"seconds": None} for row in rows]


def test_the_folder_of_a_run(bench):
    bench.has_workers = True
    printed = bench.run(algorithms="paper", best_known={"paw": {"mcp": 3}}).stdout
    rows, summary = bench.rows(), bench.rows("summary.csv")
    assert len(rows) == 40 and {row["status"] for row in rows} == {"ok"}
    expected = {"suite": "files", "instance": "paw", "n": "4", "m": "4", "best_known": "3"}
    assert rows[29].items() >= (expected | {"size": "3", "vertices": "2 3 4"}).items()
    assert rows[19]["vertices"] == "10 30"
    assert float(summary[0]["R_P"]) == pytest.approx((2 / 3 + 3) / 4, abs=1e-6)
    assert json.loads(Path("results/run/run.json").read_text())["format_version"] == 4
    assert printed.startswith(bench.cli("report").stdout)


def test_only_what_changed_is_run_again(bench):
    bench.run()
    first = bench.rows()
    assert "0 to go" in bench.run(algorithms=["LD_BIN", "FV_BIO"], problems=["mis", "mcp"]).stderr
    assert "8 runs done, 4 to go" in bench.run(algorithms=["LD_BIN", "SD_WON", "FV_BIO"]).stderr
    assert all(row in bench.rows() for row in first)

    original = Path("graphs/path.edges").read_text()
    Path("graphs/path.edges").write_text(original + "10 30\n")
    assert "superseded.csv" in bench.run().stderr
    assert {row["m"] for row in bench.rows() if row["instance"] == "path"} == {"3"}
    assert {row["m"] for row in bench.rows("superseded.csv")} == {"2"}

    Path("graphs/path.edges").write_text(original)
    assert "0 to go" in bench.run().stderr
    assert all(row in bench.rows() for row in first)


def test_two_files_of_one_name_and_a_name_like_a_formula(bench):
    Path("graphs/paw.col").write_text("p edge 2 1\ne 1 2\n")
    Path("graphs/path.edges").rename("graphs/=1+1.edges")
    bench.run()
    assert {row["instance"] for row in bench.rows()} == {
        "graphs/paw.clq",
        "graphs/paw.col",
        "'=1+1",
    }
    assert (
        '"instance": "=1+1"' in bench.cli("report", "--by", "instance", "--format", "json").stdout
    )


@pytest.mark.parametrize("cut", [3, 60])
def test_a_torn_last_line(bench, cut):
    bench.run()
    whole = bench.rows()
    ROWS.write_bytes(ROWS.read_bytes()[:-cut])
    assert "unfinished" in bench.cli("report").stderr
    assert "1 to go" in bench.run().stderr
    assert bench.rows()[:-1] == whole[:-1] and untimed(bench.rows()) == untimed(whole)


def test_a_full_disk(bench, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(journal, "_SYNC_SECONDS", 0)
        patch.setattr(journal, "os", type("os", (), {"fsync": fail, "path": os.path}))
        assert "No space left" in bench.run(status=1).stderr
    assert "1 run done" in bench.run().stderr
    assert len(bench.rows()) == 8


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_stopped_run_leaves_no_process_and_resumes(bench, signal_number):
    stall = "os.path.exists('go') or os.system('touch stalled; sleep 600'); print(1)"
    bench.write(algorithms=["LD_BIN", bench.script(stall)])
    # A shell's background job ignores SIGINT, and would pass that on to mcpls.
    heed_sigint = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    running = start_mcpls(
        "bench", "run.yaml", "-j", 2, start_new_session=True, preexec_fn=heed_sigint
    )
    wait_until(lambda: Path("stalled").exists() and bench.rows())
    assert "another bench" in bench.run(status=2).stderr
    family = psutil.Process(running.pid).children(recursive=True)
    os.killpg(running.pid, signal_number)
    assert "Traceback" not in running.communicate(timeout=60)[1]
    assert running.returncode == (130 if signal_number == signal.SIGINT else -9)
    wait_until(lambda: all(is_gone(process.pid) for process in family))

    Path("go").touch()
    assert "resuming" in bench.run().stderr
    resumed = bench.rows()
    ROWS.unlink()
    bench.run()
    assert untimed(resumed) == untimed(bench.rows())


@pytest.mark.slow
def test_failures_become_rows_and_are_retried(bench):
    Path("graphs/broken.clq").write_text("p edge 2 1\ne 1 3\n")
    killer = bench.worker_killer("not os.path.exists('go')")
    result = bench.run(algorithms=[killer, "LD_BIN"], problems="mcp", status=1)
    assert [row["status"] for row in bench.rows()] == ["unreadable"] * 2 + ["crashed", "ok"] * 2
    assert "broken.clq, line 2" in result.stderr and "4 of 6 runs failed" in result.stderr
    assert bench.rows("summary.csv")[1]["R_P"] == "0"
    Path("go").touch()
    Path("graphs/broken.clq").unlink()
    assert "2 runs done, 2 to go" in bench.run().stderr


def test_repeats_derive_seeds_and_searches_stop_at_the_record(bench):
    anytime = {"name": "anytime", "target": "best_known", "time_limit": 60}
    instances = [{"collection": "1dc.256", "problems": "mis", "renumber": True}]
    bench.run(instances=instances, algorithms=["LD_BIN", anytime], repeats=3, seed=7)
    _, *rows = bench.rows()
    assert rows[0]["seed"] == "7" and len({row["seed"] for row in rows}) == len(rows) == 3
    assert all(row["size"] == "30" and row["history"].split()[-1].startswith("30@") for row in rows)
    bench.cli("gen", "1dc.256", "-o", ".")
    Path("found").write_text(rows[0]["vertices"])
    assert bench.cli("verify", "1dc.256.clq", "found", "-p", "mis").stdout.startswith("valid")


def test_rows_of_a_newer_format_are_left_alone(bench):
    bench.run()
    before = ROWS.read_bytes()
    Path("results/run/run.json").write_text('{"format_version": 99}')
    assert "newer mcpls" in bench.run(status=2).stderr
    assert ROWS.read_bytes() == before


@pytest.mark.slow
def test_rows_of_format_version_1_still_match_their_runs(cli):
    preview = cli(
        "bench", ROOT / "configs/sloane.yaml", "-o", ROOT / "results/reference", "--dry-run"
    )
    assert "640 runs, 640 of them done" in preview.stdout
