"""Wording numbers and lists for messages."""

from collections.abc import Sequence
from typing import Any


def shorten(text: str, width: int = 40) -> str:
    """Return `text` as one printable line of at most `width` characters, to quote in a message."""
    printable = "".join(c if c.isprintable() or c.isspace() else "?" for c in text[:400])
    words = " ".join(printable.split())
    return words if len(words) <= width else words[: width - 3] + "..."


def format_seconds(seconds: float) -> str:
    """Return a time with about three digits and a unit that suits it, such as "12.3 ms"."""
    for unit, scale in [("s", 1.0), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)]:
        value = seconds * scale
        if value >= 0.9995:  # which rounds to 1
            return f"{value:.3g} {unit}" if value < 999.5 else f"{value:,.0f} s"
    return "0 s"


def format_gap(value: Any, bound: Any) -> str:
    """Return the distance from a value to its bound in percent of the larger. Only 0 is 0%."""
    larger = max(abs(value), abs(bound))
    percent = float(100 * abs(bound - value) / larger) if larger else 0.0
    return f"{percent:.3g}%" if percent >= 0.001 or not percent else "under 0.001%"


def plural(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 edge" or "1,200 vertices"."""
    nouns = (noun + "s").replace("vertexs", "vertices")
    return f"{count:,} {noun if count == 1 else nouns}"


def some(names: Sequence[str], most: int = 3) -> str:
    """Return the first `most` names and the number of the others, as in "a, b, c and 2 more"."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")
