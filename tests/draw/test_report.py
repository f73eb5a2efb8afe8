"""The report, in a real browser."""

import os
import shutil

import polars as pl
import pytest
from support import EXAMPLE, close

import netcenter as nc
from netcenter._write.words import format_number
from netcenter.draw import write_report

FEEDER = nc.read(*EXAMPLE)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        stop = pytest.fail if os.environ.get("NETCENTER_REQUIRE_BROWSER") else pytest.skip
        stop("Chromium is not on the PATH, so the report is not tested in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report. Afterwards, checks that it logged no error and asked for nothing."""
    page, faults, path = browser.new_page(), [], tmp_path / "plan.html"
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url != path.as_uri() and faults.append(request.url))

    def open_report(network, plan):
        write_report(network, plan, path)
        page.goto(path.as_uri())
        page.wait_for_selector("#map .point")
        return page

    yield open_report
    page.close()
    assert faults == []


def drawn(page, name):
    return page.evaluate(
        "name => document.getElementById('map').data.find(t => t.name == name)", name
    )


def test_the_switch_by_keyboard(show):
    plan = nc.backup_center(FEEDER, (0.1, 0.2))
    page = show(FEEDER, plan)
    assert "Proven optimal" in page.inner_text("#proof")
    page.keyboard.press("Tab")
    for scenario in (plan.scenarios[i] for i in (0, 2, 1)):
        assert f"worst cost is {format_number(scenario.cost)} kW·km," in page.inner_text("#status")
        assert len(set(drawn(page, "vertices")["marker"]["color"])) == len(scenario.working)
        page.keyboard.press("ArrowRight")


def test_the_slider_moves_the_sites_and_the_figures(show):
    page = show(FEEDER, planned := nc.backup_center(FEEDER, 0.1))
    for percent in 0, 3, 20, 60:
        page.fill("#slider", str(percent))
        plan = nc.backup_center(FEEDER, percent / 100)
        assert page.inner_text("#cost") == f"{format_number(plan.expected_cost)} kW·km"
        assert drawn(page, "sites")["x"] == [close(site.x, 1e-5) for site in plan.sites]
        assert page.locator("#scenarios td[data-name='Worst cost, kW·km']").all_inner_texts() == [
            format_number(each.cost)
            for each in sorted(plan.scenarios, key=lambda x: -sum(x.working) - 9 * len(x.working))
        ]
    page.click("#reset")
    assert page.inner_text("#cost") == f"{format_number(planned.expected_cost)} kW·km"


def test_a_phone_needs_no_sideways_scrolling_and_keys_zoom(show):
    page = show(FEEDER, nc.backup_center(FEEDER, 0.1, p=3, at="vertices"))
    assert (page.locator("#slider").count(), page.locator("[name=case]").count()) == (0, 5)
    width = "(([a, b]) => b - a)(document.getElementById('map').layout.xaxis.range)"
    before = page.evaluate(width)
    page.press("#map", "+")
    page.click("[name=case] >> nth=1")
    assert page.evaluate(width) == close(0.7 * before, 1e-3)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_labels_show_as_typed(show):
    labels = ["</script>", "<b>x</b>", "$x$", "東京", '&amp; "%{x}" {{ y }}<!--']
    network = nc.Network.from_edges([("hub", label, i + 1) for i, label in enumerate(labels)])
    page = show(network, nc.evaluate(network, ["hub"]))
    assert page.locator("#worst td:first-child").all_inner_texts() == labels[::-1]
    for number, label in enumerate(labels, 1):
        page.evaluate(
            "n => Plotly.Fx.hover('map', [{pointNumber: n, curveNumber: "
            "document.getElementById('map').data.findIndex(t => t.name == 'vertices')}])",
            number,
        )
        page.wait_for_function(
            "x => document.querySelector('.hovertext .line')?.textContent == x", arg=label
        )


def test_a_street_that_runs_exactly_east_fills_the_map(show, file):
    line = '{"type": "LineString", "coordinates": [[10, 50], [10.02, 50]]}'
    network = nc.read(
        file(f'{{"type": "Feature", "properties": {{}}, "geometry": {line}}}', "s.geojson")
    )
    page = show(network, nc.center(network))
    left, right = page.evaluate("document.getElementById('map').layout.xaxis.range")
    assert 0.02 < right - left < 0.04


def test_warehouses_are_named_over_coasts_and_candidates_hide_no_customer(show):
    xy = {
        "Reno": (-119.8, 39.5),
        "Mesa": (-111.8, 33.4),
        "Erie": (-80.1, 42.1),
        "Ames": (-93.6, 42),
    }
    table = pl.DataFrame(
        [(name, *at) for name, at in xy.items()], ["name", "lon", "lat"], orient="row"
    )
    network = nc.Network.from_frame(table, straight_line=True)
    page = show(network, nc.median(network, 2, at=["Reno", "Erie", "Ames"], failure=0.01))
    traces = page.evaluate("document.getElementById('map').data.map((trace) => trace.name)")
    assert traces.index("spokes") < traces.index("candidates") < traces.index("vertices")
    assert page.locator("#map image").count() == 1
    assert page.locator("#sites a").count() == 2
    page.click("text=Reno fails")
    assert page.inner_text("#status").startswith("Reno fails: the average distance is")
    assert "Reno" in page.locator("#map .annotation-text").all_text_contents()
