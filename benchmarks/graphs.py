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
    in_new_process,
    matrix,
    one_dijkstra,
    outcome,
    resident,
    table,
    timed,
)
from scipy.sparse.csgraph import dijkstra

import netcenter as nc

PLACES = "vertices", "anywhere"
CAP = 20


def solve(arrays, at, failure=0.05):
    assert nc.backup_center(nc.Network.from_arrays(*arrays), failure, at=at).optimal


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


def street_seeds():
    warm_up()
    ratios = []
    for seed, failure in (0, 0.05), (7, 0.02), (19, 0.1), (3, 0.2), (11, 0.3), (5, 0.15):
        arrays = families.streets(700, seed)
        search = partial(dijkstra, matrix(*arrays), directed=False, indices=0)
        unit, ours = best_of(2, search, partial(solve, arrays, "anywhere", failure))
        ratios.append(ours / unit)
    return (
        "On `streets(700)`, with six seeds and probabilities from 2% to 30%, two sites anywhere "
        f"take {np.median(ratios):.1f} searches by SciPy at the median and {max(ratios):.1f} at "
        "worst. Here SciPy's matrix build is not counted."
    )


def _beside_plain(arrays, at):
    unit, ours = best_of(
        1, partial(plain.backup_at_vertices, arrays, 0.05), partial(solve, arrays, at)
    )
    return ours / unit


def shapes():
    warm_up()
    plain.backup_at_vertices(meshes.make("ring", 20), 0.05)
    rows = []
    for name in meshes.NAMES:
        equal = [meshes.make(name, 2500, seed=seed, equal_demand=True) for seed in range(3)]
        uneven = meshes.make(name, 2500, equal_demand=False)
        found = nc.backup_center(nc.Network.from_arrays(*uneven), 0.05, at="vertices").objective
        assert math.isclose(found, plain.backup_at_vertices(uneven, 0.05))
        ratios = [_beside_plain(arrays, "vertices") for arrays in equal]
        others = _beside_plain(equal[0], "anywhere"), *(_beside_plain(uneven, at) for at in PLACES)
        rows.append((name, *(f"{x:.1f}" for x in (np.median(ratios), max(ratios), *others))))
    header = "Equal demand, at vertices: median", "worst", "anywhere", "Random demand, at vertices"
    return table(["Shape", *header, "anywhere"], rows)


def _large_shape(name):
    warm_up()
    network = nc.Network.from_arrays(*meshes.make(name, 20_000, equal_demand=True))
    said = outcome(nc.backup_center, network, 0.05, time_limit=CAP)
    return f"{name}, {said} and {resident('VmHWM') / 1e9:.1f} GB"


def large_shapes():
    said = "; ".join(in_new_process(_large_shape, name) for name in ("ring", "sphere"))
    return f"At 20,000 vertices with equal demand, anywhere, and with {CAP} s: {said}."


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
