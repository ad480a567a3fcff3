"""The rule for an answer that comes after its time limit.

A solver's grace is for starting, reading and printing, and not for searching on. So a run is judged
by the solver's own clock, where it has one. `bench` judges each new row, and `report` judges the
rows that earlier releases stored.
"""

from typing import Any

from mcpls.runs.rows import OK, TIMEOUT, Row, format_history

# A solver looks at its clock only now and then, so it may notice its limit a moment late.
_TOLERATED_SHARE = 0.05
_TOLERATED_SECONDS = 0.05
TOLERANCE = f"{_TOLERATED_SHARE:.0%} of the limit plus {_TOLERATED_SECONDS * 1000:g} ms"


def is_in_time(seconds: float, time_limit: float | None) -> bool:
    """Tell whether a time is within the limit and its tolerance."""
    if time_limit is None:
        return True
    return seconds <= time_limit * (1 + _TOLERATED_SHARE) + _TOLERATED_SECONDS


def has_own_clock(settings: dict[str, Any]) -> bool:
    """Tell whether the `seconds` of an entry's rows leave out the start of a process.

    `settings` is the entry as run.json has it. Only a command that prints no time lacks a clock.
    """
    return "command" not in settings or bool(settings.get("time"))


def judge(row: Row, is_own_clock: bool) -> Row:
    """Return a row that is in time unchanged, and a late one as it stood at its time limit.

    A row is late if its `time_to_best` is, or if `is_own_clock` and its `seconds` are.
    A late row has the value that its history had at the limit, and is a time-out if there was none.
    It keeps its vertices only if they were found in time, and never its proof or its bound.
    """
    if row.status != OK or row.late or row.time_limit is None:
        return row
    own_seconds = row.time_to_best or 0
    if is_own_clock:
        own_seconds = max(own_seconds, row.seconds or 0)
    if is_in_time(own_seconds, row.time_limit):
        return row

    improvements = row.improvements()
    in_time = [(seconds, value) for seconds, value in improvements if seconds <= row.time_limit]
    row = row.without_claims()._replace(late=True)
    if len(in_time) == len(improvements):
        return row
    cause = f"the answer came at {own_seconds:g} s, after the limit of {row.time_limit:g} s"
    row = row._replace(size=None, weight=None, vertices="", history="", time_to_best=None)
    if not in_time:
        return row._replace(status=TIMEOUT, error=cause)
    found_at, value = in_time[-1]
    row = row._replace(history=format_history(in_time), time_to_best=found_at, error=cause)
    return row._replace(weight=value) if row.weighted else row._replace(size=int(value))
