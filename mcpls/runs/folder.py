"""Finding and opening run folders."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcpls.runs.reader import read_rows
from mcpls.runs.rows import Row
from mcpls.support.decoding import read_text
from mcpls.support.errors import InputError
from mcpls.support.files import require_own

FORMAT_VERSION = 4
RESULTS = Path("results")
ROWS = "rows.csv"
SUMMARY = "summary.csv"
SUPERSEDED = "superseded.csv"
DESCRIPTION = "run.json"
LOGS = "logs"


@dataclass
class StoredRun:
    """The content of a run's folder. `description` is its run.json, or empty if it has none."""

    folder: Path
    description: dict[str, Any]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)  # on what reading it has left out

    @property
    def missing(self) -> int:
        """How many planned runs have no row yet."""
        planned = self.description.get("planned_runs")
        return max(0, planned - len(self.rows)) if isinstance(planned, int) else 0

    @property
    def entries(self) -> list[dict[str, Any]]:
        """The config's algorithms as run.json has them, each with its label and its settings."""
        entries = self.description.get("config", {}).get("algorithms", [])
        return [entry for entry in entries if isinstance(entry, dict) and "label" in entry]


def rows_file(folder: Path) -> Path | None:
    """Return the folder's rows.csv or rows.csv.gz, or None if it has neither."""
    for path in (folder / ROWS, folder / f"{ROWS}.gz"):
        if path.is_file():
            return path
    return None


def stored_files(place: Path) -> list[Path]:
    """Return the files that hold a run's data, given its folder or its file of rows."""
    folder = place.parent if place.is_file() else place
    named = [folder / name for name in (ROWS, f"{ROWS}.gz", SUPERSEDED, DESCRIPTION)]
    return [place, *named, *folder.glob(f"{LOGS}/*")]


def require_own_folder(folder: Path) -> None:
    """Raise an `InputError` if `bench` would overwrite a file in `folder` that is not its own."""
    require_own(folder / DESCRIPTION, lambda _: "format_version" in read_description(folder))
    if not (folder / DESCRIPTION).exists():
        for name in (ROWS, SUPERSEDED):
            require_own(folder / name, _has_runs)
        require_own(folder / SUMMARY, lambda _: rows_file(folder) is not None)


def _has_runs(path: Path) -> bool:
    return any(row.run_id for row in read_rows(path))


def read_description(folder: Path) -> dict[str, Any]:
    """Return the folder's run.json, or {} if it has none. A newer format is an `InputError`."""
    path = folder / DESCRIPTION
    if not path.is_file():
        return {}
    try:
        description = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"broken JSON: {error.msg}", path, error.lineno) from None
    version = description.get("format_version", 1) if isinstance(description, dict) else None
    if not isinstance(version, int):
        raise InputError("this is not the description of an mcpls run", path)
    if version > FORMAT_VERSION:
        raise InputError(f"format version {version} needs a newer mcpls than this one", path)
    return description


def open_run(place: Path) -> StoredRun:
    """Read a run, given its folder or its file of rows."""
    folder, path = (place.parent, place) if place.is_file() else (place, rows_file(place))
    if path is None:
        raise InputError(f"no {ROWS} here" if place.is_dir() else "no such folder", place)
    notes: list[str] = []
    return StoredRun(folder, read_description(folder), read_rows(path, notes), notes)


def superseded_rows(folder: Path) -> list[Row]:
    """Read the rows that `bench` has set aside, the oldest first."""
    path = folder / SUPERSEDED
    return read_rows(path) if path.is_file() else []


def newest_run() -> Path:
    """Return the folder under results/ whose rows were written last."""
    files = [path for path in map(rows_file, RESULTS.glob("*")) if path]
    if not files:
        raise InputError(f"no run under {RESULTS}/; name a folder, or make one with `mcpls bench`")
    return max(files, key=lambda path: path.stat().st_mtime_ns).parent
