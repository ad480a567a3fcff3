"""Kinds of files from users' reports: small ones written here, and those in ../shared."""

import json
import random
import re
import shlex
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

import mcpls
from tests.helpers import ROOT, SHARED, edge_set, needs_shared, parse, random_edges, read_csv
from tests.io.test_tables import described

REPORTS = SHARED / "reports"
PATH = "".join(f"{v} {v + 1}\n" for v in range(1, 301))
SQUARE = "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n"
PAW = "1-2 1-3 2-3 3-4"
PAW_ROWS = "1 2\n1 3\n2 3\n3 4\n"
DIMACS_PAW = "p edge 4 4\n" + PAW_ROWS


@pytest.mark.parametrize(
    ("text", "graph", "said"),
    [
        ("4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n", "0-1 0-2 1-2 2-3", "LAD"),
        ("4\n2 2 3\n2 1 3\n2 1 2\n0\n", "1-2 1-3 2-3 4", "LAD"),
        ("4\n1 1\n1 0\n1 3\n1 2\n", "0-1 2-3", "LAD"),
        ("4\n3 1 2 3\n1 2\n0\n0\n", "0-1 0-2 0-3 1-2", "LAD"),
        ("ann,bo\ncy,\nbo,di\n", "ann-bo bo-di cy", "no second end: cy"),
        ("from\tto\tr\ncy\t\t\nann\tbo\t1\n", "ann-bo cy", "no second end"),
        ("source,target\n1,2\n7,\n2,5\n1,5\n", "1-2 1-5 2-5 7", "no second end: 7"),
        ("9,\n1,2\n7,\n1,5\n", "1-2 1-5 7 9", "2 vertices"),
        ("who,whom\nann,\nbo,\n", "who-whom ann bo", "if it is a header"),
        ("who,whom\nann,\nbo,cy\n", "bo-cy who-whom ann", "if it is a header"),
        ("1 2 1 3 2 3\n", "1-2", "a row of its own"),
        ("#5 4\n" + PAW_ROWS, PAW + " 5", "size line"),
        ("% 3 1\na b\n", "a-b isolated1", "size line"),
        ("#5 9\n" + PAW_ROWS, PAW, ""),
        ('"00";0\n0;1.0\n', "0-00 0-1", ""),
        ("007 7\n7 08\n", "007-7 08-7", ""),
        ("3 2\n0101 0110\n0110 0001\n", "0001-0110 0101-0110", "size line"),
        ("01,02\n03,\n02,04\n", "01-02 02-04 03", "no second end"),
        (f"{0:024b} {5:024b}\n", f"{0:024b}-{5:024b}", ""),
        ("01 02 03\n02 01\n03 01\n", "01-02 01-03", "adjacency lists"),
        ("X,Y\n2,8\n7,1\n", "1-7 2-8", "coordinates"),
        ("town,x,y\na,2,8\nb,7,1\nc,5,5\n", "2-a 5-c 7-b", "coordinates"),
        ("pos_x pos_y\n2 8\n7 1\n", "1-7 2-8", "coordinates"),
        ("0 1 2 3\n" + SQUARE, "0-1 0-2 1-2 2-3", ""),
        ("4\n2 1 4 3\n" + SQUARE, "1-2 1-4 2-4 3-4", "not weights"),
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "1-2 2-3", ""),
        ("1 2\n2 x\nx y\ny 1\n", "1-2 1-y 2-x x-y", ""),
        ("10 20 30 45\n" + SQUARE, "10-20 10-30 20-30 30-45", "not weights"),
        ("4\n0 1\n1 2\n2 3\n3 0\n", "0-1 0-3 1-2 2-3", ""),
        (",é,b\né,0,1\nb,1,0\n".encode("cp1252"), "b-é", "not UTF-8"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_read(text, graph, said):
    read = parse(text)
    assert described(read) == graph
    assert said in "; ".join(read.notices)


@pytest.mark.parametrize("words", ["n e", "N M", "g", "graph", "size", "t #"])
@pytest.mark.parametrize("tag", "eap")
def test_a_size_line_with_other_words(words, tag):
    edges = random_edges(9, 0.3, len(words))
    rows = "".join(f"{tag} {u + 1} {v + 1}\n" for u, v in edges)
    graph = parse(f"{words} 11 {len(edges)}\n{rows}")
    assert (graph.n, graph.edges().tolist()) == (11, [*map(list, edges)])
    assert graph.notices == ["took the first line for a size line, as if it began 'p edge'"]


def test_a_weight_or_an_edge_is_no_size_line_with_other_words():
    assert described(parse("n 3 2\ne 1 2\ne 2 3\n")) == "1-2 2-3"
    assert described(parse("a 3 2\ne 1 2\ne 1 3\n")) == "1-2 1-3 2-3"
    assert described(parse("n e 3 2\np 1 2\np 2 3\n", columns=(2, 3))) == "1-2 2-3"


@pytest.mark.parametrize("name", ["cat", "Chimp", "C.elegans", "c1"])
def test_a_count_above_a_name_with_c_is_no_binary_dimacs(name):
    phylip = f"3\n{name}\nx 0.5\ny 0.1 0.7\n"
    assert described(parse(phylip, min_value=0.3)) == f"{name}-x x-y"
    assert described(parse(f"3\n{name} x\nx y\n")) == f"{name}-x x-y"


def test_isolated_vertices_as_pandas_writes_them():
    text = ",source,target\n0,19,32.0\n1,24,\n2,65,\n3,96,20.0\n4,19,20.0\n"
    assert described(parse(text)) == "19-20 19-32 20-96 24 65"


def test_the_advice_for_an_isolated_vertex_in_the_first_row():
    text = "28,\n41,52\n41,63\n52,63\n"
    with pytest.raises(mcpls.InputError, match="isolated vertex, say --no-header"):
        parse(text)
    assert described(parse(text, header=False)) == "41-52 41-63 52-63 28"


def test_the_last_rows_of_a_long_table_count():
    assert {7, 9999} <= set(parse(PATH.replace(" ", ",") + "9999,\n").labels.tolist())
    assert {"7", "007"} <= set(parse(PATH + "007 1\n").labels)
    for row in ("7 3 9 4 1\n", "7.0 3 9 4 1\n"):
        with pytest.raises(mcpls.InputError, match=r"line 301: .*unlike"):
            parse(PATH + row)


def triangle(n, edges, diagonal, is_lower, has_labels, chance):
    """Return kinship values as text. `diagonal` gives that cell, or is None."""
    values = {pair: chance.uniform(-0.05, 0.05) for pair in combinations(range(n), 2)}
    values |= {pair: chance.uniform(0.1, 0.3) for pair in edges}
    lines = [str(n)] if has_labels else []
    for u in range(n):
        others = range(u) if is_lower else range(u + 1, n)
        cells = [f"{values[min(u, v), max(u, v)]:.4f}" for v in others]
        if diagonal:
            cells.insert(len(cells) if is_lower else 0, diagonal())
        if has_labels:
            cells.insert(0, f"P{u}")
        lines.append("\t".join(cells))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("n", [9, 210])
@pytest.mark.parametrize("is_lower", [True, False])
@pytest.mark.parametrize("has_labels", [True, False])
def test_triangles(n, is_lower, has_labels):
    chance, edges = random.Random(n), random_edges(n, 0.3, 1)
    diagonals = [None, lambda: "0.5", lambda: "0", lambda: f"{chance.uniform(0.9, 1.1):.3f}"]
    for diagonal in diagonals[: 4 if n < 100 else 1]:
        graph = parse(triangle(n, edges, diagonal, is_lower, has_labels, chance), min_value=0.0884)
        assert (graph.n, graph.edges().tolist()) == (n, [*map(list, edges)])
        assert graph.labels[0] == ("P0" if has_labels else 1)


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("0\n1 0\n1 1 0\n0 0 1 0\n", PAW),
        ("5\n1\n1 1\n0 0 1\n0 0 0 0\n", PAW + " 5"),
        ("5\n7\n4 6\n0 0 9\n3 0 0 0\n", "1-2 1-3 1-5 2-3 3-4"),
        ("a b c d\n0 1 1 0\n0 1 0\n0 1\n0\n", "a-b a-c b-c c-d"),
        ("  a b c\nb 0.5\nc 0.5 0.5\nd 0 0 0.5\n", "a-b a-c b-c c-d"),
        ("4\na\nb 0.5\nc 0 0.5\nd 0 0 0.5\n", "a-b b-c c-d"),
        ("0.7,,\n0.5,0.2,\n0,0,0.1\n", PAW),
    ],
)
def test_what_tells_the_side_of_a_triangle(text, graph):
    assert described(parse(text)) == graph


