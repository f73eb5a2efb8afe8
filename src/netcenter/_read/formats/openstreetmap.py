"""OpenStreetMap and Overpass: the ways that can be travelled, cut at junctions and barriers."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import polars as pl

from netcenter._base.errors import InputError, require
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, offer, option
from netcenter._geometry.crs import WGS84
from netcenter._geometry.lines import cut, line_of_points, measure, packed
from netcenter._model.places import Shapes
from netcenter._read.columns.speeds import WALKING
from netcenter._read.formats import osm_access
from netcenter._read.formats.osm_files import Extract, with_tags
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.filters import readings_of
from netcenter._read.tables.table import Contents, Table
from netcenter._read.usage import mark_new_rule

_SPEEDS = "maxspeed", "maxspeed:forward", "maxspeed:backward"
_ZONES = "maxspeed:type", "source:maxspeed", "zone:maxspeed"
_COLUMNS = "highway", "service", "name", "ref", "bridge", "tunnel", *_SPEEDS
"""These tags always become columns. Any other tag does if a `where` filter names it."""

_USEFUL = "surface", "toll", "lanes", "access", "route", "junction", "oneway", "layer"
"""A `where` filter may name these tags even if no way has them."""

_IS_OUTSIDE = pl.col("x").is_null() | pl.col("y").is_null()
"""Marks the nodes of a way that are not in the extract."""


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read the ways open to the chosen layer (drive, walk or all) as a table of edges."""
    name = source.name
    layer = source.part or "drive"
    if contents == "nodes":
        raise InputError(
            f"{name} gives streets, and no demand. Give {option('nodes')} a layer of points."
        )
    if layer not in ("drive", "walk", "all"):
        raise InputError(
            f"For OpenStreetMap, {option('layer')} takes 'drive', 'walk' or 'all'; got {layer!r}."
        )
    require("osm", "osmium", "pyproj")
    asked = [rule.column for rule, *_ in readings_of(options.where)]
    with _refusing_damage(name):
        extract = Extract(source)
        all_ways = with_tags(extract.ways(), {*osm_access.WAY_TAGS, *_COLUMNS, *_ZONES, "duration"})
        all_ways = all_ways.filter(pl.col("highway").is_not_null() | osm_access.IS_FERRY)
        ways = all_ways.filter(osm_access.is_open_to(layer)).with_columns(
            osm_access.direction(layer)
        )
        nodes = extract.nodes_of(ways)
        ways = _without_durations_of_cut_ways(ways, nodes)
        nodes = _in_stretches(name, nodes)
        barriers = _barriers(name, extract, layer, nodes)
        if layer == "drive" and (
            bans := extract.turn_bans()["way"].is_in(ways["id"].implode()).sum()
        ):
            notice(f"{name}: routes do not obey its {counted(int(bans), 'turn ban')}.")
    _note_what_is_missing(name, extract.remark, layer, all_ways, ways, has_nodes=len(nodes) > 0)
    ways = with_tags(ways, [x for x in asked if x not in (*ways.columns, "source", "target")])
    asked = [x for x in asked if x in ways.columns and (x in _USEFUL or ways[x].count())]
    if layer == "walk":
        ways = ways.with_columns(pl.lit(None, pl.String).alias(x) for x in (*_SPEEDS, *_ZONES))
        ways = ways.with_columns(maxspeed=pl.when(~osm_access.IS_FERRY).then(pl.lit(str(WALKING))))
        if options.uses_own_speeds:
            inform(f"{name}: guessed a walking speed of {WALKING:g} km/h for 100% of the paths.")
    return _edge_table(name, ways, nodes, barriers, [*dict.fromkeys([*_COLUMNS, *asked])])


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    """Turn the exceptions that a damaged OpenStreetMap file causes into an `InputError`."""
    from osmium import InvalidLocationError

    try:
        yield
    except InputError:
        raise
    except (
        RuntimeError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OSError,
        InvalidLocationError,
    ) as error:
        raise InputError(
            f"{name} cannot be read as OpenStreetMap ({error}). Download it again."
        ) from None


def _note_what_is_missing(
    name: str,
    remark: str | None,
    layer: str,
    all_ways: pl.DataFrame,
    ways: pl.DataFrame,
    *,
    has_nodes: bool,
) -> None:
    """Report a truncated download and excluded ways, and refuse an extract with no usable way.

    `all_ways` holds all the roads and ferries, and `ways` those that are open to the `layer`.
    `remark` is Overpass's warning, if any.
    """
    cut_short = f"{name} may be cut short. Overpass says: {remark!r}."
    if not has_nodes:
        raise InputError(
            f"{cut_short} Ask for a smaller area."
            if remark
            else (
                f"{name} holds no ways of this kind, with their nodes. Try "
                f"{option('layer', 'all')}, or download the nodes too."
            )
        )
    if remark:
        notice(cut_short, "Download it again, or in parts.")
    if layer != "all":
        mark_new_rule("access")
        if len(ways) < len(all_ways):
            inform(
                f"{name}: took the {len(ways):,} of {len(all_ways):,} ways that are open to "
                f"{layer}.",
                f"For others, private roads too, add {offer('layer', 'all')}.",
            )


