"""A graph as its source gives it: with its loops, its repeats, its values and its stated counts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import Labels, OtherIds
from mcpls.graph.notices import Notice
from mcpls.graph.weights import Weights


@dataclass(slots=True)
class Pairs:
    """Edges that are listed one by one, as rows of two positions among the ids."""

    ends: Array
    # Returns a number for each row, or NaN. It is called only if the values can decide something.
    read_values: Callable[[], Array] | None = None
    are_lists: bool = False  # they come from lists of neighbours, where a repeat is to be expected


@dataclass(slots=True)
class Entries(Pairs):
    """The stored cells of a sparse matrix. Those of one cell add up, and a zero is no edge."""

    may_hold_zero: bool = True  # if not, the values need not be read to find the edges


@dataclass(slots=True)
class Rows:
    """A dense matrix, in blocks of whole rows so that it need not fit in memory as numbers.

    A masked cell is an empty one, and NaN is a missing value.
    """

    blocks: Iterable[Array]
    line_of: Callable[[int], int] | None = None  # returns the line of a row in the file


@dataclass(slots=True)
class Bits:
    """A symmetric bit matrix with an empty diagonal, and the vertices that have a loop."""

    matrix: Array
    loops: Array


@dataclass(slots=True)
class RawGraph:
    ids: Labels
    edges: Pairs | Rows | Bits
    other_ids: OtherIds = OtherIds.REFUSED
    stated_n: int | None = None  # isolated vertices make up this number
    stated_m: int | None = None  # a file that lists fewer edges is cut short
    # Takes the name of an attribute. Weights are parsed only when they are used, so that bad ones
    # do no harm to a run that counts vertices.
    read_weights: Callable[[str], Weights] | None = None
    has_weights: bool = False  # whether there is something to read under the usual name
    notices: list[Notice] = field(default_factory=list)
    file: str | None = None
    last_line: Callable[[], int] | None = None  # of the file


def lists_both_ways(ends: Array) -> bool:
    """Tell whether each row (u, v) occurs as often as the row (v, u)."""
    if ends[:, 0].sum() != ends[:, 1].sum():
        return False
    ranks = ends.astype(np.int64) if ends.max(initial=0) < 2**31 else np.unique_inverse(ends)[1]
    u, v = ranks.reshape(-1, 2).T
    return np.array_equal(np.sort(u << 32 | v), np.sort(v << 32 | u))
