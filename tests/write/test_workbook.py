"""Plans as workbooks."""

import json
import zipfile

import fastexcel
import polars as pl
import pytest
from support import EXAMPLE, close

FEEDER = EXAMPLE[0], "--nodes", EXAMPLE[1]


def sheets(path):
    book = fastexcel.read_excel(path)
    return {
        name: book.load_sheet(name, header_row=None if name == "summary" else 0).to_polars()
        for name in book.sheet_names
    }


@pytest.mark.parametrize(("flag", "first"), [("--output", "sites"), ("--assignment", "assignment")])
def test_the_sheets_agree_with_the_summary_and_the_tables(flag, first, cli, tmp_path):
    words = "median", *FEEDER, "-p", 2, "--failure", "10%"
    cli(*words, "--output", tmp_path / "s.csv", "--assignment", tmp_path / "a.csv")
    _, printed, _ = cli(*words, flag, tmp_path / "plan.xlsx")
    found = sheets(tmp_path / "plan.xlsx")
    assert (next(iter(found)), set(found)) == (first, {"sites", "assignment", "summary"})
    for name, other, column in ("sites", "s", "objective"), ("assignment", "a", "distance"):
        table = pl.read_csv(tmp_path / f"{other}.csv")
        assert found[name].columns == table.columns
        assert found[name]["vertex"].to_list() == table["vertex"].to_list()
        assert found[name][column].to_list() == pytest.approx(table[column].to_list())
    said = found["summary"][:, 0].to_list()
    assert next(x for x in printed.splitlines() if x.startswith("Expected")) in said
    assert "The other sheets give lengths in km." in said


def test_text_stays_text(cli, file, tmp_path):
    labels = ["=1+1", "007", "https://example.org", "<r><t>x</t></r>", "{=A1}", "_x0041_", "TRUE"]
    edges = "from,to,length\n" + "".join(f"hub,{label},1\n" for label in labels)
    assert cli("center", file(edges), "-p", 8, "--output", tmp_path / "p.xlsx")[0] == 0
    for name in "sites", "assignment":
        assert set(sheets(tmp_path / "p.xlsx")[name]["vertex"]) == {"hub", *labels}
    with zipfile.ZipFile(tmp_path / "p.xlsx") as book:
        cells = b"".join(book.read(x) for x in book.namelist() if "worksheets/" in x)
    assert (b"<f" in cells, b"hyperlink" in cells) == (False, False)


@pytest.mark.parametrize("words", [["backup", "--failure", "10%"], ["median", "-p", 3]])
def test_a_workbook_is_a_file_of_sites(words, cli, tmp_path):
    made = json.loads(cli(*words, *FEEDER, "--output", tmp_path / "p.xlsx", "--json")[1])
    failure = "--failure", made["failure"][0]
    again = json.loads(
        cli("evaluate", *FEEDER, "--existing", tmp_path / "p.xlsx", *failure, "--json")[1]
    )
    assert again["figures"]["average_distance"] == close(made["figures"]["average_distance"])


def test_a_range_has_all_its_plans(cli, tmp_path):
    cli("median", *FEEDER, "-p", "1-3", "--output", tmp_path / "p.xlsx")
    assert sheets(tmp_path / "p.xlsx")["sites"]["p"].to_list() == [1, 2, 2, 3, 3, 3]


def test_too_many_rows_are_refused_before_solving(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("netcenter._write.workbook.MOST_ROWS", 10)
    monkeypatch.setattr("netcenter._cli.run.solve_components", None)
    code, _, error = cli("center", *FEEDER, "--output", tmp_path / "p.xlsx")
    assert (code, "Write .csv" in error, list(tmp_path.iterdir())) == (2, True, [])
