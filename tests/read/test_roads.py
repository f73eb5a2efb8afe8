"""Roads as a vehicle drives them: minutes, levels, barriers, placing and names."""

import json
import pickle
from fractions import Fraction

import osmium
import polars as pl
import pytest
from files import layer
from shapely import LineString, Point
from support import close, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

STEP = 1113.195
"""Metres from one node of `osm` to the next."""


def osm(*ways, nodes=None, more=""):
    """Each way is its nodes and tags. Node n lies n hundredths of a degree along the equator."""

    def tags(given):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in given.items())

    used = sorted({node for listed, _ in ways for node in listed})
    parts = [
        f'<node id="{n}" lat="0" lon="{n / 100}">{tags((nodes or {}).get(n, {}))}</node>'
        for n in used
    ]
    for i, (listed, given) in enumerate(ways, 1):
        given = given if "route" in given else {"highway": "residential"} | given
        refs = "".join(f'<nd ref="{node}"/>' for node in listed)
        parts.append(f'<way id="{i}">{refs}{tags(given)}</way>')
    return f'<osm version="0.6">{"".join(parts)}{more}</osm>'


def way(network, start, end):
    return network.distances(str(start))[network.vertices()["vertex"].index_of(str(end))]


def arcs(network):
    return {(u, v): length for u, v, length in network.edges().rows()}


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        ({"maxspeed": "60"}, 60),
        ({"maxspeed": "30 mph"}, 48.28032),
        ({"maxspeed": "70 km/h"}, 70),
        ({"maxspeed": "10 knots"}, 18.52),
        ({"maxspeed": "50;30"}, 30),
        ({"maxspeed": "DE:rural"}, 100),
        ({"maxspeed": "DE:zone:30"}, 30),
        ({"maxspeed": "GB:nsl_single"}, 96.56064),
        ({"maxspeed": "walk"}, 5),
        ({"maxspeed": "none"}, 130),
        ({"maxspeed:type": "FR:urban"}, 50),
        ({"zone:maxspeed": "DE:20"}, 20),
        ({"maxspeed": "signals", "highway": "primary"}, 65),
        ({"maxspeed": "0"}, 25),
        ({"maxspeed": "60", "maxspeed:backward": "40"}, 40),
        ({"oneway": "yes", "maxspeed:forward": "60"}, 60),
    ],
)
def test_every_spelling_of_a_speed_limit(tags, speed, file):
    network = nc.read(file(osm(([1, 2], tags))), speed="auto")
    assert way(network, 1, 2) == close(0.06 * STEP / speed, 1e-6)


def test_the_share_that_was_guessed_and_walking(file):
    path = file(osm(([1, 2], {"maxspeed": "50"}), ([2, 5], {})))
    assert "for 75% of the length" in notices(lambda: nc.read(path, speed="auto"))
    assert way(nc.read(path, speed="auto", layer="walk"), 1, 2) == close(0.06 * STEP / 5, 1e-6)


@pytest.mark.parametrize("duration", ["00:30", "0:30:00", "30", "PT30M"])
@pytest.mark.parametrize("which", ["drive", "walk"])
def test_a_ferry_takes_its_duration(duration, which, file):
    path = file(osm(([1, 2, 5], {"route": "ferry", "duration": duration}), ([2, 3], {})))
    assert way(nc.read(path, speed="auto", layer=which), 1, 5) == close(30)


@pytest.mark.parametrize(
    ("tags", "open_to"),
    [
        ({"access": "no", "motor_vehicle": "yes"}, "drive all"),
        ({"access": "yes", "vehicle": "no"}, "walk all"),
        ({"motor_vehicle": "no", "motorcar": "destination"}, "drive walk all"),
        ({"access": "agricultural;forestry"}, "all"),
        ({"access": "private", "foot": "yes"}, "walk all"),
        ({"highway": "track", "motorcar": "yes"}, "drive walk all"),
        ({"highway": "trunk", "motorroad": "yes"}, "drive all"),
        ({"route": "ferry"}, "drive walk"),
        ({"route": "ferry", "foot": "yes"}, "walk"),
        ({"route": "ferry", "motor_vehicle": "no"}, "walk"),
    ],
)
def test_the_most_particular_access_tag_decides(tags, open_to, file):
    path = file(osm(([1, 2], {}), ([2, 3], tags)))
    found = [x for x in ("drive", "walk", "all") if len(nc.read(path, layer=x).edges()) == 2]
    assert found == open_to.split()


