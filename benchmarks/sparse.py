"""The table of a run of configs/sparse.yaml or weighted-sparse.yaml: each solver's median.

Usage: python benchmarks/sparse.py [FOLDER]
"""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import median_low

from mcpls.runs.folder import open_run


def main(folder):
    runs = defaultdict(lambda: defaultdict(list))
    for row in open_run(folder).rows:
        runs[row.instance, row.n][row.algorithm].append(row)
    solvers = list(next(iter(runs.values())))
    print(
        "| graph | vertices |",
        " | ".join(solvers),
        "| lead |\n|---|" + "---:|" * (len(solvers) + 2),
    )
    for (graph, n), rows in sorted(runs.items(), key=lambda item: item[0][0].lower()):
        sizes = [median_low(row.value for row in rows[solver]) for solver in solvers]
        cells = [f"{size:,}" if size else "none" for size in sizes]
        cells[0] += " proved" * all(row.optimal for row in rows["anytime"])
        print(
            f"| {graph.partition('~')[0]} | {n:,} |",
            " | ".join(cells),
            f"| {sizes[0] - max(sizes[1:]):+} |",
        )


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "results/sparse"))
