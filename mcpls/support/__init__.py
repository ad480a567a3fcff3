"""Small helpers that any part of mcpls may use. None of them imports NumPy or Numba."""
