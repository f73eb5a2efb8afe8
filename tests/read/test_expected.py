"""Files that are easy to misread, and files in their own tools' formats, with the right results."""

import json
import re
import warnings

import numpy as np
import pytest
from support import ROOT, SHARED, close

import netcenter as nc

FIGURES = {
    "vertices": lambda network: network.vertices().height,
    "edges": lambda network: network.edges().height,
    "components": lambda network: len(network.components()),
    "total_length": lambda network: network.edges()["length"].sum(),
    "total_demand": lambda network: network.vertices()["demand"].sum(),
    "radius": lambda network: nc.center(network).objective,
    "objective": lambda network: nc.backup_center(network, 0.05).objective,
}


def entries(folder):
    listed = json.loads((folder / "expected.json").read_text()) if folder.is_dir() else []
    return [pytest.param(folder, entry, id=entry["file"]) for entry in listed]


def vertex_at(network, place):
    """A label, or the label of the vertex at some coordinates."""
    if isinstance(place, str):
        return place
    table = network.vertices()
    off = np.hypot(table["x"] - place[0], table["y"] - place[1]).to_numpy()
    assert np.nanmin(off) < 1e-6
    return table["vertex"][int(np.nanargmin(off))]


@pytest.mark.parametrize(
    ("folder", "known"), entries(ROOT / "tests" / "traps") + entries(SHARED / "native")
)
def test_expected(folder, known):
    def read():
        nodes = folder / known["nodes"] if "nodes" in known else None
        return nc.read(folder / known["file"], nodes, **known.get("keywords", {}))

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", nc.NetcenterWarning)
        if "refused" in known:
            with pytest.raises(nc.InputError, match=known["refused"]):
                nc.center(read())
            return
        network = read()
    for key in FIGURES.keys() & known.keys():
        assert FIGURES[key](network) == close(known[key], 1e-4), key
    if "route" in known:
        start, end = (vertex_at(network, place) for place in known["route"][:2])
        distance = network.distances(start)[network.vertices()["vertex"].index_of(end)]
        assert distance == close(known["route"][2], 1e-4)
    if "notice" in known:
        assert any(re.search(known["notice"], str(each.message)) for each in caught)
