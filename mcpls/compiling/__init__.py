"""How kernels are compiled, and where their machine code is kept.

A *kernel* is a function that Numba compiles to machine code. To write one, start at `jit.py`, which
has the decorators. A change in this folder makes most cached kernels invalid, since they all import
that module.
"""
