"""The tutorial's commands, run in an empty folder from a wheel that is built for the purpose."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from hashlib import sha1

import pytest

from mcpls.compiling.cache import cache_folder
from tests.helpers import ROOT, read_csv

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder into which the wheel is installed. Its dependencies are those of the tests."""
    folder = tmp_path_factory.mktemp("site")
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--quiet"]
    wheels = tmp_path_factory.mktemp("wheels")
    pip = [sys.executable, "-m", "pip"]
    subprocess.run([*pip, "wheel", *offline, "-w", wheels, ROOT], check=True)
    subprocess.run([*pip, "install", *offline, "--target", folder, *wheels.iterdir()], check=True)
    return folder


@pytest.fixture(scope="module")
def cache(installed, tmp_path_factory):
    """A cache for the installed wheel, with a copy of all that the other tests have compiled.

    Numba files machine code under the path of its source, so the wheel would compile it all again.
    If Numba changes that scheme, the copy goes unused and the test only takes longer.
    """

    def numba_name(folder):
        return f"{folder.name}_{sha1(str(folder).encode()).hexdigest()}"

    ours, theirs = cache_folder(), tmp_path_factory.mktemp("cache")
    packages = {path.parent.relative_to(ROOT) for path in (ROOT / "mcpls").rglob("*.py")}
    for package in packages:
        for file in ours.glob(f"*/{numba_name(ROOT / package)}/*.nb?"):
            module = file.parents[1].relative_to(ours.parent)
            target = theirs / module / numba_name(installed / package)
            target.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, target)
    return theirs


def test_the_tutorial_and_a_shipped_config_run_from_the_wheel(installed, cache, tmp_path):
    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(installed), "MCPLS_CACHE_DIR": str(cache)}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    imported = run(sys.executable, "-c", "import mcpls; print(mcpls.__file__)")
    assert imported.startswith(str(installed))
    mcpls = installed / "bin/mcpls"
    tutorial = re.search(r"```sh\n(.*?)```", (ROOT / "docs/benchmarking.md").read_text(), re.S)[1]
    printed = "".join(run(mcpls, *shlex.split(line)[1:]) for line in tutorial.splitlines())

    assert {row["status"] for row in read_csv(tmp_path / "results/experiment/rows.csv")} == {"ok"}
    assert "hamming8-4" in printed and "3/3" in printed
    assert "my-function" in (tmp_path / "table.tex").read_text()
    assert list((tmp_path / "plots").iterdir()) and (tmp_path / "report.html").stat().st_size
    assert "graphs" in run(mcpls, "bench", "quick", "--dry-run")
