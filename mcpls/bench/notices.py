"""What the readers said about a benchmark's graphs."""

import re
from collections import defaultdict
from collections.abc import Iterable

from mcpls.runs.rows import NOTICE_GAP, Row
from mcpls.text import plural, some

_FEW_GRAPHS = 5
_PARTICULARS = re.compile(r"'.*'|\d+(,\d{3})*")


def summarise_notices(rows: Iterable[Row]) -> list[str]:
    """A line for each graph or, if there are many, for each kind of notice."""
    by_graph = {(row.suite, row.instance): row.notices for row in rows if row.notices}
    if len(by_graph) <= _FEW_GRAPHS:
        return [f"{name}: {text.replace(NOTICE_GAP, '; ')}" for (_, name), text in by_graph.items()]
    by_kind: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for (_, name), text in by_graph.items():
        for notice in text.split(NOTICE_GAP):
            kind = re.sub(r"(s|ices|ex)\b", "", _PARTICULARS.sub("", notice))
            by_kind[kind].append((name, notice))
    lines = []
    for (name, notice), *others in by_kind.values():
        alike = f"likewise {plural(len(others), 'other graph')}: {some([n for n, _ in others])}"
        lines.append(f"{name}: {notice}" + f" ({alike})" * bool(others))
    return lines
