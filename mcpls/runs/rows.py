"""One row for each run, and its form in rows.csv."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from mcpls.support.cells import csv_text
from mcpls.support.problems import MVC

Amount: TypeAlias = int | float  # a size or, on a weighted instance, a weight

# The values of the column `status`.
OK = "ok"
UNREADABLE = "unreadable"
TOO_LARGE = "too_large"
CRASHED = "crashed"
TIMEOUT = "timeout"
OUT_OF_MEMORY = "memory"
INVALID = "invalid"
RESULTS = (OK, TIMEOUT)  # any other status is a failure
STATUSES = (*RESULTS, UNREADABLE, TOO_LARGE, CRASHED, OUT_OF_MEMORY, INVALID)

NOTICE_GAP = " | "  # stands between the notices of one row
WARNING = "warning: "  # starts a notice that casts doubt on a row's figures
# In place of a code_id. A row with either mark is never taken up again by `bench`.
REDONE = "redone"  # --redo has replaced the row
CHANGING = "changing"  # the solver's code changed during the run
WITH_LOOPS = "l"  # starts the content_id of a cover's graph that has loops
ID_LENGTH = 17  # a letter, so that no spreadsheet takes it for a number, and 16 hex digits


class Row(NamedTuple):
    """The result of one run. Its fields are the columns of rows.csv; see docs/benchmarking.md."""

    suite: str = ""
    instance: str = ""
    n: int | None = None
    m: int | None = None
    problem: str = ""
    algorithm: str = ""
    seed: int | None = None
    size: int | None = None
    seconds: float | None = None
    best_known: Amount | None = None
    status: str = OK
    vertices: str = ""
    optimal: bool = False
    upper_bound: Amount | None = None
    lower_bound: Amount | None = None  # only of a cover; new in format 4
    time_limit: float | None = None
    grace: float | None = None  # only of a solver that was killed at its limit; new in format 4
    time_to_best: float | None = None
    history: str = ""  # size@seconds for each improvement
    steps: int | None = None
    weighted: bool = False
    weight: Amount | None = None
    late: bool = False  # see `lateness`
    extras: str = ""  # a solver's further numbers, as a JSON object
    error: str = ""
    notices: str = ""  # of the graph's reader and of the run
    log: str = ""  # the file, within the run's folder, that has the output of a failed run
    host: str = ""
    cpu: str = ""
    graph_id: str = ""  # of the file's bytes and reading options, or of the generator's parameters
    content_id: str = ""  # of the edges and weights, whatever their source; new in format 3
    algorithm_id: str = ""
    code_id: str = ""  # empty for the paper's algorithms, and in format 1
    run_id: str = ""  # last and of fixed length, which shows whether a line is whole

    @property
    def value(self) -> Amount:
        """The set's weight on a weighted instance, and else its size. It is 0 without a set."""
        return (self.size if self.weight is None else self.weight) or 0

    @property
    def sign(self) -> int:
        """1 if a larger value is better, and -1 for a cover."""
        return -1 if self.problem == MVC else 1

    @property
    def bound(self) -> Amount | None:
        """The value that no set betters, if the solver gave one."""
        return self.lower_bound if self.problem == MVC else self.upper_bound

    def without_claims(self) -> "Row":
        """Return the row without its proof and its bound."""
        return self._replace(optimal=False, upper_bound=None, lower_bound=None)

    def extra_numbers(self) -> dict[str, Amount]:
        """Return the solver's further numbers by name, or none if the cell is no longer JSON."""
        try:
            numbers = json.loads(self.extras or "{}")
        except ValueError:
            return {}
        if not isinstance(numbers, dict):
            return {}
        return {name: value for name, value in numbers.items() if isinstance(value, int | float)}

    def improvements(self) -> list[tuple[float, Amount]]:
        """Return (seconds, value) for each improvement, or for the answer if it has no history."""
        pairs = re.findall(r"(-?\d[\d.]*(?:e[-+]?\d+)?)@(\d[\d.]*(?:e-?\d+)?)", self.history)
        if pairs:
            return [(float(seconds), as_amount(value)) for value, seconds in pairs]
        found_at = self.seconds if self.time_to_best is None else self.time_to_best
        return [(found_at or 0.0, self.value)]


class Outcome(NamedTuple):
    """What a worker sends back for one run."""

    row: Row
    output: str = ""  # what a run without an answer printed, or its traceback


def as_amount(text: str) -> Amount:
    """Read a size or a weight: an int if it has only digits, and else a float."""
    return int(text) if text.lstrip("-").isdecimal() else float(text)


HEADER = csv_text([Row._fields])


def format_vertices(labels: Sequence[Any]) -> str:
    """Join labels by spaces. One that holds a space or a quote is quoted as in JSON."""
    return " ".join(
        json.dumps(str(label), ensure_ascii=False)
        if not isinstance(label, int) and re.search(r'[\s"]', str(label))
        else str(label)
        for label in labels
    )


def parse_vertices(cell: str) -> list[str]:
    """Return the labels that `format_vertices` has joined, as text."""
    if '"' not in cell:
        return cell.split()
    words = re.findall(r'"(?:[^"\\]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"|[^\s"]+', cell)
    return [json.loads(word, strict=False) if word[0] == '"' else word for word in words]


def stored_seconds(seconds: float) -> float:
    """Round a time as the file does, so that a later report shows the same figures."""
    return float(f"{seconds:.6g}")


def format_history(history: Iterable[tuple[float, Amount]]) -> str:
    """Write pairs (seconds, value) as the column `history` has them: "28@0.01 30@0.25"."""
    return " ".join(f"{size}@{seconds:.4g}" for seconds, size in history)
