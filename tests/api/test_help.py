"""What `help()` and a type checker tell a user about the public API."""

import doctest
import inspect
from dataclasses import fields
from typing import get_args, get_type_hints

import pytest
import yaml

import mcpls
from mcpls.algorithms.registry import ALGORITHMS
from mcpls.io.files.formats import FORMATS
from mcpls.io.options import FormatName
from mcpls.support.problems import ALL_PROBLEMS
from tests.helpers import ROOT


@pytest.mark.parametrize(
    "name", ["", "solve", "read", "as_graph", "Graph", "Solution", "InputError", "InputWarning"]
)
def test_the_example_in_the_help_runs(name):
    text = inspect.getdoc(getattr(mcpls, name, mcpls))
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert result.attempted and not result.failed


def test_the_help_explains_every_argument_and_field():
    for function in (mcpls.solve, mcpls.read, mcpls.as_graph, mcpls.InputError):
        assert all(f" {x}: " in function.__doc__ for x in inspect.signature(function).parameters)
    assert all(f" {field.name}: " in mcpls.Solution.__doc__ for field in fields(mcpls.Solution))


def test_the_types_name_every_problem_and_algorithm():
    hints = get_type_hints(mcpls.Solution)
    assert get_args(hints["problem"]) == ALL_PROBLEMS
    assert set(get_args(hints["algorithm"])) == {algorithm.name for algorithm in ALGORITHMS}
    assert get_type_hints(mcpls.solve)["algorithm"] == hints["algorithm"] | None


def test_the_type_and_the_help_name_every_format():
    assert get_type_hints(mcpls.read)["format"] == FormatName | None
    assert set(get_args(FormatName)) == set(FORMATS)
    assert all(f'"{name}"' in mcpls.read.__doc__ for name in FORMATS)


def test_the_citation_has_the_current_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == mcpls.__version__