def _without_durations_of_cut_ways(ways: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
    """Return `ways` with the duration cleared for those that leave the extract.

    A duration is that of the whole crossing, whose length is then not known.
    """
    cut_ways = nodes.filter(_IS_OUTSIDE)["way"].cast(pl.Int64)
    is_whole = ~pl.int_range(pl.len()).is_in(cut_ways.implode())
    return ways.with_columns(duration=pl.when(is_whole).then("duration"))


def _in_stretches(name: str, nodes: pl.DataFrame) -> pl.DataFrame:
    """Number the runs of each way's nodes inside the extract, in a new column `stretch`.

    A way that leaves the extract and comes back is two stretches. Nodes outside, immediate repeats
    and stretches of one node are dropped.
    """
    is_lost = _IS_OUTSIDE
    way = pl.col("way")
    if broken := nodes.filter(is_lost)["way"].n_unique():
        inform(f"{name}: cut {counted(broken, 'way')} at the edge of the extract.")
    stretch = (is_lost | way.ne_missing(way.shift())).cum_sum()
    nodes = nodes.with_columns(stretch=stretch).filter(~is_lost)
    nodes = nodes.filter(
        pl.col("node").ne_missing(pl.col("node").shift()) | pl.col("stretch").is_first_distinct()
    )
    return nodes.filter(pl.col("stretch").is_duplicated())


def _barriers(name: str, extract: Extract, layer: str, nodes: pl.DataFrame) -> pl.Series:
    """Return the ids of the `nodes` that are barriers to the `layer`'s mode of travel."""
    if layer == "all":
        return pl.Series([], dtype=pl.Int64)
    found = with_tags(extract.barriers(), osm_access.BARRIER_TAGS).filter(osm_access.blocks(layer))
    barriers = found["id"].filter(found["id"].is_in(nodes["node"].implode()))
    if len(barriers):
        inform(f"{name}: no route passes its {counted(len(barriers), 'barrier')}.")
    return barriers


def _edge_table(
    name: str, ways: pl.DataFrame, nodes: pl.DataFrame, barriers: pl.Series, tags: list[str]
) -> Table:
    """Cut the ways at junctions and barriers, and return the edges with `tags` as columns."""
    import shapely

    start = nodes["stretch"].is_first_distinct().arg_true().to_numpy().astype(np.int64)
    lines = Shapes(nodes.select("x", "y").to_numpy(), start, np.append(start[1:], len(nodes)))
    is_vertex = nodes["node"].is_duplicated() | nodes["node"].is_in(barriers.implode())
    parts = cut(lines, is_vertex.to_numpy()).shapes
    edges = ways[nodes["way"].gather(parts.start)]
    geometries = packed(parts)
    ends = _labels(nodes["node"].gather(np.append(parts.start, parts.stop - 1)), barriers)
    zones = (pl.when(pl.col(tag).str.contains(":")).then(tag) for tag in _ZONES)
    zone = pl.coalesce(zones).str.replace(r"^(\w+):(\d+)$", "${1}:zone${2}")
    edges = _with_ferry_speeds(edges, geometries).with_columns(
        maxspeed=pl.coalesce("maxspeed", zone),
        highway=pl.col("highway").fill_null("ferry"),
        name=pl.coalesce("name", "ref"),
    )
    return Table(
        name,
        edges.select(tags).with_columns(source=ends[: len(edges)], target=ends[len(edges) :]),
        edges["id"],
        "way",
        geometry=shapely.linestrings(geometries.points, indices=line_of_points(geometries)),
        crs=WGS84,
        one_way=edges["direction"].to_numpy(),
        units=dict.fromkeys(_SPEEDS, "km/h"),
        roles={"highway": "road class"},
        is_extract=True,
    )


def _labels(ends: pl.Series, barriers: pl.Series) -> pl.Series:
    """Return a vertex label for each node id in `ends`.

    Each side of a barrier is a vertex of its own, so that no route leads through.
    """
    side = pl.col("node").cum_count().over("node")
    is_beyond = pl.col("node").is_in(barriers.implode()) & (side > 1)
    label = pl.when(is_beyond).then(pl.format("{} (side {})", "node", side))
    return ends.to_frame().select(label.otherwise(pl.col("node").cast(pl.String))).to_series()


def _with_ferry_speeds(edges: pl.DataFrame, geometries: Shapes) -> pl.DataFrame:
    """Set each ferry's `maxspeed` to the speed at which the crossing takes its `duration`.

    `edges` has a row of tags for each edge, and `geometries` has the edges' geometry.
    """
    durations = edges.select(pl.when(osm_access.IS_FERRY).then("duration")).to_series()
    if durations.count() == 0:
        return edges
    hours = pl.Series([x and _hours(x) for x in durations], dtype=pl.Float64, strict=False)
    km = pl.lit(pl.Series(measure(geometries, WGS84, "") / 1000))
    whole = edges.with_columns(km=km).select(pl.col("km").sum().over("id")).to_series()
    return edges.with_columns(maxspeed=(whole / hours).cast(pl.String).fill_null(edges["maxspeed"]))


def _hours(duration: str) -> float | None:
    """Parse a `duration` tag into hours, or return None if it is zero or unreadable.

    It may be minutes, hours:minutes with optional seconds, or ISO 8601 as in PT1H30M.
    """
    for pattern in (
        r"()(\d+)(?: ?min)?()",
        r"(\d+):(\d+)(?::(\d+))?",
        r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?",
    ):
        if parts := re.fullmatch(pattern, duration.strip()):
            hours, minutes, seconds = (float(part or 0) for part in parts.groups())
            return hours + minutes / 60 + seconds / 3600 or None
    return None
