"""The table of a run of configs/sparse.yaml: each solver's median size on each graph.

Usage: python benchmarks/sparse.py [FOLDER]
"""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import median_low

from mcpls.runs.folder import open_run

SOLVERS = ["anytime", "CHILS", "ReduMIS", "OnlineMIS"]


def main(folder):
    runs = defaultdict(lambda: defaultdict(list))
    for row in open_run(folder).rows:
        runs[row.instance, row.n][row.algorithm].append(row)
    print("| graph | vertices |", " | ".join(SOLVERS), "| lead |\n|---|" + "---:|" * 6)
    for (graph, n), rows in sorted(runs.items(), key=lambda item: item[0][0].lower()):
        sizes = [median_low(row.size or 0 for row in rows[solver]) for solver in SOLVERS]
        cells = [f"{size:,}" if size else "none" for size in sizes]
        cells[0] += " proved" * all(row.optimal for row in rows["anytime"])
        print(f"| {graph} | {n:,} |", " | ".join(cells), f"| {sizes[0] - max(sizes[1:]):+} |")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "results/sparse"))
