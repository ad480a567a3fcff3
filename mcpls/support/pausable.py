"""Long computations that can be paused.

Time limits and Ctrl-C cannot reach running machine code. So a long computation is a generator that
yields after every few milliseconds of work, and returns its result at the end.
"""

from collections.abc import Generator
from typing import TypeAlias, TypeVar

Result = TypeVar("Result")
Pausable: TypeAlias = Generator[None, None, Result]


def finish(computation: Pausable[Result]) -> Result:
    """Run a computation to its end, and return its result."""
    try:
        while True:
            next(computation)
    except StopIteration as end:
        return end.value
