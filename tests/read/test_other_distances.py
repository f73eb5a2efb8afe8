"""Reading one-way travel, tables of costs and plain points; and the names of units."""

import re
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import close, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


def arcs(network):
    return sorted(network.edges().rows())


def costs(network):
    return {(site, client): cost for site, client, cost in network.edges().rows()}


def demands(network):
    return dict(network.vertices().select("vertex", "demand").rows())


@pytest.mark.parametrize(
    "marks",
    [
        ("yes", "no", "-1"),
        ("FT", "", "TF"),
        ("F", "B", "T"),
        ("True", "False", "reverse"),
        ("t", "f", "-1"),
        ("1", "0", "-1"),
        ("One Way (Digitizing direction)", "Two-way", "One way (Against digitizing direction)"),
    ],
)
def test_one_way_columns(marks, file):
    path = file("from,to,length,oneway\na,b,1,{}\nb,c,2,{}\nc,d,3,{}\n".format(*marks))
    assert arcs(nc.read(path, directed=True)) == [
        ("a", "b", 1),
        ("b", "c", 2),
        ("c", "b", 2),
        ("d", "c", 3),
    ]
    assert re.search("direction of 2 edges.*--directed", notices(lambda: nc.read(path)))


@pytest.mark.parametrize("mark", ["north", "T"])
def test_an_unclear_direction_is_refused(mark, file):
    with pytest.raises(nc.InputError, match=f"row 3, column 'oneway': '{mark}'"):
        nc.read(file(f"from,to,length,oneway\na,b,1,no\nb,c,2,{mark}\n"), directed=True)


def test_rows_are_arcs_if_nothing_says_otherwise(file):
    path = file("from,to,length\na,b,1\nb,a,5\n")
    assert arcs(nc.read(path, directed=True)) == [("a", "b", 1), ("b", "a", 5)]
    assert "no one-way column" in notices(lambda: nc.read(path, directed=True))


def test_a_street_listed_both_ways_is_not_doubled(file):
    path = file("u,v,length,oneway\na,b,1,False\nb,a,1,False\n")
    assert notices(lambda: nc.read(path, directed=True)) == ""


def test_reverse_costs(file):
    path = file(
        "source,target,length_m,cost,reverse_cost\n1,2,10,1,4\n2,3,20,-1,2\n3,4,30,3,-1\n4,1,40,-1,-1\n"
    )
    assert arcs(nc.read(path, directed=True)) == [
        ("1", "2", 1),
        ("2", "1", 4),
        ("3", "2", 2),
        ("3", "4", 3),
    ]
    assert [x for *_, x in arcs(nc.read(path, directed=True, length="length_m"))] == [
        10,
        10,
        20,
        30,
    ]


def test_a_point_splits_both_directions_of_its_street(file):
    streets = file('oneway,cost,reverse_cost,wkt\nno,10,30,"LINESTRING (1000 0, 2000 0)"\n')
    network = nc.read(streets, file("name,x,y\nhome,1250,5\n", "homes.csv"), directed=True)
    start, end = "(1000 0)", "(2000 0)"
    assert costs(network) == {
        (start, "home"): 2.5,
        ("home", end): 7.5,
        (end, "home"): 22.5,
        ("home", start): 7.5,
    }
    lots = network.with_points(pl.DataFrame({"name": ["lot"], "x": [1500], "y": [3]}))
    assert sorted(lots.reversed().distances("lot")) == [0, 2.5, 5, 15]


def test_a_roundabout_is_one_way(file):
    nodes = "".join(f'<node id="{i}" lat="0" lon="0.00{i}"/>' for i in (1, 2, 3))
    way = '<way id="{}"><nd ref="{}"/><nd ref="{}"/><tag k="highway" v="primary"/>{}</way>'
    ways = way.format(1, 1, 2, '<tag k="junction" v="roundabout"/>') + way.format(2, 2, 3, "")
    network = nc.read(
        file(f'<?xml version="1.0"?><osm version="0.6">{nodes}{ways}</osm>', "a.osm"), directed=True
    )
    assert list(map(tuple, network.edges().drop("length").sort("source", "target").rows())) == [
        ("1", "2"),
        ("2", "3"),
        ("3", "2"),
    ]


def test_networkx_graphs_keep_their_directions():
    graph = nx.DiGraph([("a", "b", {"length": 2})])
    network = nc.Network.from_networkx(graph, directed=True)
    assert list(network.to_networkx().edges) == [("a", "b")]
    assert network.to_networkx().is_directed()
    assert len(nc.Network.from_networkx(graph.to_undirected(), directed=True).edges()) == 2
    assert "directed=True" in notices(lambda: nc.Network.from_networkx(graph))


