"""Time counting and listing the maximal cliques on one thread, beside igraph and quick-cliques.

Usage: python benchmarks/listing.py GRAPH...

quick-cliques (github.com/darrenstrash/quick-cliques) is measured if its `qc` is on the PATH.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

import igraph

import mcpls
from mcpls.algorithms.task import Task
from mcpls.api.listing import Listing, Wanted
from mcpls.cli.list import write_sets

ROUNDS = 2


def seconds(call):
    times = []
    for _ in range(ROUNDS):
        start = perf_counter()
        result = call()
        times.append(perf_counter() - start)
        del result  # freeing a list is not timed
    return min(times)


def quick_cliques(graph, scratch):
    """Return its own time, which leaves out reading."""
    path = scratch / "graph.txt"
    arcs = "".join(f"{u},{v}\n{v},{u}\n" for u, v in graph.edges().tolist())
    path.write_text(f"{graph.n}\n{2 * graph.m}\n{arcs}")
    command = ["qc", f"--input-file={path}", "--algorithm=degeneracy"]
    done = subprocess.run(command, capture_output=True, text=True)
    return float(re.search(r"in ([\d.]+) seconds", done.stdout + done.stderr)[1])


def ratios(graph, scratch):
    other, file = igraph.Graph(graph.n, graph.edges().tolist()), scratch / "cliques.txt"

    def write():
        with file.open("wb") as stream:
            write_sets(
                Listing(Task(graph, "mcp"), Wanted(threads=1)), lambda _: None, "text", stream
            )

    counting = seconds(lambda: mcpls.count_sets(graph, threads=1))
    # igraph has no count, but keeps none of the cliques if they must be larger than the graph.
    found = [counting / seconds(lambda: other.maximal_cliques(min=graph.n + 1))]
    found.append(counting / quick_cliques(graph, scratch) if shutil.which("qc") else float("nan"))
    listing = seconds(lambda: list(mcpls.maximal_sets(graph, threads=1)))
    found.append(listing / seconds(other.maximal_cliques))
    found.append(seconds(write) / seconds(lambda: other.maximal_cliques(file=str(file))))
    return counting, found


def main(paths):
    print("| graph | cliques | counting | / igraph | / quick-cliques | into Python | into a file |")
    table = []
    with tempfile.TemporaryDirectory() as scratch:
        for graph in map(mcpls.read, paths):
            total = sum(mcpls.count_sets(graph).values())
            counting, found = ratios(graph, Path(scratch))
            table.append(found)
            shown = " | ".join(f"{ratio:.2f}" for ratio in found)
            print(f"| {graph.name} | {total:,} | {counting:.3f} s | {shown} |", flush=True)
    means = " | ".join(f"{geometric_mean(column):.2f}" for column in zip(*table, strict=True))
    print(f"| geometric mean | | | {means} |")


if __name__ == "__main__":
    main(sys.argv[1:])
