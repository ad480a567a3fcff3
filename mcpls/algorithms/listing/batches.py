"""Finishing a batch of sets: putting their vertices in order, and writing them as text."""

import numpy as np

from mcpls.algorithms.listing.walker import Sets
from mcpls.compiling.jit import Array, hot_kernel, inline

_LONGEST_INSERTED = 100  # sorting by insertion takes quadratic time


def completed(sets: Sets, free: Array, fixed: Array) -> Sets:
    """Return sets of the vertices `free` as sorted sets of the whole graph, joined by `fixed`."""
    members, ends = free[sets.members], sets.ends
    if len(fixed):
        count = len(ends) - 1
        members = np.insert(members, np.repeat(ends[1:], len(fixed)), np.tile(fixed, count))
        ends = ends + len(fixed) * np.arange(count + 1)
    if len(members) > _LONGEST_INSERTED * len(ends):
        for each in Sets(members, ends).each():
            each.sort()
    else:
        _sort_each(members, ends)
    return Sets(members, ends)


@hot_kernel
def _sort_each(members: Array, ends: Array) -> None:
    """Sort by insertion, with minima and maxima in place of branches that would be mispredicted."""
    for i in range(len(ends) - 1):
        first = ends[i]
        for end in range(first + 1, ends[i + 1]):
            carried = members[np.uint64(end)]
            for at in range(first, end):
                other = members[np.uint64(at)]
                members[np.uint64(at)], carried = min(other, carried), max(other, carried)
            members[np.uint64(end)] = carried


class Lines:
    """Writes each set as a line of the texts of its vertices."""

    def __init__(self, texts: list[str], gap: str, opening: str = "", closing: str = "") -> None:
        """`gap` stands between two texts, and the other two around all."""
        pieces = [text.encode(errors="replace") for text in (*texts, gap, opening, closing + "\n")]
        self._letters = np.frombuffer(b"".join(pieces), np.uint8).copy()
        self._lengths = np.fromiter(map(len, pieces), np.int64, len(pieces))
        self._starts = np.append(0, np.cumsum(self._lengths))

    def of(self, sets: Sets) -> memoryview:
        room = self._lengths[sets.members].sum() + self._lengths[-3] * len(sets.members)
        text = np.empty(room + self._lengths[-2:].sum() * len(sets.ends), np.uint8)
        return text[: _write_lines(sets, self._letters, self._starts, text)].data


@hot_kernel
def _write_lines(sets: Sets, letters: Array, starts: Array, text: Array) -> int:
    """Return the length of the text. The last three pieces are the gap, the opening and the end."""
    gap, opening, closing = len(starts) - 4, len(starts) - 3, len(starts) - 2
    length = 0
    for i in range(len(sets.ends) - 1):
        for at in range(sets.ends[i], sets.ends[i + 1]):
            length = _append(letters, starts, opening if at == sets.ends[i] else gap, text, length)
            length = _append(letters, starts, sets.members[np.uint64(at)], text, length)
        length = _append(letters, starts, closing, text, length)
    return length


@inline
def _append(letters: Array, starts: Array, piece: int, text: Array, length: int) -> int:
    at, end = starts[np.uint64(piece)], starts[np.uint64(piece + 1)]
    while at < end:
        text[np.uint64(length)] = letters[np.uint64(at)]
        at, length = at + 1, length + 1
    return length
