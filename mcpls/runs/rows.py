"""One row for each run, and its form in rows.csv."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from mcpls.runs.cells import csv_text

OK = "ok"
UNREADABLE = "unreadable"
TOO_LARGE = "too_large"
CRASHED = "crashed"
TIMEOUT = "timeout"
OUT_OF_MEMORY = "memory"
INVALID = "invalid"
RESULTS = (OK, TIMEOUT)  # any other status is a failure
NOTICE_GAP = " | "
ID_LENGTH = 17  # a letter, so that no spreadsheet takes it for a number, and 16 hex digits


class Row(NamedTuple):
    suite: str = ""
    instance: str = ""
    n: int | None = None
    m: int | None = None
    problem: str = ""
    algorithm: str = ""
    seed: int | None = None
    size: int | None = None
    seconds: float | None = None
    best_known: int | None = None
    status: str = OK
    vertices: str = ""
    optimal: bool = False
    upper_bound: int | None = None
    time_limit: float | None = None
    time_to_best: float | None = None
    history: str = ""  # size@seconds for each improvement
    steps: int | None = None
    error: str = ""
    notices: str = ""  # of the graph's reader
    host: str = ""
    cpu: str = ""
    graph_id: str = ""
    algorithm_id: str = ""
    code_id: str = ""  # empty for the paper's algorithms, and in format 1
    run_id: str = ""  # last and of fixed length, which shows whether a line is whole

    def improvements(self) -> list[tuple[float, int]]:
        """The seconds and the size of each improvement; at least the final one."""
        steps = re.findall(r"(\d+)@(\d[\d.]*(?:e-?\d+)?)", self.history)
        final = self.seconds if self.time_to_best is None else self.time_to_best
        return [(float(t), int(size)) for size, t in steps] or [(final or 0.0, self.size or 0)]


HEADER = csv_text([Row._fields])


def format_vertices(labels: Sequence[Any]) -> str:
    """Separated by spaces; a name that holds one is quoted as in JSON."""
    return " ".join(
        json.dumps(str(label), ensure_ascii=False)
        if not isinstance(label, int) and re.search(r'[\s"]', str(label))
        else str(label)
        for label in labels
    )


def format_history(history: Iterable[tuple[float, int]]) -> str:
    return " ".join(f"{size}@{seconds:.4g}" for seconds, size in history)
