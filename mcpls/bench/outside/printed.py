"""Reading a command's claims from what it printed."""

import re
from typing import Any

from mcpls.algorithms.task import Task
from mcpls.bench.outside.claims import Claims
from mcpls.bench.outside.process import Ending
from mcpls.bench.outside.spec import Command
from mcpls.support.errors import InvalidAnswerError
from mcpls.support.text import plural, shorten

_NO_ANSWER = r"^s\s+UNKNOWN\s*$"  # as SAT solvers say it
_VERTEX_LINE = r"(?m)^v\s(.*)"
_NO_COMMENT_LINE = r"(?m)^(?![cs]\s|c$|[#%]).*"  # nor the status line, which starts with s


def read_claims(
    spec: Command, task: Task, ending: Ending, answer: str | None, printed: str
) -> Claims:
    """Return what the command's patterns find in its output.

    `answer` is the text that holds the set, or None if the command wrote no answer file. `printed`
    is its standard error and its standard output.
    """
    everything = printed if answer is None or printed.endswith(answer) else f"{answer}\n{printed}"
    claims = Claims(None, ending.seconds)
    if not _says_no_answer(spec, answer, everything):
        if answer is None:
            raise InvalidAnswerError("the solver wrote no answer file")
        claims.vertices = _parse_vertices(spec, answer, task.graph.n)

    # A command that was cut short, or that found nothing, need not have printed its times.
    needs_times = claims.vertices is not None and not ending.was_terminated
    claims.seconds = _time(spec.time, everything, spec.time_unit, needs_times)
    claims.time_to_best = _time(spec.time_to_best, everything, spec.time_unit, needs_times)
    if isinstance(spec.optimal, str):
        claims.optimal = bool(re.search(spec.optimal, everything, re.MULTILINE))
    else:
        claims.optimal = bool(spec.optimal) and not ending.was_terminated
    claims.steps = _last_number(spec.steps, everything)
    claims.bound = _as_set_value(spec, task, _last_number(spec.bound, everything))
    claims.history = _history(spec, task, everything)
    patterns = spec.extras or {}
    claims.extras = {name: _last_number(pattern, everything) for name, pattern in patterns.items()}
    return claims


def _says_no_answer(spec: Command, answer: str | None, everything: str) -> bool:
    """Tell whether the command printed that it found nothing in time."""
    if spec.no_answer:
        return bool(re.search(spec.no_answer, everything, re.MULTILINE))
    # Some solvers print this line beside a set, to say that it is not known to be optimal.
    has_set = answer is not None and bool(_listing(spec, answer))
    return not has_set and bool(re.search(_NO_ANSWER, everything, re.MULTILINE))


def _last_match(pattern: str | None, text: str) -> str | None:
    matches = re.findall(pattern, text, re.MULTILINE) if pattern else []
    return str(matches[-1]) if matches else None


def _missing(what: str, text: str) -> InvalidAnswerError:
    return InvalidAnswerError(f"no {what} in the solver's output: '{shorten(text[-200:], 100)}'")


def _time(pattern: str | None, text: str, unit: float, is_required: bool) -> float | None:
    """Return in seconds the last time that `pattern` finds. `unit` is the seconds in one unit."""
    found = _last_match(pattern, text)
    if found is None:
        if pattern and is_required:
            raise _missing("time", text)
        return None
    try:
        return float(found) * unit
    except ValueError as error:
        raise InvalidAnswerError(f"unreadable time: {error}") from None


def _last_number(pattern: str | None, text: str) -> Any:
    found = _last_match(pattern, text)
    return None if found is None else _number(found)


def _number(text: str) -> int | float | str:
    """Convert text to a number. If it is none, return it as it is, for a warning to quote."""
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    return text


def _as_set_value(spec: Command, task: Task, number: Any) -> Any:
    """Turn the value of a vertex cover into that of the set outside it, if `spec` gives covers."""
    if spec.answer_is != "cover" or not isinstance(number, int | float):
        return number
    total = task.total
    return (total if isinstance(total, int) else float(total)) - number


def _history(spec: Command, task: Task, text: str) -> list[tuple[Any, Any]] | None:
    """Return a pair (seconds, value) for each match of the command's `history`, if it has one."""
    if spec.history is None:
        return None
    history = []
    for match in re.finditer(spec.history, text, re.MULTILINE):
        groups = match.group("time", "value") if match.re.groupindex else match.groups()
        time, value = (_number(group or "") for group in groups)
        seconds = time if isinstance(time, str) else time * spec.time_unit
        history.append((seconds, _as_set_value(spec, task, value)))
    return history


def _listing(spec: Command, text: str) -> str | None:
    """Return the part of the text that lists the vertices, or None if the pattern finds none."""
    if spec.answer:
        return _last_match(spec.answer, text)
    lines = re.findall(_VERTEX_LINE, text) or re.findall(_NO_COMMENT_LINE, text)
    return " ".join(lines).strip()


def _parse_vertices(spec: Command, text: str, n: int) -> list[int]:
    """Return the set that `text` describes, counted from 0. It has yet to be checked."""
    listing = _listing(spec, text)
    if listing is None:
        raise _missing("answer", text)
    words = re.findall(r"[^\s,;\[\]{}()]+", listing)
    for word in words:
        if not re.fullmatch(r"-?[0-9]+", word):
            raise InvalidAnswerError(f"'{shorten(word)}' in the answer is no vertex")
    if not words and n and spec.answer_is != "cover":
        raise InvalidAnswerError(
            "the solver gave no vertices; if it found none in time, let it print 's UNKNOWN'"
        )
    numbers = [int(word[:30]) for word in words]
    if spec.answer_is == "column":
        if len(numbers) != n or not set(numbers) <= {0, 1}:
            raise InvalidAnswerError(
                f"the answer is no column with 0 or 1 for each of {plural(n, 'vertex')}"
            )
        return [v for v in range(n) if numbers[v]]
    vertices = [number - spec.first_vertex for number in numbers]
    if spec.answer_is == "cover":
        # A number that is no vertex stays in the result, where the check finds it.
        return list(set(range(n)) ^ set(vertices))
    return vertices
