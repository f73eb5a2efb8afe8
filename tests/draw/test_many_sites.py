"""Figures and reports for studies with many sites, tables, and lists of plans."""

import re
from itertools import pairwise

import matplotlib.pyplot as plt
import pytest

import netcenter as nc
from netcenter._api.plan import plan_record
from netcenter.draw import plot_plan, write_report
from netcenter.draw._scene import Scene

LINE = nc.Network.from_points([(x, x % 2) for x in range(60)])


@pytest.fixture(autouse=True)
def closing():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def outside_what_was_read(path):
    body = path.read_text("utf-8").split("<main>")[1].split("<details>")[0]
    return re.sub("<[^>]*>", " ", body)


def test_beyond_three_sites_one_failure_is_a_map_and_all_are_bars():
    plan = nc.median(LINE, 5, failure=0.1, existing=[0], at=range(0, 60, 4))
    main = plot_plan(LINE, plan)
    maps = [ax for ax in main.figure.axes if not ax.axison]
    reach, bars = (ax for ax in main.figure.axes if ax.axison)
    singles = [each.cost / 60 for each in plan.scenarios if len(each.working) == 4]
    assert len(maps) == 2
    assert [bar.get_width() for bar in bars.patches[1:]] == pytest.approx(sorted(singles)[::-1])
    after, before = reach.lines
    assert (before.get_ydata() <= after.get_ydata()).all()
    assert after.get_ydata()[100] == pytest.approx(plan.share_within(after.get_xdata()[100]))
    markers = {line.get_label()[:10]: line.get_marker() for line in main.lines}
    assert (markers["Facility 1"], markers["Facility 2"]) == ("o", "s")
    assert [len(line.get_xdata()) for line in main.lines if line.get_marker() == "D"] == [10]


def test_neighbouring_areas_differ_in_colour():
    sites = [*range(0, 48, 6), *range(3, 51, 6)]  # Each lies beside the one 8 places on.
    colour = dict(zip(sites, Scene(plan_record(nc.evaluate(LINE, sites))).colours, strict=True))
    assert all(colour[a] != colour[b] for a, b in pairwise(sorted(sites)))


def test_a_table_without_coordinates_gets_no_map(tmp_path):
    table = nc.Network.from_costs([[1, 5], [2, 4], [9, 3]])
    plan = nc.center(table, 2)
    assert [bar.get_width() for bar in plot_plan(table, plan).patches] == [3, 2, 1]
    write_report(table, plan, tmp_path / "plan.html")
    assert 'id="map"' not in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["--best", 3, "--component", "largest"], "The plans in order"),
        (["-p", "1-3", "--component", "largest"], "How many are worth having"),
        (["--component", "each"], "2 pieces, each with a plan"),
        (["--component", "largest"], "is down 15% of the time, but its scenario has 13%"),
    ],
)
def test_reports_of_each_kind_name_no_flag(words, expected, cli, file, tmp_path):
    edges = file("u,v,km\na,b,1\nb,c,9\nb,d,1\nx,y,2\n")
    nodes = file("id,demand\na,50\nb,50\nc,1\nd,50\nx,1\ny,1\n", "nodes.csv")
    files = "--report", tmp_path / "plan.html", "--plot", tmp_path / "plan.svg"
    assert cli("backup", edges, "--nodes", nodes, "--failure", "15%", *words, *files)[0] == 0
    text = outside_what_was_read(tmp_path / "plan.html")
    assert (expected in text, re.findall(r"--\w+", text)) == (True, [])
    assert "<svg" in (tmp_path / "plan.svg").read_text("utf-8")
