"""Every column of numbers that is not used is named."""

import pytest
from support import contents

import netcenter as nc

EDGES = "from,to,length\na,b,1\nb,c,2\n"


def test_in_each_table_a_few_are_named_in_one_line(cli, file):
    edges = file("from,to,length,diameter,objectid\na,b,1,80,1\n")
    nodes = file("node,demand,p,q,r,s,t\na,1,1,2,3,4,5\n", "nodes.csv")
    sites = file('node,rent,note\na,"$9,000.00",old\nb,€ 450,new\n', "sites.csv")
    (said,) = cli("center", edges, "--nodes", nodes, "--candidates", sites)[2].splitlines()
    assert "numbers in 'diameter'." in said
    assert "numbers in 'p', 'q', 'r' and 2 more." in said
    assert "sites.csv: did not use the numbers in 'rent'." in said


def test_nothing_is_said_if_all_are_used(cli, file):
    path = file("x1,y1,x2,y2,length,active\n0,0,300,400,500,1\n")
    assert cli("center", path)[2] == ""


@pytest.mark.parametrize("header", ["capacity", "Max Capacity (beds)"])
def test_a_capacity_is_said_not_to_be_used(header, cli, file):
    sites = file(f"node,{header}\na,10\nb,20\n", "sites.csv")
    said = cli("median", file(EDGES), "--candidates", sites)[2]
    assert f"[may change the answer] {sites}: the capacity in column {header!r} is not used" in said


@pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")
def test_money_is_a_number(file):
    sales = file('node,sales\na,"$9,000.00"\nb,$12.50\nc,$ -\n', "sales.csv")
    assert contents(nc.read(file(EDGES), sales, demand="sales"))[1] == {
        "a": 9000,
        "b": 12.5,
        "c": 0,
    }


@pytest.mark.parametrize("header", ["node,built,existing", "node,fixed,existing"])
def test_a_column_of_years_does_not_hide_the_one_that_marks_sites(header, cli, file):
    sites = file(f"{header}\na,1998,yes\nc,2005,no\n", "sites.csv")
    assert "took the 1 of 2 rows" in cli("evaluate", file(EDGES), "--existing", sites)[2]
