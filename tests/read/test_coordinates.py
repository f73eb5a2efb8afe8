"""All files of one problem are brought into one coordinate system, or are refused."""

import pickle
import re

import pytest
from files import layer
from shapely import LineString, Point
from support import notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

DEGREE = 111_195
"""Along a meridian of the sphere, in metres."""

GRID = "name,easting,northing\na,434116,278116\nb,433428,279224\n"
BOTH = "name,easting,northing,lat,lon\na,434116,278116,52.4,-1.5\nb,433428,279224,52.41,-1.51\n"


@pytest.mark.parametrize(
    "header",
    ["stop_lon,stop_lat", "customer_lng,customer_lat", "INTPTLON,INTPTLAT", "Long_DD,Lat_DD"],
)
def test_longitude_and_latitude_with_a_prefix(header, file):
    network = nc.read(file(f"name,{header}\na,7,46\nb,7,47\n"), straight_line=True)
    assert network.distances("a")[1] == pytest.approx(DEGREE, rel=1e-4)


@pytest.mark.parametrize("header", ["demand_x,demand_y", "from_lon,from_lat,to_lon,to_lat"])
def test_columns_that_are_not_clearly_the_place_are_left_to_the_user(header, file):
    x, y = header.split(",")[:2]
    ones = ",1" * (header.count(",") - 1)
    path = file(f"name,{header}\na,0,0{ones}\nb,0,4{ones}\n")
    with pytest.raises(nc.InputError, match="x= in read"):
        nc.read(path, straight_line=True)
    for axes in {"x": x, "y": y}, {"x": 2, "y": 3}:
        assert nc.read(path, straight_line=True, **axes).vertices()["y"].to_list() == [0, 4]


def test_x_and_y_hold_in_every_table_that_has_them(cli, file):
    homes, lots = file("name,E,N\na,0,0\nb,600,800\n"), file("name,E,N\nLot,300,400\n", "l.csv")
    words = "center", homes, "--straight-line", "--x", "E", "--y", "N"
    assert "500" in cli(*words, "--candidates", lots)[1]
    assert "500" in cli(*words, "--candidates", file("name,x,y\nLot,300,400\n", "m.csv"))[1]
    network = nc.read(homes, straight_line=True, x="E", y="N").with_points(lots)
    assert network.distances("Lot").tolist() == [500, 500, 0]


@pytest.mark.parametrize(
    ("homes", "sites", "options"),
    [
        (GRID, "name,lon,lat\nS,-1.5,52.4\n", {}),
        (GRID, "name,x,y\nS,-1.5,52.4\n", {}),
        (GRID, "name,x,y\nS,-1.5,52.4\n", {"crs": "EPSG:27700"}),
        ("name,lon,lat\na,-1.5,52.4\nb,-1.6,52.5\n", GRID, {}),
        ("name,x,y\na,-1.5,52.4\nb,-1.6,52.5\n", GRID, {}),
    ],
)
def test_degrees_are_never_measured_against_a_grid(homes, sites, options, file):
    network = nc.read(file(homes), straight_line=True, **options)
    with pytest.raises(nc.InputError, match="coordinate system of the demand"):
        network.with_points(file(sites, "sites.csv"))


def test_a_table_with_both_pairs_goes_by_the_one_that_fits(file):
    station = file("name,lon,lat\nS,-1.5,52.41\n", "station.csv")
    homes = nc.read(file(BOTH), straight_line=True)
    assert homes.distances("a")[1] == pytest.approx((688**2 + 1108**2) ** 0.5)
    for network in homes, pickle.loads(pickle.dumps(homes)):
        assert network.with_points(station).distances("S")[0] == pytest.approx(DEGREE / 100, 1e-4)
    stations = nc.read(station, straight_line=True).with_points(file(BOTH))
    assert stations.distances("S")[1] == pytest.approx(DEGREE / 100, 1e-4)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("a,52.1,5\nb,520.2,5.1\nc,52.3,5.2", "row 3, column 'lat': 520.2 is no latitude"),
        ("a,-122.4,37.8\nb,-118.2,34.1", "row 2, column 'lat'.*seem to be swapped"),
    ],
)
def test_an_impossible_latitude_is_named_with_its_row(rows, said, file):
    with pytest.raises(nc.InputError, match=said):
        nc.read(file(f"name,lat,lon\n{rows}\n"), straight_line=True)


def test_so_it_is_in_a_layer_in_edges_and_in_nodes(file, tmp_path):
    points = [Point(5.1, 52.1), Point(5.2, 520.2), Point(5.3, 52.3)]
    layer(points, 4326, name=list("abc")).to_file(tmp_path / "p.gpkg")
    with pytest.raises(nc.InputError, match=r"feature 2: 520\.2 is no latitude"):
        nc.read(tmp_path / "p.gpkg", straight_line=True)
    with pytest.raises(nc.InputError, match="row 3, column 'lat2'"):
        nc.read(file("lon1,lat1,lon2,lat2\n5,52,5,53\n5,53,5,540\n"))
    nodes = file("id,lon,lat\na,5,52\nb,5,530\n", "n.csv")
    assert "row 3, column 'lat'" in notices(lambda: nc.read(file("u,v,km\na,b,1\n"), nodes))


@pytest.mark.parametrize("crs", [3857, 4326])
def test_web_mercators_lengths_are_not_metres(crs):
    lines = layer([LineString([(1e6, 8399737.89), (1_002_000, 8399737.89)])], 3857, length=[2000])
    network = nc.Network.from_frame(lines.to_crs(crs))
    assert network.edges()["length"][0] == pytest.approx(1002.52, rel=1e-4)
    assert "Web Mercator" in notices(lambda: nc.Network.from_frame(lines, length="length"))


def test_a_point_at_zero_zero_is_named_and_can_be_left_out(file):
    path = file("name,lat,lon\na,37.8,-122.4\nb,40.7,-74\nlost,0,0\n")
    assert "where=['lat!=0']" in notices(lambda: nc.read(path, straight_line=True))
    assert len(nc.read(path, straight_line=True, where=["lat!=0"]).vertices()) == 2
    plain = file("name,x,y\na,0,0\nb,100,0\nc,0,200\n")
    assert "(0, 0)" not in notices(lambda: nc.read(plain, straight_line=True))


@pytest.mark.parametrize(
    ("homes", "sites", "said"),
    [
        ("lat,lon\n51.5,-0.1\n51.4,-0.2", "lat,lon\n-0.1,51.5", r"sites\.csv, row 2 .* swapped"),
        ("lat,lon\n51.5,-0.1\n51.4,-0.2\n-0.3,51.6", "lat,lon\n51,0", r"e\.csv, row 4 .* swapped"),
        ("x,y\n530000,180000\n-0.1,51.5\n531000,181000", "x,y\n530000,180500", "row 3 .* degrees"),
    ],
)
def test_a_possible_but_stray_point_is_named(homes, sites, said, file):
    def read():
        nc.read(file(homes), straight_line=True).with_points(file(sites, "sites.csv"))

    assert re.search(said, notices(read))
