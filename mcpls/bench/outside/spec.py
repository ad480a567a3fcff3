"""How a config describes another solver."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from mcpls.bench.yaml_nodes import Value
from mcpls.io.files.formats import FORMATS, format_name
from mcpls.support.errors import suggest

PLACEHOLDERS = ("graph", "output", "time_limit", "seed", "target", "cover_target", "python", "here")
FUNCTION_INPUTS = ("edges", "matrix", "networkx", "igraph")
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
FUNCTION_KEYS = ("function", "input", "optimal", "warm_up")
COMMAND_KEYS = (
    "command",
    "format",
    "answer",
    "answer_is",
    "first_vertex",
    "time",
    "time_to_best",
    "time_unit",
    "exit_codes",
    "optimal",
    "no_answer",
    "history",
    "steps",
    "bound",
    "extras",
)


@dataclass(frozen=True)
class Command:
    """A program, and the regular expressions by which its output is read.

    The fields are the keys of its entry, which docs/other-solvers.md explains. Those that are not
    None go into the id of stored rows, so a new one must default to None.
    """

    command: list[str]
    solves: str
    format: str = "dimacs"
    answer: str | None = None
    answer_is: str = "vertices"
    first_vertex: int = 1
    time: str | None = None
    time_to_best: str | None = None
    time_unit: float = 1.0
    exit_codes: list[int] = field(default_factory=lambda: [0])
    optimal: bool | str | None = None  # a pattern, or true if it answers only with a proof
    no_answer: str | None = None
    history: str | None = None
    steps: str | None = None
    bound: str | None = None
    extras: dict[str, str] | None = None

    def uses(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.command)


@dataclass(frozen=True)
class Function:
    """A Python function. As in `Command`, a new field must default to None."""

    function: str
    solves: str
    input: str
    options: dict[str, Any] = field(default_factory=dict)
    optimal: bool | None = None
    warm_up: bool | None = None


def fill(word: str, values: Mapping[str, object]) -> str:
    """Replace each placeholder that has a value, and leave other braces alone."""
    return re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word)


def locate(program: str, here: Path) -> str:
    """Return a program's path as seen from `here`. A bare name is left for the PATH to find."""
    return str(here / program) if "/" in program else program


def parse_function(entries: dict[str, Value], solves: str, swept: dict[str, Value]) -> Function:
    """Read a function's keys. The values of `swept` join its options."""
    name = entries["function"].word()
    if not re.fullmatch(r"[\w.]+:[\w.]+", name):
        raise entries["function"].error(f"expected module:function, not '{name}'")
    return Function(
        function=name,
        solves=solves,
        input=entries["input"].choice(FUNCTION_INPUTS) if "input" in entries else "edges",
        options=parse_options(entries, swept),
        optimal=_true_or_none(entries.get("optimal")),
        warm_up=_true_or_none(entries.get("warm_up")),
    )


def _true_or_none(value: Value | None) -> bool | None:
    """Read a flag. False becomes None, so that it gives the same id as leaving the key out."""
    return True if value is not None and value.flag() else None


def parse_options(entries: dict[str, Value], swept: dict[str, Value]) -> dict[str, Any]:
    """Return an entry's `options` and its swept values together, as plain data."""
    options = entries["options"].entries() if "options" in entries else {}
    return {key: value.plain() for key, value in (options | swept).items()}


def parse_command(entries: dict[str, Value], solves: str, swept: dict[str, Value]) -> Command:
    """Read a command's keys. The values of `swept` fill the placeholders of their names."""
    if "options" in entries:
        raise entries["options"].error("put a command's options in its argument list")
    parsers: dict[str, Callable[[Value], Any]] = {
        "format": _written_format,
        "answer_is": lambda value: value.choice(("vertices", "cover", "column")),
        "first_vertex": lambda value: int(value.choice(("0", "1"))),
        "time_unit": lambda value: TIME_UNITS[value.choice(TIME_UNITS)],
        "exit_codes": lambda value: [code.whole() for code in value.items()],
        "optimal": _flag_or_pattern,
        "no_answer": _pattern_without_value,
        "history": _history_pattern,
        "extras": lambda value: {name: _pattern(each) for name, each in value.entries().items()},
        **dict.fromkeys(["answer", "time", "time_to_best", "steps", "bound"], _pattern),
    }
    given = {key: parse(entries[key]) for key, parse in parsers.items() if key in entries}
    return Command(_arguments(entries["command"], swept), solves, **given)


def _arguments(listed: Value, swept: dict[str, Value]) -> list[str]:
    """Return the words of a command, with the swept values in the place of their placeholders."""
    if not listed.is_list:
        raise listed.error('no shell is used, so give a list: [my-solver, "{graph}"]')
    words = [_argument(item, [*PLACEHOLDERS, *swept]) for item in listed.items()]
    for name, value in swept.items():
        if name in PLACEHOLDERS:
            raise value.error("mcpls fills this placeholder itself; choose another name")
        if not any(f"{{{name}}}" in word for word in words):
            raise value.error(f'the command does not use it; add "{{{name}}}" to its arguments')
    texts = {name: value.text() for name, value in swept.items()}
    return [fill(word, texts) for word in words]


def _argument(item: Value, placeholders: list[str]) -> str:
    """Return one word of a command, and refuse what looks like a misspelt placeholder."""
    # Without quotes, YAML reads {graph} as a mapping with one key.
    word = "{" + ",".join(item.entries()) + "}" if item.is_mapping else item.text()
    for name in re.findall(r"\{(\w+)\}", word):
        is_slip = word == f"{{{name}}}" or get_close_matches(name, placeholders, cutoff=0.8)
        if name not in placeholders and is_slip:
            raise item.error(f"unknown placeholder '{{{name}}}'; {suggest(name, placeholders)}")
    return word


def _written_format(value: Value) -> str:
    format = value.parsed(format_name)
    if FORMATS[format].writer is None:
        raise value.error(f"mcpls does not write '{format}'; use 'edges'")
    return format


def _flag_or_pattern(value: Value) -> bool | str | None:
    """Read `optimal`. False becomes None, as in `_true_or_none`."""
    plain = value.plain()
    if isinstance(plain, bool):
        return plain or None
    if _compiled(value).search(""):
        raise value.error("this pattern matches any output; write true if that is meant")
    return value.text()


def _pattern_without_value(value: Value) -> str:
    if _compiled(value).search(""):
        raise value.error("this pattern matches any output")
    return value.text()


def _pattern(value: Value) -> str:
    """Read a regular expression whose one group holds a value."""
    if _compiled(value).groups != 1:
        raise value.error("the regular expression needs exactly one (group), around the value")
    return value.text()


def _history_pattern(value: Value) -> str:
    pattern = _compiled(value)
    is_named = pattern.groupindex.keys() == {"time", "value"}
    if not is_named and (pattern.groupindex or pattern.groups != 2):
        raise value.error(
            "the regular expression needs two groups, the time and then the value; "
            "for the other order, name them (?P<value>...) and (?P<time>...)"
        )
    return value.text()


def _compiled(value: Value) -> re.Pattern[str]:
    try:
        return re.compile(value.text())
    except re.error as error:
        raise value.error(f"broken regular expression: {error}") from None
