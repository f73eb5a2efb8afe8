"""Each file that --output writes can be given back, and all its sites count."""

import json

import pytest
from support import EXAMPLE, ROOT, close

STREETS, HOMES, LOTS, STATIONS = (
    ROOT / "examples" / name
    for name in ("streets.geojson", "homes.csv", "lots.csv", "stations.csv")
)
TOWN = STREETS, "--nodes", HOMES
FEEDER = EXAMPLE[0], "--nodes", EXAMPLE[1]
SUFFIXES = ["json", "csv", "geojson", "gpkg"]


@pytest.fixture
def plan(cli):
    def run(*words):
        code, output, error = cli(*words, "--json")
        assert code == 0, error
        return json.loads(output)

    return run


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    "question",
    [
        ["backup", "--failure", "10%"],
        ["backup", "--failure", "60%"],
        ["backup", "--failure", "10%", "-p", 3, "--candidates", LOTS, "--existing", STATIONS],
    ],
    ids=["along edges", "both at one site", "points that the network lacks"],
)
def test_sites_come_back_where_they_were(question, suffix, plan, tmp_path):
    path = tmp_path / f"plan.{suffix}"
    saved = plan(*question, *TOWN, "--output", path)
    again = plan("evaluate", *TOWN, "--existing", path, "--failure", saved["failure"][0])
    assert len(again["sites"]) == len(saved["sites"])
    assert again["objective"] == close(saved["objective"], 1e-6)
    chosen = plan("backup", *TOWN, "--candidates", path, "--failure", saved["failure"][0])
    assert len(chosen["at"]) == len({json.dumps(site) for site in saved["sites"]})


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("options", [[], ["--exact"], ["--serve-edges"]], ids=str)
def test_two_sites_on_one_edge_without_coordinates(suffix, options, plan, file, tmp_path):
    road, path = file("u,v,length\n=a,@b,9\n"), tmp_path / f"plan.{suffix}"
    homes = (
        []
        if options == ["--serve-edges"]
        else ["--nodes", file("id,demand\n=a,1\n@b,2\n", "n.csv")]
    )
    saved = plan("backup", road, *homes, *options, "--failure", 0.3, "--output", path)
    again = plan("evaluate", road, *homes, *options, "--failure", 0.3, "--existing", path)
    assert again["objective"] == close(saved["objective"])


def test_a_plan_in_metres_given_back_in_minutes(plan, tmp_path):
    saved = plan("center", *TOWN, "--output", tmp_path / "plan.csv")
    again = plan("evaluate", *TOWN, "--speed", 60, "--existing", tmp_path / "plan.csv")
    assert again["objective"] == close(saved["objective"] / 1000, 1e-4)


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_several_plans_give_each_of_their_sites_once(suffix, cli, plan, tmp_path):
    path = tmp_path / f"plans.{suffix}"
    saved = plan("median", *FEEDER, "-p", "1-3", "--output", path)
    sites = {site["vertex"] for each in saved for site in each["sites"]}
    again = plan("evaluate", *FEEDER, "--existing", path)
    assert sorted(site["vertex"] for site in again["sites"]) == sorted(sites)
    assert "holds 3 plans" in cli("evaluate", *FEEDER, "--existing", path)[2]


def test_a_plan_for_another_network_is_refused(cli, file, tmp_path):
    cli("median", file("u,v,length\nx,y,1\n"), "--output", tmp_path / "plan.csv")
    code, _, error = cli("evaluate", *FEEDER, "--existing", tmp_path / "plan.csv")
    assert (code, "plan.csv: existing site 'x' is not a vertex" in error) == (2, True)
