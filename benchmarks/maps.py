"""Joining lines and attaching points, beside what GDAL takes to read them."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely
from measure import SHARED, best_of, table

import netcenter as nc


def town(folder, side, run):
    """A street grid of about 2 x side² segments, `run` to a line, with a home for every ten."""
    rng = np.random.default_rng(0)
    corners = np.stack(np.mgrid[:side, :side], axis=-1) * 100.0 + (400_000, 5_200_000)
    corners += rng.uniform(-20, 20, corners.shape)
    spans = np.arange(0, side - run, run)[:, None] + np.arange(run + 1)
    streets = np.vstack(
        [grid[:, spans].reshape(-1, run + 1, 2) for grid in (corners, corners.swapaxes(0, 1))]
    )
    homes = corners[0, 0] + rng.uniform(0, 100 * (side - run), (len(streets) * run // 10, 2))
    paths = Path(folder, "streets.gpkg"), Path(folder, "homes.gpkg")
    for path, shapes, name in zip(
        paths,
        (shapely.linestrings(streets), shapely.points(homes)),
        ("lanes", "demand"),
        strict=True,
    ):
        kind, values = shapes[0].geom_type, [rng.integers(1, 5, len(shapes))]
        pyogrio.raw.write(
            path, shapely.to_wkb(shapes), values, [name], geometry_type=kind, crs="EPSG:32632"
        )
    return paths


def _times(side, run):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        paths = town(folder, side, run)
        return best_of(2, partial(nc.read, *paths), lambda: list(map(pyogrio.raw.read, paths)))


def joining():
    rows = []
    for run in 1, 10:
        (small, _), (ours, gdal) = _times(221, run), _times(711, run)
        rows.append((run, f"{ours:.1f} s", f"{ours / gdal:.0f}", f"{ours / small:.0f}"))
    return table(["Segments in a line", "Time", "÷ GDAL's reading", "÷ a tenth of the size"], rows)


def openstreetmap():
    import osmium

    path = SHARED / "roads" / "andorra.osm.pbf"

    def walk():
        ways = (
            osmium.FileProcessor(path)
            .with_locations()
            .with_filter(osmium.filter.KeyFilter("highway"))
        )
        return [
            [(node.ref, node.lon, node.lat) for node in way.nodes] for way in ways if way.is_way()
        ]

    with warnings.catch_warnings(action="ignore"):
        ours, theirs = best_of(7, partial(nc.read, path, layer="all"), walk)
    return (
        f"Reading Andorra from OpenStreetMap takes {ours:.2f} s, which is {ours / theirs:.1f} "
        "times what osmium needs to walk the nodes of its roads from Python."
    )
