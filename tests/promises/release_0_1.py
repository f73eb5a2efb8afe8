"""A program written against the first release: every public name, argument, flag and JSON key.

It must keep working, so it is never edited. It runs in a folder that holds lines.csv and loads.csv.
"""

import contextlib
import dataclasses
import io
import json
import runpy
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import geopandas
import networkx
import polars
import xlsxwriter
from matplotlib.figure import Figure
from shapely import LineString, Point

import netcenter as nc
from netcenter.draw import plot_envelopes, plot_plan, plot_tradeoff, write_report

warnings.simplefilter("ignore", nc.NetcenterWarning)
assert {nc.NetcenterError, ValueError} <= set(nc.InputError.__mro__)
assert isinstance(nc.__version__, str)

# Networks.
TEXT = {"source": "from", "target": "to", "length": "length_km", "id": "bus", "demand": "load_kw"}
ODD = {"encoding": "utf-8", "separator": ",", "decimal": ".", "header": True, "crs": "EPSG:32632"}
network = nc.read(path="lines.csv", nodes="loads.csv", exact=False, snap=0, **TEXT, **ODD)
hops = nc.read("lines.csv", "loads.csv", unit_lengths=True, unit_demand=True)
assert nc.center(hops).objective == 6

with xlsxwriter.Workbook("book.xlsx") as book:
    for name, rows in ("E", [["u", "v", "km"], [1, 2, 8]]), ("N", [["id", "kW"], [1, 3], [2, 1]]):
        sheet = book.add_worksheet(name)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
lines = geopandas.GeoDataFrame(geometry=[LineString([(500, 0), (508, 0)])], crs=32632)
homes = geopandas.GeoDataFrame(
    {"demand": [3, 1]}, geometry=[Point(500, 0), Point(508, 0)], crs=32632
)
lines.to_file("map.gpkg", layer="L")
homes.to_file("map.gpkg", layer="P")
graph = networkx.Graph([("a", "b", {"km": 8})])
networkx.set_node_attributes(graph, {"a": 3, "b": 1}, "kw")
for road in (
    nc.read("book.xlsx", "book.xlsx", sheet="E", node_sheet="N"),
    nc.read("map.gpkg", "map.gpkg", layer="L", node_layer="P", snap=0.5, length="geometry"),
    nc.Network.from_edges(edges=[("a", "b", 8)], demand={"a": 3, "b": 1}, exact=True),
    nc.Network.from_arrays(source=[0], target=[1], length=[8], demand=[3, 1]),
    nc.Network.from_networkx(graph=graph, length="km", demand="kw"),
    nc.Network.from_frame(edges=lines, nodes=homes, demand="demand"),
):
    (piece,) = road.components()
    assert nc.center(piece).objective == 6

# Questions and results.
plan = nc.backup_center(
    network=network, failure=0.1, p=2, at="anywhere", existing=(), method="auto", time_limit=None
)
for method in "prune-and-search", "envelope", "general":
    assert round(nc.backup_center(network, [0.1, 0.1], method=method).objective, 5) == 275.16375
assert (round(plan.expected_cost, 3), plan.optimal, plan.failure) == (277.943, True, (0.1, 0.1))
assert (plan.lower_bound, plan.method) == (plan.objective, "prune-and-search")
assert (plan.at, plan.existing, "Market" in plan.witness) == ("anywhere", 0, True)
site, scenario = plan.sites[0], plan.scenarios[0]
assert site == nc.Site(
    vertex=site.vertex, toward=site.toward, offset=site.offset, x=site.x, y=site.y
)
assert scenario == nc.Scenario((0, 1), scenario.probability, scenario.cost, scenario.worst)
assert scenario.working == (0, 1)
names = (
    "sites failure expected_cost objective lower_bound optimal scenarios witness method at existing"
)
assert nc.Plan(*(getattr(plan, name) for name in names.split())) == plan
assert dataclasses.replace(plan, optimal=False).assignment().height == 24
COLUMNS = ["vertex", "demand", "nearest", "distance", "cost", "next", "next_distance", "next_cost"]
assert plan.assignment().columns[:8] == COLUMNS
assert nc.Plan.from_dict(saved=plan.to_dict()) == plan
assert nc.verify(network=network, plan=plan) is nc.verify(network, plan.to_dict()) is True
assert "Crossroads" in str(plan)
assert "Crossroads" in plan._repr_html_()

