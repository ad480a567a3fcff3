"""Hashes of mcpls's own source, which tell one state of its code from another."""

import re
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"\nfrom mcpls([\w.]*) import (\([^)]*|.*)")


def hash_of_folders(*folders: str) -> str:
    """Return a hash of the modules in these folders of the package, by default of all."""
    paths = (path for folder in folders or [""] for path in (_PACKAGE / folder).rglob("*.py"))
    # Only a wheel has the shipped configs inside the package, and it must match a clone.
    return _hash(path for path in paths if not path.is_relative_to(_PACKAGE / "shipped"))


def hash_with_imports(file: str) -> str:
    """Return a hash of a module and all of mcpls that it imports at its top, directly or not."""
    found = set()
    waiting = [Path(file)]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _imports(path)
    return _hash(found)


def _hash(paths: Iterable[Path]) -> str:
    return sha256(b"".join(sorted(map(_digest, paths)))).hexdigest()[:16]


@cache
def _digest(path: Path) -> bytes:
    return sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest()


@cache
def _imports(path: Path) -> list[Path]:
    """Return the files of mcpls that a module imports, except by indented statements."""
    found = []
    for module, names in _IMPORT.findall(path.read_bytes()):
        place = _PACKAGE.joinpath(*module.decode().split("."))
        if place.is_dir():
            found += [place / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
            found.append(place / "__init__.py")
        else:
            found.append(place.with_suffix(".py"))
    return [path for path in found if path.is_file()]
