"""Evaluate a run of configs/ablation.yaml: what is lost and won without each worker or stage.

Usage: python benchmarks/ablation.py [FOLDER]
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

from mcpls.runs.folder import open_run

NOTABLE_FACTOR = 3  # a smaller change of a time may be noise
LEAST_SECONDS = 0.02


def change(row, whole):
    """Say how a run differs from that of the whole plan: ("worse" or "better", why), or None."""
    is_exact = row.algorithm.startswith("exact")
    if is_exact and row.optimal != whole.optimal:
        return "better" if row.optimal else "worse", "proof"
    if row.value != whole.value:
        return "better" if row.value > whole.value else "worse", "set"
    if is_exact and not whole.optimal:
        if abs(row.upper_bound - whole.upper_bound) <= 0.1 * (whole.upper_bound - whole.value):
            return None
        return "better" if row.upper_bound < whole.upper_bound else "worse", "bound"
    own, usual = (
        max(LEAST_SECONDS, x.seconds if is_exact else x.time_to_best) for x in (row, whole)
    )
    if max(own / usual, usual / own) < NOTABLE_FACTOR:
        return None
    return "better" if own < usual else "worse", "time"


def main(folder):
    runs = defaultdict(dict)
    for row in open_run(folder).rows:
        search, name = re.fullmatch(r"(\w+)\(without=(.*)\)", row.algorithm).groups()
        runs[search, name][row.instance] = row
    print("| without | worse on | better on |\n|---|---|---|")
    for (search, name), rows in runs.items():
        found = defaultdict(list)
        for graph, row in rows.items():
            verdict = row.status == "ok" and change(row, runs[search, "none"][graph])
            if verdict:
                found[verdict[0]].append(f"{graph.partition('~')[0]} ({verdict[1]})")
        if name != "none":
            print(f"| {name} | {', '.join(found['worse'])} | {', '.join(found['better'])} |")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "results/ablation"))
