from pathlib import Path

from tests.helpers import read_csv


def test_one_table_under_two_thresholds(cli):
    Path("kin.csv").write_text("id1,id2,n,phi\na,b,9,0.25\nb,c,9,0.05\n")
    Path("c.yaml").write_text(
        "problems: mis\nalgorithms: [LD_BIN]\ninstances:\n"
        "- {files: kin.csv, columns: [id1, id2, phi], min_value: 0.1}\n"
        "- {files: kin.csv, columns: '1,2,4', min_value: -1, header: true}\n"
    )
    cli("bench", "c.yaml")
    rows = read_csv("results/c/rows.csv")
    assert [row["m"] for row in rows] == ["1", "2"]
    assert "min_value=0.1" in rows[0]["instance"] and rows[0]["graph_id"] != rows[1]["graph_id"]


def test_many_notices_are_summed_up(cli):
    for i in range(1, 9):
        Path(f"g{i}.txt").write_text("1 2\n2 2\n" + "".join(f"{v} {v}\n" for v in range(3, i - 3)))
    Path("c.yaml").write_text("algorithms: [LD_BIN]\ninstances: [{files: 'g*.txt'}]\n")
    said = [line for line in cli("bench", "c.yaml").stderr.splitlines() if "loop" in line]
    assert said[0] == "g1: ignored 1 loop (likewise 5 other graphs: g2, g3, g4 and 2 more)"
    assert said[1:] == ["g7: ignored 2 loops", "g8: ignored 3 loops"]
