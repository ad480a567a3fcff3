"""Whether mcpls may use Numba's private names, which make compiling faster.

They change without notice, and a wrong guess about one can crash the process. So they are used only
on a version that was tested, and only if all of them are there. Otherwise mcpls keeps to Numba's
public interface.
"""

from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numba


def _tested_versions() -> list[str]:
    """Return the versions of Numba that were tested.

    They are kept outside the source code, so that adding one leaves the cached kernels valid.
    """
    try:
        return Path(__file__).with_name("tested_numba.txt").read_text().split()
    except OSError:  # a frozen application may have left the file behind
        return []


# The newest is last. docs/compiling.md says how to test another.
TESTED_VERSIONS = _tested_versions()

_NAMES = (
    "numba.core.caching:FunctionCache.cache_path",
    "numba.core.caching:FunctionCache.flush",
    "numba.core.caching:FunctionCache.load_overload",
    "numba.core.caching:FunctionCache.save_overload",
    "numba.core.codegen:JITCodeLibrary._finalize_dynamic_globals",
    "numba.core.codegen:JITCodeLibrary._finalize_final_module",
    "numba.core.codegen:JITCodeLibrary._optimize_final_module",
    "numba.core.codegen:JITCodeLibrary.enable_object_caching",
    "numba.core.compiler:Compiler.define_pipelines",
    "numba.core.cpu:CPUContext.codegen",
    "numba.core.dispatcher:Dispatcher.get_call_template",
    "numba.core.registry:cpu_target.options._nrt",
    "numba.core.registry:cpu_target.options.no_cfunc_wrapper",
    "numba.core.registry:cpu_target.options.no_cpython_wrapper",
    "numba.core.types:unliteral",
)
# Attributes of instances, and parts of symbols, show only in the functions that make them.
_NAMES_WITHIN = {
    "numba.core.codegen:JITCodeLibrary.__init__": ["_final_module"],
    "numba.core.compiler:CompilerBase.__init__": ["state", "library", "targetctx"],
    "numba.core.compiler_machinery:PassManager.__init__": ["passes"],
    "numba.core.dispatcher:Dispatcher.__init__": ["_cache", "pipeline_class"],
    "numba.core.funcdesc:FunctionDescriptor.__init__": ["NumbaEnv"],
}


def internals_are_usable() -> bool:
    """Return whether this Numba was tested and has all the private names that mcpls uses."""
    if numba.__version__ not in TESTED_VERSIONS:
        return False
    try:
        for name in _NAMES:
            resolve_name(name)
        return all(
            _mentions(resolve_name(function), name)
            for function, names in _NAMES_WITHIN.items()
            for name in names
        )
    except (ImportError, AttributeError):
        return False


def _mentions(function: Any, name: str) -> bool:
    """Tell whether a function uses `name` as an attribute, a variable or the start of a symbol."""
    code = function.__code__
    if name in code.co_names or name in code.co_varnames:
        return True
    return any(isinstance(each, str) and each.startswith(f".{name}.") for each in code.co_consts)


def _has_option(option: str) -> bool:
    try:
        resolve_name(f"numba.core.registry:cpu_target.options.{option}")
    except (ImportError, AttributeError):
        return False
    return True


USES_INTERNALS = internals_are_usable()
# This option is in the signature of numba.jit but not in its docstring, so it is not relied on.
CAN_FORCE_INLINING = _has_option("forceinline")


def internal_class(name: str) -> Any:
    """Return a private class of Numba to derive from, or a stand-in if internals are not used."""
    return resolve_name(name) if USES_INTERNALS else object
