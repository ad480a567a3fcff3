"""How a config describes another solver."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from mcpls.bench.yaml_nodes import Value
from mcpls.errors import suggest
from mcpls.formats import FORMATS, format_name

PLACEHOLDERS = ("graph", "output", "time_limit", "seed", "target", "cover_target", "python", "here")
FUNCTION_INPUTS = ("edges", "matrix", "networkx", "igraph")
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
FUNCTION_KEYS = ("function", "input", "optimal")
COMMAND_KEYS = (
    *("command", "format", "answer", "answer_is", "first_vertex"),
    *("time", "time_to_best", "time_unit", "exit_codes", "optimal"),
)


@dataclass(frozen=True)
class Command:
    command: list[str]
    solves: str
    format: str
    answer: str | None
    answer_is: str
    first_vertex: int
    time: str | None
    time_to_best: str | None
    time_unit: float
    exit_codes: list[int]
    optimal: bool | str | None = None  # a pattern, or true if it answers only with a proof

    def uses(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.command)


@dataclass(frozen=True)
class Function:
    function: str
    solves: str
    input: str
    options: dict[str, Any] = field(default_factory=dict)
    optimal: bool | None = None


def fill(word: str, values: dict[str, object]) -> str:
    return re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word)


def locate(program: str, here: Path) -> str:
    """A path starts at the config's folder; a bare name is left to the PATH."""
    return str(here / program) if "/" in program else program


def parse_function(entries: dict[str, Value], solves: str) -> Function:
    name = entries["function"].word()
    if not re.fullmatch(r"[\w.]+:[\w.]+", name):
        raise entries["function"].error(f"expected module:function, not '{name}'")
    options = entries["options"].entries() if "options" in entries else {}
    return Function(
        function=name,
        solves=solves,
        input=entries["input"].choice(FUNCTION_INPUTS) if "input" in entries else "edges",
        options={key: value.plain() for key, value in options.items()},
        optimal=("optimal" in entries and entries["optimal"].flag()) or None,
    )


def parse_command(entries: dict[str, Value], solves: str) -> Command:
    listed = entries["command"]
    if not listed.is_list:
        raise listed.error('no shell is used, so give a list: [my-solver, "{graph}"]')
    if "options" in entries:
        raise entries["options"].error("put a command's options in its argument list")
    words = [_argument(item) for item in listed.items()]
    if "time_limit" not in entries and any("{time_limit}" in word for word in words):
        raise listed.error("{time_limit} is used but not set; add, for example, 'time_limit: 10'")
    format = entries["format"].parsed(format_name) if "format" in entries else "dimacs"
    if FORMATS[format].writer is None:
        raise entries["format"].error(f"mcpls does not write '{format}'; use 'edges'")
    kinds = ("vertices", "cover", "column")
    return Command(
        command=words,
        solves=solves,
        format=format,
        answer=_pattern(entries.get("answer")),
        answer_is=entries["answer_is"].choice(kinds) if "answer_is" in entries else "vertices",
        first_vertex=int(entries["first_vertex"].choice(("0", "1")))
        if "first_vertex" in entries
        else 1,
        time=_pattern(entries.get("time")),
        time_to_best=_pattern(entries.get("time_to_best")),
        time_unit=TIME_UNITS[entries["time_unit"].choice(TIME_UNITS)]
        if "time_unit" in entries
        else 1.0,
        exit_codes=[code.whole() for code in entries["exit_codes"].items()]
        if "exit_codes" in entries
        else [0],
        optimal=_claim(entries.get("optimal")),
    )


def _argument(item: Value) -> str:
    # Without quotes, YAML reads {graph} as a mapping with one key.
    word = "{" + ",".join(item.entries()) + "}" if item.is_mapping else item.text()
    for name in re.findall(r"\{(\w+)\}", word):
        is_slip = word == f"{{{name}}}" or get_close_matches(name, PLACEHOLDERS, cutoff=0.8)
        if name not in PLACEHOLDERS and is_slip:
            raise item.error(f"unknown placeholder '{{{name}}}'; {suggest(name, PLACEHOLDERS)}")
    return word


def _claim(value: Value | None) -> bool | str | None:
    if value is None:
        return None
    if isinstance(plain := value.plain(), bool):
        return plain or None
    if _compiled(value).search(""):
        raise value.error("this pattern matches any output; write true if that is meant")
    return value.text()


def _pattern(value: Value | None) -> str | None:
    if value and _compiled(value).groups != 1:
        raise value.error("the regular expression needs exactly one (group), around the value")
    return value.text() if value else None


def _compiled(value: Value) -> re.Pattern[str]:
    try:
        return re.compile(value.text())
    except re.error as error:
        raise value.error(f"broken regular expression: {error}") from None
