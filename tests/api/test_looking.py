"""Looking into a network, and giving it other demand."""

from fractions import Fraction

import brute
import numpy as np
import pandas
import pytest
from files import layer
from hypothesis import given
from shapely import LineString
from support import EXAMPLE, build, contents, graphs, trees

import netcenter as nc

ROAD = nc.Network.from_edges([("a", "b", 4), ("b", "c", 6)])


def test_tables(file):
    nodes = file("id,demand,x,y\nb,2,5,6\na,1,,\n", "n.csv")
    network = nc.read(file("u,v,length\na,b,3\n"), nodes)
    assert network.vertices().rows() == [("a", 1, None, None), ("b", 2, 5, 6)]
    assert network.edges().to_dicts() == [{"source": "a", "target": "b", "length": 3}]
    odd = nc.Network.from_edges([((0, 1), 2, "1/4")], exact=True)
    assert odd.edges().rows() == [((0, 1), 2, 0.25)]
    assert odd.distances((0, 1)).tolist() == [0, Fraction(1, 4)]


@given(graphs() | trees())
def test_distances_equal_enumeration(graph):
    network, known = build(*graph), brute.all_distances(graph[0], len(graph[1]))
    order = network.vertices()["vertex"]
    for start in order:
        assert network.distances(start).tolist() == [known[start][v] for v in order]


def test_distances_from_a_site_and_from_no_vertex():
    assert ROAD.distances(nc.Site("b", "c", 1)).tolist() == [5, 1, 5]
    with pytest.raises(nc.InputError, match="Did you mean 'a'"):
        ROAD.distances("A")


@given(graphs() | trees())
def test_other_demand_gives_the_plan_of_a_network_made_with_it(graph):
    edges, demand = graph
    plain = build(edges, [1] * len(demand))
    in_order = [demand[v] for v in plain.vertices()["vertex"]]
    expected = nc.backup_center(build(edges, demand), 0.1)
    for given_as in dict(enumerate(demand)), in_order, pandas.Series(demand)[::-1]:
        assert nc.backup_center(plain.with_demand(given_as), 0.1).to_dict() == expected.to_dict()
    assert set(plain.vertices()["demand"]) == {1}


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ([1, 2], "each of the 3 vertices"),
        ([1, 2, -1], r"demand\[2\] is -1"),
        ({"z": 1}, "'z' is not a vertex"),
        (pandas.Series([1, 2, 3]), "0 is not a vertex"),
        (pandas.Series([1, 2], ["a", "a"]), "'a' more than once"),
        ({"a": 1e305}, "overflow"),
    ],
)
def test_bad_demand(demand, message):
    with pytest.raises(nc.InputError, match=message):
        ROAD.with_demand(demand)


@pytest.mark.parametrize("index", [[2, 1, 0], [2, 1]])
def test_a_series_goes_by_its_index(index):
    network = nc.Network.from_arrays(
        [0, 1], [1, 2], [1, 1], pandas.Series([7, 5, 0][: len(index)], index)
    )
    assert contents(network)[1] == {0: 0, 1: 5, 2: 7}


def test_what_is_handed_out_cannot_change_the_network():
    network = nc.read(*EXAMPLE)
    before = nc.center(network)
    network.distances("Mill")[:] = 0
    for table in network.vertices(), network.edges():
        table[0, table.columns[-1]] = np.nan
    assert nc.center(network) == before


def test_networkx_and_back():
    network = nc.Network.from_frame(layer([LineString([(0, 0), (300, 0), (300, 400)])], 32632))
    again = nc.Network.from_networkx(network.to_networkx(), demand="demand")
    assert nc.center(again) == nc.center(network)
    assert (nc.center(again).sites[0].x, again.to_networkx().graph) == (300, {"crs": "EPSG:32632"})
