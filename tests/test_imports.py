"""Imports point one way, down the table in docs/architecture.md."""

import ast
import re

from tests.helpers import ROOT

PACKAGE = ROOT / "mcpls"


def folders_in_order():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    layout = page[page.index("## Layout") : page.index("| to add |")]
    return re.findall(r"(?m)^\| `(\w+)/` \|", layout)


def imported_folders(path):
    """Yield the folders of mcpls that a module imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = [alias.name for alias in getattr(node, "names", []) if isinstance(alias, ast.alias)]
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{name}" for name in names]
        parts = (name.split(".") for name in names)
        yield from (each[1] for each in parts if each[0] == "mcpls" and len(each) > 1)


def test_no_module_lies_loose_and_every_folder_is_in_the_table():
    assert {path.name for path in PACKAGE.glob("*.py")} == {"__init__.py", "__main__.py"}
    assert {path.parent.name for path in PACKAGE.glob("*/*.py")} == set(folders_in_order())


def test_imports_point_down():
    order = folders_in_order()
    upwards = [
        f"{path.relative_to(ROOT)} imports {other}"
        for rank, folder in enumerate(order)
        for path in (PACKAGE / folder).rglob("*.py")
        for other in imported_folders(path)
        if other in order[:rank]
    ]
    assert upwards == []
