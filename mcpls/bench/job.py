"""Running one job: load its graph, run each algorithm, and check each answer."""

import traceback
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from mcpls.algorithms.registry import find_algorithm
from mcpls.algorithms.task import Options, Task
from mcpls.api import solver
from mcpls.api.tasks import for_problem
from mcpls.bench.entrant import BuiltIn
from mcpls.bench.loading import graph_cells, load_task
from mcpls.bench.outside.covers import solve_cover
from mcpls.bench.outside.process import RunFailure
from mcpls.bench.outside.run import OutsideRun
from mcpls.bench.outside.spec import Command
from mcpls.bench.plan import Job, Run
from mcpls.bench.scratch import scratch_folder
from mcpls.graph.weights import Exact, exact_number
from mcpls.runs import lateness, rows
from mcpls.runs.rows import Outcome
from mcpls.support.errors import InputError, InvalidAnswerError, TooLargeError
from mcpls.support.problems import MVC
from mcpls.support.text import shorten

# Values for a row, by column. Here `notices` is still a list, and the further key `output` holds
# what a failed run printed.
Cells = dict[str, Any]
_LONGEST_ERROR = 300
_STATUSES: list[tuple[type[Exception], str]] = [
    (TooLargeError, rows.TOO_LARGE),
    (MemoryError, rows.OUT_OF_MEMORY),
    (InputError, rows.UNREADABLE),
    (InvalidAnswerError, rows.INVALID),
]


def run_job(job: Job) -> Iterator[Outcome | None]:
    """Yield None once the graph is loaded, and then the outcome of each run, in order.

    If the graph cannot be loaded, there is no None, and every outcome is that failure.
    """
    try:
        loaded = load_task(job.instance, job.seed)
    except Exception as error:
        failure = _failure(error)
        yield from (_outcome(job, run, failure) for run in job.runs)
        return
    yield None
    needs_files = any(not isinstance(run.entrant.solver, BuiltIn) for run in job.runs)
    with scratch_folder() if needs_files else nullcontext(Path()) as scratch:
        task, facts = loaded, Cells()
        for run in job.runs:
            if task.problem != run.problem or not facts:
                task = for_problem(loaded, run.problem)
                facts = graph_cells(task)
            code_before = run.code.state()
            cells = _solve(job, run, task, scratch)
            cells["code_id"] = code_before.mark
            if run.code.state() != code_before:
                cells["code_id"] = rows.CHANGING
            notices = [*map(str, task.notices), *cells.get("notices", [])]
            cells["notices"] = list(dict.fromkeys(notices))
            yield _outcome(job, run, facts | cells)


def _outcome(job: Job, run: Run, cells: Cells) -> Outcome:
    """Make the row of a run, and cut a late answer back to what it was at the time limit."""
    cells = dict(cells)
    output = cells.pop("output", "")
    cells["notices"] = rows.NOTICE_GAP.join(cells.get("notices", []))
    spec = run.entrant.solver
    has_own_clock = not isinstance(spec, Command) or spec.time is not None
    return Outcome(lateness.judge(job.row(run, **cells), has_own_clock), output)


def _solve(job: Job, run: Run, task: Task, scratch: Path) -> Cells:
    """Do one run and return its cells, which describe the error if it failed."""
    goal = run.entrant.target
    if isinstance(goal, str):  # the word best_known
        goal = job.best_known(run.problem, task.graph.n, task.graph.m, len(task.graph.loops) > 0)
    target = None if goal is None else exact_number(goal)
    if not isinstance(run.entrant.solver, BuiltIn):
        return _run_outside(job, run, task, target, scratch)
    try:
        return _run_built_in(run, run.entrant.solver, task, target)
    except Exception as error:
        return _failure(error)


def _run_built_in(run: Run, spec: BuiltIn, task: Task, target: Exact | None) -> Cells:
    options = Options(
        time_limit=run.entrant.time_limit,
        steps=spec.steps,
        target=target,
        seed=run.seed,
        threads=spec.threads,
        without=frozenset(spec.without or ()),
        times_carefully=True,
    )
    found = solver.run(task, find_algorithm(spec.name), options)
    return {
        "size": found.size,
        "weight": found.weight,
        "notices": found.notices,
        "seconds": rows.stored_seconds(found.seconds),
        "vertices": rows.format_vertices(found.vertices),
        "optimal": found.optimal,
        "upper_bound": found.upper_bound,
        "lower_bound": found.lower_bound,
        "time_to_best": rows.stored_seconds(found.time_to_best) if found.history else None,
        "history": rows.format_history(found.history),
        "steps": found.steps,
    }


def _run_outside(job: Job, run: Run, task: Task, target: Exact | None, scratch: Path) -> Cells:
    if task.problem == MVC and len(task.graph.loops):
        scratch /= "loopless"  # its files hold another graph than those of the other problems
        scratch.mkdir(exist_ok=True)

    def solve(task: Task, target: Exact | None) -> Cells:
        outside = OutsideRun(run.entrant, task, run.seed, target, here=job.here, scratch=scratch)
        try:
            return outside.solve()
        except Exception as error:
            failure = _failure(error)
            if failure["status"] == rows.TIMEOUT:
                failure["grace"] = run.entrant.grace
            return failure | {"output": outside.output() + failure["output"]}

    cells = solve_cover(solve, task, target) if task.problem == MVC else solve(task, target)
    if "vertices" in cells:
        cells["vertices"] = rows.format_vertices(task.graph.labels_of(cells["vertices"]))
        cells["history"] = rows.format_history(cells["history"])
    return cells


def _failure(error: Exception) -> Cells:
    """Return the cells of a failed run. An unforeseen error has its traceback as the output."""
    cause = shorten(str(error), _LONGEST_ERROR)
    if isinstance(error, RunFailure):
        return {"status": error.status, "error": cause, "output": ""}
    for kind, status in _STATUSES:
        if isinstance(error, kind):
            return {"status": status, "error": cause, "output": ""}
    output = "".join(traceback.format_exception(error))
    return {"status": rows.CRASHED, "error": shorten(repr(error), _LONGEST_ERROR), "output": output}
