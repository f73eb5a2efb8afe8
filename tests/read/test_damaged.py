"""Whatever is done to a file, the result is a plan or a clear error."""

import json
import re
from contextlib import suppress

import generated
import models
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

TESTS = ROOT / "tests"
SAMPLES = {
    "water.inp": models.EPANET,
    "any_water.inp": generated.epanet,
    "sewer.inp": models.SWMM,
    "feeder.dss": models.OPENDSS["Master.dss"].replace("redirect parts/codes.dss", ""),
    "any_feeder.dss": generated.opendss,
    "roads.gr": models.DIMACS,
    "town.tntp": models.TNTP,
    "pmed.txt": models.ORLIB,
    "roads.osm": models.osm_xml(),
    "towns.tsp": (TESTS / "commands" / "tsplib_blank_comment.tsp").read_text(),
    "grid.json": json.dumps(
        {
            "bus": {"in_service": {"0": True, "1": True}, "geo": {"0": "[1, 2]", "1": None}},
            "line": {"from_bus": {"0": 0}, "to_bus": {"0": 1}, "length_km": {"0": 2.5}},
            "load": {"bus": {"0": 1}, "p_mw": {"0": 3}, "scaling": {"0": 0.5}},
            "switch": {"bus": {"0": 0}, "element": {"0": 0}, "et": {"0": "l"}},
            "trafo": {},
        }
    ),
    "graph.graphml": '<graphml><key id="d" for="edge" attr.name="length"><default>1</default></key>'
    '<graph edgedefault="directed"><node id="a"/><node id="b"/>'
    '<edge source="a" target="b"><data key="d">2</data></edge></graph></graphml>',
    "graph.json": (TESTS / "traps" / "named_nodes.json").read_text(),
    "graph.gml": (TESTS / "traps" / "comment.gml").read_text(),
    "lines.geojson": (TESTS / "commands" / "twoway_roads.geojson").read_text(),
    "edges.csv": (TESTS / "commands" / "osm2pgrouting_degrees.csv").read_text(),
    "matrix.csv": (TESTS / "commands" / "matrix_x_y_z.csv").read_text(),
    "long.csv": (TESTS / "commands" / "costs_long_units.csv").read_text(),
}
KINDS = {
    "towns.tsp": "straight_line",
    "matrix.csv": "costs",
    "long.csv": "costs",
    "edges.csv": "directed",
    "lines.geojson": "directed",
}
ODD = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "nan",
    "inf",
    "9" * 30,
    "null",
    "x",
    '"',
    "[",
    "=",
    "\0",
    "é",
    "[]",
    "{}",
    "²",
]


def damaged(text, rng):
    parts = re.findall(r"[\w.+-]+|.", text, re.DOTALL) or [""]
    i, k = rng.randrange(len(parts)), rng.randrange(len(parts))
    words = [n for n, part in enumerate(parts) if part[:1].isalnum()] or [i]
    match rng.randrange(6):
        case 0:
            del parts[i:]
        case 1:
            del parts[i : i + rng.randint(1, 8)]
        case 2:
            parts[i:i] = parts[k : k + rng.randint(1, 12)]
        case 3:
            parts[rng.choice(words)] = parts[rng.choice(words)]
        case _:
            parts[rng.choice(words)] = rng.choice(ODD)
    return "".join(parts)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=settings().max_examples // 2)
@given(rng=st.randoms(use_true_random=True))
def test_damage_gives_a_plan_or_an_input_error(name, tmp_path_factory, rng):
    text = SAMPLES[name](rng) if callable(SAMPLES[name]) else SAMPLES[name]
    for _ in range(rng.randint(1, 3)):
        text = damaged(text, rng)
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(text.encode())
    with suppress(nc.InputError):
        network = nc.read(path, **{KINDS[name]: True} if name in KINDS else {})
        assert nc.center(network.components()[0], at="vertices").optimal
