"""`inspect` shows each column of each table with its role and unit, or as unused."""

import json

import pytest


@pytest.fixture
def words(file):
    pipes = "from,to,Length (km),diameter,active\na,b,1,100,yes\nb,c,2,150,yes\nc,d,2,80,no\n"
    return (
        *("inspect", file(pipes, "pipes.csv")),
        *("--nodes", file("Ort,kW,year\na,1,1990\nc,5,2001\n", "loads.csv"), "--demand", "kW"),
        *("--candidates", file("node,rent\na,300\nb,500\n", "lots.csv")),
    )


def test_every_column_is_shown(cli, words):
    lines = [" ".join(line.split()) for line in cli(*words)[1].splitlines()]
    assert lines[0].endswith("pipes.csv: 2 of 3 rows of edges")
    assert {
        "from source by its name",
        "Length (km) length km by its name",
        "diameter unused",
        "active filter by its name",
        "Ort vertex by its values",
        "kW demand kW chosen with --demand",
        "year unused",
        "rent unused",
    } <= set(lines)


def test_json_has_the_same(cli, words):
    tables = json.loads(cli(*words, "--json")[1])["tables"]
    assert [(x["holds"], x["rows"], x["rows_used"]) for x in tables] == [
        ("edges", 3, 2),
        ("nodes", 2, 2),
        ("sites", 2, 2),
    ]
    unused = [x["name"] for table in tables for x in table["columns"] if x["role"] is None]
    assert unused == ["diameter", "year", "rent"]


def test_the_costs_of_a_wide_matrix_share_a_row(cli, file):
    matrix = "client," + ",".join(f"S{i}" for i in range(40)) + "\na" + ",1.5" * 40
    assert "'S0', 'S1', 'S2' and 37 more  cost" in cli("inspect", file(matrix), "--costs")[1]
