"""Workbooks, Parquet, graph files, map layers, and other libraries' objects."""

import json
import zipfile

import networkx
import pandas
import polars
import pytest
import xlsxwriter
from files import layer, ods, workbook
from shapely import LineString, MultiLineString, Point
from support import close, contents

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

EDGES, DEMAND = {("1", "2"): 1.25, ("2", "3"): 4}, {"1": 5, "2": 0, "3": 2}


def test_a_workbook_with_both_tables(tmp_path, file):
    lines = [
        ["Line data"],
        [],
        ["Node A", "Node B", "Length (ft.)"],
        [1.0, 2.0, 1.25],
        ["2", 3, "4"],
    ]
    path = workbook(
        tmp_path / "w.xlsx",
        Notes=[["Hello"]],
        Empty=[],
        Loads=[["Bus", "kW"], [1, 5], [3, 2]],
        Lines=lines,
    )
    assert contents(nc.read(path, path)) == (EDGES, DEMAND)
    assert contents(nc.read(path, file("id,demand\n1,5\n3,2\n"))) == (EDGES, DEMAND)


def test_sheets_keep_digits_text_and_row_numbers(tmp_path):
    good = [["u", "v", "length"], ["001", "1.10", 1.23456789e-8]]
    path = workbook(tmp_path / "w.xlsx", A=good, B=[[], [], *good, ["a", "b", -1]])
    assert contents(nc.read(path, sheet="A"))[0] == {("001", "1.10"): 1.23456789e-8}
    with pytest.raises(nc.InputError, match="sheet="):
        nc.read(path)
    with pytest.raises(nc.InputError, match="sheet 'B', row 5, column 'length'"):
        nc.read(path, sheet="B")


def test_a_stray_far_cell_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "w.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "u")
        sheet.write("XFD1048576", "v")
    with pytest.raises(nc.InputError, match="stray cells"):
        nc.read(tmp_path / "w.xlsx")


def test_ods(tmp_path):
    path = ods(tmp_path / "w.ods", [["from", "to", "km"], [1, 2, 1.25], [2, 3, 4]])
    assert contents(nc.read(path))[0] == EDGES


def test_frames_and_parquet(tmp_path):
    edges, nodes = (
        {"u": [1.0, 2.0], "v": [2, 3], "dist": [1.25, 4]},
        {"id": ["1", " 3"], "load": [5, 2]},
    )
    polars.DataFrame(edges, strict=False).write_parquet(tmp_path / "e.parquet")
    assert contents(nc.read(tmp_path / "e.parquet"))[0] == EDGES
    for frames in (
        (polars.DataFrame(edges, strict=False), polars.DataFrame(nodes)),
        (pandas.DataFrame(edges).set_index(["u", "v"]), pandas.DataFrame(nodes).set_index("id")),
    ):
        assert contents(nc.Network.from_frame(*frames)) == (EDGES, DEMAND)
    with pytest.raises(nc.InputError, match="row 1, column 'dist': the length is missing"):
        nc.Network.from_frame(pandas.DataFrame(edges | {"dist": [1, None]}))


def graph_of(kind=networkx.MultiDiGraph):
    graph = kind(
        [("1", "2", {"length": 9}), ("2", "1", {"length": 1.25}), ("2", "3", {"length": 4})]
    )
    networkx.set_node_attributes(graph, {"1": 5, "3": 2}, "people")
    return graph


@pytest.mark.parametrize(
    "kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]
)
def test_networkx(kind):
    assert contents(nc.Network.from_networkx(graph_of(kind), demand="people")) == (EDGES, DEMAND)
    with pytest.raises(nc.InputError, match="no attribute 'km'"):
        nc.Network.from_networkx(graph_of(kind), length="km")
    with pytest.raises(nc.InputError, match="No node has an attribute 'peple'"):
        nc.Network.from_networkx(graph_of(kind), demand="peple")