TABLE = {("S1", "a"): 1, ("S1", "b"): 3, ("S2", "a"): 2.5}


@pytest.mark.parametrize(
    "text",
    [
        ",S1,S2\na,1,2.5\nb,3,\n",
        "client;S1;S2\na;1;2,5\nb;3;NA\n",
        "Travel times\n\n,S1,S2\na,1,2.5\nb,3,inf\n",
        "site,client,cost\nS1,a,1\nS1,b,3\nS2,a,2.5\n",
        "client,facility,minutes\na,S1,1\nb,S1,3\na,S2,2.5\nb,S2,\n",
        "distance,name,DestinationName\n1,S1,a\n3,S1,b\n2.5,S2,a\n",
        "origin,destination,distance\nS1,a,1\nS1,b,3\nS2,a,2.5\nS2,a,7\n",
        ",S1,S2,Total\na,1,2.5,3.5\nb,3,,3\nTotal,4,2.5,6.5\n",
        "site,client,cost\nS1,a,1\nS1,b,3\nS2,a,2.5\nTotal,,6.5\n",
        "S1,a,1\nS1,b,3\nS2,a,2.5\n",
    ],
)
def test_ways_to_write_one_table(text, file):
    assert costs(nc.read(file(text), costs=True)) == TABLE
    assert "no cost for 1 pair" in notices(lambda: nc.read(file(text), costs=True))


def test_a_table_in_a_workbook_or_a_frame(tmp_path):
    frame = pd.DataFrame({"S1": [1, 3], "S2": [2.5, np.inf]}, index=["a", "b"])
    frame.replace(np.inf, np.nan).to_excel(tmp_path / "costs.xlsx", engine="xlsxwriter")
    assert costs(nc.read(tmp_path / "costs.xlsx", costs=True)) == TABLE
    assert (
        costs(nc.Network.from_frame(frame, costs=True))
        == costs(nc.Network.from_costs(frame))
        == TABLE
    )


def test_a_bare_matrix_counts_from_one(file):
    assert costs(nc.read(file("1,2\n3,4\n"), costs=True)) == {
        ("1", "1"): 1,
        ("2", "1"): 2,
        ("1", "2"): 3,
        ("2", "2"): 4,
    }


def test_sites_and_clients_of_one_name_are_not_one_place(file):
    network = nc.read(file("from,to,cost\n1,1,9\n1,2,1\n2,1,1\n2,2,8\n"), costs=True)
    assert nc.center(network).objective == 8


def test_a_clients_demand_counts_once(file):
    rows = "site,client,cost,demand\nS1,a,1,5\nS2,a,2,{}\nS1,b,3,7\n"
    assert demands(nc.read(file(rows.format(5)), costs=True)) == {"a": 5, "b": 7}
    assert demands(nc.read(file(",S1,demand\na,1,5\nb,3,7\n"), costs=True)) == {"a": 5, "b": 7}
    listed = file("id,population\nb,2\n", "nodes.csv")
    assert demands(nc.read(file(rows.format(5)), listed, costs=True)) == {"a": 0, "b": 2}
    with pytest.raises(nc.InputError, match="row 3, column 'demand'"):
        nc.read(file(rows.format(4)), costs=True)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (",S1,S2\na,1,-2\n", "row 2, column 'S2': '-2' is negative"),
        (",S1,S2\na,1,far\n", "row 2, column 'S2': 'far' is not a number"),
        (",S1,S2\na,1,2\na,3,4\n", "row 3.*has a row already"),
        ("S1,S2\n1,2\n3,4\n", "cannot tell whether column 'S1'"),
    ],
)
def test_bad_tables(text, fault, file):
    with pytest.raises(nc.InputError, match=fault):
        nc.read(file(text), costs=True)


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        (",S1,S2\na,1,2\nb,3,4\n", "--costs"),
        ("client,S1,S2,S3\na,1,2,3\nb,3,4,5\n", "--costs"),
        ("name,x,y\na,1,2\n", "--straight-line"),
    ],
)
def test_what_is_no_network_is_told_its_flag(text, flag, file):
    with pytest.raises(nc.InputError, match=flag):
        nc.read(file(text))


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (partial(nc.Network.from_costs, [[1, np.nan]]), r"costs\[0, 1\]"),
        (partial(nc.Network.from_costs, [1, 2]), "a row for each client"),
        (partial(nc.Network.from_costs, [[1, 2]], sites=["a", "a"]), "2 different labels"),
        (partial(nc.Network.from_costs, [[1, 2]], [1, 1]), "one entry for each"),
        (partial(nc.Network.from_points, [(0, 0), (1, np.inf)]), r"xy\[1\]"),
        (
            partial(nc.Network.from_points, [(50, 120)], lonlat=True),
            "longitude and then a latitude",
        ),
        (partial(nc.Network.from_points, [(1, 2, 3)]), "two columns"),
    ],
)
def test_bad_arrays(make, fault):
    with pytest.raises(nc.InputError, match=fault):
        make()


