"""The cache of machine code, with Numba's private names and with its public interface alone."""

import os
import shutil
import subprocess
import sys
from pkgutil import resolve_name
from types import WrapperDescriptorType

import numba
import pytest

from mcpls.compiling import internals
from tests.helpers import ROOT

UNTESTED = "import numba; numba.__version__ = '0.999.0'\n"
# A private method that mcpls overrides gets another name, also where Numba calls it.
RENAMED = """
from numba.core import codegen
library = codegen.CPUCodeLibrary
library._renamed = library._optimize_final_module
del library._optimize_final_module
code = library.finalize.__code__
names = [name.replace("_optimize_final_module", "_renamed") for name in code.co_names]
library.finalize.__code__ = code.replace(co_names=tuple(names))
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))\n"
NO_LOCKS = """
import errno, fcntl
def refuse(*_):
    raise OSError(errno.ENOLCK, "no locks here")
fcntl.flock = refuse
"""
# This prints a kernel's result, and how often it was loaded from the cache.
ONE_KERNEL = """
import numpy as np
from mcpls.graph.matrix import count_edges
print(count_edges(np.ones((2, 1), np.uint64)), sum(count_edges.stats.cache_hits.values()))
"""
# A callee reads past the end of a slice, but within its array.
OVERRUN = """
import numpy as np
from mcpls.compiling.jit import hot_kernel, inline
@inline
def item(array, i):
    return array[i]
@hot_kernel
def past_the_end(array):
    return item(array, len(array))
try:
    past_the_end(np.zeros(2)[:1])
    outcome = "unchecked"
except IndexError:
    outcome = "checked"
print(outcome, len(past_the_end.stats.cache_hits))
"""
both_ways = pytest.mark.parametrize("mode", ["", UNTESTED], ids=["as installed", "public"])


@pytest.fixture
def run(tmp_path):
    """Return a function that runs code in a new process, with a cache that starts empty."""

    def run(code, package=ROOT, **settings):
        settings |= {"MCPLS_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(package)}
        command = [sys.executable, "-B", "-c", code]
        done = subprocess.run(
            command, env=os.environ | settings, cwd=package, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run


def test_the_installed_numba_has_all_private_names_if_it_counts_as_tested():
    assert (numba.__version__ in internals.TESTED_VERSIONS) == internals.USES_INTERNALS


@pytest.mark.skipif(not internals.USES_INTERNALS, reason="this Numba is not a tested one")
@pytest.mark.parametrize("name", [*internals._NAMES, *internals._NAMES_WITHIN])
def test_no_private_name_is_used_if_one_is_missing(monkeypatch, name):
    place, _, attribute = name.replace(":", ".").rpartition(".")
    owner = resolve_name(place)
    for each in getattr(owner, "__mro__", [owner]):
        if attribute in vars(each) and not isinstance(vars(each)[attribute], WrapperDescriptorType):
            monkeypatch.delattr(each, attribute)
    assert not internals.internals_are_usable()


@pytest.mark.skipif(not internals.USES_INTERNALS, reason="this Numba is not a tested one")
def test_a_numba_whose_private_names_changed_still_compiles_and_caches(run):
    code = RENAMED + ONE_KERNEL + "from mcpls.compiling import jit; print(jit.USES_INTERNALS)"
    assert [run(code), run(code)] == ["1 0\nFalse", "1 1\nFalse"]


def test_a_numba_without_events_still_compiles(run):
    no_events = """
from numba.core import event
def register(kind, listener, register=event.register):
    is_ours = type(listener).__module__.startswith("mcpls")
    register("numba:unknown" if is_ours else kind, listener)
event.register = register
"""
    assert run(UNTESTED + no_events + ONE_KERNEL) == "1 0"


@both_ways
def test_a_changed_callee_in_another_module_is_noticed(run, tmp_path, mode):
    package = tmp_path / "copy"
    shutil.copytree(ROOT / "mcpls", package / "mcpls", ignore=shutil.ignore_patterns("__pycache__"))
    callee = package / "mcpls/callee.py"
    callee.write_text("\nfrom mcpls.compiling.jit import helper\n@helper\ndef value(): return 1\n")
    (package / "mcpls/caller.py").write_text(
        "\nfrom mcpls.callee import value\nfrom mcpls.compiling.jit import kernel\n"
        "@kernel\ndef call(): return value()\n"
    )
    files = set(package.rglob("*"))
    code = mode + "from mcpls.caller import call; print(call(), len(call.stats.cache_hits))"
    assert [run(code, package), run(code, package)] == ["1 0", "1 1"]
    callee.write_text(callee.read_text().replace("return 1", "return 2"))
    assert run(code, package) == "2 0"
    assert set(package.rglob("*")) == files
    # With this setting, Numba would keep its code beside the package.
    assert run(code, package, NUMBA_CACHE_LOCATOR_CLASSES="InTreeCacheLocator").startswith("2")
    assert not list(package.rglob("*.nb?"))


@both_ways
def test_a_damaged_or_full_cache_is_rebuilt(run, tmp_path, mode):
    assert run(FULL_DISK + mode + ONE_KERNEL) == run(mode + ONE_KERNEL) == "1 0"
    for pattern in ("*.nbi", "*.nbc"):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(b"")
        assert run(mode + ONE_KERNEL) == "1 0"
    assert run(mode + ONE_KERNEL) == "1 1"


@both_ways
def test_code_that_two_processes_swapped_is_not_run(run, tmp_path, mode):
    strided = "print(count_edges(np.array([[7, 0]] * 2, np.uint64)[:, :1]))\n"
    code = mode + ONE_KERNEL + strided + ONE_KERNEL
    run(code)
    first, second = sorted(tmp_path.rglob("*.nbc"))
    second.write_bytes(first.read_bytes())
    assert [line.split()[0] for line in run(code).splitlines()] == ["1", "3", "1"]


@both_ways
def test_code_with_and_without_bounds_checks_is_cached_apart(run, tmp_path, mode):
    (tmp_path / "overrun.py").write_text(OVERRUN)
    code = f"{mode}import sys; sys.path.append({str(tmp_path)!r}); import overrun"
    printed = [run(code, NUMBA_BOUNDSCHECK=setting) for setting in "010"]
    assert printed == ["unchecked 0", "checked 0", "unchecked 1"]


@both_ways
def test_code_is_cached_where_file_locks_do_not_work(run, mode):
    code = NO_LOCKS + mode + ONE_KERNEL
    assert [run(code), run(code)] == ["1 0", "1 1"]


def test_disabling_the_compiler_is_a_clear_error(run):
    code = """
import mcpls
for _ in range(2):
    try:
        mcpls.solve([(1, 2)])
    except mcpls.InputError as error:
        print(error)
"""
    assert run(code, NUMBA_DISABLE_JIT="1").count("NUMBA_DISABLE_JIT is set") == 2
    for arguments in (["solve", "instances/1dc.64.clq"], ["compile"]):
        done = subprocess.run(
            [sys.executable, "-m", "mcpls", *arguments],
            env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
            cwd=ROOT,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 2
        assert done.stderr.startswith("error: NUMBA_DISABLE_JIT is set")
        assert done.stderr.count("\n") == 1
