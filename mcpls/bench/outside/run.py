"""Handing a graph to another solver, and taking its answer back."""

import json
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

from mcpls import formats
from mcpls.algorithms.registry import Algorithm
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.bench.entrants import BuiltIn, Entrant
from mcpls.bench.outside.process import Ending, Limits, RunFailure, run_limited
from mcpls.bench.outside.spec import Command, Function, fill, locate
from mcpls.errors import InputError, InvalidAnswerError
from mcpls.graph import Graph
from mcpls.graph.check import check_answer
from mcpls.graph.weights import Exact
from mcpls.kernels.jit import Array
from mcpls.machine import python_command
from mcpls.runs.rows import TIMEOUT
from mcpls.text import plural, read_text, shorten

_SECONDS_TO_OBEY = 0.5


def outside_algorithm(entrant: Entrant, here: Path, scratch: Path) -> Algorithm:
    """`here` is the config's folder. `scratch` keeps converted graphs for the length of a job."""
    run = _run_command if isinstance(entrant.solver, Command) else _run_function
    return Algorithm(entrant.label, partial(run, entrant, here, scratch))


def _limits(entrant: Entrant) -> Limits:
    """For a command that cannot be told its limit, SIGTERM is the way to tell it."""
    longest, solver = entrant.longest_time, entrant.solver
    if longest is None or (isinstance(solver, Command) and not solver.uses("time_limit")):
        return Limits(entrant.time_limit, longest, entrant.memory_limit)
    return Limits(longest, longest + _SECONDS_TO_OBEY, entrant.memory_limit)


def check_installed(entrant: Entrant, here: Path) -> None:
    """Raise if this machine lacks the entrant's program or function."""
    solver = entrant.solver
    if isinstance(solver, BuiltIn):
        return
    if isinstance(solver, Command):
        program = locate(fill(solver.command[0], {"python": sys.executable, "here": here}), here)
        if not shutil.which(program):
            raise InputError(
                f"{entrant.label}: no program '{program}'; install it or give its path"
            )
    else:
        probe = python_command("mcpls.bench.outside.call", str(here), solver.function)
        imported = subprocess.run(probe, capture_output=True, text=True)
        if imported.returncode:
            fault = imported.stderr.strip().rpartition("\n")[2]
            raise InputError(f"{entrant.label}: cannot load {solver.function}: {fault}")


def _posed(task: Task, solves: str) -> Graph:
    return task.graph if task.problem == solves else task.graph.complement()


def _run_command(
    entrant: Entrant, here: Path, scratch: Path, task: Task, options: Options
) -> Answer:
    spec = entrant.solver
    assert isinstance(spec, Command)
    graph_file = (
        scratch / f"{int(task.problem == spec.solves)}{formats.FORMATS[spec.format].suffix}"
    )
    if not graph_file.exists():
        formats.write(_posed(task, spec.solves), graph_file, spec.format, "", task.weights)
    output, log = scratch / "answer.txt", scratch / "stdout.txt"
    output.unlink(missing_ok=True)
    total, target = task.total, options.target
    values = {
        "graph": graph_file,
        "output": output,
        "time_limit": f"{options.time_limit or 0:.12g}",
        "seed": options.seed,
        "target": _plain(target or 0),
        "cover_target": _plain(total - target if target else 0),
        "python": sys.executable,
        "here": here,
    }
    program, *arguments = (fill(word, values) for word in spec.command)
    folder = here if here.is_dir() else scratch
    limits = _limits(entrant)
    ending = run_limited([locate(program, here), *arguments], limits, folder, log, spec.exit_codes)
    if not ending.was_terminated:
        return _read_answer(spec, output, log, task, ending)
    with suppress(InvalidAnswerError):
        if not ending.was_killed:
            return _read_answer(spec, output, log, task, ending)
    raise RunFailure(TIMEOUT, entrant.timeout_cause)


def _read_answer(spec: Command, output: Path, log: Path, task: Task, ending: Ending) -> Answer:
    answer = printed = read_text(log)
    if spec.uses("output"):
        if not output.is_file():
            raise InvalidAnswerError("the solver wrote no answer file")
        answer = read_text(output)
    vertices = _parse_vertices(spec, answer, task.graph.n)
    everything = "\n".join((answer, read_text(log.with_suffix(".err")), printed))
    own_time, to_best = (
        None
        if pattern is None or (ending.was_terminated and not re.search(pattern, everything, re.M))
        else _parse_time(pattern, everything) * spec.time_unit
        for pattern in (spec.time, spec.time_to_best)
    )
    if isinstance(spec.optimal, str):
        is_optimal = bool(re.search(spec.optimal, everything, re.MULTILINE))
    else:
        is_optimal = bool(spec.optimal) and not ending.was_terminated
    seconds = ending.seconds if own_time is None else own_time
    return _answer(task, vertices, seconds, to_best, is_optimal)


