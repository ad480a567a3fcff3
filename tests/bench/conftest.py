import sys
from pathlib import Path

import pytest
import yaml

from tests.helpers import read_csv


class Bench:
    """A config in an empty folder, with two small graphs."""

    def __init__(self, cli):
        self.cli = cli
        Path("graphs").mkdir()
        Path("graphs/paw.clq").write_text("p edge 4 4\ne 1 2\ne 2 3\ne 2 4\ne 3 4\n")
        Path("graphs/path.edges").write_text("10 20\n20 30\n")
        self.config = {"instances": [{"files": "graphs/*"}], "algorithms": ["FV_BIO", "LD_BIN"]}

    def write(self, **changes):
        self.config |= changes
        Path("run.yaml").write_text(yaml.safe_dump(self.config))

    def run(self, *flags, status=0, **changes):
        self.write(**changes)
        return self.cli("bench", "run.yaml", *flags, status=status)

    def rows(self, file="rows.csv"):
        return read_csv(f"results/run/{file}")

    def script(self, code, **keys):
        """An entry for a solver that is a line of Python."""
        command = [sys.executable, "-c", f"import os, sys, time, subprocess; {code}", "{graph}"]
        return {"name": "script", "command": command, "solves": "mcp", **keys}


@pytest.fixture
def bench(cli):
    return Bench(cli)
