"""Tables of costs whose names mislead, and the rules that hold for them as for any table."""

import json

import pandas as pd
import pytest
from support import SHARED, needs_shared, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


def costs(network):
    return {(site, client): cost for site, client, cost in network.edges().rows()}


def matrix(sites, clients="ab"):
    values = iter([4, 9, 7, 8, 3, 6])
    return {(site, client): next(values) for client in clients for site in sites}


@pytest.mark.parametrize(
    "sites",
    [
        ["Site 1", "Site 2", "Site 3"],
        ["Station A", "Station B", "Mill"],
        ["Start", "End", "Middle"],
        ["Depot", "Store", "Mill"],
        ["X", "Y", "Z"],
        ["x", "y", "z"],
        ["North", "X", "Y"],
        ["0", "1", "2"],
    ],
)
def test_sites_may_be_called_anything(sites, file):
    path = file(f"zone,{','.join(sites)}\na,4,9,7\nb,8,3,6\n")
    assert costs(nc.read(path, costs=True)) == matrix(sites)


@pytest.mark.parametrize(
    "text",
    [
        "zone,x,y,A,B,C\na,0,0,4,9,7\nb,5,1,8,3,6\n",
        "zone,X,Y,A,B,C\na,500000,4000000,4,9,7\nb,500100,4000000,8,3,6\n",
        "A,B,zone,C\n4,9,a,7\n8,3,b,6\n",
        "```csv\nzone,A,B,C\na,4,9,7\nb,8,3,6\n```\n",
        ",zone,A,B,C\n0,a,4,9,7\n1,b,8,3,6\n",
        "zone,A,B,C,Min,Average\na,4,9,7,4,6.7\nb,8,3,6,3,5.7\n",
        "Sum of minutes,Column Labels,,\nRow Labels,A,B,C\na,4,9,7\nb,8,3,6\n",
        "unit,zone,minutes\nA,a,4\nB,a,9\nC,a,7\nA,b,8\nB,b,3\nC,b,6\n",
        "zone,A,B,C,notes\na,4,9,7,\nb,8,3,6,\n",
        "zone,region,A,B,C\na,north,4,9,7\nb,north,8,3,6\n",
        "zone,A,B,C,in_service\na,4,9,7,1\nb,8,3,6,1\nc,1,1,1,0\n",
        "zone,A,B,C,unit\na,4,9,7,s\nb,8,3,6,sec\n",
        "hospital,lsoa,value\nA,a,4\nB,a,9\nC,a,7\nA,b,8\nB,b,3\nC,b,6\n",
        ",base,ward,p50\n0,A,a,4\n1,B,a,9\n2,C,a,7\n3,A,b,8\n4,B,b,3\n5,C,b,6\n",
        "site,client,time,unit\nA,a,4,min\nB,a,9,min\nC,a,7,min\nA,b,8,min\nB,b,180,s\nC,b,.1,h\n",
        "0,1,2\nA,a,4\nB,a,9\nC,a,7\nA,b,8\nB,b,3\nC,b,6\n",
    ],
)
def test_other_columns_are_not_sites(text, file):
    assert costs(nc.read(file(text), costs=True)) == matrix("ABC")


def test_the_units_of_a_matrix_go_by_row(file):
    network = nc.read(file("zone,A,unit\na,1,km\nb,2,km\nc,500,m\n"), costs=True)
    assert network.edges()["length"].to_list() == [1, 2, 0.5]
    assert nc.center(network).to_dict()["units"]["length"] == "km"


def test_a_unit_of_length_does_not_scale_the_demand(file):
    text = "site,client,distance,unit,demand\nA,a,1,km,5\nA,b,1,km,5\nA,c,500,m,7\n"
    assert nc.read(file(text), costs=True).vertices()["demand"].to_list() == [5, 5, 7]


@pytest.mark.parametrize("index", [True, False])
def test_what_pandas_writes(index, tmp_path):
    frame = pd.DataFrame([[4, 9, 7], [8, 3, 6]])
    frame.to_csv(tmp_path / "m.csv", index=index)
    assert costs(nc.read(tmp_path / "m.csv", costs=True)) == matrix("012", "01")
    assert costs(nc.Network.from_frame(frame, costs=True)) == matrix("012", "01")


def test_a_square_matrix_may_start_with_0_1_2(file):
    assert len(costs(nc.read(file("0,1,2\n1,0,1\n2,1,0\n"), costs=True))) == 9


def test_a_list_of_edges_from_pandas(file):
    network = nc.read(file("0,1,2\na,b,5\n"), file("0,1\nb,3\n", "n.csv"))
    assert (network.edges().rows(), network.vertices().rows()) == (
        [("a", "b", 5)],
        [("a", 0), ("b", 3)],
    )


