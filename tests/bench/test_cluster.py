"""`bench --scheduler`, on real Dask clusters on loopback."""

import json
import multiprocessing.connection
import multiprocessing.forkserver
import os
from pathlib import Path

import distributed
import pytest

from tests.bench.entries import PAW, shell
from tests.helpers import ROOT, wait_until

pytestmark = pytest.mark.slow

FORKS = multiprocessing.get_context("forkserver")

WITHOUT_MCPLS = """
for name in [name for name in sys.modules if name.startswith("mcpls.")]:
    del sys.modules[name]
sys.modules["mcpls"] = None
"""
OTHER_CODE = "import mcpls.compiling.source_hash as code; code.hash_of_folders = lambda: 'other'"
# This bench gives up sooner on a lost scheduler, and on a worker that has left with its result.
IMPATIENT = """
from mcpls.bench import dask_link
dask_link._CONNECT_SECONDS = 5
dask_link._FETCH_SECONDS = 1
"""

# Dask's own memory monitor pauses and resumes this worker, as the file `full` comes and goes.
FULL = """
from distributed.system_monitor import SystemMonitor
SystemMonitor.get_process_memory = lambda self: 850_000_000 if os.path.exists("full") else 1
"""
# This worker's lifetime ends, by the call that Dask's timer makes, when a run creates `retire`.
RETIRING = """
import threading, time
from distributed import Worker
def retire_on_request():
    while not os.path.exists("retire"):
        time.sleep(0.02)
    os.remove("retire")
    (worker,) = Worker._instances
    worker.loop.add_callback(worker.close_gracefully, reason="worker-lifetime-reached")
threading.Thread(target=retire_on_request, daemon=True).start()
"""


class Cluster:
    """A scheduler that has no mcpls, and workers, all on loopback."""

    def __init__(self):
        self.processes = []
        file = Path("scheduler.json")
        self.scheduler = self._start_dask(
            "dask_scheduler", ["--port", "0", "--scheduler-file", file.name], WITHOUT_MCPLS
        )
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, *flags, threads=1, code=""):
        """Start a worker that first runs the Python `code`, and return its process."""
        arguments = [self.address, f"--nthreads={threads}", "--no-nanny", *flags]
        return self._start_dask("dask_worker", arguments, code)

    def worker_count(self):
        with distributed.Client(self.address) as client:
            return len(client.nthreads())

    def start_bench(self):
        """Start `mcpls bench` in a process of its own."""
        arguments = ["bench", "run.yaml", "--scheduler", self.address]
        return RunningBench(self._start("mcpls.cli", arguments, IMPATIENT, errors="bench.err"))

    def _start_dask(self, program, arguments, code):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return self._start(f"distributed.cli.{program}", arguments + local, code, "dask.err")

    def _start(self, module, arguments, code, errors):
        """Start a process that runs `code` and then a module's `main`. `errors` gets its stderr."""
        Path(errors).touch()
        script = (
            "import os, sys\n"
            f"os.dup2(os.open({errors!r}, os.O_WRONLY | os.O_APPEND), 2)\n"
            f"sys.argv[1:] = {arguments!r}\n"
            f"{code}\n"
            f"from {module} import main; main()"
        )
        process = FORKS.Process(target=exec, args=(script, {}))
        process.start()
        self.processes.append(process)
        return process


class RunningBench:
    def __init__(self, process):
        self.process = process

    def said(self):
        return Path("bench.err").read_text()

    def wait_for(self, words, times=1):
        wait_until(lambda: self.said().count(words) >= times)

    def exit_status(self):
        self.process.join(200)
        return self.process.exitcode