@pytest.mark.parametrize(
    ("tags", "passed_by"),
    [
        ({"barrier": "bollard"}, "walk all"),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, "drive walk all"),
        ({"barrier": "lift_gate"}, "drive walk all"),
        ({"barrier": "gate", "access": "private"}, "all"),
        ({"barrier": "gate", "locked": "yes"}, "all"),
        ({"barrier": "kerb", "kerb": "lowered"}, "drive walk all"),
        ({"barrier": "wall"}, "all"),
    ],
)
@pytest.mark.parametrize("ways", [[[1, 2, 3]], [[1, 2], [2, 3]]], ids=["inside", "between"])
def test_barriers(tags, passed_by, ways, file):
    path = file(osm(*((x, {}) for x in ways), nodes={2: tags}))
    found = [x for x in ("drive", "walk", "all") if way(nc.read(path, layer=x), 1, 3) < 1e9]
    assert found == passed_by.split()


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"oneway": "yes", "oneway:motor_vehicle": "no"}, {"12", "21"}),
        ({"oneway:motorcar": "-1"}, {"21"}),
        ({"motor_vehicle:backward": "no"}, {"12"}),
    ],
)
def test_directions_for_cars(tags, expected, file):
    assert set(map("".join, arcs(nc.read(file(osm(([1, 2], tags))), directed=True)))) == expected


def test_where_sees_any_tag(file):
    path = file(osm(([1, 2], {"maxweight": "3", "name": "Große Brücke, Nord"}), ([2, 3], {})))
    for rule in "maxweight!=3", "name!=Große Brücke, Nord":
        assert list(arcs(nc.read(path, where=[rule]))) == [("2", "3")]
    with pytest.raises(nc.InputError, match="no column 'nonsense'"):
        nc.read(path, where=["nonsense!=1"])


def test_overpass_json_and_places_on_ways(file, tmp_path):
    line = {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "primary"}}
    line["geometry"] = [{"lat": 0, "lon": 0.01}, {"lat": 0, "lon": 0.02}]
    path = file(json.dumps({"elements": [line], "remark": "out of memory"}), "a.json")
    assert way(nc.read(path), 1, 2) == close(STEP, 1e-6)
    assert "out of memory" in notices(lambda: nc.read(path))
    with pytest.raises(nc.InputError, match="timed out"):
        nc.read(file('<osm version="0.6"><remark>Query timed out</remark></osm>'))

    packed = osmium.io.File(str(tmp_path / "a.pbf"), "pbf,locations_on_ways=true")
    with osmium.SimpleWriter(packed) as writer:
        for each in osmium.FileProcessor(file(osm(([1, 2], {})), "a.osm")).with_locations():
            if each.is_way():
                writer.add(each)
    assert way(nc.read(tmp_path / "a.pbf"), 1, 2) == close(STEP, 1e-6)


def test_a_way_that_an_editor_deleted(file):
    text = osm(([1, 2], {}), ([2, 3], {})).replace('<way id="1"', "<way action='delete' id='1'")
    assert list(arcs(nc.read(file(text)))) == [("2", "3")]


@pytest.mark.parametrize("directed", [False, True])
def test_an_extract_solves_its_main_piece(directed, file):
    network = nc.read(file(osm(([1, 21], {}), ([30, 31], {}))), directed=directed)
    assert "1 stray fragment" in notices(lambda: nc.center(network))
    plan = nc.center(network, at="vertices")
    assert (plan.objective, nc.verify(network, plan)) == (close(20 * STEP, 1e-6), True)
    with pytest.raises(nc.InputError):
        nc.center(network.with_demand({"1": 1, "30": 1}))
    with pytest.raises(nc.InputError):
        nc.center(nc.read(file(osm(([1, 5], {}), ([30, 31], {}))), directed=directed))


def streets(*lines, **columns):
    return layer([LineString(line) for line in lines], 32632, **columns)


ONE_KM = [(0, 0), (1000, 0)]


@pytest.mark.parametrize(
    ("columns", "options", "there", "back"),
    [
        ({}, {"speed": 30}, 2, 2),
        ({}, {"speed": "10m/s"}, 5 / 3, 5 / 3),
        ({"v": ["20 mph"]}, {"speed": "v"}, 3 / 1.609344, 3 / 1.609344),
        ({"FT_SPEED": [60], "TF_SPEED": [20]}, {"speed": "auto"}, 1, 3),
        ({"FT_MINUTES": [4], "TF_MINUTES": [7]}, {"speed": "auto"}, 4, 7),
        ({"FT_MINUTES": [4], "TF_MINUTES": [-1]}, {"length": "FT_MINUTES"}, 4, None),
        ({"time_s": [90], "speed": [5]}, {"speed": "auto"}, 1.5, 1.5),
        ({"fclass": ["primary"], "maxspeed": [0]}, {"speed": "auto"}, 60 / 65, 60 / 65),
    ],
)
def test_minutes_from_a_layer(columns, options, there, back):
    roads = streets(ONE_KM, oneway=["no"], **columns)
    network = nc.Network.from_frame(roads, directed=True, **options)
    found = arcs(network)
    assert (found["(0 0)", "(1000 0)"], found.get(("(1000 0)", "(0 0)"))) == pytest.approx(
        (there, back)
    )
    assert nc.center(network).to_dict()["units"]["length"] == "min"


def test_minutes_without_edges_and_exactly(file):
    table = nc.read(file("site,client,km\nA,a,3\n"), costs=True, speed=60)
    points = nc.read(file("x,y\n0,0\n300,400\n"), straight_line=True, length_unit="m", speed=6)
    for network, minutes in (table, 3), (pickle.loads(pickle.dumps(points)), 5):
        plan = nc.center(network)
        assert (plan.objective, nc.verify(network, plan)) == (close(minutes), True)
    exact = nc.read(file("from,to,km\na,b,3\n"), speed=60, exact=True)
    assert nc.center(exact).objective == Fraction(3, 2)


