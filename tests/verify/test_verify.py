"""`verify` must reject what is wrong, each time with its reason."""

import random
from dataclasses import replace
from itertools import combinations

import families
import pytest
from support import EXAMPLE, build, contents, random_tree

import netcenter as nc
from netcenter._verify import graph_witness

TREE, EXACT = nc.read(*EXAMPLE), nc.read(*EXAMPLE, exact=True)
STREETS = nc.Network.from_arrays(*families.streets(5))
REQUESTS = {
    "tree": (TREE, 0.1, {}),
    "exact": (EXACT, (0.1, 0.2), {}),
    "tree center": (TREE, 0, {"p": 1}),
    "tree p-center": (TREE, 0, {"p": 4}),
    "tree, existing": (TREE, 0.1, {"existing": ["Mill"]}),
    "anywhere": (STREETS, 0.1, {}),
    "center": (STREETS, 0, {"p": 1}),
    "vertices": (STREETS, 0.1, {"at": "vertices"}),
    "three": (STREETS, 0.1, {"at": "vertices", "p": 3}),
    "set cover": (STREETS, 0, {"at": "vertices", "p": 4}),
}


@pytest.fixture(params=REQUESTS)
def solved(request):
    network, failure, options = REQUESTS[request.param]
    return network, nc.backup_center(network, failure, **options)


def rejects(network, plan, reason):
    with pytest.raises(nc.NetcenterError, match=reason):
        nc.verify(network, plan)


def test_a_moved_site(solved):
    network, plan = solved
    rejects(
        network,
        replace(
            plan,
            sites=(plan.sites[0],) * len(plan.sites)
            if len(plan.sites) > 1
            else (nc.Site(plan.witness[0]),),
        ),
        "its sites give",
    )


@pytest.mark.parametrize("name", ["objective", "expected_cost", "lower_bound"])
def test_a_changed_figure(solved, name):
    network, plan = solved
    rejects(
        network,
        replace(plan, **{name: getattr(plan, name) * 999_999 / 10**6}),
        name.replace("_", " "),
    )


def test_a_changed_scenario(solved):
    network, plan = solved
    first, *rest = plan.scenarios
    for change, reason in ({"cost": 1}, "cost is 1,"), ({"probability": 0.5}, "probability is 0.5"):
        rejects(network, replace(plan, scenarios=(replace(first, **change), *rest)), reason)
    rejects(network, replace(plan, scenarios=rest), "scenarios")


def test_a_weakened_witness(solved):
    """It is rejected just when the solver, given only what is left of it, does better."""
    network, plan = solved
    lengths, demand = contents(network)
    edges, options = (
        [(*ends, x) for ends, x in lengths.items()],
        {"p": len(plan.sites), "at": plan.at, "existing": plan.sites[: plan.existing]},
    )
    rejects(network, replace(plan, witness=()), "witness is too weak")
    for left in combinations(plan.witness, len(plan.witness) - 1):
        alone = nc.Network.from_edges(edges, {v: demand[v] for v in left})
        if nc.backup_center(alone, plan.failure, **options).objective < plan.objective * (1 - 1e-8):
            rejects(network, replace(plan, witness=left), "witness is too weak")
        else:
            assert nc.verify(network, replace(plan, witness=left))


def test_a_different_network():
    plan = nc.center(build([(0, 1, 8), (1, 2, 1)], [1, 1, 0]))
    rejects(build([(0, 1, 8), (1, 2, 2)], [1, 1, 0]), plan, "different network")
    rejects(
        nc.Network.from_edges([("a", "b", 8), ("b", "c", 1)], {"a": 1, "b": 1}),
        plan,
        "not a vertex",
    )


def test_a_site_where_none_is_allowed():
    rejects(TREE, replace(nc.backup_center(TREE, 0.1), at="vertices"), "not among those allowed")


def test_the_rounded_copy_of_an_exact_plan():
    rejects(EXACT, nc.center(EXACT).to_dict() | {"objective": 1.0}, "differs from its exact")


@pytest.mark.parametrize("seed", range(20))
def test_honest_figures_for_slightly_worse_sites_are_not_optimal(seed):
    rng = random.Random(seed)
    edges, demand = random_tree(rng, 9, lambda: rng.uniform(1, 9), lambda: rng.uniform(1, 9))
    network = build(edges + [(0, 8, 5)] * (seed % 2 and edges[-1][0] != 0), demand)
    best = nc.backup_center(network, (0.1, 0.2))
    nudged = [replace(site, offset=site.offset * 0.999) for site in best.sites]
    worse = nc.evaluate(network, nudged, best.failure)
    assert worse.objective > best.objective * (1 + 1e-8)
    rejects(
        network,
        replace(worse, optimal=True, lower_bound=worse.objective, witness=tuple(range(9))),
        "witness is too weak",
    )


def test_a_check_that_is_skipped_is_said(monkeypatch):
    monkeypatch.setattr(graph_witness, "MOST_WORK", 0)
    with pytest.warns(nc.NetcenterWarning, match="lower bound was not checked"):
        assert nc.verify(STREETS, nc.center(STREETS, 2))
