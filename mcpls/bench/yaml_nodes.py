"""YAML values that know their line. A scalar stays text until its key says what it should be.

That keeps YAML 1.1 from reading `1e3` as a word, `no` as false or `10:5:50` as a time of day.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import yaml

from mcpls.support.amounts import int_if_whole
from mcpls.support.decoding import read_text
from mcpls.support.errors import InputError, suggest
from mcpls.support.text import shorten

_STANDARD_TAGS = ("str", "int", "float", "bool", "null", "seq", "map", "timestamp", "value")
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_MOST_PLAIN_VALUES = 10_000  # aliases can make a small file stand for billions
# Web pages and word processors put in no-break spaces and curly quotes.
_TO_PLAIN_CHARACTERS = str.maketrans("\xa0\u201c\u201d", ' ""')
Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Value:
    """A YAML node, with its file and the key that it stands under.

    Each reading method returns the node as one type. If it is not of that type, the method raises
    an `InputError` that names the file, the line and the key.
    """

    file: Path
    node: yaml.Node
    key: str

    def __post_init__(self) -> None:
        if self.node.tag.removeprefix("tag:yaml.org,2002:") not in _STANDARD_TAGS:
            raise self.error(f"the YAML tag '{self.node.tag}' is not allowed")

    def error(self, cause: str) -> InputError:
        """Return an error about this value, for the caller to raise."""
        cause = f"{self.key}: {cause}" if self.key else cause
        return InputError(cause, self.file, self.node.start_mark.line + 1)

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        """Add this value's file, line and key to an `InputError` that the block raises."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from None

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    def text(self) -> str:
        """Return a single value as it was written."""
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error("expected a single value, not a list or keys; try quotes around it")
        return str(self.node.value)

    def word(self) -> str:
        """Return a single value without the spaces around it. It must not be empty."""
        if not self.text().strip():
            raise self.error("the value is missing")
        return self.text().strip()

    def parsed(self, parse: Callable[[str], Parsed]) -> Parsed:
        """Return what `parse` makes of the text, and add this value's place to its errors."""
        word = self.word()
        with self.locating_errors():
            return parse(word)

    def choice(self, choices: Collection[str]) -> str:
        """Return the text in lower case, which must be one of `choices`."""
        if self.word().lower() not in choices:
            raise self.error(f"unknown value '{self.word()}'; {suggest(self.word(), choices)}")
        return self.word().lower()

    def flag(self) -> bool:
        return _FLAGS[self.choice(_FLAGS)]

    def positive(self) -> float:
        value = self._decimal()
        if value is None or value <= 0:
            raise self.error(
                f"expected a positive number such as 2.5, not '{shorten(self.text())}'"
            )
        return float(value)

    def real(self) -> float:
        value = self._decimal()
        if value is None:
            raise self.error(f"expected a number such as 0.5, not '{shorten(self.text())}'")
        return float(value)

    def whole(self, least: int = 0) -> int:
        value = self._decimal()
        if value is None or value != int(value) or value < least:
            raise self.error(
                f"expected a whole number from {least} up, not '{shorten(self.text())}'"
            )
        return int(value)

    def amount(self) -> int | float:
        """Return a positive size or weight, as an int if it is whole."""
        value = self._decimal()
        if value is None or value <= 0:
            raise self.error(f"expected a number above 0, not '{shorten(self.text())}'")
        return int_if_whole(value)

    def _decimal(self) -> Decimal | None:
        """Return the exact number, or None if the text is no number of a sensible magnitude."""
        with suppress(InvalidOperation):
            value = Decimal(self.text().strip())
            if value.is_finite() and abs(value.adjusted()) < 30:
                return value
        return None

    def items(self) -> list["Value"]:
        """Return the items of a list, which must have some. Anything else is a list of one."""
        if not self.is_list:
            return [self]
        if not self.node.value:
            raise self.error("the list is empty")
        return [Value(self.file, node, self.key) for node in self.node.value]

    def entries(self, keys: Collection[str] | None = None) -> dict[str, "Value"]:
        """Return the values of a mapping by their keys, with those that `<<` merges into it.

        If `keys` is given, no others are allowed, and the config may write them in any case and
        with - for _.
        """
        if not isinstance(self.node, yaml.MappingNode):
            allowed = f" ({', '.join(keys)})" if keys else ""
            raise self.error(f"expected keys with values{allowed}")
        merged: dict[str, Value] = {}
        own: dict[str, Value] = {}
        for key_node, node in self.node.value:
            if key_node.tag.endswith(":merge"):
                for base in reversed(Value(self.file, node, self.key).items()):
                    merged |= base.entries(keys)
                continue
            place = Value(self.file, key_node, self.key)
            key = place.word() if keys is None else place.word().lower().replace("-", "_")
            if keys is not None and key not in keys:
                raise place.error(f"unknown key '{shorten(place.word())}'; {suggest(key, keys)}")
            if key in own:
                raise place.error(f"the key '{key}' is given twice; keep one")
            own[key] = Value(self.file, node, key)
        return merged | own

    def plain(self) -> Any:
        """Return the value as Python data that JSON can hold, guessing each scalar's type."""
        return self._plain(count(1))

    def _plain(self, counter: Iterator[int]) -> Any:
        if next(counter) > _MOST_PLAIN_VALUES:
            raise self.error("too many values")
        if self.is_mapping:
            return {key: value._plain(counter) for key, value in self.entries().items()}
        if self.is_list:
            return [item._plain(counter) for item in self.items()] if self.node.value else []
        text = self.text()
        is_quoted = bool(getattr(self.node, "style", None))
        if is_quoted:
            return text
        number = self._decimal()
        if number is not None:
            is_integer = number == int(number) and "." not in text
            return int(number) if is_integer else float(number)
        if self.node.tag.endswith(":null"):
            return None
        return _FLAGS.get(text.lower(), text)


def _compose(text: str) -> yaml.Node | None:
    """Parse YAML. If that fails, expand tabs to 2, 8 or 4 columns: YAML cannot indent by tabs."""
    for attempt in dict.fromkeys([text, text.expandtabs(2), text.expandtabs(8)]):
        with suppress(yaml.YAMLError):
            return yaml.compose(attempt, yaml.SafeLoader)
    return yaml.compose(text.expandtabs(4), yaml.SafeLoader)


def _read_text(path: Path, encoding: str | None) -> str:
    try:
        text = read_text(path, encoding)
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower(), path) from None
    # DOS ends a file with the character 0x1a.
    return text.rstrip("\x1a").translate(_TO_PLAIN_CHARACTERS)


def load(path: Path, encoding: str | None = None) -> Value:
    """Read a YAML file and return its top value."""
    return parse(_read_text(path, encoding), path)


def parse(text: str, path: Path) -> Value:
    """Return the top value of a text that stands in the file `path`."""
    try:
        root = _compose(text)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        cause = ", ".join(filter(None, [error.context, error.problem]))
        if mark and mark.buffer and mark.buffer.startswith("```", mark.pointer):
            cause = "``` is the fence of a code block, and no part of the config; remove it"
        raise InputError(f"broken YAML: {cause}", path, mark.line + 1 if mark else None) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        cause = "this is binary data or text in an unknown encoding, not a YAML config in UTF-8"
        raise InputError(cause, path, line) from None
    if root is None:
        raise InputError("the config is empty; it needs at least 'instances:'", path, 1)
    return Value(path, root, "")
