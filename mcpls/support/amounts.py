"""Sizes and weights as plain numbers, for JSON, tables and other programs."""

from decimal import Decimal
from fractions import Fraction


def int_if_whole(amount: float | Fraction | Decimal) -> int | float:
    """Return a finite number as an int if it is whole, so that 3 is not shown as 3.0.

    Any other is returned as the nearest float.
    """
    return int(amount) if amount == int(amount) else float(amount)
