import json
from pathlib import Path

import pytest

import mcpls
from tests.helpers import edge_set

NAMES = 'from,to,r\nNew York,#b,0.9\n#b,"c,d",0.8\n"c,d",e,0.1\n'


@pytest.mark.parametrize("name", ["g.clq", "g.clq.b", "g.gr.gz", "g.graph.xz", "g.mtx"])
def test_numbered_formats_say_that_they_renumber(cli, name):
    assert "renumbered" in cli("convert", "-", name, "--min-value", 0.5, stdin=NAMES).stderr
    graph = mcpls.read(name)
    assert (graph.n, graph.edges().tolist()) == (4, [[0, 1], [1, 2]])
    again = cli("convert", name, "-", "--to", "dimacs", "--complement")
    assert "p edge 4 4\n" in again.stdout and "renumbered" not in again.stderr


@pytest.mark.parametrize("name", ["g.edges", "g.csv", "g.tsv.bz2"])
@pytest.mark.parametrize("text", [NAMES, "0 1\n1 0\n7 1\n", "p edge 4 1\ne 2 3\n", "p edge 3 0\n"])
def test_an_edge_list_keeps_the_ids(cli, name, text):
    Path("in").write_text(text)
    assert "renumbered" not in cli("convert", "in", name).stderr
    before, after = mcpls.read("in"), mcpls.read(name)
    assert (after.n, edge_set(after)) == (before.n, edge_set(before))


def test_the_old_ids_are_in_comments(cli):
    written = cli("convert", "-", "-", "--to", "metis", stdin=NAMES).stdout
    assert "% vertex 1 was New York\n" in written


@pytest.mark.parametrize(
    ("name", "cause"), [("out.txt", "--to"), ("out.gml", "does not write"), ("in.csv", "overwrite")]
)
def test_refusals(cli, name, cause):
    Path("in.csv").write_text(NAMES)
    assert cause in cli("convert", "in.csv", name, status=2).stderr
    assert [path.name for path in Path().iterdir()] == ["in.csv"]


def test_reading_options_in_solve_and_verify(cli):
    Path("in.csv").write_text(NAMES)
    options = ["--columns", "to,from,r", "--max-value", 0.5]
    found = json.loads(cli("solve", "in.csv", "--json", "-o", "out.sol", *options).stdout)
    assert (found["n"], found["m"], sorted(found["vertices"])) == (4, 1, ["c,d", "e"])
    assert found["notices"] == []
    assert "size 2, maximal" in cli("verify", "in.csv", "out.sol", *options).stdout
