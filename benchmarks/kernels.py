"""Time the paper's ten variants, and print each one's time divided by that of baseline.cpp.

Usage: python benchmarks/kernels.py [--avx2]
"""

import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from decimal import Decimal
from itertools import product
from pathlib import Path
from statistics import geometric_mean

ROUNDS = 3  # the two programs alternate, and each keeps its fastest round


def main(avx2_only):
    if avx2_only:
        os.environ["NUMBA_CPU_NAME"] = "haswell"
        os.environ["NUMBA_CPU_FEATURES"] = "+avx2,+bmi,+bmi2,+popcnt"
    # Numba reads these settings when it is imported.
    from mcpls.algorithms.registry import find_algorithm
    from mcpls.algorithms.task import Options, Task
    from mcpls.api.solver import run
    from mcpls.suites.random_graph import random_graph

    ratios = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        program, matrix = Path(scratch, "baseline"), Path(scratch, "matrix")
        target = "-march=haswell" if avx2_only else "-march=native"
        source = Path(__file__).with_name("baseline.cpp")
        subprocess.run(["g++", "-O3", target, "-o", program, source], check=True)
        for n, density in product((1000, 5000, 20000), ("0.1", "0.5", "0.9")):
            graph = random_graph(n, Decimal(density), 1, 1)
            graph.matrix().tofile(matrix)
            ours, theirs = defaultdict(list), defaultdict(list)
            for _ in range(ROUNDS):
                printed = subprocess.check_output([program, matrix, str(n)], text=True)
                for line in printed.splitlines():
                    name, seconds, *clique = line.split()
                    careful = Options(times_carefully=True)
                    found = run(Task(graph, "mcp"), find_algorithm(name), careful)
                    if found.vertices != [int(v) + 1 for v in clique]:
                        raise SystemExit(f"{name} differs from the C++ at n {n}, density {density}")
                    ours[name].append(found.seconds)
                    theirs[name].append(float(seconds))
            for name in ours:
                ratios[name].append(min(ours[name]) / min(theirs[name]))
    print(f"{'':18}{'geometric mean':>15}{'least':>7}{'most':>7}")
    for name, values in ratios.items():
        print(f"{name:18}{geometric_mean(values):15.2f}{min(values):7.2f}{max(values):7.2f}")


if __name__ == "__main__":
    main("--avx2" in sys.argv)
