"""`mcpls compile`, and what is compiled without it."""

import subprocess
import sys
from pathlib import Path

from mcpls.compiling import cache
from tests.helpers import ROOT

# `kernels` returns those that Python can call, and `loaded` the signatures that they have code for.
KERNELS = """
import importlib, pkgutil, sys
import mcpls
def kernels():
    modules = [module for name, module in sys.modules.items() if name.startswith("mcpls.")]
    found = [x for module in modules for x in vars(module).values() if hasattr(x, "py_func")]
    return {x for x in found if not x.targetoptions.get("no_cpython_wrapper")}
def loaded():
    return {(x.py_func.__module__, x.__name__, str(s)) for x in kernels() for s in x.signatures}
"""
# The graphs are of different kinds, so that the searches take different routes.
SEARCHES = """
import networkx as nx
def search(weighted):
    for graph in [
        nx.path_graph(9), nx.gnp_random_graph(600, 0.9, 1), nx.barabasi_albert_graph(900, 9, 1),
        nx.random_regular_graph(5, 11000, 1), nx.triangular_lattice_graph(30, 30),
    ]:
        for problem in ("mcp", "mvc"):
            weights = [1 + v % 9 for v in range(len(graph))] if weighted else None
            mcpls.solve(graph, problem, "anytime", steps=300_000, weights=weights, max_optima=3)
            mcpls.solve(graph, problem, "exact", time_limit=0.3, threads=1, weights=weights)
"""


def run(code):
    """Return what code prints in a new process, which has loaded no kernel before."""
    done = subprocess.run(
        [sys.executable, "-c", KERNELS + SEARCHES + code], capture_output=True, text=True, cwd=ROOT
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_parts_cover_every_kernel_and_all_that_is_used():
    code = """
from pathlib import Path
from mcpls.api import warmup
for module in pkgutil.walk_packages(mcpls.__path__, "mcpls."):
    if not module.name.startswith(("mcpls.__", "mcpls.bench", "mcpls.report")):
        importlib.import_module(module.name)
warmup.main(*warmup.PARTS)
print(*(x.__name__ for x in kernels() if not x.signatures))
before = loaded()
search(weighted=False)
search(weighted=True)
for path in Path("tests/io/exports").iterdir():
    try:
        mcpls.solve(mcpls.read(path), algorithm="SD_WON")
    except mcpls.InputError:
        pass
print(*loaded() - before)
"""
    assert run(code) == ""


def test_an_unweighted_search_loads_nothing_weighted():
    code = """
search(weighted=False)
for module, name, signature in loaded():
    is_shared = name in ("branch", "_settle", "apply_rules", "_count_colours", "visit")
    is_weighted = module.endswith(("push", "flow"))
    if is_weighted or (is_shared and "none" not in signature):
        print(name)
"""
    assert run(code) == ""


def test_the_command_runs_the_parts_and_keeps_the_cache(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("MCPLS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("mcpls.api.warmup.PARTS", {"small search": None})
    folder = Path(cli("compile").stdout.split("into ")[1].strip())
    assert list(folder.glob("small-*/*/*.nbc"))
    monkeypatch.setattr(cache, "_UNUSED_SECONDS", -1)
    assert cache.cache_folder.__wrapped__() == folder  # this call deletes what counts as unused
    assert list(folder.glob("small-*/*/*.nbc"))
    monkeypatch.setattr("mcpls.api.warmup.PARTS", {"unknown": None})
    assert "'unknown' failed" in cli("compile", status=1).stderr


def test_a_cache_that_cannot_be_written_is_still_read(monkeypatch, tmp_path):
    monkeypatch.setenv("MCPLS_CACHE_DIR", str(tmp_path / "image"))
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "image/kernels")
    built = cache.module_folder.__wrapped__(cache.__file__) / "place"
    built.mkdir()
    (built / "kernel.nbi").write_text("index")
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "temporary/kernels")
    copy = cache.module_folder.__wrapped__(cache.__file__) / "place/kernel.nbi"
    assert copy.read_text() == "index"
