"""How `solve` shows its solutions."""

import json
import textwrap
from dataclasses import replace

import click

from mcpls.cli.output import notice
from mcpls.graph import Graph
from mcpls.problems import MIS, MVC, SET_NAMES
from mcpls.runs.rows import format_vertices
from mcpls.solver import Solution
from mcpls.suites.catalog import Record, find_record
from mcpls.text import format_seconds, plural

_MOST_SHOWN = 1000
_ENDINGS = {
    "interrupt": "interrupted",
    "rounding": "as far as rounding allows",
    "steps": "step limit",
    "target": "target reached",
    "time_limit": "time limit",
}


def best_of(solutions: list[Solution]) -> Solution:
    return max(solutions, key=lambda solution: _lead(solution, 0))


def _lead(solution: Solution, size: int) -> int:
    """By how much it is better than a set of this size."""
    return size - solution.size if solution.problem == MVC else solution.size - size


def show(graph: Graph, solutions: list[Solution], as_json: bool, is_default: bool) -> None:
    best = best_of(solutions)
    record = find_record(graph.name, graph.n, graph.m) if best.weight is None else None
    if record and (record.problem, best.problem) == (MIS, MVC):
        record = replace(record, problem=MVC, size=graph.n - record.size)
    if record and record.problem != best.problem:
        notice(
            f"the record of {graph.name} is for {record.problem.upper()} ({record.size}), "
            f"not {best.problem.upper()}; use -p {record.problem} for that"
        )
        record = None
    if as_json:
        for solution in solutions:
            click.echo(json.dumps(_as_dict(graph, solution, record)))
    else:
        click.echo("\n".join(_describe(graph, solutions, best, record)))
    if is_default and record and _lead(best, record.size) < 0 and best.stopped_by is None:
        notice(f"the best known is {record.size}; add --time-limit 10 to keep searching")


def _as_dict(graph: Graph, solution: Solution, record: Record | None) -> dict[str, object]:
    return {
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
        "notices": [*graph.notices, *solution.notices],
        "vertices": solution.vertices,
    }


def _verdict(solution: Solution, record: Record | None) -> str:
    if solution.optimal:
        return "proved optimal"
    if record and solution.size == record.size:
        return "equals the best known"
    if record and _lead(solution, record.size) > 0:
        return f"{'below' if solution.problem == MVC else 'above'} the best known"
    return "best found"


def _describe(
    graph: Graph, solutions: list[Solution], best: Solution, record: Record | None
) -> list[str]:
    time = format_seconds(best.seconds)
    if best.history:
        ending = _ENDINGS.get(best.stopped_by or "")
        time += f" ({ending})" * bool(ending) + f", found after {format_seconds(best.time_to_best)}"
    listed = format_vertices(best.vertices[:_MOST_SHOWN])
    if best.size > _MOST_SHOWN:
        listed = format_vertices(best.vertices[:20]) + " ... (-o or --json gives all)"
    amount = f"size {click.style(best.size, bold=True)}"
    if best.weight is not None:
        amount = f"weight {click.style(best.weight, bold=True)}, size {best.size}"
    facts = {
        "graph": f"{graph.name}: {plural(graph.n, 'vertex')}, {plural(graph.m, 'edge')}",
        SET_NAMES[best.problem]: f"{amount}, {_verdict(best, record)}",
        "upper bound": None if best.optimal else best.upper_bound,
        "lower bound": None if best.optimal else best.lower_bound,
        "best known": record and f"{record.size}" + " (a proven optimum)" * record.proven,
        "algorithm": best.algorithm,
        "time": time,
    }
    width = max(len(name) for name, value in facts.items() if value) + 2
    lines = [f"{name:{width}}{value}" for name, value in facts.items() if value]
    wrapped = textwrap.wrap(listed, 80 - width, break_long_words=False, break_on_hyphens=False)
    lines += [f"{'' if i else 'vertices':{width}}{line}" for i, line in enumerate(wrapped)]
    if len(solutions) > 1:
        lines += ["", f"{'algorithm':18}{'size':>6}{'time':>10}"]
        lines += [f"{s.algorithm:18}{s.size:6}{format_seconds(s.seconds):>10}" for s in solutions]
    return lines
