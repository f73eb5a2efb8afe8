"""Other people's networks and files. Skipped where they are not beside the project."""

import json

import orlib
import pytest
from support import SHARED, TREE_METHODS, close, needs_shared, solve

import netcenter as nc

pytestmark = needs_shared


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
