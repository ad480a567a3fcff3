import json
import subprocess
import sys
from pathlib import Path

import distributed
import pytest

from tests.helpers import start_mcpls, wait_until

NONE = "import sys; sys.modules['mcpls'] = None"
OTHER = "import mcpls.source_hash as code; code.hash_of_folders = lambda: 'other'"


class Cluster:
    """A scheduler that has no mcpls, and workers, all on loopback."""

    def __init__(self):
        self.processes = []
        self.start("dask_scheduler", "--port", "0", "--scheduler-file", "scheduler.json", code=NONE)
        file = Path("scheduler.json")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def start(self, module, *arguments, code=""):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        code += f"\nfrom distributed.cli.{module} import main; main()"
        command = [sys.executable, "-c", code, *arguments, *local]
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def worker_count(self):
        with distributed.Client(self.address) as client:
            return len(client.nthreads())

    def add_worker(self, threads=1, code=""):
        return self.start(
            "dask_worker", self.address, f"--nthreads={threads}", "--no-nanny", code=code
        )


@pytest.fixture
def cluster(bench):
    started = Cluster()
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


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
    assert sorted(worker.poll() or 0 for worker in workers) == [-9, 0]

    remote = bench.rows()
    Path("gone").rename("spare")
    Path("results/run/rows.csv").unlink()
    bench.run(instances=[{"files": "spare/*"}, instances[1]])
    assert len(remote) == 32
    assert untimed(remote) == untimed(bench.rows())


def test_only_the_run_that_kills_its_worker_fails(bench, cluster):
    for _ in range(3):
        cluster.add_worker()
    killer = bench.script(
        "'edge 4' in open(sys.argv[1]).read() and os.kill(os.getppid(), 9); print(1)"
    )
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
    running = start_mcpls("bench", "run.yaml", "--scheduler", cluster.address)
    assert any("has no worker" in line for line in running.stderr)
    cluster.add_worker(code=OTHER)
    assert any("has other code" in line for line in running.stderr)
    cluster.add_worker(threads=2)
    assert "has 2 threads" in running.communicate(timeout=200)[1]
    assert running.returncode == 0 and len(bench.rows()) == 8
    refusal = bench.run("--scheduler", cluster.address, "--redo", "LD_BIN", status=2)
    assert "has other code" in refusal.stderr
