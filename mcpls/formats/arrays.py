"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled."""

import io
import math
import warnings
from pathlib import PurePosixPath

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.formats.archives import ZIP_MAGIC, open_zip, read_all
from mcpls.formats.build import (
    add_up_repeats,
    build,
    build_from_rows,
    count_loops,
    note_dropped,
    select,
)
from mcpls.formats.renumber import close_gaps
from mcpls.formats.source import Source
from mcpls.graph import Graph, from_edges, require_room
from mcpls.support.errors import InputError
from mcpls.support.text import plural, shorten, some


def parse(source: Source) -> Graph:
    """Read a file with one dense array, or with the arrays of one sparse matrix."""
    if not source.data.startswith(ZIP_MAGIC):
        return _from_dense(source, _load(source, source.data))
    with open_zip(source.name, source.data) as archive:
        arrays = {
            PurePosixPath(member).stem: _load(source, read_all(archive.open(member)))
            for member in archive.namelist()
            if not member.endswith("/") and not member.startswith("__MACOSX/")
        }
    if {"format", "shape", "data"} <= arrays.keys():
        return _from_sparse(source, arrays)
    if len(arrays) != 1:
        names = some([shorten(name) for name in arrays], 20)
        cause = f"this holds {plural(len(arrays), 'array')} ({names}); save the graph's alone"
        raise InputError(cause, source.name)
    return _from_dense(source, *arrays.values())


def _load(source: Source, data: bytes) -> Array:
    """Return the array in the .npy bytes `data`, as a view of them.

    `np.load` would allocate whatever shape the header claims.
    """
    stream, npy = io.BytesIO(data), np.lib.format
    try:
        is_version_1 = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_version_1 else npy.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            shape, is_fortran, dtype = read_header(stream)
        if not dtype.hasobject and min(shape, default=0) >= 0:
            flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
            if data.startswith(npy.MAGIC_PREFIX, stream.tell() + flat.nbytes):
                source.notices.append("ignored all arrays but the first")
            return flat.reshape(shape, order="F" if is_fortran else "C")
    except Exception as error:  # the header is Python source, and fails in as many ways
        raise InputError(f"the array is damaged or cut short ({error})", source.name) from None
    raise InputError(
        "the array holds pickled objects, which could run code and are never loaded; "
        "save it as numbers, or a sparse matrix with scipy.sparse.save_npz",
        source.name,
    )


def _from_dense(source: Source, array: Array) -> Graph:
    """Read an array as an adjacency matrix or as edges, whichever its shape and values fit."""
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        cause = f"an array of shape {array.shape} and type {array.dtype} is no matrix of numbers"
        raise InputError(cause, source.name)
    options, (rows, columns) = source.options, array.shape
    ends = array.T if rows == 2 and columns > 3 and not options.columns else array
    if options.columns:
        if not all(str(c).isdecimal() and 1 <= int(c) <= columns for c in options.columns):
            raise InputError(f"--columns takes numbers from 1 to {columns} here", source.name)
        ends = array[:, [int(column) - 1 for column in options.columns]]
    ids = ends[:, :2]
    may_be_edges = (
        ends.shape[1] in (2, 3)
        and array.dtype.kind != "b"
        and bool(((ids >= 0) & (ids < 2.0**62) & (ids == np.floor(ids))).all())
    )
    if may_be_edges and (options.format == "edges" or options.columns):
        return _from_edges(source, ends)
    is_binary = may_be_edges and ends.max(initial=0) <= 1
    if rows == columns and options.format != "edges" and not options.columns:
        is_plain = not may_be_edges or is_binary or (array == array.T).all()
        if is_plain or options.format == "matrix":
            return build_from_rows(source, range(rows), ((None, row) for row in array))
        cause = "could be a matrix or rows of edges; say --format matrix or --format edges"
    elif not may_be_edges or is_binary or options.format == "matrix":
        cause = "is neither a square matrix nor pairs of vertex numbers"
    elif array.shape == (2, 3):
        cause = "could hold edges as rows (say --format edges) or as columns (transpose it)"
    else:
        return _from_edges(source, ends)
    raise InputError(f"an array of {rows} x {columns} {cause}", source.name)


def _from_edges(source: Source, table: Array) -> Graph:
    """Return the graph of rows that hold two ids and perhaps a value."""
    if not len(table):
        raise InputError("found no edge", source.name)
    ends = np.array(table[:, :2], np.int64, order="C")
    source.notices.append(f"read as a list of {plural(len(ends), 'edge')}")
    values = table[:, 2] if table.shape[1] > 2 else np.full(len(ends), np.nan)
    ids = close_gaps(ends)
    source.named_vertices = len(ids)
    return build(source, ids, ends, values=values)


def _from_sparse(source: Source, arrays: dict[str, Array]) -> Graph:
    """Return the graph of the `arrays` that `scipy.sparse.save_npz` wrote."""
    try:
        n, width = map(int, arrays["shape"])
        if n != width:
            raise InputError(
                f"a matrix of {n} x {width} is not square, so not a graph", source.name
            )
        require_room(n, 0)
        rows, columns, values = _entries(n, arrays)
        ends = np.column_stack((rows, columns))
        is_whole = ends.dtype.kind in "iu" and values.dtype.kind in "biuf"
        if not is_whole or values.shape != rows.shape or ((ends < 0) | (ends >= n)).any() or n < 0:
            raise ValueError("its entries do not fit its shape, or are not real numbers")
    except InputError:
        raise
    except (KeyError, ValueError, TypeError, IndexError) as error:
        raise InputError(f"the sparse matrix is damaged ({error})", source.name) from None
    ends, values = add_up_repeats(source, ends, values)
    if source.options.has_range:
        edges = ends[select(source, values)]
    elif np.isnan(values).any():
        cause = "the matrix has missing values; --min-value or --max-value drops such cells"
        raise InputError(cause, source.name)
    else:
        edges = ends = ends[values != 0]
    graph = from_edges(n, edges, range(n))
    note_dropped(source, count_loops(ends), 0)
    return graph


def _entries(n: int, arrays: dict[str, Array]) -> tuple[Array, Array, Array]:
    """Return the rows, columns and values of a sparse matrix of side `n`, or of its transpose.

    SciPy is not asked, since it is optional and does not check the indices.
    """
    kind, data = arrays["format"].astype(str).item(), arrays["data"]
    if kind == "coo":
        rows, columns = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        return rows, columns, data
    if kind == "dia":
        diagonals, columns = np.nonzero(data[:, :n])
        rows = columns - arrays["offsets"][diagonals]
        inside = (rows >= 0) & (rows < n)
        return rows[inside], columns[inside], data[diagonals, columns][inside]
    lengths, indices = np.diff(arrays["indptr"]), arrays["indices"]
    if kind not in ("csr", "csc", "bsr") or lengths.sum() != len(indices):
        raise ValueError(f"it is no '{shorten(kind)}' matrix as SciPy saves them")
    rows = np.repeat(np.arange(len(lengths)), lengths)
    if kind != "bsr":
        return rows, indices, data
    blocks, i, j = np.nonzero(data)
    return rows[blocks] * data.shape[1] + i, indices[blocks] * data.shape[2] + j, data[blocks, i, j]
