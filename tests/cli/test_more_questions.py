"""The other kinds of distance and the planner's questions, from the command to its files."""

import json
import re

import geopandas
import pyogrio
import pytest
from support import close

TOWN = "name,x,y,population\nA,1000,0,5\nB,2000,0,1\nC,2000,900,2\nD,1000,900,4\nE,3500,400,3\n"
STREETS = (
    "from,to,length_m,oneway\nA,B,1000,yes\nB,C,900,no\nC,D,1000,yes\nD,A,900,no\nB,E,1600,no\n"
)
KINDS = {
    "plain": (STREETS, []),
    "directed": (STREETS, ["--directed"]),
    "toward": (STREETS, ["--directed", "--toward-facility"]),
    "served": (STREETS + "E,E,500,no\n", ["--serve-edges"]),
    "points": (TOWN, ["--straight-line"]),
    "costs": (
        ",A,B,C,D,E\n"
        + "".join(
            f"{v},{','.join(str((400 + j) * abs(i - j)) for j in range(5))}\n"
            for i, v in enumerate("ABCDE")
        ),
        ["--costs"],
    ),
}
QUESTIONS = {
    "backup": ["backup", "--failure", "10%", "--at-vertices", "--existing", "A"],
    "apart": ["backup", "--failure", "40%", "--apart", 1000],
    "best": ["backup", "--failure", "10%", "--best", 3],
    "survive": ["center", "-p", 3, "--survive", 1],
    "cover": ["cover", "--within", 1000],
    "evaluate": ["evaluate", "--site", "A", "--site", "E", "--failure", "10%"],
}


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_plan_can_be_saved_verified_and_drawn(kind, question, cli, file, tmp_path):
    text, flags = KINDS[kind]
    network = [
        file(text),
        *flags,
        *([] if kind == "points" else ["--nodes", file(TOWN, "town.csv")]),
    ]
    outputs = [
        "--output",
        tmp_path / "plan.json",
        "--assignment",
        tmp_path / "who.gpkg",
        "--report",
        tmp_path / "plan.html",
    ]
    if list(KINDS).index(kind) == list(QUESTIONS).index(question) or question == "survive":
        outputs += ["--plot", tmp_path / "plan.svg"]
    code, printed, error = cli(*QUESTIONS[question], *network, *outputs)
    assert code == 0, error
    assert ("Proven optimal" in printed) == (question != "evaluate")
    assert len(geopandas.read_file(tmp_path / "who.gpkg", layer="demand")) == 5
    code, printed, error = cli("verify", *network, "--plan", tmp_path / "plan.json")
    assert (code, "not checked" in printed) == (0, False), error


def test_a_plan_for_one_direction_is_rejected_for_another(cli, file, tmp_path):
    path, saved = file(STREETS), tmp_path / "plan.json"
    cli("backup", path, "--failure", 0.1, "--directed", "--output", saved)
    assert json.loads(saved.read_text())["format"] == 2
    code, _, error = cli("verify", path, "--plan", saved)
    assert (code, "with --directed" in error) == (1, True)


def test_the_summary_of_the_questions(cli, file):
    path = file("u,v,km\na,b,4\nb,c,6\n")
    assert re.search(
        r"2 +5.09 km +7.69% +at \w +at \w", cli("backup", path, "--failure", 0.1, "--best", 2)[1]
    )
    assert "keep them apart with --apart" in " ".join(
        cli("backup", path, "--failure", 0.5)[1].split()
    )
    assert (
        "Keeping them 4 km apart costs 11.1% more"
        in cli("backup", path, "--failure", 0.5, "--apart", 4)[1]
    )
    assert "2 facilities leave no demand farther than 4 km" in cli("cover", path, "--within", 4)[1]
    assert "100% above the best plan" in cli("evaluate", path, "--site", "a", "--by", "worst")[1]


def test_tradeoff_and_evaluate_for_each_piece(cli, file):
    path = file("u,v,length\na,b,2\nc,d,4\nd,e,4\ne,c,4\n")
    steps = json.loads(cli("tradeoff", path, "--component", "each", "--at-vertices", "--json")[1])
    assert [(each["component"], each["steps"][0]["costs"][0]) for each in steps] == [
        ("c", 4),
        ("a", 0),
    ]
    priced = json.loads(
        cli(
            "evaluate",
            path,
            "--component",
            "each",
            "--site",
            "a",
            "--site",
            "d",
            "--failure",
            0,
            "--failure",
            0.5,
            "--json",
        )[1]
    )
    assert [(each["component"], each["failure"], each["objective"]) for each in priced] == [
        ("c", [0.5], 2),
        ("a", [0], 2),
    ]
    assert (
        "has demand but no site" in cli("evaluate", path, "--component", "each", "--site", "a")[2]
    )


def test_notices_that_may_change_the_answer_stand_out(cli, file):
    notes = cli("center", file(STREETS + "A,B,2000,no\n"))[2].splitlines()
    assert ["[may change the answer]" in note for note in notes] == [True, False]


def test_a_geopackage_has_sites_demand_and_service_areas(cli, file, tmp_path):
    edges, homes = (
        file("u,v,length_m\nA,B,1000\n"),
        file("id,x,y,demand\nA,500000,5000000,3\nB,501000,5000000,1\n", "n.csv"),
    )
    words = "evaluate", edges, "--nodes", homes, "--crs", "EPSG:32632", "--site", "B", "--site", "A"
    for _ in range(2):  # Its own file may be replaced.
        assert (
            cli(*words, "--output", tmp_path / "p.gpkg", "--assignment", tmp_path / "a.geojson")[0]
            == 0
        )
    sites, demand, areas = (
        geopandas.read_file(tmp_path / "p.gpkg", layer=x)
        for x in pyogrio.list_layers(tmp_path / "p.gpkg")[:, 0]
    )
    assert sites[["facility", "number", "name", "demand_share"]].to_numpy().tolist() == [
        [0, 1, "B", 0.25],
        [1, 2, "A", 0.75],
    ]
    assert demand[
        ["vertex", "facility_number", "backup_name", "next_distance"]
    ].to_numpy().tolist() == [["A", 2, "B", 1000], ["B", 1, "A", 1000]]
    assert (list(areas["facility_number"]), list(areas.length), areas.crs.to_epsg()) == (
        [2, 1],
        [500, 500],
        32632,
    )
    assert geopandas.read_file(tmp_path / "a.geojson").geometry.x[0] == close(9, 1e-6)
