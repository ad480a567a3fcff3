"""A sheet of a workbook (.xlsx, .xls or .ods), as the text of a table with tabs.

python-calamine holds the whole rectangle around a sheet's cells, and ends its process if that does
not fit. A file of a few bytes can span billions of cells, so it runs in a process of its own with a
limit on its memory.
"""

import csv
import io
import re
import subprocess
import sys
from contextlib import suppress
from typing import Any

from mcpls.support.amounts import int_if_whole
from mcpls.support.errors import InputError, TooLargeError, suggest
from mcpls.support.machine import available_memory, python_command, require_memory
from mcpls.support.text import shorten, some

WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}  # of its zip archive
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_REFUSED = 3  # the exit status of a process that has printed the cause
# A cell with an error such as #REF!, or a formula without its result. Both would seem empty.
_BROKEN_CELL = re.compile(
    rb'<c r="(\w+)"[^>]*(?:\bt="e"|><f\b[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)|value-type="error"'
)


def is_workbook(data: bytes) -> bool:
    """Tell whether unpacked `data` is a workbook. The only other zip archive left is NumPy's."""
    if data.startswith(b"PK\x03\x04"):
        return any(part.encode() in data for part in WORKBOOK_PARTS)
    return data.startswith(_OLD_EXCEL)


def sheet_as_text(name: str, data: bytes, sheet: str | None) -> bytes:
    """Return the sheet of that name, or else the only one that is visible and has cells."""
    command = python_command(__name__, available_memory(), *([] if sheet is None else [sheet]))
    done = subprocess.run(command, input=data, capture_output=True)
    if done.returncode == _REFUSED:
        raise InputError(done.stdout.decode(), name)
    if done.returncode:
        raise TooLargeError("the sheet spans more cells than fit in memory; save it as CSV", name)
    require_memory(3 * len(done.stdout), "reading it")
    return done.stdout


def main(memory: str, sheet: str | None = None) -> None:
    """Print a sheet of the workbook on standard input, using at most `memory` bytes."""
    from python_calamine import CalamineWorkbook

    with suppress(ImportError, ValueError, OSError):  # not every system can limit the memory
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (int(memory), int(memory)))
    data = sys.stdin.buffer.read()
    text = io.StringIO()
    try:
        _refuse_broken_cells(data)
        chosen = _choose(CalamineWorkbook.from_filelike(io.BytesIO(data)), sheet)
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows(map(_texts, chosen.to_python(skip_empty_area=False)))
    except MemoryError:
        raise
    except Exception as error:
        is_own = isinstance(error, InputError)
        cause = str(error) if is_own else f"the workbook cannot be read ({error}); save it as CSV"
        sys.stdout.buffer.write(cause.encode())
        sys.exit(_REFUSED)
    sys.stdout.buffer.write(text.getvalue().encode())


def _refuse_broken_cells(data: bytes) -> None:
    import zipfile

    if data.startswith(_OLD_EXCEL):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.namelist():
            is_sheet = member.startswith("xl/worksheets/") or member == "content.xml"
            broken = _BROKEN_CELL.search(archive.read(member)) if is_sheet else None
            if broken:
                cell = f"the cell {broken[1].decode()}" if broken[1] else "a cell"
                raise InputError(
                    f"{cell} holds an error, or a formula without its result; correct it, or save "
                    "the sheet as CSV"
                )


def _choose(workbook: Any, name: str | None) -> Any:
    from python_calamine import SheetVisibleEnum

    if name is not None:
        if name not in workbook.sheet_names:
            raise InputError(f"no sheet is called '{name}'; {suggest(name, workbook.sheet_names)}")
        return workbook.get_sheet_by_name(name)
    names = [x.name for x in workbook.sheets_metadata if x.visible == SheetVisibleEnum.Visible]
    filled = [sheet for sheet in map(workbook.get_sheet_by_name, names) if sheet.height]
    if len(filled) > 1:
        listed = some([f"'{shorten(sheet.name)}'" for sheet in filled], 20)
        raise InputError(f"the workbook has the sheets {listed}; choose one with --sheet")
    if not filled:
        raise InputError("the workbook is empty")
    return filled[0]


def _texts(row: list[Any]) -> list[str]:
    """Return a row's cells as text. A workbook holds every number as a float."""
    return [str(int_if_whole(cell) if isinstance(cell, float) else cell) for cell in row]
