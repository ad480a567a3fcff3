"""How `solve` shows its solutions."""

import json
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from mcpls.api.solution import Solution
from mcpls.cli.output import notice
from mcpls.graph import Graph
from mcpls.runs.rows import format_vertices
from mcpls.suites.catalog import Record, find_record
from mcpls.support.problems import MIS, MVC, SET_NAMES
from mcpls.support.text import format_gap, format_seconds, plural

_MOST_SHOWN = 1000  # vertices; more would flood a terminal
_SHOWN_OF_LARGE_SET = 20  # vertices, to show what the ids look like
_LINE_WIDTH = 80
# What is said after the time, for each value of `stopped_by` that the verdict does not explain.
_ENDINGS = {
    "interrupt": "interrupted",
    "rounding": "as far as rounding allows",
    "steps": "step limit",
    "stall": "no recent gain",
    "target": "target reached",
    "time_limit": "time limit",
}


class Solved(NamedTuple):
    """A graph with the solution of each algorithm."""

    graph: Graph
    solutions: list[Solution]
    included: int  # the number of vertices that the user has included
    excluded: int

    @property
    def best(self) -> Solution:
        """The first of the largest sets, or of the smallest covers."""
        return max(self.solutions, key=lambda solution: _lead(solution, 0))

    @property
    def looped(self) -> int:
        """The number of vertices that every answer holds because they have a loop."""
        return len(self.graph.loops) if self.best.problem == MVC else 0

    def record(self, may_notify: bool = False) -> Record | None:
        """Return the record of the graph. It says nothing about a restricted problem."""
        is_restricted = self.included or self.excluded or self.looped
        return None if is_restricted else _record(self.graph, self.best, may_notify)


def save(path: Path, solved: Solved) -> None:
    """Write the best set in the form that the suffix names."""
    from mcpls.io.solutions import write_solution

    write_solution(path, _as_dict(solved.graph, solved.best, solved.record()))


def _lead(solution: Solution, size: int) -> int:
    """Return by how many vertices a solution is better than a set of this size."""
    return size - solution.size if solution.problem == MVC else solution.size - size


class Display:
    """Prints solutions: in full for a single file, as table rows for several, or as JSON."""

    def __init__(self, files: Sequence[str], as_json: bool) -> None:
        self._as_json = as_json
        self._is_alone = len(files) == 1
        self._width = max(map(len, ["file", *files]))
        self._heading = ""

    def show(self, file: str, solved: Solved) -> None:
        graph, solutions, best = solved.graph, solved.solutions, solved.best
        record = solved.record(may_notify=self._is_alone)
        if self._as_json:
            named = {} if self._is_alone else {"file": file}
            lines = [json.dumps(named | _as_dict(graph, each, record)) for each in solutions]
        elif self._is_alone:
            lines = _describe(solved, record)
        else:
            lines = [line for each in solutions for line in self._row(file, graph, each, record)]
        _print("\n".join(lines))
        advice = _advice(best, record)
        if self._is_alone and advice:
            notice(advice)

    def _row(self, file: str, graph: Graph, found: Solution, record: Record | None) -> list[str]:
        """Return the table's row for a solution, after the heading if that has changed."""
        count = None
        if found.optima:
            count = f"{len(found.optima):,}" if found.all_found else f"{len(found.optima):,}+"
        verdict = _verdict(found, record)
        gap = _gap(found)
        if gap:
            verdict += f", gap {gap}"
        if _is_quick(found, record):
            verdict += "; one quick pass, -a exact proves"
        cells = [
            ("file", f"<{self._width}", file),
            ("vertices", ">9", f"{graph.n:,}"),
            ("edges", ">11", f"{graph.m:,}"),
            ("size", ">7", found.size),
            ("weight", ">13", found.weight),
            ("optima", ">7", count),
            ("time", ">7", format_seconds(found.seconds)),
            ("algorithm", "<17", found.algorithm),
            ("verdict", "", verdict),
        ]
        shown = [(name, form, value) for name, form, value in cells if value is not None]
        heading = "  ".join(format(name, form) for name, form, _ in shown)
        row = "  ".join(format(str(value), form) for _, form, value in shown)
        if heading == self._heading:
            return [row]
        self._heading = heading
        return [heading, row]


def _print(text: str) -> None:
    """Write to standard output, with an escape for each character that its encoding lacks."""
    try:
        click.echo(text)
    except UnicodeEncodeError:  # which comes before anything is written
        encoding = sys.stdout.encoding
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding))


def _record(graph: Graph, best: Solution, may_notify: bool) -> Record | None:
    """Return the catalog's record for the problem that was solved, if there is one.

    If the record is for another problem and `may_notify` is set, a notice says so.
    """
    record = find_record(graph.name, graph.n, graph.m) if best.weight is None else None
    if record and (record.problem, best.problem) == (MIS, MVC):
        record = replace(record, problem=MVC, size=graph.n - record.size)
    if record and record.problem != best.problem:
        if may_notify:
            notice(
                f"the record of {graph.name} is for {record.problem.upper()} ({record.size}), "
                f"not {best.problem.upper()}; use -p {record.problem} for that"
            )
        return None
    return record


def _advice(best: Solution, record: Record | None) -> str | None:
    """Return a hint on how to get a better set, if there is one to give to a person."""
    lead = _lead(best, record.size) if record else 0
    is_settled = best.optimal or (record and record.proven and lead >= 0)
    if is_settled or not (sys.stdout.isatty() and sys.stderr.isatty()):
        return None
    if best.stopped_by in ("time_limit", "steps", "stall"):
        proving = "" if best.algorithm == "exact" else ", and -a exact puts the time into a proof"
        return f"to do better: raise --{best.stopped_by.replace('_', '-')}{proving}"
    return None


