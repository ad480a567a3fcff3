"""The same data gives the same graph or the same refusal: as a file, as an object and in bench."""

import random
import warnings
from contextlib import suppress
from functools import partial
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import yaml

import mcpls
from mcpls.api.tasks import make_task
from mcpls.bench.config import load_config
from mcpls.bench.loading import load_task
from mcpls.bench.plan import make_plan
from mcpls.io.files.weight_table import read_weight_table
from tests.helpers import edge_set

RANGES = [{}, {}, {"min_value": 0.5}, {"max_value": 0.5, "absolute": True}]


def random_rows(chance):
    """Return rows (u, v, value) that may have loops, repeats, zeros, and every pair."""
    n, share = chance.randrange(3, 7), chance.choice([0.4, 0.7, 1])
    pairs = [pair for pair in combinations(range(n), 2) if chance.random() < share] or [(0, 1)]
    pairs += [(chance.randrange(n), chance.randrange(n)) for _ in range(chance.randrange(3))]
    values = chance.choice([[1], [0, 1], [0.25, 0.75, 2], [-0.75, 0, 0.5]])
    return n, [(u, v, float(chance.choice(values))) for u, v in pairs]


def as_matrix(n, rows):
    matrix = np.zeros((n, n))
    for u, v, value in rows:
        matrix[u, v] = matrix[v, u] = value
    return matrix


def table(n, rows):
    frame = pd.DataFrame(rows, columns=["source", "target", "weight"])
    frame.to_csv("g.csv", index=False)
    return "g.csv", [frame] if len(rows) == 3 else [frame, rows]  # three lists could be a matrix


def array(n, rows):
    np.save("g.npy", np.array(rows))
    return "g.npy", [np.array(rows)]


def edge_index(n, rows):
    ends = np.array([row[:2] for row in rows]).T
    np.save("g.npy", ends)
    return "g.npy", [ends]


def labelled_matrix(n, rows):
    frame = pd.DataFrame(as_matrix(n, rows), range(1, n + 1), range(1, n + 1))
    frame.to_csv("g.csv")
    return "g.csv", [frame]


def sparse_matrix(n, rows):
    u, v, values = zip(*rows, strict=True)
    matrix = scipy.sparse.coo_array((values, (u, v)), (n, n))
    scipy.sparse.save_npz("g.npz", matrix)
    return "g.npz", [matrix]


def library_graph(n, rows):
    graph = nx.empty_graph(n, nx.MultiGraph)
    graph.add_weighted_edges_from(rows)
    nx.write_graphml(graph, "g.graphml")
    return "g.graphml", [graph]


def outcome(make_graph, weights=lambda graph: None):
    """Return all that a search would get, or None for a refusal."""
    with suppress(mcpls.InputError), warnings.catch_warnings(action="ignore"):
        graph = make_graph()
        task = make_task(graph, "mvc", weights(graph))
        graph = task.graph
        labels = graph.labels_of(np.arange(graph.n))
        weighed = task.weights and task.weights.values()
        return labels, edge_set(graph), graph.labels_of(graph.loops), weighed
    return None


def in_bench(file, options):
    config = {"algorithms": ["LD_BIN"], "instances": [{"files": file, **options}]}
    Path("c.yaml").write_text(yaml.safe_dump(config))
    (job,) = make_plan(load_config(Path("c.yaml")))
    return load_task(job.instance, job.seed).graph


@pytest.mark.parametrize(
    "form", [table, array, edge_index, labelled_matrix, sparse_matrix, library_graph]
)
def test_every_door_leads_to_the_same_graph(form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chance = random.Random(form.__name__)
    were_read = [compare_doors(form, chance) for _ in range(80)]
    assert any(were_read) and not all(were_read)


def compare_doors(form, chance):
    """Send one random graph through each door, and return whether it was read."""
    (n, rows), options = random_rows(chance), chance.choice(RANGES)
    file, objects = form(n, rows)
    read = partial(mcpls.read, file, **options)
    adapted = [partial(mcpls.as_graph, data, **options) for data in objects]
    expected = outcome(read)
    assert outcome(partial(in_bench, file, options)) == expected, rows
    assert all(outcome(make_graph) == expected for make_graph in adapted), rows

    weights = {v: chance.randrange(1, 9) for v in range(chance.randrange(n, n + 3))}
    Path("w.csv").write_text("".join(f"{v},{weight}\n" for v, weight in weights.items()))
    from_files = outcome(read, partial(read_weight_table, "w.csv"))
    assert outcome(adapted[0], lambda _: weights) == from_files, rows
    return expected is not None
