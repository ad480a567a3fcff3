"""Seeds. Stored results and generated graphs depend on these values: never change them."""

from hashlib import sha256

DEFAULT_SEED = 1


def derive_seed(*parts: object) -> int:
    """Return a 63-bit seed that depends on `parts` alone, and is the same on every machine."""
    digest = sha256("/".join(map(str, parts)).encode()).digest()
    return int.from_bytes(digest[:8], "big") >> 1
