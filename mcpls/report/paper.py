"""The published figures of the algorithms that mcpls implements, for `report --paper`.

They are from Lavnikevich's paper, which `mcpls.algorithms.paper` cites in full.
"""

# Each algorithm has its mean of the two measures that `measures.py` defines.
PAPER_TABLE = {
    "FV_BIO": {"R_P": 0.770, "R_T": 0.706},
    "LS_1_k_FV_BIO": {"R_P": 0.888, "R_T": 0.067},
    "SD_WON": {"R_P": 0.759, "R_T": 0.002},
    "LS_1_k_SD_WON": {"R_P": 0.935, "R_T": 0.002},
    "SD_ext_WON": {"R_P": 0.862, "R_T": 0.002},
    "LS_1_k_SD_ext_WON": {"R_P": 0.943, "R_T": 0.002},
    "LD_BIO": {"R_P": 0.830, "R_T": 0.303},
    "LS_1_k_LD_BIO": {"R_P": 0.932, "R_T": 0.076},
    "LD_BIN": {"R_P": 0.980, "R_T": 0.113},
    "LS_1_k_LD_BIN": {"R_P": 0.991, "R_T": 0.063},
}
# These are the greedy rules. The prefix LS_ adds a local search to one.
CONSTRUCTIONS = [name for name in PAPER_TABLE if not name.startswith("LS_")]


def is_one_pass(name: str) -> bool:
    """Tell whether this is the name of a construction, with or without a search by swaps."""
    return name.removeprefix("LS_1_k_").removeprefix("LS_1_2_") in CONSTRUCTIONS
