"""Where lines meet."""

from itertools import combinations, pairwise

import networkx
import pytest
from files import layer
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, MultiLineString
from support import close, contents, notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


def streets(*lines, crs=32632, **columns):
    return layer([line and LineString(line) for line in lines], crs, **columns)


def distance(network, start, end):
    table = network.vertices()
    at = {(x, y): i for i, (x, y) in enumerate(zip(table["x"], table["y"], strict=True))}
    return network.distances(table["vertex"][at[start]])[at[end]]


@st.composite
def lattice_lines(draw):
    """Lines that go along a small lattice, and so often touch, cross and overlap."""
    line = [(draw(st.integers(0, 4)), draw(st.integers(0, 4)))]
    for _ in range(draw(st.integers(1, 3))):
        (x, y), step = line[-1], draw(st.sampled_from([-3, -2, -1, 1, 2, 3]))
        line.append((x + step, y) if draw(st.booleans()) else (x, y + step))
    return line


def walked(lines, join):
    """Each line as its own chain of unit steps, linked to others by the documented rule."""
    graph, passing, drawn = networkx.Graph(), {}, {}
    for number, line in enumerate(lines):
        chain, corners = [line[0]], {0}
        for (x, y), (to_x, to_y) in pairwise(line):
            count = abs(to_x - x) + abs(to_y - y)
            chain += [
                (x + (to_x - x) * i // count, y + (to_y - y) * i // count)
                for i in range(1, count + 1)
            ]
            corners.add(len(chain) - 1)
        networkx.add_path(graph, [(number, i) for i in range(len(chain))], length=1)
        for i, place in enumerate(chain):
            passing.setdefault(place, []).append((number, i))
            if i in (corners if join == "touching" else (0, len(chain) - 1)):
                drawn.setdefault(place, []).append((number, i))
    ends = {line[i] for line in lines for i in (0, -1)}
    for place, everyone in passing.items():
        all_meet = join == "crossings" or (join == "touching" and place in ends)
        for node in everyone if all_meet else drawn.get(place, []):
            graph.add_edge((*place, "place"), node, length=0)
    return graph, ends


@settings(max_examples=120)
@given(
    st.lists(lattice_lines(), min_size=1, max_size=5),
    st.sampled_from(["touching", "ends", "crossings"]),
)
def test_distances_equal_those_of_a_walk_along_the_lines(lines, join):
    network, (graph, ends) = nc.Network.from_frame(streets(*lines), join=join), walked(lines, join)
    known = dict(networkx.all_pairs_dijkstra_path_length(graph, weight="length"))
    for a, b in combinations(ends, 2):
        assert distance(network, a, b) == known[*a, "place"].get((*b, "place"), float("inf"))


def test_a_junction_on_a_slanting_line_in_lon_lat_and_at_the_date_line():
    for west in 13, 179.95:
        east = (west + 0.1 + 180) % 360 - 180
        lines = streets(
            [(west, 52), (east, 52.07)], [(west + 0.03, 52.021), (west + 0.03, 52.03)], crs=4326
        )
        assert repr(nc.Network.from_frame(lines)) == "<Network: 4 vertices, 3 edges, a tree>"


@pytest.mark.parametrize("exact", [False, True])
def test_a_length_column_and_a_demand_column_are_shared_out(exact):
    lines = streets([(0, 0), (1000, 0)], [(250, 0), (250, 500)], km=[1, 0.5], demand=[8, 0])
    lengths, demand = contents(nc.Network.from_frame(lines, exact=exact))
    assert sorted(lengths.values()) == [0.25, 0.5, 0.75]
    assert demand == {"(0 0)": 1, "(250 0)": 4, "(1000 0)": 3, "(250 500)": 0}


def test_what_was_joined_and_what_was_not_is_said():
    lines = streets(
        [(0, 0), (1000, 0)],
        [(200, 0), (200, 300)],
        [(200, 300), (600, 300), (600, 0.4)],
        [(800, -100), (800, 100), (1000, 100), (1000, 0)],
        None,
    )
    said = notices(lambda: nc.Network.from_frame(lines))
    for part in (
        "cut 1 line at 1 junction",
        "--snap 0.41",
        "(800 0)",
        "skipped 1 row without a line",
    ):
        assert part in said
    assert distance(nc.Network.from_frame(lines, snap=0.41), (1000, 0), (600, 0.4)) == 400


def test_two_ends_that_stop_short_from_either_side():
    lines = streets([(0, 0), (1000, 0)], [(500, 0.3), (500, 200)], [(500, -0.3), (500, -200)])
    for snap in 0.4, 1:
        assert (
            repr(nc.Network.from_frame(lines, snap=snap))
            == "<Network: 5 vertices, 4 edges, a tree>"
        )


def test_snap_makes_no_shortcut_beside_a_junction():
    lines = streets([(0, 0), (500, 0)], [(500, 0), (500.5, 0)], [(500.5, 0), (900, 0)])
    assert nc.center(nc.Network.from_frame(lines, snap=0.2)).objective == close(450)


@pytest.mark.parametrize(("crs", "unit"), [(32632, 1), (4326, 1e-5)])
@pytest.mark.parametrize(
    "third", [[(300, 7), (300, 90)], [(1007, 0), (1200, 0)]], ids=["side", "end"]
)
def test_not_connected_gives_a_snap_that_closes_the_narrowest_gap(crs, unit, third):
    lines = [[(0, 0), (1000, 0)], [(0, 400), (500, 400)], third]
    frame = streets(*([(x * unit, y * unit) for x, y in line] for line in lines), crs=crs)
    with pytest.raises(
        nc.InputError, match=r"of the demand is cut off.*gap is 7(\.\d+)? m"
    ) as refusal:
        nc.center(nc.Network.from_frame(frame))
    snap = float(str(refusal.value).split("snap=")[1].split()[0])
    assert len(nc.Network.from_frame(frame, snap=snap).components()) == 2


def test_a_line_with_ids_but_no_shape_is_still_an_edge():
    lines = streets([(0, 0), (500, 0)], None, u=["a", "b"], v=["b", "c"], km=[0.5, 2])
    assert contents(nc.Network.from_frame(lines))[0] == {("a", "b"): 0.5, ("b", "c"): 2}


def test_verify_suggests_the_first_releases_rules():
    lines = layer(
        [MultiLineString([[(0, 0), (900, 0)], [(900, 0), (900, 50), (400, 50), (400, 0)]])], 32632
    )
    old = nc.center(nc.Network.from_frame(lines, join="ends")).to_dict()
    with pytest.raises(nc.NetcenterError, match="first release, read with join='ends'"):
        nc.verify(nc.Network.from_frame(lines), old)
