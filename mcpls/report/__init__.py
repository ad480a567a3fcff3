"""Rows -> measures -> tables, plots and page. Nothing here imports Numba."""
