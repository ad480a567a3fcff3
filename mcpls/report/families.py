"""Finding graphs that differ only in size, since only their times show how an algorithm scales."""

import re
from collections import defaultdict

from mcpls.runs.rows import Row

_NUMBER = re.compile(r"\d+")


def scaling_pairs(pairs: list[Row]) -> list[int]:
    """Return the indices of the most pairs that make up whole families of the same sizes.

    brock200_1 and brock400_1 are of one family. The family of brock200_2 joins them if it has the
    same sizes, so that each size stands for the same mixture of graphs.
    """
    families = defaultdict(list)
    for index, pair in enumerate(pairs):
        if pair.n:
            families[pair.suite, pair.problem, _without_size(pair)].append(index)
    mixtures: dict[object, list[int]] = defaultdict(list)
    for (suite, _, name), members in families.items():
        sizes = tuple(sorted(pairs[index].n or 0 for index in members))
        if sizes[0] < sizes[-1]:
            mixtures[suite, _NUMBER.sub("#", name), sizes] += members
    return max(mixtures.values(), key=len, default=[])


def _without_size(pair: Row) -> str:
    """Return a graph's name with # for its number of vertices or, if it lacks that, all numbers."""
    name, count = re.subn(rf"(?<!\d)0*{pair.n}(?!\d)", "#", pair.instance, count=1)
    return name if count else _NUMBER.sub("#", name)
