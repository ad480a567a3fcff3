"""What a user may say about how a file is to be read."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from numbers import Integral, Real

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.support.errors import InputError

Columns = tuple[int | str, ...]


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `mcpls.read`, checked. The methods apply their range to values."""

    format: str | None = None
    allow_truncated: bool = False
    columns: Columns | None = None
    header: bool | None = None
    min_value: float | None = None
    max_value: float | None = None
    absolute: bool = False

    def __post_init__(self) -> None:
        for limit in (self.min_value, self.max_value):
            if limit is not None and not (isinstance(limit, Real) and not math.isnan(limit)):
                raise InputError(f"--min-value and --max-value take a number, not {limit!r}")
        if self.low > self.high:
            raise InputError(f"--min-value {self.low:g} is above --max-value {self.high:g}")
        if self.header not in (None, True, False):
            raise InputError(f"header must be True, False or None, not {self.header!r}")
        if self.absolute not in (True, False):
            raise InputError(f"absolute must be True or False, not {self.absolute!r}")
        if self.absolute and not self.has_range:
            raise InputError("--absolute applies to a range; give --min-value or --max-value too")
        if self.absolute and self.high < 0:
            raise InputError(f"with --absolute, no value is below --max-value {self.high:g}")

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
        """Return the options that are set, as `(key=value,...)`, or "" if none is."""
        given = [
            f"{key}={'+'.join(map(str, value)) if isinstance(value, tuple) else value}"
            for key, value in asdict(self).items()
            if value != getattr(ReadOptions, key)
        ]
        return f"({','.join(given)})" if given else ""

    def in_range(self, values: Array) -> Array:
        """Return a mask of the values that the range keeps."""
        return self._is_within(_magnitudes(values) if self.absolute else values)

    def decided_by_sign(self, values: Array) -> Array:
        """Return the values that `absolute` would put on the other side of the range.

        There are none if a limit is zero or negative, since that shows that signs were thought of.
        """
        limits = [limit for limit in (self.min_value, self.max_value) if limit is not None]
        if self.absolute or min(limits, default=0) <= 0:
            return values[:0]
        negative = values[values < 0]
        return negative[self._is_within(negative) != self._is_within(_magnitudes(negative))]

    def _is_within(self, values: Array) -> Array:
        # Compared in the values' own precision, so that a 32-bit 0.3 is at most 0.3.
        with np.errstate(over="ignore"):
            return (values >= self.low) & (values <= self.high)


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
        f"--columns takes two or three different columns, such as 2,3 or from,to,weight, "
        f"not {given!r}"
    )
