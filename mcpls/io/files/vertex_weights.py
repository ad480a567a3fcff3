"""What the readers of vertex weights share."""

from collections.abc import Callable
from functools import partial

from mcpls.graph.weights import ATTRIBUTE, Exact, Weights, exact_number
from mcpls.io.fields import is_number
from mcpls.io.files.source import Source
from mcpls.io.raw import RawGraph
from mcpls.support.errors import InputError
from mcpls.support.text import shorten


def offer_weights(raw: RawGraph, read: Callable[[], Weights]) -> None:
    """Let a graph get its weights from `read`, for a format whose weights have no name."""
    raw.read_weights, raw.has_weights = partial(_read_unnamed, raw.file, read), True


def _read_unnamed(file: str | None, read: Callable[[], Weights], name: str) -> Weights:
    if name != ATTRIBUTE:
        raise InputError(f"its weights have no name such as '{name}'; pass weights=True", file)
    return read()


def parse_weight(source: Source, cell: str, offset: int) -> Exact:
    """Return the exact number in a cell on the line at `offset`, or refuse it."""
    if len(cell) < 19 and cell.isdecimal():
        return int(cell)
    if not cell:
        raise source.error("the weight is missing", offset)
    try:
        return exact_number(cell.replace(",", ".") if is_number(cell) else cell)
    except ValueError as fault:
        raise source.error(f"the weight '{shorten(cell)}' {fault}", offset) from None
