"""What a user may say about how a graph is to be read."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from typing import Literal, TypeAlias

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph.notices import Kind, Notice
from mcpls.support.errors import InputError

Columns = tuple[int | str, ...]
FormatName: TypeAlias = Literal[
    "dimacs",
    "dimacs-binary",
    "pace",
    "metis",
    "mtx",
    "edges",
    "names",
    "matrix",
    "triangle",
    "strict-triangle",
    "lad",
    "adjlist",
    "sif",
    "npy",
    "graphml",
    "gexf",
    "json",
    "gml",
    "pajek",
    "graph6",
]


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `mcpls.read` and `mcpls.as_graph`, checked."""

    format: str | None = None
    allow_truncated: bool = False
    columns: Columns | None = None
    header: bool | None = None
    min_value: float | None = None
    max_value: float | None = None
    absolute: bool = False
    encoding: str | None = None
    sheet: str | None = None
    is_for_object: bool = False  # the graph is in memory, so there are no options but keywords

    def __post_init__(self) -> None:
        least, most, absolute = map(self.spell, ("min_value", "max_value", "absolute"))
        for limit in (self.min_value, self.max_value):
            if limit is not None and not (isinstance(limit, Real) and not math.isnan(limit)):
                raise InputError(f"{least} and {most} take a number, not {limit!r}")
        if self.low > self.high:
            raise InputError(f"{least} {self.low:g} is above {most} {self.high:g}")
        if self.header not in (None, True, False):
            raise InputError(f"header must be True, False or None, not {self.header!r}")
        if self.absolute not in (True, False):
            raise InputError(f"absolute must be True or False, not {self.absolute!r}")
        if self.absolute and not self.has_range:
            raise InputError(f"{absolute} applies to a range; give {least} or {most} too")
        if self.absolute and self.high < 0:
            raise InputError(f"with {absolute}, no value is below {most} {self.high:g}")

    def spell(self, keyword: str, value: object = None) -> str:
        """Return an option for a message: as a keyword for an object, and else as a flag."""
        if self.is_for_object:
            return keyword if value is None else f"{keyword}={value!r}"
        flag = "--" + keyword.replace("_", "-")
        if isinstance(value, tuple):
            value = ",".join(map(str, value))
        return flag if value is None or value is True else f"{flag} {value}"

    def excuse_truncation(self, cause: str, file: str | None, line: int | None) -> Notice:
        """Refuse a file that lacks something, or return a notice if that was allowed."""
        if not self.allow_truncated:
            advice = "the file is probably cut short (--allow-truncated reads what is there)"
            raise InputError(f"{cause}; {advice}", file, line)
        return Notice(Kind.TRUNCATED, detail=cause)

    @property
    def has_range(self) -> bool:
        return self.min_value is not None or self.max_value is not None

    @property
    def low(self) -> float:
        return -math.inf if self.min_value is None else float(self.min_value)

    @property
    def high(self) -> float:
        return math.inf if self.max_value is None else float(self.max_value)

    def describe(self) -> str:
        """Return the options that are set, as `(key=value,...)`, or "" if none is."""
        given = [
            f"{key}={'+'.join(map(str, value)) if isinstance(value, tuple) else value}"
            for key, value in asdict(self).items()
            if value != getattr(ReadOptions, key)
        ]
        return f"({','.join(given)})" if given else ""

    def in_range(self, values: Array) -> Array:
        """Return a mask of the values that the range keeps."""
        values = _magnitudes(values) if self.absolute else values
        # Compared in the values' own precision, so that a 32-bit 0.3 is at most 0.3.
        with np.errstate(over="ignore"):
            is_within = (values >= self.low) & (values <= self.high)
        # In 32 bits, a tiny limit would be rounded to zero.
        return is_within & (values != 0) if 0 < self.low < 1e-4 else is_within


def _magnitudes(values: Array) -> Array:
    # The lowest integer of a signed type has no positive counterpart in that type.
    return np.abs(values.astype(float) if values.dtype.kind == "i" else values)


def parse_columns(given: str | Sequence[int | str]) -> Columns:
    """Return two or three distinct columns, from a sequence or from text such as "2,3"."""
    parts = given.split(",") if isinstance(given, str) else given
    if isinstance(parts, Sequence) and all(isinstance(part, Integral | str) for part in parts):
        columns = tuple(part.strip() if isinstance(part, str) else int(part) for part in parts)
        if 2 <= len(columns) == len(set(columns)) <= 3 and "" not in columns:
            return columns
    raise InputError(
        f"name two or three different columns, such as 2,3 or from,to,weight, not {given!r}"
    )