def _run_function(
    entrant: Entrant, here: Path, scratch: Path, task: Task, options: Options
) -> Answer:
    spec = entrant.solver
    assert isinstance(spec, Function)
    edges = scratch / f"{int(task.problem == spec.solves)}.npy"
    if not edges.exists():
        np.save(edges, _posed(task, spec.solves).edges())
    offered: dict[str, object] = {"time_limit": options.time_limit, "seed": options.seed}
    offered["target"] = options.target and _plain(options.target)
    if task.weights:
        offered["weights"] = task.weights.values()
    request, reply = scratch / "request.json", scratch / "reply.json"
    request.write_text(
        json.dumps(asdict(spec) | {"n": task.graph.n, "edges": str(edges), "offered": offered})
    )
    reply.unlink(missing_ok=True)
    call = python_command("mcpls.bench.outside.call", str(here), spec.function, request, reply)
    folder = here if here.is_dir() else scratch
    ending = run_limited(call, _limits(entrant), folder, scratch / "stdout.txt", [0])
    if ending.was_terminated and not (reply.exists() and reply.read_text().endswith("}")):
        raise RunFailure(TIMEOUT, entrant.timeout_cause)
    if not reply.exists():
        raise InvalidAnswerError("the function ended its process instead of returning")
    result = json.loads(reply.read_text())
    if "fault" in result:
        raise InvalidAnswerError(result["fault"])
    is_optimal = result["optimal"] or (bool(spec.optimal) and not ending.was_terminated)
    vertices = _as_vertices(result["vertices"])
    return _answer(task, vertices, result["seconds"], result["time_to_best"], is_optimal)


def _answer(
    task: Task, vertices: Array, seconds: float, to_best: float | None, is_optimal: bool
) -> Answer:
    if not all(0 <= time < np.inf for time in (seconds, to_best or 0)):
        raise InvalidAnswerError(f"the solver reports an impossible time: {seconds}, {to_best}")
    check_answer(task.graph, task.problem, np.sort(vertices))
    value = task.value_of(vertices)
    history = [] if to_best is None else [(to_best, value)]
    return Answer(vertices, seconds, value if is_optimal else None, history)


def _plain(amount: Exact) -> int | float:
    return int(amount) if amount.denominator == 1 else float(amount)


def _last_match(pattern: str, text: str, what: str) -> str:
    matches = re.findall(pattern, text, re.MULTILINE)
    if not matches:
        raise InvalidAnswerError(f"no {what} in the solver's output: '{shorten(text[-200:], 100)}'")
    return str(matches[-1])


def _parse_time(pattern: str, text: str) -> float:
    try:
        return float(_last_match(pattern, text, "time"))
    except ValueError as error:
        raise InvalidAnswerError(f"unreadable time: {error}") from None


def _parse_vertices(spec: Command, text: str, n: int) -> Array:
    if spec.answer:
        listing = _last_match(spec.answer, text, "answer")
    else:
        tagged = re.findall(r"(?m)^v\s(.*)", text)
        listing = " ".join(tagged or re.findall(r"(?m)^(?![cs]\s|c$|[#%]).*", text))
    words = re.findall(r"[^\s,;\[\]{}()]+", listing)
    if bad := [word for word in words if not re.fullmatch(r"-?[0-9]+", word)]:
        raise InvalidAnswerError(f"'{shorten(bad[0])}' in the answer is no vertex")
    if not words and n and spec.answer_is != "cover":
        raise InvalidAnswerError("the solver gave no vertices")
    numbers = _as_vertices([int(word[:30]) for word in words])
    if spec.answer_is == "column":
        if len(numbers) != n or not np.isin(numbers, (0, 1)).all():
            raise InvalidAnswerError(
                f"the answer is no column with 0 or 1 for each of {plural(n, 'vertex')}"
            )
        return np.flatnonzero(numbers)
    vertices = numbers - spec.first_vertex
    return np.setxor1d(np.arange(n), vertices) if spec.answer_is == "cover" else vertices


def _as_vertices(numbers: list[int]) -> Array:
    """Clipped so that any number fits; what is out of range stays so, for the check to find."""
    return np.array([max(-2, min(number, 2**62)) for number in numbers], np.int64)
