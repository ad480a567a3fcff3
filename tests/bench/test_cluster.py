import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import wait_until


@pytest.fixture
def cluster(bench):
    """The address of a scheduler with two workers, all on loopback."""
    processes = []

    def start(module, *arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments, *local]
        processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))

    try:
        start("dask_scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = Path("scheduler.json")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("dask_worker", address, "--nthreads", "1", "--no-nanny")
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_killed_worker_costs_no_row(bench, cluster):
    address, workers = cluster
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
    assert [row | {"seconds": 0} for row in remote] == [
        row | {"seconds": 0} for row in bench.rows()
    ]
