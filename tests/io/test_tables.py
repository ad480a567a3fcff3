"""Text without a keyword of a format is read by evidence, or refused with the choice to make."""

import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcpls
from mcpls.io.files.source import Source
from mcpls.io.files.values import read_cells
from mcpls.io.options import ReadOptions
from tests.helpers import described, edge_set, parse
from tests.io.corpus import edge_lists

KINSHIP = (
    "#FID1 IID1 FID2 IID2 NSNP KINSHIP\nf1 a f1 b 900 0.25\nf1 a f2 c 910 0.01\nf1 b f2 c 905 .09\n"
)
CORRELATIONS = ",a,b,c\na,1,0.3,-0.8\nb,0.3,1,0\nc,-0.8,0,1\n"
DISTANCES = "0 0 4 7\n0 0 4 7\n4 4 0 3\n7 7 3 0\n"
MELTED = "".join(f"{u},{v},{int(abs(u - v) == 1)}\n" for u in range(4) for v in range(4))
PAIRS = "who,whom,knows\na,b,True\na,c,False\na,d,False\nb,c,True\nb,d,False\nc,d,False\n"
CONTACTS = "".join(f"{900 + 20 * (i // 3)} {1 + i % 7} {1 + (i + 1) % 7}\n" for i in range(30))
RING = "1-2 1-7 2-3 3-4 4-5 5-6 6-7"
DESCENDING = "".join(f"{v} {v - 1}\n" for v in range(10, 1, -1)) + "1 10\n"
PATH = "".join(f"{v} {v + 1}\n" for v in range(1, 301))
SQUARE = "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n"
PAW, PAW_ROWS = "1-2 1-3 2-3 3-4", "1 2\n1 3\n2 3\n3 4\n"


def short(value):
    return str(value)[:24]


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        # Headers and first rows
        ("Gene A,Gene B\na,b\n", "a-b"),
        ("from_id;to_id\n1;2\n", "1-2"),
        ("Quelle;Ziel\n1;2\n2;3\n", "1-2 2-3"),
        ("Experiment 7\nsource target\n1 2\n", "1-2"),
        ("0,1\nash,elm\nelm,fir\n", "ash-elm elm-fir"),
        (",source,target\n0,19,32.0\n1,24,\n2,96,20.0\n", "19-32 20-96 24"),
        ("cat,dog\ndog,elk\n", "cat-dog dog-elk"),
        ("a b\nc d\n", "a-b c-d"),
        ("cat dog\n", "cat-dog"),
        # Counts
        ("5 7\n" + PAW_ROWS + "1 4\n2 4\n2 5\n", "1-2 1-3 1-4 2-3 2-4 2-5 3-4"),
        ("5\n1 2\n2 3\n", "1-2 2-3 4 5"),
        ("3\nchimp x\nx y\n", "chimp-x x-y"),
        ("# Nodes: 4 Edges: 2\n10 20\n20 30\n", "10-20 20-30 31"),
        ("# 3 nodes, 1 edges\na b\n", "a-b isolated1"),
        ("# cut from a graph with 9 nodes\n1 2\n", "1-2"),
        ("#5 4\n" + PAW_ROWS, PAW + " 5"),
        ("#5 9\n" + PAW_ROWS, PAW),
        ("% sym unweighted\n% 1 3 3\n1 3\n", "1-3 2"),
        ("% bip unweighted\n1 1\n2 1\n", "1-3 2-3"),
        ("4 4\n2 3\n1 3\n1 2 4\n3\n", PAW),
        ("4 4\n2 3\n1 3\n1 2 4\n\n", PAW),
        # Ids
        ("\uff11,\uff12\n2,\uff13\n", "1-2 2-3"),
        ("a\uff11 b\nb a1\n", "a1-b a\uff11-b"),
        ("Ann bob\nann bob\n", "Ann-bob ann-bob"),
        ("a\xa0b,c\na b,d\n", "a b-c a b-d"),
        ("\xe9,b\ne\u0301,c\n", "b-\xe9 c-\xe9"),
        ("007 7\n7 08\n", "007-7 08-7"),
        ("01,02\n03,\n02,04\n", "01-02 02-04 03"),
        (f"{0:024b} {5:024b}\n", f"{0:024b}-{5:024b}"),
        ("#a #b\n#b #c\n", "#a-#b #b-#c"),
        ("a b\n#b c\nc a\nb d\n", "a-b a-c b-d"),
        ("from,to\na,b\n#x,a\n", "#x-a a-b"),
        ("New York|Bern\nBern|Rome\n", "Bern-New York Bern-Rome"),
        ("sp|P1 sp|P2\nsp|P2 sp|P3\n", "sp|P1-sp|P2 sp|P2-sp|P3"),
        ("ann,bo\ncy,\nbo,di\n", "ann-bo bo-di cy"),
        ("source,target\n1,2\n7,\n2,5\n", "1-2 2-5 7"),
        ("1\t\t2\n2 3 # a remark\n", "1-2 2-3"),
        ("1 2 {}\n2 3 {}\n", "1-2 2-3"),
        # Matrices
        ("3\n011\n100\n100\n", "1-2 1-3"),
        ("4\n" + SQUARE, PAW),
        ("0 1 0\n0 0 1\n0 0 0\n", "1-2 2-3"),
        (",c,a,b\na,1,0,0\nb,0,0,0\nc,0,1,0\n", "a-c b"),
        (",a,b,c\na,,1,\nb,1,,\nc,,,\n", "a-b c"),
        (",a,b,c\na,-,X\nb,x,-\nc,,,-\n", "a-b c"),
        ("NA,1,0\n1,NA,0\n0,0,NA\n", "1-2 3"),
        ("0,1,0,\n1,0,0,\n0,0,0,\n", "1-2 3"),
        ("0 255 0\n255 0 0\n0 0 0\n", "1-2 3"),
        ("FALSE,TRUE,FALSE\nTRUE,FALSE,FALSE\nFALSE,FALSE,FALSE\n", "1-2 3"),
        ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 1 0 0\n"3" 0 0 0\n', "1-2 3"),
        ("0 1 2 3\n" + SQUARE, "0-1 0-2 1-2 2-3"),
        # Other formats
        ('*Vertices 4\n1 "a b"\n*Arcs\n1 2\n*Edgeslist\n3 1 2\n', "2-3 2-a b 3-a b 4"),
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}', "a-b"),
        ('{"3": [1, 2], "2": [1], "4": []}', "1-2 1-3 2-3 4"),
        ('[["a", "b"], ["b", "c"]]', "a-b b-c"),
        ("p edge 2 1\nx MINLENGTH 0\nd 2 L2\nv -0.3 0.2\nv .5 1\ne 1 2\n", "1-2"),
        ("n e 5 2\np 1 2\np 2 3\n", "1-2 2-3 4 5"),
        ("n 3 2\ne 1 2\ne 2 3\n", "1-2 2-3"),
    ],
    ids=short,
)
def test_a_clean_file_is_read_without_a_notice(text, graph):
    read = parse(text)
    assert (described(read), read.notices) == (graph, [])


