"""The problems. A smallest vertex cover is found as the complement of a largest independent set."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from mcpls.support.errors import InputError, suggest

Problem: TypeAlias = Literal["mcp", "mis", "mvc"]
ProblemName: TypeAlias = Problem | Literal["clique", "independent-set", "cover", "vc"]

MCP = "mcp"  # maximum clique
MIS = "mis"  # maximum independent set
MVC = "mvc"  # minimum vertex cover
PROBLEMS = (MCP, MIS)  # those that algorithms solve, and that benchmarks run by default
ALL_PROBLEMS = (*PROBLEMS, MVC)
SPELLINGS = {"clique": MCP, "independent-set": MIS, "cover": MVC, "vertex-cover": MVC, "vc": MVC}
SET_NAMES = {MCP: "clique", MIS: "independent set", MVC: "vertex cover"}


def other_problem(problem: str) -> str:
    """Return MIS for MCP and MCP for MIS: the same problem on the complement of the graph."""
    return MCP if problem == MIS else MIS


def parse_problem(name: object, allowed: Sequence[str] = PROBLEMS) -> str:
    """Return the problem that the user means by `name`, which must be one of `allowed`."""
    if isinstance(name, str) and name in allowed:
        return name
    word = str(name).strip().lower().replace("_", "-").replace(" ", "-")
    problem = SPELLINGS.get(word, word)
    if problem == MVC and problem not in allowed:
        raise InputError("use mis here: a smallest cover is all but a largest independent set")
    if problem not in allowed:
        known = [*allowed, *(word for word, meant in SPELLINGS.items() if meant in allowed)]
        raise InputError(f"unknown problem '{name}'; {suggest(name, known)}")
    return problem
