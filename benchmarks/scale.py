"""Measure the time and the memory of the whole `solve` command on large random sparse graphs.

Usage: python benchmarks/scale.py [VERTICES ...]    Each graph has ten times as many edges.
"""

import json
import sys
import tempfile
from pathlib import Path

from common import MCPLS, run_process

LARGEST_WEIGHTED = 10**6  # on more vertices, ten seconds are too short for any prices
# A process of its own writes the graph, so that this one stays small.
WRITE = """
import sys, pathlib, numpy
from mcpls import graph
from mcpls.io.files import formats
n = int(sys.argv[1])
edges = numpy.random.default_rng(1).integers(0, n, (10 * n, 2), numpy.int32)
formats.write(graph.from_edges(n, edges), pathlib.Path(sys.argv[2]), "mtx")
"""


def measure(n, path):
    """Write a graph of n vertices to `path`, and yield a line for each problem and time limit."""
    run_process([sys.executable, "-c", WRITE, n, path])
    for problem in ("mcp", "mis"):
        for limit in (0, 10):
            solve = [*MCPLS, "solve", path, "-p", problem, "--time-limit", limit, "--json"]
            seconds, peak, printed = run_process(solve)
            found = json.loads(printed)
            yield (
                f"n {n:,} {problem} --time-limit {limit}: {seconds:.1f} s in all, "
                f"{found['seconds']:.2f} s searching, {peak / 2**30:.2f} GiB, "
                f"size {found['size']:,}, bound {found['upper_bound']:,}"
            )


def measure_bound(n, path):
    """Give the graph in `path` weights, and yield a line for the bound of each search.

    Half of the total weight is about the value of the linear program on such a graph.
    """
    weights = [v % 200 + 1 for v in range(1, n + 1)]
    table = path.with_name("weights.csv")
    table.write_text("".join(f"{v},{weight}\n" for v, weight in enumerate(weights, 1)))
    solve = [*MCPLS, "solve", path, "-p", "mis", "--weights", table, "--json"]
    for algorithm in ("exact", "anytime"):
        limits = ["--time-limit", 10, "--threads", 1]
        _, peak, printed = run_process([*solve, "-a", algorithm, *limits])
        excess = json.loads(printed)["upper_bound"] / (sum(weights) / 2) - 1
        yield (
            f"n {n:,} {algorithm} with weights: {peak / 2**30:.2f} GiB, "
            f"bound {excess:.1%} above half of the total weight"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph.mtx")
        list(measure(20_000, path))  # compiles
        for n in map(int, sys.argv[1:] or [10**6, 10**7]):
            for line in measure(n, path):
                print(line, flush=True)
            if n <= LARGEST_WEIGHTED:
                for line in measure_bound(n, path):
                    print(line, flush=True)
