"""One file that holds a whole study: its layers and sheets, and how they are named."""

import json

import pytest
from files import layer, workbook
from shapely import LineString, Point
from support import contents, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


@pytest.fixture
def study(tmp_path):
    path = tmp_path / "study.gpkg"
    homes = [Point(100, 5), Point(900, 5)]
    layer([LineString([(0, 0), (1000, 0)])], 32632).to_file(path, layer="roads")
    layer(homes, 32632, name=["h1", "h2"], population=[1, 3]).to_file(path, layer="homes")
    layer([Point(0, 5)], 32632, name=["s1"]).to_file(path, layer="stations")
    layer([Point(500, 5), Point(800, 5)], 32632, name=["l1", "l2"]).to_file(path, layer="lots")
    return path


def test_every_file_may_be_a_layer(study, cli):
    parts = ["--nodes", f"{study}:homes", "--existing", f"{study}:stations"]
    parts += ["--candidates", f"{study}:lots"]
    plan = json.loads(cli("center", f"{study}:roads", *parts, "-p", 2, "--json")[1])
    assert ([site["vertex"] for site in plan["sites"]], plan["objective"]) == (["s1", "l2"], 300)
    assert "l1" in contents(nc.read(study).with_points(f"{study}:lots"))[1]


def test_a_node_layer_alone_is_in_the_networks_file(study):
    assert contents(nc.read(study, node_layer="homes"))[1]["h2"] == 3
    with pytest.raises(nc.InputError, match="no layer 'nonsense'"):
        nc.read(study, node_layer="nonsense")


def test_only_an_unread_layer_with_demand_is_named(study):
    said = notices(lambda: nc.read(study))
    assert "study.gpkg:homes" in said
    assert "stations" not in said


def test_a_file_of_sites_with_several_layers_asks_for_one_by_name(study, cli):
    assert "study.gpkg:NAME" in cli("center", study, "--existing", study)[2]


def test_sheets(tmp_path):
    edges = [["from", "to", "length"], ["a", "b", 1]]
    now, later = ([["node", "demand"], ["a", x]] for x in (1, 2))
    path = workbook(tmp_path / "w.xlsx", Lines=edges, Now=now, Later=later)
    assert contents(nc.read(path, f"{path}:Later"))[1]["a"] == 2
    assert contents(nc.read(f"{path}:Lines", node_sheet="Now"))[1]["a"] == 1


def test_a_file_with_the_whole_name_wins(file):
    file("from,to,length\na,b,1\n", "e")
    assert contents(nc.read(file("from,to,length\nx,y,2\n", "e:f")))[0] == {("x", "y"): 2}


def test_a_part_of_a_file_that_has_none_is_refused(file):
    with pytest.raises(nc.InputError, match="no layers or sheets"):
        nc.read(f"{file('a,b,1')}:roads")


def test_the_file_of_a_layer_is_never_written_over(study, cli):
    before = study.read_bytes()
    code, _, error = cli("center", f"{study}:roads", "--output", study)
    assert (code, study.read_bytes()) == (2, before)
    assert "would overwrite" in error
