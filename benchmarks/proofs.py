"""Judges a run of configs/exact.yaml or configs/pace.yaml: proofs, and the time to them.

Usage: python benchmarks/proofs.py [FOLDER]
"""

import sys
from collections import Counter, defaultdict
from pathlib import Path
from statistics import geometric_mean

from mcpls.runs.folder import open_run

LIMIT, NOTABLE = 10, 0.5  # seconds
CLOCK_TICK = 0.001  # of the peers, which report shorter runs as 0


def main(folder):
    proofs, values = defaultdict(dict), defaultdict(set)
    for row in open_run(folder).rows:
        if row.optimal:
            values[row.instance].add(row.size)
            # A solver with several settings, NAME-SETTING, gets the best of them on each graph.
            times, graph = proofs[row.algorithm.split("-")[0]], (row.suite, row.instance)
            times[graph] = max(CLOCK_TICK, min(row.seconds, times.get(graph, LIMIT)))
    print(f"proofs that disagree: {[graph for graph, sizes in values.items() if len(sizes) > 1]}")
    for solver, times in proofs.items():
        print(f"{solver} proves {len(times)}: {dict(Counter(suite for suite, _ in times))}")

    ours = proofs.pop("exact")
    for peer, theirs in proofs.items():
        print(f"only {peer} proves: {sorted(name for _, name in theirs.keys() - ours.keys())}")
        pairs = {g: (ours.get(g, LIMIT), theirs.get(g, LIMIT)) for g in ours | theirs}
        ratios = {
            g: a / b for (s, g), (a, b) in pairs.items() if max(a, b) > NOTABLE and s != "frb"
        }
        slower = {graph: round(ratio, 1) for graph, ratio in ratios.items() if ratio > 1}
        print(f"time over {peer}'s: {geometric_mean(ratios.values()):.3f} on {len(ratios)} graphs")
        print(f"slower than {peer} on: {slower}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "results/reference-exact"))
