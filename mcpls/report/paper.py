"""The figures of Lavnikevich's paper."""

# R_P and R_T
PAPER_TABLE = {
    "FV_BIO": (0.770, 0.706),
    "LS_1_k_FV_BIO": (0.888, 0.067),
    "SD_WON": (0.759, 0.002),
    "LS_1_k_SD_WON": (0.935, 0.002),
    "SD_ext_WON": (0.862, 0.002),
    "LS_1_k_SD_ext_WON": (0.943, 0.002),
    "LD_BIO": (0.830, 0.303),
    "LS_1_k_LD_BIO": (0.932, 0.076),
    "LD_BIN": (0.980, 0.113),
    "LS_1_k_LD_BIN": (0.991, 0.063),
}
CONSTRUCTIONS = [name for name in PAPER_TABLE if not name.startswith("LS_")]
