"""Every collection and single graph that mcpls can generate, by name."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from mcpls.suites import catalog, codes
from mcpls.suites.genrn import (
    GenRn,
    genrn_recipe,
    iovanella,
    iovanella_stand_in,
    parse_densities,
    parse_sizes,
)
from mcpls.suites.planted import planted, planted_recipe
from mcpls.suites.recipe import Recipe


def _catalogued(prefixes: tuple[str, ...], seed: int) -> list[Recipe]:
    names = [entry.name for entry in catalog.entries() if entry.name.startswith(prefixes)]
    return [recipe for name in names for recipe in find_recipes(name, seed) or []]


def _paper_collection(repeats: int, sizes: str) -> Callable[[int], list[Recipe]]:
    return GenRn(repeats, parse_sizes(sizes), parse_densities("0.1:0.2:0.9")).recipes


COLLECTIONS: dict[str, Callable[[int], list[Recipe]]] = {
    "C1": _paper_collection(100, "250:250:999"),
    "C2": _paper_collection(50, "1000:500:9999"),
    "C3": _paper_collection(10, "10000:5000:50000"),
    "sloane": partial(_catalogued, tuple(codes.CHANNELS)),
    "hamming": partial(_catalogued, ("hamming",)),
    "johnson": partial(_catalogued, ("johnson",)),
    "iovanella": iovanella,
    "planted": planted,
}

_INT = r"(\d{1,9})"
_DENSITY = r"(0|1|0\.\d{1,30})"
_SEED = r"(?:_s(\d{1,30}))?"
# Each function takes the groups of its pattern, and the seed to use if the name holds none.
_SINGLE_GRAPHS: dict[str, Callable[..., Recipe]] = {
    rf"({'|'.join(codes.CHANNELS)})\.{_INT}": lambda kind, n, _: codes.sloane(kind, int(n)),
    rf"hamming{_INT}-{_INT}": lambda k, d, _: codes.hamming(int(k), int(d)),
    rf"johnson{_INT}-{_INT}-{_INT}": lambda k, w, d, _: codes.johnson(int(k), int(w), int(d)),
    rf"planted-rb{_INT}-{_INT}-{_INT}{_SEED}": lambda n, d, i, own, seed: planted_recipe(
        int(n), int(d), int(i), int(own or seed)
    ),
    rf"genrn_n{_INT}_d{_DENSITY}_r{_INT}{_SEED}": lambda n, d, r, own, seed: genrn_recipe(
        int(n), Decimal(d), int(r), int(own or seed)
    ),
    rf"iovanella-standin_n{_INT}_d{_DENSITY}{_SEED}": lambda n, d, own, seed: iovanella_stand_in(
        int(n), Decimal(d), int(own or seed)
    ),
}


def collection_name(name: str) -> str:
    """The usual spelling of a collection's name; any other name as it is."""
    return next((known for known in COLLECTIONS if known.lower() == name.lower()), name)


def find_recipes(name: str, seed: int) -> list[Recipe] | None:
    if collection := COLLECTIONS.get(collection_name(name)):
        return collection(seed)
    for pattern, make in _SINGLE_GRAPHS.items():
        if match := re.fullmatch(pattern, name.lower()):
            return [make(*match.groups(), seed)]
    return None
