"""Average distance and coverage, against published values, spopt and HiGHS."""

import csv
import math
import multiprocessing
import os
import signal
import warnings

import numpy as np
import orlib
from measure import SHARED, gap, in_new_process, matrix, outcome, resident, table, timed
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

import netcenter as nc

CAP = 30


def warm_up():
    network = nc.Network.from_points(np.random.default_rng(0).random((1500, 2)))
    nc.median(network, 5, failure=0.1, time_limit=1)
    nc.max_cover(network, 40, 0.08, time_limit=2)


def rows_of(name):
    with (SHARED / name).open() as file:
        return list(csv.DictReader(file))


def medians():
    warm_up()
    proofs, failing = {}, []
    for row in rows_of("orlib/medians.csv"):
        arrays, p = orlib.load(row["instance"])
        network = nc.Network.from_arrays(*arrays)
        proofs[row["instance"]], plan = timed(nc.median, network, p)
        assert (plan.objective, plan.optimal) == (int(row["total"]), True), row
        failing.append(nc.median(network, p, failure=0.1, time_limit=10))
    slowest = max(proofs, key=proofs.get)
    widest = min(failing, key=lambda plan: plan.lower_bound / plan.objective)
    return (
        f"- All {len(proofs)} published totals are proven in {sum(proofs.values()):.0f} s. The "
        f"slowest is {slowest}, with {proofs[slowest]:.1f} s.\n"
        f"- With 10% failure and 10 s each, {sum(plan.optimal for plan in failing)} are proven, "
        f"and the widest gap is {gap(widest, 2)}."
    )


def _by_spopt(arrays, p, results):
    import pulp
    from spopt.locate import PMedian

    def solve():
        model = PMedian.from_cost_matrix(dijkstra(matrix(*arrays), directed=False), arrays[3], p)
        model.problem.solve(pulp.PULP_CBC_CMD(msg=False))
        return model.problem.objective.value()

    os.setpgrp()  # So that CBC can be stopped with it.
    results.put(timed(solve))


def spopt_medians():
    warm_up()
    context, rows = multiprocessing.get_context("spawn"), []
    for name in (f"pmed{number}" for number in range(1, 11)):
        arrays, p = orlib.load(name)
        results = context.Queue()
        peer = context.Process(target=_by_spopt, args=(arrays, p, results))
        peer.start()
        peer.join(CAP)
        if peer.is_alive():
            os.killpg(peer.pid, signal.SIGKILL)
            continue
        theirs, total = results.get()
        ours, plan = timed(nc.median, nc.Network.from_arrays(*arrays), p)
        assert math.isclose(plan.objective, total), name
        rows.append((ours, theirs))
    ours, theirs = np.array(rows).T
    return (
        f"spopt's `PMedian` with CBC ran on pmed1 to pmed10, with "
        f"{CAP} s each. On the {len(rows)} that it finished, it takes "
        f"{theirs.sum() / ours.sum():.0f} "
        f"times as long in all, and {min(theirs / ours):.0f} to {max(theirs / ours):.0f} on each."
    )


def _summary(name, results):
    plans, bounds, proofs = zip(*results, strict=True)
    return name, f"{sum(proofs)} of {len(proofs)}", f"{max(plans):.3%}", f"{max(bounds):.3%}"


def tsplib_medians():
    warm_up()
    rows, published = [], rows_of("tsplib/medians.csv")
    for name in dict.fromkeys(row["instance"] for row in published):
        with warnings.catch_warnings(action="ignore"):
            points = nc.read(SHARED / "tsplib" / f"{name}.tsp", straight_line=True).vertices()
        xy = points.select("x", "y").to_numpy()
        network, results = nc.Network.from_costs(np.floor(cdist(xy, xy))), []
        for row in (row for row in published if row["instance"] == name):
            plan, best = nc.median(network, int(row["p"]), time_limit=30), int(row["total"])
            assert plan.lower_bound <= best <= plan.objective, row
            results.append((plan.objective / best - 1, 1 - plan.lower_bound / best, plan.optimal))
        rows.append(_summary(name, results))
    return table(["Points", "Proven", "Plan: most above", "Bound: most below"], rows)


def _textbook_coverage(is_near, people, p, seconds):
    """Church and ReVelle's model: a variable for each site, and one for each client."""
    n = len(people)
    is_site = np.repeat([1.0, 0.0], n)
    rules = [
        LinearConstraint(hstack([csr_array(is_near, dtype=float), -eye_array(n)]), lb=0),
        LinearConstraint(is_site, ub=p),
    ]
    found = milp(
        np.append(np.zeros(n), -people),
        constraints=rules,
        integrality=is_site,
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return 0 if found.x is None else people[is_near[:, found.x[:n] > 0.5].any(axis=1)].sum()


def populations():
    warm_up()
    rows, published = [], rows_of("populations/covered.csv")
    for name, count in ("manhattan", "100"), ("bronx", "70"):
        data = np.genfromtxt(SHARED / "populations" / f"{name}.csv", delimiter=",", names=True)
        lat, lon, people = np.radians(data["lat"]), np.radians(data["lon"]), data["population"]
        across = np.cos(lat)[:, None] * np.cos(lat) * np.sin((lon[:, None] - lon) / 2) ** 2
        metres = 2 * 6_378_100 * np.arcsin(np.sqrt(np.sin((lat[:, None] - lat) / 2) ** 2 + across))
        network = nc.Network.from_costs(metres, people)
        for row in (row for row in published if (row["instance"], row["p"]) == (name, count)):
            p, within, best = int(row["p"]), float(row["within"]), int(row["covered"])
            plan = nc.max_cover(network, p, within, time_limit=60)
            reached = (
                people.sum() - plan.objective,
                people.sum() - plan.lower_bound,
                _textbook_coverage(metres <= within, people, p, 60),
            )
            rows.append((name, p, *(f"{each / best - 1:+.3%}" for each in reached)))
    return table(["Borough", "p", "Plan", "Bound", "HiGHS's plan"], rows)


def city():
    warm_up()
    folder = SHARED / "studies" / "porto_alegre"
    with warnings.catch_warnings(action="ignore"):
        network = nc.read(
            folder / "poa_osm.pbf", folder / "poa_hexgrid.csv", directed=True, speed="auto"
        )
        asked = {"p": 10, "failure": 0.2, "time_limit": 60}
        median, plan = (
            outcome(nc.median, network, **asked),
            nc.max_cover(network, within=8, **asked),
        )
        total = network.vertices()["demand"].sum()
        return (
            f"Porto Alegre in minutes and with its one-way streets, for p = 10 at 20%: `median`, "
            f"{median}. After 60 s, `max_cover` reaches {1 - plan.objective / total:.2%} within 8 "
            f"minutes, with a bound of {1 - plan.lower_bound / total:.2%}: a gap of {gap(plan)} in "
            "the demand that is missed."
        )


def _many_clients(seed):
    warm_up()
    rng = np.random.default_rng(seed)
    network = nc.Network.from_points(rng.random((100_000, 2)), rng.integers(1, 100, 100_000))
    said = outcome(nc.median, network, 20, at=list(range(1000)), time_limit=60)
    return seed, said, f"{resident('VmHWM') / 1e9:.2f} GB"


def many_clients():
    rows = [in_new_process(_many_clients, seed) for seed in range(2)]
    return table(["Seed", "Outcome", "Peak memory of the process"], rows)