@pytest.mark.parametrize(
    ("text", "graph", "notice"),
    [
        ("who,whom,times\na,b,1\nb,c,2\n", "a-b b-c", "ignored 1 column: times"),
        ("t i j\n" + CONTACTS, RING, "ignored 1 column: t"),
        ("a b 0,5\nc d 1,5\n", "a-b c-d", "ignored 1 column: 3"),
        ("a b 1\nb c 2\na c 3\n", "a-b a-c b-c", "ignored 1 column: 3"),
        ("4 2\n1 2 0.5\n2 3 0.5\n", "1-2 2-3 4", "ignored 1 column: 3"),
        ('u,v,note\n1,2,"see\n3,4 below"\n2,5,\n', "1-2 2-5", "ignored 1 column: note"),
        ("a b\nc c\n", "a-b c", "ignored 1 loop"),
        ("1 2\n2 3\n1 2\n", "1-2 2-3", "ignored 1 repeated edge"),
        (
            "1 2\n2 3\nThat is all\n",
            "1-2 2-3",
            "ignored the text below the last edge: 'That is all'",
        ),
        ("0 2.5 0\n2.5 0 4\n0 4 0\n", "1-2 2-3", "ignored the values of edges"),
        ("3 2 1\n2 5\n1 5 3 7\n2 7\n", "1-2 2-3", "ignored the values of edges"),
        ("0 1 1\n1 0 0\n0 0 0\n", "1-2 1-3", "ignored the direction of edges"),
    ],
    ids=short,
)
def test_a_notice_says_what_was_dropped(text, graph, notice):
    read = parse(text)
    assert (described(read), read.notices[0]) == (graph, notice)


def as_options(advice):
    """Return the keywords for options as a message spells them."""
    options = {}
    for name, value in re.findall(r"--([a-z-]+)(?: (?!--)(\S+))?", advice):
        if name.endswith("header"):
            options["header"] = name == "header"
        elif name == "columns":
            options[name] = tuple(value.split(","))
        else:
            options[name.replace("-", "_")] = float(value) if "value" in name else value or True
    return options


