"""More than two facilities, existing ones, and the planner's other questions."""

import csv
import warnings
from collections import defaultdict
from functools import partial
from unittest.mock import patch

import families
import graphs
import numpy as np
import orlib
from measure import SHARED, best_of, gap, outcome, real_networks, table, timed

import netcenter as nc
from netcenter._solvers.ties import moves


def warm_up():
    nc.center(nc.Network.from_arrays(*families.streets(250)), 3, at="vertices", time_limit=2)
    nc.center(nc.Network.from_arrays(*families.streets(30)), 20, at="vertices", time_limit=2)


def real(folder):
    with warnings.catch_warnings(action="ignore"):
        return nc.read(folder / "edges.csv", folder / "nodes.csv")


def set_cover():
    warm_up()
    ours, plain, anywhere, surviving = {}, {}, [], []
    for name, radius in orlib.published().items():
        arrays, p = orlib.load(name)
        network = nc.Network.from_arrays(*arrays)
        ours[name], plan = timed(nc.center, network, p, at="vertices")
        assert (plan.objective, plan.optimal) == (radius, True), name
        if int(name.removeprefix("pmed")) <= 10:
            plain[name], found = timed(orlib.plain_bisection, arrays, p)
            assert found == radius, name
            took, plan = timed(nc.center, network, p)
            assert plan.optimal
            anywhere.append(took / ours[name])
            (took, plan), (theirs, found) = (
                timed(nc.center, network, p, survive=1),
                timed(orlib.plain_bisection, arrays, p, 1),
            )
            assert (plan.objective, plan.optimal) == (found, True), name
            surviving.append((took, theirs))
    total, ratios = sum(ours.values()), [theirs / took for took, theirs in surviving]
    own, baseline = np.sum(surviving, axis=0)
    return (
        f"- All {len(ours)} published radii are proven in {total:.1f} s. On pmed1 to pmed10, the "
        f"baseline takes {sum(plain.values()) / sum(map(ours.get, plain)):.0f} times as long.\n"
        f"- On those ten, a proof for sites anywhere takes {min(anywhere):.0f} to "
        f"{max(anywhere):.0f} times as long as at vertices.\n"
        f"- With `survive=1` on those ten, the baseline takes {baseline / own:.0f} times as long "
        f"in all, and {min(ratios):.1f} to {max(ratios):.0f} times on each."
    )


def tsplib():
    warm_up()
    results = defaultdict(list)
    with (SHARED / "tsplib" / "radii.csv").open() as file, warnings.catch_warnings(action="ignore"):
        for row in csv.DictReader(file):
            network = nc.read(SHARED / "tsplib" / f"{row['instance']}.tsp", straight_line=True)
            took, plan = timed(nc.center, network, int(row["p"]), time_limit=10)
            results[row["instance"]].append(
                (round(plan.objective, 2) / float(row["radius"]) - 1, plan, took)
            )
    rows = [
        (
            name,
            f"{sum(excess <= 0 for excess, *_ in each)} of {len(each)}",
            f"{max(0, *(excess for excess, *_ in each)):.1%}",
            sum(plan.optimal for _, plan, _ in each),
            gap(
                min(
                    (plan for _, plan, _ in each),
                    key=lambda plan: plan.lower_bound / plan.objective,
                )
            ),
            f"{max(took for *_, took in each):.1f} s",
        )
        for name, each in results.items()
    ]
    return table(
        [
            "Points",
            "Published radius reached",
            "Most above it",
            "Proven",
            "Widest gap",
            "Longest run",
        ],
        rows,
    )


def p_center_of_streets():
    warm_up()
    network, rng = nc.Network.from_arrays(*families.streets(100)), np.random.default_rng(0)
    ten, twenty = (outcome(nc.center, network, p, at="vertices", time_limit=30) for p in (10, 20))
    larger = nc.Network.from_arrays(*families.streets(140))
    existing = [rng.choice(140**2, count, replace=False).tolist() for count in (30, 1000)]
    few, many = best_of(5, *(partial(nc.center, larger, len(x) + 1, existing=x) for x in existing))
    return (
        f"- `streets(100)` at vertices: p = 10, {ten}; p = 20, {twenty}.\n"
        f"- On `streets(140)`, one new site beside 1,000 existing takes {many / few:.1f} times as "
        "long as beside 30."
    )


