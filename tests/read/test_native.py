"""The files of planners' own tools, against those tools' libraries."""

import json
import os
import random
import shutil
import sys
import zipfile
from collections import Counter
from contextlib import suppress

import models
import osmium
import polars as pl
import pytest
from files import layer
from shapely import LineString, Point
from support import close, contents, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


def loaded(network):
    return {vertex: demand for vertex, demand in contents(network)[1].items() if demand}


def by_ends(links):
    return {tuple(sorted((u, v))): length for u, v, length in links}


def test_epanet_against_its_own_engine(file):
    from epanet_plus import EPyT

    path = file(models.EPANET, "m.inp")
    with EPyT(str(path), use_project=True) as engine:
        links = [
            (*map(engine.getnodeid, engine.getlinknodes(i)), engine.get_link_length(i))
            for i in engine.get_all_links_idx()
        ]
        demand = {
            engine.getnodeid(i): sum(
                engine.getbasedemand(i, k + 1) for k in range(engine.getnumdemands(i))
            )
            for i in engine.get_all_junctions_idx()
        }
    network = nc.read(path)
    assert contents(network)[0] == pytest.approx(by_ends(links))
    assert (
        loaded(network)
        == pytest.approx({v: x for v, x in demand.items() if x > 0})
        == {"J1": 2.5, "J2": 4.5}
    )
    site = nc.evaluate(network, [nc.Site("J1", "J2", 100)]).sites[0]
    assert (site.x, site.y) == (1100, 1000)
    assert "--where status=open" in notices(lambda: nc.read(path))
    assert len(nc.read(path, where={"status": "open"}).edges()) == 5


def test_swmm_against_swmm_api(file):
    from swmm_api import SwmmInput

    model = SwmmInput(str(path := file(models.SWMM, "m.inp")))
    links = [
        (link.from_node, link.to_node, getattr(link, "length", 0))
        for section in (model.CONDUITS, model.WEIRS, model.ORIFICES)
        for link in section.values()
    ]
    assert contents(nc.read(path))[0] == by_ends(links)
    assert loaded(nc.read(path)) == {"M1": 2.5, "M2": 4}
    assert sum(loaded(nc.read(path)).values()) == sum(x.area for x in model.SUBCATCHMENTS.values())
    assert loaded(nc.read(path, demand="dry_weather_flow")) == {"M2": 0.01}
    assert contents(nc.read(file(models.SWMM.replace("C1 M1", "C1 m1"), "m.txt")))[0] == by_ends(
        links
    )


@pytest.fixture
def feeder(tmp_path, file):
    (tmp_path / "parts").mkdir()
    return [file(text, name) for name, text in models.OPENDSS.items()][0]  # noqa: RUF015


def test_opendss_against_its_own_engine(feeder, monkeypatch):
    from dss import DSS

    monkeypatch.chdir(feeder.parent)
    DSS.Text.Command = f'redirect "{feeder}"'
    circuit, links, demand = DSS.ActiveCircuit, [], Counter()
    element = circuit.ActiveCktElement
    for _ in circuit.PDElements:
        first, *others = (name.partition(".")[0] for name in element.BusNames)
        length = 0
        if element.Name.startswith("Line."):
            circuit.Lines.Name = element.Name.partition(".")[2]
            metres = 1000 if circuit.Lines.LineCode else 1
            length = 0 if circuit.Lines.IsSwitch else circuit.Lines.Length * metres
        if not element.IsOpen(1, 0):
            links += [(first, other, length) for other in others if other != first]
    for load in circuit.Loads:
        demand[element.BusNames[0].partition(".")[0]] += load.kW

    network = nc.read(feeder)
    assert contents(network)[0] == pytest.approx(by_ends(links))
    assert loaded(network) == pytest.approx(dict(demand)) == {"c": 52, "h": 22}
    assert network.vertices().drop_nulls().rows() == [("a", 0, 1000, 2000), ("b", 0, 1250, 2000)]


