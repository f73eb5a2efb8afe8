"""What a planner with some stations asks first."""

import json
import re

import families
import numpy as np
import pytest
from scipy.sparse import csgraph

import netcenter as nc
from netcenter._base.kernel import Kernel

ROAD = "u,v,km\na,b,2\nb,c,2\nc,d,2\nd,e,6\n"
TOWNS = "id,population\na,10\nb,10\nc,30\nd,45\ne,5\n"


@pytest.fixture
def study(file):
    return file(ROAD, "road.csv"), "--nodes", file(TOWNS, "towns.csv")


def rows(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_figures_count_the_failures(study):
    plan = nc.evaluate(nc.read(study[0], study[2]), ["a", "d"], [0.5, 0.25])
    both, only_a, only_d = 110, 470, 190  # The totals of people x km.
    expected = (0.375 * both + 0.125 * only_a + 0.375 * only_d) / 0.875 / 100
    assert plan.average_distance == pytest.approx(expected)
    assert plan.share_within("2000m") == pytest.approx(0.375 * 0.95 + 0.125 * 0.2 + 0.375 * 0.75)
    opened = nc.Plan.from_dict(plan.to_dict())
    assert opened.average_distance == plan.average_distance
    with pytest.raises(nc.InputError, match="does not hold its network"):
        opened.share_within(2)


def test_served_edges_have_no_average():
    plan = nc.center(nc.Network.from_edges([("a", "b", 8)], serve_edges=True))
    assert "average" not in str(plan)
    with pytest.raises(nc.InputError, match="demand at places"):
        plan.share_within(1)


def test_todays_stations_and_the_loss_of_each(cli, file, study):
    words = "evaluate", *study, "--existing", file("id\na\nd\n", "stations.csv"), "--within", "2km"
    said = rows(cli(*words)[1])
    first = said.index("95% of the demand is within 2 km of a facility.")
    assert said[first + 1 : first + 4] == [
        "The average distance is 1.1 km.",
        "The longest distance is 6 km.",
        "Worst cost: 60 people·km (demand x distance)",
    ]
    first = said.index("None (today) 95% 1.1 km 60 people·km")
    assert said[first + 1 : first + 4] == [
        "2: d 20% 4.7 km 270 people·km",
        "1: a 75% 1.9 km 60 people·km",
        "By the share within 2 km, d matters most, and a would be missed least.",
    ]
    saved = json.loads(cli(*words, "--json")[1])["figures"]
    assert [x["average_distance"] for x in saved["without_each"]] == pytest.approx([1.9, 4.7])


def test_the_share_in_each_scenario(cli, study):
    words = "evaluate", *study, "--site", "a", "--site", "d", "--failure", "10%", "--within", 2
    shares = {row.split(" fails")[0]: row.split()[-1] for row in rows(cli(*words)[1]) if row}
    assert (shares["a"], shares["d"]) == ("75%", "20%")


@pytest.mark.parametrize(
    "words",
    [
        ["center", "-p", 2, "--at-vertices"],
        ["median", "-p", 2],
        ["max-cover", "-p", 2, "--within", 1],
    ],
)
def test_before_and_after(words, cli, study):
    said = rows(cli(*words, *study, "--existing", "a")[1])
    assert "Average distance 4.7 km 1.1 km" in said
    assert [row.split(":")[0] for row in said if row.startswith("Facility ")] == [
        "Facility 2",
        "Facility 1",
    ]


def test_many_existing_sites_share_a_line():
    line = nc.Network.from_edges([(i, i + 1, 1) for i in range(99)])
    said = str(nc.median(line, 41, existing=range(40), failure=0.1))
    assert "Facilities 1 to 40: existing; they serve 60% of demand" in said
    assert len(said.splitlines()) < 40


def test_a_range_of_numbers(cli, study, tmp_path):
    words = "median", *study, "--existing", "a", "--existing", "e", "-p", "1-4"
    result = cli(*words, "--output", tmp_path / "plans.json")
    assert "Left out p = 1." in result[2]
    assert [row.split()[:2] for row in rows(result[1])[3:6]] == [
        ["2", "4.1"],
        ["3", "0.8"],
        ["4", "0.2"],
    ]
    assert [plan["p"] for plan in json.loads(cli(*words, "--json")[1])] == [2, 3, 4]
    assert "Plan 3:" in cli("verify", *study, "--plan", tmp_path / "plans.json")[1]


@pytest.mark.parametrize("words", [["-p", "3-1"], ["-p", "two"], ["-p", "1-3", "--best", 2]])
def test_a_range_that_cannot_be_had(words, cli, study):
    code, _, said = cli("backup", *study, "--failure", 0, *words)
    assert (code, "-p" in said) == (2, True)


def test_with_no_failure_the_best_few_use_no_site_twice(study):
    plans = nc.rank(nc.read(study[0], study[2]), 0, 20)
    assert [len(set(plan.sites)) for plan in plans] == [2] * 10


@pytest.mark.parametrize("failure", [0, "10%"])
@pytest.mark.parametrize("question", [["median"], ["max-cover", "--within", 600]], ids=str)
def test_five_sites_and_four_outputs_take_a_search_for_each_site(
    question, failure, cli, file, tmp_path, monkeypatch
):
    def counted(search):
        def counting(matrix, indices, **options):
            if is_solved:
                starts = 1 if options.get("min_only") else np.size(indices)
                (routes if options.get("return_predecessors") else searches).append(starts)
            return search(matrix, indices=indices, **options)

        return counting

    def status(step, *_):
        is_solved.extend([True] * (step == "Evaluating the plan"))

    searches, routes, is_solved = [], [], []
    monkeypatch.setattr(csgraph, "dijkstra", counted(csgraph.dijkstra))
    monkeypatch.setattr(Kernel, "interpreted_steps", -(10**15))
    monkeypatch.setattr("netcenter._base.progress.status", status)
    u, v, length, demand = families.streets(8)
    roads = "u,v,length_m\n" + "".join(map("{},{},{}\n".format, u, v, length))
    homes = "id,x,y,demand\n" + "".join(
        f"{i},{1000 + i % 8 * 120},{1000 + i // 8 * 120},{x}\n" for i, x in enumerate(demand)
    )
    words = [*question, file(roads), "--nodes", file(homes, "homes.csv"), "-p", 5]
    for flag, name in [
        ("--output", "plan.gpkg"),
        ("--assignment", "who.csv"),
        ("--plot", "plan.svg"),
        ("--report", "plan.html"),
    ]:
        words += [flag, tmp_path / name]
    assert cli(*words, "--failure", failure, "--distinct")[0] == 0
    assert (sum(searches), len(routes) <= 5) == (5 if failure else 6, True)


def test_too_small_a_p_is_told_what_to_type(cli, study):
    existing = [word for site in "abc" for word in ("--existing", site)]
    assert "For 2 more, give -p 5." in cli("median", *study, *existing, "-p", 2)[2]
    with pytest.raises(nc.InputError, match="For 1 more, give p=4"):
        nc.center(nc.read(study[0]), existing=list("abc"))


def test_a_report_claims_the_most_demand_only_for_the_question_that_seeks_it(
    cli, study, tmp_path, monkeypatch
):
    monkeypatch.setattr("netcenter.draw._report.chart_image", lambda chart: "")

    def why(*words):
        cli(*words, *study, "--report", tmp_path / "plan.html")
        return re.search('id="why">(.*)</p>', (tmp_path / "plan.html").read_text("utf-8"))[1]

    assert why("cover", "--within", 0, "--share", "25%").endswith(
        "at least 25% of the demand within 0 km. Fewer would not."
    )
    assert why("max-cover", "--within", 9).endswith(
        "They reach 100% of the demand within 9 km. No other allowed sites reach more."
    )


def test_the_worst_served_place_is_always_by_demand_times_distance(cli, study):
    for words in ["median"], ["cover", "--within", 9], ["max-cover", "--within", 2]:
        said = cli(*words, *study)[1]
        assert ("Farthest place" in said, "orst-served" in said) == (True, False)
    assert "Worst-served place" in cli("center", *study)[1]
