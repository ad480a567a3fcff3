"""The folders in which machine code is kept.

A kernel is kept in `<base>/kernels-<hash of the target>/<module>-<hash of its source>/`. The base
is the user's cache, or a temporary folder if that is not writable. The *target* is all that the
machine code depends on besides the source: the CPU, Python, Numba and Numba's settings.
"""

import os
import re
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from platformdirs import user_cache_path

from mcpls.compiling.internals import USES_INTERNALS
from mcpls.compiling.source_hash import hash_with_imports

_UNUSED_SECONDS = 31 * 24 * 3600
_OWN_FOLDER = re.compile(r"\w+-[0-9a-f]{16}")  # the user may keep others beside the cache
_KEEP = "compiled"  # a file of this name protects its folder from being deleted as unused


@cache
def module_folder(file: str) -> Path | None:
    """Return the folder for the kernels of the module in `file`, or None if nothing is writable.

    Its name covers all that the module imports, since Numba would not notice that a function in
    another file has changed.
    """
    with suppress(OSError):
        parent = cache_folder()
        if parent is None:
            return None
        folder = parent / f"{Path(file).stem}-{hash_with_imports(file)}"
        if not folder.exists():  # the user's cache may have it but be read-only, as in a container
            with suppress(OSError):
                _copy_files(_user_cache() / parent.name / folder.name, folder)
        return _touch_folder(folder)
    return None


def _copy_files(source: Path, target: Path) -> None:
    """Copy Numba's indices (.nbi) and machine code (.nbc) from one folder to another."""
    for path in source.rglob("*.nb?"):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def keep_cache() -> Path:
    """Exempt the user's cache from being cleared when unused, and return its folder."""
    folder = _touch_folder(_user_cache() / f"kernels-{_target()}")
    (folder / _KEEP).touch()
    return folder


@cache
def cache_folder() -> Path | None:
    """Return a writable folder for this target, or None. Long unused folders are deleted."""
    for find_base in (_user_cache, _private_temp):
        with suppress(OSError):
            folder = _touch_folder(find_base() / f"kernels-{_target()}")
            tempfile.TemporaryFile(dir=folder).close()
            for other in [*folder.parent.glob("kernels-*"), *folder.iterdir()]:
                _delete_if_unused(other)
            return folder
    return None


def _delete_if_unused(folder: Path) -> None:
    with suppress(OSError):
        is_old = time.time() - folder.lstat().st_mtime > _UNUSED_SECONDS
        is_own = _OWN_FOLDER.fullmatch(folder.name)
        if (
            is_own
            and is_old
            and not any((each / _KEEP).exists() for each in (folder, folder.parent))
        ):
            shutil.rmtree(folder)


def _touch_folder(folder: Path) -> Path:
    """Create a folder if it is missing, mark it as used just now, and return it."""
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # it may be another user's
        os.utime(folder)
    return folder


def _target() -> str:
    """Return a hash of all that machine code depends on besides its source.

    A shared home folder serves several kinds of machine, and the code of one can crash another.
    Numba's own cache would also mix up code with and without bounds checks.
    """
    settings = map(numba_setting, ["CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "BOUNDSCHECK", "OPT"])
    cpu = [llvm.get_host_cpu_name(), _host_features(), llvm.get_process_triple()]
    parts = [*settings, *cpu, numba.__version__, USES_INTERNALS, sys.version]
    return sha256(repr(parts).encode()).hexdigest()[:16]


def numba_setting(name: str) -> Any:
    """Return the value of the setting NUMBA_<name>, or None if this Numba has no such setting."""
    return getattr(numba.config, name, None)


def target_features() -> list[str]:
    """Return the features of the CPU that Numba compiles for, each like "+bmi2" or "-avx512f"."""
    chosen = numba_setting("CPU_FEATURES")
    return (_host_features() if chosen is None else chosen).split(",")


def _host_features() -> str:
    try:
        return llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        return ""


def _user_cache() -> Path:
    chosen = os.environ.get("MCPLS_CACHE_DIR") or numba_setting("CACHE_DIR")
    return Path(chosen) if chosen else user_cache_path("mcpls")


def _private_temp() -> Path:
    """Return a temporary folder that belongs to this user, or raise `OSError`."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir()) / f"mcpls-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != user:  # cached code is run, so nobody else may supply it
        raise PermissionError(folder)
    return folder
