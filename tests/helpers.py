"""What the tests share. Where a test passes a graph as plain data, it is a pair (n, edges)."""

import csv
import random
import subprocess
import sys
import time
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
import pytest
from hypothesis import strategies as st

from mcpls.algorithms.search.budget import Budget
from mcpls.algorithms.search.incumbent import Incumbent
from mcpls.algorithms.subproblem import Subproblem
from mcpls.algorithms.task import Options
from mcpls.algorithms.views import Compatible, Conflicts
from mcpls.graph import SparseGraph, from_edges, lists
from mcpls.io.files import formats
from mcpls.io.options import ReadOptions

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared" / "instances"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/instances is absent")


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def parse(data, name="graph", **options):
    """Return the graph of a file with this content, which is text or bytes."""
    content = data.encode() if isinstance(data, str) else data
    return formats.load(name, ReadOptions(**options), content)


def random_edges(n, density, seed):
    draw = random.Random(seed).random
    return [pair for pair in combinations(range(n), 2) if draw() < density]


def graph_of(n, edges):
    """Return a `Graph` whose labels are its vertex numbers, in the form that mcpls would choose."""
    return from_edges(n, np.array(edges, np.int32), range(n))


def sparse_graph_of(n, edges):
    """Return what `graph_of` does, but held as adjacency lists, however small it is."""
    return SparseGraph(lists.from_edges(n, np.array(edges, np.int32).reshape(-1, 2)), range(n))


def subproblem_of(graph, problem="mis", weights=None, **options):
    """Return a whole graph as a worker gets it, and the incumbent that keeps its results."""
    total = graph.n if weights is None else int(weights.sum())
    incumbent = Incumbent(total, Budget(Options(**options)))
    view = Compatible(graph) if problem == "mcp" else Conflicts(graph)
    return Subproblem(view, weights, incumbent), incumbent


def edge_set(graph):
    """Return the edges as a set of frozensets of the graph's own labels."""
    return {frozenset(graph.labels_of(edge)) for edge in graph.edges()}


def described(graph):
    """Return a graph as text: its edges as `a-b`, then its isolated vertices."""
    edges = sorted("-".join(sorted(map(str, edge))) for edge in edge_set(graph))
    ends = set().union(*edge_set(graph))
    return " ".join(edges + [str(label) for label in graph.labels if label not in ends])


def neighbour_sets(n, edges, problem="mcp"):
    """Return each vertex's neighbours in the graph whose cliques solve `problem`."""
    adjacent = [set() for _ in range(n)]
    for u, v in edges:
        adjacent[u].add(v)
        adjacent[v].add(u)
    return adjacent if problem == "mcp" else [set(range(n)) - adjacent[v] - {v} for v in range(n)]


def graphs(sizes, densities=(0, 0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97, 1)):
    """Return a Hypothesis strategy of random graphs (n, edges), for a strategy of `sizes`."""
    return st.builds(
        lambda n, density, seed: (n, random_edges(n, density, seed)),
        sizes,
        st.sampled_from(densities),
        st.integers(0, 10**6),
    )


def with_weights(graphs):
    """Return a strategy of triples (n, edges, weights), for a strategy of `graphs`.

    Narrow ranges of weights make ties. A `top` of 0 stands for weights whose sum nears 2**62.
    """

    def weigh(graph, top, seed):
        chance = random.Random(seed)
        most = top or 2**62 // max(1, graph[0])
        return (*graph, [chance.randint(1, most) for _ in range(graph[0])])

    return st.builds(weigh, graphs, st.sampled_from([1, 3, 10, 200, 0]), st.integers(0, 10**6))


def heaviest_clique(adjacent, weights):
    """Return a heaviest clique and its weight, as networkx finds them."""
    graph = nx.Graph(dict(enumerate(map(list, adjacent))))
    graph.add_nodes_from((v, {"weight": int(weight)}) for v, weight in enumerate(weights))
    return nx.max_weight_clique(graph)


def finish(computation, yielded=None):
    """Run a generator to its end and return its result. `yielded` collects what it yields."""
    while True:
        try:
            item = next(computation)
        except StopIteration as end:
            return end.value
        if yielded is not None:
            yielded.append(item)


def start_mcpls(*arguments, **options):
    """Start mcpls in a process of its own, with pipes for its output."""
    command = [sys.executable, "-m", "mcpls", *map(str, arguments)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, **options)


def wait_until(condition, seconds=120):
    """Call `condition` until it returns something true, and return that."""
    deadline = time.monotonic() + seconds
    result = condition()
    while not result:
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
        result = condition()
    return result


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
