"""An entrant is one solver with one choice of its settings. It has a label in the results."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mcpls.bench.outside.spec import Command, Function

BEST_KNOWN = "best_known"  # as a target, it stands for each graph's own record


@dataclass(frozen=True)
class BuiltIn:
    """One of mcpls's own algorithms."""

    name: str
    steps: int | None = None
    threads: int = 1
    without: list[str] | None = None  # the workers and stages that are left out, in order


@dataclass(frozen=True)
class Entrant:
    """A solver with its limits. An entry under `algorithms:` gives one, or several if swept."""

    label: str
    solver: BuiltIn | Command | Function
    repeats: int = 1
    time_limit: float | None = None
    target: int | float | str | None = None  # a size, a weight or BEST_KNOWN
    memory_limit: int | None = None  # in bytes
    grace: float = 0.0  # seconds past the time limit until an outside solver is killed
    sources: tuple[Path, ...] = ()  # further files and folders that count as its code
    time_resolution: float | None = None  # the tick of its own clock, in seconds
    peer: str | None = None  # its key in `PEERS`, if the config only named it

    @property
    def longest_time(self) -> float | None:
        """The time limit and the grace together, or None if there is no limit."""
        return None if self.time_limit is None else self.time_limit + self.grace

    @property
    def timeout_cause(self) -> str:
        """The error of a run that gave no answer in time."""
        return f"no valid answer within {self.time_limit or 0:g} s and a grace of {self.grace:g} s"

    def settings(self) -> dict[str, Any]:
        """Return the settings that can change a finished run's result.

        Stored rows are matched by them. `memory_limit` and `grace` are not among them.
        """
        settings = asdict(self.solver)
        if self.peer:  # how mcpls calls it counts as code, and may change between releases
            settings = {"peer": self.peer, "options": settings.get("options") or None}
        settings |= {"time_limit": self.time_limit, "target": self.target}
        return {key: value for key, value in settings.items() if value is not None}

    def allowances(self) -> dict[str, Any]:
        """Return the repeats, grace and memory that it gets, which `settings` leaves out."""
        given = {"repeats": self.repeats, "grace": self.grace, "memory_limit": self.memory_limit}
        return {key: value for key, value in given.items() if value is not None}

    def call_signature(self) -> tuple[str, ...]:
        """Return the program, or the function and the names of its options, or a peer's options."""
        if self.peer and isinstance(self.solver, Function):
            return (self.peer, repr(self.solver.options), repr(self.time_limit is None))
        if isinstance(self.solver, Function):
            return (self.solver.function, *sorted(self.solver.options))
        if isinstance(self.solver, Command):
            return (self.solver.command[0],)
        return ()
