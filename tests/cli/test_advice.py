"""Advice works: every option that an error or a notice offers is followed here, and must help."""

import ast
import json
import re
import shlex
import shutil
import sys
from itertools import pairwise
from pathlib import Path

import pytest
from support import ROOT

from netcenter._base import wording


def lines(*features, crs="EPSG:32632"):
    """GeoJSON from pairs of coordinates and properties."""
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {
                "type": "LineString" if isinstance(xy[0], list) else "Point",
                "coordinates": xy,
            },
        }
        for xy, properties in features
    ]
    named = {"type": "name", "properties": {"name": crs}}
    return json.dumps({"type": "FeatureCollection", "crs": named, "features": features})


WEST, EAST = [[0, 0], [500, 0]], [[500, 0], [900, 0]]
CHAIN = [([[100 * i, 0], [100 * i + 100, 0]], {"from": i, "to": i + 1}) for i in range(9)]
NET = {
    "bus": [["in_service"], [True], [True]],
    "line": [["from_bus", "to_bus", "length_km"], [0, 1, 2]],
    "trafo": [[]],
    "load": [["bus", "p_mw", "scaling"], [0, 1, 1], [1, 1, 3]],
}

FILES = {
    "ab.csv": "from,to,length\na,b,1\nb,c,2\n",
    "corner.csv": ",S,T\na,1,2\nb,3,4\n",
    "numbers.csv": "code,S,T\n10,1,2\n20,3,4\n",
    "idle.csv": "from,to,length,active\na,b,1,yes\nb,c,2,no\n",
    "marks.csv": "from;to;length;size\na;b;1,234;2,5\nb;c;2;1\n",
    "mark.csv": "from;to;length\na;b;1,234\n",
    "words.csv": "here,there\na,b\nb,c\n",
    "latin.csv": "from,to,length\na,bè,1\n".encode("cp1252"),
    "pairs.csv": "from,to,u,v,length\na,b,x,y,1\n",
    "hops.csv": "from,to\na,b\n",
    "places.csv": "node,x,y\na,0,0\nb,300,400\n",
    "degrees.csv": "name,x,y\na,10.1,50.1\nb,10.2,50.2\n",
    "far.csv": "name,x,y\na,9.001,0.0001\n",
    "heights.csv": "node,height\na,5\nb,1\n",
    "points.csv": "name,x,y,beds\na,0,0,5\nb,300,400,1\n",
    "customers.csv": "from,to,length,customers\na,b,1,4\nb,c,1,0\n",
    "marked.csv": "node,demand,existing\na,1,yes\nc,1,no\n",
    "arrows.csv": "from,to,length,oneway\na,b,1,yes\nb,a,5,yes\n",
    "times.csv": "from,to,length,time\na,b,1,7\nb,c,2,1\n",
    "blank.csv": "from,to,length\na,b,1\nb,c,5\n,c,2\n",
    "untitled.csv": "Ort,2020,2030\na,1,2\nb,3,4\n",
    "flat.csv": 'id,wkt\n1,"LINESTRING (0 0, 1 1)"\n',
    "fine.csv": 'id,wkt\n1,"LINESTRING (0 0, 1.5 1)"\n',
    "moved.csv": "node,x,y,demand\n0,700,0,1\n1,900,0,1\n",
    "homes.csv": "name,x,y\na,0,1\nb,450,99\n",
    "reaches.csv": "from_id,to_id,length\n1,0,1\n2,0,1\n",
    "regions.csv": "client,NE,MW\na,1,2\nb,3,4\n",
    "ticked.csv": "from,to,length,active\na,b,1,x\nb,c,2,\n",
    "miles.csv": "from,to,miles,speed\na,b,1,30\n",
    "times.tntp": "<NUMBER OF LINKS> 1\n1 2 900 6000 2 0.15 4 3000 0 1 ;\n",
    "lost.csv": "name,lat,lon\na,52,5\nb,52.1,5\nc,0,0\n",
    "stretched.geojson": lines(([[0, 8e6], [900, 8e6]], {"length": 900}), crs="EPSG:3857"),
    "huge.csv": "site,client,cost\nA,x,1\nA,y,1e9\nB,x,1e9\nB,y,3\n",
    "unrouted.csv": "site,client,cost\nA,x,1\nA,y,2\nB,x,0\nB,y,0\n",
    "router.json": '{"durations": [[1, 2]]}',
    "matrix.json": "[[1, 2]]",
    "every_pair.csv": "from,to,time\nA,x,1\nA,y,\nA,z,2\nB,x,3\nB,y,4\nB,z,5\n",
    "high_street.csv": "from,to,length,street\na,b,1,High Street\n",
    "transport.csv": "site,A,B\nS,1,9\nT,6,2\nDemand,10,200\n",
    "pmed.txt": "3 2 1\n1 2 5\n2 3 4\n",
    "arcs.gr": "p sp 2 2\na 1 2 1\na 2 1 5\n",
    "dry.inp": "[JUNCTIONS]\na 0\nc 0\n[PIPES]\np a c 1 1 1\n",
    "daily.inp": "[JUNCTIONS]\na 0 1 p\nc 0 1\n[PIPES]\np a c 1 1 1\n[PATTERNS]\np 2 4\n",
    "sewer.inp": "[JUNCTIONS]\na\n[OUTFALLS]\nb\n[CONDUITS]\nc a b 5\n"
    "[SUBCATCHMENTS]\ns g a 2\n[DWF]\nb FLOW 1\n",
    "net.json": json.dumps(
        {
            name: {"columns": top, "index": list(range(len(rows))), "data": rows}
            for name, (top, *rows) in NET.items()
        }
    ),
    "paths.osm": '<osm version="0.6"><node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="1"/>'
    '<node id="3" lat="0" lon="2"/>'
    '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>'
    '<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="path"/></way></osm>',
    "towns.tsp": "DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 300 400\n",
    "chain.geojson": lines(*CHAIN),
    "stray.geojson": lines(*CHAIN, ([[900, 0], [990, 0]], {"from": 0, "to": 10})),
    "years.geojson": lines(
        (WEST, {"start": 1990, "end": 2000}), (EAST, {"start": 1990, "end": 2000})
    ),
    "odd.geojson": lines((WEST, {"length": 1}), (EAST, {"length": 9})),
    "partly.geojson": lines((WEST, {"length": 500}), (EAST, {"length": None})),
    "planned.csv": "node,existing\na,Y\nb,N\nc,TBD\n",
    "timed.geojson": lines((WEST, {"minutes": 1}), (EAST, {"minutes": 9})),
    "both_ways.csv": "from,to,FT_MINUTES,TF_MINUTES\na,b,1,2\n",
    "deep.geojson": lines((WEST, {"tunnel": "yes"}), (EAST, {"tunnel": "no"})),
    "one.csv": "node,demand\na,1\n",
    "lots.txt": "(0 0)\n(900 0)\n",
    "hill.geojson": lines(([[0, 0, 0], [30, 0, 40]], {"slope": 50})),
    "island.geojson": lines((WEST, {}), ([[440, 100], [460, 100]], {})),
    "large.geojson": lines((WEST, {"length": 500}), crs="EPSG:4326"),
    "ring.geojson": lines(([*WEST, [500, 100], [250, 100], [250, 0]], {}), (EAST, {})),
    "gap.geojson": lines((WEST, {}), ([[500.5, 0], [900, 0]], {})),
    "cross.geojson": lines((WEST, {}), ([[500, 0], [500, 99], [250, 99], [250, -99]], {})),
    "utm.geojson": lines(([[500_000, 0], [500_900, 0]], {})),
    "dots.geojson": lines(([0, 0], {}), ([300, 400], {})),
}

