"""Python solvers for the configs in this folder."""


def igraph_clique(graph):
    return graph.largest_cliques()[0]


def chils(graph, time_limit, seed, target):
    """CHILS in single-solution mode.

    It cannot stop at a target, so with one it first gets a twentieth of the time. The time reported
    is that of the run whose answer counts.
    """
    from time import perf_counter

    from chils import CHILS

    for limit in [time_limit / 20, time_limit] if target else [time_limit]:
        solver = CHILS()
        for _ in range(graph.n):
            solver.add_vertex(1)
        for u, v in graph.edges.tolist():
            solver.add_edge(u, v)
        start = perf_counter()
        solver.run_local_search_only(limit, seed)
        # The call also builds the graph, which CHILS's own clock leaves out.
        seconds = min(perf_counter() - start, max(limit, solver.get_solution_time()))
        if target and solver.get_solution_size() >= target:
            seconds = solver.get_solution_time()
            break
    return {
        "vertices": [v for v in range(graph.n) if solver.get_solution_vertex_configuration(v)],
        "seconds": seconds,
        "time_to_best": solver.get_solution_time(),
    }
