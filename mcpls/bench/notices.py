"""The notices that `bench` prints about a benchmark's graphs."""

from collections import defaultdict
from collections.abc import Iterable

from mcpls.bench.plan import Job
from mcpls.runs.rows import NOTICE_GAP, WARNING, Row
from mcpls.support.problems import MIS, MVC
from mcpls.support.text import plural, some

_MOST_SHOWN = 5  # notices; rows.csv has all


def summarise_notices(rows: Iterable[Row]) -> list[str]:
    """Return a line for each of the first notices, with the graphs that have it.

    Warnings about a run's figures are left to the report, which shows them beside those figures.
    """
    graphs: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        for notice in row.notices.split(NOTICE_GAP):
            if notice and not notice.startswith(WARNING):
                graphs[notice][row.instance] = None
    lines = [f"{name}: {notice}{_likewise(others)}" for notice, (name, *others) in graphs.items()]
    if len(lines) > _MOST_SHOWN + 1:
        lines[_MOST_SHOWN:] = [f"{len(lines) - _MOST_SHOWN:,} more notices are in rows.csv"]
    return lines


def records_of_other_problems(plan: list[Job], rows: Iterable[Row]) -> list[str]:
    """Return warnings about graphs whose record is for the problem that was not run on them."""
    sizes = {(row.suite, row.instance): (row.n, row.m) for row in rows}
    by_problem = defaultdict(list)
    for job in plan:
        instance = job.instance
        n, m = sizes.get((instance.suite, instance.name), (None, None))
        if n is None or m is None or instance.weights or job.own_records:
            continue
        record = job.public_record(n, m)
        served = [MIS if problem == MVC else problem for problem in instance.problems]
        if record and record.problem not in served:
            by_problem[record.problem].append((instance, record))
    lines = []
    for problem, ((instance, record), *others) in by_problem.items():
        lines.append(
            f"the record of {instance.name} is for {problem.upper()} ({record.size}), "
            f"not {instance.problems[0].upper()}; use 'problems: {problem}' for that"
            + _likewise([other.name for other, _ in others])
        )
    return lines


def _likewise(names: list[str]) -> str:
    return f" (likewise {plural(len(names), 'other graph')}: {some(names)})" if names else ""
