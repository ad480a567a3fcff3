"""Archives, arrays, workbooks and encodings: what lies between a file and its table."""

import io
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import mcpls
from tests.helpers import described, parse


def packed(kind, files):
    """Return a zip or tar archive of `files`, a dict from names to contents."""
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
    else:
        with tarfile.open(fileobj=stream, mode="w:bz2") as archive:
            for name, data in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_archives(kind, monkeypatch):
    konect = {"x/README.x": b"Read me", "x/meta.x": b"code: X", "x/out.x": b"% sym\n1 2\n"}
    assert described(parse(packed(kind, konect))) == "1-2"
    with pytest.raises(mcpls.InputError, match=r"x/out\.x, b\.clq"):
        parse(packed(kind, konect | {"b.clq": b"p edge 1 0\n"}))
    with pytest.raises(mcpls.InputError, match=r"graph/a\.txt, line 2"):
        parse(packed(kind, {"a.txt": b"1 2\n2 -3\n"}))
    with pytest.raises(mcpls.InputError, match="cut short"):
        parse(packed(kind, konect)[:-30])
    monkeypatch.setattr("mcpls.support.machine.available_memory", lambda: 10**7)
    with pytest.raises(mcpls.InputError, match="of memory"):
        parse(packed(kind, {"a.txt": bytes(20_000_000)}))


def npy_of(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def test_what_windows_and_macos_add_to_an_archive_is_no_graph():
    windows = {"x\\g.txt": b"0 1\n", "x\\README.txt": b"Read me", "desktop.ini": b"[View]"}
    macos = {"x/": b"", "x/g.npy": npy_of(1 - np.eye(2)), "__MACOSX/x/._g.npy": b"\0"}
    for files in (windows, macos):
        assert described(parse(packed("zip", files))) == "0-1"


def test_arrays_are_never_unpickled():
    with pytest.raises(mcpls.InputError, match="pickled"):
        parse(npy_of(np.array([[{}, {}], [{}, {}]])))


def test_a_second_array_in_one_file_is_refused():
    with pytest.raises(mcpls.InputError, match="another array"):
        parse(2 * npy_of(1 - np.eye(2)))


def workbook(**sheets):
    """Return an .xlsx file. Each sheet is a list of rows, or a dict from cells to their values."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        if isinstance(content, dict):
            for cell, value in content.items():
                sheet[cell] = value
        else:
            for row in content:
                sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def test_a_sheet_is_read_as_a_table():
    edges = [["My study"], [], [None, "from", "to"], [None, 1, 2], [None, 2.0, "3"], [None, 7]]
    marks = [[None, "a b", "c", "d"], ["a b", None, "x"], ["c", "x"], ["d"]]
    assert described(parse(workbook(edges=edges))) == "1-2 2-3 7"
    both = workbook(edges=edges, marks=marks)
    with pytest.raises(mcpls.InputError, match="'edges', 'marks'; choose one with --sheet"):
        parse(both)
    assert described(parse(both, sheet="marks")) == "a b-c d"
    with pytest.raises(mcpls.InputError, match="did you mean 'marks'"):
        parse(both, sheet="mark")
    with pytest.raises(mcpls.InputError, match=r"line 3: vertex id 2\.5"):
        parse(workbook(edges=[[1, 2], [2, 3], [2.5, 4]]))


def test_an_open_document_with_a_range(tmp_path):
    table = pd.DataFrame({"u": ["007", "b"], "v": ["b", "c"], "score": [0.9, 0.1]})
    table.to_excel(tmp_path / "g.ods", index=False)
    graph = mcpls.read(tmp_path / "g.ods", min_value=0.5)
    assert (graph.name, described(graph)) == ("g", "007-b c")


@pytest.mark.parametrize("broken", ["#REF!", "=A1"])
def test_a_cell_without_a_value_does_not_pass_for_an_empty_one(broken):
    with pytest.raises(mcpls.InputError, match="the cell B2 holds an error"):
        parse(workbook(edges=[["a", "b"], ["b", broken]]))


@pytest.mark.parametrize("corner", ["XFD1048576", "XFD5000"])
def test_the_limits_on_size_hold_for_workbooks(monkeypatch, corner):
    monkeypatch.setattr("mcpls.io.files.workbooks.available_memory", lambda: 200 << 20)
    with pytest.raises(mcpls.InputError, match="save it as CSV"):
        parse(workbook(edges={"A1": 1, "B1": 2, corner: 3}))


NAMES = {
    "cp1251": "Светлана Владимир Екатерина Дмитрий",
    "cp1250": "Małgorzata Przemysław Łukasz Grażyna",
    "cp1252": "François Hélène Jérôme Amélie",
    "shift_jis": "佐藤さくら 高橋健太 渡辺美咲 山本翔太",
    "utf-16": "Zoë Åsa Ñandú 李",
}


@pytest.mark.parametrize("encoding", NAMES)
def test_names_survive_their_encoding(encoding):
    a, b, c, d = NAMES[encoding].split()
    text = f"{a},{b}\n{b},{c}\n{a},{c}\n{c},{d}\n"
    assert parse(text.encode(encoding)).labels == [a, b, c, d]


def test_a_name_far_down_a_file_counts_for_its_encoding():
    text = "".join(f"v{i},v{i + 1}\n" for i in range(30_000)) + "v0,Zoë\n"
    assert parse(text.encode()).labels[-1] == "Zoë"


def test_the_option_overrules_the_detection_for_graphs_weights_and_solutions(cli):
    Path("g.csv").write_bytes("é,b\nb,c\n".encode("cp850"))
    Path("w.csv").write_bytes("é,5\nb,1\nc,2\n".encode("cp850"))
    Path("theirs.txt").write_bytes("é\nb\n".encode("cp850"))
    options = ["--weights", "w.csv", "--encoding", "cp850"]
    assert "é b" in cli("solve", "g.csv", *options, "-o", "ours.sol").stdout
    for solution in ("ours.sol", "theirs.txt"):
        assert "weight 6" in cli("verify", "g.csv", solution, *options).stdout
    assert "line 1: this is no utf-8" in cli("solve", "g.csv", "--encoding=utf-8", status=2).stderr
    assert "unknown encoding" in cli("solve", "g.csv", "--encoding=klingon", status=2).stderr