# Each file, a part of its refusal, and the graph that it stands for.
REFUSED = [
    ("0 1 0 2 1 2 2 3 label 1 0 1 0\n", "row of its own", "0-1 0-2 1-2 2-3"),
    ("1 2 0.5 1 3 0.5 2 3 0.5 3 4 0.5\n", "row of its own", PAW),
    ("3 3\n1 2 1 3 2 3\n", "row of its own", "1-2 1-3 2-3"),
    ("4 4\n9 8 7 6\n" + PAW_ROWS, "line 1: 4 weights", PAW),
    ("3 2\n9 8 7\n1 2\n2 3\n", "3 weights", "1-2 2-3"),
    ("4 4\n1 9\n2 8\n3 7\n4 6\n" + PAW_ROWS, "4 weights", PAW),
    ("4 4\n" + PAW_ROWS + "1 9\n2 8\n3 7\n4 6\n", "4 weights", PAW),
    ("1 2\n3 4\n5 6\n9 8 7 16 15 14\n", "line 4: .*unlike", "1-2 3-4 5-6"),
    ("4\n40 71 63 99\n" + SQUARE, "line 2: .*weights", PAW),
    ("40 71 63 99\n" + SQUARE, "line 1: .*weights", PAW),
    ("5 5 3 2\n" + SQUARE, "line 1: .*weights", PAW),
    (SQUARE + "40 71 63 99\n", "matrix", PAW),
    ("0 3 1 2 label 1 0 0 0\n", "row of its own", "0-3 1-2"),
    ("n e 4 9\np 1 2\np 1 3\np 2 3\np 3 4\n", "--columns 2,3", PAW),
    ("1,ann,bo\n2,bo,cy\n3,cy,di\n", "--columns 2,3", "ann-bo bo-cy cy-di"),
    ("a,b,c\nb,c\nc,d\ne,a,d\n", "--format adjlist", "a-b a-c a-e b-c c-d d-e"),
    ("1 2 2 3\n2 2 1 3\n3 3 1 2 4\n4 1 3\n", "number of those", PAW),
    ("4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n1 0\n", "line 6: more lines", None),
    ("5\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n", "--allow-truncated", "0-1 0-2 1-2 2-3 4"),
    ("1 a\n2 b\n3 c\n#\n1 2\n", "TGF", "1-2 3"),
    ("1 1 2 3\n2 3 3 4\n", "transpose", PAW),
    ("(0, 1) (1, 1)\n(1, 1) (1, 0)\n", "no whole name", None),
    (",a,b,c,Sum\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nSum,2,1,1,4\n", "sums", "a-b a-c"),
    ("0.5\n0.1 0.2\n0.3 0 0.1\n0.2 0.1\n", "no whole number", None),
    ("7\n0.5\n0.1 0.2\n0.3 0 0.1\n", "do not fit", None),
    (",a,b,c,note\na,0,1,1,ok\nb,1,0,0,ok\nc,1,0,0,ok\n", "labelled matrix", "a-b a-c"),
    ("lat,lon\n48,11\n52,13\n", "coordinates", None),
    ("name,Latitude,Longitude\nBern,47,7\nRome,42,12\nOslo,60,11\n", "coordinates", None),
    ("id,x,y\n1,4,7\n2,5,3\n3,9,9\n", "table of vertices", None),
    ("Run 7\n" + PAW_ROWS, "--header", PAW),
    ("a,b\nb,c\nSaved on Monday,\n", "line 3: .*no edge", "a-b b-c"),
    ("1,2\n2,3\n5,", "half a line", "1-2 2-3"),
]
ADVICE = re.compile(r"--(format [a-z-]+|columns \d+,\d+|no-header|header|allow-truncated)")


