"""Weights from files, tables and programs, through every command."""

import json
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcpls
from mcpls.graph.weights import Weights
from tests.helpers import parse

# A triangle, and a heavier edge 3-4.
EDGES = "e 1 2\ne 1 3\ne 2 3\ne 3 4\n"
PAW = "p edge 4 4\n" + EDGES
WEIGHTED = "p edge 4 4\nn 3 2\nn 4 7\n" + EDGES


def solve(cli, text, *flags):
    """Solve a file with this text, and return the answer's JSON."""
    Path("g").write_text(text)
    return json.loads(cli("solve", "g", "--json", *flags).stdout)


def paw(key="weight", weights=(1, 1, 2, 7)):
    """Return the graph of WEIGHTED for networkx, with its weights in the attribute `key`."""
    graph = nx.Graph([("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")])
    nx.set_node_attributes(graph, dict(zip("abcd", weights, strict=False)), key)
    return graph


@pytest.mark.parametrize(
    "text",
    [
        WEIGHTED,
        PAW + "N\t3\t2.0\r\n  n 04 7e0",
        "n 3 2\nn 4 7\n" + PAW,
        "p edge 4 4\nv 1 1\nv 2 1\nv 3 2\nv 4 7\n" + EDGES,
        "p edge 4 4\nn 2 2\nn 3 7\ne 0 1\ne 0 2\ne 1 2\ne 2 3\n",
        "4 4 10\n1 2 3\n% a comment\n1 1 3\n2 1 2 4\n7 3\n",
        "4 4 111\r\n9 1 2 5 3 5\r\n9 1 1 5 3 5\r\n9 2 1 5 2 5 4 5\r\n9 7 3 5",
        "\n".join(nx.generate_graphml(paw())),
        "\n".join(nx.generate_gexf(paw("Weight"))),
        "\n".join(nx.generate_gml(paw())),
        json.dumps(
            nx.node_link_data(
                nx.convert_node_labels_to_integers(paw(), ordering="decreasing degree"),
                edges="edges",
            )
        ),
    ],
    ids=range(11),
)
def test_weights_are_used_unless_vertices_are_to_be_counted(cli, text):
    weighted, counted = solve(cli, text), solve(cli, text, "--unweighted")
    assert (counted["size"], counted["weight"], counted["notices"]) == (
        3,
        None,
        weighted["notices"],
    )
    paper = solve(cli, text, "-a", "LD_BIN")
    assert (paper["size"], paper["notices"][-1]) == (3, "ignored the weights of vertices")
    assert (weighted["size"], weighted["weight"], weighted["upper_bound"]) == (2, 9, 9)
    assert solve(cli, text, "--weighted")["weight"] == 9


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PAW, "g: it has no vertex weights"),
        ("1 2 5\n2 3 7\n", "no vertex weights"),
        (PAW + "n 1 nan\n", "line 6: the weight 'nan' is no finite number"),
        (PAW + "n 1 1e999999\n", "line 6: the weight '1e999999' is out of range"),
        (PAW + "n 5 1\n", "line 6: 5 has a weight, but is no vertex"),
        (PAW + "n 1 1\nn 1 1\n", "line 7: vertex 1 is given a weight twice"),
        (PAW + "n 1\n", "line 6: 'n 1' should read"),
        ("2 1 10 2\n5 6 2\n7 8 1\n", "line 1: each vertex has 2 weights"),
        (
            "\n".join(nx.generate_gml(paw(weights=[1, 2, 3]))),
            "g: the weight of vertex d is missing",
        ),
    ],
    ids=range(9),
)
def test_bad_weights_are_an_error_only_if_weights_are_used(cli, text, said):
    assert solve(cli, text, "--unweighted")["size"] > 1
    if "no vertex weights" not in said:
        assert "--unweighted" in cli("solve", "g", status=2).stderr
    assert said in cli("solve", "g", "--weighted", status=2).stderr


@pytest.mark.parametrize(
    "table",
    [
        "1,1\n2,1\n3,2.5\n4,7\n",
        "\ufeffid;weight\r\n4;7\r\n3;2,5\r\n2;1\r\n1;1\r\n",
        "# scores\nnode score\n1.0 1\n2.0 1\n3.0 2.5\n4.0 7\n",
        "weight,node\n1,1\n1,2\n2.5,3\n7,4\n",
        ",0\n1,1\n2,1\n3,2.5\n4,7\n",
        '"","node","Weight"\n0,1,1\n1,2,1\n2,3,2.5\n3,4,7\n',
        "Id\tLabel\tWeight\n1\tw\t1\n2\tx\t1\n3\ty\t2.5\n4\tz\t7\n",
    ],
)
def test_tables(cli, table):
    Path("w").write_text(table, newline="")
    assert solve(cli, WEIGHTED, "--weights", "w")["weight"] == 9.5


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("1,NaN\n2,1\n3,1\n4,1\n", "line 1: the weight 'NaN' is no finite"),
        ("1,1\n2,-inf\n3,1\n4,1\n", "line 2: the weight '-inf' is no finite"),
        ("1;1,5\n2;1.250\n3;1\n4;1\n", "line 2: '1.250' has a point"),
        ("1,1\n2,\n3,1\n4,1\n", "line 2: the weight is missing"),
        ("1,1\n,1\n3,1\n4,1\n", "line 2: the id is missing"),
        ("1,1\n2,1\n4,1\n", "line 3: the weight of vertex 3 is missing"),
        ("0,1\n1,1\n2,1\n3,1\n", "line 1: 0 has a weight, but is no vertex"),
        ("1,1\n2,1\n2,1\n", "line 3: vertex 2 is given a weight twice"),
        ("1,1\n2,1,5\n3,1\n4,1\n", "line 2: '2,1,5' should read"),
        ("1\n2\n3\n4\n", "line 1: '1' should read"),
    ],
)
def test_bad_tables(cli, table, said):
    Path("w").write_text(table)
    assert f"w, {said}" in cli("solve", "-", "--weights", "w", stdin=PAW, status=2).stderr