def test_points_from_a_table_and_more_as_candidates(file):
    network = nc.read(
        file("name,x,y,population\nA,0,0,2\nB,600,800,1\nTotal,600,800,3\n"), straight_line=True
    )
    assert nc.center(network).objective == 1000
    lots = network.with_points(pl.DataFrame({"name": ["lot", "A"], "x": [300, 0], "y": [400, 0]}))
    assert demands(lots) == {"A": 2, "B": 1, "lot": 0}
    assert nc.evaluate(lots, ["lot"]).scenarios[0].worst == "A"
    with pytest.raises(nc.InputError, match=r"row 3.*no place"):
        nc.read(file("name,x,y\nA,0,0\nB,,\n"), straight_line=True)


@pytest.mark.parametrize(("kind", "distance"), [("EUC_2D", 1.3), ("GEO", 1.5 * 111_195.08)])
def test_tsplib(kind, distance, file):
    path = file(
        f"NAME : two\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n1 0 0\n2 "
        "1.30e0 0\nEOF\n",
        "two.tsp",
    )
    assert nc.center(nc.read(path, straight_line=True)).objective == close(distance, 1e-7)
    with pytest.raises(nc.InputError, match="--straight-line"):
        nc.read(path)


@pytest.mark.parametrize(
    ("text", "keywords", "units"),
    [
        ("u,v,Length (ft.),Demand [kW]\na,b,1,2\n", {}, ["ft", "kW"]),
        ("u,v,length_km\na,b,1\n", {"demand_unit": "homes"}, ["km", "homes"]),
        ("u,v,length,unit\na,b,1,mi\nb,c,1,mi\nc,d,1,ft\n", {}, ["mi", None]),
        ("u,v,length\n,,m\na,b,1\n", {}, ["m", None]),
        ("u,v,length\na,b,1\n", {"length_unit": "min"}, ["min", None]),
        ("lon1,lat1,lon2,lat2\n8.1,50,8.2,50\n", {}, ["m", None]),
    ],
)
def test_units(text, keywords, units, file):
    assert list(nc.center(nc.read(file(text), **keywords)).to_dict()["units"].values()) == units


def test_unweighted_counts_only_those_with_demand(file):
    network = nc.read(
        file("u,v,length\na,b,1\nb,c,1\n"),
        file("id,demand\na,9\nb,0\nc,2\n", "n.csv"),
        unweighted=True,
    )
    assert demands(network) == {"a": 1, "b": 0, "c": 1}


def test_a_point_on_a_junction_or_on_another_point_is_there_both_ways(file):
    nodes = file("id,x,y,demand\na,1000,0,1\nb,2000,0,1\nc,2000,900,1\n", "n.csv")
    block = nc.read(file("from,to,length\na,b,10\nb,c,9\nc,a,14\n"), nodes, directed=True)
    lots = pl.DataFrame(
        {"name": ["corner", "one", "two"], "x": [2000, 1500, 1500], "y": [0, 5, -5]}
    )
    network = block.with_points(lots)
    assert network.distances("corner").tolist() == [23, 0, 9, 0, 28, 28]
    assert network.distances("b").tolist() == [23, 0, 9, 0, 28, 28]
    assert (
        network.distances("one").tolist()
        == network.distances("two").tolist()
        == [28, 5, 14, 5, 0, 0]
    )


def test_a_matrix_may_have_other_columns_or_a_row_for_each_site(file):
    path = file("client,lat,lon,residents,S1,S2\na,50,8,70,1,2.5\nb,51,9,80,3,\n")
    assert costs(network := nc.read(path, costs=True)) == TABLE
    assert network.vertices()["y"].to_list() == [50, 51]
    assert "--demand residents" in notices(lambda: nc.read(path, costs=True))
    assert costs(nc.read(file("site,a,b\nS1,1,3\nS2,2.5,\n"), costs=True)) == TABLE


def test_a_table_gives_distances_between_sites_only_if_they_are_its_clients():
    assert nc.backup_center(nc.Network.from_costs([[0, 9], [6, 0]]), 0.5, apart=6).optimal
    with pytest.raises(nc.InputError, match="distances between sites"):
        nc.backup_center(nc.Network.from_costs([[5, 9], [6, 7]]), 0.5, apart=4)


def test_a_two_way_column_means_the_opposite(file):
    network = nc.read(file("from,to,length,two_way\na,b,1,no\nb,c,2,yes\n"), directed=True)
    assert arcs(network) == [("a", "b", 1), ("b", "c", 2), ("c", "b", 2)]
