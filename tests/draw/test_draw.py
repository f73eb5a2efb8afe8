"""Figures."""

import html

import families
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import EXAMPLE, close

import netcenter as nc
from netcenter import draw
from netcenter._api.plan import plan_record
from netcenter.draw import _scene
from netcenter.draw._plan import draw_sheet

FEEDER = nc.read(*EXAMPLE)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def labelled(ax, start):
    return [line.get_xydata() for line in ax.lines if line.get_label().startswith(start)]


def test_sites_are_drawn_at_their_true_points_and_routes_end_there(ax):
    plan = nc.backup_center(FEEDER, 0.1)
    assert draw.plot_plan(FEEDER, plan, ax=ax) is ax
    sites = [[site.x, site.y] for site in plan.sites]
    assert np.allclose(np.vstack(labelled(ax, "Facility")), sites)
    sheet = Figure()
    draw_sheet(plan_record(plan), sheet)
    routes = [labelled(each, "Route")[0] for each in sheet.axes[1:3]]
    assert np.allclose([route[-1] for route in routes], sites[::-1])
    assert routes[1][0].tolist() == [6000, 4500]  # Station, served worst if the second fails.


def test_lon_lat_aspect_and_missing_coordinates(ax, file):
    nodes = file("id,demand,lon,lat\na,1,10,60\nb,1,,\nc,1,11,60\n", "n.csv")
    network = nc.read(file("u,v,length\na,b,1\nb,c,1\n"), nodes)
    draw.plot_plan(network, nc.center(network), ax=ax)
    assert ax.get_aspect() == close(2, 1e-3)
    assert np.allclose(labelled(ax, "Facility"), [10.5, 60], atol=0.05)


@pytest.mark.parametrize(
    "arrays",
    [
        ([], [], [], [1]),
        ([0], [1], [0], [0, 0]),
        families.make("random", 500),
        families.streets(6),
        families.streets(30),
    ],
)
def test_networks_without_coordinates_and_thinning(arrays, ax, monkeypatch, tmp_path):
    monkeypatch.setattr(_scene, "MOST_EDGES", 200)
    network = nc.Network.from_arrays(*arrays)
    plan = nc.backup_center(network, 0.1)
    draw.plot_plan(network, plan, ax=ax).figure.savefig(tmp_path / "p.png")
    draw.write_report(network, plan, tmp_path / "p.html")
    assert np.isfinite(labelled(ax, "Facility")).all()
    assert len(ax.collections[0].get_segments()) <= 400
    assert ("Thinned" in ax.get_legend().get_title().get_text()) == (len(arrays[0]) > 200)


@pytest.mark.parametrize("exact", [False, True])
def test_the_charts_show_the_solvers_figures(exact, ax):
    network = nc.read(*EXAMPLE, exact=exact)
    (curve,) = labelled(draw.plot_tradeoff(network, ax=ax), "Best plan")
    for chance, cost in curve[::25]:
        assert cost == close(nc.backup_center(FEEDER, chance).expected_cost)
    for failure in 0.1, (0.05, 0.2), (0.2, 0.05):
        ax.clear()
        (minimum,) = labelled(draw.plot_envelopes(network, failure, ax=ax), "Minimum")
        assert minimum[0, 1] == close(nc.backup_center(FEEDER, failure).objective)


def test_odd_labels_break_no_figure(cli, file, tmp_path):
    labels = ["$x$", r"$\bad{$", "</script>", "東京"]
    path = file("u,v,length\n" + "".join(f"hub,{label},1\n" for label in labels))
    for name, start in ("p.png", b"\x89PNG"), ("p.pdf", b"%PDF"), ("p.svg", b"<?xml"):
        assert cli("backup", path, "--failure", "0.1", "--plot", tmp_path / name)[0] == 0
        assert (tmp_path / name).read_bytes().startswith(start)
    drawn = (tmp_path / "p.svg").read_text("utf-8")
    assert all(f">{html.escape(label)}<" in drawn for label in labels)
    assert cli("tradeoff", path, "--plot", tmp_path / "t.png")[0] == 0
