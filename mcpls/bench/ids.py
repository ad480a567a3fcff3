"""The ids by which stored rows are matched. What goes into one must never change."""

from hashlib import sha256

from mcpls.runs.rows import ID_LENGTH


def make_id(letter: str, *parts: object) -> str:
    """Return `letter` followed by a hash of `parts`.

    The letter says what is identified: a graph's source (g) or its edges (e, or l with loops),
    an algorithm's settings (a) or its code (c), or a run (r).
    """
    return letter + sha256(repr(parts).encode()).hexdigest()[: ID_LENGTH - 1]
