"""A pandas index names the rows where no column does, and a column may go by its number."""

import pandas as pd
import pytest
from files import layer
from shapely import LineString, Point

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

COSTS = {"A": [1.5, 4, 7], "B": [9, 2, 5]}


@pytest.mark.parametrize("index", [[3, 1, 2], [0, 1, 2], [10, 30, 20], ["c", "a", "b"]])
@pytest.mark.parametrize("as_column", [False, True])
@pytest.mark.parametrize("columns", [["A", "B"], [0, 1], [7, 8]])
def test_a_matrix_keeps_its_index_as_from_costs_does(index, as_column, columns):
    costs = pd.DataFrame(COSTS, index=index).set_axis(columns, axis=1)
    demand = pd.Series([100, 10, 1], index=sorted(index), name="demand")
    nodes = demand.rename_axis("id").reset_index() if as_column else demand.to_frame()
    network = nc.Network.from_frame(costs, nodes, costs=True)
    expected = nc.Network.from_costs(costs, demand)
    assert network.vertices().rows() == [(str(v), x) for v, x in expected.vertices().rows()]
    assert nc.median(network).objective == nc.median(expected).objective


def test_a_column_of_names_comes_before_the_index_of_a_filtered_frame():
    costs = pd.DataFrame({"client": list("abc"), **COSTS}).iloc[1:]
    assert nc.Network.from_frame(costs, costs=True).vertices()["vertex"].to_list() == ["b", "c"]


def test_points_and_their_demand_meet_by_index():
    points = pd.DataFrame({"x": [0, 300, 900], "y": [0, 0, 0]}, index=[3, 1, 2])
    demand = pd.DataFrame({"demand": [5, 6, 7]}, index=[1, 2, 3])
    network = nc.Network.from_frame(points, demand, straight_line=True)
    assert network.vertices()["demand"].to_list() == [7, 5, 6]


def test_every_column_may_go_by_its_number(file):
    edges, nodes = file("p,q,r\na,b,4\n"), file("s,t\na,3\nb,1\n", "nodes.csv")
    network = nc.read(edges, nodes, source=1, target=2, length=3, id=1, demand=2)
    assert nc.center(network).objective == 3
    matrix = nc.read(file("client,beds,A\na,5,2\n"), costs=True, demand=2)
    assert (matrix.edges().rows(), nc.center(matrix).objective) == ([("A", "a", 2)], 10)
    arcs = file("u,v,ft_cost,tf_cost\na,b,1,5\n")
    assert nc.read(arcs, directed=True, length=3).edges()["length"].to_list() == [1, 5]


def test_points_on_the_ends_of_lines_name_those_vertices():
    lines = layer([LineString([(0, 0), (500, 0)]), LineString([(500, 0), (900, 0)])], 32632)
    spots = [Point(0, 0), Point(500, 0), Point(500, 0), Point(700, 5)]
    homes = layer(spots, 32632, name=list("abcd"), demand=[1, 2, 3, 4])
    network = nc.Network.from_frame(lines, homes)
    found = dict(zip(network.vertices()["vertex"], network.distances("a"), strict=True))
    assert found == {"a": 0, "b": 500, "c": 500, "d": 700, "(900 0)": 900}
    assert network.vertices()["demand"].sum() == 10


@pytest.mark.parametrize("columns", [{}, {"source": ["a"], "target": ["b"]}])
def test_bare_lines_are_no_table_of_costs(columns):
    lines = layer([LineString([(0, 0), (500, 0)])], 32632, **columns)
    with pytest.raises(nc.InputError, match=r"no (column of )?costs"):
        nc.Network.from_frame(lines, costs=True)
