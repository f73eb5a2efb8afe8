"""Two facilities on networks with cycles, one-way streets, and plain points."""

import math
import warnings
from functools import partial

import families
import meshes
import numpy as np
import plain
from measure import (
    SHARED,
    best_of,
    gap,
    in_new_process,
    one_dijkstra,
    resident,
    table,
    timed,
)

import netcenter as nc

PLACES = "vertices", "anywhere"
CAP = 120


def solve(arrays, at):
    assert nc.backup_center(nc.Network.from_arrays(*arrays), 0.05, at=at).optimal


def warm_up():
    solve(families.streets(300), "anywhere")
    solve(families.streets(750), "vertices")


def arrays_of(network):
    number = {label: i for i, label in enumerate(network.vertices()["vertex"])}
    u, v, length = network.edges()
    ends = (end.replace_strict(number).to_numpy() for end in (u, v))
    return *ends, length.to_numpy(), network.vertices()["demand"].to_numpy()


def road(name, **keywords):
    with warnings.catch_warnings(action="ignore"):
        return nc.read(SHARED / "roads" / name, **keywords).components()[0]


def _streets(name):
    warm_up()
    arrays = families.streets(1000) if name == "streets(1000)" else arrays_of(road(name))
    unit, *ours = best_of(
        3, partial(one_dijkstra, arrays), *(partial(solve, arrays, at) for at in PLACES)
    )
    times = (f"{each:.2f} s, {each / unit:.0f} units" for each in ours)
    return name, f"{len(arrays[3]):,}", *times, f"{resident('VmHWM') / 1e9:.2f} GB"


def streets():
    names = ["streets(1000)", *(["bremen_time.gr", "andorra.osm.pbf"] if SHARED.is_dir() else [])]
    rows = [in_new_process(_streets, name) for name in names]
    return table(
        ["Network", "Vertices", "At vertices", "Anywhere", "Peak memory of the process"], rows
    )


def _shape(name, equal):
    warm_up()
    plain.backup_at_vertices(meshes.make("ring", 20), 0.05)
    small, large = (meshes.make(name, n, equal_demand=equal) for n in (2000, 20_000))
    found = nc.backup_center(nc.Network.from_arrays(*small), 0.05, at="vertices").objective
    assert math.isclose(found, plain.backup_at_vertices(small, 0.05))
    unit, *ours = best_of(
        2,
        partial(plain.backup_at_vertices, small, 0.05),
        *(partial(solve, small, at) for at in PLACES),
    )
    growth = []
    for at, took in zip(PLACES, ours, strict=True):
        seconds, plan = timed(
            nc.backup_center, nc.Network.from_arrays(*large), 0.05, at=at, time_limit=CAP
        )
        growth.append(f"{seconds / took:.0f}" if plan.optimal else f"gap {gap(plan)}")
    demand = "equal" if equal else "random"
    return (
        name,
        demand,
        *(f"{took / unit:.1f}" for took in ours),
        *growth,
        f"{resident('VmHWM') / 1e9:.1f} GB",
    )


def shapes():
    rows = [in_new_process(_shape, name, equal) for name in meshes.NAMES for equal in (True, False)]
    header = (
        "Shape",
        "Demand",
        "Vertices ÷ plain",
        "Anywhere ÷ plain",
        "Vertices, 20,000 ÷ 2,000",
        "Anywhere, 20,000 ÷ 2,000",
        "Peak memory",
    )
    return table(header, rows)


def one_way():
    warm_up()
    both_ways, directed = road("bremen_time.gr"), road("bremen_time.gr", directed=True)
    times = best_of(
        5, *(partial(nc.backup_center, x, 0.05, at="vertices") for x in (directed, both_ways))
    )
    return (
        f"With its one-way streets, Bremen takes {times[0] / times[1]:.1f} times as long as "
        "without."
    )


def _points():
    xy = np.random.default_rng(0).random((10**6, 2))
    took, plan = timed(lambda: nc.backup_center(nc.Network.from_points(xy), 0.05))
    assert plan.optimal
    return f"A million random points take {took:.1f} s and {resident('VmHWM') / 1e9:.2f} GB."


def points():
    return in_new_process(_points)
