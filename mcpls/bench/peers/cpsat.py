"""CP-SAT of Google's OR-Tools, with an at-most-one constraint for each clique of conflicts."""

from collections.abc import Callable
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from google.protobuf import json_format
from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model


class _Improvements(cp_model.CpSolverSolutionCallback):
    """Notes each solution, and stops the search at the target."""

    def __init__(self, target: float | None) -> None:
        super().__init__()
        self.history: list[tuple[float, int]] = []
        self._target = target

    def on_solution_callback(self) -> None:
        self.history.append((self.wall_time, round(self.objective_value)))
        if self._target and self.objective_value >= self._target:
            self.stop_search()


def _for_field(name: str, value: Any) -> Any:
    """Return a config's value as protobuf takes it for this parameter, which must exist."""
    fields = sat_parameters_pb2.SatParameters.DESCRIPTOR.fields_by_name
    if name not in fields:
        close = get_close_matches(name, fields, n=1, cutoff=0)
        raise ValueError(f"CP-SAT has no parameter '{name}'; did you mean '{close[0]}'?")
    is_flag = fields[name].type == fields[name].TYPE_BOOL
    return bool(value) if is_flag and value in (0, 1) else value


def prepare(
    graph: Any,
    time_limit: float | None,
    seed: int,
    target: float | None,
    threads: int = 1,
    **parameters: Any,
) -> Callable[[], dict[str, Any]]:
    """Build the model. `parameters` are CP-SAT's own."""
    model = cp_model.CpModel()
    is_chosen = [model.new_bool_var("") for _ in range(graph.n)]
    members = graph.members.tolist()
    for start, end in pairwise(graph.starts.tolist()):
        model.add_at_most_one([is_chosen[v] for v in members[start:end]])
    model.maximize(cp_model.LinearExpr.weighted_sum(is_chosen, graph.weights or [1] * graph.n))

    solver = cp_model.CpSolver()
    # On one thread, only the second level puts the cliques into the linear program.
    settings = {"num_workers": threads, "random_seed": seed % 2**31, "linearization_level": 2}
    # Only protobuf's own parser knows the names of enums, and takes a list as a list.
    given = settings | {name: _for_field(name, value) for name, value in parameters.items()}
    parsed = json_format.ParseDict(given, sat_parameters_pb2.SatParameters())
    if isinstance(solver.parameters, sat_parameters_pb2.SatParameters):  # before OR-Tools 9.15
        solver.parameters.MergeFrom(parsed)
    else:
        solver.parameters.merge_text_format(str(parsed))
    if time_limit:
        solver.parameters.max_time_in_seconds = time_limit

    def solve() -> dict[str, Any]:
        improvements = _Improvements(target)
        status = solver.solve(model, improvements)
        if status == cp_model.UNKNOWN:
            return {"vertices": None}
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
        return {
            "vertices": [v for v in range(graph.n) if solver.boolean_value(is_chosen[v])],
            "seconds": solver.wall_time,
            # Only the bound proves: under a gap limit, the status is OPTIMAL for lesser sets too.
            "bound": solver.best_objective_bound,
            "history": improvements.history,
            "steps": solver.num_branches,
        }

    return solve
