"""Where a network of lines comes nearest to being connected."""

import math
from collections.abc import Iterator

import numpy as np

from netcenter._base.numbers import Array
from netcenter._base.wording import offer
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import edge_geometries, line_of_points, segments_of
from netcenter._geometry.segments import SegmentIndex
from netcenter._model.network import NetworkRecord


def narrowest_gap(network: NetworkRecord) -> str:
    """Return a sentence on the narrowest gap between a component with demand and another.

    It suggests a snapping tolerance, and is empty if the network has no lines.
    """
    draft = network.draft()
    component = network.space.components
    if draft.places is None or not network.origin.line_vertices:
        return ""
    ground = Ground.of(draft.places)
    lines = edge_geometries(draft.source, draft.target, draft.places)
    segments = segments_of(lines)
    segments = segments[
        np.isfinite(lines.points[segments] + lines.points[segments + 1]).all(axis=1)
    ]
    segment_component = component[draft.source[line_of_points(lines)[segments]]]
    ends = np.flatnonzero(np.isfinite(draft.places.xy[: network.origin.line_vertices, 0]))

    gap = math.inf
    vertex = 0
    for here, there in _component_bipartitions(network):
        some = ends[here[component[ends]]]
        others = segments[there[segment_component]]
        if len(some) and len(others):
            most = gap if 0 < gap < math.inf else None
            projections = SegmentIndex(lines.points, others, ground).nearest(
                draft.places.xy[some], most
            )
            if len(projections.query) and projections.distance.min() < gap:
                gap = projections.distance.min()
                vertex = some[projections.query[projections.distance.argmin()]]
    if gap == math.inf:
        return ""
    snap = snap_for(max(gap, ground.rounding(lines.points[segments])))
    return (
        f"The narrowest gap is {ground.formatted(gap)}, at {network.labels[vertex]!r}; "
        f"{offer('snap', snap)} closes it."
    )


def _component_bipartitions(network: NetworkRecord) -> Iterator[tuple[Array, Array]]:
    """Yield pairs of component masks that together separate each stranded one from every other.

    A stranded component has demand and is not the main one.

    First the main component faces the stranded ones. Then each bit of their numbers halves them.
    """
    component = network.space.components
    number = np.arange(component.max() + 1)
    loaded = np.isin(number, component[network.space.demand > 0])
    main = number == (np.bincount(component) * loaded).argmax()
    stranded = loaded & ~main
    yield stranded, main
    yield main, stranded
    for bit in range(int(number[-1]).bit_length()):
        half = number >> bit & 1 == 1
        for side in half, ~half:
            yield side & stranded, ~side & ~main


def snap_for(gap: float) -> float:
    """Return a snapping tolerance of two significant digits that is sure to close the gap."""
    step = 10.0 ** (math.floor(math.log10(gap)) - 1)
    return float(f"{math.ceil(1.01 * gap / step) * step:.2g}")
