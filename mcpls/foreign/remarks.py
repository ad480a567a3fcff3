"""What a conversion assumed or dropped."""

import warnings

from mcpls.support.errors import InputWarning
from mcpls.support.text import plural


class Remarks:
    """The notices of one call. Those that could change the answer are *guesses*, and also warn."""

    __slots__ = ("_guesses", "notices")

    def __init__(self) -> None:
        self.notices: list[str] = []
        self._guesses: list[str] = []

    def note(self, text: str) -> None:
        """Record something that the user would expect, or that leaves the answer as it is."""
        self.notices.append(text)

    def guess(self, text: str) -> None:
        """Record a choice that could change the answer. `text` says how to be explicit."""
        self.notices.append(text)
        self._guesses.append(text)

    def note_dropped(self, loops: int, repeats: int = 0) -> None:
        """Record the numbers of loops and of repeated edges, in the words of the file readers."""
        if loops or repeats:
            counts = ((loops, "loop"), (repeats, "repeated edge"))
            self.note("ignored " + " and ".join(plural(*each) for each in counts if each[0]))

    def warn(self) -> None:
        """Warn of each guess. A public function calls this, so that its caller's line is named."""
        for text in self._guesses:
            warnings.warn(text, InputWarning, stacklevel=3)