ADVICE = [
    # A command, the words that begin the advice, and any value that it leaves to the user.
    ("inspect pandas_matrix.csv --costs", "only counts the columns"),
    ("inspect corner.csv", "looks like a matrix"),
    ("inspect numbers.csv --costs", "cannot tell whether"),
    ("inspect depots_matrix.csv", "If it is a table"),
    ("inspect half_table.csv", "looks like a table"),
    ("center r5_times.csv --costs", "To swap them"),
    ("inspect idle.csv", "To keep them"),
    ("inspect pipes.csv", "To keep only some"),
    ("inspect blank.csv", "leave such rows out"),
    ("inspect marks.csv", "To change that", "."),
    ("inspect mark.csv", "thousands mark", ","),
    ("inspect words.csv --unit-lengths --source 1 --target 2", "is a header"),
    ("center latin.csv --existing a", "If labels look wrong", "cp1250"),
    ("inspect pairs.csv", "To change that"),
    ("inspect hops.csv", "clearly a length"),
    ("inspect hops.csv --nodes places.csv", "clearly a length"),
    ("inspect places.csv", "straight travel"),
    ("inspect dots.geojson", "For straight travel"),
    ("inspect towns.tsp", "holds points"),
    ("center degrees.csv --straight-line", "are degrees"),
    ("inspect flat.csv", "are degrees"),
    ("inspect fine.csv", "may be degrees"),
    ("inspect ab.csv --nodes heights.csv", "with --demand, or"),
    ("inspect ab.csv --nodes untitled.csv --demand 2", "If its first row"),
    ("inspect points.csv --straight-line", "To use one of", "beds"),
    ("inspect customers.csv", "To use it"),
    ("center ab.csv --nodes marked.csv", "To use them"),
    ("inspect arrows.csv", "To honour it"),
    ("inspect arcs.gr", "To honour it"),
    ("inspect times.csv", "To go by"),
    ("inspect pmed.txt", "is an edge"),
    ("inspect dry.inp", "To give some", "marked.csv"),
    ("inspect daily.inp", "To go by those"),
    ("inspect sewer.inp", "To go by sewage"),
    ("inspect net.json", "To apply that"),
    ("inspect paths.osm", "For others"),
    ("inspect town.gpkg", "To take demand"),
    ("inspect stray.geojson", "To join by location"),
    ("inspect years.geojson", "To go by those"),
    ("inspect chain.geojson --nodes moved.csv", "To go by name"),
    ("inspect odd.geojson", "To measure them"),
    ("inspect partly.geojson", "To measure the lines"),
    ("center ab.csv --existing planned.csv", "To choose by it"),
    ("inspect speed_roads.geojson", "did not use the speeds"),
    ("inspect timed.geojson", "did not use the times"),
    ("inspect both_ways.csv --length FT_MINUTES", "for the reverse direction"),
    ("inspect paths_roads.geojson", "For vehicles"),
    ("inspect ab.csv --speed 50", "no known unit"),
    ("cover km.csv --within 8min", "is a time", "50"),
    ("center line.geojson --nodes far_home.geojson", "To set such points aside", "100"),
    ("center deep.geojson", "only real sites", "lots.txt"),
    ("cover ab.csv --within 1 --failure 10%", "sure to reach", "50%"),
    ("median ab.csv --nodes one.csv -p 2 --failure 10%", "keep them apart"),
    ("max-cover ab.csv --nodes one.csv -p 2 --within 9 --failure 10%", "keep them apart"),
    ("evaluate ab.csv --site a --by coverage", "needs a distance", "2"),
    ("inspect reaches.csv", "If it is one"),
    ("inspect regions.csv --costs", "If it is the demand"),
    ("inspect ticked.csv", "If a blank means no"),
    ("inspect miles.csv --speed auto", "For mph"),
    ("inspect times.tntp --speed auto", "If it is in hours"),
    ("inspect lost.csv --straight-line", "To leave such rows out"),
    ("inspect stretched.geojson", "To go by it"),
    ("inspect stretched.geojson --length length", "To measure the lines"),
    ("inspect huge.csv --costs", "To leave those rows out"),
    ("inspect unrouted.csv --costs", "To leave such sites out"),
    ("inspect router.json", "a router's table"),
    ("inspect matrix.json", "looks like a matrix"),
    ("inspect every_pair.csv", "holds every pair"),
    ("inspect high_street.csv", "To go by people", "one.csv"),
    ("inspect transport.csv --costs", "If it is not a place"),
    ("inspect hill.geojson", "To count slopes", "slope"),
    ("inspect island.geojson --nodes homes.csv", "To limit that", "50"),
    ("inspect large.geojson", "Name it with", "EPSG:32632"),
    ("inspect utm.geojson --nodes far.csv", "seem to be longitude"),
    ("inspect ring.geojson", "only at their ends"),
    ("inspect gap.geojson", "To close gaps"),
    ("center gap.geojson", "narrowest gap"),
    ("inspect cross.geojson", "To join them"),
    (f"center {ROOT / 'examples' / 'valley.inp'}", "distance alone"),
    ("backup ab.csv --failure 50%", "keep them apart", "1"),
]

