"""Mean times, each made from one algorithm's own runs, and marked with what it covers.

A run without an answer counts as its time limit, which makes the mean a lower bound. If it had no
limit, it has no time at all, and the mean covers only the other runs.
"""

from dataclasses import dataclass

import numpy as np

from mcpls.report.grid import AT_LEAST, Cell, plain
from mcpls.report.matrices import Array, Places, divide
from mcpls.support.text import format_seconds

_LOWER_BOUND_LEGEND = f"{AT_LEAST}: a run without an answer counts as at least its time limit."
_PARTIAL_LEGEND = "(In parentheses): leaves out the runs with no answer and no time limit."


@dataclass
class Times:
    """Mean times and what each covers, in three arrays of one shape."""

    seconds: Array  # NaN where no run has a time
    is_lower_bound: Array  # some run counts as its time limit
    is_partial: Array  # some run has no time

    def geometric_means(self, chosen: Array | slice = slice(None)) -> "Times":
        """Return the geometric mean of each algorithm's column, over the `chosen` pairs."""
        seconds = self.seconds[chosen]
        timed_pairs = (~np.isnan(seconds)).sum(axis=0)
        mean_logarithms = divide(np.nansum(np.log(seconds), axis=0), timed_pairs)
        return Times(
            seconds=np.exp(mean_logarithms),
            is_lower_bound=self.is_lower_bound[chosen].sum(axis=0) > 0,
            is_partial=self.is_partial[chosen].sum(axis=0) > 0,
        )

    def legend(self) -> list[str]:
        """Return a sentence for each kind of mark that these times have."""
        sentences = []
        if self.is_lower_bound.any():
            sentences.append(_LOWER_BOUND_LEGEND)
        if (self.is_partial & ~np.isnan(self.seconds)).any():
            sentences.append(_PARTIAL_LEGEND)
        return sentences


def mean_times(places: Places, seconds: Array, is_reached: Array) -> Times:
    """Average the `seconds` of the runs over the repeats, leaving out those that are NaN.

    `is_reached` says which runs reached what is timed, such as an answer or a proof. The seconds of
    any other run are only a lower bound.
    """
    has_none = np.isnan(seconds)
    return Times(
        seconds=places.mean(seconds),
        is_lower_bound=places.total(~is_reached & ~has_none) > 0,
        is_partial=places.total(has_none) > 0,
    )


def time_cell(seconds: float, is_lower_bound: bool, is_partial: bool) -> Cell | float | None:
    """Return a time for a table: a cell if it needs marks, else the number, or None for NaN."""
    if not (is_lower_bound or is_partial) or np.isnan(seconds):
        return plain(seconds)
    text = marked(format_seconds(seconds), is_lower_bound=is_lower_bound, is_partial=is_partial)
    return Cell(seconds, text)


def marked(text: str, *, is_lower_bound: bool = False, is_partial: bool = False) -> str:
    """Return a figure's text with the marks of a lower bound, and of a mean that omits runs."""
    if is_lower_bound:
        text = AT_LEAST + text
    return f"({text})" if is_partial else text