@pytest.mark.parametrize(("text", "cause", "graph"), REFUSED, ids=lambda value: str(value)[:20])
def test_advice_gives_the_right_graph_or_another_refusal(text, cause, graph):
    with pytest.raises(mcpls.InputError, match=cause) as refusal:
        parse(text)
    for advice in ADVICE.findall(str(refusal.value)):
        name, _, value = advice.partition(" ")
        options = {
            "format": {"format": value},
            "columns": {"columns": tuple(value.split(","))},
            "header": {"header": True},
            "no-header": {"header": False},
            "allow-truncated": {"allow_truncated": True},
        }[name]
        try:
            assert described(parse(text, **options)) == graph, advice
        except mcpls.InputError as error:
            assert str(error) != str(refusal.value), advice


def test_rows_of_weights_behind_many_edges_are_refused():
    weights = "".join(f"{v} {v % 7 + 1}\n" for v in range(1, 302))
    with pytest.raises(mcpls.InputError, match="301 weights"):
        parse(f"301 300\n{PATH}{weights}")


def test_an_empty_first_column_leaves_the_diagonal_in_doubt():
    text = ",0.3,0,0.1,0\n,,0.3,0,0\n,,,0.3,0.2\n,,,,0.3\n"
    with pytest.raises(mcpls.InputError, match="strict-triangle"):
        parse(text)
    assert described(parse(text, format="strict-triangle")) == "1-2 1-4 2-3 3-4 3-5 4-5"


