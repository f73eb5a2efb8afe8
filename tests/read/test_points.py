"""Demand, candidates and existing sites as points."""

import json
import math
import pickle
import random
import re
from itertools import pairwise

import networkx
import polars as pl
import pytest
from files import layer
from shapely import LineString, Point, box
from support import close, contents, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

X, Y = 400_000, 5_200_000
STREET = layer([LineString([(X, Y), (X + 1000, Y)])], 32632)


def homes(*places, crs=32632, **columns):
    return layer([Point(X + x, Y + y) for x, y in places], 32632, **columns).to_crs(crs)


@pytest.mark.parametrize("seed", range(12))
def test_distances_between_points_equal_those_found_by_shapely_and_networkx(seed):
    """Bent streets with loops, parallels and repeats, some drawn against their ids."""
    rng = random.Random(seed)

    def place():
        return X + 1000 * rng.random(), Y + 1000 * rng.random()

    corners, points = [place() for _ in range(4)], [Point(place()) for _ in range(9)]
    pairs = [(0, 1), (1, 2), (2, 3)] + [(rng.randrange(4), rng.randrange(4)) for _ in range(3)]
    lines = [LineString([corners[u], place(), place(), corners[v]]) for u, v in pairs]
    graph = networkx.MultiGraph()
    for (u, v), line in zip(pairs, lines, strict=True):
        own = [i for i, point in enumerate(points) if min(lines, key=point.distance) is line]
        stops = sorted((line.project(points[i]), f"home {i}") for i in own)
        for (start, a), (end, b) in pairwise([(0, u), *stops, (line.length, v)]):
            graph.add_edge(a, b, length=end - start)

    pairs, lines = [*pairs, pairs[4][::-1]], [*lines, lines[4].reverse()]
    u, v = zip(*pairs, strict=True)
    drawn = [line.reverse() if i == 1 else line for i, line in enumerate(lines)]
    named = layer(points, 32632, name=[f"home {i}" for i in range(9)])
    bare = nc.Network.from_frame(layer(drawn, 32632, u=u, v=v))
    for network in (
        bare.with_points(named),
        nc.Network.from_frame(layer(drawn, 32632, u=u, v=v), named),
    ):
        found = dict(zip(network.vertices()["vertex"], network.distances("home 0"), strict=True))
        known = networkx.shortest_path_length(graph, "home 0", weight="length")
        assert [found[name] for name in named["name"]] == pytest.approx(
            [known[name] for name in named["name"]], abs=1e-6
        )


def test_a_point_on_a_street_that_is_listed_both_ways_makes_no_cycle():
    graph = networkx.MultiDiGraph([(1, 2, {"length": 10}), (2, 1, {"length": 10})])
    graph.add_nodes_from([(1, {"x": 0, "y": 0}), (2, {"x": 500, "y": 0})])
    network = nc.Network.from_networkx(graph).with_points(
        pl.DataFrame({"name": ["a"], "x": [100], "y": [3]})
    )
    assert network.edges().rows() == [(1, "a", 2), ("a", 2, 8)]
    assert network.vertices().row(2) == ("a", 0, 100, 0)


def test_the_nearest_street_on_the_globe_is_not_the_nearest_in_degrees():
    lines = [LineString([(10, 70), (10, 70.1)]), LineString([(10, 70), (10.3, 70)])]
    point = layer(
        [Point(10.02, 70.01)], 4326, name=["a"]
    )  # 763 m from one, 1,116 m from the other.
    said = notices(lambda: nc.Network.from_frame(layer(lines, 4326), point))
    assert "the largest move was 763 m" in said


@pytest.mark.parametrize(
    ("crs", "move"),
    [(3857, r"20(\.1)? m"), (4326, "20 m"), ("+proj=utm +zone=32 +units=ft", "65.6 ft")],
)
def test_moves_are_in_real_units(crs, move):
    said = notices(lambda: nc.Network.from_frame(STREET.to_crs(crs), homes((500, 20))))
    assert re.search(f"the largest move was {move}", said)


def test_every_home_keeps_a_row_and_a_name_of_its_own():
    named = homes(
        (100, 5), (100, -5), (100, 9), (1200, 0), name=["Ash", "Ash", None, "(400000 5200000)"]
    )
    table = (
        nc.center(nc.Network.from_frame(STREET, named)).assignment().filter(pl.col("demand") > 0)
    )
    assert table.select("vertex", "distance").rows() == [
        ("Ash (row 0)", 450),
        ("Ash (row 1)", 450),
        ("point 2", 450),
        ("(400000 5200000) (point)", 450),
    ]


