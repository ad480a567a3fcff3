"""Evaluate a run of configs/ablation.yaml: what is lost and won without each worker or stage.

Usage: python benchmarks/ablation.py [FOLDER]

Most workers play no part on a given graph. So each run is compared with the median of all runs of
the same search on that graph, and their spread shows what is noise.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from mcpls.runs.folder import open_run

NOTABLE_FACTOR = 3  # a smaller change of a time is not shown
NOTABLE_SPREADS = 3  # nor is a change of a value by fewer interquartile ranges
LEAST_SECONDS = 0.02


def merits(row):
    """Return a run's figures by name, with the signs that make larger better."""
    if not row.algorithm.startswith("exact"):
        return {"set": row.value, "time": -np.log(max(LEAST_SECONDS, row.time_to_best))}
    seconds = max(LEAST_SECONDS, row.seconds) if row.optimal else 2 * row.time_limit
    return {"proof": -np.log(seconds), "bound": -row.upper_bound}


def change(row, all_rows):
    """Return "worse" or "better" with the first figure that differs notably, or None."""
    for name, own in merits(row).items():
        low, median, high = np.percentile([merits(each)[name] for each in all_rows], [25, 50, 75])
        least = np.log(NOTABLE_FACTOR) if name in ("proof", "time") else 0
        if name == "bound":
            least = 0.1 * (-median - row.value)
        if abs(own - median) > max(least, NOTABLE_SPREADS * (high - low)):
            return "better" if own > median else "worse", name
    return None


def main(folder):
    runs, found = defaultdict(dict), defaultdict(lambda: defaultdict(list))
    for row in open_run(folder).rows:
        search, name = re.fullmatch(r"(\w+)\(without=(.*)\)", row.algorithm).groups()
        if row.status == "ok":
            runs[search, row.instance.removesuffix("~renumbered")][name] = row
    for (_, graph), rows in runs.items():
        for name, row in rows.items():
            verdict, figure = change(row, rows.values()) or (None, None)
            found[name][verdict].append(f"{graph} ({figure})")
    print("| without | worse on | better on |\n|---|---|---|")
    for name, graphs in found.items():
        if name != "none":
            print(f"| {name} | {', '.join(graphs['worse'])} | {', '.join(graphs['better'])} |")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "results/ablation"))