def _as_dict(graph: Graph, solution: Solution, record: Record | None) -> dict[str, object]:
    """Return the object that --json prints. Users' programs rely on its keys."""
    fields: dict[str, object] = {
        "instance": graph.name,
        "n": graph.n,
        "m": graph.m,
        "problem": solution.problem,
        "algorithm": solution.algorithm,
        "size": solution.size,
        "weight": solution.weight,
        "seconds": solution.seconds,
        "best_known": record.size if record else None,
        "optimal": solution.optimal,
        "upper_bound": solution.upper_bound,
        "lower_bound": solution.lower_bound,
        "time_to_best": solution.time_to_best,
        "steps": solution.steps,
        "stopped_by": solution.stopped_by,
        "history": solution.history,
        "notices": list(solution.notices),
        "vertices": solution.vertices,
    }
    if solution.optima:
        fields |= {"optima": solution.optima, "all_found": solution.all_found}
    return fields


def _verdict(solution: Solution, record: Record | None) -> str:
    if solution.optimal:
        return "proved optimal"
    if record and solution.size == record.size:
        return "equals the best known, not proved"
    if record and _lead(solution, record.size) > 0:
        return f"{'below' if solution.problem == MVC else 'above'} the best known, not proved"
    return "best found, not proved"


def _is_quick(solution: Solution, record: Record | None) -> bool:
    """Tell whether the set is from one of the paper's algorithms, and a better one may exist."""
    is_known_optimum = record and record.proven and solution.size == record.size
    return solution.stopped_by is None and not is_known_optimum


def _gap(solution: Solution) -> str | None:
    """Return the distance to the bound in percent, or None if there is no bound or it is met."""
    bound = solution.lower_bound if solution.problem == MVC else solution.upper_bound
    if bound is None or solution.optimal:
        return None
    return format_gap(solution.size if solution.weight is None else solution.weight, bound)


def _vertex_lines(best: Solution, width: int) -> list[str]:
    """Return the lines that list the set or the optima, after labels `width` characters wide.

    A terminal is not flooded with optima, but a file or a pipe gets them all.
    """
    sets = best.optima or [best.vertices]
    most = max(1, _MOST_SHOWN // max(10, best.size)) if sys.stdout.isatty() else len(sets)
    lines = []
    for number, vertices in enumerate(sets[:most], 1):
        if len(vertices) > _MOST_SHOWN:
            listed = format_vertices(vertices[:_SHOWN_OF_LARGE_SET])
            listed += " ... (-o or --json gives all)"
        else:
            listed = format_vertices(vertices)
        wrapped = textwrap.wrap(
            listed, _LINE_WIDTH - width, break_long_words=False, break_on_hyphens=False
        )
        label = f"set {number}" if best.optima else "vertices"
        lines += [f"{'' if i else label:{width}}{line}" for i, line in enumerate(wrapped)]
    if len(sets) > most:
        lines.append(f"... and {len(sets) - most:,} more (--json gives all)")
    return lines


def _time_text(solution: Solution) -> str:
    """Return how long a run took and, for a search, why it ended and when it found its set."""
    text = format_seconds(solution.seconds)
    if not solution.history:
        return text
    if solution.stopped_by in _ENDINGS:
        text += f" ({_ENDINGS[solution.stopped_by]})"
    return f"{text}, found after {format_seconds(solution.time_to_best)}"


def _describe(solved: Solved, record: Record | None) -> list[str]:
    """Return the lines that describe the best solution, and a table if there are several."""
    graph, solutions, best = solved.graph, solved.solutions, solved.best
    verdict = _verdict(best, record)
    caution = restricted = best_known = optima = None
    if _is_quick(best, record):
        verdict += " (one quick pass)" if len(solutions) == 1 else " (one quick pass each)"
        caution = "-a exact proves the optimum; -a anytime keeps searching"
    if solved.included or solved.excluded:
        restricted = f"{solved.included:,} included, {solved.excluded:,} excluded"
    if record:
        best_known = f"{record.size} (a proven optimum)" if record.proven else f"{record.size}"
    if best.optima:
        completeness = "and no others" if best.all_found else "not known to be all"
        optima = f"{len(best.optima):,}, {completeness}"
    amount = f"size {click.style(best.size, bold=True)}"
    if best.weight is not None:
        amount = f"weight {click.style(best.weight, bold=True)}, size {best.size}"
    facts = {
        "graph": f"{graph.name}: {plural(graph.n, 'vertex')}, {plural(graph.m, 'edge')}",
        "restricted": restricted,
        "loops": f"at {plural(solved.looped, 'vertex')}, in every cover" if solved.looped else None,
        SET_NAMES[best.problem]: f"{amount}, {verdict}",
        "note": caution,
        "upper bound": None if best.optimal else best.upper_bound,
        "lower bound": None if best.optimal else best.lower_bound,
        "gap": _gap(best),
        "best known": best_known,
        "optima": optima,
        "algorithm": best.algorithm,
        "time": _time_text(best),
    }
    width = max(len(name) for name, value in facts.items() if value is not None) + 2
    lines = [f"{name:{width}}{value}" for name, value in facts.items() if value is not None]
    lines += _vertex_lines(best, width)
    if len(solutions) > 1:
        lines += ["", f"{'algorithm':18}{'size':>6}{'time':>10}"]
        lines += [f"{s.algorithm:18}{s.size:6}{format_seconds(s.seconds):>10}" for s in solutions]
    return lines
