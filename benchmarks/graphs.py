"""Networks with cycles, and more than two facilities."""

from functools import partial

import families
import numpy as np
import orlib
from measure import (
    best_of,
    in_new_process,
    matrix,
    one_dijkstra,
    peak_memory,
    real_networks,
    resident,
    table,
    timed,
)
from scipy.sparse.csgraph import dijkstra

import netcenter as nc

PLACES = "vertices", "anywhere"


def solve(arrays, at):
    assert nc.backup_center(nc.Network.from_arrays(*arrays), 0.05, at=at).optimal


def _streets(at):
    arrays = families.streets(1000)
    (unit,), ours = best_of(3, partial(one_dijkstra, arrays)), timed(solve, arrays, at)[0]
    return at, f"{ours:.1f} s", f"{ours / unit:.0f}", f"{resident('VmHWM') / 1e9:.2f} GB"


def streets():
    return table(
        ["Sites", "Time", "Units", "Peak memory of the process"],
        [in_new_process(_streets, at) for at in PLACES],
    )


def ring(n, kind):
    rng = np.random.default_rng(0)
    length = np.ones(n) if kind == "all equal" else rng.uniform(0.1, 10, n)
    demand = rng.uniform(0.1, 10, n) if kind == "random demands" else np.ones(n)
    return np.arange(n), (np.arange(n) + 1) % n, length, demand


def _ring(kind, at):
    small = ring(2000, kind)
    ours, unit = best_of(
        3, partial(solve, small, at), lambda: dijkstra(matrix(*small), directed=False)
    )
    large, memory = timed(peak_memory, partial(solve, ring(20_000, kind), at))
    return (
        kind,
        at,
        f"{ours:.2f} s",
        f"{ours / unit:.1f}",
        f"{large / ours:.0f}",
        f"{memory / 1e6:.0f} MB",
    )


def rings():
    rows = [
        in_new_process(_ring, kind, at)
        for kind in ("random demands", "equal demands", "all equal")
        for at in PLACES
    ]
    return table(
        [
            "Ring",
            "Sites",
            "2,000 vertices",
            "÷ all-pairs Dijkstra",
            "20,000 ÷ 2,000",
            "Memory at 20,000",
        ],
        rows,
    )


def set_cover():
    ours, plain = {}, {}
    for name, radius in orlib.published().items():
        arrays, p = orlib.load(name)
        plain[name], found = timed(orlib.plain_bisection, arrays, p)
        ours[name], plan = timed(nc.center, nc.Network.from_arrays(*arrays), p, at="vertices")
        assert (found, plan.objective, plan.optimal) == (radius, radius, True), name
    total, baseline = sum(ours.values()), sum(plain.values())
    return (
        f"All {len(ours)} published radii, proven, in {total:.1f} s; "
        f"the slowest took {max(ours.values()):.1f} s.\n"
        f"Plain bisection took {baseline:.0f} s, which is {baseline / total:.1f} times as long. "
        "It was the quicker on "
        f"{sum(plain[name] < ours[name] for name in ours)} of them."
    )


def backup_p():
    rows = []
    for folder in real_networks():
        network, row = nc.read(folder / "edges.csv", folder / "nodes.csv"), [folder.name]
        for p in 3, 4:
            took, plan = timed(nc.backup_center, network, 0.05, p=p, at="vertices", time_limit=60)
            row.append(
                f"{took:.2f} s"
                + ("" if plan.optimal else f", gap {1 - plan.lower_bound / plan.objective:.1%}")
            )
        rows.append(row)
    return table(["Network", "p = 3", "p = 4"], rows)
