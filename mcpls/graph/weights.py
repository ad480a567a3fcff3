"""Vertex weights, held exactly as the user gave them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Exact: TypeAlias = int | Fraction
Shown: TypeAlias = int | float
ATTRIBUTE = "weight"
MOST_WEIGHT = 2**62  # of all vertices together, in a kernel
_LARGEST_EXPONENT = 300  # a sum must fit a float
_MOST_DIGITS = 1e15  # any decimal number of fewer digits survives as a float


@dataclass(slots=True)
class Weights:
    numerators: NDArray[Any]  # int64 if any sum fits that, else Python's ints
    denominator: int = 1

    @classmethod
    def of(cls, values: Sequence[Exact]) -> "Weights":
        common = math.lcm(*{value.denominator for value in values})
        return cls.of_whole([x.numerator * (common // x.denominator) for x in values], common)

    @classmethod
    def of_whole(cls, numerators: list[int], denominator: int) -> "Weights":
        fits = sum(map(abs, numerators)) <= MOST_WEIGHT
        return cls(np.array(numerators, np.int64 if fits else object), denominator)

    @classmethod
    def of_array(cls, values: NDArray[Any]) -> "Weights | None":
        """None unless all are usable. Floats that are all short decimals stand for those."""
        kind = values.dtype.kind
        if kind not in "biuf" or values.ndim != 1:
            return None
        if kind == "f" and values.itemsize != 8:
            values = values.astype(str).astype(float)
        listed = values.tolist()
        if not (total := sum(map(abs, listed))) < 10.0**_LARGEST_EXPONENT:
            return None
        if kind != "f":
            return cls(values.astype(np.int64 if total <= MOST_WEIGHT else object))
        return cls._of_decimals(values, listed) or cls._of_floats(values, listed, total)

    @classmethod
    def _of_decimals(cls, values: NDArray[Any], listed: list[float]) -> "Weights | None":
        largest = max(map(abs, listed), default=0) or 1
        scale = 10 ** min(18, int(math.log10(_MOST_DIGITS) - math.log10(largest)))
        if scale < 1 or any(round(x * scale) / scale != x for x in listed[:2]):
            return None
        scaled = np.rint(values * float(scale))
        if (scaled / float(scale)).tolist() != listed:
            return None
        common = math.gcd(scale, *(numerators := scaled.astype(np.int64).tolist()))
        return cls.of_whole([x // common for x in numerators], scale // common)

    @classmethod
    def _of_floats(cls, values: NDArray[Any], listed: list[float], total: float) -> "Weights":
        if 0 < (places := 61 - math.frexp(total)[1]) < 1000:
            whole = (widened := values * 2.0**places).astype(np.int64)
            if whole.tolist() == widened.tolist():
                return cls(whole, 1 << places)
        ratios = [x.as_integer_ratio() for x in listed]
        denominator = max(below for _, below in ratios)
        return cls.of_whole(
            [above * (denominator // below) for above, below in ratios], denominator
        )

    def take(self, vertices: NDArray[Any]) -> "Weights":
        return Weights(self.numerators[vertices], self.denominator)

    def total(self, vertices: NDArray[Any] | slice = slice(None)) -> Exact:
        return self.exact(sum(self.numerators[vertices].tolist()))

    def exact(self, numerator: int) -> Exact:
        return numerator if self.denominator == 1 else Fraction(numerator, self.denominator)

    def shown(self, amount: Exact) -> Shown:
        return int(amount) if self.denominator == 1 else amount.numerator / amount.denominator

    def shown_bound(self, bound: Exact, weight: Exact) -> Shown:
        """Rounded away from the weight, so that it stays true and equals that only as a proof."""
        shown = self.shown(bound)
        if self.denominator > 1 and bound != weight:
            is_inside = (Fraction(shown) - bound) * (bound - weight) < 0
            if is_inside or shown == self.shown(weight):
                return math.nextafter(shown, math.inf if bound > weight else -math.inf)
        return shown

    def values(self) -> list[Shown]:
        numerators = self.numerators.tolist()
        return numerators if self.denominator == 1 else [x / self.denominator for x in numerators]

    def texts(self) -> list[str]:
        """With every digit, if they were read from text."""
        if self.denominator == 1:
            return list(map(str, self.numerators.tolist()))
        places = self.denominator.bit_length()
        scaled = (x * 10**places // self.denominator for x in self.numerators.tolist())
        return [f"{Decimal(f'{x}e-{places}'):f}".rstrip("0").rstrip(".") for x in scaled]


def by_position(n: int) -> Weights:
    """The field's rule for unweighted graphs: vertex i, counted from 1, weighs i mod 200 + 1."""
    return Weights(np.arange(1, n + 1) % 200 + 1)


def exact_number(value: object) -> Exact:
    """A float stands for the decimal number that it prints as. A ValueError says what is wrong."""
    if isinstance(value, int | np.integer | np.bool_) and abs(int(value)) < MOST_WEIGHT:
        return int(value)
    if isinstance(value, Fraction) and abs(value) < 10**_LARGEST_EXPONENT:
        return value
    try:
        if not isinstance(value, Real | Decimal | str) or "_" in str(value):
            raise ArithmeticError
        number = Decimal(str(value))
    except ArithmeticError:
        raise ValueError("is no number") from None
    if not number.is_finite():
        raise ValueError("is no finite number")
    if not number:
        return 0
    if not -330 < number.adjusted() < _LARGEST_EXPONENT or len(str(number)) > 1100:
        raise ValueError(f"is out of range (1e-330 to 1e{_LARGEST_EXPONENT})")
    fraction = Fraction(number)
    return fraction.numerator if fraction.denominator == 1 else fraction