@pytest.mark.parametrize(
    ("text", "advice", "graph"),
    [
        ("Source;Cible\nann;bo\nbo;cy\n", "--header", "ann-bo bo-cy"),
        ("person,friend\nann,bo\nbo,cy\n", "--header", "ann-bo bo-cy"),
        ("cat,dog\nann,bo\n", "--no-header", "ann-bo cat-dog"),
        ("node1 node2\nnode2 node3\nnode3 node3\n#x node1\n", "--format names", None),
        ("0,1\n5,6\n6,7\n", "--header", "5-6 6-7"),
        ("Run 7\n" + PAW_ROWS, "--header", PAW),
        (DESCENDING, "--no-header", "1-10 1-2 10-9 2-3 3-4 4-5 5-6 6-7 7-8 8-9"),
        ("5 4\n" + PAW_ROWS, "--header", PAW + " 5"),
        ("4 9\n" + PAW_ROWS, "--no-header", PAW + " 4-9"),
        ("3 2\n0101 0110\n0110 0001\n", "--header", "0001-0110 0101-0110"),
        ("4\n" + PAW_ROWS, "--header", PAW),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "--format metis", "1-2 1-4 2-3 3-4"),
        ("1 2 3\n2 3 1\n3 1 2\n", "--format edges", "1-2 1-3 2-3"),
        ("0 3 4\n0 0 0\n0 0 0\n", "--format matrix", "1-2 1-3"),
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "--header", "1-2 2-3"),
        (CONTACTS, "--columns 2,3", RING),
        ("1,a,b\n2,b,c\n3,c,d\n", "--columns 2,3", "a-b b-c c-d"),
        ("a pp b\nb pp c\n", "--columns 1,3", "a-b b-c"),
        ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n', "--columns 2,3", "5-6 6-7"),
        ("".join(f"{row} 1 99\n" for row in PATH.splitlines()[:7]), "--columns 1,2", None),
        ("a b\nb c\n#x a\n", "--format names", "#x-a a-b b-c"),
        ("1 2\n2 x\n2 3\n", "--format names", "1-2 2-3 2-x"),
        ("NA,US\nUS,MX\n", "--format names", "MX-US NA-US"),
        ("#\n# GMT Mon Jan 1\n# \n1 2 3\n2 3\n3 4\n4\n", "--format adjlist", PAW),
        (CORRELATIONS, "--min-value 1e-300 --absolute", "a-b a-c"),
        (DISTANCES, "--min-value 1e-300", "1-3 1-4 2-3 2-4 3-4"),
        (MELTED, "--min-value 1e-300", "0-1 1-2 2-3"),
        (PAIRS, "--min-value 1e-300", "a-b b-c d"),
        ("4 9\n1 2 .5\n2 3 .5\n", "--allow-truncated", "1-2 2-3 4"),
    ],
    ids=short,
)
def test_a_refusal_names_the_option_that_settles_it(text, advice, graph):
    with pytest.raises(mcpls.InputError, match=re.escape(advice)):
        parse(text)
    read = parse(text, **as_options(advice))
    assert described(read) == graph if graph else read.m > 2


@pytest.mark.parametrize(
    ("text", "format", "suffix", "graph"),
    [
        ("4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n", "lad", ".lad", "0-1 0-2 1-2 2-3"),
        ("4\n2 2 3\n2 1 3\n2 1 2\n0\n", "lad", ".lad", "1-2 1-3 2-3 4"),
        ("a\tbinds to\tb\tc\nb\tinhibits\tc\nd\n", "sif", ".sif", "a-b a-c b-c d"),
        ("a: b, c\nb: c\nd:\n", "adjlist", ".adjlist", "a-b a-c b-c d"),
        ("1 2 3\n2 3\n3 4\n5\n", "adjlist", ".adjlist", PAW + " 5"),
        ("01 02 03\n02 01\n03 01\n", "adjlist", ".adjlist", "01-02 01-03"),
        ("1\n1 1\n0 0 1\n", "strict-triangle", ".king", PAW),
        ("1 1 0\n1 0\n1\n", "strict-triangle", ".king", PAW),
        ("4\na\nb 1\nc 0 1\nd 0 0 1\n", "strict-triangle", ".king", "a-b b-c c-d"),
        ("0\n1 0\n1 1 0\n0 0 1 0\n", "triangle", ".rel", PAW),
        ("Bw\n", "graph6", ".g6", "0-1 0-2 1-2"),
    ],
    ids=short,
)
def test_layouts_without_a_keyword_need_their_suffix_or_their_name(text, format, suffix, graph):
    with pytest.raises(mcpls.InputError, match=f"--format.* {format}"):
        parse(text)
    assert described(parse(text, format=format)) == described(parse(text, f"g{suffix}")) == graph