@pytest.mark.parametrize(
    ("speed", "fault"),
    [
        (0, "over 0"),
        ("-5", "over 0"),
        ("5kW", "over 0"),
        ("auto", "no speeds"),
        ("pace", "no column"),
    ],
)
def test_bad_speeds(speed, fault, file):
    with pytest.raises(nc.InputError, match=fault):
        nc.read(file("from,to,km\na,b,3\n"), speed=speed)


def test_quantities(file):
    path = file("from,to,km\na,b,6.5\nb,c,6.5\n")
    network, timed = nc.read(path), nc.read(path, speed=60)
    assert [nc.cover(network, x).within for x in ("500m", "2 mi", "3")] == [0.5, 3.218688, 3]
    assert nc.backup_center(network, 0.5, apart="7000m").apart == 7
    assert (nc.cover(timed, "390s").within, "390 s" in str(nc.cover(timed, "390s"))) == (6.5, True)
    for wrong, asked in (network, "8min"), (timed, "1km"), (network, "8kW"):
        with pytest.raises(nc.InputError, match="within"):
            nc.cover(wrong, asked)
    gap = streets(ONE_KM, [(1000.5, 0), (2000, 0)])
    assert [len(nc.Network.from_frame(gap, snap=x).components()) for x in ("1ft", "2ft")] == [2, 1]


OVER, UNDER = [(-9, 0), (0, 0), (9, 0)], [(0, -9), (0, 0), (0, 9)]


@pytest.mark.parametrize(
    ("lines", "columns", "pieces"),
    [
        ([OVER, UNDER], {"bridge": ["T", "F"]}, 2),
        ([OVER, UNDER], {"tunnel": [None, "yes"]}, 2),
        ([OVER, UNDER], {"layer": [1, 0]}, 2),
        ([OVER, UNDER], {"bridge": ["yes", "yes"]}, 1),
        ([OVER, UNDER], {"layer": ["roads", "lanes"]}, 1),
        ([OVER[:2], OVER[1:], UNDER[:2], UNDER[1:]], {"bridge": [1, 1, 0, 0]}, 2),
        ([OVER[:2], OVER[1:]], {"bridge": [1, 0]}, 1),
        ([OVER[:2], UNDER], {"bridge": [1, 0]}, 1),
        ([OVER[:2], OVER[1:]], {"F_ELEV": [0, 0], "T_ELEV": [1, 0]}, 2),
        ([OVER[::2], UNDER[::2]], {"bridge": [1, 0]}, 2),
    ],
)
@pytest.mark.parametrize("join", ["touching", "crossings"])
def test_levels(lines, columns, pieces, join):
    assert len(nc.Network.from_frame(streets(*lines, **columns), join=join).components()) == pieces


def test_verify_says_why_an_older_plan_does_not_fit():
    plan = nc.center(nc.Network.from_frame(streets(OVER, UNDER)))
    network = nc.Network.from_frame(streets(OVER, UNDER, bridge=[1, 0])).components()[0]
    with pytest.raises(nc.NetcenterError, match="different levels now stay apart"):
        nc.verify(network, plan)


@pytest.mark.parametrize(("other", "goes_to"), [(300, 300), (3000, 0)])
def test_a_point_passes_a_motorway_if_another_road_is_near(other, goes_to):
    roads = streets(ONE_KM, [(0, 0), (0, other), (9000, other)], fclass=["motorway", "tertiary"])
    network = pickle.loads(pickle.dumps(nc.Network.from_frame(roads).components()[0]))
    placed = network.with_points(layer([Point(900, 10)], 32632, name=["home"]))
    assert placed.vertices().filter(pl.col("vertex") == "home")["y"][0] == goes_to


def test_points_on_a_river_keep_their_place():
    river = streets(ONE_KM, [(1000, 0), (2000, 0)], [(2000, 0), (2010, 0)], oneway=["y", "y", "n"])
    homes = layer([Point(1800, 5)], 32632, name=["mill"])
    network = nc.Network.from_frame(river, homes, directed=True)
    assert network.vertices().filter(pl.col("vertex") == "mill")["x"][0] == 1800


def test_places_are_told_by_their_streets():
    roads = streets(
        [(0, 0), (400, 0), (1000, 0)], [(400, 0), (400, 90)], name=["Mill Road", "Ash Lane"]
    )
    network = nc.Network.from_frame(roads)
    at_junction, between = nc.center(network, at="vertices"), nc.center(network)
    assert "Facility 1: on Mill Road at Ash Lane (400, 0)" in str(at_junction)
    assert "on Mill Road near Ash Lane (500, 0)" in str(between)
    assert at_junction.sites[0].vertex == "(400 0)"
    assert str(nc.Plan.from_dict(between.to_dict())) == str(between)
