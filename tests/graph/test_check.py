import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcpls.algorithms.registry import Algorithm
from mcpls.algorithms.task import Answer, Options, Task
from mcpls.api import solver
from mcpls.api.constraints import compatible_vertices
from mcpls.graph import check
from mcpls.support.errors import InvalidAnswerError
from tests import rules
from tests.helpers import ROOT, graph_of, graphs, neighbour_sets, sparse_graph_of

forms = st.sampled_from([graph_of, sparse_graph_of])


@given(graphs(st.integers(4, 70)), forms, st.sampled_from(["mcp", "mis"]), st.randoms())
def test_the_check_follows_the_definition(graph, form, problem, random):
    n, edges = graph
    adjacent = neighbour_sets(n, edges, problem)
    chosen = sorted(random.sample(range(n), random.randrange(5)))
    arguments = form(n, edges), problem, np.array(chosen, np.int64)

    conflict = check.describe_conflict(*arguments)
    assert (conflict is None) == rules.is_clique(adjacent, chosen)
    if conflict:
        u, v = map(int, re.findall(r"\d+", conflict))
        assert u != v and {u, v} <= set(chosen) and v not in adjacent[u]
        with pytest.raises(InvalidAnswerError, match=conflict):
            check.check_answer(*arguments)
    else:
        check.check_answer(*arguments)

    addable = [v for v in range(n) if set(chosen) <= adjacent[v]]
    assert check.addable_vertices(*arguments).tolist() == addable
    compatible = [set(chosen) - {v} <= adjacent[v] for v in range(n)]
    assert compatible_vertices(*arguments).tolist() == compatible


@pytest.mark.parametrize("form", [graph_of, sparse_graph_of])
@pytest.mark.parametrize("vertices", [[0, 2], [1, 1], [4], [-1]])
def test_a_wrong_answer_is_never_returned(form, vertices):
    path = form(4, [(0, 1), (1, 2), (2, 3)])
    wrong = Algorithm("wrong", lambda *_: Answer(np.array(vertices), 0.0))
    with pytest.raises(InvalidAnswerError):
        solver.run(Task(path, "mcp"), wrong, Options())


def test_the_check_shares_no_code_with_the_searches():
    source = (ROOT / "mcpls/graph/check.py").read_text(encoding="utf-8")
    imported = dict(re.findall(r"from mcpls\.(\S+) import (.*)", source))
    assert imported.keys() == {"compiling.jit", "graph", "support.errors", "support.problems"}
    assert imported["compiling.jit"] == "Array"
    for path in (ROOT / "mcpls/algorithms").rglob("*.py"):
        assert not re.search(r"mcpls\.graph(\.| import .*)check", path.read_text(encoding="utf-8"))