@pytest.fixture(scope="module")
def fork_server():
    """Start the server that forks all processes here, which spares each its imports."""
    FORKS.set_forkserver_preload(["tests.bench.warm_worker"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        multiprocessing.forkserver.ensure_running()


@pytest.fixture
def cluster(fork_server, bench):
    bench.has_workers = True
    started = Cluster()
    yield started
    for process in started.processes:
        process.kill()
        process.join()


def untimed(rows):
    return [row | {"seconds": 0} for row in rows]


def test_a_killed_worker_costs_no_row(bench, cluster):
    address, workers = cluster.address, [cluster.add_worker() for _ in range(2)]
    wait_until(lambda: cluster.worker_count() == 2)
    # One run takes away the graph files, which no worker may need, and kills its worker.
    Path("saboteur.py").write_text(
        "import contextlib, os\n"
        "with contextlib.suppress(FileNotFoundError):\n"
        "    os.rename('graphs', 'gone')\n"
        "    os.kill(os.getppid(), 9)\n"
        "print(1)\n"
    )
    saboteur = {"name": "saboteur", "solves": "mcp", "command": ["{python}", "saboteur.py"]}
    instances = [{"files": "graphs/*"}, {"genrn": {"n": [20, 10, 70], "density": 0.5}}]
    bench.run("--scheduler", address, instances=instances, algorithms=["LD_BIN", saboteur])
    assert {worker.exitcode for worker in workers} == {-9, None}

    remote = bench.rows()
    Path("gone").rename("spare")
    Path("results/run/rows.csv").unlink()
    bench.run(instances=[{"files": "spare/*"}, instances[1]])
    assert len(remote) == 32
    assert untimed(remote) == untimed(bench.rows())


def test_only_the_run_that_kills_its_worker_fails(bench, cluster):
    for _ in range(3):
        cluster.add_worker()
    killer = bench.worker_killer("'edge 4' in open(sys.argv[1]).read()")
    config = {"algorithms": ["LD_BIN", killer, "FV_BIO"], "problems": "mcp", "status": 1}
    bench.run("--scheduler", cluster.address, **config)
    remote = bench.rows()
    Path("results/run/rows.csv").unlink()
    bench.run(**config)
    assert [row["status"] for row in remote] == ["ok"] * 4 + ["crashed", "ok"]
    assert [row | {"error": ""} for row in untimed(remote)] == [
        row | {"error": ""} for row in untimed(bench.rows())
    ]


def test_workers_are_awaited_and_checked(bench, cluster):
    bench.write()
    running = cluster.start_bench()
    running.wait_for("has no worker")
    cluster.add_worker(code=OTHER_CODE)
    running.wait_for("has other code")
    cluster.add_worker(threads=2)
    assert running.exit_status() == 0 and len(bench.rows()) == 8
    assert "has 2 threads" in running.said()
    refusal = bench.run("--scheduler", cluster.address, "--redo", "LD_BIN", status=2)
    assert "has other code" in refusal.stderr


def test_retirements_blame_no_run_and_one_that_never_fits_is_left_out(bench, cluster):
    # A solver is killed with its worker, so the sleep does not outlast the test.
    endless = shell("endless", "[ -e fits ] || { touch retire; sleep 100; }; echo 1")
    bench.write(algorithms=[shell("before", "echo 1"), endless, shell("after", "echo 2")], **PAW)
    running = cluster.start_bench()
    running.wait_for("has no worker")
    # The first two workers also do the run before, so they do not count as attempts.
    for retired in range(1, 6):
        worker = cluster.add_worker(code=RETIRING)
        running.wait_for("has no worker", times=1 + retired)
        worker.kill()
    cluster.add_worker()
    assert running.exit_status() == 1
    said = running.said()
    assert "Traceback" not in said
    assert said.count("endless on paw did not end within a worker's lifetime") == 3
    assert "error: left out 1 run" in said and "longer --lifetime" in said
    assert [(row["algorithm"], row["status"]) for row in bench.rows()] == [
        ("before", "ok"),
        ("after", "ok"),
    ]
    Path("fits").touch()
    bench.run("--scheduler", cluster.address)
    assert [row["status"] for row in bench.rows()] == ["ok"] * 3


def test_a_job_that_is_longer_than_a_lifetime_is_finished(bench, cluster):
    script = "sleep 0.3; touch worker-$PPID; echo 1"
    bench.write(algorithms=[shell(f"run{i}", f"{script} # {i}") for i in range(6)], **PAW)
    running = cluster.start_bench()
    running.wait_for("has no worker")
    # The first lifetime is too short for the job on any machine. Later ones allow for a busy one.
    lifetime = 1.5
    while running.process.is_alive():
        worker = cluster.add_worker(f"--lifetime={lifetime}s")
        multiprocessing.connection.wait([worker.sentinel, running.process.sentinel], 200)
        lifetime *= 3
    assert running.exit_status() == 0, running.said()
    assert [row["status"] for row in bench.rows()] == ["ok"] * 6
    assert len(list(Path().glob("worker-*"))) > 1


def test_a_paused_worker_is_announced_and_its_work_moves(bench, cluster):
    note = "echo $PPID >> workers; echo 1"
    filler = shell("filler", f"{note}; touch full; until [ -e go ]; do sleep 0.05; done")
    bench.write(algorithms=[filler, shell("next", note)], **PAW)
    paused = cluster.add_worker("--memory-limit=1GB", code=FULL)
    running = cluster.start_bench()
    running.wait_for("Dask paused the worker")
    Path("go").touch()
    running.wait_for("no worker that is not paused")
    other = cluster.add_worker()
    assert running.exit_status() == 0
    assert [row["status"] for row in bench.rows()] == ["ok", "ok"]
    assert Path("workers").read_text().split() == [str(paused.pid), str(other.pid)]


def test_a_lost_scheduler_is_one_error_and_the_run_resumes(bench, cluster):
    stall_once = "grep -q 'edge 4' {graph} && [ ! -e started ] && touch started && sleep 100"
    bench.write(algorithms=[shell("slow", f"{stall_once}; echo 1")], problems="mcp")
    cluster.add_worker()
    running = cluster.start_bench()
    wait_until(Path("started").exists)
    cluster.scheduler.kill()
    assert running.exit_status() == 1
    said = running.said()
    assert "Traceback" not in said
    assert said.splitlines()[-2:] == [
        "the finished rows are in results/run; the same command resumes",
        f"error: lost the Dask scheduler at {cluster.address}",
    ]
    assert len(bench.rows()) == 1
    assert "resuming: 1 run done" in bench.run().stderr
    assert [row["status"] for row in bench.rows()] == ["ok", "ok"]
