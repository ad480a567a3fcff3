"""The two problems."""

from mcpls.errors import InputError, suggest

MCP = "mcp"
MIS = "mis"
PROBLEMS = (MCP, MIS)
SET_NAMES = {MCP: "clique", MIS: "independent set"}


def other_problem(problem: str) -> str:
    return MIS if problem == MCP else MCP


def parse_problem(name: object) -> str:
    problem = str(name).strip().lower()
    if problem not in PROBLEMS:
        raise InputError(f"unknown problem '{name}'; {suggest(name, PROBLEMS)}")
    return problem
