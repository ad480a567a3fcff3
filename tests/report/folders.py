"""Run folders made from rows, without running anything."""

import json
from pathlib import Path

from mcpls.runs.rows import HEADER, Row
from mcpls.support.cells import csv_text


def row(instance, algorithm, size, seconds, **more):
    """Return a row with an answer. `more` sets any other column."""
    values = {"suite": "s", "n": 10, "m": 20, "problem": "mcp", "seed": 1, "run_id": "r" * 17}
    return Row(instance=instance, algorithm=algorithm, size=size, seconds=seconds, **values | more)


def time_out(instance, algorithm, time_limit, **more):
    return row(instance, algorithm, None, None, status="timeout", time_limit=time_limit, **more)


def store(rows, folder="run", entries=None, superseded=None):
    """Write a run folder, and return its name.

    `entries` maps labels to their settings for run.json, and `superseded` holds earlier rows.
    """
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "rows.csv").write_text(HEADER + csv_text(rows), encoding="utf-8")
    if entries is not None:
        algorithms = [{"label": label, **settings} for label, settings in entries.items()]
        Path(folder, "run.json").write_text(json.dumps({"config": {"algorithms": algorithms}}))
    if superseded is not None:
        Path(folder, "superseded.csv").write_text(HEADER + csv_text(superseded), encoding="utf-8")
    return folder
