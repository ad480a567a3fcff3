import bz2
import gzip
import itertools
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcpls
from mcpls.io.files import formats
from tests.helpers import SHARED, edge_set, graph_of, graphs, needs_shared, parse

# A triangle with a tail; where the format can say so, vertex 5 is isolated.
EDGES = {frozenset(edge) for edge in [(1, 2), (1, 3), (2, 3), (3, 4)]}
SAMPLES = {
    "dimacs": (5, "c caf\xe9\np edge 5 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"),
    "counted twice": (5, "p col 5 8\nn 1 7\ne 1 2 9\ne 1 3\n\ne 2 3\ne 3 4\nthe end, at last\n"),
    "no size": (4, "e 1 2\ne 1 3\ne 2 3\ne 3 4\n"),
    "commented size": (5, "c p edge 5 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"),
    "pace": (5, "p td 5 4\n1 2\n1 3\nc note\n2 3\n3 4\n"),
    "metis": (5, "% note\n5 4\n2 3\n1 3\n1 2 4\n3\n\n"),
    "weighted metis": (5, "5 4 11\n9 2 7 3 7\n9 1 7 3 7\n9 1 7 2 7 4 7\n9 3 7\n9\n"),
    "mtx": (
        5,
        "%%MatrixMarket matrix coordinate real general\n5 5 4\n2 1 .5\n3 1 1\n3 2 1\n4 3 -1\n",
    ),
    "mtx, commented size": (
        5,
        "%MatrixMarket matrix coordinate pattern\n% 5 5 4\n2 1\n3 1\n3 2\n4 3\n",
    ),
    "mtx, no banner": (5, "5 5 4\n2 1\n3 1\n3 2\n4 3\n"),
    "edges": (4, "# note\n1\t2\n1\t3\n2\t3\n3\t4\n"),
    "csv": (4, 'source,target,weight\n1,2,0.5\n"1","3",1\n2,3,1\n3,4,x\n'),
    "semicolons": (4, "My graph\n\nfrom;to\n1;2\n1;3\n2;3\n3;4\n;\n"),
    "pandas": (4, ",source,target\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n"),
    "columns in another order": (4, "weight;Target;Source\n0,5;1;2\n1;1;3\n1;2;3\n1;3;4\n"),
    "floats": (4, "1.0e+00 2.0e+00\n1.0 3.0\n2 3\n3 4\n"),
}
SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without bom": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "upper": lambda text: text.upper().encode(),
    "indented": lambda text: text.replace("\n", " \n\t").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_format_however_saved(saving):
    for name, (n, text) in SAMPLES.items():
        graph = parse(SAVINGS[saving](text))
        assert (graph.n, edge_set(graph)) == (n, EDGES), name


@given(
    graphs(st.integers(1, 140)),
    st.sampled_from(["dimacs", "dimacs-binary", "pace", "mtx", "metis"]),
)
def test_what_is_written_reads_back(tmp_path_factory, graph, format):
    path = tmp_path_factory.getbasetemp() / "written"
    formats.write(graph_of(*graph), path, format, "a comment")
    read = mcpls.read(path)
    assert (read.n, read.edges().tolist(), read.notices) == (graph[0], [*map(list, graph[1])], [])


@pytest.mark.parametrize(
    ("text", "clique"),
    [
        ("p edge 4 4\ne 0 1\ne 0 3\ne 1 3\ne 2 3\n", [0, 1, 3]),
        ("10 7\n7 900000000000\n10 900000000000\n3 7\n", [7, 10, 900000000000]),
        ("Source,Target\nNew York,Bern\nBern,7\n7,New York\nRome,7\n", ["New York", "Bern", "7"]),
        ("u v\nv w\nw u\n", ["u", "v", "w"]),
        ("o p 1\np q 3\nq o 2\n", ["o", "p", "q"]),
        ("a b\nb c\nc a\nc e\n", ["a", "b", "c"]),
        ("p edge 3 4\ne 1 1\ne 2 3\ne 3 2\ne 2 2\n", [2, 3]),
    ],
)
def test_answers_use_the_files_ids(text, clique):
    assert mcpls.solve(parse(text)).vertices == clique


@pytest.mark.parametrize("file", ["g1.5.xlsx", "g1.5.PAJ", "g1.5.clq.gz"])
def test_a_graph_is_named_without_its_suffix(file):
    assert parse("1 2\n", file).name == "g1.5"


def test_many_huge_ids():
    ids = [7 * 10**12 + 1009 * i for i in range(50_000)]
    graph = parse("".join(f"{v} {u}\n" for u, v in itertools.pairwise(ids)))
    assert edge_set(graph) == {frozenset(pair) for pair in itertools.pairwise(ids)}


