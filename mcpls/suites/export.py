"""Writing generated graphs to files."""

import shutil
from pathlib import Path

from mcpls.graph.matrix import matrix_bytes
from mcpls.io.files import formats
from mcpls.io.files.dimacs_binary import triangle_bytes
from mcpls.suites.recipe import Recipe
from mcpls.support.errors import TooLargeError
from mcpls.support.files import nearest_existing, replacing
from mcpls.support.machine import format_bytes, require_memory


def file_bytes(recipe: Recipe, binary: bool) -> int:
    """Return the expected size of a graph's DIMACS file, in binary form or as text."""
    n = recipe.n
    preamble = len(f"c {recipe.about}\np edge {n} {int(recipe.density * n * n / 2)}\n")
    if binary:
        return preamble + len(f"{preamble}\n") + triangle_bytes(n)
    digits = sum(n - 10**place + 1 for place in range(len(str(n))))  # of all ids together
    return preamble + round(recipe.density * (n - 1) * (digits + 2 * n))


def require_space(recipes: list[Recipe], folder: Path, binary: bool) -> None:
    """Raise `TooLargeError` unless the files fit in `folder`, and each graph in memory."""
    needed = sum(file_bytes(recipe, binary) for recipe in recipes)
    free = shutil.disk_usage(nearest_existing(folder)).free
    if needed > free:
        advice = "bench needs no files for them"
        if not binary:
            advice = f"--binary is smaller, and {advice}"
        raise TooLargeError(
            f"the graphs take about {format_bytes(needed)}, and the disk has {format_bytes(free)} "
            f"free; {advice}",
            folder,
        )
    largest = max(recipes, key=lambda recipe: recipe.n)
    require_memory(matrix_bytes(largest.n), largest.name)


def write(recipe: Recipe, folder: Path, binary: bool) -> Path:
    """Build a graph, write it to a DIMACS file in `folder`, and return the file's path.

    A file of that name with another content is an `InputError`.
    """
    format = "dimacs-binary" if binary else "dimacs"
    path = folder / (recipe.name + formats.FORMATS[format].suffix)
    with replacing(path, only_if_equal=True) as stream:
        formats.writer(format)(recipe.build(), stream, recipe.about)
    return path
