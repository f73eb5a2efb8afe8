"""What a model or a benchmark file holds and netcenter does not use is named."""

import json

import models
import pytest
from support import notices

import netcenter as nc

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

FEEDER = "new circuit.c\nnew line.l bus1=a bus2=b\nnew load.x bus1=b kw=5\n"
WATER = models.EPANET.removesuffix("[END]\n")


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("m.inp", WATER + "[EMITTERS]\nJ1 2", "1 row of [EMITTERS]"),
        ("m.inp", WATER + "[LEAKAGE]\nP1 2 0", "[LEAKAGE]"),
        ("m.inp", WATER + "[MORE]\nJ1 2", "section [MORE]"),
        ("m.inp", models.SWMM + "[RDII]\nM1 unit 5", "[RDII]"),
        ("m.inp", models.SWMM + "[GROUNDWATER]\nyard a M1 1", "[GROUNDWATER]"),
        ("m.inp", models.SWMM.replace("field G M2", "field G field"), "'field' drains to no node"),
        ("m.dss", FEEDER + "set loadmult=2", "LoadMult of 2"),
        ("m.dss", FEEDER + "~ daily=shape", "LoadShape"),
        ("m.dss", FEEDER + "new IndMach012.m bus1=b kw=9", "1 indmach012"),
        ("m.dss", FEEDER + "new fault.f bus1=a bus2=c", "1 fault"),
        ("m.dss", FEEDER + "new load.y like=x bus1=a\n~ kw=1", "edits 'load.x'"),
        ("m.dss", FEEDER + "new line.s bus1=b bus2=c switch=y length=5", "a switch counts 0"),
        ("m.dss", FEEDER + "estimate", "did not carry out"),
        ("m.gr", models.DIMACS.removesuffix("a 2 3 4\n"), "announces 3 arcs"),
        ("m.tntp", models.TNTP.replace("<END", "<NUMBER OF LINKS> 3\n<END"), "announces 3 links"),
        ("m.txt", "4 5 1\n1 2 3\n2 3 1\n", "announces 5 edges"),
    ],
    ids=lambda value: value[-20:],
)
def test_named(name, text, said, file):
    assert said in notices(lambda: nc.read(file(text, name)))


def test_nothing_is_said_of_a_demand_that_another_file_replaces(file):
    path, nodes = file(WATER + "[EMITTERS]\nJ1 2", "m.inp"), file("node,demand\nJ1,1\n")
    assert "EMITTERS" not in notices(lambda: nc.read(path, nodes))


def test_verify_offers_the_base_demand_for_a_plan_that_was_made_with_it(cli, file):
    path = file(WATER + "[PATTERNS]\n1 1 5", "m.inp")
    plan = file(json.dumps(nc.center(nc.read(path, demand="base")).to_dict()), "plan.json")
    code, _, error = cli("verify", path, "--plan", plan)
    assert (code, "read with --demand base" in error) == (1, True)
    assert cli("verify", path, "--plan", plan, "--demand", "base")[0] == 0


def test_scripts_that_include_one_another_many_times_are_refused_early(file, monkeypatch):
    from netcenter._read.formats import dss_script

    paths = [file(f"redirect f{i + 1}.dss\n" * 2, f"f{i}.dss") for i in range(40)]
    file("! the end", "f40.dss")
    loads, load = [], dss_script.load
    monkeypatch.setattr(dss_script, "load", lambda *a, **k: loads.append(a) or load(*a, **k))
    with pytest.raises(nc.InputError, match="many times over"):
        nc.read(paths[0])
    assert len(loads) < 1000
