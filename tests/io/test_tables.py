import io
import itertools
import math
import tarfile
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcpls
from mcpls.io.files.source import Source
from mcpls.io.files.values import read_cells
from mcpls.io.options import ReadOptions
from tests.helpers import edge_set, parse
from tests.io.corpus import edge_lists

KINSHIP = (
    "#FID1 IID1 FID2 IID2 NSNP KINSHIP\nf1 a f1 b 900 0.25\nf1 a f2 c 910 0.01\nf1 b f2 c 905 .09\n"
)
CORRELATIONS = ",a,b,c\na,1,0.3,-0.8\nb,0.3,1,0.1\nc,-0.8,0.1,1\n"
MELTED = "".join(f"{u},{v},{int(abs(u - v) == 1)}\n" for u in range(4) for v in range(4))
PAIRS = "who,whom,knows\na,b,True\na,c,False\na,d,False\nb,c,True\nb,d,False\nc,d,False\n"
CONTACTS = [f"{900 + 20 * (i // 3)} {1 + i % 7} {1 + (i + 1) % 7}\n" for i in range(30)]
RING = "1-2 1-7 2-3 3-4 4-5 5-6 6-7"


def described(graph):
    """Return a graph as text: its edges as `a-b`, then its isolated vertices."""
    edges = sorted("-".join(sorted(map(str, edge))) for edge in edge_set(graph))
    ends = set().union(*edge_set(graph))
    return " ".join(edges + [str(label) for label in graph.labels if label not in ends])


def test_headerless_rows_of_numbers_stay_edge_lists():
    for text, edges in edge_lists(1500):
        graph = parse(text)
        assert edge_set(graph) == set(map(frozenset, edges)), text
        assert graph.n == len(set(itertools.chain(*edges))), text


