"""A layout's offer to read a table."""

from collections.abc import Callable
from dataclasses import dataclass

from mcpls.formats.source import Source
from mcpls.graph import Graph


@dataclass
class Claim:
    format: str
    what: str
    read: Callable[[Source], Graph]
    is_certain: bool = False  # the rows fit too well for chance, so no other layout is asked
    suffixes: tuple[str, ...] = ()  # these decide where the content does not