def test_graph_files(file):
    graph = graph_of()
    for name, text in {
        "g.graphml": "\n".join(networkx.generate_graphml(graph)).replace('"double"', '"string"'),
        "g.gml": "\n".join(networkx.generate_gml(graph)).replace("length 4", "length 4e0"),
        "links.json": json.dumps(networkx.node_link_data(graph, edges="links")),
        "edges.json": json.dumps(networkx.node_link_data(graph, edges="edges")),
    }.items():
        with pytest.warns(nc.NetcenterWarning, match="direction of 3 edges"):
            assert contents(nc.read(file(text, name), demand="people")) == (EDGES, DEMAND)


def test_gml_with_a_repeated_label_keeps_both_vertices(file):
    text = 'graph [ node [ id 0 label "X" ] node [ id 1 label "X" ] edge [ source 0 target 1 ] ]'
    assert contents(nc.read(file(text, "g.gml"), unit_lengths=True))[0] == {("0", "1"): 1}


def test_yed_labels_places_and_defaults(file):
    node = (
        '<node id="n{0}"><data key="g"><y:S><y:Geometry x="{0}" y="2"/>'
        "<y:NodeLabel>{1}</y:NodeLabel></y:S></data></node>"
    )
    text = (
        '<graphml xmlns:y="y"><key id="g" for="node"/><key id="l" for="edge" attr.name="length">'
        f"<default>7</default></key><graph>{node.format(0, 'A')}{node.format(4, 'B')}"
        '<edge source="n0" target="n4"/></graph></graphml>'
    )
    network = nc.read(file(text, "g.graphml"))
    site = nc.center(network).sites[0]
    assert (contents(network)[0], site.x, site.y) == ({("A", "B"): 7}, 2, -2)


