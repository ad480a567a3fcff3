import re
import shutil
from pathlib import Path

import pytest

from mcpls.bench.config import load_config
from tests.helpers import ROOT, SHARED, needs_shared

GRAPHS = "instances: [{collection: 1tc.8}]\n"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "line 1: the config is empty"),
        (GRAPHS + "algoritms: paper", "line 2: unknown key 'algoritms'; did you mean 'algorithms'"),
        (
            GRAPHS + "algorithms: [LD_BIM]",
            "line 2: algorithms: unknown algorithm 'LD_BIM'; did you",
        ),
        (GRAPHS + "algorithms: [{name: LD_BIN, steps: 3}]", "takes no such option"),
        (GRAPHS + "algorithms: [{name: anytime, time_limit: soon}]", "positive number"),
        (GRAPHS + "algorithms: [{name: x, solves: mcp, command: x y}]", "give a list"),
        (GRAPHS + "algorithms: [{name: x, solves: mcp, command: [x, {grph}]}]", "mean 'graph'"),
        (GRAPHS + "algorithms: [{name: x, command: [x]}]", "'solves' is missing"),
        (GRAPHS + "algorithms: [{name: x, solves: mis, command: [no-such-solver]}]", "no program"),
        (GRAPHS + "algorithms: [{name: x, solves: mis, function: 'nope:f'}]", "No module"),
        (GRAPHS + "problems: [mcp, miss]", "did you mean 'mis'"),
        (GRAPHS + "seed: 1.5", "seed: expected a whole number"),
        (GRAPHS + "seed: 1\nSeed: 2", "line 3: the key 'seed' is given twice"),
        (GRAPHS + "name: ../x", "cannot be a path"),
        (GRAPHS + "name: !!python/object/apply:os.getcwd []", "is not allowed"),
        (GRAPHS + "best_known: {1tc.8: 4}", "which problem"),
        (GRAPHS + "best_known: {1tc.8: {mis: 4.5}}", "line 2: mis: expected a whole number"),
        (GRAPHS + "algorithms: [{name: exact, target: 2.5}]", "target is a whole number, not 2.5"),
        ("instances:\n  - files: nowhere/*.clq", "line 2: files: no file matches 'nowhere/*.clq'"),
        ("instances:\n  - genrn: {n: [9, 20], density: 0.5}", "first, step and last"),
        ("instances: [\n  {", "broken YAML"),
        ("&a {<<: *a}", "refers to itself"),
        (f"```yaml\n{GRAPHS}```", "line 1: broken YAML: ``` is the fence of a code block"),
    ],
)
def test_errors_come_before_any_work(cli, text, said):
    Path("c.yaml").write_text(text)
    assert said in cli("bench", "c.yaml", status=2).stderr
    assert not Path("results").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_configs_as_people_type_them(tmp_path, encoding):
    text = (
        "Name: caf\xe9\r\nSEED:\t1e3\r\nproblems: MIS\r\nInstances:\r\n"
        "\t- genrn: {n: 10:20:50, Density: 1e-1}\r\n"
        "algorithms:\r\n\t- {name: ANYTIME, time-limit: 1e-1}\r\n"
    )
    (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
    config = load_config(tmp_path / "c.yaml")
    assert (config.name, config.seed, config.problems) == ("caf\xe9", 1000, ("mis",))
    assert [instance.source.n for instance in config.instances] == [10, 30, 50]
    assert config.entrants[0].time_limit == 0.1


def test_a_config_in_another_code_page(cli):
    Path("c.yaml").write_bytes((GRAPHS + "name: сравнение алгоритмов").encode("cp1251"))
    assert "results/сравнение алгоритмов" in cli("bench", "c.yaml").stderr
    Path("c.yaml").write_bytes((GRAPHS + "name: é").encode("cp850"))
    assert "results/é" in cli("bench", "c.yaml", "--encoding", "cp850").stderr


def test_dry_run_counts_runs_and_time(bench):
    algorithms = [
        "LD_BIN",
        {"name": "anytime", "time_limit": 5},
        {"name": "anytime", "time_limit": 1},
    ]
    said = bench.run("--dry-run", algorithms=algorithms, repeats=3).stdout
    assert "2 graphs, 28 runs" in said and "at most 72 s" in said
    assert not Path("results").exists()


@needs_shared
def test_the_shipped_configs_load(tmp_path):
    for folder in ("configs", "instances"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    paths = list((tmp_path / "configs").glob("*.yaml"))
    for path in paths:  # the graphs that a config tells its user to bring
        for pattern in re.findall(r"\.\./(graphs/[^\s,]+)", path.read_text()):
            graph = tmp_path / re.sub(r"[*?]", "x", pattern)
            graph.parent.mkdir(parents=True, exist_ok=True)
            graph.write_text("p edge 2 1\ne 1 2\n")
    configs = {path.stem: load_config(path, SHARED) for path in paths}
    assert len(configs["paper"].instances) == 271 + 16 + 1500 + 4500 + 450


@pytest.mark.parametrize(
    ("name", "advice"), [("pow", "did you mean 'paw~mod200'"), ("paw", "is called 'paw~mod200'")]
)
def test_a_record_for_no_graph_is_refused(bench, name, advice):
    instances = [{"files": "graphs/paw.clq", "weighted": "mod200"}]
    changes = {"instances": instances, "algorithms": ["exact"], "best_known": {name: {"mcp": 12}}}
    assert advice in bench.run(status=2, **changes).stderr