def test_a_doubtful_diagonal_is_settled_either_way():
    text = "1\n0 1\n1 0 1\n0 0 0 1\n"
    with pytest.raises(mcpls.InputError, match=r"--format triangle.*--format strict-triangle"):
        parse(text)
    assert described(parse(text, format="triangle")) == "1-3 2 4"
    assert described(parse(text, format="strict-triangle")) == "1-2 1-4 2-3 3-4 4-5"


def test_zeros_that_may_be_chance_are_no_proof_of_a_diagonal():
    text = "0\n1 0\n0 0 0\n0 1 0 0\n"
    with pytest.raises(mcpls.InputError, match="could be the diagonal"):
        parse(text)
    assert described(parse(text, format="triangle")) == "1-2 2-4 3"
    assert described(parse(text, format="strict-triangle")) == "1-3 2-5 4"
    with pytest.raises(mcpls.InputError, match=r"triangle.* or adjacency lists"):
        parse("0\n0 0\n1 1 0\n")


@pytest.mark.parametrize(
    "text",
    [
        "10\n20 1\n30 1 0\n40 0 1 1\n",
        "4\n10\n20 1\n30 1 0\n40 0 1 1\n",
        "4\n10 0\n20 1 0\n30 1 0 0\n40 0 1 1 0\n",
        "10 20 30 40\n1 1 0\n0 1\n1\n",
        "10 1 1 0\n20 0 1\n30 1\n40\n",
    ],
)
def test_whole_numbers_that_may_label_a_triangle_are_refused(text):
    with pytest.raises(mcpls.InputError, match=r"labels or values.*--no-header.*a letter"):
        parse(text)
    assert described(parse(re.sub(r"(\d0)", r"v\1", text))) == "v10-v20 v10-v30 v20-v40 v30-v40"


def test_whole_numbers_are_values_of_a_triangle_if_told_or_beside_a_diagonal():
    assert described(parse("5\n7 3\n2 1 9\n8 1 1 2\n", header=False, min_value=8)) == "1-5 3-4 2"
    assert described(parse("0\n5 0\n7 3 0\n2 1 9 0\n", min_value=7)) == "1-3 3-4 2"


def weighed(cli, graph, table, status=0):
    """Run `solve` for an independent set on files with these texts of a graph and its weights."""
    Path("g").write_text(graph)
    Path("w").write_text(table, encoding="utf-8")
    return cli("solve", "g", "--weights", "w", "-p", "mis", "--json", status=status)


