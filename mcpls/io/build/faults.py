"""The errors about values, which lists of edges and matrices share."""

from mcpls.io.options import ReadOptions
from mcpls.io.raw import RawGraph, Rows
from mcpls.support.errors import InputError

_NEARLY_ZERO = 1e-300


def needs_range(raw: RawGraph, options: ReadOptions, has_negative: bool) -> InputError:
    """Return the error for an input that has a score for every pair."""
    keep_all = options.spell("min_value", _NEARLY_ZERO)
    if has_negative:
        keep_all += (", " if options.is_for_object else " ") + options.spell("absolute", True)
    return InputError(
        "every pair of vertices has a value, so say which values make an edge, with "
        f"{_limits(options)}; {keep_all} takes all but zero",
        raw.file,
    )


def no_values(raw: RawGraph, options: ReadOptions) -> InputError:
    return InputError(f"the edges have no values that {_limits(options)} could apply to", raw.file)


def missing_cell(raw: RawGraph, row: int, options: ReadOptions) -> InputError:
    line_of = raw.edges.line_of if isinstance(raw.edges, Rows) else None
    return InputError(
        f"the row of vertex {raw.ids[row]} has a missing value, so an edge is unknown; fill it in, "
        f"or give {_limits(options)}, which drop it",
        raw.file,
        line_of(row) if line_of else None,
    )


def empty_triangle(raw: RawGraph, options: ReadOptions) -> InputError:
    return InputError(
        "one triangle of the matrix is all zeros, and zero is in the range; mirror the other "
        f"triangle, or exclude zero with {options.spell('min_value', _NEARLY_ZERO)}",
        raw.file,
    )


def _limits(options: ReadOptions) -> str:
    owner = " of as_graph" if options.is_for_object else ""
    return f"{options.spell('min_value')} or {options.spell('max_value')}{owner}"
