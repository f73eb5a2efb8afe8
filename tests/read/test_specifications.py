"""Formats mean what their specifications say."""

import json

import pytest
from support import notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


def osm(*ways):
    nodes = "".join(f'<node id="{i}" lat="0" lon="{i / 100}"/>' for i in range(1, 4))
    texts = (
        "".join(f'<nd ref="{node}"/>' for node in path)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        for path, tags in ways
    )
    listed = "".join(f'<way id="{i}">{text}</way>' for i, text in enumerate(texts, 1))
    return f'<osm version="0.6">{nodes}{listed}</osm>'


@pytest.mark.parametrize(
    ("tag", "is_driven"),
    [
        ({"oneway": "reversible"}, False),
        ({"impassable": "yes"}, False),
        ({"status": "impassable"}, False),
        ({"smoothness": "impassable"}, False),
        ({"oneway": "alternating"}, True),
        ({"smoothness": "bad"}, True),
    ],
)
def test_cars_avoid_reversible_and_impassable_roads(tag, is_driven, file):
    road = {"highway": "residential"}
    path = file(osm(([1, 2], road), ([2, 3], road | tag)), "roads.osm")
    assert len(nc.read(path).edges()) == 1 + is_driven
    assert len(nc.read(path, layer="walk").edges()) == 2


@pytest.mark.parametrize(("path", "minutes"), [([1, 2], 480), ([1, 2, 9], 1.11319 / 5 * 60)])
def test_a_ferry_keeps_its_duration_only_if_it_is_whole(path, minutes, file):
    ferry = {"route": "ferry", "duration": "08:00"}
    network = nc.read(file(osm((path, ferry)), "ferry.osm"), speed="auto")
    assert network.edges()["length"].to_list() == [pytest.approx(minutes, rel=1e-4)]


@pytest.mark.parametrize(
    ("directed", "flag", "arcs"),
    [("", -1, "12"), ("true", -1, "12"), ("false", -1, "12 21"), ("", 0, "12 21")],
)
def test_the_dir_flag_of_gmns_is_not_the_direction_of_travel(directed, flag, arcs, file):
    path = file(f"from_node_id,to_node_id,directed,dir_flag,length\n1,2,{directed},{flag},10\n")
    assert [u + v for u, v, _ in nc.read(path, directed=True).edges().rows()] == arcs.split()


def test_overpass_json_may_hold_relations(file):
    members = [{"type": "way", "ref": 7, "role": "from"}, {"type": "node", "ref": 2, "role": "via"}]
    elements = [
        *({"type": "node", "id": i, "lat": 0, "lon": i / 100} for i in (1, 2)),
        {"type": "way", "id": 7, "nodes": [1, 2], "tags": {"highway": "primary"}},
        {
            "type": "relation",
            "id": 9,
            "members": members,
            "tags": {"type": "restriction", "restriction": "no_u_turn"},
        },
    ]
    path = file(json.dumps({"elements": elements}), "answer.json")
    assert "1 turn ban" in notices(lambda: nc.read(path))
