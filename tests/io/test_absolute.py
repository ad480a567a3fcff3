"""A range that applies to values without their signs, wherever a graph is read."""

import json
from hashlib import sha256
from pathlib import Path

import pytest

import mcpls
from mcpls.bench.config import load_config
from mcpls.bench.ids import make_id
from mcpls.bench.plan import graph_id_of
from tests.helpers import described, parse

SIGNED = [
    "1,-0.97,0.1\n-0.97,1,0.85\n0.1,0.85,1\n",
    "1 2 -0.97\n2 3 0.85\n1 3 0.1\n",
    "p edge 3 3\ne 1 2 -0.97\ne 2 3 0.85\ne 1 3 0.1\n",
    "3 3 1\n2 -0.97 3 0.1\n1 -0.97 3 0.85\n1 0.1 2 0.85\n",
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 -0.97\n3 2 0.85\n3 1 0.1\n",
    "*Vertices 3\n*Edges\n1 2 -0.97\n2 3 0.85\n1 3 0.1\n",
]


@pytest.mark.parametrize("text", SIGNED)
@pytest.mark.parametrize(
    ("limit", "signed", "unsigned"),
    [({"min_value": 0.8}, "2-3 1", "1-2 2-3"), ({"max_value": 0.5}, "1-2 1-3", "1-3 2")],
)
def test_a_range_heeds_the_sign_unless_it_is_told_not_to(text, limit, signed, unsigned):
    assert described(parse(text, **limit)) == signed
    assert described(parse(text, absolute=True, **limit)) == unsigned


def test_the_last_bit_of_a_negative_value_counts():
    text = "1 2 -2.999999999999999889e-01\n2 3 -0.7\n"
    assert described(parse(text, min_value=0.3, max_value=0.3, absolute=True)) == "1-2 3"


def test_the_command_and_python_take_it(cli):
    Path("r.csv").write_text(SIGNED[0])
    assert mcpls.read("r.csv", min_value=0.8, absolute=True).m == 2
    answer = cli("solve", "r.csv", "--min-value", 0.8, "--absolute", "--json")
    assert json.loads(answer.stdout)["m"] == 2
    assert "give --min-value" in cli("solve", "r.csv", "--absolute", status=2).stderr


def test_only_a_config_that_uses_it_gets_anothergraph_id_of(tmp_path):
    (tmp_path / "r.csv").write_text(SIGNED[0])
    ids = []
    for more in ("", ", absolute: false", ", absolute: true"):
        config = tmp_path / "config.yaml"
        config.write_text(
            f"algorithms: [LD_BIN]\ninstances: [{{files: r.csv, min_value: 0.8{more}}}]\n"
        )
        (instance,) = load_config(config).instances
        ids.append(graph_id_of(instance, 0))
    assert instance.source.options.absolute
    content = sha256((tmp_path / "r.csv").read_bytes()).hexdigest()
    stored = make_id("g", content, None, False, None, None, None, 0.8, None)
    assert ids[0] == ids[1] == stored != ids[2]
