"""A row is read as it was written, or refused."""

from pathlib import Path

import pytest

from mcpls.runs.reader import read_rows
from tests.report.folders import row, store

ROWS = [row("caf\xe9", name, 30, 0.5, optimal=True) for name in "AB"]


@pytest.fixture
def path(cli):
    return Path(store(ROWS), "rows.csv")


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        (",30,", ",30.000,", 2),
        (",30,", ',"30,000",', 2),
        (",30,", ",many,", 2),
        (",0.5,", ',"0,5",', 2),
        (",true,", ",WAHR,", 2),
        (",ok,", ",fine,", 2),
        (",", ";", 1),
        ("\xe9", "\udce9", 2),  # a byte of another encoding
    ],
)
def test_what_bench_does_not_write_is_refused(cli, path, old, new, line):
    path.write_bytes(path.read_bytes().decode().replace(old, new).encode(errors="surrogateescape"))
    assert f"rows.csv, line {line}: " in cli("report", "run", status=2).stderr


def test_what_has_one_meaning_is_read(path):
    text = path.read_bytes().decode().replace("true", "TRUE").replace(",30,", ",30.0,")
    path.write_bytes(text.replace("\n", "\r\n").rstrip().encode("utf-8-sig"))
    assert read_rows(path) == ROWS


@pytest.mark.parametrize("ending", [b"", b"\n"])
def test_a_last_row_without_a_run_id_counts(path, ending):
    path.write_bytes(path.read_bytes().rstrip(b"r\n") + ending)
    assert read_rows(path) == [ROWS[0], ROWS[1]._replace(run_id="")]


def test_a_row_that_a_crash_cut_off_is_named(cli, path):
    path.write_bytes(path.read_bytes()[:-30])
    assert "line 3: the last row is cut off" in cli("report", "run").stderr
