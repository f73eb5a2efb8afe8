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
from shapely import LineString
from support import close, contents, run_command

import netcenter as nc
from netcenter._io.offline import gdal_offline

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
