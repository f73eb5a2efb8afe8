"""Map files: their labels, their coordinate systems, and that reading stays offline."""

import json
import socket
import sqlite3
import threading
import warnings
from contextlib import closing, suppress

import pyogrio
import pytest
from files import layer
from matplotlib.figure import Figure
from shapely import LineString, MultiLineString
from support import close, contents, run_command

import netcenter as nc
from netcenter._geometry.offline import gdal_offline
from netcenter.draw import plot_plan

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

LINE = {"type": "LineString", "coordinates": [[13, 52], [13.01, 52]]}
ROAD = [LineString([(13, 52), (13.01, 52)])]


def collection(*features, **more):
    listed = [{"type": "Feature", "geometry": LINE, "properties": {}} | each for each in features]
    return json.dumps({"type": "FeatureCollection", "features": listed} | more)


@pytest.mark.parametrize("folder", ["plain", "new! #1;a"])
def test_a_geopackage_is_read_with_the_edits_in_its_log(folder, tmp_path):
    (tmp_path / "made").mkdir()
    layer(ROAD, 4326, km=[1.0]).to_file(tmp_path / "made/l.gpkg", layer="l", SPATIAL_INDEX="NO")
    path = (tmp_path / "made").rename(tmp_path / folder) / "l.gpkg"
    with closing(sqlite3.connect(path)) as editor:
        editor.executescript("PRAGMA journal_mode=WAL; UPDATE l SET km = 8")
        found = json.loads(run_command("inspect", path, "--json").stdout)
    assert found["total_length"] == 8


@pytest.mark.parametrize("label", ["12-01-02", "10:01", "2020/01/02", "2020-01-02T03:04:05+01:00"])
def test_geojson_labels_stay_as_written(label, file):
    text = collection({"properties": {"from": label, "to": 2**70, "lit": [True], "km": 1}})
    assert set(contents(nc.read(file(text, "l.geojson")))[1]) == {label, str(2**70)}


def test_a_features_own_id_can_name_the_vertex(file):
    point = {"type": "Point", "coordinates": [0, 0, 5, 1]}
    homes = file(collection({"id": 2, "geometry": point, "properties": {"demand": 4}}), "h.geojson")
    assert contents(nc.read(file("u,v,length\n1,2,1\n"), homes, id="id"))[1] == {"1": 0, "2": 4}


@pytest.mark.parametrize("folder", ["plain", "new! #1;a"])
@pytest.mark.parametrize(
    ("label", "written", "told"),
    [("Köln", "utf-8", None), ("Köln", "cp1252", None), ("Łódź", "cp1250", "cp1250")],
)
def test_a_shapefile_that_names_no_encoding(label, written, told, folder, tmp_path):
    (tmp_path / "made").mkdir()
    layer(ROAD, 4326, u=[label], v=["b"]).to_file(tmp_path / "made/l.shp", encoding=written)
    (tmp_path / "made/l.cpg").unlink()
    path = (tmp_path / "made").rename(tmp_path / folder) / "l.shp"
    for encoding in told, written:
        assert set(contents(nc.read(path, encoding=encoding))[1]) == {label, "b"}


@pytest.fixture
def server(monkeypatch):
    """The address of a server on loopback, and a list of the calls that it gets."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    calls, listener = [], socket.create_server(("127.0.0.1", 0))

    def serve():
        with suppress(OSError):
            for _ in range(50):
                connection, caller = listener.accept()
                calls.append(caller)
                connection.close()

    threading.Thread(target=serve, daemon=True).start()
    with listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/crs", calls


@pytest.mark.parametrize("key", ["crs", "CRS", "cRs"])
@pytest.mark.parametrize("inside", [False, True])
def test_a_linked_crs_is_never_fetched(key, inside, server, file):
    address, calls = server
    link = {key: {"type": "link", "properties": {"href": address, "type": "proj4"}}}
    path = file(collection({"geometry": LINE | link}) if inside else collection({}, **link))
    with suppress(nc.InputError):
        nc.read(path)
    assert nc.center(nc.read(path, crs="EPSG:4326")).objective == close(343.39, 1e-4)
    assert calls == []


@pytest.mark.parametrize("prefix", ["", "/vsicurl/"])
def test_gdal_can_fetch_nothing_while_we_use_it_and_can_again_afterwards(prefix, server):
    address, calls = server

    def fetch(name):
        with warnings.catch_warnings(action="ignore"), suppress(RuntimeError):
            pyogrio.list_layers(f"{prefix or 'GeoJSON:'}{address}/{name}")

    with gdal_offline():
        fetch("during")
    assert calls == []
    fetch("after")
    assert calls != []


def test_a_site_on_an_edge_across_the_date_line(file):
    nodes = file("id,demand,lon,lat\na,1,179.9,10\nb,3,-179.9,10\n", "n.csv")
    network = nc.read(file("u,v,length\na,b,8\n"), nodes)
    plan = nc.center(network)
    assert (plan.sites[0].x, plan.sites[0].y) == (close(-179.95), 10)
    far_side = nc.evaluate(network, [nc.Site("a", "b", 1)]).sites[0]
    assert far_side.x == close(179.925)
    ax = plot_plan(network, plan, ax=Figure().add_subplot())
    assert ax.dataLim.width == close(0.2)


def test_a_line_cut_at_the_date_line_is_one_line():
    halves = [[(179.9, 0), (180, 0)], [(-180, 0), (-179.7, 0)]]
    for lines in layer(list(map(LineString, halves)), 4326), layer([MultiLineString(halves)], 4326):
        plan = nc.center(nc.Network.from_frame(lines))
        assert (plan.objective, plan.sites[0].x) == (close(22263.898, 1e-7), close(-179.9))


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:3857+5773",
        "+proj=merc +ellps=intl +towgs84=-87,-98,-121 +type=crs",
        "EPSG:4807",
        "EPSG:4326+5773",
    ],
)
def test_lengths_on_the_globe_in_any_dress(crs):
    north = layer([LineString([(2, 60), (2.01, 60)])], 4326).to_crs(crs)
    assert nc.center(nc.Network.from_frame(north)).objective == close(558 / 2, 1e-4)


def test_projected_coordinates_never_pass_for_wgs84(cli, file, tmp_path):
    line = {"type": "LineString", "coordinates": [[499000, 0], [501000, 0]]}
    edges = file(collection({"geometry": line, "properties": {"km": 2}}), "l.geojson")
    nodes = file("id,demand,x,y\na,1,499000,0\nb,1,501000,0\n", "n.csv")
    table = file("u,v,length\na,b,2\n"), "--nodes", nodes, "--crs", "EPSG:4326"
    output = tmp_path / "p.geojson"
    for words in [edges], table:
        code, _, error = cli("center", *words, "--output", output)
        assert (code, "too large for longitude" in error, output.exists()) == (2, True, False)
    assert cli("center", edges, "--crs", "EPSG:32632", "--output", output)[0] == 0
    assert json.loads(output.read_text())["features"][0]["geometry"]["coordinates"][0] == close(9)