def limits():
    warm_up()
    network = nc.Network.from_arrays(*families.streets(300))
    runs = {x: timed(nc.cover, network, x, time_limit=2) for x in (1000, 3000, 8000, 15_000)}
    rows = [
        (f"{x:,}", f"{t:.1f} s", f"{p.objective:,.0f}", f"{p.lower_bound:,.0f}")
        for x, (t, p) in runs.items()
    ]
    return table(["Within", "Time", "Facilities", "Bound"], rows)


def ties():
    """The time of the moves, by wrapping the function that makes them."""
    warm_up()
    runs, break_ties = [], moves.with_ties_broken

    def watched(problem, before, **keywords):
        took, after = timed(break_ties, problem, before, **keywords)
        demand = keywords.get("demand", problem.space.demand)
        old, new = (problem.space.distances(each.sites) @ demand for each in (before, after))
        runs.append([took, 1 - new / old])
        return after

    networks = [nc.Network.from_arrays(*families.streets(70, seed)) for seed in range(3)]
    networks += [real(SHARED / "networks" / name) for name in ("osm_bejaia", "water_ky4")]
    with patch.object(moves, "with_ties_broken", watched):
        for network in networks:
            reach = network.distances(network.vertices()["vertex"][0]).max() / 7
            for ask in partial(nc.center, p=10, at="vertices"), partial(nc.cover, within=reach):
                whole = timed(ask, network, time_limit=5)[0]
                runs[-1].append(whole - runs[-1][0])
    took, gain, search = np.array(runs).T
    added = (took / search)[search > 1]
    return (
        f"In {len(runs)} runs of `center` and `cover` on networks of up to 4,900 vertices, the "
        "moves "
        f"shorten the average by {gain.min():.1%} to {gain.max():.1%}, and take at most "
        f"{took.max():.2f} s. To the {len(added)} searches of over a second, they add "
        f"{np.median(added):.0%} at the median and {added.max():.0%} at worst."
    )


def questions():
    warm_up()
    found = defaultdict(list)
    for folder in real_networks():
        network = real(folder)
        labels = network.vertices()["vertex"]
        diameter = max(network.distances(label).max() for label in labels)
        backup = partial(nc.backup_center, network, 0.05, time_limit=30)
        asked = {
            "Backup, p = 3, anywhere": partial(backup, p=3),
            "Backup, p = 4, at vertices": partial(backup, p=4, at="vertices"),
            "Backup, `apart` half the diameter": partial(backup, apart=diameter / 2),
            "`survive=1`, p = 20 or every vertex": partial(
                nc.center, network, min(20, len(labels)), survive=1, time_limit=30
            ),
            "`cover` within a tenth of the diameter": partial(
                nc.cover, network, diameter / 10, time_limit=30
            ),
        }
        for question, ask in asked.items():
            found[question].append((*timed(ask), folder.name))
    rows = []
    for question, each in found.items():
        took, plan, name = max(each, key=lambda run: run[0])
        slowest = f"{took:.2f} s" if plan.optimal else f"gap {gap(plan)} after {took:.0f} s"
        rows.append(
            (
                question,
                f"{sum(plan.optimal for _, plan, _ in each)} of {len(each)}",
                f"{slowest} ({name})",
            )
        )
    return table(["Question", "Proven", "Slowest"], rows)


def many_failing():
    warm_up()
    network = real(SHARED / "networks" / "osm_bejaia")
    existing = network.vertices()["vertex"].sample(19, seed=0).to_list()
    backup = partial(nc.backup_center, network, 0.05)
    took, eight = timed(backup, p=8, at="vertices", time_limit=10)
    plain = nc.evaluate(network, nc.center(network, 8, at="vertices").sites, 0.05)
    six = partial(nc.backup_center, graphs.road("andorra.osm.pbf"), 0.1, p=6, time_limit=30)
    return (
        "- 12 existing and 2 new, anywhere: "
        f"{outcome(backup, p=14, existing=existing[:12], time_limit=120)}.\n"
        "- 19 existing and 1 new, anywhere: "
        f"{outcome(backup, p=20, existing=existing, time_limit=120)}.\n"
        f"- 8 new at vertices, with a limit of 10 s: gap {gap(eight)} after {took:.1f} s, at "
        f"{eight.objective / plain.objective:.3f} times the cost of the plain 8-center.\n"
        f"- On Andorra, 6 new at 10%: at vertices, {outcome(six, at='vertices')}; anywhere, "
        f"{outcome(six)}."
    )
