"""What the formats' specifications allow, beyond what networkx and SciPy write."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import mcpls
from tests.helpers import parse
from tests.io.test_tables import described

NODES = '<node id="a"/><node id="b"/><node id="c"/>'
GROUP = """<graphml><key id="d0" for="node" yfiles.type="nodegraphics"/><graph>
<node id="g" yfiles.foldertype="group"><data key="d0"><Shape/></data>
<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></node>
<node id="c"/>
<edge source="c" target="%s"/></graph></graphml>"""
PROJECT = """*Partition first\n*Vertices 3\n1\n2\n1\n
*Network net\n*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n
*Vector sizes\n*Vertices 3\n0.5\n1\n2\n"""


def gexf(edges, namespace="http://gexf.net/1.3", head=""):
    graph = f'<graph defaultedgetype="undirected">{head}<nodes>{NODES}</nodes><edges>{edges}'
    return f'<gexf xmlns="{namespace}">{graph}</edges></graph></gexf>'


def gml(*weights):
    edges = (f"edge [ source 0 target {v} weight {x} ]" for v, x in enumerate(weights, 1))
    nodes = (f'node [ id {v} note "x 1e5" ]' for v in range(len(weights) + 1))
    return f"graph [ {' '.join(nodes)} {' '.join(edges)} ]"


@pytest.mark.parametrize(
    ("text", "options", "graph"),
    [
        (gml("1e-05", "1E+20", "-3e-7", "0.4"), {"max_value": 0.05}, "0-1 0-3 2 4"),
        (gml("Inf", "NaN", "-Inf", "2"), {"min_value": 1}, "0-1 0-4 2 3"),
        (gexf('<edge source="a" target="b"/>', "http://www.gexf.net/1.3"), {}, "a-b c"),
        (gexf('<edge source="a" target="b"/>', "http://www.gephi.org/gexf"), {}, "a-b c"),
        (
            gexf('<edge source="a" target="b"/><edge source="b" target="c" weight="0.2"/>'),
            {"min_value": 0.5},
            "a-b c",
        ),
        (
            gexf(
                '<edge source="a" target="b"/><edge source="b" target="c" weight="2"/>',
                head='<attributes class="edge"><attribute id="0" title="Weight" type="float">'
                "<default>0.1</default></attribute></attributes>",
            ),
            {"min_value": 0.5},
            "b-c a",
        ),
        (
            gexf('<edge source="a" target="b" type="directed"/><edge source="b" target="c"/>'),
            {},
            "a-b b-c",
        ),
        (
            f'<graphml><graph edgedefault="undirected"><edge source="a" target="b"/>{NODES}'
            '<edge source="b" target="c" directed="true"/></graph></graphml>',
            {},
            "a-b b-c",
        ),
        (
            f'<graphml><key id="weight" for="edge"><default>1</default></key><graph>{NODES}'
            '<edge source="a" target="b"><data key="weight"> 1e-3 </data></edge>'
            '<edge source="b" target="c"/></graph></graphml>',
            {"min_value": 0.5},
            "b-c a",
        ),
        (GROUP % "a", {}, "a-b a-c"),
        ("*Vertices 4\n*Edges\n1 2\n2 3 0.2\n3 4 c Blue\n", {"min_value": 0.5}, "1-2 3-4"),
        ("*Vertices 3\n*Arcslist\n1 2 3\n", {"max_value": 1}, "1-2 1-3"),
        ("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n", {}, "1-3 1-5 2-4"),
        ("*Vertices 4 2\n*Matrix\n1 0\n1 1\n", {}, "1-3 2-3 2-4"),
        (PROJECT, {}, "a-b c"),
        (
            "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1\n2 3 1\n1 2 -1\n",
            {},
            "2-3 1",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_read(text, options, graph):
    assert described(parse(text, **options)) == graph


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GROUP % "g", "line 5: an edge ends at the group 'g'"),
        (gexf('<edge source="a" target="x"/>'), "'x', which is no node"),
        (f"<graphml><graph>{NODES}{NODES}</graph></graphml>", "used by two nodes"),
        (f"<graphml><graph>{NODES}<hyperedge/></graph></graphml>", "hypergraph"),
        ("*Vertices 5 2\n*Matrix\n1 0\n0 1\n", "line 2: .*2 rows of 3"),
        (PROJECT + "*Network other\n*Vertices 1\n", "2 graphs"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_refused(text, cause):
    with pytest.raises(mcpls.InputError, match=cause):
        parse(text)


def assert_ranges_agree(data, matrix):
    """Compare with the cells of `matrix` that are stored, which here are those other than 0."""
    for low, high in [(2, None), (None, -2), (1, 1), (-2, -1)]:
        is_kept = (matrix != 0) & (matrix >= (low or -99)) & (matrix <= (high or 99))
        expected = np.argwhere(np.triu(is_kept | is_kept.T, 1))
        assert parse(data, min_value=low, max_value=high).edges().tolist() == expected.tolist()


@pytest.mark.parametrize("kind", ["npz", "mtx"])
def test_repeated_entries_add_up(kind):
    chance = np.random.default_rng(1)
    cells, values = chance.integers(0, 7, (2, 60)), chance.choice([-1, 1, 1, 2], 60)
    matrix, stream = scipy.sparse.coo_array((values, cells), (7, 7)), io.BytesIO()
    if kind == "npz":
        scipy.sparse.save_npz(stream, matrix)
    else:
        stream.write(b"%%MatrixMarket matrix coordinate integer general\n7 7 60\n")
        np.savetxt(stream, np.column_stack((cells.T + 1, values)), "%d")
    assert_ranges_agree(stream.getvalue(), matrix.toarray())


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.coo_array])
def test_a_skew_symmetric_matrix_mirrors_with_the_other_sign(form):
    lower = np.tril(np.random.default_rng(1).integers(-3, 4, (7, 7)), -1)
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, form(lower - lower.T), symmetry="skew-symmetric")
    assert_ranges_agree(stream.getvalue(), lower - lower.T)
