"""Set cover on samples, forced on small networks."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from support import close
from test_bounds import cut_off
from test_stages import instance

import netcenter as nc
from netcenter._solvers.search.cover import large

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")


@pytest.fixture
def sampled(monkeypatch):
    """Sends every cover through the samples, and keeps the working set from taking over."""
    for name, value in {"_MANY_SITES": 1, "LARGE": 0, "_MOST_FOR_ROWS": 0}.items():
        monkeypatch.setattr(f"netcenter._solvers.search.cover.bisection.{name}", value)
    monkeypatch.setattr(large, "FIRST_DEPTH", 1)
    monkeypatch.setattr(large, "_SLICES", 1)


def fewest_by_highs(reaches, needs):
    rule = LinearConstraint(reaches.T, lb=needs)
    return round(
        milp(np.ones(len(reaches)), constraints=rule, integrality=1, bounds=Bounds(0, 1)).fun
    )


@pytest.mark.parametrize("kind", ["graph", "one-way", "points"])
@pytest.mark.parametrize(("survive", "existing"), [(0, []), (0, [3, 8]), (1, [5])])
def test_a_cover_from_samples(kind, survive, existing, sampled, looks):
    network, distance, demand = instance(kind, 3, 60)
    within = {"graph": 8, "one-way": 11, "points": 5.5}[kind]
    reaches = distance[:, demand > 0] <= within
    needs = survive + 1 - reaches[existing].sum(axis=0)
    fewest = len(existing) + fewest_by_highs(np.delete(reaches, existing, axis=0), needs)

    def ask(**limit):
        return nc.cover(network, within, survive=survive, existing=existing, **limit)

    plans = list(cut_off(ask, looks, 6))
    assert plans[0].objective == fewest
    for plan in plans:
        assert (plan.lower_bound <= fewest, plan.expected_cost <= within) == (True, True)
        assert nc.verify(network, plan)
    assert plans[0].lower_bound >= fewest - 1


def test_the_bound_from_samples_holds_for_sites_along_edges(sampled):
    """No vertex reaches its neighbour, but the middle of an edge reaches both ends."""
    ring = nc.Network.from_edges([(v, (v + 1) % 12, 2) for v in range(12)])
    assert nc.cover(ring, 1, at="anywhere").lower_bound == 6


@pytest.mark.parametrize("at", ["vertices", "anywhere"])
def test_a_sample_of_sites_finds_covers_but_proves_nothing(at, monkeypatch):
    network = instance("graph", 4, 40)[0]
    known = nc.center(network, 4, at=at).objective
    monkeypatch.setattr("netcenter._solvers.search.cover.row_generation.SAMPLE", 10)
    monkeypatch.setattr("netcenter._solvers.search.cover.row_generation._SAMPLE_EACH", 1)
    plan = nc.center(network, 4, at=at)
    assert (plan.objective, plan.optimal, nc.verify(network, plan)) == (close(known), True, True)
