"""spopt and NetworkX, on the problems that they share with netcenter."""

import math
import multiprocessing
import os
import signal
import time
from functools import partial

import facilities
import families
import networkx
import numpy as np
import orlib
from measure import SHARED, best_of, matrix, table, timed
from scipy.sparse.csgraph import dijkstra

import netcenter as nc
from netcenter._api.network import network_record

CAP = 60


def by_spopt(arrays, p):
    """The radius and the seconds, distances included; None for a radius that it did not prove."""
    import pulp
    from spopt.locate import PCenter

    start, demand = time.perf_counter(), arrays[3]
    costs = (dijkstra(matrix(*arrays), directed=False) * demand[:, None])[demand > 0]
    model = PCenter.from_cost_matrix(costs, p_facilities=p)
    model.problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=CAP))
    proven = model.problem.sol_status == pulp.LpSolutionOptimal
    return model.problem.objective.value() if proven else None, time.perf_counter() - start


def by_netcenter(arrays, p):
    return nc.center(nc.Network.from_arrays(*arrays), p, at="vertices").objective


def spopt():
    folder = SHARED / "networks" / "power_ieee123"
    graph = network_record(nc.read(folder / "edges.csv", folder / "nodes.csv")).space
    jobs = {"power_ieee123": ((graph.source, graph.target, graph.length, graph.demand), 2)}
    rows = []
    for name, (arrays, p) in (
        jobs | {f"pmed{i}": orlib.load(f"pmed{i}") for i in range(1, 6)}
    ).items():
        (radius, theirs), (ours,) = (
            by_spopt(arrays, p),
            best_of(3, partial(by_netcenter, arrays, p)),
        )
        assert radius is None or math.isclose(radius, by_netcenter(arrays, p), rel_tol=1e-6)
        over = "over " * (radius is None)
        rows.append(
            (name, p, f"{ours:.3f} s", f"{over}{theirs:.1f} s", f"{over}{theirs / ours:,.0f}")
        )
    return table(["Network", "p", "netcenter", "spopt", "Ratio"], rows)


def _spopt_on_table(costs, p):
    import pulp
    from spopt.locate import PCenter

    os.setpgrp()  # So that CBC can be stopped with it.
    PCenter.from_cost_matrix(costs, p_facilities=p).problem.solve(pulp.PULP_CBC_CMD(msg=False))


def cost_table():
    """spopt's cap counts the building of its model, which its solver's own limit does not."""
    rng, rows = np.random.default_rng(0), []
    costs = np.linalg.norm(rng.random((10_000, 1, 2)) - rng.random((1000, 2)), axis=2)
    facilities.warm_up()
    for p in 2, 10:
        ours, plan = timed(lambda p=p: nc.center(nc.Network.from_costs(costs), p))
        assert plan.optimal
        peer = multiprocessing.get_context("spawn").Process(target=_spopt_on_table, args=(costs, p))
        peer.start()
        theirs = timed(peer.join, CAP)[0]
        assert peer.exitcode in (None, 0)
        if over := "over " if peer.is_alive() else "":
            os.killpg(peer.pid, signal.SIGKILL)
        rows.append((p, f"{ours:.2f} s", f"{over}{theirs:.0f} s", f"{over}{theirs / ours:,.0f}"))
    return table(["p", "netcenter", "spopt", "Ratio"], rows)


def _beside_networkx(name, arrays):
    """Lengths are whole: NetworkX waits for two bounds to be equal, and floats may never be."""
    graph, (u, v, length, _) = networkx.Graph(), arrays
    whole = (100 * length).astype(int)
    graph.add_weighted_edges_from(
        zip(u.tolist(), v.tolist(), whole.tolist(), strict=True), "length"
    )
    theirs = partial(networkx.center, graph, usebounds=True, weight="length")

    def ours():
        return nc.center(nc.Network.from_networkx(graph), at="vertices")

    assert math.isclose(
        networkx.eccentricity(graph, theirs()[0], weight="length"), ours().objective
    )
    a, b = best_of(3, ours, theirs)
    return name, f"{a:.4f} s", f"{b:.4f} s", f"{b / a:.1f}"


def networkx_center():
    jobs = {f"tree of {n:,}": families.make("random", n) for n in (100, 3000)}
    jobs |= {f"streets of {side**2:,}": families.streets(side) for side in (10, 100)}
    return table(
        ["Network", "netcenter", "NetworkX", "Ratio"],
        [_beside_networkx(*job) for job in jobs.items()],
    )