@pytest.mark.parametrize(
    ("graph", "table", "vertices"),
    [
        ("a,b\n", "id,weight\nc,1\na,2\nb,1\n", ["a", "c"]),
        ("5 9\n", "9,1\n5,2\n3,1\n", [3, 5]),
        ("7 9\n", "007,1\n7,2\n9,1\n", ["7", "007"]),
        ("# Nodes: 3\na b\n", "a,2\nb,1\nc,1\n", ["a", "c"]),
        ("a,b\n", "Scores of 2020\n\nname,weight\na,2\n#old,5\nb,1\nc,1\n", ["a", "c"]),
        ("1 2\n", "Weights of the vertices\n1 2\n2 1\n3 1\n", [1, 3]),
        ("1 2\n", "\uff11,\uff12\uff0e\uff15\n\uff12,\uff11\n\uff13,\uff11\n", [1, 3]),
    ],
)
def test_ids_that_only_the_weights_have_are_isolated_vertices(cli, graph, table, vertices):
    answer = json.loads(weighed(cli, graph, table).stdout)
    assert (answer["n"], answer["vertices"]) == (3, vertices)
    assert "1 isolated vertex that only the weights name" in "; ".join(answer["notices"])


@pytest.mark.parametrize(
    ("graph", "table", "cause"),
    [
        ("p edge 2 1\ne 1 2\n", "1,1\n2,1\n3,1\n", "line 3: '3' is no vertex"),
        ("a,b\n", "a,1\nb,1\nc,1\nTotal,2\n", "line 4: 'Total' is no vertex"),
        ("1 2\n", "1,1\n2,1\nmean,1\n", "line 3: 'mean' is no vertex"),
        ("a,b\n", "A,1\nb,1\n", "without a weight for vertex a"),
    ],
)
def test_what_the_weights_may_not_add(cli, graph, table, cause):
    assert cause in weighed(cli, graph, table, status=2).stderr


@pytest.mark.parametrize(
    ("solution", "problem", "said", "status"),
    [
        ("3\n1,2,3\n", "mcp", "size 3, maximal", 0),
        ("3\n1\n2\n3\n", "mcp", "size 3, maximal", 0),
        ("2\n3\n4\n", "mcp", "size 2, maximal", 0),
        ("2\n1\n3\n", "mvc", "size 2, minimal", 0),
        ("2\n1 0 0 1\n", "mis", "size 2, maximal", 0),
        ("2\n1\n3\n", "mcp", "size 3, maximal", 0),
        ("1\n4\n", "mcp", "1 and 4 are not adjacent", 1),
    ],
)
def test_verify_takes_a_first_line_for_the_size(cli, solution, problem, said, status):
    Path("g").write_text(DIMACS_PAW)
    assert said in cli("verify", "g", "-", "-p", problem, stdin=solution, status=status).stdout


def test_a_name_that_the_output_cannot_encode_is_escaped(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-m", "mcpls", "solve", "-"]
    done = subprocess.run(command, input="\u674e,b\n".encode(), capture_output=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    assert rb"\u674e" in done.stdout


@needs_shared
def test_the_shared_reports(cli, monkeypatch):
    monkeypatch.chdir(REPORTS)
    for row in read_csv("expected.csv"):
        arguments = [row["file"], *shlex.split(row["flags"])]
        if row["may_refuse"] == "notice":
            assert "coordinates" in cli("solve", *arguments).stderr
            continue
        if row["may_refuse"] == "yes" and row["file"] != "oddsizeline-a.txt":
            advice = ADVICE.search(cli("solve", *arguments, status=2).stderr)
            if not advice:
                continue
            arguments += advice[0].split()
        graph = parse(cli("convert", *arguments, "-", "--to", "dimacs").stdout)
        sizes = [mcpls.solve(graph, problem, "exact").size for problem in ("mcp", "mis")]
        expected = [int(row[key]) for key in ("n", "m", "clique", "mis")]
        assert [graph.n, len(edge_set(graph)), *sizes] == expected, row["file"]
    verdict = cli("verify", "countsolution-a.clq", "countsolution-a.sol", "-p", "mvc").stdout
    assert verdict == "valid vertex cover of size 5, minimal\n"
