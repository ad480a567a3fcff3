"""Settings and fixtures for all tests."""

import os

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from mcpls.cli import commands
from mcpls.compiling.ahead import _MARKER
from tests.helpers import needs_shared

# `make quick` leaves out the tests whose ids start like this, and those that are marked as slow.
SLOW = (
    "tests/algorithms/test_dynamic_program.py",
    "tests/algorithms/test_linear.py",
    "tests/algorithms/test_optima.py",
    "tests/api/test_networkx_backend.py",
    "tests/cli/test_prompt.py",
    "tests/io/test_fuzz.py",
    "tests/io/test_real_writers.py",
    "tests/compiling/test_ahead.py",
    "tests/compiling/test_forks.py",
    "tests/compiling/test_storing.py",
    "tests/report/test_any_folder.py",
    "tests/report/test_page.py",
    "tests/test_compile.py",
    "tests/test_examples.py",
    "tests/test_portability.py",
)

# No search starts a process to compile ahead. The tests keep all cores busy, and most such
# processes would be killed before they finish a kernel.
os.environ[_MARKER] = "1"

settings.register_profile(
    "seeded",
    deadline=None,
    derandomize=True,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    reads_public_graphs = needs_shared.mark in item.iter_markers()
    if reads_public_graphs or item.nodeid.startswith(SLOW):
        item.add_marker("slow")


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Return a function that runs a command of mcpls in this process, in an empty folder.

    The function returns click's result. Another exit status than `status` fails the test, and so
    does an uncaught exception.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MCPLS_DATA_DIR", str(tmp_path / "data"))

    def run(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(
            commands, list(map(str, arguments)), stdin, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result

    return run