def test_columns_are_chosen_by_headings_in_a_comment():
    with pytest.raises(mcpls.InputError, match="FID1,FID2, IID1,IID2"):
        parse(KINSHIP)
    assert described(parse(KINSHIP, columns=("IID1", "IID2"))) == "a-b a-c b-c"
    assert described(parse(KINSHIP, columns=(2, 4, "kinship"), min_value=0.09)) == "a-b b-c"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2\n2,3\nn/a,4\n", "line 3: 'n/a'"),
        ("1;2\n#REF!;3\n3;4\n", "line 2: '#REF!'"),
        ("a,b\nb,#N/A\n", "line 2: '#N/A'"),
        ("1,2,0.5\n1,,7\n2,3,1\n", "line 2: .*lacks two ids"),
        (",source,target\n0,1.0,2.0\n1,nan,3.0\n", "line 3: 'nan'"),
        ("1,2\n2,3\nann,bob\n", "line 3: 'ann' stands among numeric ids"),
        ("1 2\n2 3\nsee below for more\n3 4\n", "line 3: .*unlike"),
        ("1,2\n2,3\n5,", "line 3: .*lacks two ids"),
        ("a,b\nb,c\nSaved on Monday,\n", "line 3: .*no edge"),
        ("from,to\na,b\nfrom,to\nb,c\n", "line 3: the header is repeated"),
        (PATH + "7 3 9 4 1\n", "line 301: '7 3 9 4 1' is unlike the row"),
        ("X,Y\n2,8\n7,1\n", "'X' hardly holds .*--columns"),
        ("# lat lon\n48 11\n52 13\n", "'lat' hardly holds .*--columns"),
        ("Id,Label\n1,a\n2,b\n3,c\n", "'Label' hardly holds .*--columns"),
        ("name,age\nann,30\nbo,41\n", "only one of the columns"),
        ("1 2 2 3\n2 2 1 3\n3 3 1 2 4\n4 1 3\n", "unlike"),
        ("4 2\n0 1 2\n1 0\n2 1 0\n3 0\n", "unlike"),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "column 3 could hold ends too"),
        ("4 4\n1 9\n2 8\n3 7\n4 6\n" + PAW_ROWS, "a row for each vertex"),
        ("4\n40 71 63 99\n" + SQUARE, "could be a matrix"),
        ("1 1 2 3 3 5\n2 3 3 4 5 6\n", "put each edge in a row of its own"),
        ("WAHR;FALSCH;WAHR\nFALSCH;WAHR;WAHR\nWAHR;WAHR;WAHR\n", "write 1"),
        (";a;b;c\na;FALSCH;WAHR;FALSCH\nb;WAHR;FALSCH;WAHR\nc;FALSCH;WAHR;FALSCH\n", "write 1"),
        ("n = 3;\nadj = [|\n0, 1, 0|\n1, 0, 1|\n0, 1, 0|];\n", "line"),
        (",x,y,z\na,0,1,1\nb,0,0,1\nc,0,0,0\n", "could be a matrix|has no column"),
        (",a,b,c,Sum\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nSum,2,1,1,4\n", "line 5: .*sums"),
        ("1 NA .5\nNA 1 0\n.5 0 1\n", "line 1: .*missing"),
        ("(0, 1) (1, 1)\n(1, 1) (1, 0)\n", "no whole name"),
        ("404: Not Found", "download"),
        ('{"source": [1, 2], "target": [2, 3]}', "columns"),
        ('{"a": ["b"], "a": ["c"]}', "'a' is repeated"),
        ("p edge 3 2\ne 1 2\nedge 2 3\n", "line 3: .*no edge"),
        ("p edge 3 2\n(1, 2)\n(2, 3)\n", "line 2: .*no edge"),
        ("p edge 3 2\nd 1 2\nd 2 3\n", "no line below"),
        ("p hs 4 2\n1 2 3\n3 4\n", "hypergraph"),
        ("%%MatrixMarket matrix coordinate real general\n30 40 5\n1 2 1\n", "not square"),
        ("%%MatrixMarket vector coordinate real general\n3 2\n1 1\n3 1\n", "vector"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n", "cut short|too short"),
        (">>graph6<<Bw\nBg\nBo\n", "3 graphs"),
        ('<!DOCTYPE g [<!ENTITY x SYSTEM "file:x">]><graphml>&x;</graphml>', "entity 'x'"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><gexf>&b;</gexf>', "entity 'a'"),
        ("<graphml>" + "<a>" * 5000, "nested too deeply"),
        ("graph [" + "a [" * 5000, "nested too deeply"),
        ('{"nodes":' + "[" * 100_000, "nested too deeply"),
        ("<graphml>\n<graph>\n</graphml>", "line 3: broken GraphML"),
        ("<graphml><graph/><graph/></graphml>", "2 graphs"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', "2, which is no node"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 2: '3'"),
    ],
    ids=short,
)
def test_what_is_refused(text, cause):
    with pytest.raises(mcpls.InputError, match=cause):
        parse(text)


def test_rows_of_numbers_are_never_misread_and_seldom_refused():
    narrow = refused = 0
    for text, edges in edge_lists(1500):
        is_narrow = len(re.split("[ \t,;]", text.partition("\n")[0])) <= 3
        narrow += is_narrow
        try:
            graph = parse(text)
        except mcpls.InputError:
            refused += is_narrow
            graph = parse(text, columns=(1, 2), header=False)
        assert edge_set(graph) == set(map(frozenset, edges)), text
        assert graph.n == len(set(itertools.chain(*edges))), text
    assert refused < 0.06 * narrow


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0.3\n2 3 0.7\n3 4 NA\n",
        "1 2 {'weight': 0.3}\n2 3 {'weight': 0.7}\n3 4 {}\n",
        "time;to;from;weight\n9;1;2;0,3\n9;2;3;0,7\n9;3;4;0\n",
        "\t1\t2\t0.3\n\t2\t3\t0.7\n3\t4\t0.1\n",
        "p edge 4 3\ne 1 2 0.3\ne 2 3 0.7\ne 3 4 0\n",
        "4 2 1\n2 0.3\n1 0.3 3 0.7\n2 0.7\n\n",
        "%%MatrixMarket matrix coordinate real general\n4 4 1\n1 2 2.999999999999999889e-01\n",
        "*Vertices 4\n*Edges\n1 2 0.3\n2 3 0.7\n",
    ],
)
def test_a_closed_range_keeps_edges_and_all_vertices(text):
    assert described(parse(text, min_value=0.3, max_value=0.3)) == "1-2 3 4"