def test_a_site_follows_osmnx_geometry():
    graph = networkx.Graph(
        [(1, 2, {"length": 8, "geometry": LineString([(4, 4), (4, 0), (0, 0)])})]
    )
    graph.add_nodes_from([(1, {"x": 0, "y": 0}), (2, {"x": 4, "y": 4})])
    site = nc.center(nc.Network.from_networkx(graph, demand={1: 1, 2: 3})).sites[0]
    assert (site.x, site.y) == (4, 2)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "entities"),
        (
            "g.graphml",
            '<!DOCTYPE g [<!ENTITY a SYSTEM "e.csv">]><graphml>&a;</graphml>',
            "entities",
        ),
        ("g.graphml", "<graphml>" + "<a>" * 200, "nested"),
        ("g.graphml", "<graphml><graph>", "not valid XML"),
        ("g.json", "[" * 200, "nested"),
        ("g.json", '{"links": [', "not valid JSON"),
        ("g.json", '{"links": [3]}', "lists of objects"),
        (
            "g.json",
            '{"links": [{"source": 1, "target": 2, "length": "x"}]}',
            "edge 1, column 'length'",
        ),
        ("g.gml", "graph [" + "a [" * 200, "nested"),
        ("g.gml", "graph [ edge [ source 1 ] ]", "not valid GML"),
        ("g.geojson", '{"type": "FeatureCollection", "crs": {"type": "link"}}', "never followed"),
        ("g.parquet", "PAR1\0", "Parquet"),
        ("g.xlsx", "PK\x03\x04", "workbook"),
        ("g.gpkg", "SQLite format 3\0", "map layer"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_bad_files(name, text, message, file):
    with pytest.raises(nc.InputError, match=message):
        nc.read(file(text, name))


BENT = [
    LineString([(0, 0), (300, 0), (300, 400)]),
    MultiLineString([[(300, 400), (300, 450)], [(300, 450), (300, 500)]]),
]


@pytest.mark.parametrize("name", ["l.gpkg", "l.shp", "l.geojson"])
def test_lines_with_a_point_layer(name, tmp_path):
    layer(BENT, 32632).to_file(tmp_path / name)
    points = layer([Point(3, 4), Point(300, 499)], 32632, population=[1, 1]).to_crs(4326)
    points.to_file(tmp_path / "p.geojson")
    with pytest.warns(nc.NetcenterWarning, match="largest move was 5 m"):
        plan = nc.center(nc.read(tmp_path / name, tmp_path / "p.geojson", attach="vertex"))
    assert (plan.objective, plan.sites[0].x, plan.sites[0].y) == (400, 300, close(100))


@pytest.mark.parametrize("columns", [{}, {"Shape_Length": [1.0]}, {"length": [1.0]}])
def test_lon_lat_is_never_measured_in_degrees(columns):
    equator = layer([LineString([(0, 0), (1, 0)])], 4326, **columns)
    assert nc.center(nc.Network.from_frame(equator)).objective == close(111_319.4908 / 2)


def test_mercator_is_measured_on_the_globe():
    north = layer([LineString([(0, 60), (0.01, 60)])], 4326).to_crs(3857)
    assert nc.center(nc.Network.from_frame(north)).objective == close(558 / 2, 1e-4)


def test_unknown_small_coordinates_need_a_crs():
    with pytest.raises(nc.InputError, match="crs="):
        nc.Network.from_frame(layer([LineString([(0, 0), (1, 0)])], None))


def test_parts_share_a_features_length_and_ids_may_run_against_the_line():
    lengths = contents(nc.Network.from_frame(layer(BENT, 32632, km=[7, 1])))[0]
    assert sorted(lengths.values()) == [0.5, 0.5, 7]
    network = nc.Network.from_frame(layer(BENT, 32632, u=["b", "b"], v=["a", "c"]))
    sites = nc.evaluate(network, ["a", "b", "c"]).sites
    assert [(site.x, site.y) for site in sites] == [(0, 0), (300, 400), (300, 500)]


def test_snap_joins_near_misses():
    gap = layer([LineString([(9, 50), (9.01, 50)]), LineString([(9.01001, 50), (9.02, 50)])], 4326)
    assert [len(nc.Network.from_frame(gap, snap=snap).components()) for snap in (0, 0.5, 1)] == [
        2,
        2,
        1,
    ]


def test_layers_are_found_or_asked_for(tmp_path):
    path = tmp_path / "l.gpkg"
    layer(BENT, 32632).to_file(path, layer="pipes")
    layer([Point(0, 0)], 32632, demand=[3]).to_file(path, layer="homes")
    assert sum(contents(nc.read(path, path))[1].values()) == 3
    layer(BENT[:1], 32632).to_file(path, layer="roads")
    with pytest.raises(nc.InputError, match="layer="):
        nc.read(path)
    assert list(contents(nc.read(path, layer="roads"))[0].values()) == [700]


def test_geojson_without_a_name_and_with_points_among_the_lines(file):
    shapes = [(LineString([(0, 0), (1, 0)]), {}), (Point(1, 0), {"demand": 3})]
    features = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": given}
        for shape, given in shapes
    ]
    path = file(json.dumps({"type": "FeatureCollection", "features": features}), "l.geojson")
    assert contents(nc.read(path, path))[1] == {"(0 0)": 0, "(1 0)": 3}


def test_a_graphml_node_that_holds_a_graph_keeps_its_demand(file):
    text = (
        '<graphml><key id="d" for="node" attr.name="demand"/><graph><node id="frame"><graph>'
        '<node id="town"><data key="d">7</data><graph><node id="mill"><data key="d">1</data></node>'
        '</graph></node></graph></node><edge source="town" target="mill"/></graph></graphml>'
    )
    network = nc.read(file(text, "g.graphml"), unit_lengths=True)
    assert contents(network)[1] == {"town": 7, "mill": 1}


def test_a_zip_of_other_files_says_what_it_holds(tmp_path):
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.writestr("edges.csv", "from,to,length\na,b,1\n")
    with pytest.raises(nc.InputError, match=r"'edges\.csv'\. Unpack it"):
        nc.read(tmp_path / "data.zip")
