"""Handing a graph to another solver, and taking its claims back."""

import json
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mcpls.algorithms.task import Task
from mcpls.bench.entrant import Entrant
from mcpls.bench.outside import call
from mcpls.bench.outside.call import CLIQUES
from mcpls.bench.outside.claims import Claims, checked_cells
from mcpls.bench.outside.printed import read_claims
from mcpls.bench.outside.process import Ending, Limits, RunFailure, printed_output, run_limited
from mcpls.bench.outside.spec import Command, Function, fill, locate
from mcpls.bench.peers import PEERS, whole_weights
from mcpls.compiling.jit import Array
from mcpls.graph import Graph
from mcpls.graph.clique_cover import cover_edges
from mcpls.graph.weights import Exact
from mcpls.io.files import formats
from mcpls.runs.rows import TIMEOUT, WARNING
from mcpls.support.amounts import int_if_whole
from mcpls.support.errors import InvalidAnswerError
from mcpls.support.machine import python_command

_SECONDS_TO_OBEY = 0.5  # between SIGTERM and SIGKILL, for a solver that has used up its grace


@dataclass(frozen=True)
class OutsideRun:
    """One run of a command or a function."""

    entrant: Entrant
    task: Task
    seed: int
    target: Exact | None
    here: Path  # the config's folder
    scratch: Path  # keeps the converted graphs for the length of a job

    def solve(self) -> dict[str, Any]:
        """Run the solver, check its answer, and return the cells of the run's row.

        This raises a `RunFailure` if the solver crashes or is killed, and an `InvalidAnswerError`
        if its answer is unreadable or wrong.
        """
        for path in (self._log, self._log.with_suffix(".err")):
            path.unlink(missing_ok=True)
        solver = self.entrant.solver
        if isinstance(solver, Command):
            claims, vertices = self._run_command(solver)
        else:
            assert isinstance(solver, Function)
            claims = self._run_function(solver)
            vertices = claims.checked_set(self.task)
        cells = checked_cells(self.task, claims, vertices, tick=self.entrant.time_resolution or 0)
        warnings = cells.pop("warnings")
        return cells | {"notices": [f"{WARNING}{self.entrant.label} {text}" for text in warnings]}

    def output(self) -> str:
        """Return what the solver printed."""
        return printed_output(self._log)

    @property
    def _log(self) -> Path:
        return self.scratch / "stdout.txt"

    def _graph_for(self, solves: str) -> Graph:
        """Return the task's graph, or its complement if the solver `solves` the other problem."""
        graph = self.task.graph
        return graph if self.task.problem == solves else graph.complement()

    def _graph_file(self, solves: str, suffix: str) -> Path:
        stem = "graph" if self.task.problem == solves else "complement"
        return self.scratch / f"{stem}{suffix}"

    def _execute(
        self, command: list[str], exit_codes: list[int], ready_file: Path | None = None
    ) -> Ending:
        """Run a program to its end, under the entrant's limits."""
        entrant, solver = self.entrant, self.entrant.solver
        longest = entrant.longest_time
        if longest is None or (isinstance(solver, Command) and not solver.uses("time_limit")):
            # For a command that cannot be told its limit, SIGTERM is the way to tell it.
            terminate_after, kill_after = entrant.time_limit, longest
        else:
            terminate_after, kill_after = longest, longest + _SECONDS_TO_OBEY
        limits = Limits(terminate_after, kill_after, entrant.memory_limit, ready_file)
        folder = self.here if self.here.is_dir() else self.scratch  # a cluster may lack the folder
        return run_limited(command, limits, folder=folder, log=self._log, exit_codes=exit_codes)

    def _run_command(self, spec: Command) -> tuple[Claims, Array]:
        """Run a command, and return its claims and its checked set."""
        task, target = self.task, self.target
        if self.entrant.peer and task.weights:
            whole_weights.require_as_they_are(task.weights, PEERS[self.entrant.peer].most_weight)
        graph_file = self._graph_file(spec.solves, formats.FORMATS[spec.format].suffix)
        if not graph_file.exists():
            graph = self._graph_for(spec.solves)
            formats.write(graph, graph_file, spec.format, weights=task.weights)
        answer_file = self.scratch / "answer.txt"
        answer_file.unlink(missing_ok=True)
        values = {
            "graph": graph_file,
            "output": answer_file,
            "time_limit": f"{self.entrant.time_limit or 0:.12g}",
            "seed": self.seed,
            "target": int_if_whole(target or 0),
            "cover_target": int_if_whole(task.total - target if target else 0),
            "python": sys.executable,
            "here": self.here,
        }
        program, *arguments = (fill(word, values) for word in spec.command)
        ending = self._execute([locate(program, self.here), *arguments], spec.exit_codes)
        if ending.was_killed:
            raise RunFailure(TIMEOUT, self.entrant.timeout_cause)

        stdout = _printed(self._log)
        answer: str | None = stdout
        if spec.uses("output"):
            answer = _printed(answer_file) if answer_file.is_file() else None
        printed = f"{_printed(self._log.with_suffix('.err'))}\n{stdout}"
        try:
            claims = read_claims(spec, task, ending, answer=answer, printed=printed)
            return claims, claims.checked_set(task)
        except InvalidAnswerError:
            # An answer that SIGTERM may have cut off is not wrong. It just did not come in time.
            if ending.was_terminated:
                raise RunFailure(TIMEOUT, self.entrant.timeout_cause) from None
            raise

    def _run_function(self, spec: Function) -> Claims:
        """Call a function in a process of its own, and return its claims."""
        request_file, ready_file, reply_file = (
            self.scratch / name for name in ("request.json", "ready", "reply.json")
        )
        ready_file.unlink(missing_ok=True)
        reply_file.unlink(missing_ok=True)
        request = asdict(spec) | {
            "here": str(self.here),
            "is_peer": bool(self.entrant.peer),
            "offered": self._offered_keywords(),
            "graph_file": str(self._save_arrays(spec)),
            "ready_file": str(ready_file),
            "reply_file": str(reply_file),
        }
        request_file.write_text(json.dumps(request))
        command = python_command(call.__name__, request_file)
        ending = self._execute(command, exit_codes=[0], ready_file=ready_file)
        try:
            reply = json.loads(reply_file.read_text())
        except (FileNotFoundError, ValueError):
            if ending.was_terminated:
                raise RunFailure(TIMEOUT, self.entrant.timeout_cause) from None
            raise InvalidAnswerError(
                "the function ended its process instead of returning"
            ) from None
        if "fault" in reply:
            raise InvalidAnswerError(reply["fault"])

        figures = reply["figures"]
        always_proves = bool(spec.optimal) and not ending.was_terminated
        claims = Claims(
            vertices=reply["vertices"],
            wall_seconds=reply["wall_seconds"],
            seconds=figures.pop("seconds", None),
            time_to_best=figures.pop("time_to_best", None),
            optimal=bool(figures.pop("optimal", False)) or always_proves,
            history=figures.pop("history", None),
            steps=figures.pop("steps", None),
            bound=figures.pop("bound", figures.pop("upper_bound", None)),
            extras=figures,
        )
        if self.entrant.peer and self.task.weights:
            whole_weights.scale_back(claims, self.task.weights)
        return claims

    def _offered_keywords(self) -> dict[str, Any]:
        """Return the keywords that a function gets if it names them."""
        weights, target = self.task.weights, self.target
        offered: dict[str, Any] = {"time_limit": self.entrant.time_limit, "seed": self.seed}
        if weights and self.entrant.peer:
            offered["weights"] = whole_weights.scaled(weights, PEERS[self.entrant.peer].most_weight)
            if target:
                target *= weights.denominator
        elif weights:
            offered["weights"] = weights.values()
        offered["target"] = None if target is None else int_if_whole(target)
        return offered

    def _save_arrays(self, spec: Function) -> Path:
        """Save the graph for the function's process, unless an earlier run has; return the file."""
        n = self.task.graph.n
        path = self._graph_file(spec.solves, "-cliques.npz" if spec.input == CLIQUES else ".npz")
        if path.exists():
            return path
        graph = self._graph_for(spec.solves)
        if spec.input == CLIQUES:
            cover = cover_edges(graph)
            np.savez(path, n=n, starts=cover.starts, members=cover.members)
        else:
            np.savez(path, n=n, edges=graph.edges())
        return path


def _printed(path: Path) -> str:
    """Return a solver's output. Only its digits and keywords matter, so no byte may stop us."""
    return path.read_text("utf-8-sig", "replace")
