"""One resolver reads the unit of every column, and an assumed unit of speed is always said."""

import pytest
from support import notices

import netcenter as nc
from netcenter._read.columns.headers import unit_in_header

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

HEADERS = {
    "km/h": "speed_km_h,Speed (km/h),speed_kmph,kmph,SpeedKmh,speed km/hr,speed_km_per_hour,km_h",
    "mph": "speed_mph,Speed (m.p.h.),Speed (miles per hour),speed_miles_per_hour,speedmph,"
    "MPH_limit,speed_mi_h",
    "m/s": "speed_m_s,speed_ms,Speed [m/s],speed_mps,metres per second",
    "ft/min": "speed_ft_min,Speed (ft/min),speed (feet per minute)",
    "km": "length_km,Length (km),LengthKM,lengthkm,Length / km,km_2020,Distance (in km)",
    "min": "FT_MINUTES,MINUTES_FT,time_min,TravelTime (min.),traveltimeminutes",
    "s": "time_s,duration (s),travel_seconds",
    "L/s": "demand_l_s,Demand (l/s),demand_lps",
    "mi": "Total_Miles,Miles_Total",
    None: "distances,lengths,cost_per_km,cost/km,Cost ($/km),ohm per km,min_length,Load (mW)",
}


@pytest.mark.parametrize(("name", "headers"), HEADERS.items())
def test_the_whole_header_is_parsed(name, headers):
    found = {x: unit and unit.name for x in headers.split(",") for unit in [unit_in_header(x)]}
    assert found == dict.fromkeys(found, name)


def total(path, **options):
    return pytest.approx(nc.read(path, **options).edges()["length"].sum())


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("speed_kmph", 6),
        ("speed_m_s", 100 / 60),
        ("speed_ft_min", 10_000 / 30.48),
        ("mph", 3.72823),
    ],
)
def test_speeds_by_name_and_by_auto(header, minutes, file):
    path = file(f"from,to,length_km,{header}\na,b,10,100\n")
    for speed in "auto", header:
        assert nc.read(path, speed=speed).edges()["length"][0] == pytest.approx(minutes, 1e-5)
        assert "km/h" not in notices(lambda: nc.read(path, speed=speed))  # noqa: B023


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("length,unit,time\na,b,500,m,2\nb,c,2,km,3\nc,d,100,m,4", {}, 2600),
        ("length,unit,time\na,b,500,m,2\nb,c,2,km,3\nc,d,100,m,4", {"length": "time"}, 9),
        ("length,diameter,unit\na,b,5,100,mm\nb,c,2,4,in", {}, 7),
        ("diameter,length,length_unit\na,b,9,5,km\nb,c,9,2,km\nc,d,9,500,m", {}, 7.5),
        ("length,diameter_unit\na,b,5,mm\nb,c,2,in", {}, 7),
        ("len,year,unit\na,b,5,1990,km\nb,c,2,2000,km\nc,d,500,2001,m", {}, 7.5),
        ("km,speed,speed_unit\na,b,1,60,km/h\nb,c,1.609344,60,mph", {"speed": "auto"}, 2),
    ],
)
def test_a_column_of_units_is_about_one_column(text, options, expected, file):
    assert total(file(f"from,to,{text}\n"), **options) == expected


@pytest.mark.parametrize(("unit", "is_marked"), [("km", False), ("mi", True), ("ft", True)])
@pytest.mark.parametrize("speed", ["auto", "speed", "30"])
def test_an_assumed_unit_of_speed_is_said(unit, is_marked, speed, cli, file):
    path = file(f"from,to,length_{unit},speed\na,b,10,30\n")
    (said,) = [x for x in cli("inspect", path, "--speed", speed)[2].splitlines() if "for km/h" in x]
    assert ("may change the answer" in said) == is_marked


@pytest.mark.parametrize("speed", ["auto mph", "limit mph", "30 miles per hour"])
def test_the_user_may_name_the_unit(speed, file):
    path = file(f"from,to,miles,{'limit' if 'limit' in speed else 'speed'}\na,b,10,30\n")
    assert total(path, speed=speed) == 20
    assert "km/h" not in notices(lambda: nc.read(path, speed=speed))


def test_an_unknown_zone_counts_as_guessed(file):
    path = file("from,to,km,maxspeed\na,b,1,BE-BRU:urban\nb,c,1,XY:urban\n")
    assert total(path, speed="auto") == 2 + 1.2
    assert "for 50% of the length" in notices(lambda: nc.read(path, speed="auto"))


def test_a_row_of_units_that_contradicts_the_header_is_named(file):
    path = file("from,to,length_km\n,,m\na,b,5\n")
    assert "took the unit 'm', though the header says km" in notices(lambda: nc.read(path))
