"""A formula that holds if a set meets every clique of a partition, apart from those marked missed.

A true variable stands for vertices that may be chosen. Several of one clique may be true, since any
one of them will do. Vertices with the same conflicts outside their cliques share a variable, as the
occurrences of one literal do in the graph of a formula.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mcpls.compiling.jit import Array
from mcpls.graph.lists import Lists

Clauses = list[list[int]]
_BATCH = 4000  # a solver takes this many clauses in a few milliseconds


class Formula:
    """`variables` has each vertex's variable, and `misses` has the one that marks each clique."""

    def __init__(self, lists: Lists, cliques: Array) -> None:
        """`cliques` has the number of each vertex's clique."""
        n, self._cliques = len(cliques), cliques.astype(np.int64)
        tails = np.repeat(np.arange(n), np.diff(lists.starts))
        is_outer = cliques[tails] != cliques[lists.targets]
        tails, heads = tails[is_outer], lists.targets[is_outer]
        numbers: dict[bytes, int] = {}
        self.variables = np.array(
            [
                numbers.setdefault(np.sort(heads[first:end]).tobytes(), len(numbers) + 1)
                for first, end in pairwise(np.searchsorted(tails, np.arange(n + 1)).tolist())
            ]
        )
        self.misses = list(range(len(numbers) + 1, len(numbers) + 2 + int(cliques.max())))
        # The conflicts of a variable are those of its first vertex.
        is_first = np.zeros(n, bool)
        is_first[np.unique(self.variables, return_index=True)[1]] = True
        self._tails, self._heads = self.variables[tails[is_first[tails]]], heads[is_first[tails]]

    def clauses(self) -> Iterator[Clauses]:
        """Yield the clauses in batches."""
        ends = np.cumsum(np.bincount(self._cliques)).tolist()
        in_order = self.variables[np.argsort(self._cliques, kind="stable")].tolist()
        spans = zip(pairwise([0, *ends]), self.misses, strict=True)
        meets = [[*in_order[first:end], miss] for (first, end), miss in spans]
        for first in range(0, len(meets), _BATCH):
            yield meets[first : first + _BATCH]
        others = self.variables[self._heads]
        keys = np.unique((self._tails * self.misses[0] + others)[self._tails < others])
        for first in range(0, len(keys), _BATCH):
            yield (
                -np.column_stack(np.divmod(keys[first : first + _BATCH], self.misses[0]))
            ).tolist()
        yield from self._supports(meets)

    def _supports(self, meets: Clauses) -> Iterator[Clauses]:
        """For a variable that rules out most of a clique, say that it needs one of the rest.

        That follows from the other clauses, but lets the solver drop the variable as soon as the
        rest is gone, as arc consistency would.
        """
        keys = self._tails * len(meets) + self._cliques[self._heads]
        order = np.argsort(keys, kind="stable")
        excluded = self.variables[self._heads[order]]
        groups, firsts, lengths = np.unique(keys[order], return_index=True, return_counts=True)
        variables, cliques = np.divmod(groups, len(meets))
        chosen = np.flatnonzero(2 * lengths > np.bincount(self._cliques)[cliques] + 2)
        for start in range(0, len(chosen), _BATCH // 8):
            batch = []
            for group in chosen[start : start + _BATCH // 8].tolist():
                gone = set(excluded[firsts[group] :][: lengths[group]].tolist())
                rest = [literal for literal in meets[cliques[group]] if literal not in gone]
                batch.append([-int(variables[group]), *rest])
            yield batch
