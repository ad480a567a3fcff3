"""The errors that users see, and help with wording them."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """A file, a graph or an argument is bad, or the work would not fit in memory.

    The message says what is wrong, after the file and the line if there are any.

    Args:
        cause: What is wrong.
        file: The file that is to blame, by default none. It is kept as the attribute `file`.
        line: The number of the line in that file, by default none.

    >>> import mcpls
    >>> try:
    ...     mcpls.solve([("a", "b")], "mis", include=["a", "b"])
    ... except mcpls.InputError as error:
    ...     print(error)
    a and b are adjacent, so no independent set can include both
    """

    def __init__(self, cause: str, file: object = None, line: int | None = None) -> None:
        place = f"{file}, line {line}" if line else file
        super().__init__(cause if file is None else f"{place}: {cause}")
        self.cause, self.file, self.line = cause, file, line

    def advising(self, advice: str) -> "InputError":
        """Return this error with `advice` behind its cause."""
        return type(self)(f"{self.cause}; {advice}", self.file, self.line)

    def in_file(self, file: object) -> "InputError":
        """Return this error so that it names a file: its own, or else `file`."""
        return self if self.file else type(self)(self.cause, file, self.line)


class InputWarning(UserWarning):
    """Data was dropped that a program probably meant to be used.

    That is a pair without a value under a range, or a weight for an id that the graph lacks. The
    message is also among the `notices`.

    >>> import warnings, mcpls
    >>> with warnings.catch_warnings(action="error", category=mcpls.InputWarning):
    ...     mcpls.as_graph([("a", "b", 0.9), ("b", "c", None)], min_value=0.5)
    Traceback (most recent call last):
    mcpls.support.errors.InputWarning: dropped 1 pair without a value
    """


class TooLargeError(InputError):
    """The work would not fit in the memory or on the disk."""


class InvalidAnswerError(RuntimeError):
    """An algorithm returned a set that the graph refutes."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """Return the end of a message about a misspelt `word`: the closest choice, or else all."""
    from difflib import get_close_matches

    known = {choice.lower(): choice for choice in choices}
    close = get_close_matches(str(word).lower(), known, n=1)
    if close:
        return f"did you mean '{known[close[0]]}'?"
    return "choose from " + ", ".join(known.values())


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional `module`, or raise an `InputError` that names the `extra` to install."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"this needs {module.split('.')[0]}, which comes with the extra mcpls[{extra}]; "
            f"in a clone of mcpls, run: pip install '.[{extra}]'"
        ) from None
