"""Compiling with less work than Numba would do by itself.

A *callee* is a function that only kernels call. Numba would optimise it and turn it into machine
code of its own, and then do both again inside each caller, at every level of calls and for each
constant argument. Here a callee is compiled once for its types, and stays LLVM IR until a kernel
links it in.

All of this rests on private names of Numba, each of which `internals.py` must list.
"""

from typing import Any

import llvmlite.binding as llvm
from numba import types

from mcpls.compiling.internals import internal_class

_JITCodeLibrary: Any = internal_class("numba.core.codegen:JITCodeLibrary")
_Compiler: Any = internal_class("numba.core.compiler:Compiler")

# These passes handle closures, array expressions and other things that no kernel has.
_IDLE_PASSES = ("InlineClosureLikes", "NopythonRewrites", "InlineOverloads", "WithLifting")


class _LinkOnlyLibrary(_JITCodeLibrary):
    """A function's LLVM IR, which is neither optimised nor turned into machine code."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # Numba stores a pointer in the function's environment variable, so that alone must exist.
        code = self._final_module
        names = [each.name for each in code.global_variables if "NumbaEnv" in each.name]
        stub = llvm.parse_assembly(
            "\n".join(f'@"{name}" = common global i8* null' for name in names)
        )
        stub.triple, stub.data_layout = code.triple, code.data_layout
        self._final_module = stub
        super()._finalize_final_module()
        self._final_module = code
        self._finalize_dynamic_globals()


class KernelCompiler(_Compiler):
    """Numba's compiler without the passes that find nothing to do in a kernel."""

    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes = [
                (kind, description)
                for kind, description in pipeline.passes
                if kind.__name__ not in _IDLE_PASSES
            ]
        return pipelines


class CalleeCompiler(KernelCompiler):
    """The compiler for callees, which stops at LLVM IR."""

    def define_pipelines(self) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), "callee")
        self.state.library.enable_object_caching()
        return super().define_pipelines()


def without_literals(dispatcher: Any) -> Any:
    """Make a function compile once for its types, not for each constant argument, and return it.

    No speed is lost, since LLVM folds the constants when it inlines the function.
    """
    original = dispatcher.get_call_template

    def get_call_template(args: Any, kws: Any) -> Any:
        return original(tuple(map(types.unliteral, args)), kws)

    dispatcher.get_call_template = get_call_template
    return dispatcher