def test_opendss_is_read_as_on_windows_and_nothing_is_run(feeder):
    expected, before = contents(nc.read(feeder)), sorted(feeder.parent.rglob("*"))
    text = feeder.read_text().replace("parts/codes.dss", r"(PARTS\Codes)")
    feeder.write_text(
        text + "Export voltages\nSave circuit dir=out\nDOScmd touch made\nnew loadshape.s "
        "action=sngsave\n"
    )
    assert contents(nc.read(feeder)) == expected
    assert sorted(feeder.parent.rglob("*")) == before


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("redirect m.dss", "m.dss", "line 1.*includes itself"),
        ("clear\nredirect gone.dss", "m.dss", "line 2: there is no file 'gone.dss'"),
        ("new line.a bus1=a bus2=b length=far", "m.dss", "line 1: the length of 'a' is 'far'"),
        (
            models.EPANET.replace("J2 J3 250", "J2 J9 250"),
            "m.inp",
            "line 15: there is no node 'J9'",
        ),
        (models.EPANET.replace("J2 J3 250", "J2 J3 -250"), "m.inp", "line 15, column 'length'"),
        (models.SWMM.replace("G M1 ", "G roof "), "m.inp", "drains in a circle"),
        (models.DIMACS + "a 1 2\n", "m.gr", "line 6 should be"),
        (
            '{"_class": "pandapowerNet", "_object": {"bus": {"_object": "/etc/passwd"}}}',
            "m.json",
            "pandapower",
        ),
        ('<osm version="0.6"><way', "m.osm", "cannot be read as OpenStreetMap"),
        ("function mpc = case9\n", "m.m", "MATPOWER.*CSV"),
        ("*Vertices 2\n1 a\n", "m.net", "Pajek.*read_pajek"),
        ('<?xml version="1.0"?><gexf version="1.2">', "m.gexf", "GEXF"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 5\n", "m.mtx", "MatrixMarket"),
        ("  0\r\nSECTION\r\n  2\r\n", "m.dxf", "DXF.*QGIS"),
        (
            '<?xml version="1.0"?><o:C xmlns:gml="http://www.opengis.net/gml/3.2">',
            "m.gml",
            "geographic GML",
        ),
    ],
    ids=lambda value: ascii(value)[:25],
)
def test_refused_with_the_place_or_the_format(text, name, message, file):
    with pytest.raises(nc.InputError, match=message):
        nc.read(file(text, name))


def test_redirects_cannot_multiply_without_limit(file, monkeypatch):
    monkeypatch.setattr("netcenter._read.formats.limits.FREE_BYTES", 10**5)
    paths = [file(f"redirect f{i + 1}.dss\n" * 9, f"f{i}.dss") for i in range(9)]
    file("! the end", "f9.dss")
    with pytest.raises(nc.InputError, match="unpacks to over"):
        nc.read(paths[0])


def test_pandapower_against_its_own_topology(tmp_path):
    import pandapower as pp
    from pandapower.topology import create_nxgraph

    net = pp.create_empty_network()
    for i, kv in enumerate([110, 20, 20, 20, 20, 20, 10, 110, 20]):
        pp.create_bus(net, kv, index=10 + i, geodata=(1000 + 100 * i, 500), in_service=i != 8)
    cable = "NA2XS2Y 1x185 RM/25 12/20 kV"
    pp.create_transformer(net, 10, 11, "25 MVA 110/20 kV")
    pp.create_transformer3w(net, 17, 15, 16, "63/25/38 MVA 110/20/10 kV")
    pp.create_line(net, 11, 12, 1.5, cable, geodata=[(1100, 500), (1150, 900), (1200, 500)])
    for u, v, on in (12, 13, True), (13, 11, True), (14, 15, True), (15, 11, False), (15, 18, True):
        pp.create_line(net, u, v, u / 10, cable, in_service=on)
    pp.create_switch(net, 11, 2, "l", closed=False)
    pp.create_switch(net, 17, 0, "t3", closed=False)
    pp.create_switch(net, 13, 14, "b")
    pp.create_switch(net, 12, 14, "b", closed=False)
    for bus, power, on in (
        (12, 1, True),
        (12, 0.5, True),
        (16, 2, True),
        (13, 9, False),
        (18, 9, True),
    ):
        pp.create_load(net, bus, power, scaling=0.5, in_service=on)
    pp.to_json(net, str(tmp_path / "n.json"))
    pp.to_excel(net, str(tmp_path / "n.xlsx"))

    for name in "n.json", "n.xlsx":
        network = nc.read(tmp_path / name)
        known = create_nxgraph(net).edges(data="weight")
        assert contents(network)[0] == by_ends((str(u), str(v), x) for u, v, x in known)
        assert loaded(network) == {"12": 1.5, "16": 2}
        assert nc.evaluate(network, [nc.Site("11", "12", 0.75)]).sites[0].y == close(900)


