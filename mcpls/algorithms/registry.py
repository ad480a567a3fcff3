"""The list of all algorithms, and finding one by the name that a user gave."""

from dataclasses import dataclass
from functools import cache, partial

from mcpls.algorithms.paper import variants
from mcpls.algorithms.search import anytime, exact
from mcpls.algorithms.task import Answer, Options, Solver, Task
from mcpls.support.errors import InputError, suggest

ANYTIME, EXACT = "anytime", "exact"
NO_WEIGHTED_FORM = "the paper's algorithms have no weighted form; use anytime or exact"


@dataclass(frozen=True)
class Algorithm:
    name: str
    run: Solver
    is_search: bool = False  # whether it takes limits, a seed and threads


def _run_variant(construction: int, search: int, task: Task, options: Options) -> Answer:
    if task.weights:
        raise InputError(NO_WEIGHTED_FORM)
    if options.most_optima is not None:
        raise InputError("the paper's algorithms find one set; for all optima, use exact")
    time = variants.time_carefully if options.times_carefully else variants.time_once
    return Answer(*time(task.adjacency, construction, search))


def _variants(*searches: tuple[str, int]) -> list[Algorithm]:
    """Return each construction with each search, given as its name's prefix and its number."""
    return [
        Algorithm(prefix + name, partial(_run_variant, construction, search))
        for name, construction in variants.CONSTRUCTIONS.items()
        for prefix, search in searches
    ]


PAPER = _variants(("", variants.NO_SEARCH), ("LS_1_k_", variants.SWAP_1_K))
ALGORITHMS = [
    *PAPER,
    *_variants(("LS_1_2_", variants.SWAP_1_2)),
    Algorithm(ANYTIME, anytime, is_search=True),
    Algorithm(EXACT, exact, is_search=True),
]


def _normalise(name: str) -> str:
    """Return a key that ignores case and the paper's spellings, as in `fvsLD_BIN` or `SD_WON_f`."""
    key = name.strip().lower().replace("-", "_").replace("fvs_", "").replace("fvs", "")
    return key.replace("sd_won_f", "sd_ext_won")


@cache
def find_algorithm(name: str) -> Algorithm:
    """Return the algorithm of this name, or raise an `InputError` that suggests a similar one."""
    for algorithm in ALGORITHMS:
        if _normalise(algorithm.name) == _normalise(name):
            return algorithm
    raise InputError(f"unknown algorithm '{name}'; {suggest(name, (a.name for a in ALGORITHMS))}")


def find_algorithms(name: str) -> list[Algorithm]:
    """Return the paper's ten algorithms for `all` or `paper`, or else the one of this name."""
    return PAPER if _normalise(name) in ("all", "paper") else [find_algorithm(name)]
