"""What a user may say about how a file is to be read."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from numbers import Integral, Real

import numpy as np

from mcpls.errors import InputError
from mcpls.kernels.jit import Array

Columns = tuple[int | str, ...]


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    allow_truncated: bool = False
    columns: Columns | None = None
    header: bool | None = None
    min_value: float | None = None
    max_value: float | None = None

    def __post_init__(self) -> None:
        for limit in (self.min_value, self.max_value):
            if limit is not None and not (isinstance(limit, Real) and not math.isnan(limit)):
                raise InputError(f"--min-value and --max-value take a number, not {limit!r}")
        if self.low > self.high:
            raise InputError(f"--min-value {self.low:g} is above --max-value {self.high:g}")
        if self.header not in (None, True, False):
            raise InputError(f"header must be True, False or None, not {self.header!r}")

    @property
    def has_range(self) -> bool:
        return (self.min_value, self.max_value) != (None, None)

    @property
    def low(self) -> float:
        return -math.inf if self.min_value is None else float(self.min_value)

    @property
    def high(self) -> float:
        return math.inf if self.max_value is None else float(self.max_value)

    def describe(self) -> str:
        given = [
            f"{key}={'+'.join(map(str, value)) if isinstance(value, tuple) else value}"
            for key, value in asdict(self).items()
            if value != getattr(ReadOptions, key)
        ]
        return f"({','.join(given)})" if given else ""

    def in_range(self, values: Array) -> Array:
        """Compared in the values' own precision, so that a 32-bit 0.3 is at most 0.3."""
        with np.errstate(over="ignore"):
            return (values >= self.low) & (values <= self.high)


def parse_columns(given: str | Sequence[int | str]) -> Columns:
    parts = given.split(",") if isinstance(given, str) else given
    if isinstance(parts, Sequence) and all(isinstance(part, Integral | str) for part in parts):
        columns = tuple(part.strip() if isinstance(part, str) else int(part) for part in parts)
        if 2 <= len(columns) == len(set(columns)) <= 3 and "" not in columns:
            return columns
    raise InputError(
        f"--columns takes two or three different columns, such as 2,3 or from,to,weight, "
        f"not {given!r}"
    )
