"""Choosing the edges by their values, under the same rules as for a file."""

import re
from dataclasses import dataclass

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.foreign.remarks import Remarks
from mcpls.formats.options import ReadOptions
from mcpls.support.errors import InputError
from mcpls.support.text import plural

HOW_TO_SELECT = "choose the edges with as_graph(..., min_value=...) or max_value"


@dataclass(frozen=True)
class Selection:
    """A range of values."""

    options: ReadOptions
    is_sign_settled: bool  # whether the user said if the sign counts

    @property
    def holds_zero(self) -> bool:
        """Whether a value of 0 makes an edge."""
        return self.options.low <= 0 <= self.options.high

    def choose(self, values: Array, noun: str, remarks: Remarks) -> Array:
        """Return a mask of the `values` in the range. Each belongs to a `noun`, such as "cell"."""
        if values.dtype.kind not in "biuf":
            raise InputError(f"a range needs real numbers, not {values.dtype}")
        missing = int(np.count_nonzero(values != values))
        if missing == len(values) > 0:
            raise InputError(f"min_value and max_value need values, and no {noun} here has one")
        if missing:
            remarks.guess(
                f"dropped {plural(missing, noun)} without a value; fill in what is missing"
            )
        signed = values[:0] if self.is_sign_settled else self.options.decided_by_sign(values)
        if len(signed):
            verb = "keeps" if self.options.min_value is None else "drops"
            remarks.guess(
                f"the range {verb} {plural(len(signed), 'negative value')} only for the sign, as "
                f"low as {signed.min():g}; absolute=True ignores signs, absolute=False heeds them"
            )
        return self.options.in_range(values)


def make_selection(
    min_value: float | None, max_value: float | None, absolute: bool | None
) -> Selection | None:
    """Check the arguments of `as_graph` of these names. Without a limit, return None."""
    try:
        options = ReadOptions(
            min_value=min_value,
            max_value=max_value,
            absolute=False if absolute is None else absolute,
        )
    except InputError as error:  # its message names the command's options
        as_keywords = re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), str(error))
        raise InputError(as_keywords) from None
    return Selection(options, absolute is not None) if options.has_range else None