def test_pandapower_imports_nothing_that_a_file_names(file):
    def table(columns, *rows):
        cells = {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
        return {"_module": "this", "_class": "s", "_object": json.dumps(cells)}

    net = {
        "bus": table("name", ["a"], ["b"]),
        "line": table("from_bus to_bus length_km", [0, 1, 2]),
    }
    network = nc.read(
        file(json.dumps({"_module": "this", "_class": "pandapowerNet", "_object": net}), "n.json")
    )
    assert (contents(network)[0], "this" in sys.modules) == ({("0", "1"): 2}, False)


@pytest.mark.parametrize("name", ["m.osm", "m.osm.pbf"])
def test_openstreetmap(name, file):
    path = file(models.osm_xml(), "m.osm")
    if name != path.name:
        with osmium.SimpleWriter(str(path.with_name(name))) as writer:
            osmium.apply(str(path), writer)
    path = path.with_name(name)
    drive = {
        ("1", "3"): 222.64,
        ("3", "4"): 111.32,
        ("3", "5"): 110.57,
        ("5", "6"): 110.57,
        ("-8", "4"): 111.32,
    }
    assert contents(nc.read(path))[0] == pytest.approx(drive, abs=0.01)
    assert contents(nc.read(path, layer="walk"))[0].keys() == drive.keys() - {("-8", "4")} | {
        ("1", "7")
    }
    assert contents(nc.read(path, layer="all"))[0].keys() == drive.keys() | {("1", "7"), ("6", "9")}
    said = notices(lambda: nc.read(path))
    assert ("cut 1 way at the edge" in said, "direction of 2 edges" in said) == (True, True)


def test_benchmark_formats(file):
    path = {("1", "2"): 7, ("2", "3"): 4}
    for text in models.DIMACS, models.TNTP, models.ORLIB:
        assert contents(nc.read(file(text, "m.txt")))[0] == path
    assert "through the zones" in notices(lambda: nc.read(file(models.TNTP)))
    assert len(nc.read(file(models.ORLIB), header=False).components()[0].edges()) == 2
    places = file("p aux sp co 1\nv 1 -73500000 41000000\n", "m.co")
    assert nc.read(file(models.DIMACS), places).vertices().row(0) == ("1", 1, -73.5, 41)
    trips = file(
        "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n1 : 0.0; 2 : 5.5;\n3 : 1;\n", "t.tntp"
    )
    assert loaded(nc.read(file(models.TNTP), trips)) == {"1": 6.5}


ROADS = layer(
    [LineString([(13, 52), (13.01, 52)]), LineString([(13.005, 52), (13.005, 52.01)])], 4326
)
HOMES = layer([Point(13, 52), Point(13.005, 52.01)], 4326, Name=["Ash", "Elm"])
RADIUS = close((343.39 + 1112.67) / 2, 1e-5)


def zipped(folder, name):
    made = shutil.make_archive(str(folder), "zip", folder.parent, folder.name)
    return shutil.move(made, folder.with_name(name))


@pytest.mark.parametrize(
    ("name", "driver", "packing"),
    [
        ("m.fgb", "FlatGeobuf", None),
        ("m.kml", "KML", None),
        ("m.kml", "KML", "m.kmz"),
        ("m.gdb", "OpenFileGDB", None),
        ("m.gdb", "OpenFileGDB", "m.zip"),
        ("m.shp", "ESRI Shapefile", "m.zip"),
    ],
)
def test_gis_exports(name, driver, packing, tmp_path):
    paths = []
    for frame, folder in (ROADS, tmp_path / "roads"), (HOMES, tmp_path / "homes"):
        folder.mkdir()
        frame.to_file(folder / name, driver=driver)
        paths.append(zipped(folder, folder.name + packing) if packing else folder / name)
    plan = nc.center(nc.read(*paths))
    assert (plan.objective, set(plan.witness)) == (RADIUS, {"Ash", "Elm"})


def test_one_zip_with_lines_and_points(tmp_path):
    (tmp_path / "town").mkdir()
    ROADS.to_file(tmp_path / "town/roads.shp")
    HOMES.to_file(tmp_path / "town/homes.shp")
    path = zipped(tmp_path / "town", "town.zip")
    assert nc.center(nc.read(path, path)).objective == RADIUS


@pytest.mark.parametrize(
    "crs", [{}, {"crs": ROADS.to_crs(3857).crs.to_json_dict()}], ids=["", "3857"]
)
def test_geoparquet(crs, tmp_path):
    geo = {"primary_column": "shape", "columns": {"shape": {"encoding": "WKB", **crs}}}
    wkb = ROADS.to_crs(3857 if crs else 4326).geometry.to_wkb().tolist()
    pl.DataFrame({"shape": wkb}).write_parquet(
        tmp_path / "m.parquet", metadata={"geo": json.dumps(geo)}
    )
    assert nc.read(tmp_path / "m.parquet").edges()["length"].sum() == close(686.78 + 1112.67, 1e-5)


@pytest.mark.parametrize("name", ["x.shp", "x.kml", "x.gpkg", "x.fgb"])
def test_another_drivers_file_in_disguise_is_not_opened(name, tmp_path):
    ROADS.to_file(tmp_path / "secret.gpkg")
    link = (
        f'<OGRVRTDataSource><OGRVRTLayer name="secret"><SrcDataSource>{tmp_path}{os.sep}secret.gpkg'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    (tmp_path / name).write_text(link)
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        archive.writestr(name, link)
    for path in tmp_path / name, tmp_path / "x.zip":
        with pytest.raises(nc.InputError, match="is not a"):
            nc.read(path)


def test_a_zip_that_unpacks_too_far(tmp_path):
    with zipfile.ZipFile(tmp_path / "x.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", bytes(70 * 2**20))
    with pytest.raises(nc.InputError, match="unpacks to over"):
        nc.read(tmp_path / "x.kmz")


SAMPLES = {
    "e.inp": models.EPANET,
    "s.inp": models.SWMM,
    "m.dss": models.OPENDSS["Master.dss"],
    "m.osm": models.osm_xml(),
    "m.gr": models.DIMACS,
    "m.tntp": models.TNTP,
    "m.txt": models.ORLIB,
}
PIECES = [
    "",
    " ",
    "\n",
    "=",
    '"',
    "[",
    ")",
    "-",
    "0",
    "nan",
    "1e999",
    ".",
    "~",
    ";",
    "é",
    "<",
    "9" * 30,
]


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_models_are_read_or_refused(name, feeder, file):
    rng, read = random.Random(0), 0
    for _ in range(int(os.environ.get("NETCENTER_FUZZ", 60))):
        text = SAMPLES[name]
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(PIECES) + text[at + rng.choice([0, 1, 4]) :]
        with suppress(nc.InputError):
            assert (nc.read(file(text, name)).edges()["length"] >= 0).all()
            read += 1
    assert read > 0
