"""A pandas DataFrame, which is a labelled matrix or a table of edges."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph.notices import Kind, Notice
from mcpls.io import columns
from mcpls.io.headings import PLAIN_PAIRS
from mcpls.io.objects.arrays import from_square, is_matrix
from mcpls.io.objects.pairs import edge_values, from_pairs
from mcpls.io.options import ReadOptions
from mcpls.io.raw import Pairs, RawGraph
from mcpls.support.errors import InputError
from mcpls.support.text import some

_SAMPLE_ROWS = 200


def from_frame(frame: Any, options: ReadOptions) -> RawGraph:
    is_square = frame.shape[0] == frame.shape[1]
    matrix = _as_matrix(frame, options) if is_square and not options.columns else None
    return matrix or _as_edges(frame, options)


def _as_matrix(frame: Any, options: ReadOptions) -> RawGraph | None:
    """Match rows and columns by their labels, or by position if one side is merely numbered."""
    rows, headings = frame.index.tolist(), frame.columns.tolist()
    places = {str(heading): place for place, heading in enumerate(headings)}
    numbered = list(range(len(rows)))
    has_same_labels = places.keys() == set(map(str, rows))
    cells = _cells(frame, options)
    if has_same_labels and rows != numbered:
        if len(places) < len(headings):
            raise InputError("the labels of an adjacency matrix must all differ")
        if cells is None:
            raise InputError("an adjacency matrix must hold numbers, or one mark for an edge")
    elif (
        cells is None
        or numbered not in (rows, headings)
        or len(places) < len(headings)
        or any(places.keys() >= set(pair) for pair in PLAIN_PAIRS)
        or not is_matrix(cells, options)
    ):
        return None
    if has_same_labels:
        return from_square(cells[:, [places[str(row)] for row in rows]], rows)
    return from_square(cells, headings if rows == numbered else rows)


def _cells(frame: Any, options: ReadOptions) -> Array | None:
    """Return the frame's numbers, or a mask if it has one mark among empty cells, or else None."""
    kind = next((each for each in ("bool", "float32") if (frame.dtypes == each).all()), float)
    try:
        cells = frame.to_numpy(kind, na_value=np.nan)
    except (TypeError, ValueError):
        cells = frame.to_numpy(object, na_value="")
        is_filled = cells != ""
        has_one_mark = len(set(map(str, cells[is_filled]))) == 1 and not is_filled.all()
        return is_filled if has_one_mark else None
    is_filled = cells == cells
    if not options.has_range and not is_filled.all() and (cells[is_filled] == 1).all():
        return is_filled
    return cells


def _as_edges(frame: Any, options: ReadOptions) -> RawGraph:
    headings = frame.columns.tolist()
    if len(headings) < 2:
        raise InputError("a table of edges needs two columns")
    if options.columns:  # to pandas, a number is a heading before it is a position
        named = tuple(str(column) if column in headings else column for column in options.columns)
        options = replace(options, columns=named)
    top = frame.head(_SAMPLE_ROWS).to_numpy(object, na_value="").tolist()
    sample = columns.Sample(
        list(map(str, headings)), [list(map(str, row)) for row in top], options, InputError
    )
    ends, are_named = columns.find_ends(sample)
    left, right = (frame.iloc[:, column] for column in ends)
    if not are_named:
        columns.check_unnamed_ends(sample, ends[0], lambda: bool(left.isin(right).any()))
    gaps = frame.index[left.isna().to_numpy() | right.isna().to_numpy()]
    if len(gaps):
        raise InputError(f"row {gaps[0]!r:.60} lacks an end; correct the row or remove it")
    raw = from_pairs(list(zip(_ids(left), _ids(right), strict=True)))
    candidates = columns.value_columns(sample, ends)

    def read_values() -> Array:
        column = frame.iloc[:, columns.only_value_column(sample, ends, candidates)]
        values = column.to_numpy()
        return values if values.dtype.kind in "biuf" else edge_values(values)

    if candidates:
        assert isinstance(raw.edges, Pairs)
        raw.edges.read_values = read_values
    unused = columns.unused_columns(sample, *ends, *(candidates if options.has_range else []))
    if unused and not options.columns:
        titles = some([sample.title(column) for column in unused])
        raw.notices.append(Notice(Kind.COLUMNS, len(unused), titles))
    return raw


def _ids(column: Any) -> list[Any]:
    """Return a column's cells. pandas turns whole numbers into floats at the least occasion."""
    return [int(x) if type(x) is float and x.is_integer() else x for x in column.tolist()]
