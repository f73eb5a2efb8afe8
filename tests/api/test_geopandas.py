"""To and from GeoPandas."""

import geopandas as gpd
import pytest
from shapely import LineString, Point

import netcenter as nc

TOWNS = gpd.GeoDataFrame(
    {"people": [1, 1, 9]}, ["a", "b", "c"], geometry=[Point(x, 60) for x in (10, 11, 12)], crs=4326
)


def test_points_keep_their_labels_and_their_coordinate_system():
    plan = nc.center(nc.Network.from_points(TOWNS.geometry))
    assert (plan.sites[0].vertex, plan.objective) == ("b", pytest.approx(55_600, rel=1e-3))
    assert plan.to_geopandas().crs == TOWNS.crs
    projected = nc.center(nc.Network.from_points(TOWNS.geometry.to_crs(32632)))
    assert projected.objective == pytest.approx(plan.objective, rel=0.01)


@pytest.mark.parametrize(
    "demand", ["people", [1, 1, 9], TOWNS["people"][::-1]], ids=["column", "list", "series"]
)
def test_demand_of_points(demand):
    plan = nc.median(nc.Network.from_points(TOWNS, demand))
    assert plan.sites[0].vertex == "c"
    assert plan.to_geopandas("demand")["demand"].tolist() == [1, 1, 9]
    assert plan.to_geopandas("edges").empty


def test_a_column_that_is_not_used_is_named():
    with pytest.warns(nc.NetcenterWarning, match="demand='people'"):
        nc.Network.from_points(TOWNS)


@pytest.mark.parametrize(
    "points",
    [TOWNS.geometry.iloc[[0, 0]], gpd.GeoSeries([Point(0, 0), None, Point(1, 1)])],
    ids=["twice", "none"],
)
def test_points_that_cannot_be_used(points):
    with pytest.raises(nc.InputError):
        nc.Network.from_points(points)


def test_edges_are_cut_where_service_areas_meet():
    pipe = gpd.GeoDataFrame(geometry=[LineString([(0, 0), (600, 0)])], crs=32632)
    plan = nc.center(nc.Network.from_frame(pipe), 2)
    edges = plan.to_geopandas("edges")
    assert (edges.length.tolist(), edges.crs) == ([300, 300], pipe.crs)
    assert len(plan.assignment().to_pandas()) == 2


def test_a_network_without_coordinates():
    with pytest.raises(nc.InputError, match="no coordinates"):
        nc.center(nc.Network.from_edges([("a", "b", 1)])).to_geopandas()


def test_a_message_names_the_function_that_takes_its_keyword():
    road = nc.Network.from_edges([("a", "b", 1), ("b", "c", 9)], {"a": 50, "b": 50, "c": 1})
    assert "unweighted=True in read()" in " ".join(str(nc.center(road)).split())


def test_without_geopandas_the_error_says_what_to_install(monkeypatch):
    plan = nc.center(nc.Network.from_points([(0, 0), (3, 4)]))
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(nc.InputError, match="pip install geopandas"):
        plan.to_geopandas()
