"""Judges the run of configs/heuristics.yaml: records, median sizes and time to the record.

Usage: python benchmarks/heuristics.py [FOLDER]
"""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean, mean, median

from mcpls.runs.folder import open_run


def is_record(row):
    return (row.size or 0) >= row.best_known


def time_to_record(rows):
    """A run stops at the record, so its time will do where a solver reports no other."""
    times = [(row.seconds if row.time_to_best is None else row.time_to_best) for row in rows]
    return median(t if is_record(row) else float("inf") for t, row in zip(times, rows, strict=True))


def main(folder):
    runs = defaultdict(lambda: defaultdict(list))
    for row in open_run(folder).rows:
        runs[row.algorithm][row.suite, row.instance].append(row)
    for algorithm, graphs in runs.items():
        by_suite, by_seed = defaultdict(float), defaultdict(int)
        for (suite, _), rows in graphs.items():
            by_suite[suite] += mean(map(is_record, rows))
            for row in rows:
                by_seed[row.seed] += is_record(row)
        suites = ", ".join(f"{suite} {count:.1f}" for suite, count in by_suite.items())
        print(f"{algorithm}: records by seed {list(by_seed.values())}; mean for {suites}")

    ours = runs.pop("anytime")
    for peer, graphs in runs.items():
        sizes = {g: [median(r.size or 0 for r in x[g]) for x in (ours, graphs)] for g in graphs}
        print(f"median size below {peer}'s on: {[g for (_, g), (a, b) in sizes.items() if a < b]}")
        times = [(time_to_record(ours[g]), time_to_record(graphs[g])) for g in graphs]
        ratios = [b / a for a, b in times if a < float("inf") and 0.1 < b < float("inf")]
        if ratios:
            print(f"{geometric_mean(ratios):.1f} times sooner than {peer} on {len(ratios)} graphs")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "results/reference-heuristics"))
