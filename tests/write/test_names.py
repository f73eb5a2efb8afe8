"""A facility goes by the name of its site, where that has one."""

import polars as pl
import pytest
from support import ROOT

import netcenter as nc
from netcenter._write.words import facility_names, scenario_name

VILLAGE = ROOT / "examples"


@pytest.mark.parametrize(
    ("sites", "working", "said"),
    [
        (["Mill", "Farm"], [1], "Mill fails"),
        (["de Wit", "17", 4], [], "de Wit and facilities 2 and 3 fail"),
        (["(4.5 52)", 3, "Mill"], [2], "Facilities 1 and 2 fail"),
        (["Mill", "Mill"], [0], "Mill (2) fails"),
        (["Reno, NV", "Mesa, AZ", "Erie, PA", "x"], [3], "Reno, NV; Mesa, AZ and Erie, PA fail"),
    ],
)
def test_scenarios(sites, working, said):
    assert scenario_name(working, facility_names(list(map(nc.Site, sites)))) == said


def test_a_site_between_vertices_has_no_name():
    assert facility_names([nc.Site("Mill", "Farm", 2.0)]) == [None]


def test_a_range_lists_its_sites_and_recommends_none(cli, file, tmp_path):
    road = file("from,to,length\nAsh,Elm,9\nElm,Oak,4\nOak,Yew,1\nYew,Box,1\n")
    _, output, _ = cli("median", road, "-p", "1-3", "--report", tmp_path / "r.html")
    assert [row.split("yes  ")[1] for row in output.splitlines() if "yes" in row] == [
        "Oak",
        "Ash; Oak",
        "Ash; Elm; Yew",
    ]
    page = (tmp_path / "r.html").read_text()
    assert ('"answer">These are plans for 1 to 3' in page, "Put 3" in page) == (True, False)


def test_a_file_of_sites_has_the_address_of_the_summary(cli, tmp_path):
    files = VILLAGE / "streets.geojson", "--nodes", VILLAGE / "homes.csv"
    words = "evaluate", *files, "--existing", VILLAGE / "stations.csv"
    _, output, _ = cli(*words, "--output", tmp_path / "s.csv")
    addresses = pl.read_csv(tmp_path / "s.csv")["address"].to_list()
    assert addresses == ["Surgery on River Road", "Fire House on Back Lane"]
    assert all(f"at {address}" in output for address in addresses)