def test_loops_and_repeats_get_notices():
    graph = parse("p edge 3 4\ne 1 1\ne 2 3\ne 3 2\ne 2 3\n")
    assert graph.notices == ["ignored 2 repeated edges", "ignored 1 loop"]


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        ("", 1, "empty"),
        ("<!DOCTYPE html><html>Not found</html>", 1, "download"),
        ("p edge 3 1\ne 1 4\n", 2, "vertex 4 is out of range"),
        ("p edge 3 3\r\ne 1 3\r\ne 2 3\r\ne 0 1\r\n", 4, "vertex 0 is out of range"),
        ("p edge 3 1\ne 1 -2\n", 2, "negative"),
        ("p edge 3 1\ne 1 18446744073709551618\n", 2, "too large"),
        ("p edge 3 2\ne 1 2\ne 2", 3, "half a line"),
        ("p edge 3 2\ne 1 2\nwhat is this\ne 2 3\n", 3, "no edge"),
        ("p edge 9 5\ne 1 2\ne 2 3\ne 3 4\n", 4, "cut short"),
        ("p edge 3\n", 1, "should read"),
        ("p edge 99999999999 1\ne 1 2\n", 1, "limit"),
        ("1 2\n2 3\n3 x\n4 5\n", 3, "among numeric ids"),
        ("1 2\n2 3.5\n", 2, "no whole number"),
        ('1,2\n3,"1,400"\n', 2, "among numeric ids"),
        ("1;2\n1 400;3\n", 2, "among numeric ids"),
        ("a b\nc\n", 2, "two ids"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", 2, "not square"),
        (b"12\np edge 20 1\n\x00\x80", 2, "cut short"),
        (b"1 2\n\x01\x02", 2, "binary"),
    ],
)
def test_errors_name_file_line_and_cause(data, line, cause):
    with pytest.raises(mcpls.InputError, match=f"^bad, line {line}: .*{cause}"):
        parse(data, "bad")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("6 9\n2 3 4 5\n1 3 9\n1 2\n", "line 3: vertex 9 is out of range"),
        ("6 9\n2 3 4 5\n1 3 6\n1 2\n", "line 4: .*cut short"),
        ("5 4\n2 3\n3 4\n4 5\n1 2\n", "--format edges"),
    ],
)
def test_the_suffix_of_metis_makes_its_faults_errors(text, cause):
    with pytest.raises(mcpls.InputError, match=cause):
        parse(text, "bad.graph")


@pytest.mark.parametrize("packing", ["gzip", "bzip2", "xz"])
def test_a_cut_archive(packing):
    with pytest.raises(mcpls.InputError, match=f"{packing} archive is cut short"):
        parse(SAVINGS[packing](SAMPLES["dimacs"][1])[:-9])


def test_going_on_with_a_cut_file():
    graph = parse("p edge 9 5\ne 1 2\ne 2 3\ne 3", allow_truncated=True)
    assert (graph.n, graph.m, len(graph.notices)) == (9, 2, 2)


def test_refuses_what_does_not_fit_in_memory(monkeypatch):
    monkeypatch.setattr("mcpls.support.machine.available_memory", lambda: 10**9)
    with pytest.raises(mcpls.InputError, match=r"line 1: .* of memory"):
        parse("p edge 2000000000 1\ne 1 2\n")


def test_the_format_can_be_forced():
    assert parse("2 1\n2\n1\n").m == 1
    assert parse("2 1\n2 3\n1 3\n", format="edges").m == 3


@needs_shared
@pytest.mark.parametrize(
    ("file", "n", "m", "clique_number"),
    [
        ("wap05.col", 905, 43081, 50),
        ("myciel5g.col", 47, 236, 2),
        ("qwhopt.order5.holes10.1.col", 25, 100, 5),
        ("p_hat300-1.clq", 300, 10933, 8),
        ("brock200_2.clq", 200, 9876, 12),
        ("frb30-15-1.clq", 450, 83198, 30),
        ("queen5_5.col.b", 25, 160, 5),
        ("chesapeake.mtx", 39, 170, 5),
        ("soc-wiki-Vote.mtx", 889, 2914, 7),
        ("karate.graph", 34, 78, 5),
        ("lesmis.graph", 77, 254, 10),
        ("soc-hamsterster.edges", 2426, 16630, 25),
    ],
)
def test_real_dialects_by_content_alone(file, n, m, clique_number):
    graph = parse((SHARED / "dialects" / file).read_bytes())
    found = mcpls.solve(graph, time_limit=60, weights=False)
    assert (graph.n, graph.m, found.size, found.optimal) == (n, m, clique_number, True)
