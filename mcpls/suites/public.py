"""Where the files of the public suites lie on this machine."""

import os
from pathlib import Path

from platformdirs import user_data_path

from mcpls.suites.catalog import Entry, entries
from mcpls.support.naming import graph_name

SUITES = ("dimacs", "coloring", "bhoslib")
DATA_VARIABLE = "MCPLS_DATA_DIR"


def data_folder(chosen: Path | None = None) -> Path:
    """Return the folder of the suites: `chosen`, else $MCPLS_DATA_DIR, else the user's own."""
    return Path(chosen or os.environ.get(DATA_VARIABLE) or user_data_path("mcpls")).expanduser()


def suite_files(suite: str, data: Path) -> list[tuple[Entry, Path | None]]:
    """Return each graph of a suite with its file in `data/suite`, in any format, or None."""
    found = {graph_name(path.name): path for path in sorted((data / suite).glob("*"), reverse=True)}
    return [(entry, found.get(entry.name)) for entry in entries() if entry.suite == suite]
