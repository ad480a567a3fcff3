"""Vertex weights, held exactly as the user gave them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import TypeAlias

import numpy as np

from mcpls.compiling.jit import Array, hot_kernel, inline

Exact: TypeAlias = int | Fraction  # a size or a weight, as mcpls computes with it
Shown: TypeAlias = int | float  # the same, as the user gets it
ATTRIBUTE = "weight"  # the attribute of a vertex that is read unless the user names another
MOST_WEIGHT = 2**62  # the largest total weight that a kernel's 64-bit sums may meet
_LARGEST_EXPONENT = 300  # of ten, in a weight; a sum of weights must fit a float
_SMALLEST_EXPONENT = -330  # every float is above this
_LONGEST_NUMBER = 1100  # characters, which are enough to write any float exactly
_SHORT = 1e15  # a whole number below this has few enough digits to survive as a float
_LARGEST_SCALE = 1e22  # the largest power of ten that a float holds exactly


@dataclass(slots=True)
class Weights:
    """Vertex v weighs exactly `numerators[v] / denominator`."""

    numerators: Array  # int64 if every sum fits that, else Python's ints
    denominator: int = 1

    @classmethod
    def of(cls, values: Sequence[Exact]) -> "Weights":
        """Return the weights for one exact number per vertex."""
        common = math.lcm(*{value.denominator for value in values})
        return cls.of_whole([x.numerator * (common // x.denominator) for x in values], common)

    @classmethod
    def of_whole(cls, numerators: list[int], denominator: int) -> "Weights":
        """Return the weights for whole numerators of any size."""
        fits = sum(map(abs, numerators)) <= MOST_WEIGHT
        return cls(np.array(numerators, np.int64 if fits else object), denominator)

    @classmethod
    def of_array(cls, values: Array) -> "Weights | None":
        """Return the weights for an array of numbers, or None if it holds anything unusable.

        If all floats print as short decimals, they stand for those. Otherwise each stands for its
        binary value.
        """
        kind = values.dtype.kind
        if kind not in "biuf" or values.ndim != 1:
            return None
        if kind != "f":
            fits = sum(map(abs, values.tolist())) <= MOST_WEIGHT
            return cls(values.astype(np.int64 if fits else object))
        if values.itemsize != 8:
            values = values.astype(str)  # so that a 32-bit 0.1 becomes the 64-bit 0.1
        values = values.astype(float)
        whole = np.empty(len(values), np.int64)
        scale, total = _scale_to_whole(values, whole)
        if not total < 10.0**_LARGEST_EXPONENT:  # a NaN fails this test too
            return None
        if scale:
            fits = total * scale < MOST_WEIGHT / 2
            return cls(whole, int(scale)) if fits else cls.of_whole(whole.tolist(), int(scale))
        ratios = [x.as_integer_ratio() for x in values.tolist()]
        denominator = max(below for _, below in ratios)  # all are powers of two
        return cls.of_whole(
            [above * (denominator // below) for above, below in ratios], denominator
        )

    def take(self, vertices: Array) -> "Weights":
        """Return the weights of the subgraph on `vertices`."""
        return Weights(self.numerators[vertices], self.denominator)

    def total(self, vertices: Array | slice = slice(None)) -> Exact:
        """Return the exact weight of `vertices`, by default of all."""
        return self.exact(sum(self.numerators[vertices].tolist()))

    def exact(self, numerator: int) -> Exact:
        """Return the weight that a sum of numerators stands for."""
        return numerator if self.denominator == 1 else Fraction(numerator, self.denominator)

    def shown(self, amount: Exact) -> Shown:
        """Return `amount` as an int if all weights are whole, and else as the nearest float."""
        return int(amount) if self.denominator == 1 else amount.numerator / amount.denominator

    def shown_bound(self, bound: Exact, weight: Exact) -> Shown:
        """Return a `bound` that the best set's `weight` does not meet, as the user is to see it.

        It is rounded away from the weight, so that it stays true and does not look as if it is met.
        """
        shown = self.shown(bound)
        if self.denominator > 1:
            is_inside = (Fraction(shown) - bound) * (bound - weight) < 0
            if is_inside or shown == self.shown(weight):
                return math.nextafter(shown, math.inf if bound > weight else -math.inf)
        return shown

    def values(self) -> list[Shown]:
        """Return each vertex's weight as `shown` would."""
        numerators = self.numerators.tolist()
        return numerators if self.denominator == 1 else [x / self.denominator for x in numerators]

    def texts(self) -> list[str]:
        """Return each weight in decimal notation. One that was read from text keeps every digit."""
        if self.denominator == 1:
            return list(map(str, self.numerators.tolist()))
        # A denominator of the form 2**a * 5**b divides 10**places.
        places = self.denominator.bit_length()
        scaled = (x * 10**places // self.denominator for x in self.numerators.tolist())
        return [f"{Decimal(f'{x}e-{places}'):f}".rstrip("0").rstrip(".") for x in scaled]


@inline
def _are_whole(values: Array, scale: float, whole: Array) -> bool:
    """Write `values` times `scale` to `whole`, and tell whether rounding them lost nothing."""
    for v in range(len(values)):
        rounded = np.rint(values[v] * scale)
        whole[v] = rounded
        if rounded / scale != values[v]:
            return False
    return True


@hot_kernel
def _scale_to_whole(values: Array, whole: Array) -> tuple[float, float]:
    """Find a factor that makes all `values` whole, and write the products to `whole`.

    Powers of ten are tried first, and then a power of two. Return the factor, or 0 if none will do,
    and the sum of the absolute values.
    """
    largest = total = 0.0
    for value in values:
        largest = max(largest, abs(value))
        total += abs(value)
    scale = 1.0
    while largest * scale < _SHORT and scale <= _LARGEST_SCALE and total < np.inf:
        if _are_whole(values, scale, whole):
            return scale, total
        scale *= 10
    if total < MOST_WEIGHT / 2 and _are_whole(values, 1.0, whole):
        return 1.0, total
    scale = 1.0
    while total * scale < MOST_WEIGHT / 4 and scale < _LARGEST_SCALE**2:
        scale *= 2
    if scale > 1 and _are_whole(values, scale, whole):
        return scale, total
    return 0.0, total


def by_position(n: int) -> Weights:
    """Return the weights usual in benchmarks: vertex i, counted from 1, weighs i mod 200 + 1."""
    return Weights(np.arange(1, n + 1) % 200 + 1)


def exact_number(value: object) -> Exact:
    """Return a number or its text as an exact number. A float stands for the decimal it prints as.

    The message of a `ValueError` is the end of a sentence about the value, such as "is no number".
    """
    if isinstance(value, int | np.integer | np.bool_) and abs(int(value)) < MOST_WEIGHT:
        return int(value)
    if isinstance(value, Fraction) and abs(value) < 10**_LARGEST_EXPONENT:
        return value
    # Decimal would read "1_000" as a thousand.
    if not isinstance(value, Real | Decimal | str) or "_" in str(value):
        raise ValueError("is no number")
    try:
        number = Decimal(str(value))
    except ArithmeticError:
        raise ValueError("is no number") from None
    if not number.is_finite():
        raise ValueError("is no finite number")
    if not number:
        return 0
    is_in_range = _SMALLEST_EXPONENT < number.adjusted() < _LARGEST_EXPONENT
    if not is_in_range or len(str(number)) > _LONGEST_NUMBER:
        raise ValueError(f"is out of range (1e{_SMALLEST_EXPONENT} to 1e{_LARGEST_EXPONENT})")
    fraction = Fraction(number)
    return fraction.numerator if fraction.denominator == 1 else fraction
