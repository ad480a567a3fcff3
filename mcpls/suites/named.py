"""A graph that is asked for by its name."""

import os
from pathlib import Path

from mcpls.suites import catalog, public
from mcpls.suites.generated import COLLECTIONS, collection_name, find_recipes
from mcpls.suites.recipe import Recipe
from mcpls.support.errors import InputError
from mcpls.support.seeds import DEFAULT_SEED


def locate(name: str) -> Recipe | Path | str:
    """Return the recipe of the graph of this name, or the file that `fetch` saved.

    The name of a file, or of nothing that mcpls knows, is returned as it is.
    The name of a collection, or of a public graph that is not downloaded, is an `InputError`.
    """
    if name == "-" or os.path.lexists(name):
        return name
    if collection_name(name) in COLLECTIONS or name.lower() in public.SUITES:
        raise InputError("no such file; this names a collection, which `mcpls bench` can run", name)
    recipes = find_recipes(name, DEFAULT_SEED)
    if recipes:
        return recipes[0]
    wanted = [entry for entry in catalog.entries() if catalog.is_named(entry, name)]
    for entry in wanted:
        path = dict(public.suite_files(entry.suite, public.data_folder()))[entry]
        if path:
            return path
    if wanted:
        raise InputError(
            f"this graph is not downloaded yet; run `mcpls fetch {wanted[0].suite}`", name
        )
    return name
