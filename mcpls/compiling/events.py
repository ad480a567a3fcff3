"""Being told when Numba's compiler begins and ends its work."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any


def listen(kind: str, on_start: Callable[[Any], None], on_end: Callable[[Any], None]) -> None:
    """From now on, call these functions with the data of each of Numba's events of this `kind`.

    They run in the thread of the event. If this Numba lacks the kind, they are never called.
    """
    with suppress(ImportError, AttributeError, ValueError):
        from numba.core import event

        class Listener(event.Listener):
            def on_start(self, started: Any) -> None:
                on_start(started.data)

            def on_end(self, ended: Any) -> None:
                on_end(ended.data)

        event.register(kind, Listener())