def test_from_streets_homes_and_lots_to_a_verified_plan(cli, file, tmp_path):
    street = file(STREET.to_json(), "streets.geojson")
    blocks = layer(
        [box(X + x - 9, Y + 9, X + x + 9, Y + 30) for x in (100, 900)], 32632, people=[1, 1]
    )
    lots = file(f"name,x,y\nLot 2,{X + 300},{Y}\nLot 3,{X + 800},{Y - 7}\n", "lots.csv")
    station = file(homes((0, 5), crs=4326, name=["Old"]).to_json(), "station.geojson")
    words = street, "--nodes", file(blocks.to_json(), "b.geojson"), "--demand", "people"
    words += "--candidates", lots, "--existing", station
    plan = json.loads(cli("center", *words, "-p", 2, "--json", "--output", tmp_path / "p.json")[1])
    assert ([site["vertex"] for site in plan["sites"]], plan["objective"]) == (
        ["Old", "Lot 3"],
        close(100),
    )
    assert cli("verify", *words, "--plan", tmp_path / "p.json")[0] == 0
    assert "same --candidates" in cli("verify", *words[:5], "--plan", tmp_path / "p.json")[2]
    assert json.loads(cli("evaluate", *words, "--site", "Lot 2", "--json")[1])[
        "objective"
    ] == close(600)


def test_homes_that_are_numbered_like_the_vertices_go_by_their_places():
    street = STREET.assign(u=[1], v=[2])
    table = pl.DataFrame({"id": [1, 2], "x": [X + 400, X + 600], "y": [Y, Y], "demand": [1, 1]})
    assert nc.center(nc.Network.from_frame(street, table)).objective == 100
    assert nc.center(nc.Network.from_frame(street, table, id="id")).objective == 500
    at_the_ends = table.with_columns(x=pl.Series([X, X + 1000]))
    for nodes in at_the_ends, homes((0, 0), (1000, 0), id=[1, 2]):
        assert contents(nc.Network.from_frame(street, nodes))[1] == {"1": 1, "2": 1}


def test_a_point_passes_a_stray_fragment_unless_every_piece_is_solved(cli, file):
    lines = layer([STREET.geometry[0], LineString([(X + 490, Y + 60), (X + 510, Y + 60)])], 32632)
    near = homes((0, 0), (500, 55))
    assert nc.center(nc.Network.from_frame(lines, near)).objective == 250
    assert "1 point went past a disconnected fragment" in notices(
        lambda: nc.Network.from_frame(lines, near)
    )
    words = file(lines.to_json(), "l.geojson"), "--nodes", file(near.to_json(), "h.geojson")
    assert len(json.loads(cli("center", *words, "--component", "each", "--json")[1])) == 2


LON, LAT = homes((500, 0), crs=4326).geometry[0].coords[0]


@pytest.mark.parametrize(
    ("street_crs", "columns", "cause"),
    [
        (32632, {"x": [X, 0], "y": [Y, 0]}, r"row 1 lies 5,\d+,\d+ m from.*0, 0.*reach="),
        (32632, {"x": [Y], "y": [X]}, "row 0.*swapped"),
        (32632, {"lon": [LAT], "lat": [LON]}, "swapped"),
        (32632, {"x": [LON], "y": [LAT]}, "nodes_crs='EPSG:4326'"),
        (32632, {"x": [X, X + 9000], "y": [Y, Y]}, "row 1.*Correct its coordinates"),
        (32632, {"x": [X, None], "y": [Y, None]}, "row 1 has no coordinates"),
        (4326, {"x": [X], "y": [Y]}, "off the map of the network[^4]*(4[^3]+)*nodes_crs=[.]$"),
    ],
)
def test_a_point_far_off_is_refused_with_the_likely_cause(street_crs, columns, cause):
    with pytest.raises(nc.InputError, match=cause):
        nc.Network.from_frame(STREET.to_crs(street_crs), pl.DataFrame(columns))


def test_reach_and_nodes_crs():
    table = pl.DataFrame({"x": [X, X + 400, 0], "y": [Y, Y + 30, 0], "demand": [1, 1, 6]})

    def read():
        return nc.Network.from_frame(STREET.to_crs(4326), table, nodes_crs="EPSG:32632", reach=50)

    assert "1 distant point, from row 2, with 75% of the demand" in notices(read)
    assert nc.center(read()).objective == close(200, 1e-3)


@pytest.mark.parametrize(
    "crs",
    ["{'init': 'epsg:32632'}", "{'proj': 'utm', 'zone': 32, 'datum': 'WGS84'}", "+init=epsg:32632"],
)
def test_an_old_osmnx_coordinate_system(crs, file):
    graph = networkx.Graph([(1, 2, {"length": 1000})], crs=crs)
    graph.add_nodes_from([(1, {"x": X, "y": Y}), (2, {"x": X + 1000, "y": Y})])
    points = file(homes((100, 0), (300, 0), crs=4326).to_json(), "h.geojson")
    network = nc.read(file("".join(networkx.generate_graphml(graph)), "g.graphml"), points)
    assert math.isclose(nc.center(network).objective, 100, rel_tol=1e-6)


def test_a_piece_keeps_its_loops_for_points_that_come_later():
    loop = LineString([(X, Y), (X, Y + 300), (X - 400, Y + 300), (X, Y)])
    far = LineString([(X + 2000, Y), (X + 2010, Y)])
    piece = nc.Network.from_frame(layer([far, STREET.geometry[0], loop], 32632)).components()[1]
    network = pickle.loads(pickle.dumps(piece)).with_points(homes((-100, 310), name=["a"]))
    assert sorted(network.distances("a")) == [0, 400, 1400]
