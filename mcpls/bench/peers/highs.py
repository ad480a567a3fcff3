"""The MIP solver of HiGHS, with a row for each clique of conflicts."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import highspy
import numpy as np

_TOLERANCE = 1e-3  # with large weights, a bound that is whole may come out this much lower


def prepare(
    graph: Any,
    time_limit: float | None,
    seed: int,
    target: float | None,
    threads: int = 1,
    **options: Any,
) -> Callable[[], dict[str, Any]]:
    """Build the model. `options` are HiGHS's own."""
    highs = highspy.Highs()
    settings = {
        "output_flag": False,
        "threads": threads,
        "random_seed": seed % 2**31,
        "mip_rel_gap": 0.0,  # by default it calls a set optimal that is within 0.01% of its bound
        "mip_abs_gap": 0.0,
    }
    if time_limit:
        settings["time_limit"] = time_limit
    if target:
        settings["objective_target"] = 0.5 - target
    for name, value in (settings | options).items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS does not take {value!r} for an option '{name}'")

    n, rows = graph.n, len(graph.starts) - 1
    weights = np.array(graph.weights or [1] * n, float)
    columns = np.arange(n, dtype=np.int32)
    highs.addVars(n, np.zeros(n), np.ones(n))
    highs.changeColsCost(n, columns, -weights)  # it minimises
    highs.changeColsIntegrality(n, columns, np.full(n, highspy.HighsVarType.kInteger, np.uint8))
    highs.addRows(
        rows,
        np.full(rows, -highspy.kHighsInf),
        np.ones(rows),
        len(graph.members),
        graph.starts[:-1].astype(np.int32),
        graph.members,
        np.ones(len(graph.members)),
    )

    def solve() -> dict[str, Any]:
        history = []
        start = perf_counter()

        def note_improvement(event: Any) -> None:
            is_chosen = np.asarray(event.data_out.mip_solution) > 0.5
            history.append((perf_counter() - start, int(weights[is_chosen].sum())))

        highs.cbMipImprovingSolution.subscribe(note_improvement)
        highs.run()
        solution, info = highs.getSolution(), highs.getInfo()
        if n and not solution.value_valid:
            return {"vertices": None}
        return {
            "vertices": np.flatnonzero(np.asarray(solution.col_value) > 0.5),
            # Only the bound proves: under a gap limit, the status is optimal for lesser sets too.
            "bound": _TOLERANCE - info.mip_dual_bound if n else 0,
            "history": history,
            "steps": max(0, info.mip_node_count),
        }

    return solve
