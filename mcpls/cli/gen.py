"""The command `mcpls gen`, which writes generated graphs to files."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from mcpls.cli.compiling import watch_for_compiling
from mcpls.cli.output import PATH, notice
from mcpls.support.errors import InputError, suggest
from mcpls.support.seeds import DEFAULT_SEED
from mcpls.support.text import plural

if TYPE_CHECKING:
    from mcpls.suites.recipe import Recipe


@click.command()
@click.argument("collection")
@click.option("-o", "--output", type=PATH, default="graphs", help="Folder.  [default: graphs]")
@click.option("--seed", type=click.IntRange(0), metavar="N", help="[default: 1, or the config's]")
@click.option("--binary", is_flag=True, help="Write binary DIMACS (.clq.b), which is far smaller.")
@click.option("--dry-run", is_flag=True, help="Only print the number of graphs and their bytes.")
@click.option("--repeats", type=click.IntRange(1), metavar="R", help="GenRn.  [default: 1]")
@click.option("--n", metavar="FIRST:STEP:LAST", help="GenRn sizes.  [default: 250:250:999]")
@click.option("--density", metavar="FIRST:STEP:LAST", help="GenRn.  [default: 0.1:0.2:0.9]")
def gen(
    collection: str,
    output: Path,
    seed: int | None,
    binary: bool,
    dry_run: bool,
    repeats: int | None,
    n: str | None,
    density: str | None,
) -> None:
    """Generate graphs as DIMACS files.

    \b
    COLLECTION is one of:
      C1, C2, C3, sloane, hamming, johnson, iovanella, planted
      one graph, such as 1dc.512, hamming8-4 or johnson16-2-4
      a YAML config, for the graphs that it generates
      the word 'collection', for GenRn from --repeats, --n and --density
    """
    from mcpls.cli.progress import work_progress
    from mcpls.suites import export
    from mcpls.suites.genrn import GenRn, parse_densities, parse_sizes
    from mcpls.support.machine import format_bytes

    if collection.lower() == "collection":
        sizes = parse_sizes(n or "250:250:999")
        densities = parse_densities(density or "0.1:0.2:0.9")
        generator = GenRn(repeats or 1, sizes, densities)
        recipes = generator.recipes(DEFAULT_SEED if seed is None else seed)
    elif repeats or n or density:
        raise click.UsageError("--repeats, --n and --density go with the word 'collection'")
    else:
        recipes = _find(collection, seed)
    if collection.lower() == "iovanella":
        notice("these are stand-ins with Iovanella's parameters; the originals are not available")
    size = sum(export.file_bytes(recipe, binary) for recipe in recipes)
    if dry_run:
        click.echo(f"{plural(len(recipes), 'graph')}, about {format_bytes(size)} ({size:,} bytes)")
        return
    export.require_space(recipes, output, binary)
    watch_for_compiling()
    with work_progress("graphs", len(recipes), size) as advance:
        for recipe in recipes:
            path = export.write(recipe, output, binary)
            advance(export.file_bytes(recipe, binary))
    click.echo(path if len(recipes) == 1 else f"{plural(len(recipes), 'graph')} in {output}")


def _find(name: str, seed: int | None) -> list["Recipe"]:
    """Return the recipes of a collection, of a single graph, or of the config file `name`."""
    from mcpls.bench.config import load_config
    from mcpls.suites.generated import COLLECTIONS, find_recipes
    from mcpls.suites.public import SUITES
    from mcpls.suites.recipe import Recipe

    recipes = find_recipes(name, DEFAULT_SEED if seed is None else seed)
    if recipes:
        return recipes
    if name.lower() in SUITES:
        raise InputError(f"{name} is downloaded, not generated; run `mcpls fetch {name.lower()}`")
    path = Path(name)
    if not path.is_file() and path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(
            f"unknown collection '{name}'; {suggest(name, [*COLLECTIONS, 'collection'])}"
        )
    sources = [each.source for each in load_config(path, seed=seed, generated_only=True).instances]
    if not sources:
        raise InputError("this config generates no graphs", path)
    return list({each.name: each for each in sources if isinstance(each, Recipe)}.values())
