"""Ids with leading zeros, which are names: the barcode 0101 is not 101, and 007 is not 7."""

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.renumber import close_gaps

_BYTES = np.arange(256)
_IS_DIGIT = np.isin(_BYTES, list(b"0123456789"))
_IS_ZERO = np.isin(_BYTES, list(b"0"))
_IS_IN_NUMBER = np.isin(_BYTES, list(b"0123456789.eE+-"))


def count_leading_zeros(data: bytes, offsets: Array) -> Array:
    """Return the numbers of zeros in front of the two ids that start each line at `offsets`."""
    text = np.frombuffer(data + b"\n", np.uint8)
    zeros, at = np.empty((len(offsets), 2), np.int64), offsets
    for side in (0, 1):
        first = _skip(text, at, ~_IS_DIGIT)
        at = _skip(text, first, _IS_ZERO)
        is_all_zeros = ~_IS_DIGIT[text[at]]  # the last of them is then the number
        zeros[:, side] = at - first - is_all_zeros
        at = _skip(text, at, _IS_IN_NUMBER)
    return zeros


def number_by_spelling(ids: Array, zeros: Array) -> tuple[list[str], Array]:
    """Return the distinct spellings in the order of their values, and `ids` as positions there.

    `zeros` has the number of leading zeros of each id.
    """
    ranks = ids.astype(np.int64)
    values, most = close_gaps(ranks), int(zeros.max())
    keys = ranks * (most + 1) + most - zeros
    distinct_ranks, lacking = np.divmod(close_gaps(keys), most + 1)
    spellings = zip(values[distinct_ranks].tolist(), (most - lacking).tolist(), strict=True)
    return ["0" * count + str(value) for value, count in spellings], keys.astype(np.int32)


def _skip(text: Array, starts: Array, is_skipped: Array) -> Array:
    """Return each position moved past the bytes that `is_skipped` marks, but not past the end."""
    at, moving = starts.copy(), np.arange(len(starts))
    while len(moving):
        places = at[moving]
        moving = moving[is_skipped[text[places]] & (places < len(text) - 1)]
        at[moving] += 1
    return at
