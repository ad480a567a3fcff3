"""The local search of CHILS, on one solution and one thread. It cannot stop at a target."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

from chils import CHILS


def prepare(graph: Any, time_limit: float | None, seed: int) -> Callable[[], dict[str, Any]]:
    if time_limit is None:
        raise ValueError("CHILS never stops by itself, so it needs a time limit")
    solver = CHILS()
    for weight in graph.weights or [1] * graph.n:
        solver.add_vertex(weight)
    for u, v in graph.edges.tolist():
        solver.add_edge(u, v)
    # The first call builds the graph. The next one goes on with the same search.
    solver.run_local_search_only(0, seed % 2**31)

    def solve() -> dict[str, Any]:
        start = perf_counter()
        solver.run_local_search_only(time_limit, seed % 2**31)
        # Each call checks the whole graph before it starts its clock, and then uses up its limit.
        seconds = min(perf_counter() - start, max(time_limit, solver.get_solution_time()))
        return {
            "vertices": [v for v in range(graph.n) if solver.get_solution_vertex_configuration(v)],
            "seconds": seconds,
            "time_to_best": solver.get_solution_time(),
        }

    return solve
