import os
import subprocess
import sys

import pytest

from mcpls.compiling import cache, jit
from mcpls.support import machine

ONE_KERNEL = """
import numpy as np
from mcpls.graph.matrix import count_edges
print(count_edges(np.ones((2, 1), np.uint64)), sum(count_edges.stats.cache_hits.values()))
"""


def run(folder, **environment):
    """Call one kernel in a new process whose cache is in `folder`."""
    environment |= os.environ | {"MCPLS_CACHE_DIR": str(folder)}
    code = [sys.executable, "-B", "-c", ONE_KERNEL]
    return subprocess.check_output(code, env=environment, text=True).split()


def test_each_cpu_has_its_folder_and_unused_ones_go(tmp_path):
    old, recent, users = f"kernels-{'a' * 16}", f"kernels-{'b' * 16}", "kernels-of-mine"
    for name in (old, recent, users):
        (tmp_path / name).mkdir()
    for name in (old, users):
        os.utime(tmp_path / name, (0, 0))
    run(tmp_path)
    run(tmp_path, NUMBA_CPU_NAME="generic")
    names = {path.name for path in tmp_path.iterdir()}
    assert len(names) == 4 and names > {recent, users} and old not in names


def test_the_cache_falls_back_to_a_temporary_folder_and_then_to_none(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MCPLS_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    find_folder = cache.cache_folder.__wrapped__
    assert str(find_folder()).startswith(str(tmp_path / "mcpls-"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "file"))
    assert find_folder() is None
    monkeypatch.setattr(cache, "cache_folder", find_folder)
    assert jit.kernel(lambda x: x + 1)(1) == 2


@pytest.mark.parametrize(
    ("line", "mount", "limit", "usage"),
    [
        ("0::/slurm/job/step", "", "memory.max", "anon"),
        ("4:memory:/slurm/job/step", "memory", "memory.limit_in_bytes", "total_rss"),
    ],
)
def test_free_memory_obeys_the_own_cgroup_and_those_above(
    tmp_path, monkeypatch, line, mount, limit, usage
):
    (tmp_path / "cgroup").write_text(f"1:cpu:/\n{line}\n")
    for group, size in [("slurm/job/step", "max"), ("slurm/job", 5000), ("slurm", 9000)]:
        folder = tmp_path / mount / group
        folder.mkdir(parents=True, exist_ok=True)
        (folder / limit).write_text(f"{size}\n")
        (folder / "memory.stat").write_text(f"{usage} 1000\nfile 7\n")
    monkeypatch.setattr(machine, "_OWN_CGROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(machine, "_CGROUP_ROOT", tmp_path)
    assert machine.available_memory() == 4000


def version_2(quota):
    """Return the files of a cgroup of version 2 with this CPU quota, or with none for None."""
    return {"cpu.max": f"{quota or 'max'} 100000"}


def version_1(quota):
    return {"cpu.cfs_quota_us": quota or -1, "cpu.cfs_period_us": 100000}


@pytest.mark.parametrize(
    ("line", "mount", "files"),
    [
        ("0::/pod/box", "", version_2),
        ("3:cpu:/pod/box", "cpu", version_1),
        ("3:cpu,cpuacct:/pod/box", "cpu", version_1),
        ("3:cpu,cpuacct:/pod/box", "cpu,cpuacct", version_1),
    ],
)
@pytest.mark.parametrize(
    ("quotas", "cores"),
    [
        ({"pod/box": None, "pod": None}, 8),
        ({"pod/box": 300_000, "pod": None}, 3),
        ({"pod/box": 600_000, "pod": 250_000}, 3),
        ({"pod/box": 10_000}, 1),
        ({"pod/box": 6_400_000}, 8),
        ({"": 200_000}, 2),  # a container sees its own group as the root
        ({"pod/box": "damaged", "pod/other": 100_000}, 8),
    ],
)
def test_the_cores_obey_the_quota_of_the_own_cgroup_and_those_above(
    tmp_path, monkeypatch, line, mount, files, quotas, cores
):
    (tmp_path / "cgroup").write_text(f"5:cpuset:/elsewhere\n{line}\n")
    for group, quota in quotas.items():
        folder = tmp_path / mount / group
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files(quota).items():
            (folder / name).write_text(f"{content}\n")
    monkeypatch.setattr(machine, "_OWN_CGROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(machine, "_CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    assert machine.core_count() == cores
