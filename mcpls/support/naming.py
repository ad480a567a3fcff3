"""The name of a graph, taken from the name of its file."""

import re
from pathlib import PurePath

_PACKED = re.compile(r"(?i)\.(gz|bz2|xz)$")
_SUFFIXES = re.compile(
    r"(?i)(?<=.)(\.(clq|col|mis|dimacs|txt|gr|graph|metis|mtx|edges|edgelist|el|csv|tsv|b"
    r"|adjlist|sif|lad|paj|npy|npz|graphml|gexf|gml|g6|s6|json|xlsx|xls|ods|wclq|mwvc|zip|tar|tgz))+$"
)


def graph_name(file: str) -> str:
    """Return the name of the graph in `file`: the file's name without its folder and suffixes.

    Only known suffixes are removed, since names such as C125.9 hold dots too.
    """
    return _SUFFIXES.sub("", _PACKED.sub("", PurePath(file).name))


def graph_suffix(file: str) -> str:
    """Return the last suffix of `file` in lower case, not counting that of a compression."""
    return PurePath(_PACKED.sub("", file)).suffix.lower()
