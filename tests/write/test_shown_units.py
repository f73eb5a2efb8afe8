"""The unit in which people see distances and times. Data stays in the network's."""

import json
import pickle
import re

import pytest

import netcenter as nc
import netcenter.draw

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

ROAD = "from,to,length ({})\nAsh,Elm,{}\nElm,Oak,{}\n"


@pytest.mark.parametrize(
    ("unit", "lengths", "options", "said"),
    [
        ("m", (316_556, 900), [], "Longest distance: 317 km"),
        ("m", (900, 400), [], "Longest distance: 900 m"),
        ("km", (0.9, 0.4), [], "Longest distance: 900 m"),
        ("m", (316_556, 900), ["--show-unit", "miles"], "Longest distance: 197 mi"),
        ("m", (316_556, 900), ["--show-unit", "m"], "Longest distance: 316,556 m"),
        ("m", (316_556, 900), ["--within", "500mi"], "is within 500 mi."),
        ("m", (316_556, 900), ["--within", "1234"], "is within 1.234 km."),
        ("m", (3000, 900), ["--within", "1mi", "--show-unit", "km"], "Longest distance: 3 km"),
        ("s", (600, 30), [], "Longest time: 10 min"),
        ("s", (60, 30), [], "Longest time: 60 s"),
        ("s", (60, 30), ["--within", "8min"], "is within 8 min."),
    ],
)
def test_which_unit_is_shown(unit, lengths, options, said, cli, file):
    road = file(ROAD.format(unit, *lengths))
    assert said in " ".join(cli("center", road, "--at-vertices", *options)[1].split())
    saved = json.loads(cli("center", road, "--at-vertices", "--json", *options)[1])
    assert (saved["objective"], saved["units"]["length"]) == (lengths[0], unit)


def test_one_table_has_one_unit(cli, file):
    road = file(ROAD.format("km", 9, 0.4))
    for words in ["median", "-p", "1-3"], ["tradeoff"], ["backup", "--failure", "1%", "--best", 3]:
        table = [x for x in cli(*words, road)[1].split("\n\n") if "  " in x][-1]
        assert len(set(re.findall(r"\d (k?m)\b", table))) == 1, table


@pytest.mark.parametrize(
    ("header", "unit", "fault"),
    [
        ("m", "min", "--speed"),
        ("s", "km", "unit of time"),
        ("m", "kW", "such as km"),
        ("", "km", "--length-unit"),
    ],
)
def test_a_unit_that_cannot_be_shown_is_refused(header, unit, fault, cli, file):
    code, _, error = cli("center", file(ROAD.format(header, 9, 4)), "--show-unit", unit)
    assert (code, fault in error) == (2, True)


def test_times_are_never_called_distances(cli, file, tmp_path):
    road = file(ROAD.format("min", 9, 4))
    people = file("node,population\nAsh,3\nElm,1\nOak,9\n", "n.csv")
    outputs = "--report", tmp_path / "r.html", "--plot", tmp_path / "p.svg"
    for words in ["backup"], ["median"], ["evaluate", "--site", "Ash", "--site", "Oak"]:
        _, output, _ = cli(*words, road, "--nodes", people, "--failure", "10%", *outputs)
        page = (tmp_path / "r.html").read_text().split("</script>")[0]
        assert "distance" not in (output + page + (tmp_path / "p.svg").read_text()).lower()


def test_a_place_called_distance_keeps_its_name(cli, file):
    road = file("from,to,minutes\nDistance Farm,Elm,9\nElm,Oak,4\n")
    assert "Distance Farm" in cli("median", road, "--length", "minutes")[1]


@pytest.mark.parametrize(("far", "failure", "said"), [(8.04, 0, "within 8.04 min"), (7, 0.2, None)])
def test_the_ninety_percent_never_seems_to_contradict_the_share(far, failure, said, cli, file):
    road = file(f"from,to,length (min)\nAsh,Elm,{far}\n")
    people = file("node,population\nAsh,898\nElm,102\n", "n.csv")
    words = "--nodes", people, "--within", "8min", "--failure", failure
    output = " ".join(cli("median", road, *words)[1].split())
    assert (f"90% of the demand is {said}" in output) if said else ("90%" not in output)


def test_python_takes_a_unit_for_pictures_and_remembers_a_typed_one(file, tmp_path):
    network = nc.read(file(ROAD.format("m", 16_093.44, 900)))
    plan = nc.center(network, at="vertices")
    nc.draw.write_report(network, plan, tmp_path / "r.html", unit="mi")
    assert "Longest distance: 10 mi" in (tmp_path / "r.html").read_text()
    texts = nc.draw.plot_plan(network, plan, unit="mi").figure.texts
    assert texts[0].get_text() == "Longest distance: 10 mi"
    with pytest.raises(nc.InputError, match="unit="):
        nc.draw.plot_plan(network, plan, unit="min")
    assert "within 5 mi" in str(pickle.loads(pickle.dumps(nc.max_cover(network, 1, "5mi"))))


def test_lengths_that_were_measured_here_are_not_mislabelled(cli, file):
    points = file("name,lon,lat\nWest,0.5,0\nMiddle,1.5,0\nEast,2.5,0\n")
    words = "center", points, "--straight-line", "--length-unit"
    assert "Longest distance: 69.1 mi" in cli(*words, "mi")[1]
    saved = json.loads(cli(*words, "km", "--json", "--within", "112km")[1])
    assert (round(saved["objective"]), saved["units"]["length"]) == (111_195, "m")
    assert saved["figures"]["share_within"] == 1
    assert "Longest time: 111 min" in cli(*words, "km", "--speed", 60)[1]
    _, output, error = cli(*words, "blocks")
    assert ("111 km" in output, "has no effect" in error) == (True, True)


def test_a_map_without_a_unit_still_takes_the_users(cli, file):
    points = file("name,x,y\nWest,1000,0\nMiddle,1005,0\nEast,1010,0\n")
    assert "distance: 5 km" in cli("center", points, "--straight-line", "--length-unit", "km")[1]


def test_a_bare_distance_is_said_to_be_in_the_networks_unit(cli, file):
    words = "max-cover", file(ROAD.format("m", 9, 4)), "-p", 1, "--show-unit", "mi", "--within"
    assert "Took --within 10 to be in m" in cli(*words, 10)[2]
    assert "Took" not in cli(*words, "10mi")[2]
