"""Minutes on real roads, against a plain walk through the file that shares only the speeds."""

import random
from itertools import pairwise

import networkx as nx
import osmium
import pyproj
import pytest
from support import SHARED, needs_shared

import netcenter as nc
from netcenter._read.columns.speeds import BY_CLASS, ROADS

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")]

STUDY = SHARED / "studies" / "porto_alegre"
CLOSED = "no", "private", "agricultural", "forestry", "emergency", "psv", "bus"


def access(tags):
    keys = "motorcar", "motor_vehicle", "vehicle", "access"
    return next((tags[key] for key in keys if key in tags), None)


def stops_cars(tags):
    if access(tags) is not None:
        return access(tags) in CLOSED
    return tags["barrier"] not in (
        "gate",
        "lift_gate",
        "swing_gate",
        "toll_booth",
        "entrance",
        "border_control",
        "cattle_grid",
    )


def is_road(tags):
    is_invited = tags.get("motorcar", tags.get("motor_vehicle")) in (
        "yes",
        "designated",
        "permissive",
    )
    is_one = tags.get("highway") in ROADS and tags.get("service") != "emergency_access"
    return (is_one or is_invited) and tags.get("area") != "yes" and access(tags) not in CLOSED


def plain_graph(path):
    graph, barriers, globe = nx.DiGraph(), [], pyproj.Geod(ellps="WGS84")
    wanted = osmium.filter.KeyFilter("highway", "barrier")
    for each in osmium.FileProcessor(path).with_locations().with_filter(wanted):
        tags = dict(each.tags)
        if each.is_node() and "barrier" in tags and stops_cars(tags):
            barriers.append(str(each.id))
        if not each.is_way() or "highway" not in tags or not is_road(tags):
            continue
        is_implied = (
            tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
        )
        oneway = tags.get("oneway", "yes" if is_implied else "no")
        is_urban = "BR:urban" in (tags.get("maxspeed:type"), tags.get("source:maxspeed"))
        for a, b in pairwise(each.nodes):
            metres = globe.inv(a.lon, a.lat, b.lon, b.lat)[2]
            for u, v, side, banned in (
                (a, b, "forward", ["-1"]),
                (b, a, "backward", ["yes", "1", "true"]),
            ):
                limit = tags.get(f"maxspeed:{side}", tags.get("maxspeed", "50" * is_urban))
                limits = [int(x) for x in limit.split(";") if x.strip().isdecimal()]
                minutes = 0.06 * metres / min(limits, default=BY_CLASS.get(tags["highway"]))
                ends = str(u.ref), str(v.ref)
                if (
                    oneway not in banned
                    and minutes < graph.edges.get(ends, {"weight": 1e9})["weight"]
                ):
                    graph.add_edge(*ends, weight=minutes)
    graph.remove_nodes_from(barriers)
    return graph


@pytest.mark.parametrize(
    "path", [SHARED / "roads" / "andorra.osm.pbf", STUDY / "poa_osm.pbf"], ids=["andorra", "poa"]
)
def test_times_between_200_pairs(path):
    graph, network = plain_graph(path), nc.read(path, speed="auto", directed=True)
    number = {label: i for i, label in enumerate(network.vertices()["vertex"]) if label in graph}
    rng = random.Random(1)
    for start in rng.sample(list(number), 20):
        ours, theirs = network.distances(start), nx.single_source_dijkstra_path_length(graph, start)
        for end in rng.sample(list(number), 10):
            assert ours[number[end]] == pytest.approx(theirs.get(end, float("inf")), rel=1e-6)


def test_a_city_from_end_to_end(cli):
    files = STUDY / "poa_osm.pbf", "--nodes", STUDY / "poa_hexgrid.csv"
    code, output, error = cli("backup", *files, "--directed", "--speed", "auto", "--failure", "20%")
    assert (code, "Proven optimal" in output, "Facility 1: on " in output) == (0, True, True)
    assert len([line for line in error.splitlines() if "Compiling" not in line]) <= 4