kept = nc.center(
    network=network, p=2, at=["Mill", "Ford"], existing=["Clinic"], method="auto", time_limit=60
)
assert (kept.sites[0].vertex, kept.existing, set(kept.at)) == ("Clinic", 1, {"Mill", "Ford"})
assert nc.center(network, 3, at="vertices").at == "vertices"
priced = nc.evaluate(network=network, sites=plan.sites, failure=0.1)
assert (round(priced.objective, 5), priced.lower_bound, priced.method) == (
    275.16375,
    None,
    "evaluate",
)
step = nc.tradeoff(network=nc.read("lines.csv", "loads.csv", exact=True))[-1]
assert step == nc.Step(start=Fraction(1, 3), end=1, sites=step.sites, costs=(324, 324, 324))

ax = Figure().add_subplot()
assert plot_plan(network=network, plan=plan, ax=ax) is ax
assert plot_tradeoff(network=network, ax=ax) is ax
assert plot_envelopes(network=network, failure=0.1, ax=ax) is ax
write_report(network=network, plan=plan, path="report.html")
assert Path("report.html").stat().st_size


# Commands.
def run(words, code=0):
    sys.argv = ["netcenter", *words.split()]
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            runpy.run_module("netcenter", run_name="__main__")
        except SystemExit as stop:
            ended = stop.code
    assert ended == code, words
    return json.loads(printed.getvalue()) if "--json" in words else printed.getvalue()


def has(found, keys):
    assert set(keys.split()) <= set(found), set(keys.split()) - set(found)


FEEDER = "lines.csv --nodes loads.csv"
assert run("--version").startswith("netcenter ")
saved = run(
    f"backup {FEEDER} --failure 10% --failure 0.1 -p 2 --source from --target to "
    "--length length_km --id bus --demand load_kw --encoding utf-8 --separator , --decimal . "
    "--header --exact --crs EPSG:32632 --method envelope --time-limit 60 "
    "--component largest --json --output plan.json --assignment a.csv --plot p.png --report r.html"
)
has(saved, f"{names} format network baselines exact")
has(saved["sites"][0], "vertex toward offset x y")
has(saved["scenarios"][0], "working probability cost worst")
has(saved["network"], "vertices edges total_length total_demand")
has(saved["baselines"], "two_center center")
has(saved["exact"], "sites failure expected_cost objective lower_bound scenarios baselines")
assert (saved["format"], saved["objective"]) == (1, 275.16375)
assert polars.read_csv("a.csv").columns[:8] == COLUMNS

checked = run(f"verify {FEEDER} --exact --plan plan.json --component largest --json")
assert (checked["verified"], len(checked["checks"]) > 0) == (True, True)
has(run("verify lines.csv --plan plan.json --json", code=1), "verified reason")
run("center missing.csv", code=2)

Path("sites.txt").write_text("Mill\nFord\n")
SITE_COLUMNS = "facility vertex toward offset failure expected_cost objective lower_bound optimal"
for name in "s.csv", "s.geojson", "s.gpkg":
    run(
        f"center {FEEDER} -p 2 --candidates sites.txt --existing Clinic "
        f"--crs EPSG:32632 --output {name}"
    )
    sites = polars.read_csv(name) if name == "s.csv" else geopandas.read_file(name, rows=9, layer=0)
    has(sites.columns, SITE_COLUMNS)
    assert list(sites["facility"]) == [0, 1]
run(f"center {FEEDER} --at-vertices --unit-lengths --unit-demand --assignment a.parquet")
assert run(f"evaluate {FEEDER} --site Mill --site Ford --failure 5% --json")["optimal"] is False
steps = run(f"tradeoff {FEEDER} --plot t.svg --json")
has(steps, "format steps")
has(steps["steps"][0], "start end sites costs")

Path("apart.txt").write_text("a b 2\nc d 4\n")
each = run("center apart.txt --no-header --separator space --component each --json")
assert [(piece["component"], piece["objective"]) for piece in each] == [("a", 1), ("c", 2)]
for words in (
    "book.xlsx --nodes book.xlsx --sheet E --node-sheet N",
    "map.gpkg --nodes map.gpkg --layer L --node-layer P --snap 0.5",
):
    found = run(f"inspect {words} --json")
    has(found, "vertices edges total_length total_demand components is_tree columns notices")
    has(found["columns"], "source target length id demand x y")
    assert (found["total_length"], found["total_demand"], found["is_tree"]) == (8, 4, True)
