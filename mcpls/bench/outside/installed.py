"""Finding out before any work starts whether a solver can run on this machine."""

import json
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from mcpls.bench.entrant import Entrant
from mcpls.bench.outside import call
from mcpls.bench.outside.spec import Command, Function, fill, locate
from mcpls.bench.peers import PEERS
from mcpls.bench.scratch import scratch_folder
from mcpls.support.errors import InputError
from mcpls.support.machine import python_command


def check_installed(entrant: Entrant, here: Path) -> None:
    """Raise an `InputError` if the entrant's solver is missing here, or refuses its options.

    `here` is the config's folder.
    """
    solver = entrant.solver
    installation = PEERS[entrant.peer].installation if entrant.peer else None
    advice = f"; install it with: {installation}" if installation else ""
    if isinstance(solver, Command):
        program = locate(fill(solver.command[0], {"python": sys.executable, "here": here}), here)
        if not shutil.which(program):
            advice = advice or "; install it or give its path"
            raise InputError(f"{entrant.label}: no program '{program}'{advice}")
    elif isinstance(solver, Function):
        error = _error_on_loading(entrant, solver, here)
        if error is not None:
            if not error.startswith(("ModuleNotFoundError", "ImportError")):
                advice = ""
            fault = error if entrant.peer else f"cannot load {solver.function}: {error}"
            raise InputError(f"{entrant.label}: {fault}{advice}")


def _error_on_loading(entrant: Entrant, solver: Function, here: Path) -> str | None:
    """Import a function in another process, and return the last line of the error, if any."""
    with scratch_folder() as scratch:
        request = scratch / "request.json"
        offered = {"time_limit": entrant.time_limit, "seed": 1, "target": None}
        about = {"here": str(here), "is_peer": bool(entrant.peer), "offered": offered}
        request.write_text(json.dumps(asdict(solver) | about))
        loaded = subprocess.run(
            python_command(call.__name__, request), capture_output=True, text=True, errors="replace"
        )
    return loaded.stderr.strip().rpartition("\n")[2] if loaded.returncode else None
