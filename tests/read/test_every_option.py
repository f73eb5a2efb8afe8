"""Nothing typed is ignored: on every format, each option is used, refused, or named."""

import json
from dataclasses import fields

import networkx
import polars as pl
import pytest
from files import layer, workbook
from shapely import LineString
from support import ROOT, notices

import netcenter as nc
from netcenter._read.formats import detection, inputs
from netcenter._read.options import Options

TYPED = {
    **dict.fromkeys(("source", "target", "length", "id", "demand", "x", "y"), "nonsense"),
    **dict.fromkeys(("sheet", "node_sheet", "layer", "node_layer"), "nonsense"),
    **dict.fromkeys(("exact", "unit_lengths", "directed", "costs", "straight_line"), True),
    **dict.fromkeys(("serve_edges", "unit_demand", "unweighted"), True),
    "snap": 1e7,
    "crs": "EPSG:2263",
    "encoding": "ascii",
    "separator": "|",
    "decimal": ",",
    "header": False,
    "where": ["nonsense=1"],
    "join": "ends",
    "attach": "vertex",
    "reach": 1e-9,
    "nodes_crs": "EPSG:2263",
    "speed": 7,
    "length_unit": "leagues",
    "demand_unit": "souls",
}
"""Values that cannot be acted on without a trace, in the samples below."""

EDGES = {"from": ["é", "b"], "to": ["b", "c"], "length": [1.5, 2.5]}
LINES = layer(
    [LineString([(0, 0), (900, 0)]), LineString([(300, 0), (300, 400)])], 32632, name=["é", "b"]
)
TEXTS = {
    "edges.csv": "from,to,length\né,b,1.5\nb,c,2.5\n",
    "matrix.csv": "zone,A,B\né,1.5,2\nb,3,4\n",
    "long.csv": "site,client,cost\nA,é,1.5\nA,b,2\n",
    "router.json": '{"code": "Ok", "durations": [[1.5, 2], [3, 4]]}',
    "matrix.json": "[[1.5, 2], [3, 4]]",
    "points.csv": "name,x,y\né,500.5,0\nb,900,0\n",
    "water.inp": "[JUNCTIONS]\né 0 2\nb 0 3\n[PIPES]\np é b 1.5 1 1\n",
    "sewer.inp": "[JUNCTIONS]\né\n[OUTFALLS]\nb\n[CONDUITS]\nc é b 5\n",
    "feeder.dss": "new circuit.c\nnew line.l bus1=é bus2=b length=2\n",
    "arcs.gr": "p sp 2 1\na 1 2 5\n",
    "pmed.txt": "3 2 1\n1 2 5\n2 3 4\n",
    "towns.tsp": "DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 300 400\n",
    "town.tntp": (ROOT / "tests" / "traps" / "town.tntp").read_text(),
    "net.json": json.dumps(
        {
            "bus": {"vn": {"0": 1, "1": 1}},
            "trafo": {},
            "line": {"from_bus": {"0": 0}, "to_bus": {"0": 1}, "length_km": {"0": 2}},
        }
    ),
    "roads.osm": '<osm version="0.6"><node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="1"/>'
    '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>',
}
GRAPH = networkx.Graph([("a", "b", {"length": 1.5})])
WRITERS = {
    "edges.parquet": pl.DataFrame(EDGES).write_parquet,
    "edges.xlsx": lambda path: workbook(path, S=[list(EDGES), *pl.DataFrame(EDGES).rows()]),
    "graph.graphml": lambda path: networkx.write_graphml(GRAPH, path),
    "graph.gml": lambda path: networkx.write_gml(GRAPH, path),
    "graph.json": lambda path: path.write_text(
        json.dumps(networkx.node_link_data(GRAPH, edges="links"))
    ),
    **dict.fromkeys(("lines.geojson", "lines.gpkg", "lines.shp"), LINES.to_file),
}
KINDS = {
    "matrix.csv": "costs",
    "long.csv": "costs",
    "router.json": "costs",
    "matrix.json": "costs",
    "points.csv": "straight_line",
    "towns.tsp": "straight_line",
}


def sample(name, file, tmp_path):
    if name in TEXTS:
        return file(TEXTS[name], name)
    WRITERS[name](tmp_path / name)
    return tmp_path / name


def outcome(path, **options):
    """All that a user can see of a reading, and its notices."""
    found = []

    def read():
        try:
            network = nc.read(path, **options)
        except nc.InputError as error:
            return found.append(str(error))
        record = network._record
        units = record.origin.length_unit, record.origin.demand_unit
        crs = record.places and record.places.crs
        exact = record.space.demand.dtype
        return found.extend(
            [repr(network), network.edges().rows(), network.vertices().rows(), units, crs, exact]
        )

    return found, notices(read)


def holds_already(keyword, path, seen):
    """Whether the plain reading is what the option asks for."""
    if keyword in ("unit_demand", "unweighted"):
        return {demand for _, demand, *_ in seen[2]} == {1}
    return keyword == "encoding" and path.read_bytes().isascii()


@pytest.mark.parametrize("name", [*TEXTS, *WRITERS])
def test_each_option_leaves_a_trace(name, file, tmp_path):
    path, usual = sample(name, file, tmp_path), {KINDS[name]: True} if name in KINDS else {}
    plain, _ = outcome(path, **usual)
    assert len(plain) > 1, plain
    ignored = []
    for keyword in TYPED.keys() - usual.keys():
        seen, said = outcome(path, **usual, **{keyword: TYPED[keyword]})
        is_named = any(f"{keyword}=" in x and "no effect" in x for x in said.splitlines())
        if is_named and "unknown" not in said:
            assert repr(seen) == repr(plain), keyword
        elif repr(seen) == repr(plain) and not holds_already(keyword, path, seen):
            ignored.append(keyword)
    assert ignored == []


def test_every_option_and_format_is_tried(file, tmp_path):
    assert TYPED.keys() == {each.name for each in fields(Options)}
    tried = {inputs.open_input(str(sample(x, file, tmp_path))).format for x in [*TEXTS, *WRITERS]}
    assert tried | {"foreign"} == set(detection.FORMATS)


def test_an_option_for_points_is_used_by_a_file_of_sites(cli, file, tmp_path):
    words = "center", sample("lines.gpkg", file, tmp_path), "--attach", "vertex"
    assert "--attach vertex is about points" in cli(*words)[2]
    assert (
        "no effect"
        not in cli(*words, "--existing", sample("points.csv", file, tmp_path), "-p", 2)[2]
    )
