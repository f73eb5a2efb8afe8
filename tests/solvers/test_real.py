"""Other people's networks and files. Skipped where they are not beside the project."""

import json
from functools import partial

import orlib
import pytest
from support import SHARED, TREE_METHODS, close, needs_shared, proven, solve

import netcenter as nc

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")]


def listed(name):
    return json.loads((SHARED / name).read_text()) if SHARED.is_dir() else []


@pytest.mark.parametrize("name", listed("networks/answers.json"))
def test_networks(name):
    known, folder = listed("networks/answers.json")[name], SHARED / "networks" / name
    network = nc.read(folder / "edges.csv", folder / "nodes.csv")
    for plan in known["plans"]:
        assert solve(network, plan["failure"], at="vertices") == close(
            plan["objective_at_vertices"]
        )
        if "objective" not in plan:
            assert solve(network, plan["failure"]) <= plan["objective_at_most"] * (1 + 1e-11)
        for method in TREE_METHODS * ("objective" in plan):
            assert solve(network, plan["failure"], method=method) == close(plan["objective"])
    if "center" in known:
        assert [solve(network, 0, p=p) for p in (1, 2)] == [
            close(known["center"]),
            close(known["two_center"]),
        ]


@pytest.mark.parametrize("known", listed("files/expected.json"), ids=lambda known: known["file"])
def test_files(known, cli):
    found = json.loads(
        cli("inspect", SHARED / "files" / known["file"], *known["options"], "--json")[1]
    )
    for key in "vertices", "edges", "components", "total_length":
        assert found[key] == close(known[key], 1e-7)


@pytest.mark.parametrize("name", ["pmed1", "pmed5", "pmed8", "pmed15"])
def test_published_radii(name):
    arrays, p = orlib.load(name)
    assert solve(nc.Network.from_arrays(*arrays), 0, p=p, at="vertices") == orlib.published()[name]


@pytest.mark.parametrize("name", listed("roads/answers.json"))
def test_one_way_roads(name):
    known = listed("roads/answers.json")[name]
    network = nc.read(SHARED / "roads" / name, directed=True).components()[0]
    assert network.vertices().height == known["vertices"]
    for key, each in ("objective", network), ("objective_reversed", network.reversed()):
        assert nc.backup_center(each, known["failure"]).objective == close(known[key])


def test_spopts_san_francisco():
    read = partial(nc.read, SHARED / "spopt_sf" / "distances.csv", costs=True)
    assert solve(read(unweighted=True), 0, p=4) == close(7403.063811)
    assert solve(read(), 0, p=4) == close(39866535.2414)
    assert solve(read(), 0.05) == close(65683867.9295)
    assert proven(read(), nc.cover(read(), 5000)) == 8


def test_a_published_radius_for_points():
    network = nc.read(SHARED / "tsplib" / "pr439.tsp", straight_line=True)
    assert round(solve(network, 0, p=10), 2) == 1971.83
