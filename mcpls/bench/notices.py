"""The notices that `bench` prints about a benchmark's graphs."""

import re
from collections import defaultdict
from collections.abc import Iterable

from mcpls.bench.plan import Job
from mcpls.runs.rows import NOTICE_GAP, WARNING, Row
from mcpls.support.text import plural, some

_FEW_GRAPHS = 5  # If more graphs than this have notices, the notices are grouped by kind.
# Two notices are of one kind if they differ only in quoted text, numbers and plural endings.
_QUOTES_AND_NUMBERS = re.compile(r"'.*'|\d+(,\d{3})*")
_ENDINGS = re.compile(r"(s|ices|ex)\b")


def summarise_notices(rows: Iterable[Row]) -> list[str]:
    """Return a line for each graph or, if there are many, for each kind of notice.

    Warnings about a run's figures are left to the report, which shows them beside those figures.
    """
    by_graph: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for row in rows:
        for notice in row.notices.split(NOTICE_GAP):
            if notice and not notice.startswith(WARNING):
                by_graph[row.suite, row.instance][notice] = None
    if len(by_graph) <= _FEW_GRAPHS:
        return [f"{name}: {'; '.join(notices)}" for (_, name), notices in by_graph.items()]
    by_kind: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for (_, name), notices in by_graph.items():
        for notice in notices:
            kind = _ENDINGS.sub("", _QUOTES_AND_NUMBERS.sub("", notice))
            by_kind[kind].append((name, notice))
    lines = []
    for (name, notice), *others in by_kind.values():
        lines.append(f"{name}: {notice}{_likewise([other for other, _ in others])}")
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
        if record and record.problem not in instance.problems:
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