@pytest.mark.parametrize(
    "text",
    [
        "from,to,km\nA,B,1\nA,C,3\nB,C,2\n",
        "from,to,km\nA,B,1\nC,A,3\nB,C,2\n",
        "from,to,km\nA,B,1\nA,C,3\nB,C,2\nB,A,1\nC,A,3\nC,B,2\n",
        ",A,B,C\nA,0,,\nB,1,0,\nC,3,2,0\n",
        ",A,B,C\nA,-,1,3\nB,1,-,2\nC,3,2,-\n",
        ",B,C\nA,1,3\nB,,2\n",
    ],
)
def test_a_half_or_a_diagonal_that_is_left_out(text, file):
    at = {"A": 0, "B": 1, "C": 3}
    assert costs(nc.read(file(text), costs=True)) == {
        (a, b): abs(at[a] - at[b]) for a in at for b in at
    }


@pytest.mark.parametrize(
    "text",
    [
        "from_id,to_id,time\na,A,4\na,B,9\na,C,7\nb,A,8\nb,B,3\nb,C,6\n",
        "from_id,to_id,time\nA,a,4\nB,a,9\nC,a,7\nA,b,8\nB,b,3\nC,b,6\n",
        "name,a,b\nA,4,8\nB,9,3\nC,7,6\n",
    ],
)
def test_the_demand_shows_which_side_is_the_clients(text, file):
    nodes = file("id,ward,demand\n1,b,2\n2,a,1\n", "n.csv")
    network = nc.read(file(text), nodes, costs=True)
    assert (costs(network), network.vertices().rows()) == (matrix("ABC"), [("a", 1), ("b", 2)])
    assert "swap" not in notices(lambda: nc.read(file(text), nodes, costs=True))


def test_a_client_that_is_left_out_takes_its_demand_along(file):
    path, nodes = file("zone,A\na,4\nb,8\n"), file("zone,demand\na,2\nb,1\nTotal,3\n", "n.csv")
    assert nc.read(path, nodes, costs=True, where=["zone!=b"]).vertices().rows() == [("a", 2)]


@pytest.mark.parametrize(
    "text",
    ["zone,Ash,ash\na,1,2\n", "site,client,km\nA,mill,1\nA,Mill,2\n", "from,to,km\nMill,mill,1\n"],
)
def test_labels_that_differ_only_in_case(text, file):
    said = notices(lambda: nc.read(file(text), costs=not text.startswith("from")))
    assert "same case" in said


@needs_shared
@pytest.mark.parametrize("name", ["driving", "driving_named"])
def test_brighton(name, cli):
    folder = SHARED / "studies" / "brighton"
    table, nodes = folder / f"brighton_travel_matrix_{name}.csv", folder / "brighton_demand.csv"
    _, output, error = cli("center", table, "--costs", "--nodes", nodes, "-p", 2, "--json")
    assert json.loads(output)["objective"] == pytest.approx(2_476_468, abs=0.5)
    assert "may change" not in error


def test_a_long_table_is_the_same_in_batches(file, monkeypatch):
    rows = [f'"S\n{i % 3}";c{i // 3};{i % 2},5;{i + 1}.000,25;{i // 3};km' for i in range(600)]
    rows[:300] = [row.replace("\n", " ") for row in rows[:300]]
    path = file("\n".join(["site;client;length;other;demand;unit", *rows, "", "Total;;;;;"]))
    whole = [nc.read(path, costs=True, length=column) for column in ("length", "other")]
    monkeypatch.setattr("netcenter._read.formats.text._BATCH", 2000)
    monkeypatch.setattr("netcenter._read.tables.table._SLICE", 50)
    for network, column in zip(whole, ("length", "other"), strict=True):
        again = nc.read(path, costs=True, length=column)
        assert again.edges().equals(network.edges())
        assert again.vertices().equals(network.vertices())
    with pytest.raises(nc.InputError, match="row 602, column 'length': 'far'"):
        nc.read(file("\n".join(["site;client;length;a;b;c", *rows, "S;c;far;;;"])), costs=True)


@pytest.mark.parametrize("header", ["fid,InputID,TargetID,Distance", ",Var1,Var2,value"])
def test_a_long_table_after_a_row_number(header, file):
    path = file(f"{header}\n1,1,1,250\n2,1,2,950\n3,2,1,750\n4,2,2,350\n")
    assert nc.center(nc.read(path, costs=True)).objective == 750


def test_another_cost_is_not_offered_as_demand(file):
    path = file("site,client,minutes,rank\nA,a,1,2\nB,a,2,4\n")
    assert "demand" not in notices(lambda: nc.read(path, costs=True))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("name,type\nA,existing\nB,candidate\n", "type=existing"),
        ("name,OPER_STATUS\nA,Closed\nB,Open\n", "OPER_STATUS=Open"),
        ("name,eligible\nA,no\nB,yes\n", "eligible=yes"),
    ],
)
def test_a_column_that_sorts_the_sites_is_named(text, advice, cli, file):
    words = "center", file("zone,A,B\na,1,2\n"), "--costs", "--candidates", file(text, "s.csv")
    assert f"--where {advice}" in cli(*words)[2]
