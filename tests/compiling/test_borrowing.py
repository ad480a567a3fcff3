"""Hot kernels without Numba's private option that switches off reference counting."""

import sys
from typing import NamedTuple

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from mcpls.compiling.borrowing import borrowing


class Nested(NamedTuple):
    arrays: tuple
    name: str


@intrinsic
def is_counted(typing_context, kind):
    def generate(context, builder, signature, args):
        array = cgutils.create_struct_proxy(kind)(context, builder, args[0])
        return cgutils.is_not_null(builder, array.meminfo)

    return numba.boolean(kind), generate


def test_no_array_is_counted_and_none_leaks():
    def probe(array, nested, weights, step=2):
        array[0] += step
        if weights is not None:
            array[0] += weights[0]
        return is_counted(array), is_counted(nested.arrays[1]), len(nested.name)

    array = np.zeros(1)
    nested = Nested((array, array), "name")
    assert numba.njit(probe)(array, nested, None) == (True, True, 4)
    entry = numba.njit(borrowing(probe, {"nogil": True}))
    assert entry(array, nested, weights=None) == (False, False, 4)
    references = sys.getrefcount(array)
    entry(array, nested, weights=None)
    assert (array[0], sys.getrefcount(array)) == (6, references)
