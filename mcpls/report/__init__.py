"""Tables, plots and a web page from stored runs. Nothing here imports Numba.

A *row* records one run: one algorithm on one graph and one problem, with one seed. Runs that differ
only in the seed are *repeats*. A *pair* is a graph and a problem. A *note* is a sentence for the
reader about what was left out or is doubtful; functions append theirs to a list `notes`.

The data pass through four steps:

1. `results.gather` merges and filters the rows of one or several run folders.
2. `measures.compare` scores them, in matrices of pairs by algorithms.
3. `tables`, `pairwise`, `instances`, `wide` and `reported` make a `grid.Table`, and `plots` draws.
4. `terminal`, `render`, `latex`, `figures` and `page` write a table or a plot in some format.
"""