@pytest.mark.parametrize(
    ("text", "graph", "said"),
    [
        ("1 2 3\n2 3 1\n3 1 2\n", "1-2 1-3 2-3", "ignored weights"),
        ("1 2 3 4\n2 3 4 5\n3 4 5 6\n4 5 6 7\n", "1-2 2-3 3-4 4-5", "ignored weights"),
        ("1 2 7\n2 3\n3 4 9\n", "1-2 2-3 3-4", "ignored weights"),
        ("1 2 5\n1 3 0\n1 4 2\n2 3 1\n2 4 1\n3 4 7\n", "1-2 1-3 1-4 2-3 2-4 3-4", "every pair"),
        ("".join(CONTACTS[:6]), "1-900 2-900 3-900 4-920 5-920 6-920", "--columns 2,3"),
        ("t i j\n" + "".join(CONTACTS), RING, "'i' and 'j'"),
        ("0 3 map ID\n1 2 0.5\n2 3 0.5\n", "0-3 1-2 2-3", "--header"),
        (",a,b,all\na,0,1,0\nb,1,0,1\nall,0,1,0\n", "a-b all-b", ""),
        ("cat,dog\na,b\nb,c\n", "a-b b-c cat-dog", "--header"),
        ("0,1\n5,6\n6,7\n", "0-1 5-6 6-7", "--header"),
        ("3 2\n1 2\n2 3\n", "1-2 2-3", "--header"),
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4", "--header"),
        ("Gene A,Gene B\na,b\n", "a-b", "header"),
        ("who,whom,times\na,b,1\nb,c,2\n", "a-b b-c", "header"),
        ("from_id;to_id\n1;2\n", "1-2", "header"),
        ("Experiment 7\nsource target\n1 2\n", "1-2", "header"),
        ("4 2\n1 2 0.5\n2 3 0.5\n", "1-2 2-3 4", "size line"),
        ("5\n1 2\n2 3\n", "1-2 2-3 4 5", "isolated"),
        ("# Nodes: 4 Edges: 2\n10 20\n20 30\n", "10-20 20-30 31", "numbered from 31"),
        ("# 3 nodes, 1 edges\na b\n", "a-b isolated1", "named from 'isolated1'"),
        ("# cut from a graph with 9 nodes\n1 2\n", "1-2", ""),
        ("% sym unweighted\n% 1 3 3\n1 3\n", "1-3 2", ""),
        ("% bip unweighted\n1 1\n2 1\n", "1-3 2-3", "bipartite"),
        ("\uff11,\uff12\n2,\uff13\n", "1-2 2-3", ""),
        ("a\uff11 b\nb a1\n", "a1-b a\uff11-b", ""),
        ("Ann bob\nann bob\n", "Ann-bob ann-bob", "differ only in case"),
        ('1,2,"see\n3,4 below"\n2,5,\n', "1-2 2-5", ""),
        ("#a #b\n#b #c\n", "#a-#b #b-#c", "not a comment"),
        ("a b\n#b c\nc a\nb d\n", "a-b a-c b-d", ""),
        ("from,to\na,b\n#x,a\n", "#x-a a-b", "not a comment"),
        ("New York|Bern\nBern|Rome\n", "Bern-New York Bern-Rome", ""),
        ("a b 0,5\nb c 1,5\n", "a-b b-c", ""),
        ("1 2\n2 3\nTotal 2\n", "1-2 2-3", "ignored the text"),
        ("a -> b\nb -> c\n", "a-b b-c", "SIF"),
        ("a\tbinds to\tb\tc\nb\tinhibits\tc\nc\tinhibits\te\nd\n", "a-b a-c b-c c-e d", "SIF"),
        ("a: b, c\nb: c\nd:\n", "a-b a-c b-c d", "adjacency lists"),
        ('node,neighbors\na,"b c"\nb,a\nc,a\n', "a-b a-c", "adjacency lists"),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "1-2 1-4 2-3 3-4", "adjacency lists"),
        ("3\n011\n100\n100\n", "1-2 1-3", "matrix"),
        ("4\n0 1 1 0\n1 0 0 0\n1 0 0 0\n0 0 0 0\n", "1-2 1-3 4", "matrix"),
        ("0 1 0\n0 0 1\n0 0 0\n", "1-2 2-3", "not symmetric"),
        (",c,a,b\na,1,0,0\nb,0,0,0\nc,0,1,0\n", "a-c b", ""),
        (",a,b,c\na,,1,\nb,1,,\nc,,,\n", "a-b c", ""),
        ("NA,1,0\n1,NA,0\n0,0,NA\n", "1-2 3", "matrix"),
        ("0,1,0,\n1,0,0,\n0,0,0,\n", "1-2 3", "matrix"),
        ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 1 0 0\n"3" 0 0 0\n', "1-2 3", ""),
        ("5 5 1\n2 1\n1 1 3 1 4 1\n2 1 4 1\n2 1 3 1 5 1\n4 1\n", "1-2 2-3 2-4 3-4 4-5", "weights"),
        ("3 1 10 0\n7 2\n7 1\n7\n", "1-2 3", "weights"),
        ("p edge 2 1\nx MINLENGTH 0\nd 2 L2\nv -0.3 0.2\nv .5 1\ne 1 2\n", "1-2", "ignored"),
        (
            "%%MatrixMarket matrix coordinate complex general\n3 3 2\n1 2 0 1\n2 3 0 0\n",
            "1-2 3",
            "zero",
        ),
        ('*Vertices 4\n1 "a b"\n*Arcs\n1 2\n*Edgeslist\n3 1 2\n', "2-3 2-a b 3-a b 4", ""),
        ("*Vertices 2\n1 x\n2 x\n*Matrix\n0 0.5\n0 0\n", "1-2", "repeated"),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
            "a-b",
            "",
        ),
        (
            "graph [ node [id 1] node [id 2] edge [source 1 target 2] edge [source 2 target 1] ]",
            "1-2",
            "",
        ),
    ],
)
def test_what_is_read(text, graph, said):
    read = parse(text)
    assert described(read) == graph
    assert said in "; ".join(read.notices)


