"""Small files that would unpack to far more than they hold, and damaged ones."""

import io
import json
import random
import re
import sys
import zipfile
from contextlib import suppress

import polars as pl
import pytest
import xlsxwriter
from files import ods, workbook
from support import contents, run_command

import netcenter as nc

ROWS = [["u", "v", "length"], ["a", "b", 2]]
SHEET = "xl/worksheets/sheet1.xml"


def inspected(path):
    """In a process that may take 4 GB, as under `ulimit -v`."""
    if sys.platform != "linux":
        pytest.skip("needs a limit on memory")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)"
    return run_command("inspect", path, "--json", before=limit)


def edited(path, edit, part=SHEET):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name).decode()) if name == part else old.read(name))
    return path


def with_far_cell(path, address, value="note", sheets=1):
    with xlsxwriter.Workbook(path) as book:
        for i in range(sheets):
            sheet = book.add_worksheet()
            for number, row in enumerate(ROWS if i == 0 else []):
                sheet.write_row(number, 0, row)
        sheet.write(address, value, book.add_format({"bold": True}))
    return path


SPELLINGS = {
    "plain": lambda xml: xml,
    "prefixed": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    "single quotes": lambda xml: xml.replace('"', "'"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_one_stray_cell(spelling, tmp_path):
    path = edited(with_far_cell(tmp_path / "w.xlsx", "GA1000000"), SPELLINGS[spelling])
    result = inspected(path)
    assert (result.returncode, "row 1,000,000 and column 183" in result.stderr) == (2, True)


def test_a_stray_cell_in_another_sheet_is_only_named(tmp_path):
    path = with_far_cell(tmp_path / "w.xlsx", "XFD1048576", sheets=2)
    with pytest.warns(nc.NetcenterWarning, match="sheet 'Sheet2'.*was not read"):
        assert contents(nc.read(path))[0] == {("a", "b"): 2}


def test_an_empty_formatted_cell_does_no_harm(tmp_path):
    result = inspected(with_far_cell(tmp_path / "w.xlsx", "XFD1048576", value=None))
    assert json.loads(result.stdout)["total_length"] == 2


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#GETTING_DATA"])
def test_a_newer_error_value_does_no_harm(error, tmp_path):
    path = workbook(tmp_path / "w.xlsx", A=[[*ROWS[0], "note"], [*ROWS[1], 777]])
    edited(path, lambda xml: xml.replace("><v>777</v>", f' t="e"><v>{error}</v>'))
    assert contents(nc.read(path))[0] == {("a", "b"): 2}


@pytest.mark.parametrize(("value", "code"), [("", 0), (' office:value-type="float"', 2)])
def test_repeats_in_ods(value, code, tmp_path):
    more = (
        '<table:table-row table:number-rows-repeated="1000000">'
        f'<table:table-cell table:number-columns-repeated="1000"{value}/></table:table-row>'
    )
    assert inspected(ods(tmp_path / "w.ods", ROWS, more)).returncode == code


@pytest.mark.parametrize(("tail", "code"), [("," * 8000, 0), ("," * 8000 + "x", 2)], ids=["", "x"])
@pytest.mark.parametrize("row", [0, 5000])
def test_one_very_wide_row(tail, code, row, file):
    lines = ["u,v,length"] + [f"{i},{i + 1},1" for i in range(60_000)]
    lines[row] += tail
    result = inspected(file("\n".join(lines)))
    assert result.returncode == code
    assert f"row {row + 1} has 8,003 cells" in result.stderr or '"edges": 60000' in result.stdout


@pytest.mark.parametrize(
    ("rows", "letters", "kind"),
    [
        (2 * 10**7, 0, pl.Int64),
        (1, 10**8, pl.String),
        (10**3, 10**6, pl.String),
        (10**4, 10**6, pl.Categorical),
    ],
    ids=["many rows", "one long text", "one text repeated", "one category repeated"],
)
def test_parquet_that_unpacks_too_far(rows, letters, kind, tmp_path):
    frame = pl.select(u=pl.repeat("a" * letters or 1, rows, dtype=kind), v=0, length=1)
    frame.write_parquet(tmp_path / "e.parquet", statistics=False, row_group_size=rows)
    result = inspected(tmp_path / "e.parquet")
    assert (result.returncode, "unpacks to over" in result.stderr or "GiB" in result.stderr) == (
        2,
        True,
    )


@pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")
@pytest.mark.parametrize("name", ["w.xlsx", "w.parquet"])
def test_damaged_binary_files_are_read_or_refused(name, tmp_path):
    path, rng, refused = tmp_path / name, random.Random(0), 0
    if name == "w.xlsx":
        workbook(path, A=ROWS)
    else:
        pl.DataFrame(ROWS[1:], ROWS[0], orient="row").write_parquet(path)
    whole = path.read_bytes()
    for _ in range(150):
        data = bytearray(whole)
        data[rng.randrange(4, len(data))] ^= 1 << rng.randrange(8)
        path.write_bytes(data)
        refused += 1
        with suppress(nc.InputError):
            nc.read(path)
            refused -= 1
    assert 0 < refused < 150


@pytest.mark.parametrize("hide", ["hide", "very_hidden"])
def test_a_hidden_sheet_is_read_only_by_name(hide, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "w.xlsx") as book:
        for name, rows in ("Now", [["x", "y", 5]]), ("Old", ROWS):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        getattr(sheet, hide)()
    with pytest.warns(nc.NetcenterWarning) as caught:
        assert contents(nc.read(path))[0] == {("x", "y"): 5}
    assert "skipped the hidden sheet 'Old'" in str(caught[0].message)
    assert contents(nc.read(path, sheet="Old"))[0] == {("a", "b"): 2}
