"""Writing a result loses nothing that was there."""

import os
import sqlite3
import stat
import sys
from contextlib import closing
from pathlib import PureWindowsPath

import geopandas
import pytest
from files import layer
from shapely import LineString, Point
from support import run_command

from netcenter._write.geopackage import sqlite_uri
from netcenter._write.saving import save

LINES = layer([LineString([(13, 52), (13.01, 52)])], 4326)
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes and limits")


@pytest.fixture
def write(cli, file):
    return lambda path: cli("center", file(LINES.to_json(), "e.geojson"), "--output", path)


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE TABLE ortho (zoom_level, tile_column, tile_row, tile_data)",
        "CREATE TABLE qgis_projects (name, content)",
        "CREATE VIEW costly AS SELECT * FROM sites",
    ],
)
def test_any_other_table_of_a_geopackage_survives(statement, write, tmp_path):
    path = tmp_path / "project.gpkg"
    assert [write(path)[0], write(path)[0]] == [0, 0]
    with closing(sqlite3.connect(path)) as database:
        database.execute(statement)
    before = path.read_bytes()
    code, _, error = write(path)
    assert (code, statement.split()[2] in error, path.read_bytes()) == (2, True, before)


def test_the_users_own_layer_of_sites_survives(write, tmp_path):
    layer([Point(1, 2)], 4326, owner=["Ada"]).to_file(tmp_path / "p.gpkg", layer="sites")
    assert "would lose its layers ['sites']" in write(tmp_path / "p.gpkg")[2]


def test_a_geopackage_that_is_being_edited_survives(write, tmp_path):
    write(path := tmp_path / "p.gpkg")
    with closing(sqlite3.connect(path)) as editor:
        editor.executescript("PRAGMA journal_mode=WAL; CREATE TABLE notes (text)")
        assert "open in another program" in write(path)[2]


def test_a_folder_may_have_any_name(write, tmp_path):
    (tmp_path / "new! #1;a").mkdir()
    path = tmp_path / "new! #1;a" / "p.gpkg"
    assert write(path)[0] == 0
    with path.open("rb") as written, pytest.warns(RuntimeWarning, match="extension"):
        assert len(geopandas.read_file(written)) == 1


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(mode, file):
    (path := file("old")).chmod(mode)
    save(path, b"new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_the_draft_lies_beside_the_file_so_that_windows_gives_it_the_folders_permissions(
    file, monkeypatch
):
    moves = []
    monkeypatch.setattr(os, "replace", lambda draft, _: moves.append(draft.parent))
    save(path := file("old"), b"new")
    assert moves == [path.parent.resolve()]


def test_an_interrupted_write_leaves_the_old_file(file, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    path = file("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        save(path, b"new")
    assert [(each, each.read_text()) for each in path.parent.iterdir()] == [(path, "old")]


@posix_only
@pytest.mark.parametrize(("flag", "name"), [("--output", "p.gpkg"), ("--assignment", "a.parquet")])
def test_a_write_that_runs_out_of_room(flag, name, file):
    edges, old = file(LINES.to_json(), "e.geojson"), file("old", name)
    small_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"
    result = run_command("center", edges, flag, old, before=small_disk)
    assert (result.returncode, result.stderr.startswith("Error: Cannot write")) == (2, True)
    assert (old.read_text(), len(list(old.parent.iterdir()))) == ("old", 2)


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\maps\a b.gpkg", "file:////server/maps/a%20b.gpkg"),
        (r"C:\maps\a.gpkg", "file:///C:/maps/a.gpkg"),
    ],
)
def test_sqlite_is_given_no_host(path, uri):
    assert sqlite_uri(PureWindowsPath(path)) == uri
