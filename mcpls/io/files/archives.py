"""Unpacking, in memory, compressed files and archives that hold one graph."""

import io
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import PureWindowsPath
from typing import Any

from mcpls.io.files.workbooks import WORKBOOK_PARTS
from mcpls.support.errors import InputError
from mcpls.support.machine import require_memory
from mcpls.support.text import shorten, some

MEMORY_PER_BYTE = 3  # the text, and the edges parsed from it
ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSORS = {
    b"\x1f\x8b": ("gzip", "gzip"),
    **{b"BZh%d" % level: ("bzip2", "bz2") for level in range(1, 10)},
    b"\xfd7zXZ\x00": ("xz", "lzma"),
}
_CHUNK = 1 << 24
_MOST_LAYERS = 4  # an archive can hold itself
# Documents, and the vertex and meta data that KONECT, Network Repository and SuiteSparse add.
_BESIDE_A_GRAPH = re.compile(
    r"(?i)(read_?me|licen[cs]e|copying|citation|notice|notes?|about|changelog|description|info)"
    r"([._-]\w+)?|readme.*|(meta|ent|rel)\.(?!(csv|edges|mtx|clq|graph)$).*"
    r"|\..*|thumbs\.db|desktop\.ini"
    r"|.*\.(md|rst|html?|pdf|docx?|png|jpe?g|svg|bib|nodes|types|node_\w+|graph_\w+|link_\w+)"
    r"|.*_(coord\.mtx|nodename\.txt)"
)


def unpack(name: str, data: bytes) -> tuple[str, bytes]:
    """Remove all layers of compression and archives, and return the name and the content.

    What comes out of an archive is named `archive/member`.
    """
    for _ in range(_MOST_LAYERS + 1):
        inner = _unpack_layer(name, data)
        if inner is None:
            return name, data
        name, data = inner
    raise InputError("archives are nested too deeply; unpack it first", name)


def _unpack_layer(name: str, data: bytes) -> tuple[str, bytes] | None:
    """Return the name and the content inside the outermost layer, or None if there is no layer."""
    for magic, (kind, module) in _COMPRESSORS.items():
        if data.startswith(magic):
            with _unpacking(kind, name):
                return name, read_all(import_module(module).open(io.BytesIO(data)))
    if data[257:262] == b"ustar":
        return _from_tar(name, data)
    if data.startswith(ZIP_MAGIC):
        return _from_zip(name, data)
    if data.startswith(b"\x28\xb5\x2f\xfd"):
        raise InputError("this is a zstd archive; unpack it first", name)
    return None


def read_all(stream: Any) -> bytes:
    """Return the content of a stream, which is refused as soon as it outgrows the memory."""
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        require_memory((MEMORY_PER_BYTE - 1) * content.tell(), "reading it")
    return content.getvalue()


@contextmanager
def open_zip(name: str, data: bytes) -> Iterator[Any]:
    """Open `data` as a `ZipFile`. A fault while it is open becomes an `InputError`."""
    import zipfile

    with _unpacking("zip", name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise InputError("the zip archive is encrypted; unpack it first", name)
        yield archive


@contextmanager
def _unpacking(kind: str, name: str) -> Iterator[None]:
    """Turn any failure to unpack a `kind` of archive into an `InputError`."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except EOFError:
        raise InputError(f"the {kind} archive is cut short", name) from None
    except NotImplementedError as error:
        raise InputError(f"cannot unpack the {kind} archive ({error})", name) from None
    except Exception as error:  # the libraries raise all kinds
        fault = "damaged" if isinstance(error, OSError | zlib.error) else "damaged or cut short"
        raise InputError(f"the {kind} archive is {fault} ({error})", name) from None


def _from_zip(name: str, data: bytes) -> tuple[str, bytes] | None:
    """Return the name and content of the graph, or None for NumPy's .npz and a workbook."""
    with open_zip(name, data) as archive:
        members = [member for member in archive.namelist() if not member.endswith("/")]
        if members and all(member.endswith(".npy") for member in members):
            return None
        if WORKBOOK_PARTS.intersection(members):
            return None
        member = _only_graph(name, members)
        return f"{name}/{shorten(member, 200)}", read_all(archive.open(member))


def _from_tar(name: str, data: bytes) -> tuple[str, bytes]:
    import tarfile

    with _unpacking("tar", name), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        member = _only_graph(name, (each.name for each in archive if each.isfile()))
        return f"{name}/{shorten(member, 200)}", read_all(archive.extractfile(member))


def _only_graph(name: str, members: Iterable[str]) -> str:
    """Return the one member of the archive `name` that may be a graph, or refuse it."""
    files = list(members)
    # Some archivers on Windows separate folders with backslashes. This kind of path knows both.
    graphs = [file for file in files if not _BESIDE_A_GRAPH.fullmatch(PureWindowsPath(file).name)]
    if len(graphs) == 1:
        return graphs[0]
    if not graphs:
        listed = f", only {some([shorten(file) for file in files], 10)}" if files else ""
        raise InputError(f"the archive holds no graph{listed}", name)
    raise InputError(
        f"the archive holds {len(graphs):,} files that may be graphs: "
        f"{some([shorten(file, 80) for file in graphs], 20)}; unpack the one you want",
        name,
    )
