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


@dataclass(frozen=True)
class Weights:
    numerators: NDArray[Any]  # int64 if any sum fits that, else Python's ints
    denominator: int = 1

    @classmethod
    def of(cls, values: Sequence[Exact], denominator: int = 1) -> "Weights":
        if (common := math.lcm(*{value.denominator for value in values})) > 1:
            values = [value.numerator * (common // value.denominator) for value in values]
        numerators = list(map(int, values))
        fits = sum(map(abs, numerators)) <= MOST_WEIGHT
        return cls(np.array(numerators, np.int64 if fits else object), denominator * common)

    @classmethod
    def of_array(cls, values: NDArray[Any]) -> "Weights":
        """Finite numbers. Floats that are all short decimals, such as 0.1, stand for those."""
        if values.dtype.kind == "f" and values.itemsize < 8:
            values = values.astype(str).astype(float)
        largest = max(float(values.max(initial=0)), -float(values.min(initial=0)))
        if values.dtype.kind != "f":
            fits = largest * len(values) < MOST_WEIGHT / 2
            return cls(values.astype(np.int64)) if fits else cls.of(values.tolist())
        places = min(22, int(math.log10(_MOST_DIGITS) - math.log10(largest or 1)))
        if (
            places >= 0
            and ((scaled := np.rint(values * 10.0**places)) / 10.0**places == values).all()
        ):
            common = math.gcd(int(np.gcd.reduce(whole := scaled.astype(np.int64))), 10**places)
            return cls(
                cls.of_array(whole // min(common, MOST_WEIGHT)).numerators, 10**places // common
            )
        ratios = [value.as_integer_ratio() for value in values.tolist()]
        denominator = max(below for _, below in ratios)
        return cls.of([above * (denominator // below) for above, below in ratios], denominator)

    def take(self, vertices: NDArray[Any]) -> "Weights":
        return Weights(self.numerators[vertices], self.denominator)

    def total(self, vertices: NDArray[Any] | slice = slice(None)) -> Exact:
        return self.exact(sum(self.numerators[vertices].tolist()))

    def exact(self, numerator: int) -> Exact:
        return numerator if self.denominator == 1 else Fraction(numerator, self.denominator)

    def shown(self, amount: Exact) -> Shown:
        return int(amount) if self.denominator == 1 else float(amount)

    def shown_bound(self, bound: Exact, weight: Exact) -> Shown:
        """Rounded away from the weight, so that it stays true and equals that only as a proof."""
        shown = self.shown(bound)
        if bound != weight and self.denominator > 1:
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
