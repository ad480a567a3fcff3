"""Where machine code is kept. A cache that is damaged or cannot be written is done without."""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path

from mcpls.source_hash import hash_with_imports

_UNUSED_SECONDS = 31 * 24 * 3600
_LOCK_SECONDS, _CLAIM_SECONDS = 5, 30
_KEEP = "compiled"  # a file in a folder that never counts as unused


class _ForgivingCache(FunctionCache):
    _claim: Any = None  # a lock, held from a miss until the code is saved

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Waits for a process that is compiling the same."""
        if (code := self._load(signature, context)) is None:
            from filelock import FileLock

            self._release()
            name = sha256(f"{self._py_func.__name__}{signature}".encode()).hexdigest()[:16]
            with suppress(Exception):
                claim = FileLock(Path(self.cache_path, f".{name}.lock"), _CLAIM_SECONDS)
                self._claim = claim.acquire().lock
            if (code := self._load(signature, context)) is not None:
                self._release()
        return code

    def save_overload(self, signature: Any, code: Any) -> None:
        from filelock import FileLock

        # Numba numbers its files without a lock, so two processes could swap their code.
        with suppress(Exception), FileLock(Path(self.cache_path, ".lock"), _LOCK_SECONDS):
            super().save_overload(signature, code)
        self._release()

    def _load(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle fails in any way
            with suppress(OSError):
                self.flush()
            return None

    def _release(self) -> None:
        if self._claim:
            self._claim.release()
        self._claim = None


def attach_cache(dispatcher: Any, function: Callable[..., Any]) -> None:
    if folder := _module_folder(function.__code__.co_filename):
        # Numba reads this setting here; other users of Numba keep their own.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        with suppress(OSError, RuntimeError):
            attached = _ForgivingCache(function)
            if Path(attached.cache_path).is_relative_to(folder):
                dispatcher._cache = attached
        numba.config.CACHE_DIR = previous


@cache
def _module_folder(file: str) -> Path | None:
    """Numba would not notice that a callee in another file has changed."""
    with suppress(OSError):
        if base := cache_folder():
            folder = base / f"{Path(file).stem}-{hash_with_imports(file)}"
            if not folder.exists():  # the user's cache may be there but read-only, as in an image
                with suppress(OSError):
                    _copy_files(_user_cache() / base.name / folder.name, folder)
            return _used(folder)
    return None


def _copy_files(source: Path, target: Path) -> None:
    for path in source.glob("*/*.nb?"):
        (target / path.parent.name).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target / path.relative_to(source))


def keep_cache() -> Path:
    """Exempt the user's cache from being cleared when unused, and return its folder."""
    folder = _used(_user_cache() / f"kernels-{_target()}")
    (folder / _KEEP).touch()
    return folder


@cache
def cache_folder() -> Path | None:
    """A writable folder for this CPU and this Numba, if there is one."""
    for find_base in (_user_cache, _private_temp):
        with suppress(OSError):
            folder = _used(find_base() / f"kernels-{_target()}")
            tempfile.TemporaryFile(dir=folder).close()
            for unused in [*folder.parent.glob("kernels-*"), *folder.iterdir()]:
                with suppress(OSError):
                    is_old = time.time() - unused.lstat().st_mtime > _UNUSED_SECONDS
                    if is_old and not any((x / _KEEP).exists() for x in (unused, unused.parent)):
                        shutil.rmtree(unused)
            return folder
    return None


def _used(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # it may be another user's
        os.utime(folder)
    return folder


def _target() -> str:
    """A shared home serves several kinds of machine, and one's code can crash another."""
    config = numba.config
    cpu = [config.CPU_NAME, config.CPU_FEATURES, config.ENABLE_AVX, llvm.get_host_cpu_name()]
    with suppress(RuntimeError):
        cpu.append(llvm.get_host_cpu_features().flatten())
    parts = [*cpu, llvm.get_process_triple(), numba.__version__, sys.version, config.BOUNDSCHECK]
    return sha256(repr(parts).encode()).hexdigest()[:16]


def _user_cache() -> Path:
    chosen = os.environ.get("MCPLS_CACHE_DIR") or numba.config.CACHE_DIR
    return Path(chosen) if chosen else user_cache_path("mcpls")


def _private_temp() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir()) / f"mcpls-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != user:  # cached code is run, so nobody else may supply it
        raise PermissionError(folder)
    return folder