@pytest.mark.parametrize("text", ["1 2\n2 3\n", "p edge 2 1\ne 1 2\n", "2 1\n2\n1\n"])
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


@given(
    st.lists(st.tuples(st.integers(0, 10**18 - 1), st.integers(0, 50)), min_size=1, max_size=9),
    st.sampled_from(["{},{}", '"{}" , {},"a,""b"', "{}\t{}\t", "x;{};{}; 0,5", ' {}  {} 5" # c']),
    st.sampled_from(["\n", "\r\n", "\n\n", "\r"]),
)
def test_the_compiled_scanner_finds_the_ids_that_python_does(edges, row, line_end):
    text = "".join(row.format(*edge) + line_end for edge in edges)
    options = {"columns": (2, 3) if row[0] == "x" else (1, 2), "header": False}
    scanned, split = parse(text, **options), parse(text, format="names", **options)
    assert edge_set(scanned) == edge_set(split) == {frozenset(e) for e in edges if e[0] != e[1]}


def test_tables_longer_than_the_sample():
    n = 300
    ring = {frozenset((v, v % n + 1)) for v in range(1, n + 1)}
    rows = [["1" if {u, v} in ring else "0" for u in range(1, n + 1)] for v in range(1, n + 1)]
    matrix = "\n".join(map(",".join, rows))
    triangle = "\n".join(" ".join(row[:v]) for v, row in enumerate(rows))
    assert edge_set(parse(matrix)) == edge_set(parse(triangle, "g.king")) == ring
    for damaged in (matrix[:-5000], matrix[:-2], matrix.replace("1,0,0\n", "1,0\n")):
        with pytest.raises(mcpls.InputError, match="line"):
            parse(damaged)
    assert {7, 9999} <= set(parse(PATH.replace(" ", ",") + "9999,\n").labels.tolist())
    assert {"7", "007"} <= set(parse(PATH + "007 1\n").labels)


def test_a_huge_stated_count_is_reported_as_it_stands(monkeypatch):
    monkeypatch.setattr("mcpls.support.machine.available_memory", lambda: 10**9)
    for rows in ("a b\nb c\n", "1 2\n"):
        with pytest.raises(mcpls.InputError, match=" 2,000,000,000 vertices"):
            parse("# Nodes: 2000000000\n" + rows)
