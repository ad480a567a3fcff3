"""The configs that come with mcpls, which `bench` runs by name."""

from pathlib import Path

from mcpls.support.errors import InputError, suggest

_PACKAGE = Path(__file__).parents[1]
# A wheel has `configs` and `instances` in this folder. A clone has them beside the package.
IN_WHEEL = _PACKAGE / "shipped"


def find_config(given: Path) -> Path:
    """Return `given` if it is a file or looks like one, or else the shipped config so named."""
    is_bare_name = len(given.parts) == 1 and not given.suffix
    if not is_bare_name or (given.exists() and not given.is_dir()):
        return given
    folder = (IN_WHEEL if IN_WHEEL.is_dir() else _PACKAGE.parent) / "configs"
    shipped = {path.stem: path for path in sorted(folder.glob("*.yaml"))}
    if given.name.lower() in shipped:
        return shipped[given.name.lower()]
    nearby = [path.name for path in Path().glob(f"{given.name}.y*ml")]
    advice = f"did you mean '{nearby[0]}'?" if nearby else suggest(given.name, shipped)
    raise InputError(f"no such file, and no shipped config has this name; {advice}", given)
