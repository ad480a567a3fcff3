"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled."""

import io
import math
import warnings
from pathlib import PurePosixPath

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph import require_room
from mcpls.io.files.archives import ZIP_MAGIC, open_zip, read_all
from mcpls.io.files.source import Source
from mcpls.io.objects.arrays import from_array, from_entries
from mcpls.io.raw import RawGraph
from mcpls.support.errors import InputError
from mcpls.support.text import plural, shorten, some


def parse(source: Source) -> RawGraph:
    """Read a file with one dense array, or with the arrays of one sparse matrix."""
    raw = _read(source)
    raw.file = source.name
    return raw


def _read(source: Source) -> RawGraph:
    if not source.data.startswith(ZIP_MAGIC):
        return from_array(_load(source, source.data), source.options)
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
    return from_array(next(iter(arrays.values())), source.options)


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
                raise ValueError("another array follows it")
            return flat.reshape(shape, order="F" if is_fortran else "C")
    except Exception as error:  # the header is Python source, and fails in as many ways
        raise InputError(f"the array is damaged or cut short ({error})", source.name) from None
    raise InputError(
        "the array holds pickled objects, which could run code and are never loaded; "
        "save it as numbers, or a sparse matrix with scipy.sparse.save_npz",
        source.name,
    )


def _from_sparse(source: Source, arrays: dict[str, Array]) -> RawGraph:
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
    return from_entries((n, n), ends, values)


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