@pytest.mark.parametrize(
    ("text", "cause", "options", "graph"),
    [
        (CORRELATIONS, "--min-value", {"min_value": 0.3}, "a-b c"),
        (CORRELATIONS, "no zero", {"max_value": 0.1}, "a-c b-c"),
        ("1 NA .5\nNA 1 0\n.5 0 1\n", "line 1: .*missing", {"min_value": 0.5}, "1-3 2"),
        (MELTED, "every pair", {"min_value": 1}, "0-1 1-2 2-3"),
        (PAIRS, "every pair", {"min_value": 1}, "a-b b-c d"),
        ("".join(CONTACTS), "a time.*--columns 2,3", {"columns": (2, 3)}, RING),
        ("Id,Label\n1,a\n2,b\n3,c\n", "table of vertices", {"format": "edges"}, "1-a 2-b 3-c"),
        ("1 1 2\n2 1 1\n3 1 4\n4 1 3\n", "number of those", {"format": "edges"}, "1-2 1-3 1-4"),
        (KINSHIP, "FID1,FID2, IID1,IID2", {"columns": ("IID1", "IID2")}, "a-b a-c b-c"),
        (KINSHIP, "--columns", {"columns": (2, 4, "kinship"), "min_value": 0.09}, "a-b b-c"),
        ("1,a,b\n2,b,c\n3,c,d\n", "--columns 2,3", {"columns": (2, 3)}, "a-b b-c c-d"),
        ("weight,a,b\n3,1,2\n3,2,4\n", "--columns 2,3", {"columns": (2, 3)}, "1-2 2-4"),
        ("u v\n1 5 6\n2 6 7\n", "row name", {"columns": ("u", "v")}, "5-6 6-7"),
        ("a b\nb c\n#x a\n", "line 3: .*--format names", {"format": "names"}, "#x-a a-b b-c"),
        ("Run 7\n1 2\n2 3\n3 4\n", "--header", {"header": True}, "1-2 2-3 3-4"),
        ("1 2 3\n2 3 4\n3 4\n", "--format adjlist", {"format": "adjlist"}, "1-2 1-3 2-3 2-4 3-4"),
        ("a b c\nb d\n", "--format adjlist", {"format": "adjlist"}, "a-b a-c b-d"),
        ("0 0 2\n0 0 3\n1 4 0\n", "--format matrix", {"format": "matrix"}, "1-3 2-3"),
        ("3 0\n", "--format metis", {"format": "edges"}, "0-3"),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(text, cause, options, graph):
    with pytest.raises(mcpls.InputError, match=cause):
        parse(text)
    assert described(parse(text, **options)) == graph


@pytest.mark.parametrize("allow_truncated", [False, True])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2\n2,3\nn/a,4\n", "line 3: 'n/a'"),
        ("NaN 2\n2 NaN\n3 NaN\n3 4\n", "line 1: 'NaN'"),
        ("1;2\n#REF!;3\n3;4\n", "line 2: '#REF!'"),
        ("a,b\nb,#N/A\n", "line 2: '#N/A'"),
        ("1,2,0.5\n1,,7\n", "line 2: a cell is empty"),
        ("1\t2\t5\n\t3\t7\n2\t3\t1\n", "line 2: a cell is empty"),
        (",source,target\n0,1.0,2.0\n1,nan,3.0\n", "line 3: 'nan'"),
        ("1,2\n2,3\nann,bob\n", "line 3: .*no edge"),
        ("p edge 3 2\ne 1 2\nedge 2 3\n", "line 3: .*no edge"),
        ("p edge 3 2\n(1, 2)\n(2, 3)\n", "line 2: .*no edge"),
        ("p edge 3 2\nd 1 2\nd 2 3\n", "no line below"),
        ("p hs 4 2\n1 2 3\n3 4\n", "hypergraph"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "not square"),
        ("0,1,1,0\n1,0,1\n1,1,0,0\n0,0,0,0\n", "not square"),
        (",x,y,z\na,0,1,1\nb,0,0,1\nc,0,0,0\n", "'a' has no column"),
        ("%%MatrixMarket matrix coordinate real general\n30 40 5\n1 2 1\n", "not square"),
        ("%%MatrixMarket vector coordinate real general\n3 2\n1 1\n3 1\n", "vector"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n", "cut short|too short"),
        ("Bw\nBg\nBo\n", "3 graphs"),
        ("t # 0\nv 0 1\nv 1 1\ne 0 1 0\n", "gSpan"),
        ("<a:x> <a:knows> <a:y> .\n<a:y> <a:knows> <a:z> .\n", "RDF"),
        ("{0: [1, 2], 1: [0], 2: [0]}", "no whole name"),
        (",0,1,2,3\nfrom,a,a,b,c\nto,b,c,c,d\n", "transpose"),
        (",a,b,c,Sum\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nSum,2,1,1,4\n", "line 5: .*hold sums"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ('<!DOCTYPE g [<!ENTITY x SYSTEM "file:x">]><graphml>&x;</graphml>', "entity 'x'"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><gexf>&b;</gexf>', "entity 'a'"),
        ("<graphml>" + "<a>" * 5000, "nested too deeply"),
        ("graph [" + "a [" * 5000, "nested too deeply"),
        ('{"nodes":' + "[" * 100_000, "nested too deeply"),
        ("<graphml>\n<graph>\n</graphml>", "line 3: broken GraphML"),
        ("<graphml><graph/><graph/></graphml>", "2 graphs"),
        (
            '<graphml><graph><node id="a"><graph><node id="b"/></graph></node></graph></graphml>',
            "nested",
        ),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', "2, which is no node"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 2: '3'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_refused(text, cause, allow_truncated):
    with pytest.raises(mcpls.InputError, match=cause):
        parse(text, allow_truncated=allow_truncated)


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0.3\n2 3 0.7\n3 4 NA\n",
        "1 2 {'weight': 0.3}\n2 3 {'weight': 0.7}\n3 4 {}\n",
        "time;to;from;weight\n9;1;2;0,3\n9;2;3;0,7\n9;3;4;0\n",
        "p edge 4 3\ne 1 2 0.3\ne 2 3 0.7\ne 3 4 0\n",
        "4 2 1\n2 0.3\n1 0.3 3 0.7\n2 0.7\n\n",
        "%%MatrixMarket matrix coordinate real general\n4 4 1\n1 2 2.999999999999999889e-01\n",
        "*Vertices 4\n*Edges\n1 2 0.3\n2 3 0.7\n",
    ],
)
def test_a_closed_range_keeps_edges_and_all_vertices(text):
    assert described(parse(text, min_value=0.3, max_value=0.3)) == "1-2 3 4"


@pytest.mark.parametrize("text", ["1 2\n2 3\n", "p edge 2 1\ne 1 2\n", "Bw\n", "2 1\n2\n1\n"])
def test_a_range_needs_values(text):
    with pytest.raises(mcpls.InputError, match="no values"):
        parse(text, min_value=1)


@given(
    st.lists(st.floats(allow_nan=False), min_size=1, max_size=5),
    st.sampled_from(["%r", "%.18e", "%.3f", "%g", '"%.25f"']),
    st.sampled_from(", \t"),
)
def test_compiled_numbers_fall_on_the_side_of_a_limit_that_pythons_do(numbers, style, delimiter):
    cells = [style % number for number in numbers]
    expected = np.array([float(cell.strip('"')) for cell in cells])
    options = ReadOptions(min_value=expected[0], max_value=math.inf)
    source = Source("", delimiter.join(["label", *cells]).encode(), options)
    found = read_cells(source, np.zeros(1, np.int64), delimiter, 1, len(cells))
    assert found.counts[0] == len(cells) and np.allclose(found.values[0], expected, 1e-14, 0)
    assert (options.in_range(found.values[0]) == options.in_range(expected)).all()


def test_tables_longer_than_the_sample():
    n = 300
    ring = {frozenset((v, v % n + 1)) for v in range(1, n + 1)}
    matrix = "\n".join(
        ",".join("1" if {u, v} in ring else "0" for u in range(1, n + 1)) for v in range(1, n + 1)
    )
    lists = "".join(f"{v} {v % n + 1} {(v - 2) % n + 1}\n" for v in range(1, n + 1))
    late_list = "".join(f"{v} {v + 1}\n" for v in range(1, n - 1)) + f"{n} 1 {n - 1}\n{n - 1}\n"
    metis = f"{n} {n}\n" + "".join(line.partition(" ")[2] for line in lists.splitlines(True))
    for text in (matrix, lists, late_list, metis):
        assert edge_set(parse(text)) == ring
    for text, cause in [(matrix, "not square"), (metis, "cut short")]:
        with pytest.raises(mcpls.InputError, match=cause):
            parse("\n".join(text.splitlines()[:-20]))


def packed(kind, files):
    """Return a zip or tar archive of `files`, a dict from names to contents."""
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
    else:
        with tarfile.open(fileobj=stream, mode="w:bz2") as archive:
            for name, data in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_archives(kind, monkeypatch):
    konect = {"x/README.x": b"Read me", "x/meta.x": b"code: X", "x/out.x": b"% sym\n1 2\n"}
    assert described(parse(packed(kind, konect))) == "1-2"
    with pytest.raises(mcpls.InputError, match=r"x/out\.x, b\.clq"):
        parse(packed(kind, konect | {"b.clq": b"p edge 1 0\n"}))
    with pytest.raises(mcpls.InputError, match=r"graph/a\.txt, line 2"):
        parse(packed(kind, {"a.txt": b"1 2\n2 -3\n"}))
    with pytest.raises(mcpls.InputError, match="cut short"):
        parse(packed(kind, konect)[:-30])
    monkeypatch.setattr("mcpls.support.machine.available_memory", lambda: 10**7)
    with pytest.raises(mcpls.InputError, match="of memory"):
        parse(packed(kind, {"a.txt": bytes(20_000_000)}))


def npy_of(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def test_what_windows_and_macos_add_to_an_archive_is_no_graph():
    windows = {"x\\g.txt": b"0 1\n", "x\\README.txt": b"Read me", "desktop.ini": b"[View]"}
    macos = {"x/": b"", "x/g.npy": npy_of(1 - np.eye(2)), "__MACOSX/x/._g.npy": b"\0"}
    for files in (windows, macos):
        assert described(parse(packed("zip", files))) == "0-1"


def test_a_second_array_in_one_file_gets_a_notice():
    assert parse(2 * npy_of(1 - np.eye(2))).notices == ["ignored all arrays but the first"]


def test_a_comment_of_one_no_break_space_is_no_crash():
    with pytest.raises(mcpls.InputError, match="no values"):
        parse(b"# 0\n1\n3\n# \xa0\n2\n", max_value=0.5)


def test_arrays_are_never_unpickled():
    with pytest.raises(mcpls.InputError, match="pickled"):
        parse(npy_of(np.array([[{}, {}], [{}, {}]])))


@pytest.mark.parametrize("row", ["{v},{cells},note", "{cells},{v}", ",{cells}"])
def test_a_damaged_labelled_matrix_is_no_edge_table(row):
    lines = [",a,b,c,d", "a,0,.5,0,0", "b,.5,0,0,0", "c,0,0,0,0", "d,0,0,0,0"]
    lines[1] = row.format(v="a", cells="0,.5,0,0")
    with pytest.raises(mcpls.InputError):
        parse("\n".join(lines))


@pytest.mark.parametrize("margin", ["", "\t"])
def test_a_row_that_is_indented_by_a_tab_keeps_its_value(tmp_path, margin):
    rows = ["1\t3\t0.9", "2\t3\t0.95", "\t1\t2\t0.5", "3\t4\t0.1"]
    path = tmp_path / "scores.txt"
    path.write_text("".join(f"{margin}{row}\n" for row in rows))
    assert mcpls.read(path, min_value=0.8).m == 2


def test_no_columns_are_suggested_if_the_headings_leave_only_one_end():
    with pytest.raises(mcpls.InputError, match=r"name the two ends with --columns$"):
        parse("time,user,count\n10,1,5\n11,2,7\n12,3,2\n")