def test_whole_weights_stay_exact_and_bounds_and_targets_are_in_weight(cli):
    big = 2**60
    text = PAW + f"n 1 {big}\nn 2 {big + 1}\nn 4 {2 * big - 2}\n"
    found = solve(cli, text, "--weighted")
    assert found["weight"] == found["history"][-1][1] == 2 * big + 2 and found["optimal"]
    cover = solve(cli, text, "--weighted", "-p", "mvc", "--target", big + 1)
    assert cover["weight"] == big + 1 >= cover["lower_bound"]


def test_the_papers_algorithms_refuse(cli):
    said = cli("solve", "-", "--weighted", "-a", "all", stdin=WEIGHTED, status=2).stderr
    assert "no weighted form" in said


def test_no_unweighted_record_is_shown(cli):
    cli("gen", "1tc.8", "-o", ".")
    Path("w").write_text("".join(f"{v},2\n" for v in range(1, 9)))
    said = cli("solve", next(Path().glob("1tc.8*")), "-p", "mis", "--weights", "w").output
    assert "weight 8, size 4" in said and "best known" not in said


@pytest.mark.parametrize("name", ["out.clq", "out.clq.b", "out.graph.gz"])
def test_convert_and_verify(cli, name):
    assert solve(cli, WEIGHTED, "--weighted", "-o", "best")["weight"] == 9
    cli("convert", "g", name, "--weighted")
    assert "size 2 and weight 9" in cli("verify", name, "best", "--weighted").stdout


def test_convert_keeps_every_digit_or_refuses(cli):
    Path("g").write_text(PAW + "n 1 0.10000000000000000001\nn 2 6e20\nn 3 -0.5\nn 4 0\n")
    written = cli("convert", "g", "-", "--to", "dimacs", "--weighted").stdout
    assert "n 1 0.10000000000000000001\nn 2 600000000000000000000\nn 3 -0.5\nn 4 0\n" in written
    for name, said in [("g.graph", "only whole weights"), ("g.mtx", "has no vertex weights")]:
        assert said in cli("convert", "g", name, "--weighted", status=2).stderr
        assert not Path(name).exists()


@pytest.mark.parametrize(
    ("graph", "weights"),
    [
        (paw(), True),
        (paw("cost"), "cost"),
        (igraph.Graph.from_networkx(paw()), "weight"),
        (parse("\n".join(nx.generate_graphml(paw("cost")))), "cost"),
        (parse(WEIGHTED), True),
        (paw(), {"d": 7, "c": 2, "b": 1, "a": 1, "other": 5}),
        (paw(), pd.Series([7, 2, 1, 1], list("dcba"))),
        (paw(), np.array([1, 1, 2, 7], np.uint8)),
        (paw(), np.array([0.1, 1, 2.3, 6.7], np.float32)),
        (paw(), [Fraction(1, 3), Decimal("0.1"), 2.1, np.float64(6.9)]),
    ],
)
def test_weights_from_a_program(graph, weights):
    found = mcpls.solve(graph, weights=weights)
    assert (found.weight, found.size, found.optimal) == (9, 2, True)


@pytest.mark.parametrize(
    ("weights", "said"),
    [
        (True, "no vertex weights"),
        ([1, 2], "4 vertices cannot take 2 weights"),
        ({"a": 1}, "vertex b is missing"),
        (np.array([1, 2, np.nan, 4]), "vertex c is no finite number"),
        (np.ones((4, 4)), "vertex a is no number"),
        ({1, 2, 3, 4}, "weights must be"),
    ],
)
def test_bad_weights_from_a_program(weights, said):
    with pytest.raises(mcpls.InputError, match=said):
        mcpls.solve(paw("cost"), weights=weights)


@given(st.lists(st.floats(-1e290, 1e290) | st.integers(0, 999).map(lambda x: x / 100), min_size=1))
def test_floats_come_back_as_they_were(values):
    weights = Weights.of_array(np.array(values))
    assert weights.values() == values == list(map(float, weights.texts()))


@pytest.mark.parametrize("problem", ["mis", "mvc"])
def test_rounding_keeps_the_bound_true_and_supports_no_false_proof(problem):
    # Thirty edges whose ends round to the same weight.
    weights = {v: Fraction(1 + v % 2, 10) for v in range(60)} | {60: 6 * 10**20, 61: 10**20}
    found = mcpls.solve([(v, v + 1) for v in range(0, 62, 2)], problem, "exact", weights=weights)
    weight = sum(weights[v] for v in found.vertices)
    best = 6 * 10**20 + 6 if problem == "mis" else 10**20 + 3
    assert found.weight == float(weight) and (weight == best or not found.optimal)
    assert found.optimal or (found.stopped_by == "rounding" and "rounded" in found.notices[0])
    if not found.optimal:
        assert (found.lower_bound or 0) <= best <= (found.upper_bound or math.inf)
