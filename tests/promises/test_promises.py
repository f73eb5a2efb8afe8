"""What was released keeps working, and what it saved opens whole."""

import json
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import netcenter as nc

HERE = Path(__file__).parent
SAVED = HERE / "saved"


def test_a_program_for_the_first_release(tmp_path):
    for name in "lines.csv", "loads.csv":
        shutil.copy(SAVED / name, tmp_path)
    words = [sys.executable, HERE / "release_0_1.py"]
    result = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("name", ["format-1", "format-1-exact", "format-1-restricted"])
def test_saved_plans_open_whole(name):
    saved = json.loads((SAVED / f"{name}.json").read_text())
    assert nc.Plan.from_dict(saved).to_dict() == saved
    assert nc.verify(
        nc.read(SAVED / "lines.csv", SAVED / "loads.csv", exact="exact" in saved), saved
    )


@pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")
@pytest.mark.parametrize("name", ["survive", "apart", "cover", "crowded", "served", "directed"])
def test_plans_of_format_2_open_whole(name):
    saved = json.loads((SAVED / f"format-2-{name}.json").read_text())
    assert (saved["format"], nc.Plan.from_dict(saved).to_dict()) == (2, saved)
    kind = {"serve_edges": name == "served", "directed": name == "directed"}
    assert nc.verify(nc.read(SAVED / "lines.csv", SAVED / "loads.csv", **kind), saved)


def holds_all_of(plan, saved):
    """The `figures` are summed again, and their last digit depends on the processor."""

    def same(now, then):
        if isinstance(then, dict):
            return all(same(now[key], value) for key, value in then.items())
        if isinstance(then, list):
            return len(now) == len(then) and all(map(same, now, then))
        return now == pytest.approx(then, rel=1e-14, abs=0)

    now = plan.to_dict()
    return all(same(now[key], x) if key == "figures" else now[key] == x for key, x in saved.items())


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.pickle")), ids=lambda path: path.name)
def test_pickles_open_whole(path):
    """Each sample holds networks and plans, with what they gave when they were saved."""
    sample = pickle.loads(path.read_bytes())
    for name in sample.keys() - {"steps", "opened", "questions"}:
        network, plan, saved, assignment = sample[name].values()
        assert holds_all_of(plan, saved)
        assert [row[:8] for row in plan.assignment().rows()] == [row[:8] for row in assignment]
        assert nc.verify(network, plan)
        again = nc.evaluate(network, plan.sites, plan.failure)
        assert again.objective == pytest.approx(plan.objective, rel=1e-12)
        assert [(s.x, s.y) for s in again.sites] == [pytest.approx((s.x, s.y)) for s in plan.sites]
    assert sample["steps"] == nc.tradeoff(sample["file"]["network"])
    assert sample["opened"] == sample["file"]["plan"]


def test_a_pickle_names_nothing_private():
    network = nc.read(SAVED / "lines.csv", SAVED / "loads.csv")
    data = pickle.dumps([network, nc.backup_center(network, 0.1), nc.tradeoff(network), nc.center])
    assert re.findall(rb"netcenter\.|polars|scipy", data) == []


def test_a_pickle_from_a_later_release_is_refused():
    with pytest.raises(nc.InputError, match="Upgrade"):
        nc.Network.__new__(nc.Network).__setstate__({"format": 99})


@pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")
@pytest.mark.parametrize("name", ["median", "max-cover", "cover-share", "distinct"])
def test_plans_of_format_3_open_whole(name):
    saved = json.loads((SAVED / f"format-3-{name}.json").read_text())
    assert (saved["format"], nc.Plan.from_dict(saved).to_dict()) == (3, saved)
    assert nc.verify(nc.read(SAVED / "lines.csv", SAVED / "loads.csv"), saved)


@pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")
def test_a_pickle_keeps_streets_notices_and_the_question():
    for plan, saved in pickle.loads((SAVED / "pickle-3.pickle").read_bytes())["questions"]:
        assert holds_all_of(plan, saved)
        assert plan.average_distance == pytest.approx(saved["figures"]["average_distance"])
