"""Files that invite a misreading are read rightly, or refused, or get a notice."""

import json
import re

import networkx
import pandas
import pyogrio
import pytest
from files import layer, workbook
from shapely import LineString, Point
from support import close, contents

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("error::netcenter.NetcenterWarning")

LINES = [LineString([(13, 52), (13.01, 52)]), LineString([(13.01, 52), (13.01, 52.01)])]


def lengths(network):
    return sorted(contents(network)[0].values())


@pytest.mark.parametrize("decimal", [None, ","])
@pytest.mark.parametrize("kind", ["xlsx", "json", "graphml", "pandas"])
def test_a_stored_number_has_no_thousands_mark(kind, decimal, tmp_path, file):
    header, rows = ["source", "target", "length"], [["a", "b", 1.234], ["b", "c", "2,5"]]
    if kind == "pandas":
        network = nc.Network.from_frame(pandas.DataFrame(rows, columns=header), decimal=decimal)
    else:
        graph = networkx.Graph((u, v, {"length": str(x)}) for u, v, x in rows)
        path = {
            "xlsx": workbook(tmp_path / "w.xlsx", A=[[], header, *rows]),
            "json": file(json.dumps([dict(zip(header, x, strict=True)) for x in rows]), "e.json"),
            "graphml": file("".join(networkx.generate_graphml(graph)), "e.graphml"),
        }[kind]
        network = nc.read(path, decimal=decimal)
    assert lengths(network) == [1.234, 2.5]


def test_text_in_a_workbook_follows_the_decimal_mark(tmp_path):
    rows = [["u", "v", "length"], ["a", "b", "1.234"], ["b", "c", "2,5"], ["c", "d", 1.25]]
    assert lengths(nc.read(workbook(tmp_path / "w.xlsx", A=rows))) == [1.25, 2.5, 1234]
    rows = [["u", "v", "length"], ["a", "b", 1.5], ["b", "c", "2,500"]]
    with pytest.raises(nc.InputError, match="decimal="):
        nc.read(workbook(tmp_path / "w.xlsx", A=rows))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from;to;length\n1.1;1.2;1,200\n1.2;1.3;2,300\n", "decimal="),
        ('from,to,length\n1.1,1.2,"1,200"\n', "decimal="),
        ("u;v;length;date\na;b;1,200;12.03\n", "decimal="),
        ("u\tv\tlength\tr\tx\na\tb\t1.200\t0,5\t0.5\n", "decimal="),
        ("a,b,1\nb,c,2\nfrom,to,length\nc,d,4\n", "row 2 looks like data"),
        ("u,v,length,unit\na,b,1,km\nb,c,2,m\nc,d,3,\n", "row 4.*a blank cannot be converted"),
    ],
)
def test_refused(text, message, file):
    with pytest.raises(nc.InputError, match=message):
        nc.read(file(text))


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        ("u\tv\tlength\tr\na\tb\t1.200\t0,5\n", [1200], "took ',' for the decimal mark"),
        ("u;v;length;r\na;b;1.200;0.5\n", [1.2], "took '.' for the decimal mark"),
        ("u;v;Länge;Einheit\na;b;1;km\nb;c;200;m\n", [200, 1000], "from km to m"),
        ("u,v,length,Unit of measure\na,b,1,km\nb,c,200,m\n", [200, 1000], "from km to m"),
        ("u,v,length,what\na,b,1,km\nb,c,200,m\n", [1, 200], "'what' seems to mix units"),
        ('u,v,length,note\na,b,1,"old\nb,c,2,x\nc,a,4,new"\n', [1], "row 2.*several lines"),
    ],
)
def test_noticed(text, expected, notice, file):
    with pytest.warns(nc.NetcenterWarning) as said:
        assert lengths(nc.read(file(text))) == expected
    assert any(re.search(notice, str(each.message)) for each in said)


def test_milliwatts_are_not_megawatts(file):
    with pytest.raises(nc.InputError, match="'mW' cannot be converted"):
        nc.read(file("u,v,length\na,b,1\n"), file("id,load,unit\na,1,kW\nb,1,mW\n", "n.csv"))


def test_what_a_workbook_leaves_unread(tmp_path):
    lines = [["u", "v", "length"], ["a", "b", "=1+2"]]
    with pytest.warns(nc.NetcenterWarning, match="1 formula is stored as 0"):
        nc.read(workbook(tmp_path / "w.xlsx", A=lines))
    lines[1][2] = 3
    with pytest.warns(nc.NetcenterWarning, match="did not read sheet 'B'"):
        nc.read(workbook(tmp_path / "w.xlsx", A=lines, B=[["node", "demand"], ["a", 2]]))


