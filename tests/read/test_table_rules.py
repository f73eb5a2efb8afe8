"""Whatever in a table could change the answer is used, or named in a notice."""

import json

import pytest
from support import close, contents, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

AB, ABC = {("a", "b"): 4}, {("a", "b"): 4, ("b", "c"): 6}


@pytest.mark.parametrize(
    ("text", "options", "lengths", "said"),
    [
        ("u,v,km,In Service\na,b,4,YES\nb,c,6,no\n", {}, AB, '--where "In Service=YES,no"'),
        ("u,v,km,enabled\na,b,4,\nb,c,,0\n", {}, AB, "dropped 1 row"),
        ("u,v,km,out_of_service\na,b,4,0\nb,c,6,1.0\n", {}, AB, "dropped 1 row"),
        ("u,v,km,active\na,b,4,1\nb,c,6,0\n", {"where": {"active": [True, False]}}, ABC, ""),
        ("u,v,km,closed\na,b,4,1\nb,c,6,0\n", {}, ABC, "--where closed="),
        (
            "u,v,km,status\na,b,4,Open\nb,c,6,shut\n",
            {"where": {"Status": "open"}},
            AB,
            "kept 1 of 2",
        ),
        ("u,v,km,ONE_WAY\na,b,4,FT\nb,c,6,B\n", {}, ABC, "direction of 1 edge"),
        ("u,v,km,reverse_cost\na,b,4,9\n", {}, AB, "'reverse_cost'"),
        ("u,v,km,Population 2020\na,b,4,9\n", {}, AB, '--demand "Population 2020"'),
        ("u,v,km,travel_time\na,b,4,9\nb,c,6,1\n", {}, ABC, "--length travel_time"),
        ("u,v,length,length_km\na,b,0.04,4\nb,c,0.054,6\n", {}, ABC, "is in degrees"),
        ("u,v,length,length_m\na,b,4,4000\nb,c,6,6000\n", {}, ABC, ""),
        ("u,v,length\n-,-,[km]\na,b,4\n", {}, AB, "row 2, which gives the units"),
        ("u,v,km\na,b,4\nb,c,6\nTotal,,10\n", {}, ABC, "1 row of totals"),
        ("u,v,km\na,b,4\nb,c,6\n,,10\n", {}, ABC, "1 row of totals"),
        ("u,v,km\na,Total,4\n", {}, {("Total", "a"): 4}, ""),
        (
            "1,2,4.5,walk;bike\n2,3,6,walk;car\n",
            {"source": "1", "target": "2", "length": "3"},
            {("1", "2"): 4.5, ("2", "3"): 6},
            "",
        ),
        ("id,parent_id,km\na,NULL,\nb,a,4\nc,b,6\n", {}, ABC, ""),
        ("node,parent,km\na,-1,3\nb,a,4\n", {}, AB, "row 2 is a root"),
        (
            "COMID,toCOMID,km\na,0,4\nb,,6\n",
            {},
            {("a", "outlet of a"): 4, ("b", "outlet of b"): 6},
            "2 outlets",
        ),
        ("u,v,km\n-2,-1,4\n-3,-1,6\n", {}, {("-1", "-2"): 4, ("-1", "-3"): 6}, ""),
        (
            "u;v;geom\na;b;SRID=32632;LINESTRING(0 0, 4 0)\n".replace("SRID", '"SRID').replace(
                ")", ')"'
            ),
            {},
            AB,
            "",
        ),
        ("u,v,start_x,start_y,end_x,end_y\na,b,900,0,904,0\n", {}, AB, ""),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_edge_tables(text, options, lengths, said, file):
    assert contents(nc.read(file(text), **options))[0] == lengths
    found = notices(lambda: nc.read(file(text), **options))
    assert said in found if said else found == ""


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("u,v,km\na,b,4\nb,c,6\n,,7\n", {}, "row 4, column 'u': the cell is blank"),
        ("u,v,km\na,b,\n", {}, "a pump or a switch has length 0.$"),
        ("u,v,km,status\na,b,4,open\n", {"where": {"status": ["opn"]}}, "keeps no row.*'open'"),
        ("u,v,km\na,b,4\n", {"where": {"state": ["on"]}}, "no column 'state'"),
        ("u,v,km\na,b,4\n", {"join": "crossings"}, "no lines"),
        ("u,v,km\na,b,4\n", {"join": "all"}, "join= takes"),
        ("u,v,km\na,b,4\n", {"reach": -1}, "reach= takes a distance"),
        (
            'wkt,id\n"LINESTRING (0 0, 900 0)",1\n"LINESTRING (0 0, 9",2\n',
            {},
            "row 3, column 'wkt'",
        ),
        ("x1,y1,x2,y2\n13.1,52.1,13.2,52.1\n", {}, "may be degrees"),
    ],
)
def test_refused(text, options, message, file):
    with pytest.raises(nc.InputError, match=message):
        nc.read(file(text), **options)


def test_lines_from_longitudes_and_latitudes(file):
    network = nc.read(file("from_lon,from_lat,to_lon,to_lat\n0,0,1,0\n"))
    assert network.edges()["length"][0] == close(111_319.4908)


def test_demand_among_the_edges_beside_a_table_of_nodes(file):
    edges = file("u,v,km,demand\na,b,4,10\n")
    assert contents(nc.read(edges, file("id,x,y\na,0,0\nb,4,0\n", "n.csv")))[1] == {"a": 5, "b": 5}
    loads = file("id,load,active\na,3,yes\nb,9,no\nTotal,12,\n", "n.csv")
    assert contents(nc.read(edges, loads))[1] == {"a": 3, "b": 0}
    assert "'demand' was not taken for demand" in notices(lambda: nc.read(edges, loads))
    assert contents(nc.read(edges, unit_demand=True))[1] == {"a": 1, "b": 1}


def test_a_load_that_is_switched_off_from_the_rest_is_named(file):
    edges = file("u,v,km,in_service\na,b,4,true\nb,c,4,false\n")
    with pytest.raises(nc.InputError, match="75% of the demand is cut off from the rest, at 'c'"):
        nc.center(nc.read(edges, file("id,load\na,1\nc,3\n", "n.csv")))


def test_straight_lines_are_offered_and_vertices_without_a_place_are_named(file):
    edges, nodes = file("u,v\na,b\nb,c\n"), file("id,x,y\na,0,0\nb,300,400\nc,,\n", "n.csv")
    with pytest.raises(nc.InputError, match="length='geometry' for straight lines"):
        nc.read(edges, nodes)
    with pytest.raises(nc.InputError, match="no coordinates for 'c'"):
        nc.read(edges, nodes, length="geometry")


def test_json_nodes_go_by_name_when_edges_give_their_positions(file):
    document = {
        "nodes": [{"name": "b"}, {"name": "a"}],
        "links": [{"source": 1, "target": 0, "km": 4}],
    }
    assert contents(nc.read(file(json.dumps(document), "g.json")))[0] == AB


def test_where_on_the_command_line(cli, file):
    path = file("u,v,km,status\na,b,4,open\nb,c,6,planned\nc,a,1,gone\n")
    found = json.loads(cli("inspect", path, "--where", "status=open,planned", "--json")[1])
    assert (found["total_length"], cli("inspect", path, "--where", "open")[0]) == (10, 2)
