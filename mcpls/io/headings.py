"""The headings that mcpls knows above the columns of a table."""

import re
from itertools import combinations

# These name the two ends even if a vertex has one of them as its name.
PLAIN_PAIRS = [("source", "target"), ("from", "to"), ("src", "dst")]
# Two headings that differ only in such a pair of words name the ends too.
_OTHER_PAIRS = """
    u/v src/dest src/trg src/tgt source/destination source/dest source/sink start/end
    origin/destination origin/dest head/tail left/right first/second one/two parent/child
    sender/receiver sender/recipient follower/followee follower/followed citing/cited caller/callee
    winner/loser bait/prey ego/alter regulator/target tf/target predecessor/successor row/col
    row/column i/j node/neighbor node/neighbour
"""
_PAIRS = [*map(set, PLAIN_PAIRS), *(set(pair.split("/")) for pair in _OTHER_PAIRS.split())]
_ENDINGS = [{"0", "1"}, {"1", "2"}, {"a", "b"}, {"i", "j"}, {"x", "y"}]  # as in gene1 and gene2
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_MOST_HEADINGS = 60  # a wider table is no edge table, and all pairs of its headings are too many

ID_HEADING = re.compile(
    r"(?i)(source|target|from|to|src|dst|dest|destination|head|tail|start|end|u|v|i|j|"
    r"node|vertex|id|name|user|gene|protein)([ _.-]?(node|vertex|id|name))*[ _.-]?[012ab]?"
)
# A heading like this stands above something other than the ends of edges.
OTHER_HEADING = re.compile(
    r"(?i)x|y|lat(itude)?|lon(g|gitude)?|lng|label|weight|value|score|dist(ance)?|cost|count"
    r"|time(stamp)?|date|year|type|interaction"
)


def paired_headings(headings: list[str]) -> list[tuple[int, int]]:
    """Return the columns whose headings name the two ends of something, such as gene1 and gene2."""
    words = [list(map(str.lower, _WORD.findall(each))) for each in headings[:_MOST_HEADINGS]]
    for pair in PLAIN_PAIRS:
        if all([word] in words for word in pair):
            low, high = sorted(words.index([word]) for word in pair)
            return [(low, high)]
    return [(i, j) for i, j in combinations(range(len(words)), 2) if _are_pair(words[i], words[j])]


def _are_pair(first: list[str], second: list[str]) -> bool:
    """Tell whether two headings, as lists of words, differ only in words that make a pair."""
    differing = [{a, b} for a, b in zip(first, second, strict=False) if a != b]
    if len(first) != len(second) or len(differing) != 1:
        return False
    return differing[0] in _PAIRS or (len(first) > 1 and differing[0] in _ENDINGS)
