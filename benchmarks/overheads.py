"""Measure how long it takes to generate a graph, to read one, and to start mcpls.

Usage: python benchmarks/overheads.py
"""

import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from common import MCPLS, median_seconds, run_process

import mcpls
from mcpls.graph.matrix import matrix_bytes
from mcpls.io.files import formats
from mcpls.suites.generated import find_recipes

# Prints the seconds to build a graph of a given size and density. A tiny one loads the code first.
GENERATE = """
import time
from mcpls.suites.generated import find_recipes
find_recipes("genrn_n9_d0.5_r1", 1)[0].build()
start = time.perf_counter()
find_recipes("genrn_n{}_d{}_r1", 1)[0].build()
print(time.perf_counter() - start)
"""
# The least that any program with cached Numba code needs to start.
ONE_KERNEL = "import numba\nnumba.njit(cache=True)(lambda x: x + 1)(1)\n"


def measure_generating():
    for _ in range(2):  # the first may compile
        interpreter = run_process([sys.executable, "-c", GENERATE.format(9, 0.5)])[1]
    for density in (0.1, 0.5, 0.9):
        _, peak, printed = run_process([sys.executable, "-c", GENERATE.format(50_000, density)])
        share = (peak - interpreter) / matrix_bytes(50_000)
        print(f"G(50,000, {density}): {float(printed):.2f} s, {share:.2f} times the matrix")


def measure_reading(scratch):
    graph = find_recipes("genrn_n4000_d0.5_r1", 1)[0].build()
    path = scratch / "graph"
    for format in ("dimacs", "pace", "mtx", "metis", "edges"):
        formats.write(graph, path, format)
        speed = path.stat().st_size / median_seconds(partial(mcpls.read, path)) / 1e6
        print(f"reading {format}: {speed:.0f} MB/s")
    n = 10_000
    cells = np.triu(np.random.default_rng(1).random((n, n), np.float32) < 0.3, 1)
    text = np.full((n, 2 * n), ord(","), np.uint8)
    text[:, ::2] = ord("0") + (cells | cells.T)
    text[:, -1] = ord("\n")
    text.tofile(path)
    print(f"reading a CSV matrix of {n:,}: {median_seconds(partial(mcpls.read, path), 3):.1f} s")


def measure_starting(scratch):
    (scratch / "one.py").write_text(ONE_KERNEL)
    solve = [*MCPLS, "solve", Path(__file__).parents[1] / "instances/genrn_n100_d0.5_r1_s1.clq"]
    search = [*MCPLS, "solve", "--time-limit", 0.5]
    first_commands = {
        "compile": [*MCPLS, "compile"],
        "search": [*search, "genrn_n500_d0.5_r1"],
        "search with reductions": [*search, "genrn_n2000_d0.005_r1", "-p", "mis"],
        "solve": solve,
    }
    for name, command in first_commands.items():
        cache = {"MCPLS_CACHE_DIR": str(scratch / name)}
        print(f"first {name}: {run_process(command, **cache)[0]:.1f} s")
    # These use the cache that the first solve has just filled.
    commands = [solve, [sys.executable, scratch / "one.py"], [*MCPLS, "--help"]]
    rounds = [[run_process(command, **cache)[0] for command in commands] for _ in range(9)]
    ours, least, usage = map(median, zip(*rounds, strict=True))
    print(f"solve: {ours:.2f} s, {ours / least:.2f} times one cached kernel; --help: {usage:.2f} s")


if __name__ == "__main__":
    measure_generating()
    with tempfile.TemporaryDirectory() as folder:
        measure_reading(Path(folder))
        measure_starting(Path(folder))