def test_unused_networkx_demand():
    graph = networkx.Graph([("a", "b", {"length": 1})])
    graph.nodes["a"]["demand"] = 5
    with pytest.warns(nc.NetcenterWarning, match="demand='demand'"):
        nc.Network.from_networkx(graph)


@pytest.mark.parametrize("columns", [{"length": [686, 0]}, {"length": [0, 0]}, {"DIST": [4, 4]}])
def test_a_length_column_that_contradicts_the_lines(columns):
    lines = layer(LINES, "EPSG:4326", **columns)
    with pytest.warns(nc.NetcenterWarning, match="length='geometry'"):
        nc.Network.from_frame(lines)
    assert sum(lengths(nc.Network.from_frame(lines, length="geometry"))) == close(1799.4, 1e-4)
    assert lengths(nc.Network.from_frame(layer(LINES, "EPSG:4326", km=[0.7, 1.1]))) == [0.7, 1.1]


def test_lengths_in_the_wrong_rows():
    lines = [LineString([(1000 * i * i, 0), (1000 * (i + 1) ** 2, 0)]) for i in range(10)]
    frame = layer(lines, "EPSG:32633", length=[line.length for line in reversed(lines)])
    with pytest.warns(nc.NetcenterWarning, match="wrong rows"):
        assert contents(nc.Network.from_frame(frame))[0]["(0 0)", "(1000 0)"] == 1000


def test_ids_that_contradict_the_lines():
    apart = [LINES[0], LineString([(15, 52), (15.01, 52)])]
    with pytest.warns(nc.NetcenterWarning, match="add snap="):
        nc.Network.from_frame(layer(apart, "EPSG:4326", start=[1990, 1990], end=[2030, 2040]))


def test_a_feature_without_its_type_is_not_dropped(file):
    text = layer(LINES, "EPSG:4326").to_json().replace('"Feature"', '"feature"', 1)
    with pytest.raises(nc.InputError, match="feature 1 lacks"):
        nc.read(file(text, "e.geojson"))


def test_candidates_as_points_or_on_one_line(cli, file):
    lines = file(layer(LINES, "EPSG:4326", u=[1, 2], v=[2, 3]).to_json(), "e.geojson")
    points = file(layer([Point(13.01, 52.01)], "EPSG:4326", id=[1]).to_json(), "c.geojson")
    assert "at 3" in cli("center", lines, "--candidates", points, "--attach", "vertex")[1]
    assert "at 2" in cli("center", lines, "--candidates", file("1,2,3\n", "c.csv"))[1]


@pytest.mark.parametrize("text", ["candidate,\na,\nc,\n", "Candidate;Remarks\na;wet\nc;dry\n"])
def test_candidates_beside_other_columns(cli, file, text):
    edges = file("u,v,length\na,b,1\nb,c,2\n")
    plan = json.loads(cli("center", edges, "--candidates", file(text, "c.csv"), "--json")[1])
    assert plan["objective"] == 3


def test_a_candidate_flag_does_not_name_the_vertices(file):
    nodes = file("name,load,candidate\na,2,yes\nb,3,no\n", "n.csv")
    assert contents(nc.read(file("u,v,length\na,b,1\n"), nodes))[1] == {"a": 2, "b": 3}


def test_the_largest_piece_says_what_it_leaves_out(cli, file):
    edges, nodes = file("u,v,length\na,b,1\nb,c,1\nx,y,1\n"), file("id,load\na,1\nx,3\n", "n.csv")
    words = "center", edges, "--nodes", nodes, "--component", "largest"
    code, _, err = cli(*words, "--candidates", file("a\nx\n", "c.csv"))
    assert (code, "75% of the demand" in err, "1 candidate outside" in err) == (0, True, True)
    assert "'x' is not in the largest piece" in cli(*words, "--existing", "x")[2]


def test_other_layers_are_never_overwritten(cli, file, tmp_path):
    lines, project = layer(LINES, "EPSG:4326"), tmp_path / "project.gpkg"
    words = "center", file(lines.to_json(), "e.geojson"), "--output"
    assert [cli(*words, tmp_path / "own.gpkg")[0] for _ in range(2)] == [0, 0]
    lines.to_file(project, layer="roads")
    assert "would lose its layers" in cli(*words, project)[2]
    assert pyogrio.list_layers(project)[:, 0].tolist() == ["roads"]
