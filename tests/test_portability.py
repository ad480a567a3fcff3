"""A seed and a number of steps give the same answers, however the kernels were compiled.

Each case here has to compile a whole search for itself, so there are only two.
"""

import os
import subprocess
import sys

import pytest

from mcpls.compiling.ahead import _MARKER
from tests.helpers import ROOT

# These use a generator, both kinds of vector counters, the local searches and the branch and bound.
SEARCHES = """
import mcpls
from mcpls.suites.generated import find_recipes
graph = find_recipes("genrn_n700_d0.9_r1", 1)[0].build()
print(mcpls.solve(graph, "mcp", "LS_1_k_SD_WON").vertices)
found = mcpls.solve(graph, steps=1_000_000)
print(found.vertices, [size for _, size in found.history], found.upper_bound)
"""
UNTESTED_NUMBA = "import numba; numba.__version__ = '0.999.0'\n"
TELL_OF_COMPILING = """
from mcpls.compiling.jit import on_first_compile
on_first_compile(lambda: print("compiling"))
"""


@pytest.fixture
def expected(capsys):
    """Return what the searches print in this process, where `make test` has bounds checks on."""
    exec(SEARCHES)
    return capsys.readouterr().out


def run(code, **settings):
    """Return what code prints in a new process, which lacks the settings that only tests use."""
    environment = os.environ | settings
    environment.pop("NUMBA_BOUNDSCHECK", None)
    environment.pop(_MARKER)
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_the_code_that_users_run(expected):
    assert run(SEARCHES) == expected


def test_an_untested_numba_on_a_cpu_without_vector_or_bit_instructions(expected):
    settings = {"NUMBA_CPU_NAME": "generic", "NUMBA_OPT": "0"}  # unoptimised code compiles sooner
    assert run(UNTESTED_NUMBA + SEARCHES, **settings) == expected
    # The second time, all of it comes from the cache.
    assert run(UNTESTED_NUMBA + TELL_OF_COMPILING + SEARCHES, **settings) == expected
