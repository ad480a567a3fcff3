"""What was dropped from an input. A notice is a value, and becomes a sentence where it is shown."""

from enum import Enum
from typing import NamedTuple

from mcpls.support.text import plural


class Kind(Enum):
    """Each kind has the noun that it counts, and its sentence."""

    LOOPS = "loop", "ignored {count}"
    REPEATS = "repeated edge", "ignored {count}"
    DIRECTION = "", "ignored the direction of edges"
    EDGE_VALUES = "", "ignored the values of edges"
    COLUMNS = "column", "ignored {count}: {detail}"
    CLOSING_TEXT = "", "ignored the text below the last edge: {detail}"
    MISSING_VALUES = "pair", "dropped {count} without a value"
    TRUNCATED = "", "{detail}; going on with what is there"
    VERTEX_WEIGHTS = "", "ignored the weights of vertices"
    STRAY_WEIGHTS = "id", "ignored the weights of {count} that the graph lacks, such as {detail}"


class Notice(NamedTuple):
    kind: Kind
    number: int = 0
    detail: str = ""

    @property
    def is_unexpected(self) -> bool:
        """Whether a program should be warned, since its data is probably not as it believes."""
        return self.kind in (Kind.MISSING_VALUES, Kind.STRAY_WEIGHTS)

    def __str__(self) -> str:
        noun, sentence = self.kind.value
        return sentence.format(count=plural(self.number, noun), detail=self.detail)