OFFER = r"""--[a-z-]+(?: (?:"[^"]*"|(?!(?:and|or|to|if|for|closes)\b)[\w.,:=/+-]*\w))?"""


@pytest.fixture
def follow(cli, file, tmp_path, monkeypatch):
    """Runs a command, and then again with the options that its advice offers."""
    shutil.copytree(ROOT / "tests" / "commands", tmp_path, dirs_exist_ok=True)
    for name, content in FILES.items():
        file(content, name)
    monkeypatch.chdir(tmp_path)

    def run(command, advice, *value):
        words = shlex.split(command)
        _, before, said = cli(*words)
        said = " ".join((said + before).split())
        assert advice in said
        offered = re.search(f"{OFFER}(?: and {OFFER})?", said.partition(advice)[2])[0]
        return before, cli(*words, *shlex.split(offered.replace(" and --", " --")), *value)

    return run


@pytest.mark.parametrize("case", ADVICE, ids=lambda case: f"{case[0][-40:]}: {case[1]}")
def test_advice_helps(case, follow):
    before, (code, after, said) = follow(*case)
    assert code == 0, said
    assert after != before
    assert case[1] not in " ".join((said + after).split())
    assert "no effect" not in said


def offers_in_the_source():
    """The file and text of each call of `offer`, and of each `option` that follows "add"."""
    for path in (ROOT / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "offer":
                yield path.name, ast.unparse(node)
            for text, value in pairwise(node.values if isinstance(node, ast.JoinedStr) else ()):
                follows_add = re.search("(?<!and )[Aa]dd $", str(getattr(text, "value", "")))
                if follows_add and ast.unparse(value).startswith("{option("):
                    yield path.name, ast.unparse(value.value)


def test_no_advice_goes_untried(follow, monkeypatch):
    given, as_flag = set(), wording._as_flag

    def spy(keyword, value):
        given.add((Path(sys._getframe(2).f_code.co_filename).name, keyword))
        return as_flag(keyword, value)

    monkeypatch.setattr(wording, "_as_flag", spy)
    for case in ADVICE:
        follow(*case)
    files = {name for name, _ in given}
    untried = [
        (name, call)
        for name, call in offers_in_the_source()
        if (
            (name, x[1]) not in given
            if (x := re.match(r"\w+\('(\w+)'", call))
            else name not in files
        )
    ]
    assert untried == []
