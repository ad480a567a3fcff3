"""Collections of random graphs.

GenRn is the generator of Lavnikevich's paper: it makes one graph for each repeat, size and density.
Iovanella's graphs, which the paper also uses, are not available, so random graphs with their sizes
and densities stand in for them.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from functools import partial

from mcpls.graph import MAX_VERTICES
from mcpls.suites.random_graph import random_graph
from mcpls.suites.recipe import Recipe
from mcpls.support.errors import InputError

MAX_GRAPHS = 1_000_000  # a mistyped range must not fill the memory with recipes


@dataclass(frozen=True)
class GenRn:
    repeats: int
    sizes: list[int]
    densities: list[Decimal]

    def recipes(self, seed: int) -> list[Recipe]:
        count = self.repeats * len(self.sizes) * len(self.densities)
        if count > MAX_GRAPHS:
            raise InputError(f"{count:,} graphs are too many; the limit is {MAX_GRAPHS:,}")
        return [
            genrn_recipe(n, density, repeat, seed)
            for repeat in range(1, self.repeats + 1)
            for n in self.sizes
            for density in self.densities
        ]


def genrn_recipe(n: int, density: Decimal, repeat: int, seed: int) -> Recipe:
    shown = f"{density.normalize():f}"
    return Recipe(
        name=f"genrn_n{n}_d{shown}_r{repeat}_s{seed}",
        n=n,
        density=float(density),
        about=f"random graph by mcpls: n {n}, density {shown}, repeat {repeat}, seed {seed}",
        make=partial(random_graph, n, density, repeat, seed),
    )


def iovanella_stand_in(n: int, density: Decimal, seed: int) -> Recipe:
    return replace(
        genrn_recipe(n, density, 0, seed),  # repeat 0 keeps them apart from every GenRn graph
        name=f"iovanella-standin_n{n}_d{density.normalize():f}_s{seed}",
        about=f"stand-in for Iovanella's graph, not the original: random, by mcpls, seed {seed}",
    )


def iovanella(seed: int) -> list[Recipe]:
    """Return the stand-ins for 128, 256, ..., 16,384 vertices and the densities 0.5 and 0.9."""
    return [
        iovanella_stand_in(128 << doublings, Decimal(density), seed)
        for doublings in range(8)
        for density in ("0.5", "0.9")
    ]


def parse_sizes(spec: object) -> list[int]:
    values = _parse_range(spec)
    if any(value != int(value) or not 0 <= value <= MAX_VERTICES for value in values):
        raise InputError(f"sizes must be whole numbers from 0 to {MAX_VERTICES:,}, not {spec}")
    return [int(value) for value in values]


def parse_densities(spec: object) -> list[Decimal]:
    values = _parse_range(spec)
    if not all(0 <= value <= 1 for value in values):
        raise InputError(f"densities must lie between 0 and 1, not {spec}")
    return values


def _parse_range(spec: object) -> list[Decimal]:
    """Return the numbers of a range, which is one value or first, step and last.

    `spec` is a list, or text with colons. The last is included if a step lands on it. The numbers
    are decimals, so that steps of 0.1 do not drift.
    """
    parts = spec if isinstance(spec, list) else str(spec).split(":")
    try:
        numbers = [Decimal(str(part).strip()) for part in parts]
    except InvalidOperation:
        numbers = []
    if len(numbers) not in (1, 3) or not all(
        number.is_finite() and abs(number.adjusted()) < 30 for number in numbers
    ):
        raise InputError(f"expected one number, or three for first, step and last, not {spec}")
    if len(numbers) == 1:
        return numbers
    first, step, last = numbers
    if step <= 0 or last < first or (last - first) / step > MAX_GRAPHS:
        raise InputError(
            f"steps of {step} do not lead from {first} to {last}: give first, step, last"
        )
    return [first + i * step for i in range(math.floor((last - first) / step) + 1)]
